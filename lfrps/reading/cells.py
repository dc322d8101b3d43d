"""Gather the wanted cells from the rows, refusing any row that breaks the layout."""

import re
from collections.abc import Iterable

from .roles import Cells, Roles
from .rows import Row, trimmed
from .source import check_rows
from .text import SPACES
from .workbook import CELLS

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std|count|summe|gesamt|mittelwert)"
    r"( time| days| hours)?\W*",
    re.IGNORECASE,
)


def gather(rows: Iterable[Row], roles: Roles, separator: str) -> tuple[list[int], Cells]:
    """Take the line of each row, and its cell in each column that has a role."""
    width = roles.width
    gathered: Cells = {column: [] for column in roles.columns}
    takers = [(column.position, cells.append) for column, cells in gathered.items()]
    # A left-out cell cannot have shifted the wanted ones if they come first, unless it is one of
    # them: between spaces, an empty lower end leaves no trace.
    may_be_short = max(position for position, _ in takers) < len(takers)
    may_be_short &= not (separator == SPACES and bool(roles.upper or roles.censored))
    may_be_short |= separator == CELLS
    lines: list[int] = []
    if not width:  # Every cell is a time.
        for line, cells in rows:
            margin = 0 if any(cells[: roles.time.position]) else roles.time.position
            values = trimmed(cells[margin:]) or [""]
            check_rows(len(lines) + len(values))
            lines += [line] * len(values)
            gathered[roles.time] += values
        return lines, gathered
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
