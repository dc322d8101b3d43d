"""The total time on test transform."""

from typing import Any

import numpy as np
import pandas as pd

from .checks import as_sample


def ttt(
    time: Any, event: Any = None, *, upper: Any = None, entry: Any = None, count: Any = None
) -> pd.DataFrame:
    """The scaled total time on test transform.

    A concave curve points to an increasing hazard, a convex one to a decreasing hazard.

    Parameters
    ----------
    time : array_like or scipy.stats.CensoredData
        The lifetimes.
    event : array_like, optional
        1 where the event was observed, 0 where the time is right-censored. Under censoring
        the transform integrates the Kaplan-Meier curve up to the last event.
    upper, entry, count : array_like, optional
        As in `fit`. Intervals and delayed entry leave the time on test unknown, and are refused.

    Returns
    -------
    DataFrame
        Columns ``fraction`` (failed so far) and ``ttt``, from (0, 0), a row per event. Events that
        share a count lie on a straight line, and only its two ends are given.

    Examples
    --------
    >>> lfrps.ttt([1, 2, 5]).round(3).to_numpy().tolist()
    [[0.0, 0.0], [0.333, 0.375], [0.667, 0.625], [1.0, 1.0]]
    """
    sample = as_sample(time, event, upper, entry, count)
    if sample.gaps():
        raise ValueError(f"the total time on test is not known, because {sample.gaps()}")
    order = np.lexsort((~sample.event, sample.time))
    units, seen = sample.units[order], sample.event[order]
    at_risk = (sample.n - np.cumsum(units) + units)[seen]
    x, units = sample.time[order][seen], units[seen]
    if not x.any():
        raise ValueError("the TTT transform needs an event at a positive time")
    # A row's first unit, then the rest of it.
    failing = np.column_stack([np.ones(len(x)), units - 1])
    at_risk = np.column_stack([at_risk, at_risk - 1])[failing > 0]
    x = np.column_stack([x, x])[failing > 0]
    survival = np.r_[1.0, np.cumprod(1 - failing[failing > 0] / at_risk)]
    total = np.r_[0.0, np.cumsum(survival[:-1] * np.diff(x, prepend=0.0))]
    return pd.DataFrame({"fraction": 1 - survival, "ttt": total / total[-1]})
