"""The Poisson series, of LFRP (Section 4.5)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..law import NEAR, TO_INFINITY, Axis, End
from ..numerics import Array, exprel, logrel
from .power import Classical, from_odds


@dataclass(frozen=True)
class Poisson(Classical):
    """C(u) = exp(u) - 1."""

    name = "Poisson"
    limits = (-np.inf, np.inf)
    bend = 1, 0

    def log_coefficient(self, n: Array) -> Array:
        return -special.gammaln(n + 1)

    def cdf(self, H: Array, theta: Any) -> Array:
        q, size = -np.expm1(-H), np.abs(theta)
        return np.exp(np.minimum(theta, 0) * np.exp(-H)) * q * exprel(-size * q) / exprel(-size)

    def log_tail(self, H: Array, theta: Any) -> Array:
        size = np.abs(theta)
        ratio = np.log(exprel(-size * np.exp(-H)) / exprel(-size))
        return np.maximum(theta, 0) * np.expm1(-H) + ratio

    def log_tilt(self, H: Array, theta: Any) -> Array:
        exponent = theta * np.exp(-H) if np.all(theta <= 0) else theta * np.expm1(-H)
        if np.any(theta < 0) and np.any(theta > 0):
            exponent = np.where(theta < 0, theta * np.exp(-H), exponent)
        return exponent - np.log(exprel(-np.abs(theta)))

    def hazard_ratio(self, H: Array, theta: Any) -> Array:
        with np.errstate(over="ignore"):
            return 1 / exprel(-theta * np.exp(-H))

    @staticmethod
    def part_survival(F: Array, S: Array, theta: Any) -> Array:
        """p = log(F + S exp(θ)) / θ. With F and S exchanged and θ negated, this is q."""
        with np.errstate(all="ignore"):
            y = S * np.expm1(theta)
            p = np.log1p(y) / theta
            if np.any(np.abs(theta) < 1e-5):  # y may underflow, or p be 0/0
                p = np.where(np.abs(theta) < 1e-5, S * exprel(theta) * logrel(y), p)
            if np.any(np.abs(theta) > 10):  # y may overflow, or round to -1
                p = np.where(np.abs(y) < 0.5, p, np.logaddexp(np.log(F), np.log(S) + theta) / theta)
        return p

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        return from_odds(self.part_survival(S, F, -theta), self.part_survival(F, S, theta))

    hazard_factor = " theta p / (1 - exp(-theta p))"
    ends = End(rates=np.inf), End(rates=0, plain=True)

    def axis(self) -> Axis:
        return Axis(np.sinh, np.arcsinh, np.r_[-TO_INFINITY[::-1], 0, NEAR], "any")
