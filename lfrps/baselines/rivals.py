"""The five standard rivals to the class. Each is a SciPy family, with a shape and a scale."""

from typing import Any, ClassVar

import numpy as np
from scipy import special, stats

from ..lifetime import Point
from ..numerics import Array
from .scipy_family import ScipyFamily


class Rival(ScipyFamily):
    """These five are tested in their far tails. Their formulas broadcast by themselves."""

    exact_tail = True

    def _call(self, method: str, *arguments: Any) -> Array:
        return getattr(self.family, method)(*arguments)


class Weibull(Rival):
    title, formula, log_shapes = "Weibull", "shape z^(shape-1) / scale", (-5, 25)
    special_cases: ClassVar = {"exponential": (1.0, None), "Rayleigh": (2.0, None)}

    def hazard(self, x: Any, point: Point) -> Array:
        shape, scale = point
        return shape * (x / scale) ** (shape - 1) / scale


class Lognormal(Rival):
    title, log_shapes = "lognormal", (-25, 5)
    formula = "phi(log(z) / shape) / (shape x Phi(-log(z) / shape))"


class LogLogistic(Rival):
    title, log_shapes = "log-logistic", (-5, 25)
    formula = "shape z^(shape-1) / (scale (1 + z^shape))"

    def standard_log_survival(self, z: Any, shape: Any) -> Array:
        return -np.logaddexp(0, shape * np.log(z))

    def standard_log_density(self, z: Any, shape: Any) -> Array:
        log_survival = self.standard_log_survival(z, shape)
        return np.log(shape) + special.xlogy(shape - 1, z) + 2 * log_survival


class Gamma(Rival):
    title, log_shapes = "gamma", (-15, 20)
    formula = "z^(shape-1) exp(-z) / (scale Gamma(shape, z))"
    special_cases: ClassVar = {"exponential": (1.0, None)}

    def standard_log_survival(self, z: Any, shape: Any) -> Array:
        F = special.gammainc(shape, z)
        S = special.gammaincc(shape, np.where(F > 0.99, z, np.inf))  # it is slow, so only here
        gap = z + 1 - shape  # where S underflows, the start of its continued fraction serves
        with np.errstate(all="ignore"):
            far = self.standard_log_density(z, shape) + np.log(z / (gap + (shape - 1) / (gap + 2)))
            return np.where(F > 0.99, np.where(S > 1e-300, np.log(S), far), np.log1p(-F))


class Gompertz(Rival):
    title, formula, log_shapes = "Gompertz", "shape exp(z) / scale", (-600, 25)
    special_cases: ClassVar = {"exponential": (np.inf, None)}

    def standard_log_survival(self, z: Any, shape: Any) -> Array:
        return -shape * np.expm1(z)

    def hazard(self, x: Any, point: Point) -> Array:
        shape, scale = point
        return np.exp(np.log(shape) + x / scale) / scale


class Exponential(ScipyFamily):
    """Not a rival, but SciPy's spelling of one of the class's models."""

    special_cases: ClassVar = {"exponential": (None,)}


RIVALS = {
    "weibull": Weibull(stats.weibull_min, ["shape"]),
    "lognormal": Lognormal(stats.lognorm, ["shape"]),
    "loglogistic": LogLogistic(stats.fisk, ["shape"]),
    "gamma": Gamma(stats.gamma, ["shape"]),
    "gompertz": Gompertz(stats.gompertz, ["shape"]),
}
_KNOWN = {type(known.family): type(known) for known in (*RIVALS.values(), Exponential(stats.expon))}


def as_baseline(family: Any) -> ScipyFamily:
    """A SciPy family as a baseline, or a ValueError that says why it cannot be one."""
    if isinstance(getattr(family, "dist", None), stats.rv_continuous):
        raise ValueError(f"give the family {family.dist.name} itself, not one with its parameters")
    if not isinstance(family, stats.rv_continuous):
        raise ValueError(
            f"{getattr(family, 'name', family)!r} is not a continuous SciPy family on the "
            "positive half-line, such as scipy.stats.weibull_min"
        )
    return _KNOWN.get(type(family), ScipyFamily)(family)
