"""The law of GLFR, Table 5's rival to the class."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .law import NEAR, TO_INFINITY, Axis, End, Law
from .numerics import Array, log_either


@dataclass(frozen=True)
class Exponentiated(Law):
    """F = q^θ: the GLFR of Table 5, a rival to the class and no power series."""

    name = "exponentiated"
    limits = (0.0, np.inf)
    neutral = 1.0

    @staticmethod
    def _log_q(H: Array) -> Array:
        return log_either(-np.expm1(-H), np.exp(-H))

    def cdf(self, H: Array, theta: Any) -> Array:
        return np.exp(self.logcdf(H, theta))

    def logcdf(self, H: Array, theta: Any) -> Array:
        return theta * self._log_q(H)

    def log_tail(self, H: Array, theta: Any) -> Array:
        H = np.minimum(H, 700.0)  # beyond, S / p is θ to every digit, and p underflows
        return np.log(-np.expm1(self.logcdf(H, theta))) + H

    def log_tilt(self, H: Array, theta: Any) -> Array:
        with np.errstate(invalid="ignore"):
            return np.log(theta) + np.where(theta == 1, 0.0, (theta - 1) * self._log_q(H))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        return -self._log_q(-log_either(F, S) / theta)

    def log_derivatives(self, H: Array, theta: Any, event: bool) -> tuple[Array, ...]:
        log_q = self._log_q(H)
        slope = np.exp(-H - log_q)  # of log q in H
        curvature = -slope * (1 + slope)
        if event:
            constant = np.full_like(H, -1 / theta / theta)
            return (
                (theta - 1) * slope - 1,
                1 / theta + log_q,
                (theta - 1) * curvature,
                slope,
                constant,
            )
        # log S = log(1 - exp(y)) with y = θ log q; by the chain rule, with odds = F / S:
        odds = np.exp(theta * log_q - self.logsf(H, theta))
        in_H, in_theta = -odds * theta * slope, -odds * log_q
        return (
            in_H,
            in_theta,
            in_H * (theta * slope - in_H - 1 - slope),
            in_H * (log_q - in_theta + 1 / theta),
            in_theta * (log_q - in_theta),
        )

    def log_density_at_origin(self, x: Array, b: Any, theta: Any) -> Any:
        return special.xlogy(2 * theta - 1, x) + np.log(2 * theta * (b / 2) ** theta)

    hazard_factor = " theta p (1 - p)^(theta-1) / (1 - (1 - p)^theta)"
    ends = End(), End(rates=np.inf)
    rugged = -1
    kernel = "exponentiated"

    def axis(self) -> Axis:
        return Axis(np.exp, np.log, np.r_[-NEAR[NEAR <= 8][::-1], 0, TO_INFINITY], "positive")

    def unbounded(self, at_zero: float, later: float) -> bool:
        return at_zero > 0  # for theta < 1 the density has a pole at 0
