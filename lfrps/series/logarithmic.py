"""The logarithmic series, of LFRL (Section 4.7)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics import Array, exprel, logrel
from .power import PowerSeries, from_odds, one_minus_u


@dataclass(frozen=True)
class Logarithmic(PowerSeries):
    """C(u) = -log(1 - u)."""

    name = "logarithmic"
    limits = (-np.inf, 1.0)

    def log_coefficient(self, n: Array) -> Array:
        return -np.log(n)

    def ratios(self, u: Any) -> tuple[Array, Array]:
        return 1 / (1 - u), 2 / (1 - u) / (1 - u)

    def cdf(self, H: Array, theta: Any) -> Array:
        q = -np.expm1(-H)
        y = theta / (1 - theta) * q
        with np.errstate(all="ignore"):
            near = q / ((1 - theta) * logrel(-theta)) * logrel(y)
            far = 1 - np.log(one_minus_u(H, theta)) / np.log1p(-theta)
        return np.where(y > -0.5, near, far)

    def log_tail(self, H: Array, theta: Any) -> Array:
        u = theta * np.exp(-H)
        with np.errstate(all="ignore"):
            reduced = np.where(u < 0.5, logrel(-u), -np.log(one_minus_u(H, theta)) / u)
        return np.log(reduced / logrel(-theta))

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return -np.log(one_minus_u(H, theta) * logrel(-theta))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        end = np.log1p(-theta)  # 1 - θp = (1 - θ)^S
        return from_odds(F * ((1 - theta) * exprel(-F * end) / exprel(S * end)), S)
