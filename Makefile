# `make book` and `make test` create .venv themselves. Choose the Python with PYTHON=python3.12.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
# Two workers fill two cores. Threads of the linear algebra would only wait for each other.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2
PINNED := $(BIN)/python -m pip install --quiet --constraint requirements.txt

.PHONY: book quick pdf verify check test faults browser end-to-end choice lint bench manifest pins clean

book: .venv/.base
	$(BIN)/lfrps build

quick: .venv/.base
	$(BIN)/lfrps build --quick

pdf: .venv/.pdf
	$(BIN)/lfrps build --pdf

verify: .venv/.base
	$(BIN)/lfrps verify

# For everyday work: a few minutes.
check: lint
	$(PYTEST) -m "not (slow or faults or pyodide or network)"

# pytest makes a quick build of the book, with warnings as errors, and tests it in Chromium.
test: lint
	$(PYTEST) --dist loadgroup

# Plants bugs in copies of the project, each of which `lfrps verify` must catch.
faults: .venv/.test
	$(BIN)/pytest --verbose -m faults

# Runs every notebook that JupyterLite offers, in Python 3.14 with Pyodide's package versions.
PYTHON314 ?= python3.14
browser: .venv/.test
	$(PYTHON314) -m venv _build/pyodide
	_build/pyodide/bin/pip install --quiet -r tests/book/browser/pyodide.txt
	LFRPS_BROWSER_PYTHON=$(abspath _build/pyodide/bin/python) \
		$(BIN)/pytest --durations 25 -m "" tests/book/browser/test_restricted.py

# Tries the site of `lfrps build --browser` in Chromium, with Pyodide from its own distribution.
end-to-end: .venv/.test
	LFRPS_SITE=_build/html LFRPS_REQUIRE_BROWSER=1 $(BIN)/pytest -m network

# Renews the settings that have changed in the record of the ensemble's coverage.
choice: .venv/.base
	$(BIN)/python -c "from lfrps_book.paper import choice; choice.write_record()"

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# Renews the list of files that go into a wheel, from those that git tracks.
manifest:
	git ls-files -- . ':!tests' ':!benchmarks' ':!.*' > MANIFEST

# Renews requirements.txt, then asks whether each platform has a wheel for every pin.
# lifelines, which only tests use, needs one pure-Python package that has none.
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin \
	x86_64-apple-darwin x86_64-pc-windows-msvc
pins: .venv/.base
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt
	for platform in $(PLATFORMS); do for python in 3.11 3.12 3.13 3.14; do \
		[ $$platform-$$python = x86_64-apple-darwin-3.14 ] || MACOSX_DEPLOYMENT_TARGET=14.0 \
		$(BIN)/uv pip install --quiet --dry-run --target _build/wheels -r requirements.txt \
			--only-binary :all: --no-binary autograd-gamma \
			--python-platform $$platform --python-version $$python || exit 1; \
	done; done

clean:
	rm -rf _build .venv

.venv/.base: pyproject.toml requirements.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'lfrps needs Python 3.11 or later')"
	$(PYTHON) -m venv .venv
	$(PINNED) --editable .
	touch $@

.venv/.test .venv/.bench .venv/.pdf: .venv/.%: .venv/.base
	$(PINNED) --editable ".[$*]"
	touch $@
