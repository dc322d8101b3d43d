"""Gather the wanted cells from the rows, refusing any row that breaks the layout."""

import re
from collections.abc import Iterable

from .roles import Column, Roles
from .rows import Row, trimmed
from .source import check_rows
from .text import SPACES
from .workbook import CELLS

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std|count|summe|gesamt|mittelwert)"
    r"( time| days| hours)?\W*",
    re.IGNORECASE,
)


def gather_sample(rows: Iterable[Row], margin: int) -> tuple[list[int], list[str]]:
    """Take every cell as a time, past a `margin` of empty columns."""
    lines: list[int] = []
    times: list[str] = []
    for line, cells in rows:
        values = trimmed(cells if any(cells[:margin]) else cells[margin:]) or [""]
        check_rows(len(times) + len(values))
        lines += [line] * len(values)
        times += values
    return lines, times


def gather_table(
    rows: Iterable[Row], roles: Roles, separator: str
) -> tuple[list[int], dict[Column, list[str]]]:
    """Take the line of each row, and its cell in each column that has a role."""
    width = roles.width
    gathered: dict[Column, list[str]] = {column: [] for column in roles.columns}
    takers = [(column.position, cells.append) for column, cells in gathered.items()]
    # A left-out cell cannot have shifted the wanted ones if they come first, unless it is one of
    # them: between spaces, an empty lower end leaves no trace.
    may_be_short = max(position for position, _ in takers) < len(takers)
    may_be_short &= not (separator == SPACES and bool(roles.upper or roles.censored))
    may_be_short |= separator == CELLS
    lines = []
    for line, cells in rows:
        if len(cells) != width:
            if any(cells[width:]) or (len(cells) < width and not may_be_short):
                raise ValueError(
                    f"Line {line}: {' | '.join(cells)[:80]!r} has {len(cells)} cell(s), but the "
                    f"table has {width} column(s). Look for a missing or stray separator, such as "
                    "an unquoted decimal comma; start the line with '# ' if it is a remark."
                )
            cells += [""] * (width - len(cells))
        if not cells[0][:1].isdigit():
            _refuse_summary(line, next(filter(None, cells), ""))
        lines.append(line)
        for position, take in takers:
            take(cells[position])
    for position, cell in enumerate(cells):  # The last row may carry its label in any column.
        if not (roles.unit and position == roles.unit.position):  # "Std" is German for hours.
            _refuse_summary(line, cell)
    return lines, gathered


def _refuse_summary(line: int, label: str) -> None:
    if _SUMMARY.fullmatch(label):
        raise ValueError(f"Line {line}: {label!r} marks a summary, not a unit. Delete the row.")
