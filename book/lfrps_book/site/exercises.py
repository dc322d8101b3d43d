"""One source for each exercise: a folded solution in the book, a blank in the student's copy.

An exercise is three cells, tagged ``exercise`` (the question), ``solution`` (the reasoning)
and ``answer`` (code that ends in a check, with the part to hide between two markers).
"""

import re

import nbformat
from nbformat import NotebookNode, v4

from .notebooks import BuildError, tagged

_HIDDEN = re.compile(r"(?ms)^( *)# BEGIN SOLUTION\n(.*?)^ *# END SOLUTION\n")
_INTRODUCTION = r"""
These exercises come from the book *Linear failure rate-power series lifetimes*, whose page
"Get started" says how to install `lfrps`. Run the cells that come before the first exercise. Then
fill in each function and run its cell: `check` says whether it is right, and gives a hint if it is
not. For a derivation or an answer in words, add a Markdown cell of your own.

**The setting.** A lifetime $X$ has the survival function $S(x) = P(X > x)$, the distribution
function $F = 1 - S$, the density $f$ and the hazard $h = f/S$. A part with a *linear failure rate*
(LFR) has the hazard $a + bx$, and so survives to age $x$ with probability
$p = \exp(-ax - bx^2/2)$. A machine fails with the first of its $N$ parts, where
$P(N = n) = a_n\theta^n/C(\theta)$ and $C(\theta) = \sum_{n \ge 1} a_n\theta^n$. Its survival
function is then $S = C(\theta p)/C(\theta)$.

| Family | Series | $a_n$ | $C(u)$ | In Python |
|---|---|---|---|---|
| LFRG | geometric | $1$ | $u/(1 - u)$ | `lfrps.lfrg(a, b, theta)` |
| LFRP | Poisson | $1/n!$ | $e^u - 1$ | `lfrps.lfrp(a, b, theta)` |
| LFRL | logarithmic | $1/n$ | $-\log(1 - u)$ | `lfrps.lfrl(a, b, theta)` |

The log-likelihood is written $\ell$, and for a model with $k$ parameters AIC is $2k - 2\ell$.
""".strip()
_PREAMBLE = """\
import numpy as np
from scipy import integrate, optimize, stats

import lfrps
from lfrps_book.course import check"""


def solved(code: str) -> str:
    """A cell's code with its solution, and without the markers."""
    return _HIDDEN.sub(r"\2", code)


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
        code, reasoning = solved(cell.source), cells.pop().source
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
    head = [
        v4.new_markdown_cell(f"{title}: exercises\n\n{_INTRODUCTION}"),
        v4.new_code_cell(_PREAMBLE),
    ]
    sheet = v4.new_notebook(
        cells=head + cells, metadata={"kernelspec": notebook.metadata.kernelspec}
    )
    return nbformat.writes(sheet)
