"""A checked sample of lifetimes, and what can be said of it with no model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .numerics import Array

_CODING = "event must be 1 or True where the event was observed and 0 or False where censored"


@dataclass(frozen=True, eq=False)
class Sample:
    """Lifetimes, each observed (`event` is True) or right-censored."""

    time: Array
    event: Array

    @property
    def n(self) -> int:
        return len(self.time)

    @cached_property
    def events(self) -> int:
        return int(self.event.sum())

    @property
    def censored(self) -> int:
        return self.n - self.events

    @cached_property
    def tally(self) -> tuple[Array, Array, Array]:
        """Distinct times, whether each is an event, and its count: events first, each sorted."""
        (seen, seen_counts), (lost, lost_counts) = (
            np.unique(self.time[rows], return_counts=True) for rows in (self.event, ~self.event)
        )
        time = np.concatenate([seen, lost])
        counts = np.concatenate([seen_counts, lost_counts]).astype(float)
        return time, np.arange(len(time)) < len(seen), counts

    def same_as(self, other: "Sample") -> bool:
        """Whether two samples hold the same rows, in any order."""
        return all(map(np.array_equal, self.tally, other.tally))

    def kaplan_meier(self) -> tuple[Array, Array]:
        """The distinct event times, and the product-limit estimate of survival just after each."""
        time, event, counts = self.tally
        at_risk = self.n - np.searchsorted(np.sort(self.time), time[event])
        return time[event], np.cumprod(1 - counts[event] / at_risk)

    @cached_property
    def censoring(self) -> tuple[Array, Array]:
        """`kaplan_meier` with the roles exchanged: the law of the censoring times."""
        return Sample(self.time, ~self.event).kaplan_meier()


def as_sample(time: Any, event: Any = None) -> Sample:
    """Check lifetimes and their status. Every entry point reads its data through this."""
    if isinstance(time, Sample):
        return time
    if isinstance(time, stats.CensoredData):
        if event is not None:
            raise ValueError("CensoredData says which rows are censored: leave event out")
        if len(time._left) or len(time._interval):
            raise ValueError("only right censoring is supported, not left or interval censoring")
        event = np.arange(len(time)) < len(time._uncensored)
        time = np.r_[time._uncensored, time._right]
    if all(isinstance(column, pd.Series | pd.DataFrame) for column in (time, event)):
        _require_same_order(time, event)
    values = _numbers("time", time, "lifetimes must be numbers")
    if not len(values):
        raise ValueError("the sample is empty, so no estimate exists")
    valid = np.isfinite(values) & (values >= 0)
    _require(valid, "time", values, "lifetimes must be finite and not negative")
    if event is None:
        return Sample(values, np.ones(len(values), bool))
    codes = _numbers("event", event, _CODING)
    if len(codes) != len(values):
        raise ValueError(f"event has {len(codes)} values for {len(values)} times; {_CODING}")
    _require((codes == 0) | (codes == 1), "event", codes, _CODING)
    return Sample(values, codes == 1)


def _require_same_order(time: Any, event: Any) -> None:
    if not time.index.equals(event.index) and set(time.index) == set(event.index):
        raise ValueError(
            "time and event have the same index in different orders; rows are paired by "
            "position, so reorder one of them, as with event.loc[time.index]"
        )


def _require(valid: Array, name: str, values: Array, rule: str) -> None:
    if not valid.all():
        position = int(np.argmin(valid))
        raise ValueError(f"{name} at position {position} is {values[position]:g}; {rule}")


def _numbers(name: str, data: Any, rule: str) -> Array:
    """A private one-dimensional float copy of `data`."""
    if np.ma.is_masked(data):
        position = np.flatnonzero(data.mask)[0]
        raise ValueError(f"{name} at position {position} is masked; {rule}")
    values = np.asarray(data)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise ValueError(f"{name} must be one column of values, not of shape {values.shape}")
    if values.dtype.kind in "mM":
        raise ValueError(f"{name} holds dates or durations; convert them to a number of days")
    if values.dtype.kind == "b" and name == "time":
        raise ValueError(f"time holds True and False; {rule}")
    if values.dtype.kind not in "biuf":
        for position, value in enumerate(np.asarray(data, object).ravel()):
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise ValueError(f"{name} at position {position} is {value!r}; {rule}")
    return values.astype(float)


def ttt(time: Any, event: Any = None) -> pd.DataFrame:
    """The scaled total time on test transform.

    A concave curve points to an increasing hazard, a convex one to a decreasing hazard.

    Parameters
    ----------
    time : array_like or scipy.stats.CensoredData
        The lifetimes.
    event : array_like, optional
        1 where the event was observed, 0 where the time is right-censored. Under censoring
        the transform integrates the Kaplan-Meier curve up to the last event.

    Returns
    -------
    DataFrame
        Columns ``fraction`` (failed so far) and ``ttt``, from (0, 0), a row per event.

    Examples
    --------
    >>> lfrps.ttt([1, 2, 5]).round(3).to_numpy().tolist()
    [[0.0, 0.0], [0.333, 0.375], [0.667, 0.625], [1.0, 1.0]]
    """
    sample = as_sample(time, event)
    x = np.sort(sample.time[sample.event])
    if not x.any():
        raise ValueError("the TTT transform needs an event at a positive time")
    earlier_ties = np.arange(len(x)) - np.searchsorted(x, x)
    at_risk = sample.n - np.searchsorted(np.sort(sample.time), x) - earlier_ties
    survival = np.r_[1.0, np.cumprod(1 - 1 / at_risk)]
    total = np.r_[0.0, np.cumsum(survival[:-1] * np.diff(x, prepend=0.0))]
    return pd.DataFrame({"fraction": 1 - survival, "ttt": total / total[-1]})
