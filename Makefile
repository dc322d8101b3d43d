# `make book` and `make test` create .venv themselves. Choose the Python with PYTHON=python3.12.
PYTHON ?= python3
BIN := .venv/bin
PINNED := $(BIN)/python -m pip install --quiet --constraint requirements.txt

.PHONY: book quick verify test bench pins clean

book: .venv/.base
	$(BIN)/lfrps build

quick: .venv/.base
	$(BIN)/lfrps build --quick

verify: .venv/.base
	$(BIN)/lfrps verify

# pytest makes a quick build of the book, with warnings as errors, and tests it in Chromium.
test: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

pins: .venv/.base
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt

clean:
	rm -rf _build .venv

.venv/.base: pyproject.toml requirements.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'lfrps needs Python 3.11 or later')"
	$(PYTHON) -m venv .venv
	$(PINNED) --editable .
	touch $@

.venv/.test .venv/.bench: .venv/.%: .venv/.base
	$(PINNED) --editable ".[$*]"
	touch $@
