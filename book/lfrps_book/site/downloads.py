"""What a reader takes away: each chapter as a notebook with its outputs, and the library."""

import copy
import shutil
import zipfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from lfrps.sources import ROOT

from . import exercises, wheel
from .links import standalone
from .notebooks import tagged
from .plan import numbered

# JupyterLab shows the first line of a folded cell, and nothing else.
_FOLDED = {
    "hide-input": "# The code for what follows. Click to open it.",
    "remove-input": "# The code for what follows. Click to open it.",
    "answer": "# The solution's code. Click to open it.",
}
_HOW = (
    "*To run this notebook, install `lfrps` as the book's page [Get started](../start.md) says, "
    "and choose Run All Cells.*"
)
# Colab has NumPy, SciPy and the rest already, and replacing them would need a restart.
_ON_COLAB = """\
# On Google Colab, this cell installs lfrps. Anywhere else it does nothing.
import importlib.util
import subprocess
import sys

if "google.colab" in sys.modules and not importlib.util.find_spec("lfrps"):
    wheel = "{address}"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", wheel], check=True)
    importlib.invalidate_caches()"""


def _colab(site: str) -> list[NotebookNode]:
    """The cell that installs the site's wheel, if the site's address is known."""
    address = f"{site.rstrip('/')}/downloads/{wheel.NAME}"
    return [v4.new_code_cell(_ON_COLAB.format(address=address))] if site else []


def chapter(folder: Path, name: str, executed: NotebookNode, warning: str, site: str) -> None:
    """Write a notebook that reads in JupyterLab as its page does, and its worksheet."""
    cells = [c for c in executed.cells if not tagged(c, "front-page", "injected-parameters")]
    cells = [for_jupyterlab(copy.deepcopy(cell), site) for cell in cells]
    remark = standalone(_HOW, site)
    if warning:  # in a block of code, since it may hold a user's text
        remark += "\n\nThe outputs below are not from the standard run:\n\n    "
        remark += " ".join(warning.split())
    cells[1:1] = [v4.new_markdown_cell(remark), *_colab(site)]
    original = numbered(name)
    (folder / "exercises").mkdir(parents=True, exist_ok=True)
    nbformat.write(
        v4.new_notebook(cells=cells, metadata=original.metadata), folder / f"{name}.ipynb"
    )
    if text := exercises.worksheet(original):
        sheet = nbformat.reads(text, 4)
        sheet.cells[1:1] = _colab(site)
        nbformat.write(sheet, folder / "exercises" / f"{name}.ipynb")


def for_jupyterlab(cell: NotebookNode, site: str) -> NotebookNode:
    """The cell, changed so that it folds and links without the book around it."""
    tags = cell.metadata.get("tags", [])
    cell.metadata = {"tags": tags}
    if cell.cell_type == "markdown":
        cell.source = standalone(cell.source, site)
        if "solution" in tags:
            cell.source = f"<details><summary>Solution</summary>\n\n{cell.source}\n\n</details>"
        return cell
    if label := next((_FOLDED[tag] for tag in tags if tag in _FOLDED), None):
        cell.source = f"{label}\n{exercises.solved(cell.source)}"
        cell.metadata["jupyter"] = {"source_hidden": True}
    for data in (output.data for output in cell.outputs if "data" in output):
        for kind in {"text/html", "text/markdown"} & set(data):
            data[kind] = standalone(data[kind], site)
            data.pop("image/png", None)  # the HTML holds the picture too
    return cell


def software(folder: Path) -> None:
    """The worksheets in one archive, the library as a wheel, and the versions that were tested."""
    with zipfile.ZipFile(folder / "exercises.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for sheet in sorted((folder / "exercises").glob("*.ipynb")):
            archive.write(sheet, f"exercises/{sheet.name}")
    wheel.write(folder)
    shutil.copyfile(ROOT / "requirements.txt", folder / "requirements.txt")
