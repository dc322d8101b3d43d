"""What turns one component's linear failure rate into a lifetime distribution.

Write H = ax + bx²/2 for one component's cumulative hazard, p = exp(-H) for its survival and
q = 1 - p. A law is a function of H and θ alone: it knows nothing of a, b or x.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from .numerics import Array, log_either


class Law(ABC):
    """A distribution on the scale of H, with one parameter theta."""

    name: ClassVar[str]
    limits: ClassVar[tuple[float, float]]  # the open, extended range of theta
    neutral: ClassVar[float] = 0.0  # the theta that gives back the plain LFR

    @property
    def order(self) -> int:
        """c, the least n with a_n > 0. The far tail is that of c components."""
        return 1

    def admits(self, theta: Any) -> Array:
        low, high = self.limits
        return np.asarray(((low < theta) & (theta < high)) | (theta == self.neutral))

    @abstractmethod
    def cdf(self, H: Array, theta: Any) -> Array:
        """F, exact where it is small."""

    @abstractmethod
    def log_tail(self, H: Array, theta: Any) -> Array:
        """log(S / p^c), exact where S is small."""

    @abstractmethod
    def log_tilt(self, H: Array, theta: Any) -> Array:
        """log(g / p^c), where g = dF/dH is the density of H."""

    @abstractmethod
    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        """The H at which the cdf is F and the survival is S = 1 - F."""

    @abstractmethod
    def log_derivatives(self, H: Array, theta: Any, event: bool) -> tuple[Array, ...]:
        """Derivatives of log g (an event) or log S (censored) in H, θ, HH, Hθ and θθ."""

    def logsf(self, H: Array, theta: Any) -> Array:
        F = self.cdf(H, theta)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(F < 0.5, np.log1p(-F), self.log_tail(H, theta) - self.order * H)

    def logcdf(self, H: Array, theta: Any) -> Array:
        return log_either(self.cdf(H, theta), np.exp(self.logsf(H, theta)))

    def hazard_ratio(self, H: Array, theta: Any) -> Array:
        """The hazard as a multiple of a + bx. For a power series this is E(N | X > x)."""
        return np.exp(self.log_tilt(H, theta) - self.log_tail(H, theta))
