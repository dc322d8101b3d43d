"""The paper's tables as the book shows them: each cell recomputed, printed and marked."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from html import escape

import pandas as pd
from IPython.display import HTML, display

from ..paper.findings import SIZES, STANDINGS, Finding, to_frame
from ..paper.slips import CATALOGUE
from .tables import download, grid

MARKS = dict(zip(STANDINGS, "✓≈△◇✗", strict=True))
LEGEND = (
    "Recomputed above, printed below: "
    + ", ".join(f"{mark}\u00a0{standing}" for standing, mark in MARKS.items())
    + ". A material difference is shaded, and one that changes a conclusion is boxed."
)
_CLASSES = dict(zip(SIZES, ("slight", "material", "decisive"), strict=True))


def plain_or_power(digits: str) -> str:
    """A number with its digits kept: as a decimal, or times a power of ten if it is below 0.01."""
    value = Decimal(digits)
    if value.is_nan():
        return "–"
    if not 0 < abs(value) < Decimal("0.01"):
        return f"{value:f}".replace("-", "−")
    mantissa, power = f"{value:e}".replace("-", "−").split("e")
    return f"{mantissa}×10<sup>{power}</sup>"


def _cell(finding: Finding | None, style: Callable[[Finding], str] | None) -> str:
    if not isinstance(finding, Finding):
        return "<td></td>"
    ours = style(finding) if style else _like_the_print(finding)
    printed = escape(finding.text.replace("-", "−")) if style else plain_or_power(finding.text)
    words = ", ".join(filter(None, [finding.standing, finding.size]))
    links = ", ".join(
        f'<a href="errata.html#slip-{key}" title="{escape(CATALOGUE[key]["name"])}">'
        f"{CATALOGUE[key]['short']}</a>"
        for key in (finding.cause.keys if finding.cause else ())
    )
    return (
        f'<td class="{finding.verdict} {_CLASSES.get(finding.size, "")}">{ours}<br>'
        f'<small>{printed}&nbsp;<abbr title="{words}">{MARKS[finding.standing]}</abbr></small>'
        + (f'<small class="slip">{links}</small></td>' if links else "</td>")
    )


def _like_the_print(finding: Finding) -> str:
    """Our value to as many digits as the printed one, and at least three."""
    if finding.recomputed % 1 == 0:
        return f"{finding.recomputed:.0f}"
    digits = max(len(Decimal(finding.text).as_tuple().digits), 3)
    return plain_or_power(f"{finding.recomputed:.{digits - 1}e}")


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
    display(HTML("".join(parts)))
