"""What every chapter owes its reader: whole code, labelled axes and numbers to cite."""

import subprocess
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbformat import v4

from lfrps_book.site import show, visible
from lfrps_book.site.links import IN_BOOK
from lfrps_book.site.notebooks import defaults, source
from lfrps_book.site.plan import chapters


def undefined_names(notebook, parameters):
    code = "\n".join(visible.completed(notebook, parameters))
    line = [sys.executable, "-m", "ruff", "check", "--isolated", "-q", "--select", "F821", "-"]
    return subprocess.run(line, input=code, capture_output=True, encoding="utf-8").stdout


@pytest.mark.parametrize("name", chapters())
def test_visible_code_needs_no_folded_cell(name):
    assert undefined_names(source(name), defaults(name)) == ""


def test_a_name_from_a_folded_cell_is_caught():
    folded = v4.new_code_cell("import numpy as np\nx = 1", metadata={"tags": ["hide-input"]})
    notebook = v4.new_notebook(cells=[folded, v4.new_code_cell("n = 2\nnp.exp(a * x * n)")])
    parameters = {"a": 0.5, "n": 7, "b": 1}
    (code,) = visible.completed(notebook, parameters)
    assert code.startswith("import numpy as np\n\na = 0.5\n\nn = 2")
    found = undefined_names(notebook, parameters)
    assert found.count("F821") == 1 and "`x`" in found


def test_an_unlabelled_axis_or_colour_bar_is_reported(monkeypatch):
    """The fixture `site` allows no warning, and so holds every figure of the book to this."""
    monkeypatch.setenv(IN_BOOK, "1")
    fig, (left, right) = plt.subplots(1, 2, sharey=True)
    left.set(xlabel="x", ylabel="y")
    fig.colorbar(right.pcolormesh([[1, 2]]))
    with pytest.warns(UserWarning, match="^the x axis of panel 2 and the y axis of panel 3 with"):
        show.figure(fig, "A caption.", "A description.")


def test_an_exercise_has_one_number_on_the_page_and_in_both_downloads(site):
    label = f"Exercise {chapters().index('estimation') + 1}.2. "
    assert label in (site / "notebooks/estimation.html").read_text("utf-8")
    for folder in ("downloads", "downloads/exercises"):
        cells = nbformat.read(site / folder / "estimation.ipynb", 4).cells
        assert sum(cell.source.startswith(f"**{label}") for cell in cells) == 1
