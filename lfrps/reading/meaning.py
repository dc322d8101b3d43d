"""Turn the cells of the columns in each role into lifetimes."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .dates import NO_END, elapsed_days
from .life_table import censored_counts
from .lifetimes import Lifetimes, refuse
from .names import Edge
from .numbers import Floats, Numbers
from .options import Options
from .roles import Column, Roles
from .status import Coding, Kind
from .units import common_unit, unit_of

Cells = dict[Column, list[str]]


def sample_lifetimes(cells: list[str], numbers: Numbers, notes: list[str]) -> Lifetimes:
    """Read cells that are all times, with a plus after the censored ones."""
    time, plus = numbers.times(cells)
    _note_plain_times(time, numbers.lines, notes)
    notes.append("A plus marks a censored time." if plus.any() else "No status was read.")
    upper = np.where(plus, np.inf, time)
    return Lifetimes(numbers.lines, time, upper, np.zeros_like(time), np.ones_like(time))


def table_lifetimes(
    roles: Roles, cells: Cells, numbers: Numbers, options: Options, notes: list[str]
) -> Lifetimes:
    """Read the rows of a table."""
    lines, side_by_side = numbers.lines, roles.is_side_by_side
    if roles.dates:
        time, plus = elapsed_days([cells[column] for column in roles.dates], lines, options, notes)
    else:
        time, plus = numbers.times(cells[roles.time], may_be_open=bool(roles.upper) or side_by_side)
    upper, entry, count = np.full_like(time, np.nan), np.zeros_like(time), np.ones_like(time)
    if roles.upper:
        upper, more = numbers.times(cells[roles.upper], "upper end", may_be_open=True)
        plus |= more
    if roles.entry:
        entry = numbers.entries(cells[roles.entry])
    if roles.count:
        count = numbers.counts(cells[roles.count], may_be_empty=bool(roles.censored))
    rows = Lifetimes(lines, time, upper, entry, count)
    if side_by_side:
        return _side_by_side(
            rows, plus, numbers.times(cells[roles.censored[0]], may_be_open=True)[0]
        )
    if not (roles.upper or roles.count or roles.dates):
        _note_plain_times(time, lines, notes)

    kinds = np.full(len(time), Kind.UNSTATED, np.int8)
    if roles.status and roles.status.is_dated and not options.event_value:
        kinds[:] = [Kind.RIGHT if NO_END.fullmatch(c) else Kind.EVENT for c in cells[roles.status]]
        notes.append(f"A date in column {roles.status.label} means an event, and none censored.")
    elif roles.status:
        # A unit with no end needs no status.
        told = ~(plus & bool(roles.dates) & (np.array(cells[roles.status], object) == ""))
        kinds[told] = _coding(roles.status, roles, cells, lines, told).kinds(options, notes)
    elif not roles.dates and (plus.any() or not (roles.upper or roles.censored or roles.at_risk)):
        notes.append("A plus marks a censored time." if plus.any() else "No status was read.")
    if roles.left:
        flags = _coding(roles.left, roles, cells, lines, slice(None)).kinds(Options(), [])
        kinds[flags == Kind.LEFT] = Kind.LEFT
        notes.append(f"Column {roles.left.label} marks the left-censored rows.")
    mark = "the empty end" if roles.dates else "the plus"
    cause = f"{mark} marks a censored time, but the status says event. Correct one of them"
    refuse(plus & (kinds != Kind.RIGHT) & (kinds != Kind.UNSTATED), lines, lambda _: cause)
    kinds[plus] = Kind.RIGHT
    if options.inspected == "once":
        kinds[(kinds == Kind.EVENT) | (kinds == Kind.UNSTATED)] = Kind.LEFT
        notes.append("Each unit was inspected once, so a failure lies somewhere before its time.")
    rows = _with_ends(rows, kinds, roles, notes)
    if roles.censored or roles.at_risk:
        withdrawn = censored_counts(roles, cells, numbers, count, options, notes)
        last_seen = np.where(np.isfinite(rows.upper), rows.upper, rows.time)
        if roles.upper:
            notes.append("The units withdrawn in an interval are censored at its end.")
        never = np.full_like(time, np.inf)
        rows = rows.beside(replace(rows, time=last_seen, upper=never, count=withdrawn))
    return rows


def table_unit(roles: Roles, cells: Cells, numbers: Numbers) -> str:
    """Return the unit of time that the header, a column of units and the cells agree on."""
    timed = [roles.time, roles.upper, roles.entry, *([] if roles.count else roles.censored)]
    sightings = [(c.unit, f"column {c.label}") for c in timed if c and c not in roles.dates]
    sightings += [("days", "the dates")] * bool(roles.dates)
    if roles.unit:
        spellings = cells[roles.unit]
        for cell in [*dict.fromkeys(spellings)][:100]:
            line = numbers.lines[spellings.index(cell)]
            sightings.append((unit_of(cell) or cell, f"line {line}"))
    return common_unit([*sightings, *numbers.units])


def _coding(
    column: Column, roles: Roles, cells: Cells, lines: NDArray[np.int64], rows: Any
) -> Coding:
    codes = np.array(cells[column], object)[rows].tolist()
    return Coding(column.name, column.label, codes, lines[rows].tolist(), bool(roles.upper))


def _note_plain_times(time: Floats, lines: NDArray[np.int64], notes: list[str]) -> None:
    with np.errstate(over="ignore"):
        is_sum = len(time) > 4 and time[-1] > 0 and abs(time[:-1].sum() / time[-1] - 1) < 1e-9
    if is_sum:
        notes.append(f"Line {lines[-1]} equals the sum of the other times; delete it if a total.")


def _side_by_side(rows: Lifetimes, plus: NDArray[np.bool_], censored: Floats) -> Lifetimes:
    failed, kept = np.isfinite(rows.time), np.isfinite(censored)
    refuse(np.isinf(rows.time) | np.isinf(censored), rows.line, lambda _: "a time is not finite")
    if (failed & kept).any():  # Two lists, and not a row for each unit.
        for filled in failed, kept:
            hole = ~filled[:-1] & filled[1:]
            refuse(
                hole, rows.line, lambda _: "a time is missing within a list. Fill or close the gap"
            )
    refuse(~failed & ~kept, rows.line, lambda _: "both times are missing. Fill one in")
    failures = replace(rows, upper=np.where(plus, np.inf, rows.time)).where(failed)
    suspensions = replace(rows, time=censored, upper=np.full_like(censored, np.inf)).where(kept)
    return failures.beside(suspensions)


def _with_ends(
    rows: Lifetimes, kinds: NDArray[np.int8], roles: Roles, notes: list[str]
) -> Lifetimes:
    """Settle both ends of each row from its kind and its cells, which may leave either open."""
    given, closed = np.isfinite(rows.time), np.isfinite(rows.upper)
    lower, upper = np.where(given, rows.time, 0), np.where(closed, rows.upper, np.inf)
    apart = given & closed & (lower < upper)
    right, left, event = kinds == Kind.RIGHT, kinds == Kind.LEFT, kinds == Kind.EVENT
    # The end of an observation tells how long a censored unit lived; an upper bound cannot.
    seen_to_end = roles.upper is not None and roles.upper.edge != Edge.UPPER
    by_ends = "Correct it" + ", or give --event none to go by the ends alone" * bool(roles.upper)
    faults = {
        "the time is not finite. Give the last time seen": rows.time == np.inf,
        "both ends of the interval are missing. Fill one in": ~given & ~closed,
        "the interval is reversed, from {lower:.15g} down to {upper:.15g}. Correct it, or give "
        "--upper none if the column holds no upper ends": lower > upper,
        "the status says interval-censored, but there is no upper end. Fill it in, or name its "
        "column with --upper": (kinds == Kind.INTERVAL) & ~closed,
        "the status says event, but the time at which it was found is missing. Fill it in": (
            event & np.isnan(rows.upper) & (seen_to_end and roles.time.edge == Edge.LOWER)
        ),
        f"the status says event, but the upper end is infinite. {by_ends}": (
            event & (rows.upper == np.inf)
        ),
        f"the status says censored, but the upper end is {{upper:.15g}}. {by_ends}": (
            right & apart & (not seen_to_end)
        ),
        f"the status says left-censored, but the lower end is {{lower:.15g}}. {by_ends}": (
            left & apart & (lower > 0)
        ),
    }
    for cause, wrong in faults.items():
        if wrong.any():
            row = wrong.argmax()
            cause = cause.format(lower=lower[row], upper=upper[row])
            raise ValueError(f"Line {rows.line[row]}: {cause}.")
    if (right & apart).any():
        notes.append("A censored row with two ends is censored at the later one.")
    latest = np.where(closed, upper, lower)
    open_ended = right | ((kinds == Kind.UNSTATED) & ~closed & (roles.upper is not None))
    time = np.where(left, 0, np.where(right, latest, lower))
    return replace(rows, time=time, upper=np.where(open_ended, np.inf, latest))
