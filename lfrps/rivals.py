"""The standard lifetime models from outside the class: SciPy's, each with a shape and a scale.

Each is a law with a = 1 / scale, b = 0 and theta = shape. So the likelihood, the curves, the
distances and the bootstrap of the class serve it as they stand.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special, stats
from scipy.stats._distn_infrastructure import rv_continuous_frozen

from .distributions import Frozen
from .law import Law
from .numerics import Array


@dataclass(frozen=True)
class Standard(Law):
    """A SciPy distribution. A subclass restates a formula only where SciPy's loses digits."""

    title: ClassVar[str]
    family: ClassVar[stats.rv_continuous]
    formula: ClassVar[str]  # of the hazard, in z = x / scale
    log_shapes: ClassVar[tuple[float, float]] = -5, 25  # the range to search
    contains: ClassVar[tuple[str, ...]] = ()  # the models of the class that are special cases
    limits, neutral, order = (0.0, np.inf), 1.0, 0

    # SciPy's inner methods, since its outer ones take longer to check arguments than to compute.
    def cdf(self, H: Array, theta: Any) -> Array:
        return -np.expm1(self.logsf(H, theta))

    def logsf(self, H: Array, theta: Any) -> Array:
        return self.family._logsf(*np.broadcast_arrays(H, theta))

    def log_tail(self, H: Array, theta: Any) -> Array:
        return self.logsf(H, theta)

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return self.family._logpdf(*np.broadcast_arrays(H, theta))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        F, S, theta = np.broadcast_arrays(F, S, theta)
        return np.where(F < 0.5, self.family._ppf(F, theta), self.family._isf(S, theta))

    def hazard_slope(self, H: Array, theta: Any) -> Array:
        with np.errstate(all="ignore"):
            change = np.log(self.hazard_ratio(H * 1.001, theta) / self.hazard_ratio(H, theta))
        return np.where(np.abs(change) > 1e-9, change / (H * 0.001), 0)

    def log_derivatives(self, H: Array, theta: Any, event: bool) -> tuple[Array, ...]:
        raise ValueError(f"derivatives are given for the class only; for {self.name}, see Fit.cov")

    def unbounded(self, at_zero: float, later: float) -> bool:
        return self.family.logpdf(1e-300, 0.5) > 100  # a small shape gives the density a pole at 0


class Weibull(Standard):
    name, title, family = "weibull", "Weibull", stats.weibull_min
    formula, contains = "shape z^(shape-1) / scale", ("exp", "rayleigh")

    def hazard_ratio(self, H: Array, theta: Any) -> Array:
        return theta * H ** (theta - 1)


class Lognormal(Standard):
    name, title, family = "lognormal", "lognormal", stats.lognorm
    formula, log_shapes = "phi(log(z) / shape) / (shape x Phi(-log(z) / shape))", (-25, 5)


class LogLogistic(Standard):
    name, title, family = "loglogistic", "log-logistic", stats.fisk
    formula = "shape z^(shape-1) / (scale (1 + z^shape))"

    def logsf(self, H: Array, theta: Any) -> Array:
        return -np.logaddexp(0, theta * np.log(H))

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return np.log(theta) + special.xlogy(theta - 1, H) + 2 * self.logsf(H, theta)


class Gamma(Standard):
    name, title, family = "gamma", "gamma", stats.gamma
    formula, log_shapes = "z^(shape-1) exp(-z) / (scale Gamma(shape, z))", (-15, 20)
    contains = ("exp",)

    def logsf(self, H: Array, theta: Any) -> Array:
        F = special.gammainc(theta, H)
        S = special.gammaincc(theta, np.where(F > 0.99, H, np.inf))  # it is slow, so only here
        gap = H + 1 - theta  # where S underflows, the start of its continued fraction serves
        with np.errstate(all="ignore"):
            far = self.log_tilt(H, theta) + np.log(H / (gap + (theta - 1) / (gap + 2)))
            return np.where(F > 0.99, np.where(S > 1e-300, np.log(S), far), np.log1p(-F))


class Gompertz(Standard):
    name, title, family = "gompertz", "Gompertz", stats.gompertz
    formula, log_shapes = "shape exp(z) / scale", (-600, 25)
    contains, neutral = ("exp",), np.inf

    def logsf(self, H: Array, theta: Any) -> Array:
        return -theta * np.expm1(H)

    def hazard_ratio(self, H: Array, theta: Any) -> Array:
        return np.exp(np.log(theta) + H)


RIVALS = {law.name: law() for law in (Weibull, Lognormal, LogLogistic, Gamma, Gompertz)}


class FrozenRival(rv_continuous_frozen):
    """SciPy's frozen distribution, with the hazard functions that the class has."""

    def hazard(self, x: Any) -> Array:
        a, _, shape, law = unpack(self)
        with np.errstate(all="ignore"):
            return np.where(np.less(x, 0), 0, a * law.hazard_ratio(np.multiply(a, x), shape))[()]

    def loghazard(self, x: Any) -> Array:
        return np.log(self.hazard(x))

    def cumhazard(self, x: Any) -> Array:
        return -self.logsf(x)


def unpack(dist: Any) -> tuple[Any, Any, Any, Law]:
    """a, b, theta and the law of a frozen distribution, of the class or of a rival."""
    if isinstance(dist, Frozen):
        return dist.unpack()
    for law in RIVALS.values():
        if isinstance(dist, rv_continuous_frozen) and dist.dist.name == law.family.name:
            (shape,), loc, scale = dist.dist._parse_args(*dist.args, **dist.kwds)
            if np.all(loc == 0) and np.all(shape > 0) and np.all(scale > 0):
                return 1 / scale, 0.0, shape, law
    raise ValueError(
        "dist must be a frozen lfrps distribution, such as lfrg(a, b, theta), or one of SciPy's "
        f"{', '.join(law.family.name for law in RIVALS.values())} with a valid shape and no loc"
    )
