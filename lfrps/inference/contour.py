"""Points at which the log-likelihood has dropped to a floor, along rays from a profile's lines."""

from dataclasses import replace

import numpy as np
from scipy import special, stats

from .. import secant
from ..numerics import Array
from . import newton
from .profile import HEIGHT, ProfileLikelihood
from .surface import Surface


@np.errstate(all="ignore")
def contour(
    profile: ProfileLikelihood, lines: Array, floor: float, rays: int, tolerance: float = 1e-7
) -> Array:
    """Around each line, points with the same value of the profiled parameter.

    `tolerance` is as in `secant.distances`.
    """
    surface, moving = profile.surface, profile.others
    if not (moving and len(lines)):
        return lines[:, :HEIGHT]
    origins = surface.coordinates(lines[:, :HEIGHT])
    heights, directions = lines[:, HEIGHT], _directions(len(moving), rays)
    reach = np.sqrt(2 * np.maximum(heights - floor, 0) / surface.data.size)
    steps = reach[:, None, None] * directions @ _axes(profile, origins)

    def ends(owner: Array, steps: Array) -> Array:
        return _along_rays(profile, origins[owner], heights[owner], steps, floor, tolerance)

    owner = np.repeat(np.arange(len(lines)), len(directions))
    found = ends(owner, steps.reshape(-1, len(moving)))
    rings = [(owner, found)]
    if len(moving) == 2:
        # The curvature can be a poor guide to a ring's shape. So more rays split each sector
        # that has over twice its share of the area.
        left, right = found, np.roll(found.reshape(len(lines), rays, 2), -1, axis=1).reshape(-1, 2)
        share = np.bincount(owner, _area(left, right)) / rays
        for _ in range(8):
            wide = _area(left, right) > 2 * share[owner] + 1e-30
            owner, left, right = owner[wide], left[wide], right[wide]
            middle = ends(owner, (left + right) / 2)
            rings.append((owner, middle))
            inside = np.all(origins[owner][:, moving] + middle > surface.bounds[0, moving], axis=1)
            owner, left, middle, right = (part[inside] for part in (owner, left, middle, right))
            owner = np.tile(owner, 2)
            left, right = np.vstack([left, middle]), np.vstack([middle, right])
    owner, offsets = (np.concatenate(parts) for parts in zip(*rings, strict=True))
    coordinates = origins[owner]
    coordinates[:, moving] += offsets
    return surface.point(coordinates)


def _area(left: Array, right: Array) -> Array:
    return np.abs(left[:, 0] * right[:, 1] - left[:, 1] * right[:, 0])


def _directions(size: int, rays: int) -> Array:
    """Unit vectors, about as far apart as so many rays on a circle."""
    if size == 1:
        return np.array([[1.0], [-1.0]])
    if size == 2:
        angles = 2 * np.pi * (np.arange(rays) + 0.25) / rays
        return np.column_stack([np.cos(angles), np.sin(angles)])
    spread = special.ndtri(stats.qmc.Halton(size, scramble=False).random(rays**2 // 4)[2:])
    return spread / np.linalg.norm(spread, axis=1, keepdims=True)


def _axes(profile: ProfileLikelihood, origins: Array) -> Array:
    """At each origin, the principal axes of one unit's information, each of length 1 in it."""
    surface, moving = profile.surface, profile.others
    x, bounds = origins[:, moving], surface.bounds[:, moving]
    found = newton.curvature(surface.along(moving, origins), x, *bounds)
    gradient, hessian, spacing = map(np.nan_to_num, found)
    size = hessian.diagonal(0, 1, 2)
    if profile.model.law and len(moving) > 1:
        # The baseline's curvature and the law's can cancel. A coordinate's size counts both.
        alone = Surface(surface.data, replace(profile.model, law=None))
        f = surface.along(moving, origins, lambda points: alone.loglik(points[..., :-1]))
        own = newton.differences(f, np.arange(len(x)), x, spacing, *bounds)[2].diagonal(0, 1, 2)
        size = np.nan_to_num(np.abs(own) + np.abs(size - own))
    size = np.sqrt(np.abs(size) + 1e-14)
    # On a boundary the likelihood drops by its slope as well as by its curvature.
    information = surface.data.size * gradient[:, :, None] * gradient[:, None, :] - hessian
    lengths, axes = np.linalg.eigh(information / size[:, :, None] / size[:, None, :])
    lengths, axes = lengths[:, ::-1], axes.mT[:, ::-1]
    axes[:, 0] *= np.linalg.det(axes)[:, None]  # never a mirror image, whatever the rounding
    return axes / np.sqrt(np.abs(lengths) + 1e-12)[:, :, None] * (spacing / size)[:, None, :]


def _along_rays(
    profile: ProfileLikelihood,
    origins: Array,
    heights: Array,
    steps: Array,
    floor: float,
    tolerance: float,
) -> Array:
    """The multiple of each step that meets the floor. A ray that meets a bound slides along it."""
    surface, moving = profile.surface, profile.others
    f, start = surface.along(moving, origins), origins[:, moving]
    low, high = surface.bounds[:, moving]
    r, deep = np.zeros(len(steps)), np.flatnonzero(heights - floor > 1e-9)

    def root(distance: Array, paths: Array) -> Array:
        rays = deep[paths]
        reached = np.clip(start[rays] + distance[:, None] * steps[rays], low, high)
        return secant.scaled_root(surface.data.size * f(reached, rays), heights[rays], floor)

    r[deep] = secant.distances(root, 0, np.ones(len(deep)), np.inf, tolerance)
    return np.clip(start + r[:, None] * steps, low, high) - start
