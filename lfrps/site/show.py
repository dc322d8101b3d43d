"""What a notebook shows: prose with computed numbers, figures, and tables that can be saved."""

import base64
import io
import re
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure

from ..paper.findings import DIFFERS, EXPLAINED, REPRODUCED, Finding
from ..results.plots import STYLE
from .parameters import checked

MARKS = {REPRODUCED: "✓", EXPLAINED: "△", DIFFERS: "✗"}
LEGEND = (
    "Recomputed above, printed below: " + ", ".join(f"{m}\u00a0{v}" for v, m in MARKS.items()) + "."
)
_WORDS = ' class="words"'


def start(**parameters: Any) -> tuple[Any, ...]:
    """Set the book's figure style, and return the notebook's parameters, checked, in order."""
    plt.rcParams.update(STYLE)
    return tuple(checked(**parameters).values())


def say(text: str) -> None:
    """A paragraph of Markdown, for prose that quotes results. Not for text from a user's file."""
    display(Markdown(re.sub(r"(?m)^[ \t]+", "", text).strip()))


def entry(title: str, fields: Mapping[str, str]) -> None:
    """A folded entry with labelled paragraphs of Markdown."""
    body = "\n\n".join(f"**{name}.** {text}" for name, text in fields.items())
    display(Markdown(f"<details><summary>{escape(title)}</summary>\n\n{body}\n\n</details>"))


def lines(sentences: list[str]) -> None:
    """A list of sentences, shown as they are, whatever characters they hold."""
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    display(HTML(f'<ul class="tex2jax_ignore mathjax_ignore">{items}</ul>'))


def listed(names: Any, empty: str = "none") -> str:
    """Names as in a sentence: "a, b and c"."""
    *rest, last = list(names) or [empty]
    return f"{', '.join(rest)} and {last}" if rest else last


def figure(fig: Figure, caption: str, alt: str) -> None:
    """A figure with its caption, and a description for readers who cannot see it."""
    picture = io.BytesIO()
    fig.savefig(picture, format="png", dpi=170, facecolor="white")
    plt.close(fig)
    png = base64.b64encode(picture.getvalue()).decode()
    # As HTML, since Jupyter Book drops the description of a plain image.
    size = f'width="{96 * fig.get_figwidth():.0f}"'
    page = f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}" {size}>'
    page += f'<p class="caption-text">{escape(caption)}</p>'
    display({"text/html": page, "image/png": png, "text/plain": caption}, raw=True)


def _typeset(digits: str) -> str:
    short = re.sub(r"e([+-])0?", lambda m: "e" + m[1].strip("+"), digits.replace("e+00", ""))
    return short.replace("inf", "∞").replace("-", "−")


def number(value: Any, digits: int = 4) -> str:
    """A value as a table shows it."""
    if pd.isna(value):
        return "–"
    return _typeset(f"{value + 0.0:.{digits}g}") if isinstance(value, float) else str(value)


def _inert(value: Any) -> Any:
    """Text that a spreadsheet will not take for a formula."""
    if not (isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))):
        return value
    return value if re.fullmatch(r"-[\d.]+([eE][+-]?\d+)?|-inf", value) else "'" + value


def download(frame: pd.DataFrame, name: str) -> str:
    """A link that holds the frame as CSV. The book's build moves its content to a file."""
    safe = frame.map(_inert).rename(index=_inert, columns=_inert)
    keyed = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    text = safe.to_csv(index=keyed, float_format="%.10g")
    encoding = "utf-8" if text.isascii() else "utf-8-sig"  # Excel needs the mark to read θ
    content = base64.b64encode(text.encode(encoding)).decode()
    return f'<a download="{name}.csv" href="data:text/csv;base64,{content}">{name}.csv</a>'


def _grid(cells: pd.DataFrame, kind: str = "") -> str:
    """A frame of HTML cells as a table, with the names of its index in the heading row."""
    names = [(name or "", True) for name in cells.index.names]
    names += [(name, cells[name].str.startswith(f"<td{_WORDS}").any()) for name in cells]
    heading = "".join(f"<th{_WORDS if words else ''}>{escape(str(n))}</th>" for n, words in names)
    rows = []
    for key, row in zip(cells.index, cells.to_numpy(), strict=True):
        labels = map(number, key if isinstance(key, tuple) else [key])
        keys = "".join(f"<th{_WORDS * (len(text) > 26)}>{escape(text)}</th>" for text in labels)
        rows.append(f"<tr>{keys}{''.join(row)}</tr>")
    table = f"<table><thead><tr>{heading}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    return f'<div class="lfrps-table {kind}" tabindex="0">{table}</div>'


def table(
    frame: pd.DataFrame,
    caption: str,
    name: str,
    formats: str | Mapping[str, str] | None = None,
    folded: bool = False,
) -> None:
    """A table with its caption and a CSV link. `formats` is a format, or one per column."""

    def cells(column: pd.Series) -> list[str]:
        spec = formats.get(str(column.name)) if isinstance(formats, Mapping) else formats
        words = _WORDS if column.map(lambda v: isinstance(v, str)).any() else ""
        texts = (
            _typeset(format(v, spec)) if spec and not words and pd.notna(v) else number(v)
            for v in column
        )
        return [f"<td{words}>{escape(text)}</td>" for text in texts]

    grid = _grid(pd.DataFrame({key: cells(frame[key]) for key in frame}, frame.index))
    link = download(frame, name)
    if folded:
        display(HTML(f"<details><summary>{escape(caption)}</summary>{grid}<p>{link}</p></details>"))
    else:
        display(HTML(f'<p class="caption-text">{escape(caption)} {link}</p>{grid}'))


def _marked(finding: Finding | None, style: Callable[[Finding], str]) -> str:
    if not isinstance(finding, Finding):
        return "<td></td>"
    verdict, shown = finding.verdict, escape(finding.text.replace("-", "−"))
    return (
        f'<td class="{verdict}">{style(finding)}<br><small>{shown}&nbsp;'
        f'<abbr title="{verdict}">{MARKS[verdict]}</abbr></small></td>'
    )


def verdicts(
    panels: Mapping[str, pd.DataFrame],
    caption: str,
    name: str,
    style: Callable[[Finding], str],
    shown: int = 1,
) -> None:
    """A table of the paper, from frames of findings: each cell recomputed, printed and marked.

    Several panels are folded under their titles, all but the first `shown`.
    """
    every = [
        f for panel in panels.values() for f in panel.to_numpy().ravel() if isinstance(f, Finding)
    ]
    frame = pd.DataFrame(
        [(f.item, f.text, f.recomputed, f.verdict) for f in every],
        columns=["item", "published", "recomputed", "verdict"],
    )
    parts = [f'<p class="caption-text">{escape(caption)} {LEGEND} {download(frame, name)}</p>']
    for i, (title, panel) in enumerate(panels.items()):
        grid = _grid(panel.map(_marked, style=style), "marked")
        fold = f"<details{' open' * (i < shown)}><summary>{escape(title)}</summary>{grid}</details>"
        parts.append(fold if len(panels) > 1 else grid)
    display(HTML("".join(parts)))
