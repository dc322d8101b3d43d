"""Survival, hazard and quantiles: as functions of the parameters, and as tables with intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..distributions import component_cumhazard, quantile
from ..law import Law
from ..numerics import Array
from .models import Model

Curve = Callable[[Law, Array, Array, Array, Array], Array]


class Survival(NamedTuple):
    """The survival curve of units that have reached the age `given`."""

    given: float = 0.0

    def log(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        def log_survival(age: Array | float) -> Array:
            return law.logsf(component_cumhazard(age, a, b), theta)

        if not self.given:
            return log_survival(x)
        now, then = log_survival(self.given), log_survival(np.maximum(x, self.given))
        return np.where(x <= self.given, 0, np.where(then == -np.inf, then, then - now))

    def __call__(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        return np.exp(self.log(law, x, a, b, theta))


survival = Survival()


def hazard(law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
    return (a + b * x) * law.hazard_ratio(component_cumhazard(x, a, b), theta)


@dataclass(frozen=True)
class HazardRatio:
    """The hazard, as a multiple of that at the age `since`."""

    since: float

    def __call__(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        return hazard(law, x, a, b, theta) / hazard(law, np.array(self.since), a, b, theta)


class Outlined:
    """A region of parameters. The interval of any curve is its range over the region's surface."""

    model: Model

    @property
    def outline(self) -> Array:
        """a, b and theta at many points on the surface."""
        raise NotImplementedError

    def band(self, curve: Curve, at: Array) -> Array:
        values = (curve(self.model.law, x, *self.outline) for x in at)
        return np.array([(np.nanmin(value), np.nanmax(value)) for value in values]).reshape(-1, 2).T


class Curves:
    """The three tables that a fit and an ensemble both give."""

    def _estimate_and_band(self, curve: Curve, at: Array, level: float, method: str) -> Array:
        raise NotImplementedError

    def band(
        self, curve: Curve, at: Any, level: float = 0.95, method: str = "profile"
    ) -> pd.DataFrame:
        at, name = np.atleast_1d(np.asarray(at, float)), "time"
        valid, rule = (at >= 0) & (at < np.inf), "times must be finite and not negative"
        if curve is quantile:
            valid, rule, name = (at > 0) & (at < 1), "p must lie strictly between 0 and 1", "p"
        if not valid.all():
            raise ValueError(f"{rule}, not {at[~valid][0]:g}")
        if method not in ("profile", "wald"):
            raise ValueError(f'method must be "profile" or "wald", not {method!r}')
        with np.errstate(all="ignore"):
            columns = self._estimate_and_band(curve, at, level, method)
        return pd.DataFrame(columns.T, pd.Index(at, name=name), ["estimate", "lower", "upper"])

    def survival(
        self, time: Any, level: float = 0.95, method: str = "profile", *, given: float = 0.0
    ) -> pd.DataFrame:
        """Survival at each time, with a pointwise band: ``estimate``, ``lower``, ``upper``.

        It is the chance for a unit that has reached the age `given`.
        """
        if not (isinstance(given, Real) and 0 <= float(given) < np.inf):
            raise ValueError(f"given must be one age, finite and not negative, not {given!r}")
        return self.band(Survival(float(given)), time, level, method)

    def hazard(self, time: Any, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """The hazard at each time, with a pointwise band as in `survival`."""
        return self.band(hazard, time, level, method)

    def quantile(self, p: Any, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """The time by which a share p has failed, with its interval. The B10 life is p = 0.1."""
        return self.band(quantile, p, level, method)
