"""`lfrps build --browser`: JupyterLite in the site's folder `lite`, and its buttons."""

import json
import re
import subprocess
import sys
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbformat import NotebookNode, v4

from lfrps import __version__

from . import downloads, exercises, wheel
from .notebooks import BuildError, tagged
from .plan import Plan, numbered

# Our wheel asks for Jupyter and numba too. A browser cannot have those, and needs neither.
NEEDS = ["numpy", "scipy", "pandas", "matplotlib", "joblib", "tqdm"]
_INSTALL = f"""\
# Run this cell first. It fetches the libraries into your browser, which can take a minute.
import piplite

await piplite.install({json.dumps(NEEDS)})
await piplite.install("lfrps=={__version__}", deps=False)"""
_HOW = (
    "*This notebook runs in your browser. Choose **Run All Cells** from the **Run** menu. Your "
    "changes are saved in this browser only. To keep them or hand them in, choose **Download** "
    "from the **File** menu.*"
)
_KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosave": True, "autosaveInterval": 3},
}


def require() -> None:
    """Stop before a build, and not after it, if the extra is missing."""
    if not (find_spec("jupyterlite_core") and find_spec("jupyterlite_pyodide_kernel")):
        raise ValueError("--browser needs JupyterLite: install lfrps with its [course] extra")


def button(path: str, words: str, up: str = "") -> str:
    """A link that opens a notebook. browser.js shows it only where JupyterLite can start."""
    address = f"{up}lite/lab/index.html?path={path}.ipynb"
    return f'<a class="lfrps-run" href="{address}" target="_blank" hidden>{words}</a>'


def chapter(name: str, plan: Plan) -> NotebookNode:
    """A chapter with no outputs, and with smaller parameters if it is heavy."""
    notebook = numbered(name)
    smaller = notebook.metadata.lfrps.get("browser", {})
    cells = [cell for cell in notebook.cells if not tagged(cell, "front-page")]
    for cell in cells:
        if tagged(cell, "parameters"):
            cell.source = _assigned(cell.source, plan.shown.get(name, {}) | smaller)
    remark = _HOW
    if smaller:
        settings = ", ".join(f"`{key} = {value!r}`" for key, value in smaller.items())
        remark += (
            f"\n\n*A browser is slow, so this copy has smaller parameters than the book: "
            f"{settings}. Its results are rougher, and may not bear out all that the text says.*"
        )
    notebook.cells = [downloads.for_jupyterlab(cell, plan.addresses.site) for cell in cells]
    return _ready(notebook, remark)


def worksheet(name: str) -> NotebookNode | None:
    sheet = exercises.worksheet(numbered(name))
    return _ready(nbformat.reads(sheet, 4), _HOW) if sheet else None


def _assigned(code: str, values: dict[str, Any]) -> str:
    """A parameters cell with other values, and its comments kept."""
    for name, value in values.items():
        code = re.sub(rf"(?m)^{name} = .*?(?=  #|$)", f"{name} = {value!r}", code)
    return code


def _ready(notebook: NotebookNode, remark: str) -> NotebookNode:
    notebook.cells[1:1] = [v4.new_markdown_cell(remark), v4.new_code_cell(_INSTALL)]
    notebook.metadata["kernelspec"] = _KERNEL
    return notebook


def write(site: Path, plan: Plan) -> None:
    """Add JupyterLite to a rendered site. A reader's browser fetches Pyodide itself."""
    with TemporaryDirectory() as scratch:
        files = Path(scratch, "files")
        (files / "exercises").mkdir(parents=True)
        for name in plan.defaults:
            nbformat.write(chapter(name, plan), files / f"{name}.ipynb")
            if sheet := worksheet(name):
                nbformat.write(sheet, files / "exercises" / f"{name}.ipynb")
        Path(scratch, "overrides.json").write_text(json.dumps(_SETTINGS))
        config = {
            "LiteBuildConfig": {
                "apps": ["lab"],
                "output_dir": str(site / "lite"),
                "no_sourcemaps": True,
                # Of this Python's JupyterLab extensions, only the kernel belongs in the site.
                "ignore_sys_prefix": True,
                "federated_extensions": [str(_kernel_extension())],
            },
            "PipliteAddon": {"piplite_urls": [str(site / "downloads" / wheel.NAME)]},
        }
        Path(scratch, "jupyter_lite_config.json").write_text(json.dumps(config))
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BuildError(f"JupyterLite failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")


def _kernel_extension() -> Path:
    files = distribution("jupyterlite-pyodide-kernel").files or []
    found = next(file for file in files if file.match("pyodide-kernel-extension/package.json"))
    return Path(found.locate()).resolve().parent
