"""Check the rows that were read, and hand them over with the notes."""

import numpy as np
import pandas as pd

from .numbers import MAX_UNITS, refuse
from .questions import Log


def finished(read: pd.DataFrame, unit: str, log: Log) -> pd.DataFrame:
    """Return the table, with only those optional columns that say something.

    Each row has its `line`, and `count` units with a lifetime in (`time`, `upper`] from `entry` on.
    """
    notes, rows = log.notes, read[read["count"] > 0].sort_values("line", kind="stable")
    names = "line", "time", "upper", "entry", "count"
    line, time, upper, entry, count = (rows[name].to_numpy() for name in names)
    if not len(rows):
        raise ValueError("Every count is 0, so the file holds no units.")
    if count.sum() > MAX_UNITS:
        raise ValueError(f"The counts add up to more than {MAX_UNITS:,} units.")
    if len(rows) < len(read) and len(empty := np.setdiff1d(read.line, line)):
        notes.append(f"Left out {len(empty)} row(s) with no units, from line {empty[0]} on.")
    event, count = np.isfinite(upper), count.astype(np.int64)
    # A unit that was alive at entry, and had failed by some later time, failed in between.
    if (late := (time == 0) & (entry > 0) & (entry < upper) & event).any():
        time = np.where(late, entry, time)
        notes.append(f"A left-censored row, such as line {line[late][0]}, starts at entry.")
    cause = "the entry {:.15g} is after the exit {:.15g}. Correct it, or give --entry none"
    refuse(entry > time, line, cause, entry, time)

    bounded = event & (upper > time)
    if bounded.any():
        left, within = count[bounded & (time == 0)].sum(), count[bounded & (time > 0)].sum()
        notes.append(f"Of the events, {left} are left-censored and {within} interval-censored.")
    frame = pd.DataFrame({"time": time, "event": event, "upper": upper, "entry": entry})
    says = {"upper": bounded.any(), "entry": entry.any(), "count": (count != 1).any()}
    needs = tuple(name for name in says if says[name])
    frame = frame.assign(count=count)[["time", "event", *needs]].copy()
    totals = f"{count[event].sum()} event(s), {count[~event].sum()} censored"
    notes.append(f"Read {count.sum()} {'unit' if needs else 'time'}(s): {totals}.")
    warnings = [doubt.as_warning() for doubt in log.doubts]
    frame.attrs = {"notes": warnings + notes, "warnings": warnings, "unit": unit, "needs": needs}
    return frame
