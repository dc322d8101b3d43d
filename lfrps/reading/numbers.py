"""Turn cells into numbers: decimal marks, digit groups, units and the plus of a censored time."""

import math
import re
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .questions import Question
from .units import split_unit

Floats = NDArray[np.float64]
Lines = NDArray[np.int64]

MAX_UNITS = 10**15  # Counts up to this are exact as floats.

_SPACERS = " \u00a0\u2009\u202f'’"
_OTHER = {".": ",", ",": "."}
EITHER_MARK = {"decimal": ","}, {"decimal": "."}
NUMBER = {
    mark: re.compile(
        rf"[-+−]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other}{_SPACERS}][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+−]?[0-9]+)?(?: ?\+)?"
    )
    for mark, other in _OTHER.items()
}
MISSING = re.compile(r"|[-–—.?]+|#?n[./]?a\.?|<na>|nan|null|none|missing", re.IGNORECASE)
_INFINITE = re.compile(r"\+?(?:inf|infty|infinity|infinite|∞)", re.IGNORECASE)
OPEN = re.compile(rf"{MISSING.pattern}|\*|[-−]?{_INFINITE.pattern}", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\deE]")
_PLAIN = {
    mark: str.maketrans(mark + "−", ".-", other + _SPACERS + "+") for mark, other in _OTHER.items()
}
_MONTH = r"(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(  # Only the shape of one, perhaps after a weekday. pandas reads it.
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{8}"
    rf"|(?:\d{{1,4}}\w?\w?[-/. ]*{_MONTH}|{_MONTH}[-/. ]*\d\d?(?:[a-z][a-z])?)[-/., ]*\d{{1,4}})"
    r"(?:[T ,:]+(?P<clock>\d\d?:\d\d(?::[\d.]+)? ?(?:[ap]m)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?))?",
    re.IGNORECASE,
)
_SURVIVOR = ": a unit that has not failed is censored at its last known age"
_BOUNDS = re.compile(r"[<>≤≥]=? ?[\d.,]+|[(\[]?[\d.,]+ ?(?:[-–]|to) ?[\d.,]+[)\]]?")


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number under either decimal mark, with or without a unit."""
    number, _ = split_unit(cell)
    return any(pattern.fullmatch(number) for pattern in NUMBER.values())


def is_date(cell: str) -> bool:
    return len(cell) < 60 and not cell.isdigit() and bool(DATE.fullmatch(cell))


def rough_value(cell: str) -> float:
    """Return a cell's likeliest value before the decimal mark is known, or NaN."""
    if cell.isascii() and cell.replace(".", "", 1).isdigit():
        return float(cell)
    number, _ = split_unit(cell)
    mark = next((mark for mark, pattern in NUMBER.items() if pattern.fullmatch(number)), None)
    return float(number.translate(_PLAIN[mark])) if mark else math.nan


def refuse(wrong: Any, lines: Any, cause: str, *columns: Any) -> None:
    """Refuse the first wrong row, if there is one. Its cells in `columns` complete the cause."""
    if wrong.any():
        row = int(wrong.argmax())
        cells = (np.asarray(column, object)[row] for column in columns)
        raise ValueError(f"Line {np.asarray(lines)[row]}: {cause.format(*cells)}.")


