"""Profile-likelihood intervals for a rival: the twin of `intervals.Region` in two parameters."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import optimize

from ..numerics import Array
from .curves import Outlined
from .models import Rival
from .rival_search import Z_RANGE, ShapeProfile
from .search import Estimate


class RivalRegion(Outlined):
    """The shapes and scales whose log-likelihood is within `depth` of the highest."""

    def __init__(self, estimate: Estimate, model: Rival, depth: float) -> None:
        self.model, self.depth = model, depth
        self.profile = profile = ShapeProfile(estimate.sample, model)
        t = profile.place(estimate.best.point)[0]
        profile.learn((t + np.array([-0.1, 0, 0.1])).clip(*profile.t_range))
        self.top = profile.top.max()
        inside = np.flatnonzero(profile.top >= self.top - depth)[[0, -1]]
        outside = (inside + np.array([-1, 1])).clip(0, len(profile.t) - 1)
        self.ends = self._crossing(lambda t: profile.at(t)[1], *profile.t[[inside, outside]])
        # An end is open if the range, or floating point, gives out before the likelihood does.
        self.open_ended = profile.at(self.ends)[1] > self.top - 0.99 * depth

    def _crossing(self, height: Callable[[Array], Array], inside: Array, outside: Array) -> Array:
        """Where each height meets the floor, by the Illinois method on the root of its drop."""

        def excess(at: Array) -> Array:
            return np.sqrt((self.top - height(at)).clip(0, 1e4 * self.depth) / self.depth) - 1

        old, new = inside, outside
        old_excess, new_excess = excess(old), excess(new)
        for _ in range(60):
            going = (old_excess * new_excess < 0) & (np.abs(new_excess) > 1e-5)
            if not np.any(going & (np.abs(new - old) > 1e-12)):
                break
            share = new_excess / np.where(going, new_excess - old_excess, np.inf)
            trial = new + np.where(
                going & (np.maximum(old_excess, new_excess) > 90), 0.5, share
            ) * (old - new)
            trial_excess = excess(trial)
            turned = trial_excess * new_excess < 0
            old, old_excess = (
                np.where(turned, new, old),
                np.where(turned, new_excess, old_excess / 2),
            )
            new, new_excess = trial, trial_excess
        return np.where(new_excess > 1e-3, old, new)

    @cached_property
    def outline(self) -> Array:
        profile, (low, high) = self.profile, self.ends
        arc = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
        t = np.r_[arc, profile.t[(low < profile.t) & (profile.t < high)]]
        t, z, side = np.tile(t, 2), np.tile(profile.at(t)[0], 2), np.repeat([-1, 1], len(t))
        reach = np.full(len(t), 4 / np.sqrt(profile.data.size))
        for _ in range(20):  # widen until each bracket holds its crossing, or meets the range's end
            far = np.clip(z + side * reach, *Z_RANGE)
            short = (profile.height(t, far) > self.top - self.depth) & ~np.isin(far, Z_RANGE)
            if not short.any():
                break
            reach[short] *= 4
        edge = self._crossing(lambda z: profile.height(t, z), z, far)
        points = profile.unscale(profile.point(t, edge))
        return points[:, points[0] > 0]

    def interval(self, name: str) -> tuple[float, float]:
        if name == "shape":
            return tuple(np.where(self.open_ended, [0, np.inf], np.exp(np.sinh(self.ends))))
        scales, t = 1 / self.outline[0], np.clip(self.profile.t, *self.ends)
        limits = np.array([scales.min(), scales.max()])
        # Towards an open end, the scale may run off with the shape.
        path = self.profile.unscale(self.profile.point(t, self.profile.at(t)[0]))[0]
        far = 1 / path[[0, -1]][self.open_ended] / self.profile.data.unit
        return tuple(np.where([np.any(far < 0.01), np.any(far > 100)], [0, np.inf], limits))


def profile_loglik(estimate: Estimate, model: Rival, name: str, values: Array) -> Array:
    """The highest log-likelihood with the shape, or the scale, held at each value."""
    profile = ShapeProfile(estimate.sample, model)
    if name == "shape":
        return profile.at(np.arcsinh(np.log(values)))[1] + profile.data.offset

    def highest(a: float) -> float:
        def depth(t: Array) -> Array:
            point = np.array(np.broadcast_arrays(a, 0.0, np.exp(np.sinh(t))))
            return -profile.loglik(point).clip(-1e300)

        grid = np.linspace(profile.t_range[0], profile.t_range[1], 400)
        best = grid[depth(grid).argmin()]
        around = np.clip(best + (grid[1] - grid[0]) * np.array([-1, 1]), *profile.t_range)
        options = {"xatol": 1e-10}
        return -optimize.minimize_scalar(depth, bounds=around, options=options).fun

    return np.array([highest(a) for a in profile.data.unit / values]) + profile.data.offset
