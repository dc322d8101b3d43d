"""Survival, hazard and quantiles: as functions of the parameters, and as tables with intervals."""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._moved import former_attribute
from ..lifetime import Lifetime, Point
from ..numerics import Array

Quantity = Callable[[Lifetime, Any, Point], Array]  # a positive function of x and the parameters


def cumulative_hazard(since: float, lifetime: Lifetime, x: Any, point: Point) -> Array:
    """From the age `since` to x: minus the log survival of a unit that has reached that age."""
    if not since:
        return -lifetime.log_survival(x, point)
    then = lifetime.log_survival(np.maximum(x, since), point)
    between = np.where(then == -np.inf, np.inf, lifetime.log_survival(since, point) - then)
    return np.where(x <= since, 0, between)


def age_by_which(since: float, lifetime: Lifetime, p: Any, point: Point) -> Array:
    """The age by which a share p of the units that reach the age `since` has failed."""
    if not since:
        return lifetime.quantile(p, point)
    H = -lifetime.log_survival(since, point)
    return np.where(H < 600, lifetime.age(H - np.log1p(-p), point), np.nan)  # beyond, S underflows


def relative_hazard(since: float, lifetime: Lifetime, x: Any, point: Point) -> Array:
    """The hazard, as a multiple of that at the age `since`."""
    return lifetime.hazard(x, point) / lifetime.hazard(np.array(since), point)


def _one_age(given: Any) -> float:
    if not (isinstance(given, Real) and 0 <= float(given) < np.inf):
        raise ValueError(f"given must be one age, finite and not negative, not {given!r}")
    return float(given)


def _checked(at: Any, name: str) -> Array:
    at = np.atleast_1d(np.asarray(at, float))
    valid, rule = (at >= 0) & (at < np.inf), "times must be finite and not negative"
    if name == "p":
        valid, rule = (at > 0) & (at < 1), "p must lie strictly between 0 and 1"
    if not valid.all():
        raise ValueError(f"{rule}, not {at[~valid][0]:g}")
    return at


class Curves:
    """The three tables that a fit and an ensemble both give."""

    band = former_attribute()

    def _estimate_and_limits(
        self, quantity: Quantity, at: Array, level: float, method: str
    ) -> Array:
        raise NotImplementedError

    def _table(
        self, quantity: Quantity, at: Any, level: float, method: str, name: str = "time"
    ) -> pd.DataFrame:
        at = _checked(at, name)
        if method not in ("profile", "wald"):
            raise ValueError(f'method must be "profile" or "wald", not {method!r}')
        with np.errstate(all="ignore"):
            columns = self._estimate_and_limits(quantity, at, level, method)
        return pd.DataFrame(columns.T, pd.Index(at, name=name), ["estimate", "lower", "upper"])

    def survival(
        self, time: Any, level: float = 0.95, method: str = "profile", *, given: float = 0.0
    ) -> pd.DataFrame:
        """Survival at each time, with a pointwise band: ``estimate``, ``lower``, ``upper``.

        It is the chance for a unit that has reached the age `given`.
        """
        H = self._table(partial(cumulative_hazard, _one_age(given)), time, level, method)
        return pd.DataFrame(np.exp(-H.to_numpy()[:, [0, 2, 1]]), H.index, H.columns)

    def hazard(self, time: Any, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """The hazard at each time, with a pointwise band as in `survival`."""
        return self._table(lambda life, x, point: life.hazard(x, point), time, level, method)

    def hazard_ratio(
        self, time: Any, since: float, level: float = 0.95, method: str = "profile"
    ) -> pd.DataFrame:
        """The hazard at each time as a multiple of that at the age `since`, with its interval."""
        return self._table(
            partial(relative_hazard, _checked(since, "time").item()), time, level, method
        )

    def quantile(
        self, p: Any, level: float = 0.95, method: str = "profile", *, given: float = 0.0
    ) -> pd.DataFrame:
        """The time by which a share p has failed, with its interval. The B10 life is p = 0.1.

        The share is of the units that reach the age `given`.
        """
        return self._table(partial(age_by_which, _one_age(given)), p, level, method, "p")
