"""The two numberings, and an anchor for each numbered thing.

Sections, equations, theorems, tables and figures have the paper's numbers, which the notebooks
state. Chapters and exercises have ours, which follow from the table of contents.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # a notebook's captions need this module, and a browser has no nbformat
    from nbformat import NotebookNode

_EQUATION = re.compile(r"\$\$([^$]*\\tag\{(\d+)\}[^$]*)\$\$")
_STATEMENT = re.compile(r"(?m)^\*\*((?:Proposition|Theorem|Exercise) \d+(?:\.\d+)?)\.")
_CAPTION = re.compile(r"(?:Table|Figure) \d+(?= of the paper)")


def anchor(label: str) -> str:
    """ "Theorem 5.4" has the anchor "theorem-5-4", and "Equation (14)" has "equation-14"."""
    return "-".join(re.findall(r"\w+", label.lower()))


def caption_id(caption: str) -> str:
    """An id attribute for a caption that begins as "Table 3 of the paper" does."""
    label = _CAPTION.match(caption)
    return f' id="{anchor(label[0])}"' if label else ""


def anchored(text: str) -> str:
    """Markdown with an anchor at each numbered equation, proposition, theorem and exercise."""

    def equation(found: re.Match[str]) -> str:
        # Sphinx would wrap a matrix in an environment that allows no number.
        math = f"```{{math}}\n:nowrap:\n\n\\[{found[1].strip()}\\]\n```"
        return f'<div id="equation-{found[2]}"></div>\n\n{math}'

    text = _EQUATION.sub(equation, text)
    return _STATEMENT.sub(lambda m: f'<span id="{anchor(m[1])}"></span>{m[0]}', text)


def exercises(notebook: NotebookNode, chapter: int) -> dict[str, NotebookNode]:
    """The cell that sets each exercise, by its label."""
    cells = [cell for cell in notebook.cells if "exercise" in cell.metadata.get("tags", ())]
    return {f"Exercise {chapter}.{i}": cell for i, cell in enumerate(cells, 1)}


def number(notebook: NotebookNode, chapter: int) -> None:
    """Put the chapter's number in its title, and in the title of each exercise."""
    notebook.cells[0].source = notebook.cells[0].source.replace("# ", f"# {chapter}. ", 1)
    for label, cell in exercises(notebook, chapter).items():
        cell.source = cell.source.replace("**", f"**{label}. ", 1)
