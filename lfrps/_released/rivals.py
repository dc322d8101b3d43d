"""`lfrps.rivals`: each rival as a law of H = x / scale, with its shape for theta."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import baselines
from ..compounds import FrozenLifetime, lifetime_of
from ..distributions import Frozen
from ..inference.models import as_model
from ..inference.search import maximise
from ..law import Law
from ..numerics import Array
from ..sample import Sample

FrozenRival = FrozenLifetime


@dataclass(frozen=True)
class Standard(Law):
    family: ClassVar[Any]
    limits, neutral, order = (0.0, np.inf), 1.0, 0

    def __init_subclass__(cls) -> None:
        baseline = baselines.as_baseline(cls.family)
        for name in {"title", "formula", "log_shapes"} - set(vars(cls)):
            setattr(cls, name, getattr(baseline, name))

    def cdf(self, H: Array, theta: Any) -> Array:
        return -np.expm1(self.logsf(H, theta))

    def logsf(self, H: Array, theta: Any) -> Array:
        return baselines.as_baseline(self.family).log_survival(H, (theta, 1.0))

    log_tail = logsf

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return baselines.as_baseline(self.family).log_density(H, (theta, 1.0))

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        return np.where(F < 0.5, self.family.ppf(F, theta), self.family.isf(S, theta))

    def hazard_slope(self, H: Array, theta: Any) -> Array:
        change = np.log(self.hazard_ratio(H * 1.001, theta) / self.hazard_ratio(H, theta))
        return np.where(np.abs(change) > 1e-9, change / (H * 0.001), 0)

    def log_derivatives(self, H: Array, theta: Any, event: bool) -> tuple[Array, ...]:
        raise ValueError(f"derivatives are given for the class only; for {self.name}, see Fit.cov")


Weibull, Lognormal, LogLogistic, Gamma, Gompertz = (
    type(type(rival).__name__, (Standard,), {"name": name, "family": rival.family})
    for name, rival in baselines.RIVALS.items()
)
RIVALS = {law.name: law() for law in Standard.__subclasses__()}


def as_released(lifetime: Any, point: Any) -> tuple[Any, Any, Any, Law]:
    """a, b, theta and the law, for the class or a rival."""
    if getattr(lifetime, "baseline", None) is baselines.LINEAR:
        return point[0], point[1], point[2], lifetime.law
    for law in RIVALS.values():
        if law.family.name == getattr(lifetime, "name", None):
            return 1 / point[1], 0 * point[0], point[0], law
    raise ValueError("only the class and its five rivals can be written in a, b and theta")


def unpack(dist: Frozen) -> tuple[Any, Any, Any, Law]:
    return as_released(*lifetime_of(dist))


def weibull(sample: Sample) -> tuple[float, ...]:
    """The shape, scale and log-likelihood of the Weibull fit."""
    found = maximise(sample, as_model("weibull")).maximum
    return *found.point, found.loglik
