"""The standard lifetime models from outside the class: SciPy's, each with a shape and a scale."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from ..numerics import Array, log_either
from ..sample import Sample
from .models import NoEstimate, require_information


class Standard(NamedTuple):
    """What there is to know of one of SciPy's distributions."""

    family: stats.rv_continuous
    log_shapes: tuple[float, float]  # the range to search
    log_survival: Callable[[Array, Array], Array] | None = None  # where SciPy's loses the tail


def _gamma_tail(x: Array, shape: Array) -> Array:
    return log_either(special.gammaincc(shape, x), special.gammainc(shape, x))


RIVALS = {
    "weibull": Standard(stats.weibull_min, (-5, 25)),
    "lognormal": Standard(stats.lognorm, (-25, 5)),
    "loglogistic": Standard(stats.fisk, (-5, 25), lambda x, c: -np.logaddexp(0, c * np.log(x))),
    "gamma": Standard(stats.gamma, (-15, 20), _gamma_tail),
    "gompertz": Standard(stats.gompertz, (-600, 25), lambda x, c: -c * np.expm1(x)),
}


@dataclass(frozen=True)
class Rival:
    """One of `RIVALS` as a model. Its points are pairs of a shape and a scale."""

    name: str

    @property
    def standard(self) -> Standard:
        return RIVALS[self.name]

    def log_chance(self, point: Any, x: Array, observed: bool) -> Array:
        """log f(x) if observed, otherwise log S(x)."""
        (shape, scale), family = point, self.standard.family
        z, shape = np.broadcast_arrays(x / scale, shape)
        if observed:
            return family._logpdf(z, shape) - np.log(scale)
        return (self.standard.log_survival or family._logsf)(z, shape)

    def time_at(self, point: Any, failed: Array, surviving: Array) -> Array:
        """The time at which the cdf is `failed` and the survival is `surviving`."""
        (shape, scale), family = point, self.standard.family
        failed, surviving, shape = np.broadcast_arrays(failed, surviving, shape)
        early, late = family._ppf(failed, shape), family._isf(surviving, shape)
        return scale * np.where(failed < 0.5, early, late)

    def require_estimable(self, sample: Sample) -> None:
        """Raise NoEstimate, with the reason, if the sample has no maximum likelihood estimate."""
        require_information(sample, self.name, 2)
        time, width, _ = sample.terms
        if time[0] == width[0] == 0:
            at_zero = self.standard.family.pdf(0, 0.5)
            if at_zero == np.inf:
                raise NoEstimate(
                    f"the likelihood of {self.name} is unbounded with an event at time 0"
                )
            if at_zero == 0:
                raise NoEstimate(
                    f"{self.name} has no density at time 0, and the sample has an event at time 0"
                )
