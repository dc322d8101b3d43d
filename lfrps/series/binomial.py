"""The binomial series, of LFRB (Section 4.6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..law import NEAR, TO_ONE, Axis, End
from ..numerics import Array, exprel, logrel, whole_number
from .logarithmic import Logarithmic
from .poisson import Poisson
from .power import Classical, one_minus_u


@dataclass(frozen=True)
class Binomial(Classical):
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

    @property
    def bend(self) -> tuple[Any, float]:
        return self.m - 1, -1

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

    hazard_factor = " m theta p (1 + theta p)^(m-1) / ((1 + theta p)^m - 1)"
    ends = (
        End("-1, where the law becomes that of the last of m components to fail"),
        End(plain=True),
    )

    def axis(self) -> Axis:
        small = np.sinh(NEAR) / self.m  # for large m all happens at small theta, as for Poisson
        small = small[small < 1]
        grid = np.r_[-TO_ONE[TO_ONE >= 1][::-1], -small[::-1], 0, small, NEAR[NEAR >= 1]]
        return Axis(np.expm1, np.log1p, grid, "above minus one")

    def constants(self) -> dict[str, Any]:
        return {"m": self.m}

    def to_fit(self, model: str, m: int | None) -> "Binomial":
        if m is not None:
            return Binomial(whole_number("m (at m = 1 theta has no effect: use lfr)", m, least=2))
        if self.m == 1:
            raise ValueError(f"{model} needs m, the number of trials of the binomial series")
        return self
