"""`lfrps fit --report`: the "your data" notebook, run on a file and saved as one HTML page."""

import pickle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbconvert import HTMLExporter

from lfrps.sources import ROOT

from .notebooks import run_all, source, tagged

_HANDED_OVER = "handed-over"  # the id of a cell that the saved notebook does not keep
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>Lifetime analysis</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto;
padding: 0 1rem; }} img {{ max-width: 100%; }} .anchor-link {{ display: none; }}
pre {{ white-space: pre-wrap; }} @page {{ margin: 16mm; }}
@media print {{ html, body {{ margin: 0; max-width: none; font-size: 9.5pt; }}
a[download] {{ display: none; }} img {{ max-height: 100mm; width: auto; }}
h2, h3, .caption-text:has(+ .lfrps-table) {{ break-after: avoid; }}
.output_area, tr {{ break-inside: avoid; }} .lfrps-table, .lfrps-fit {{ overflow: visible; }} }}
{style}</style></head><body><h1>Lifetime analysis</h1>{body}</body></html>
"""


def write(folder: Path, parameters: dict[str, Any], analysis: Any = None) -> Path:
    """Leave report.html, and the executed report.ipynb, in `folder`.

    An `analysis`, from `analyse` with these parameters, saves the notebook from doing it again.
    """
    notebook = source("your_data")
    left_out = ("book-only", "exercise", "solution", "answer")
    notebook.cells = [cell for cell in notebook.cells if not tagged(cell, *left_out)]
    with TemporaryDirectory() as scratch:
        if analysis:
            _hand_over(notebook, analysis, Path(scratch, "analysis"))
        done = run_all({"your_data": (notebook, parameters)})["your_data"]
    done.cells = [cell for cell in done.cells if cell.id != _HANDED_OVER]
    done.metadata.papermill.pop("input_path")  # a second copy of the notebook
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    style = (ROOT / "book" / "_static" / "tables.css").read_text(encoding="utf-8")
    page = _PAGE.format(style=style, body=exporter.from_notebook_node(done)[0])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "report.ipynb").write_text(nbformat.writes(done), encoding="utf-8")
    (folder / "report.html").write_text(page, encoding="utf-8")
    return folder / "report.html"


def _hand_over(notebook: nbformat.NotebookNode, analysis: Any, path: Path) -> None:
    """Add a cell after which `analyse` returns this analysis."""
    if answer := analysis[-1]:
        # These are computed here, where the fits' confidence regions are at hand.
        for table in ("headline", "lives", "survival", "lasting", "risk", "curve"):
            getattr(answer, table)
    path.write_bytes(pickle.dumps(analysis))
    loaded = f"pickle.loads(pathlib.Path({str(path)!r}).read_bytes())"
    code = f"import pathlib, pickle\nanalyse = lambda *_: {loaded}"
    place = next(i for i, cell in enumerate(notebook.cells) if "= analyse(" in cell.source)
    notebook.cells.insert(place, nbformat.v4.new_code_cell(code, id=_HANDED_OVER))
