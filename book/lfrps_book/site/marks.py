"""The paper's tables as the book shows them: each cell recomputed, printed and marked."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from html import escape

import pandas as pd
from IPython.display import HTML, display

from ..paper.findings import DECISIVE, DIFFERS, EXPLAINED, MATERIAL, STANDINGS, Finding, to_frame
from ..paper.slips import CATALOGUE
from .links import here
from .tables import download, grid

MARKS = dict(zip(STANDINGS, "✓≈△◇✗", strict=True))
LEGEND = (
    "Recomputed above, printed below: "
    + ", ".join(f"{mark}\u00a0{standing}" for standing, mark in MARKS.items())
    + ". A material difference is shaded, and one that changes a conclusion is boxed."
)
# Inline, since JupyterLab does not have the book's style sheet.
_SHADES = {EXPLAINED: "rgba(230, 159, 0, 0.17)", DIFFERS: "rgba(213, 94, 0, 0.26)"}
_BOX = "; border: 2px solid; font-weight: bold"


def _written(digits: str, finding: Finding) -> str:
    """A number with its digits kept. Values of a and b, and tiny ones, get a power of ten."""
    value = Decimal(digits)
    if value.is_nan():
        return "–"
    is_rate = finding.item.split()[1] in ("a", "b")
    if not value or not (is_rate or abs(value) < Decimal("1e-4")):
        return f"{value:f}".replace("-", "−")
    mantissa, power = f"{value:e}".replace("-", "−").split("e")
    return f"{mantissa}×10<sup>{power}</sup>"


def _cell(finding: Finding | None, style: Callable[[Finding], str] | None) -> str:
    if not isinstance(finding, Finding):
        return "<td></td>"
    ours = style(finding) if style else _like_the_print(finding)
    printed = escape(finding.text.replace("-", "−")) if style else _written(finding.text, finding)
    words = ", ".join(filter(None, [finding.standing, finding.size]))
    links = ", ".join(
        f'<a href="errata.html#slip-{key}" title="{escape(CATALOGUE[key]["name"])}">'
        f"{CATALOGUE[key]['short']}</a>"
        for key in (finding.cause.keys if finding.cause else ())
    )
    look = ""
    if finding.size in (MATERIAL, DECISIVE):
        box = _BOX * (finding.size == DECISIVE)
        look = f' style="background-color: {_SHADES[finding.verdict]}{box}"'
    return (
        f"<td{look}>{ours}<br>"
        f'<small>{printed}&nbsp;<abbr title="{words}">{MARKS[finding.standing]}</abbr></small>'
        + (f'<br><small class="slip">{links}</small></td>' if links else "</td>")
    )


def _like_the_print(finding: Finding) -> str:
    """Our value to as many digits as the printed one, and at least three."""
    if finding.recomputed % 1 == 0:
        return f"{finding.recomputed:.0f}"
    digits = max(len(Decimal(finding.text).as_tuple().digits), 3)
    return _written(f"{finding.recomputed:.{digits - 1}e}", finding)


def verdicts(
    panels: Mapping[str, pd.DataFrame],
    caption: str,
    name: str,
    style: Callable[[Finding], str] | None = None,
    shown: int = 1,
) -> None:
    """A table of the paper, from frames of findings. `style` writes our value, if given.

    Several panels are folded under their titles, all but the first `shown`.
    """
    every = (f for panel in panels.values() for f in panel.to_numpy().flat)
    frame = to_frame(f for f in every if isinstance(f, Finding))
    frame = frame[["item", "published", "recomputed", "verdict", "evidence", "size"]]
    parts = [f'<p class="caption-text">{escape(caption)} {LEGEND} {download(frame, name)}</p>']
    for i, (title, panel) in enumerate(panels.items()):
        body = grid(panel.map(_cell, style=style), "marked")
        fold = f"<details{' open' * (i < shown)}><summary>{escape(title)}</summary>{body}</details>"
        parts.append(fold if len(panels) > 1 else body)
    display(HTML(here("".join(parts))))
