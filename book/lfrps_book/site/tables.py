"""Tables for a notebook's reader, each with a CSV file to save."""

import base64
import re
from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd
from IPython.display import HTML, display

_WORDS = ' class="words" style="text-align: left"'  # inline, for JupyterLab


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


def grid(cells: pd.DataFrame, kind: str = "") -> str:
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
    kind: str = "",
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

    body = grid(pd.DataFrame({key: cells(frame[key]) for key in frame}, frame.index), kind)
    link = download(frame, name)
    if folded:
        display(HTML(f"<details><summary>{escape(caption)}</summary>{body}<p>{link}</p></details>"))
    else:
        display(HTML(f'<p class="caption-text">{escape(caption)} {link}</p>{body}'))
