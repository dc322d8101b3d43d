"""Turn the dates on which units started and ended into the days between them."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .numbers import DATE, Floats, Lines, refuse
from .options import Options
from .questions import ANY_DATE, Question
from .status import Kind, kind_of

# Each date is first written with hyphens, and with its month's name cut to three letters.
_ANY_ORDER = "%Y-%m-%d", "%Y%m%d", "%Y-%b-%d", "%d-%b-%Y", "%b-%d-%Y", "%d-%b-%y", "%b-%d-%y"
_ORDERS = {"dmy": ("%d-%m-%Y", "%d-%m-%y"), "mdy": ("%m-%d-%Y", "%m-%d-%y"), "ymd": ("%y-%m-%d",)}
NO_END = re.compile(r"|[-–—.]+|#?n[./]?a\.?|<na>|nan|nat|null|none", re.IGNORECASE)
_EPOCH = pd.Timestamp("2000-01-01", tz="UTC")


def elapsed_days(
    dates: list[list[str]], lines: Lines, options: Options, notes: list[str]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the days from each start to its end, and which units have no end.

    `dates` holds the starts, the ends, and perhaps the date on which each unit was last seen.
    """
    cells = np.array(dates, object)
    no_end = {c for c in set(dates[1]) if NO_END.fullmatch(c) or kind_of(c) == Kind.RIGHT}
    running = np.array([cell in no_end for cell in dates[1]])
    needed = np.array([np.ones_like(running), ~running, running][: len(dates)])
    days, places = np.full((3, len(lines)), np.nan), np.broadcast_to(lines, cells.shape)
    days[: len(dates)][needed], order = _read(cells[needed], places[needed], options.date_order)
    if order:
        notes.append(f"The dates are read in the order {order}.")
    start, end, seen = days
    if options.as_of and len(dates) == 2:
        seen[:] = _read(np.array([options.as_of]), None, order or options.date_order)[0]
        # A date with no time of day covers all of that day.
        refuse(np.floor(end) > seen, lines, "the end {!r} is after --as-of", dates[1])
    if running.any() and not options.as_of:
        cause = f"Line {lines[running.argmax()]} has no end, so its unit was still running."
        raise Question(f"{cause} Say on which date that was known.", [{"as_of": ANY_DATE}])
    elapsed = np.where(running, seen, end) - start
    refuse(end < start, lines, "the end {!r} is before its start", dates[1])
    refuse(elapsed < 0, lines, "the start {!r} is after --as-of", dates[0])
    if running.any():
        notes.append(f"A unit with no end was running as of {options.as_of!r}.")
    return elapsed.round(9), running


def _read(cells: NDArray, lines: Lines | None, order: str | None) -> tuple[Floats, str]:
    """Return dates as days, and the order of day and month if it matters; all must share one."""
    which, distinct = pd.factorize(cells)
    parts = pd.Series(distinct, dtype=object).str.extract(f"^(?:{DATE.pattern})$", re.IGNORECASE)
    day = parts["day"].fillna("").str.replace(r"(?i)(?<=\d)(st|nd|rd|th)\b", "", regex=True)
    day = day.str.findall(r"\d+|(?<![A-Za-z])[A-Za-z]{3}").str.join("-")
    clock = pd.to_datetime("2000-01-01 " + parts["clock"], "coerce", format="mixed", utc=True)
    hours = ((clock - _EPOCH) / pd.Timedelta(days=1)).where(parts["clock"].notna(), 0).to_numpy()
    year_first = parts["day"].str.fullmatch(r"\d\d-\d\d-\d\d", na=False).any()
    orders = [order] if order else [*_ORDERS][: 3 if year_first else 2]
    readings = {name: (_days(day, name) + hours)[which] for name in orders}
    best = min(readings, key=lambda name: np.isnan(readings[name]).sum())
    differs = np.any([days != readings[best] for days in readings.values()], axis=0)

    def place(wrong: NDArray[np.bool_]) -> str:
        row = wrong.argmax()
        return f"{'--as-of' if lines is None else f'Line {lines[row]}:'} {str(cells[row])[:60]!r}"

    if (wrong := np.isnan(readings[best])).any():
        raise ValueError(f"{place(wrong)} is not a date like the others. Write it as YYYY-MM-DD.")
    valid = [name for name, days in readings.items() if not np.isnan(days).any()]
    if any((readings[name] != readings[best]).any() for name in valid):
        cause = f"{place(differs)} could have the day or the month first, and no other date tells."
        raise Question(cause, ({"date_order": name} for name in valid))
    return readings[best], best if differs.any() or order else ""


def _days(dates: pd.Series, order: str) -> Floats:
    which, distinct = pd.factorize(dates)
    days = np.full(len(distinct), np.nan)
    for form in (*_ANY_ORDER, *_ORDERS[order]):
        parsed = pd.to_datetime(distinct, "coerce", format=form, utc=True)
        found = np.isnan(days) & (parsed.year >= 1700) & (parsed.year <= 2200)
        days[found] = (parsed[found] - _EPOCH).days
    return days[which]
