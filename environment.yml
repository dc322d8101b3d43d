# conda env create -f environment.yml && conda activate lfrps && lfrps build
# The tests check this list against pyproject.toml.
name: lfrps
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - ipykernel>=6.29
  - jinja2>=3.1
  - joblib>=1.4
  - jupyter-book>=1.0.4,<2
  - jupyter_client>=8.6
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbconvert>=7.16.5
  - nbformat>=5.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pyyaml>=6
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2
      - sphinx-revealjs>=3.2,<4
      - --editable .
