format: jb-book
root: index
parts:
  - caption: Start
    chapters:
      - file: paper
      - file: start
      - file: explorer
  - caption: The model and its estimation
    chapters:
      - file: notebooks/model
      - file: notebooks/shapes
      - file: notebooks/properties
      - file: notebooks/likelihood
      - file: notebooks/estimation
      - file: notebooks/louis
  - caption: The paper's tables
    chapters:
      - file: notebooks/simulation
      - file: notebooks/leukemia
      - file: notebooks/lr_tests
  - caption: Does it hold up?
    chapters:
      - file: notebooks/audit
      - file: notebooks/errata
  - caption: Beyond the paper
    chapters:
      - file: notebooks/negative_theta
      - file: notebooks/calibration
      - file: notebooks/model_choice
      - file: notebooks/baselines
      - file: notebooks/coverage
      - file: notebooks/after_choice
  - caption: Use it and teach it
    chapters:
      - file: notebooks/incomplete
      - file: notebooks/your_data
      - file: teaching
      - file: notebooks/homework
      - file: notebooks/student_data
  - caption: Reference
    chapters:
      - file: notation
      - file: commands
      - file: files
      - file: fitting
      - file: api
      - file: other-packages
      - file: performance
      - file: upgrading
      - file: contributing
      - file: provenance
      - file: references
