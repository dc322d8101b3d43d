"""The search for a rival's maximum: the best scale at each shape, and then the best shape.

It works in two coordinates that suit any such family. The shape is exp(sinh t), and the scale
is that which makes the cumulative hazard exp(z) at the sample's central time.
"""

from functools import partial
from typing import Any

import numpy as np

from .. import likelihood
from ..numerics import Array
from ..sample import Sample, Terms
from .models import NoEstimate, Rival
from .scaled import Scaled

Z_RANGE = -60.0, 6.5  # above this, survival to the central time underflows
_STEP = 3e-4  # of the finite differences
_AROUND = np.array([-1.0, 0.0, 1.0])


class Surface:
    """A rival's log-likelihood at many points at once, in the sample's scaled unit."""

    def __init__(self, sample: Sample, model: Rival) -> None:
        self.law, self.data = model.law, Scaled.of(sample)
        self.t_range = np.arcsinh(model.law.log_shapes)

    def point(self, t: Any, z: Any) -> Array:
        """a, b and theta."""
        theta, H = np.broadcast_arrays(np.exp(np.sinh(t)), np.exp(z))
        with np.errstate(all="ignore"):
            a = self.law.invert(-np.expm1(-H), np.exp(-H), theta)
        return np.array([np.where((a > 1e-50) & (a < 1e50), a, np.nan), 0 * theta, theta])

    def unscale(self, point: Array) -> Array:
        return np.array([point[0] / self.data.unit, *point[1:]])

    def place(self, point: tuple[float, float, float]) -> tuple[float, float]:
        """The t and z of a point in the original unit."""
        a, _, theta = point
        with np.errstate(all="ignore"):
            z = np.log(-self.law.logsf(np.array([a * self.data.unit]), theta))
        return np.arcsinh(np.log(theta)), z.item()

    def loglik(self, point: Array) -> Array:
        log_chance = partial(likelihood.log_chance_of, self.law, point[..., None])
        value = likelihood.total(Terms(*self.data.summary), log_chance)
        return np.where(value < np.inf, value, -np.inf)

    def height(self, t: Any, z: Any) -> Array:
        return self.loglik(self.point(t, z))

    def climb(self, t: Array, z: Array, rough: bool = False) -> tuple[Array, Array]:
        """The best z at each t, by Newton's method, and the heights there."""
        z, height = z.copy(), np.full(len(t), -np.inf)
        step, going = np.zeros(len(t)), np.arange(len(t))
        for _ in range(100):
            trial = np.clip(z[going] + step[going], *Z_RANGE)
            below, here, above = self.height(t[going], trial + _STEP * _AROUND[:, None])
            higher = here > height[going]
            with np.errstate(all="ignore"):
                newton = _STEP * (above - below) / 2 / np.abs(above - 2 * here + below)
                newton = np.where(np.isnan(newton), np.where(above > below, 1, -1), newton)
            step[going] = np.where(higher, newton.clip(-2, 2), (trial - z[going]) / 3)
            z[going[higher]], height[going[higher]] = trial[higher], here[higher]
            going = going[np.abs(step[going]) > (1e-4 if rough else 1e-7)]
            if rough:  # a shape that is far below the best need not be finished
                going = going[height[going] > height.max() - 10 * self.data.size]
            if not len(going):
                break
        return z, height

    def covariance(self, point: tuple[float, float, float]) -> Array:
        """Of (a, b, theta), from second differences in t and z, which are not nearly collinear."""
        t, z = self.place(point)
        step = _STEP / np.cosh(t), _STEP
        grid = t + step[0] * _AROUND[:, None], z + step[1] * _AROUND
        height, points = self.height(*grid), self.unscale(self.point(*grid))
        mixed = _AROUND @ height @ _AROUND / 4
        curvature = [[np.diff(height[:, 1], 2)[0], mixed], [mixed, np.diff(height[1], 2)[0]]]
        slopes = np.column_stack([points[:, :, 1] @ _AROUND, points[:, 1, :] @ _AROUND]) / 2
        return slopes @ likelihood.invert(-np.array(curvature)) @ slopes.T


class ShapeProfile(Surface):
    """At each `t` of a grid, the best `z` and the log-likelihood there, its `top`."""

    def __init__(self, sample: Sample, model: Rival) -> None:
        super().__init__(sample, model)
        self.t = np.linspace(self.t_range[0], self.t_range[1], 25)
        start = np.full(len(self.t), np.log(-self.data.log_survival))
        self.z, self.top = self.climb(self.t, start, rough=True)
        if not np.isfinite(self.top).any():
            raise NoEstimate(f"the likelihood of {model.name} is out of floating-point range")

    def at(self, t: Array) -> tuple[Array, Array]:
        """`climb`, from the nearest points known."""
        known = np.isfinite(self.top)
        return self.climb(t, np.interp(t, self.t[known], self.z[known]))

    def learn(self, t: Array) -> None:
        """Add these t to the grid."""
        z, top = self.at(t)
        self.t, first = np.unique(np.r_[t, self.t], return_index=True)
        self.z, self.top = np.r_[z, self.z][first], np.r_[top, self.top][first]

    def summit(self) -> tuple[Array, bool]:
        """The highest point, in the original unit, and whether the likelihood still rises there."""
        for _ in range(40):  # close in on the top, and on the vertex of a parabola through it
            best = int(self.top.argmax())
            three = (best + np.array([-1, 0, 1])).clip(0, len(self.t) - 1)
            t, top = self.t[three], self.top[three]
            if t[2] - t[0] < 1e-7 or top[1] - top.min() < 1e-13 * self.data.size:
                break
            with np.errstate(all="ignore"):
                left, right = np.diff(top) / np.diff(t)
                vertex = (t[0] + t[1] + (t[2] - t[0]) * left / (left - right)) / 2
            near = np.nan_to_num(vertex, nan=t[1]) + (t[2] - t[0]) * np.array([-0.01, 0, 0.01])
            self.learn(np.r_[near.clip(t[0], t[2]), (t[:2] + t[1:]) / 2])
        floor = self.top.max() - self.data.noise
        level = [end for end in (0, -1) if self.top[end] >= floor]
        best = level[0] if level else int(self.top.argmax())
        t, z = self.t[best], self.z[best]
        *beside, before, after = self.at(t + np.array([-1e-3, 1e-3, -0.3, 0.3]))[1]
        at_a_wall = not (Z_RANGE[0] + 0.01 < z < Z_RANGE[1] - 0.01 and np.isfinite(beside).all())
        is_limit = bool(level or at_a_wall or max(before, after) >= floor)
        return self.unscale(self.point(t, z)), is_limit
