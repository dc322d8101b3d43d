"""Turn the cells of the columns in each role into lifetimes."""

from typing import Any

import numpy as np
import pandas as pd

from .dates import NO_END, elapsed_days
from .life_table import censored_counts
from .names import Edge
from .numbers import Floats, Numbers, refuse
from .options import Options
from .roles import Cells, Roles
from .status import Coding, Kind
from .units import common_unit, unit_of


def lifetimes(
    roles: Roles, cells: Cells, numbers: Numbers, options: Options, notes: list[str]
) -> pd.DataFrame:
    """Return the line, time, upper end, entry and count of each row."""
    lines, side_by_side = numbers.lines, bool(roles.censored) and not roles.count
    if roles.dates:
        time, plus = elapsed_days([cells[column] for column in roles.dates], lines, options, notes)
    else:
        time, plus = numbers.read(cells[roles.time], "time", bool(roles.upper) or side_by_side)
    rows = pd.DataFrame({"line": lines, "time": time, "upper": np.nan, "entry": 0.0, "count": 1.0})
    if roles.upper:
        rows["upper"], more = numbers.read(cells[roles.upper], "upper end", may_be_open=True)
        plus |= more
    if roles.entry:
        rows["entry"], _ = numbers.read(cells[roles.entry], "entry")
    if roles.count:
        rows["count"] = numbers.counts(cells[roles.count], may_be_empty=bool(roles.censored))
    if side_by_side:
        return _side_by_side(rows, plus, numbers.read(cells[roles.censored[0]], "time", True)[0])
    with np.errstate(all="ignore"):
        is_sum = len(time) > 4 and time[-1] > 0 and abs(time[:-1].sum() / time[-1] - 1) < 1e-9
    if is_sum and not (roles.upper or roles.count or roles.dates):
        notes.append(f"Line {lines[-1]} equals the sum of the other times; delete it if a total.")
    rows = _with_ends(rows, _kinds(roles, cells, lines, plus, options, notes), roles, notes)
    if not (roles.censored or roles.at_risk):
        return rows
    withdrawn = censored_counts(roles, cells, numbers, rows["count"].to_numpy(), options, notes)
    if roles.upper:
        notes.append("The units withdrawn in an interval are censored at its end.")
    last_seen = rows.upper.where(np.isfinite(rows.upper), rows.time)
    return pd.concat([rows, rows.assign(time=last_seen, upper=np.inf, count=withdrawn)])


def table_unit(roles: Roles, cells: Cells, numbers: Numbers) -> str:
    """Return the unit of time that the header, a column of units and the cells agree on."""
    timed = [roles.time, roles.upper, roles.entry, *([] if roles.count else roles.censored)]
    sightings = [(c.unit, f"column {c.label}") for c in timed if c and c not in roles.dates]
    if roles.dates:
        sightings.append(("days", "the dates"))
    if roles.unit:
        spellings = cells[roles.unit]
        for cell in [*dict.fromkeys(spellings)][:100]:
            line = numbers.lines[spellings.index(cell)]
            sightings.append((unit_of(cell) or cell, f"line {line}"))
    return common_unit([*sightings, *numbers.units])


def _kinds(
    roles: Roles, cells: Cells, lines: Any, plus: Any, options: Options, notes: list[str]
) -> Any:
    """Return the kind of each row, by its status and by a plus or an empty end."""
    kinds, status = np.full(len(lines), Kind.UNSTATED, np.int8), roles.status
    if status and status.is_dated and not options.event_value:
        kinds[:] = [Kind.RIGHT if NO_END.fullmatch(cell) else Kind.EVENT for cell in cells[status]]
        notes.append(f"A date in column {status.label} means an event, and none censored.")
    elif status:
        codes = np.array(cells[status], object)
        told = ~(plus & (codes == "") & bool(roles.dates))  # A unit with no end needs no status.
        coding = Coding(status, status.label, [*codes[told]], lines[told], bool(roles.upper))
        kinds[told] = coding.kinds(options, notes)
    elif not roles.dates and (plus.any() or not (roles.upper or roles.censored or roles.at_risk)):
        notes.append("A plus marks a censored time." if plus.any() else "No status was read.")
    if left := roles.left:
        flags = Coding(left, left.label, cells[left], lines, False).kinds(Options(), [])
        kinds[flags == Kind.LEFT] = Kind.LEFT
        notes.append(f"Column {left.label} marks the left-censored rows.")
    mark = "the empty end" if roles.dates else "the plus"
    cause = f"{mark} marks a censored time, but the status says event. Correct one of them"
    refuse(plus & (kinds != Kind.RIGHT) & (kinds != Kind.UNSTATED), lines, cause)
    kinds[plus] = Kind.RIGHT
    if options.inspected == "once":
        kinds[(kinds == Kind.EVENT) | (kinds == Kind.UNSTATED)] = Kind.LEFT
        notes.append("Each unit was inspected once, so a failure lies somewhere before its time.")
    return kinds


