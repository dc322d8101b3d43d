"""The logarithmic series, of LFRL (Section 4.7)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..law import Axis, End
from ..numerics import Array, exprel, logrel
from .power import Classical, axis_below_one, from_odds, one_minus_u


@dataclass(frozen=True)
class Logarithmic(Classical):
    """C(u) = -log(1 - u)."""

    name = "logarithmic"
    limits = (-np.inf, 1.0)
    bend = 1, 1

    def log_coefficient(self, n: Array) -> Array:
        return -np.log(n)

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

    hazard_factor = " theta p / (-(1 - theta p) log(1 - theta p))"
    ends = (
        End(
            "minus infinity, where the law gets a last possible lifetime and a straight-line "
            "density up to it",
            rates=np.inf,
            slow=True,
        ),
        End(rates=0),
    )

    def axis(self) -> Axis:
        return axis_below_one()

    def unbounded(self, at_zero: float, later: float) -> bool:
        # As theta nears 1, an event at 0 gains a factor 1/(1 - θ); later rows lose its logarithm.
        return at_zero > 0

    def abrupt(self, theta: float, failures: int) -> bool:
        # The density drops to 0 around H = log|θ|, and a share log 2 / log|θ| fails after that.
        return theta < -1e100 or (theta < -1000 and failures * np.log(2) / np.log(-theta) < 5)
