"""The geometric series, of LFRG (Section 4.4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..law import Axis, End
from ..numerics import Array
from .power import Classical, axis_below_one, from_odds, one_minus_u


@dataclass(frozen=True)
class Geometric(Classical):
    """C(u) = u / (1 - u)."""

    name = "geometric"
    limits = (-np.inf, 1.0)
    bend = 2, 1

    def log_coefficient(self, n: Array) -> Array:
        return np.zeros(np.shape(n))

    def theta_for_mean(self, mean: float) -> float:
        return 1 - 1 / mean

    def value_derivatives(self, u: Any) -> tuple[Array, Array]:
        return 1 / (1 - u), 1 / (1 - u) / (1 - u)

    def cdf(self, H: Array, theta: Any) -> Array:
        return -np.expm1(-H) / one_minus_u(H, theta)

    def log_tail(self, H: Array, theta: Any) -> Array:
        return np.log1p(-theta) - np.log(one_minus_u(H, theta))

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return np.log1p(-theta) - 2 * np.log(one_minus_u(H, theta))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        return from_odds((1 - theta) * F, S)

    hazard_factor = " / (1 - theta p)"
    ends = End(rates=np.inf), End("1, where the law becomes S(x) = 1 / (1 + Ax + Bx^2/2)", rates=0)

    def axis(self) -> Axis:
        return axis_below_one()

    def unbounded(self, at_zero: float, later: float) -> bool:
        # As theta nears 1, an event at 0 gains a factor 1/(1 - θ) and each later row loses it.
        return at_zero > later
