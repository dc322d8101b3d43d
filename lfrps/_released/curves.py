"""From `inference.curves` and `inference.intervals`: curves of a law, x, a, b and theta."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..baselines import LINEAR
from ..distributions import quantile as quantile
from ..inference.curves import Quantity, cumulative_hazard
from ..inference.intervals import Region, wald_limits
from ..inference.search import Estimate
from ..law import Law
from ..lifetime import Compounded
from ..numerics import Array
from .rivals import as_released

Curve = Callable[[Law, Array, Array, Array, Array], Array]
Outlined = Region


class Survival(NamedTuple):
    given: float = 0.0

    def log(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        return -cumulative_hazard(self.given, Compounded(LINEAR, law), x, (a, b, theta))

    def __call__(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        return np.exp(self.log(law, x, a, b, theta))


survival = Survival()


def hazard(law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
    return Compounded(LINEAR, law).hazard(x, (a, b, theta))


@dataclass(frozen=True)
class HazardRatio:
    since: float

    def __call__(self, law: Law, x: Array, a: Array, b: Array, theta: Array) -> Array:
        return hazard(law, x, a, b, theta) / hazard(law, np.array(self.since), a, b, theta)


def as_quantity(curve: Curve) -> Quantity:
    def quantity(lifetime: Any, x: Any, point: Any) -> Array:
        a, b, theta, law = as_released(lifetime, point)
        return curve(law, x, a, b, theta)

    return quantity


def wald_band(estimate: Estimate, cov: Array, curve: Curve, at: Array, level: float) -> Array:
    if not estimate.model.is_linear:  # from a, b and theta to shape and scale
        slopes = np.array([[0, 0, 1], [-(estimate.maximum.point[1] ** 2), 0, 0]])
        cov = slopes @ cov @ slopes.T
    if not isinstance(curve, Survival):
        return wald_limits(estimate, cov, as_quantity(curve), at, level)
    minus_log = as_quantity(lambda *arguments: -curve.log(*arguments))
    return np.exp(-wald_limits(estimate, cov, minus_log, at, level))[::-1]


def region(estimate: Estimate, level: float) -> Region:
    return Region(estimate, level)
