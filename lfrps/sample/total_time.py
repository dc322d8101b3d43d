"""The total time on test transform."""

from typing import Any

import numpy as np
import pandas as pd

from .checks import as_sample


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
