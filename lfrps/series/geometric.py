"""The geometric series, of LFRG (Section 4.4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics import Array
from .power import PowerSeries, from_odds, one_minus_u


@dataclass(frozen=True)
class Geometric(PowerSeries):
    """C(u) = u / (1 - u)."""

    name = "geometric"
    limits = (-np.inf, 1.0)

    def log_coefficient(self, n: Array) -> Array:
        return np.zeros(np.shape(n))

    def ratios(self, u: Any) -> tuple[Array, Array]:
        return 2 / (1 - u), 6 / (1 - u) / (1 - u)

    def theta_for_mean(self, mean: float) -> float:
        return 1 - 1 / mean

    def cdf(self, H: Array, theta: Any) -> Array:
        return -np.expm1(-H) / one_minus_u(H, theta)

    def log_tail(self, H: Array, theta: Any) -> Array:
        return np.log1p(-theta) - np.log(one_minus_u(H, theta))

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return np.log1p(-theta) - 2 * np.log(one_minus_u(H, theta))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        return from_odds((1 - theta) * F, S)
