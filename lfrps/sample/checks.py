"""From what a caller passes to a `Sample`, or to an error that names the cause."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..numerics import Array
from .rows import Sample

_CODING = "event must be 1 or True where the event was observed and 0 or False where censored"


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