class Numbers:
    """Reads the numeric columns of one file, which share a decimal mark and their lines."""

    def __init__(self, lines: list[int], mark: str, notes: list[str]) -> None:
        self.lines, self.mark = np.array(lines, np.int64), mark
        self.units: list[tuple[str, str]] = []  # Each unit in the cells, and where it first is.
        self._notes, self._grouped = notes, False
        if self.mark == ",":
            notes.append("The comma is read as the decimal mark.")

    def read(self, cells: list[str], what: str, may_be_open: bool = False) -> tuple[Floats, Any]:
        """Return the numbers, and which of them carry a plus. An open end is NaN or infinite."""
        if (values := self._plain(cells)) is not None:
            return values, np.zeros(len(cells), bool)
        if what != "count" and _LETTER.search("".join(cells)):
            cells = self._without_units(cells, what)
        values = self._parse(cells, what, may_be_open)
        plus = np.array([cell.endswith("+") for cell in cells])
        cause = f"the {what} {{!r:.60}} has a plus, which only a lifetime can have"
        refuse(plus & (what in ("count", "entry")), self.lines, cause, cells)
        return values, plus

    def counts(self, cells: list[str], may_be_empty: bool) -> Floats:
        """Return whole numbers of units; a life table may leave out its zeros."""
        if may_be_empty:
            cells = [cell if cell.strip("-–—") else "0" for cell in cells]
        values, _ = self.read(cells, "count")
        fault = "is not a whole number. Correct it, or give --count none if it counts no units"
        refuse(values % 1 != 0, self.lines, f"the count {{!r:.60}} {fault}", cells)
        refuse(values > MAX_UNITS, self.lines, f"the count is over the limit of {MAX_UNITS:,}")
        return values

    def amounts(self, cells: list[str]) -> Floats:
        """Return numbers that serve only as a check, with NaN for any other cell."""
        pattern, plain = NUMBER[self.mark], _PLAIN[self.mark]
        values = [float(c.translate(plain)) if pattern.fullmatch(c) else math.nan for c in cells]
        return np.where(np.isfinite(values), values, math.nan)

    def _plain(self, cells: list[str]) -> Floats | None:
        """Read the usual column, of nothing but digits and the decimal mark, at one go."""
        if re.search(f"[^0-9{self.mark}]", "".join(cells)):
            return None
        dotted = cells if self.mark == "." else (cell.replace(",", ".") for cell in cells)
        try:
            values = np.fromiter(map(float, dotted), float, len(cells))
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    def _parse(self, cells: list[str], what: str, may_be_open: bool) -> Floats:
        pattern, plain = NUMBER[self.mark], _PLAIN[self.mark]
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            value = float(cell.translate(plain)) if pattern.fullmatch(cell) else math.nan
            if 0 <= value < math.inf:
                values[row] = abs(value)
            elif may_be_open and OPEN.fullmatch(cell):
                values[row] = math.inf if _INFINITE.fullmatch(cell) else math.nan
            else:
                fault = _fault(cell, self.mark, what)
                raise ValueError(f"Line {self.lines[row]}: the {what} {cell[:60]!r} {fault}.")
        grouping = re.compile(rf"[{_OTHER[self.mark]}{_SPACERS}]\d")
        if not self._grouped and (grouped := next(filter(grouping.search, cells), None)):
            self._notes.append(f"Digits are grouped in thousands, as in {grouped!r}.")
            self._grouped = True
        return values

    def _without_units(self, cells: list[str], what: str) -> list[str]:
        split = {cell: split_unit(cell) for cell in set(cells) if _LETTER.search(cell)}
        split = {cell: parts for cell, parts in split.items() if parts[1] and is_number(cell)}
        units = [split[cell][1] if cell in split else "" for cell in cells]
        for unit in filter(None, dict.fromkeys(units)):
            self.units.append((unit, f"line {self.lines[units.index(unit)]}"))
        if any(cell not in split and rough_value(cell) > 0 for cell in cells):
            fault = "has a unit, but other times have none. Give all of them one unit, or none"
            refuse(np.array(units) != "", self.lines, f"the {what} {{!r:.60}} {fault}", cells)
        return [split[cell][0] if cell in split else cell for cell in cells]


def decimal_mark(columns: list[list[str]], lines: list[int], separator: str) -> str:
    """Take the mark from the first value that can be read in only one way."""
    cells, doubtful = [*chain(*columns)], []
    for i, cell in enumerate(cells):
        if "." in cell or "," in cell:
            number, _ = split_unit(cell)
            marks = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(number)]
            if len(marks) == 1:
                return marks[0]
            if marks:
                doubtful.append(i)
    if not doubtful:
        return "."
    i = next((i for i in doubtful if "," in cells[i]), doubtful[0])
    # 1.234 is a fraction, unless semicolons or a neighbour such as 987 suggest otherwise.
    hundreds = separator != "," and any(len(cell) == 3 and cell.isdigit() for cell in cells)
    if "," in cells[i] or separator == ";" or hundreds:
        cause = f"Line {lines[i % len(lines)]}: {cells[i]!r} is ambiguous: it may be in thousands."
        raise Question(cause, EITHER_MARK)
    return "."


def _fault(cell: str, mark: str, what: str) -> str:
    """Say why a cell is no time or count, and what to do about it."""
    survivor = _SURVIVOR if what == "time" else ""
    if MISSING.fullmatch(cell) and what == "entry":
        return "is missing. Fill it in, with 0 for a unit that was observed from new"
    if MISSING.fullmatch(cell):
        return f"is {'missing' if cell else 'empty'}. Fill it in{survivor}"
    if NUMBER[mark].fullmatch(cell) and cell[0] in "-−":
        return "is negative. Correct it"
    if NUMBER[mark].fullmatch(cell) or cell.lower().lstrip("+-") in ("inf", "infinity"):
        return f"is not finite. Correct it{survivor}"
    if any(pattern.fullmatch(cell) for pattern in NUMBER.values()):
        return f"does not fit the decimal mark {mark!r}. Use one mark throughout, or give --decimal"
    if is_date(cell) or re.match(r"(\d+ days?, )?\d+:\d\d", cell):
        return "is a date or a clock time. Give a plain number, or two dates with --start and --end"
    if _BOUNDS.fullmatch(cell[:60]):
        return "is a range or a bound. Write the ends in two columns named lower and upper"
    if cell.startswith("="):
        return "is a formula for a total, or has no saved result. Delete it or enter its value"
    return "is not a number. Correct it, or start the line with '# ' if it is a remark"
