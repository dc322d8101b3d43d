"""The paper's tables as the book shows them: each cell recomputed, printed and marked."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from html import escape

import pandas as pd
from IPython.display import HTML, display

from ..paper.findings import DECISIVE, LAST_DIGIT, MATERIAL, WORDS, Finding, to_frame
from ..paper.findings import MARKS as MARKS
from ..paper.slips import CATALOGUE
from .links import here
from .numbering import caption_id
from .tables import download, grid

LEGEND = (
    "In each cell, the upper line is our value and the lower line is the paper's. "
    "The paper's value is marked ✓\u00a0if we reproduce it, and ≈\u00a0if the comparison is "
    "inconclusive. A wrong value is marked △\u00a0if we know the cause, ◇\u00a0if we conjecture "
    "one, and ✗\u00a0if it is unexplained. A shaded cell has more than a minor error, and "
    "a boxed cell changes a conclusion."
)
# Inline, since JupyterLab does not have the book's style sheet.
_SHADE = "background-color: rgba(230, 159, 0, 0.22)"
_BOX = "; border: 2px solid; font-weight: bold"
_WHOSE = '<td class="whose"><small>ours<br>paper</small></td>'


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
    words = ", ".join(filter(None, [WORDS[finding.standing], finding.size]))
    words = words.replace(LAST_DIGIT, "minor")
    tags = ", ".join(map(_tag, finding.cause.keys if finding.cause else ()))
    look = ""
    if finding.size in (MATERIAL, DECISIVE):
        look = f' style="{_SHADE}{_BOX if finding.size == DECISIVE else ""}"'
    return (
        f"<td{look}>{ours}<br>"
        f'<small>{printed}&nbsp;<abbr title="{words}">{MARKS[finding.standing]}</abbr></small>'
        + (f'<br><small class="slip">{tags}</small></td>' if tags else "</td>")
    )


def _tag(key: str) -> str:
    slip = CATALOGUE[key]
    return f'<a href="errata.html#slip-{key}" title="{escape(slip["title"])}">{slip["short"]}</a>'


def _key(findings: list[Finding]) -> str:
    """What the lines, marks, shades and tags of these cells mean."""
    used = {key for finding in findings if finding.cause for key in finding.cause.keys}
    tags = [f"{_tag(key)}: {escape(CATALOGUE[key]['title'])}." for key in CATALOGUE if key in used]
    return " ".join([LEGEND, "A third line names the cause.", *tags]) if tags else LEGEND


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
    findings = [f for f in every if isinstance(f, Finding)]
    frame = to_frame(findings)[["item", "published", "recomputed", "verdict", "evidence", "size"]]
    parts = [f'<p class="caption-text">{escape(caption)} {download(frame, name)}</p>']
    parts.append(f'<p class="lfrps-key">{_key(findings)}</p>')
    for i, (title, panel) in enumerate(panels.items()):
        cells = panel.map(_cell, style=style)
        cells.insert(0, "", _WHOSE)
        body = grid(cells, "marked")
        fold = f"<details{' open' * (i < shown)}><summary>{escape(title)}</summary>{body}</details>"
        parts.append(fold if len(panels) > 1 else body)
    display(HTML(here(f'<div class="lfrps-verdicts"{caption_id(caption)}>{"".join(parts)}</div>')))
