"""The binomial series, of LFRB (Section 4.6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..numerics import Array, exprel, logrel
from .logarithmic import Logarithmic
from .poisson import Poisson
from .power import PowerSeries, one_minus_u


@dataclass(frozen=True)
class Binomial(PowerSeries):
    """C(u) = (1 + u)^m - 1.

    This is exp(m log(1 + u)) - 1, so its law is the logarithmic law with parameter -θ,
    followed by the Poisson law with parameter m log(1 + θ).
    """

    m: Any
    name = "binomial"
    limits = (-1.0, np.inf)

    def log_coefficient(self, n: Array) -> Array:
        return np.where(
            n > self.m,
            -np.inf,
            -np.log(self.m + 1) - special.betaln(np.maximum(self.m - n, 0) + 1, n + 1),
        )

    def ratios(self, u: Any) -> tuple[Array, Array]:
        second = (self.m - 1) / (1 + u)
        return second, second * (self.m - 2) / (1 + u)

    def _as_poisson(self, H: Array, theta: Any) -> tuple[Array, Array]:
        return -Logarithmic().logsf(H, -theta), self.m * np.log1p(theta)

    def cdf(self, H: Array, theta: Any) -> Array:
        return Poisson().cdf(*self._as_poisson(H, theta))

    def log_tail(self, H: Array, theta: Any) -> Array:
        return Logarithmic().log_tail(H, -theta) + Poisson().log_tail(*self._as_poisson(H, theta))

    def log_tilt(self, H: Array, theta: Any) -> Array:
        end = np.log1p(theta)
        power = (self.m - 1) * np.log(one_minus_u(H, -theta)) - self.m * np.maximum(end, 0)
        return power - np.log(logrel(theta) * exprel(-self.m * np.abs(end)))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        rate = self.m * np.log1p(theta)
        q, p = Poisson.part_survival(S, F, -rate), Poisson.part_survival(F, S, rate)
        return Logarithmic().invert(q, p, -theta)
