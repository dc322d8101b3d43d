"""From what a caller passes to a `Sample`, or to an error that names the cause."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..numerics import Array
from .rows import Sample

Columns = dict[str, Any]
_RULES = {
    "event": "event must be 1 or True where the event was observed and 0 or False where censored",
    "upper": "upper must be time for an exact lifetime, inf for a right-censored one, or between",
    "entry": "entry must be the age at which observation began, 0 or more",
    "count": "count must be a whole number of units, 0 or more",
}


def as_sample(
    time: Any, event: Any = None, upper: Any = None, entry: Any = None, count: Any = None
) -> Sample:
    """Check lifetimes and what is said of them. Every entry point reads its data through this."""
    beside = {"event": event, "upper": upper, "entry": entry, "count": count}
    given = {name: column for name, column in beside.items() if column is not None}
    if isinstance(time, Sample):
        if given:
            raise ValueError(f"a Sample is complete: leave {', '.join(given)} out")
        return time
    needs = time.attrs.get("needs", ()) if _is_pandas(time) and time.index.is_unique else ()
    if isinstance(time, stats.CensoredData):
        time, given = _from_scipy(time, given)
    elif isinstance(time, pd.DataFrame) and "time" in time:
        time, given = _from_frame(time, given)
    if missing := [name for name in needs if name not in given]:
        raise ValueError(
            f"these times were read with {' and '.join(missing)}, and mean something else "
            "alone: pass the whole frame, as in lfrps.fit(frame, model)"
        )
    values = _numbers("time", time, "lifetimes must be numbers")
    if not len(values):
        raise ValueError("the sample is empty, so no estimate exists")
    valid = np.isfinite(values) & (values >= 0)
    _require(valid, "time", values, "lifetimes must be finite and not negative")
    return _checked(values, **{name: _beside(time, name, given[name]) for name in given})


def _checked(
    time: Array,
    event: Array | None = None,
    upper: Array | None = None,
    entry: Array | None = None,
    count: Array | None = None,
) -> Sample:
    failed = np.ones(len(time), bool)
    if event is not None:
        _require((event == 0) | (event == 1), "event", event, _RULES["event"])
        failed = event == 1
    if upper is not None:
        _require(~(upper < time), "upper", upper, "it is below time, so the interval is reversed")
        _require(upper >= time, "upper", upper, _RULES["upper"])
        if event is not None:
            rule = "with upper, it must be 0 where upper is inf and 1 elsewhere, or be left out"
            _require(failed == (upper < np.inf), "event", event, rule)
        failed = upper < np.inf
    if entry is not None:
        _require(entry >= 0, "entry", entry, _RULES["entry"])
        rule = (
            "it is after that row's time, but no unit enters after its exit. For a failure "
            "before the first inspection, let time be the age at entry"
        )
        _require(entry <= time, "entry", entry, rule)
    if count is not None:
        _require(
            (count >= 0) & (count < np.inf) & (count == np.floor(count)),
            "count",
            count,
            _RULES["count"],
        )
        if not 0 < count.sum() <= 2**53:
            raise ValueError(f"the counts add up to {count.sum():g}, not to between 1 and 2^53")
        if not count.all():  # a row of no units adds nothing to any likelihood
            columns = (time, event, upper, entry, count)
            return _checked(*(None if column is None else column[count > 0] for column in columns))  # type: ignore[arg-type]
    return Sample(
        time,
        failed,
        upper if upper is not None and np.any(failed & (upper > time)) else None,
        entry if entry is not None and entry.any() else None,
        count if count is not None and np.any(count > 1) else None,
    )


def _from_scipy(data: stats.CensoredData, given: Columns) -> tuple[Array, Columns]:
    if given:
        raise ValueError(
            "CensoredData says which rows are censored, and reorders them: leave "
            f"{', '.join(given)} out, or give time and upper as arrays"
        )
    lower, upper = data._interval.T
    time = np.r_[data._uncensored, data._right, np.zeros(len(data._left)), lower]
    upper = np.r_[data._uncensored, data._right + np.inf, data._left, upper]
    if np.any(data._left <= 0):
        raise ValueError(
            f"a lifetime is left-censored at {data._left.min():g}; that bound must be positive"
        )
    return time, {"upper": upper}


def _from_frame(frame: pd.DataFrame, given: Columns) -> tuple[pd.Series, Columns]:
    if strangers := [name for name in frame if name != "time" and name not in _RULES]:
        raise ValueError(
            f"a frame of lifetimes may have the columns time, {', '.join(_RULES)}, but this one "
            f"also has {', '.join(map(repr, strangers))}: rename or drop what is not one of those"
        )
    if twice := [name for name in given if name in frame]:
        raise ValueError(f"{twice[0]} is given twice: by name, and as a column of the frame")
    return frame["time"], given | {name: frame[name] for name in _RULES if name in frame}


def _is_pandas(column: Any) -> bool:
    return isinstance(column, pd.Series | pd.DataFrame)


def _beside(time: Any, name: str, column: Any) -> Array:
    """A column of numbers, one for each time. One entry age or count serves for every row."""
    if _is_pandas(time) and _is_pandas(column):
        _require_same_order(time, name, column)
    if name in ("entry", "count") and np.ndim(column) == 0:
        column = np.full(len(time), column)
    values = _numbers(name, column, _RULES[name])
    if len(values) != len(time):
        raise ValueError(f"{name} has {len(values)} values for {len(time)} times; {_RULES[name]}")
    return values


def _require_same_order(time: Any, name: str, column: Any) -> None:
    if not time.index.equals(column.index) and set(time.index) == set(column.index):
        raise ValueError(
            f"time and {name} have the same index in different orders; rows are paired by "
            f"position, so reorder one of them, as with {name}.loc[time.index]"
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
    if values.dtype.kind == "b" and name != "event":
        raise ValueError(f"{name} holds True and False; {rule}")
    if values.dtype.kind not in "biuf":
        for position, value in enumerate(np.asarray(data, object).ravel()):
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise ValueError(f"{name} at position {position} is {value!r}; {rule}")
    return values.astype(float)
