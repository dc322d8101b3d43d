"""One source for each exercise: a folded solution in the book, a blank in the student's copy.

An exercise is three cells, tagged ``exercise`` (the question), ``solution`` (the reasoning)
and ``answer`` (code that ends in a check, with the part to hide between two markers).
"""

import re

import nbformat
from nbformat import NotebookNode, v4

from ..sources.notebooks import BuildError, tagged

_HIDDEN = re.compile(r"(?ms)^( *)# BEGIN SOLUTION\n(.*?)^ *# END SOLUTION\n")
_PREAMBLE = """\
import numpy as np
from scipy import integrate, optimize, stats

import lfrps
from lfrps.site.course import check"""


def fold(name: str, notebook: NotebookNode) -> None:
    """Turn each executed solution into one folded block. A failed check fails the build."""
    cells = []
    for cell in notebook.cells:
        if not tagged(cell, "answer"):
            cells.append(cell)
            continue
        printed = "".join(output.get("text", "") for output in cell.outputs).strip()
        if "✓" not in printed or "✗" in printed:
            raise BuildError(f"notebook {name}: a solution does not pass its check:\n{printed}")
        code, reasoning = _HIDDEN.sub(r"\2", cell.source), cells.pop().source
        body = f"{reasoning}\n\n```python\n{code}\n```\n\n```text\n{printed}\n```"
        cells.append(v4.new_markdown_cell(f"````{{dropdown}} Solution\n{body}\n````"))
    notebook.cells = cells


def worksheet(notebook: NotebookNode) -> str | None:
    """A notebook of this chapter's exercises without their solutions, if it has any."""
    cells = [
        v4.new_code_cell(_HIDDEN.sub(r"\1...  # your code here\n", cell.source))
        if tagged(cell, "answer")
        else v4.new_markdown_cell(cell.source)
        for cell in notebook.cells
        if tagged(cell, "exercise", "answer")
    ]
    if not cells:
        return None
    title = notebook.cells[0].source.splitlines()[0]
    how = "Run the first cell. Then fill in each function and run its cell: `check` will judge it."
    head = [v4.new_markdown_cell(f"{title}: exercises\n\n{how}"), v4.new_code_cell(_PREAMBLE)]
    sheet = v4.new_notebook(
        cells=head + cells, metadata={"kernelspec": notebook.metadata.kernelspec}
    )
    return nbformat.writes(sheet)
