"""A rival's likelihood in t = asinh(log shape) and z = log(cumulative hazard at the median)."""

from typing import Any

import numpy as np
from scipy import special

from ..inference import intervals, surface
from ..inference.models import Model
from ..inference.profile import HEIGHT, ProfileLikelihood
from ..inference.scaled import Scaled
from ..inference.search import Estimate, local_maxima
from ..numerics import Array
from ..sample import Sample

Z_RANGE = -60.0, 6.5


class Surface:
    def __init__(self, sample: Sample, model: Model) -> None:
        self.data, self._baseline = Scaled.of(sample), model.baseline
        self._present = surface.Surface(self.data, model)
        self.t_range = self._present.bounds[:, 0]

    def point(self, t: Any, z: Any) -> Array:
        shape, scale = np.broadcast_arrays(*self._baseline.point((t, z)))
        return np.array([1 / scale, 0 * shape, shape])

    def unscale(self, point: Array) -> Array:
        return np.array([point[0] / self.data.unit, *point[1:]])

    def place(self, point: Any) -> tuple[Any, ...]:
        return tuple(self._baseline.coordinates((point[2], 1 / point[0] / self.data.unit)))

    def loglik(self, point: Array) -> Array:
        return self._present.loglik(np.stack([point[2], 1 / point[0]], axis=-1))

    def height(self, t: Any, z: Any) -> Array:
        return self.loglik(self.point(t, z))

    def climb(self, t: Array, z: Array, rough: bool = False) -> tuple[Array, Array]:
        level = np.log(-self.data.log_survival)
        found = self._present.climb([1], np.column_stack([t, z - level]))
        return found.x[:, 1] + level, found.value

    def covariance(self, point: Any) -> Array:
        a, _, shape = point
        slopes = np.array([[0, -a * a], [0, 0], [1, 0]])
        return slopes @ self._present.covariance(np.array([shape, 1 / a]), [0, 1]) @ slopes.T


class ShapeProfile(Surface):
    def __init__(self, sample: Sample, model: Model) -> None:
        super().__init__(sample, model)
        self._profile = ProfileLikelihood(self._present)
        self.t, self.z = self._baseline.coordinates(self._profile.lines.T[:HEIGHT])
        self.top = self._profile.lines[:, HEIGHT]

    def at(self, t: Array) -> tuple[Array, Array]:
        return self.climb(t, np.interp(t, self.t, self.z))

    def learn(self, t: Array) -> None:
        self.t, (self.z, self.top) = np.union1d(self.t, t), self.at(np.union1d(self.t, t))

    def summit(self) -> tuple[Array, bool]:
        (shape, scale), _, _, is_limit, _ = local_maxima(self._profile)[0]
        return np.array([1 / scale, 0, shape]), is_limit


class RivalRegion(intervals.Region):
    def __init__(self, estimate: Estimate, model: Model, depth: float) -> None:
        super().__init__(estimate, special.erf(np.sqrt(depth)))


def profile_loglik(estimate: Estimate, model: Model, name: str, values: Array) -> Array:
    return intervals.profile_loglik(estimate, name, values)
