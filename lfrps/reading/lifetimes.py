"""Rows of `count` units with a lifetime in (`time`, `upper`], seen from age `entry`."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .numbers import MAX_UNITS, Floats
from .questions import Log


@dataclass
class Lifetimes:
    """One array for each quantity, with the line that each row came from."""

    line: NDArray[np.int64]
    time: Floats
    upper: Floats
    entry: Floats
    count: Floats

    def where(self, kept: NDArray[np.bool_]) -> "Lifetimes":
        return Lifetimes(*(getattr(self, field.name)[kept] for field in fields(self)))

    def beside(self, other: "Lifetimes") -> "Lifetimes":
        """Merge with more rows from the same file, in the order of the lines."""
        order = np.argsort(np.concatenate([self.line, other.line]), kind="stable")
        names = (field.name for field in fields(self))
        joined = (np.concatenate([getattr(self, name), getattr(other, name)]) for name in names)
        return Lifetimes(*(values[order] for values in joined))

    def frame(self, unit: str, log: Log) -> pd.DataFrame:
        """Return the table, with only those optional columns that say something."""
        notes, warnings = log.notes, [doubt.as_warning() for doubt in log.doubts]
        rows = self._checked(notes)
        event = np.isfinite(rows.upper)
        bounded = event & (rows.upper > rows.time)
        count = rows.count.astype(np.int64)
        optional = {
            "upper": (rows.upper, bounded.any()),
            "entry": (rows.entry, rows.entry.any()),
            "count": (count, (count != 1).any()),
        }
        needed = {name: values for name, (values, says) in optional.items() if says}
        if bounded.any():
            left = bounded & (rows.time == 0)
            notes.append(
                f"Of the events, {count[left].sum()} are left-censored and "
                f"{count[bounded & ~left].sum()} interval-censored."
            )
        notes.append(
            f"Read {count.sum()} {'unit' if needed else 'time'}(s): "
            f"{count[event].sum()} event(s), {count[~event].sum()} censored."
        )
        frame = pd.DataFrame({"time": rows.time, "event": event} | needed)
        frame.attrs = {"notes": warnings + notes, "warnings": warnings, "unit": unit}
        frame.attrs["needs"] = tuple(needed)
        return frame

    def _checked(self, notes: list[str]) -> "Lifetimes":
        rows = self.where(self.count > 0)
        if not len(rows.line):
            raise ValueError("Every count is 0, so the file holds no units.")
        if rows.count.sum() > MAX_UNITS:
            raise ValueError(f"The counts add up to more than {MAX_UNITS:,} units.")
        if len(rows.line) < len(self.line) and len(empty := np.setdiff1d(self.line, rows.line)):
            notes.append(f"Left out {len(empty)} row(s) with no units, from line {empty[0]} on.")
        # A unit that was alive at entry, and had failed by some later time, failed in between.
        late = (rows.time == 0) & (rows.entry > 0) & (rows.entry < rows.upper)
        late &= np.isfinite(rows.upper)
        if late.any():
            rows.time = np.where(late, rows.entry, rows.time)
            notes.append(
                f"A left-censored row, such as line {rows.line[late][0]}, starts at entry."
            )
        refuse(
            rows.entry > rows.time,
            rows.line,
            lambda row: (
                f"the entry {rows.entry[row]:.15g} is after the exit {rows.time[row]:.15g}. "
                "Correct it, or give --entry none if the column holds no ages at entry"
            ),
        )
        return rows


def refuse(wrong: NDArray[np.bool_], lines: NDArray[np.int64], cause: Callable[[int], str]) -> None:
    """Refuse the first wrong row, if there is one."""
    if wrong.any():
        row = int(wrong.argmax())
        raise ValueError(f"Line {lines[row]}: {cause(row)}.")
