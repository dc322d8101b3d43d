"""Tell titles and the header from the rows of values."""

import re
from collections import Counter

from .names import Timely, is_status, timely
from .numbers import MISSING, is_date, is_number
from .rows import Row, trimmed
from .text import COMMA_SPACE, SPACES
from .units import unit_of

# Mistyped or unusable values: 12x, 1.2.3, <5, 12 days, l2, O.5, inf, #DIV/0!, =A1.
_VALUE_LIKE = re.compile(
    r"[^\w=]*\d\S*( \S+)?|[lIoO][.,]?\d\S*|.\d\d[\d.,]*|(?i:-?inf(inity)?)|[#=][A-Z]\S+"
)
_DASH = re.compile(r"[(\[]?[-–—]+[)\]]?")
_NO_UNIT = re.compile(rf"{MISSING.pattern}|[(\[].*[)\]]|\w+/\w+|[°%#].*", re.IGNORECASE)


def find_header(
    head: list[Row], wanted: set[str], separator: str, notes: list[str]
) -> tuple[list[str] | None, int]:
    """Return the column names, if there are any, and where in `head` the values start."""
    rows = [trimmed(cells) for _, cells in head]
    widths = Counter(len(row) for row in rows if any(is_number(c) or is_date(c) for c in row))
    width = max(widths, key=widths.__getitem__, default=0)
    named = _named_row(rows, wanted, width)
    start = named + 1 if named is not None else _first_values(rows)
    names = rows[start - 1] if start else None
    if names and len(names) != width and widths:
        lengths = (len(cells) for cells in rows[start:] + [cells for _, cells in head[start:]])
        below = set(lengths) if named is not None else set()
        first = [row[0] for row in rows[start:] if row]
        if len(names) == width - 1 and separator != "," and is_row_number(first):
            names = ["", *names]  # R's write.table leaves the row names out of the header.
        elif len(names) == 1 or (separator in (SPACES, COMMA_SPACE) and len(names) not in below):
            names = None
    for line, cells in head[: start - 1 if names else start]:
        notes.append(f"Line {line} was skipped as a title: {' '.join(cells).strip()[:80]!r}.")
    return names, start


def take_units(head: list[Row], wanted: set[str], notes: list[str]) -> list[str]:
    """Remove a row of units from under the header, and return the unit of each column."""
    first = next((i for i, (_, cells) in enumerate(head) if any(map(is_number, cells))), 0)
    if first < 2:
        return []
    (_, names), (line, cells), (_, values) = head[first - 2 : first + 1]
    units = [unit_of(cell) for cell in cells]
    others = [cell for cell, unit in zip(cells, units, strict=True) if not unit]
    # "hours,status" under a title is the header itself, and so is "hours" alone.
    is_header = any(is_status(cell) or timely(cell) for cell in others)
    is_header |= len(names) == 1 and timely(cells[0]) == Timely.PLAIN and cells[0].isalpha()
    is_header |= any(cell.casefold() in wanted for cell in cells)
    if is_header or len(trimmed(names)) < len(trimmed(values)) or _share_a_unit(cells, values):
        return []
    if any(units):
        under_a_time = any(unit and timely(name) for name, unit in zip(names, units, strict=False))
        fits = under_a_time or all(map(_NO_UNIT.fullmatch, others))
    else:  # A number of cycles has a dash for a unit, beside more dashes or words such as MPa.
        pairs = zip(cells, values, strict=False)
        unlike = (is_number(value) or _NO_UNIT.fullmatch(cell) for cell, value in pairs)
        fits = len(cells) > 1 and any(map(_DASH.fullmatch, cells)) and all(unlike)
        fits &= any(map(timely, names)) or any(name.casefold() in wanted for name in names)
    if not fits:
        return []
    del head[first - 1]
    notes.append(f"Line {line} gives the units of the columns.")
    return units


def is_row_number(cells: list[str]) -> bool:
    """Tell whether a column counts up in ones, as a row number or an identifier does."""
    if len(cells) < 3 or not re.fullmatch(r"\d{1,18}", cells[0]):
        return False
    return cells == [str(int(cells[0]) + i) for i in range(len(cells))]


def _named_row(rows: list[list[str]], wanted: set[str], width: int) -> int | None:
    """Find the row that names the time column, above any row that opens with a value."""
    ranks = {}
    for i, row in enumerate(rows[:50]):
        if len(row) > 1 and row == ["", *map(str, range(len(row) - 1))] and i == 0:
            return i if rows[1:] and rows[1][0] else None  # pandas, for unnamed columns
        asked = any(cell.casefold() in wanted and not is_number(cell) for cell in row)
        if row and not asked and _is_value(next(filter(None, row), "")):
            break
        names, below = row, rows[i + 1] if rows[i + 1 :] else []
        if i and _share_a_unit(row, below):
            break
        if any(map(is_number, row)):  # In a row of values, "hours" has no number below it.
            names = [cell for cell, under in zip(row, below, strict=False) if _is_value(under)]
        best = max(map(timely, names), default=Timely.NO)
        score = 3 if asked else (best >= Timely.HINT) + (best == Timely.PLAIN)
        if score and (asked or sum(map(is_number, row)) < len(row) / 2):
            ranks[i] = (len(row) >= width, not any(map(is_number, row)), len(row) == width, score)
    named = max(ranks, key=ranks.__getitem__, default=None)
    if named is not None and len(rows[named]) < width and _first_values(rows) > named + 1:
        return None  # A title that speaks of time, above a header that does not.
    return named


def _first_values(rows: list[list[str]]) -> int:
    for i, row in enumerate(rows):
        below = rows[i + 1] if rows[i + 1 :] else []
        dated = any(is_date(a) and is_date(b) for a, b in zip(row, below or row, strict=False))
        if dated or any(map(is_number, row)) or _is_value(next(filter(None, row), "")):
            return i
        if i and _share_a_unit(row, below):
            return i
    return min(1, len(rows))


def _share_a_unit(row: list[str], below: list[str]) -> bool:
    """Tell whether a row such as `A,NA,hours` belongs to the values, although it has no number."""
    units = [(a, b) for a, b in zip(row, below, strict=False) if unit_of(a) and unit_of(b)]
    return len(row) == len(below) > 1 and any(a == b or len(b) > 1 for a, b in units)


def _is_value(cell: str) -> bool:
    return is_number(cell) or bool(MISSING.fullmatch(cell) or _VALUE_LIKE.fullmatch(cell[:200]))
