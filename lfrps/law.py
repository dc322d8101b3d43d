"""What turns one component's linear failure rate into a lifetime distribution.

Write H = ax + bx²/2 for one component's cumulative hazard, p = exp(-H) for its survival and
q = 1 - p. A law is a function of H and θ alone: it knows nothing of a, b or x.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import special

from .numerics import Array, log_either

# Steps away from the plain LFR, on the logarithmic scales of the search grids.
NEAR = np.r_[0.25, np.arange(0.5, 6.1, 0.5), 7, 8, 9, 10, 12, 14]
TO_ONE = np.r_[NEAR, 17, 20, 24, 29, 35]  # exp(-35) is the last gap that floats resolve at 1
TO_INFINITY = np.r_[NEAR, np.geomspace(18, 690, 14)]  # exp(690) is close to the largest float


class Axis(NamedTuple):
    """A coordinate t in which a likelihood varies evenly, and a grid over the range of theta."""

    theta: Callable[[Array], Array]
    t: Callable[[Array], Array]
    grid: Array
    kernel: str = ""  # which compiled formula restates `theta` and `t`, if any


def axis_over(low: float, high: float, closed: bool, logs: tuple[float, float] = (-14, 14)) -> Axis:
    """An axis for any range. Its grid spans `logs` in the logarithm of the distance from an end."""
    if low == -np.inf or closed:
        start, span = (0.0 if low == -np.inf else low), np.r_[-NEAR[::-1], 0, NEAR]
        ends = np.arcsinh([low - start, high - start])
        grid = span[(ends[0] <= span) & (span < ends[1])]
        return Axis(lambda t: start + np.sinh(t), lambda value: np.arcsinh(value - start), grid)
    grid = np.linspace(np.arcsinh(logs[0]), np.arcsinh(logs[1]), 25)
    if high == np.inf:
        return Axis(lambda t: low + np.exp(np.sinh(t)), lambda v: np.arcsinh(np.log(v - low)), grid)
    return Axis(
        lambda t: low + (high - low) * special.expit(np.sinh(t)),
        lambda value: np.arcsinh(special.logit((value - low) / (high - low))),
        grid,
    )


class End(NamedTuple):
    """What becomes of a fitted law as theta runs to one end of its range."""

    words: str = "the end of the range that floating point can hold"  # after "theta goes to"
    rates: float | None = None  # the limit of a and b, if that is 0 or infinity
    plain: bool = False  # whether the law returns to the plain LFR
    slow: bool = False  # whether the likelihood nears its bound only as 1 / log|θ|


class Law(ABC):
    """A distribution on the scale of H, with one parameter theta.

    Its formulas come first. Then comes what a search or a summary needs to know of it, so that
    no other module asks which law it has.
    """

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

    def density_slope(self, H: Array, theta: Any) -> Array:
        """The derivative of log g in H."""
        return self.log_derivatives(H, theta, event=True)[0]

    def hazard_slope(self, H: Array, theta: Any) -> Array:
        """The derivative of log `hazard_ratio` in H."""
        return self.density_slope(H, theta) + self.hazard_ratio(H, theta)

    def log_density_at_origin(self, x: Array, b: Any, theta: Any) -> Any:
        """The limit of log f as H falls to 0 with a = 0."""
        return -np.inf

    ends: ClassVar[tuple[End, End]] = End(), End()
    rugged: ClassVar[int] = 1  # the side of `neutral` on which (a, b) can have several maxima
    # `hazard_ratio` as text, to follow "h(x) = (a + b x)". The default is any power series'.
    hazard_factor: ClassVar[str] = " theta p C'(theta p) / C(theta p)"
    kernel: ClassVar[str] = ""  # which compiled formula restates this law, if any

    def axis(self) -> Axis:
        """Where a search should look for theta."""
        return axis_over(*self.limits, closed=bool(self.admits(self.limits[0])))

    def kernel_terms(self) -> Array:
        """The constants of the compiled formula, in two lines."""
        return np.zeros((2, 1))

    def constants(self) -> dict[str, Any]:
        """What sets this law apart from others of its class, by name."""
        return {}

    def unbounded(self, at_zero: float, later: float) -> bool:
        """Whether so many events at time 0, beside so many later rows, leave no maximum."""
        return False

    def abrupt(self, theta: float, failures: int) -> bool:
        """Whether the law all but has a last possible lifetime, as so many failures see it.

        A likelihood is not regular there, so neither AIC nor a chi-square limit holds.
        """
        return False

    def to_fit(self, model: str, m: int | None) -> "Law":
        """The law that the named model estimates, or a ValueError if `m` does not suit it."""
        if m is not None:
            raise ValueError(f"m belongs to the binomial models, not to {model}")
        return self
