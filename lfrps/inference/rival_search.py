"""The search for a rival's maximum: the best scale at each shape, and then the best shape.

It works in two coordinates that suit any such family. The shape is exp(sinh t), and the scale
is that which makes the cumulative hazard exp(z) at the sample's central time.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from .. import likelihood
from ..numerics import Array
from ..sample import Sample, Terms
from .models import NoEstimate
from .rivals import Rival
from .scaled import Scaled

Z_RANGE = -60.0, 6.5  # above this, survival to the central time underflows
STEP = 3e-4  # of the finite differences


class RivalPeak(NamedTuple):
    shape: float
    scale: float
    loglik: float
    is_limit: bool = False

    @property
    def status(self) -> str:
        return "limit" if self.is_limit else "interior"

    @property
    def point(self) -> tuple[float, float]:
        return self.shape, self.scale


class ShapeProfile:
    """At each `t` of a grid, the best `z` and the `height` of the log-likelihood there."""

    def __init__(self, sample: Sample, model: Rival) -> None:
        self.sample, self.model, self.data = sample, model, Scaled.of(sample)
        time, width, weight = self.data.summary
        self._summary = Terms(time * self.data.unit, width * self.data.unit, weight)
        low, high = np.arcsinh(model.standard.log_shapes)
        t = np.linspace(low, high, 25)
        z, height = self.best(t, np.full(len(t), np.log(-self.data.log_survival)), rough=True)
        if not np.isfinite(height).any():
            raise NoEstimate(f"the likelihood of {model.name} is out of floating-point range")
        self.t, self.z, self.height = t, z, height

    def point(self, t: Any, z: Any) -> tuple[Array, Array]:
        """The shape and the scale."""
        shape, H = np.exp(np.sinh(t)), np.exp(z)
        with np.errstate(all="ignore"):
            return shape, self.data.unit / self.model.time_at((shape, 1), -np.expm1(-H), np.exp(-H))

    def loglik(self, shape: Any, scale: Any, exact: bool = False) -> Array:
        """At many points at once, on a large sample's summary unless `exact`."""
        terms = self.sample.terms if exact else self._summary
        shape, scale = np.broadcast_arrays(shape, scale)
        points = shape[..., None], scale[..., None]
        value = likelihood.total(terms, partial(self.model.log_chance, points))
        return np.where(value < np.inf, value, -np.inf)

    def best(self, t: Array, z: Array, rough: bool = False) -> tuple[Array, Array]:
        """Climb from `z` at each t, by Newton's method. Returns the tops and their heights."""
        z, height = z.copy(), np.full(len(t), -np.inf)
        step, going = np.zeros(len(t)), np.arange(len(t))
        for _ in range(100):
            trial = np.clip(z[going] + step[going], *Z_RANGE)
            around = trial + STEP * np.array([[-1], [0], [1]])
            below, here, above = self.loglik(*self.point(t[going], around))
            higher = here > height[going]
            with np.errstate(all="ignore"):
                newton = STEP * (above - below) / 2 / np.abs(above - 2 * here + below)
                newton = np.where(np.isnan(newton), np.where(above > below, 1, -1), newton)
            step[going] = np.where(higher, newton.clip(-2, 2), (trial - z[going]) / 3)
            z[going[higher]], height[going[higher]] = trial[higher], here[higher]
            going = going[np.abs(step[going]) > (1e-4 if rough else 1e-7)]
            if rough:  # a shape whose best is far below the others' need not be finished
                going = going[height[going] > height.max() - 1e3 * self.data.size]
            if not len(going):
                break
        return z, height

    def at(self, t: Any) -> tuple[Array, Array]:
        """`best`, from the nearest points known."""
        known, t = np.isfinite(self.height), np.atleast_1d(t)
        return self.best(t, np.interp(t, self.t[known], self.z[known]))

    def learn(self, t: float) -> float:
        """The height at one t, which joins the grid."""
        (z,), (height,) = self.at(t)
        self.t, first = np.unique(np.r_[t, self.t], return_index=True)
        self.z, self.height = np.r_[z, self.z][first], np.r_[height, self.height][first]
        return max(height, -1e100)

    def summit(self) -> tuple[float, float, bool]:
        """The t and z of the maximum, and whether the likelihood still rises there."""
        top, ends = int(self.height.argmax()), (0, -1)
        around = self.t[max(top - 1, 0)], self.t[min(top + 1, len(self.t) - 1)]
        optimize.minimize_scalar(
            lambda t: -self.learn(t), bounds=around, method="bounded", options={"xatol": 1e-7}
        )
        top = int(self.height.argmax())
        level = [end for end in ends if self.height[end] >= self.height[top] - self.data.noise]
        t, z = (column[level[0] if level else top] for column in (self.t, self.z))
        beside = self.at(t + np.array([-1e-3, 1e-3]))[1]
        at_a_wall = not (Z_RANGE[0] + 0.01 < z < Z_RANGE[1] - 0.01 and np.isfinite(beside).all())
        flat = self.height[top] - self.at(t + np.array([-0.3, 0.3]))[1].max() < self.data.noise
        return t, z, bool(level or at_a_wall or flat)

    def peak(self) -> RivalPeak:
        t, z, is_limit = self.summit()
        shape, scale = map(float, self.point(t, z))
        return RivalPeak(shape, scale, float(self.loglik(shape, scale, exact=True)), is_limit)