def _side_by_side(rows: pd.DataFrame, plus: Any, censored: Floats) -> pd.DataFrame:
    failed, kept = np.isfinite(rows.time.to_numpy()), np.isfinite(censored)
    refuse(np.isinf(rows.time) | np.isinf(censored), rows.line, "a time is not finite")
    if (failed & kept).any():  # Two lists, and not a row for each unit.
        holes = (~failed[:-1] & failed[1:]) | (~kept[:-1] & kept[1:])
        refuse(holes, rows.line, "a time is missing within a list. Fill or close the gap")
    refuse(~failed & ~kept, rows.line, "both times are missing. Fill one in")
    failures = rows.assign(upper=np.where(plus, np.inf, rows.time))
    return pd.concat([failures[failed], rows.assign(time=censored, upper=np.inf)[kept]])


def _with_ends(rows: pd.DataFrame, kinds: Any, roles: Roles, notes: list[str]) -> pd.DataFrame:
    """Settle both ends of each row from its kind and its cells, which may leave either open."""
    given, closed = np.isfinite(rows.time), np.isfinite(rows.upper)
    lower, upper = np.where(given, rows.time, 0), np.where(closed, rows.upper, np.inf)
    apart = given & closed & (lower < upper)
    right, left, event = kinds == Kind.RIGHT, kinds == Kind.LEFT, kinds == Kind.EVENT
    # The end of an observation tells how long a censored unit lived; an upper bound cannot.
    seen_to_end = roles.upper is not None and roles.upper.edge != Edge.UPPER
    by_ends = ", or give --event none to go by the ends alone" if roles.upper else ""
    faults = {
        "the time is not finite. Give the last time seen": rows.time == np.inf,
        "both ends of the interval are missing. Fill one in": ~given & ~closed,
        "the interval is reversed, from {0:.15g} down to {1:.15g}. Correct it, or give "
        "--upper none if the column holds no upper ends": lower > upper,
        "the status says interval-censored, but there is no upper end. Fill it in, or name its "
        "column with --upper": (kinds == Kind.INTERVAL) & ~closed,
        "the status says event, but the time at which it was found is missing. Fill it in": (
            event & np.isnan(rows.upper) & (seen_to_end and roles.time.edge == Edge.LOWER)
        ),
    }
    for cause, wrong in faults.items():
        refuse(wrong, rows.line, cause, lower, upper)
    clashes = {
        "event, but the upper end is infinite": event & (rows.upper == np.inf),
        "censored, but the upper end is {1:.15g}": right & apart & (not seen_to_end),
        "left-censored, but the lower end is {0:.15g}": left & apart & (lower > 0),
    }
    for clash, wrong in clashes.items():
        refuse(wrong, rows.line, f"the status says {clash}. Correct it{by_ends}", lower, upper)
    if (right & apart).any():
        notes.append("A censored row with two ends is censored at the later one.")
    latest = np.where(closed, upper, lower)
    open_ended = right | ((kinds == Kind.UNSTATED) & ~closed & (roles.upper is not None))
    time = np.where(left, 0, np.where(right, latest, lower))
    return rows.assign(time=time, upper=np.where(open_ended, np.inf, latest))
