"""The notebooks of JupyterLite, from their first cell, in a Python with a browser's limits.

`make test` runs a few in this Python. `make browser` runs all, with Pyodide's package versions.
"""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from lfrps_book.site import browser, wheel
from lfrps_book.site.plan import chapters, make_plan

ALWAYS = ("estimation", "exercises/louis")
SHEETS = [f"exercises/{name}" for name in chapters() if browser.worksheet(name)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restricted")
    python, library = os.environ.get("LFRPS_BROWSER_PYTHON", sys.executable), wheel.write(folder)

    def run(notebook, **env):
        nbformat.write(notebook, folder / "notebook.ipynb")
        script = Path(__file__).with_name("restricted.py")
        line = [python, "-P", "-X", "utf8", script, folder / "notebook.ipynb", library]
        return subprocess.run(line, env=os.environ | env, capture_output=True, encoding="utf-8")

    return run


def offered(name):
    if name in SHEETS:
        return browser.worksheet(name.removeprefix("exercises/"))
    return browser.chapter(name, make_plan(False, []))


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name in ALWAYS else pytest.mark.pyodide)
        for name in chapters() + SHEETS
    ],
)
def test_an_offered_notebook_runs(run, name):
    notebook = offered(name)
    done = run(notebook)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    checks = sum('check("' in cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert done.stdout.count("Not answered yet" if name in SHEETS else "✓ Correct") == checks


@pytest.mark.pyodide
@pytest.mark.parametrize("name", ["properties", "errata", "homework", "incomplete"])
def test_narrow_integers_change_nothing(run, name):
    assert run(offered(name)).stdout == run(offered(name), WIDE_INTEGERS="1").stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "code",
    [
        "import nbformat",
        "import threading; threading.Thread().start()",
        "import numpy as np; assert (np.arange(2000) ** 3).min() >= 0",
    ],
)
def test_the_restrictions_bite(run, code):
    assert run(v4.new_notebook(cells=[v4.new_code_cell(code)])).returncode == 1


def test_a_heavy_chapter_opens_small_and_says_so():
    text = "\n".join(cell.source for cell in offered("simulation").cells)
    assert "reps = 10  # replicates per row" in text and "smaller parameters" in text
    assert "smaller parameters" not in "".join(cell.source for cell in offered("louis").cells)
