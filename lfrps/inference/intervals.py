"""Wald and profile-likelihood intervals, for parameters and for curves."""

from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy import optimize, special

from .. import secant
from .._moved import former_attribute
from ..numerics import Array, fraction
from .contour import contour
from .curves import Quantity
from .profile import HEIGHT, ProfileLikelihood
from .scaled import Scaled
from .search import Estimate, peak_lines
from .shortcut import profile_likelihood


def normal_point(level: float) -> float:
    return special.ndtri((1 + fraction("level", level)) / 2)


def wald_limits(
    estimate: Estimate, cov: Array, quantity: Quantity, at: Array, level: float
) -> Array:
    """The delta method on the quantity's logarithm, which keeps the limits positive."""
    lifetime, among = estimate.model.lifetime, estimate.regular
    point = np.array(estimate.maximum.point)
    own, value = cov[np.ix_(among, among)], quantity(lifetime, at, point)
    if not estimate.model.free:
        return np.array([value, value])
    if not (among and np.isfinite(own).all()):
        return np.full((2, len(at)), np.nan)
    # Central differences along independent directions, each a small share of a standard error.
    steps, share = np.zeros((len(among), len(point))), 1e-5
    steps[:, among] = share * np.linalg.cholesky(own).T
    ratios = [
        quantity(lifetime, at, point + step) / quantity(lifetime, at, point - step)
        for step in steps
    ]
    se = np.linalg.norm(np.log(ratios), axis=0) / 2 / share
    se = np.where((value > 0) & (value < np.inf), se, 0)
    return value * np.exp(np.outer([-1, 1], normal_point(level) * se))


class Region:
    """The parameters whose log-likelihood is within z²/2 of the highest.

    The profile interval of any quantity is its range over this region. That needs no
    information matrix, so it holds on a boundary and at a limit too. Where the region is in
    several pieces, an interval spans them all.
    """

    band = former_attribute("region_band")

    def __init__(self, estimate: Estimate, level: float) -> None:
        self.model, depth = estimate.model, normal_point(level) ** 2 / 2
        self.profile = profile_likelihood(Scaled.of(estimate.sample), self.model)
        self.profile.refine(depth)
        self.floor = self.profile.lines[:, HEIGHT].max() - depth

    @cached_property
    def pieces(self) -> Array:
        """The stretches of the profiled parameter inside the region, as pairs on its axis."""
        profile, axis = self.profile, self.profile.parameter.axis
        t, heights = axis.t(profile.values), profile.lines[:, HEIGHT]
        inside = np.r_[False, heights >= self.floor, False]
        # Each edge lies between a line inside and the next outside, unless the grid ends there.
        after = np.flatnonzero(np.diff(inside))
        inner, outer = after - inside[after], after - ~inside[after]
        edges, crossed = t[inner], (outer >= 0) & (outer < len(t))
        inner, outer, top = inner[crossed], outer[crossed], heights.max()
        start, gap = t[inner], t[outer] - t[inner]

        def root(share: Array, paths: Array) -> Array:
            lines = profile.at(axis.theta(start[paths] + share * gap[paths]))
            return secant.scaled_root(lines[:, HEIGHT], top, self.floor)

        near, far = (secant.scaled_root(heights[i], top, self.floor) for i in (inner, outer))
        edges[crossed] += gap * secant.distances(root, near, (1 - near) / (far - near), 1, 1e-7)
        return edges.reshape(-1, 2)

    def _slices(self, detail: int) -> Array:
        """Where to trace the region: most closely at the ends of each piece, where it turns."""
        profile, axis = self.profile, self.profile.parameter.axis
        peaks = profile.values[[i for i, _ in peak_lines(profile)]]
        t = axis.t(np.union1d(axis.theta(axis.grid), peaks))
        between = np.interp(np.arange(0, len(t) - 0.9, 0.25 / detail), np.arange(len(t)), t)
        arc = (1 - np.cos(np.linspace(0, np.pi, 40 * detail + 1))) / 2
        slices = [
            np.r_[low + (high - low) * arc, between[(low < between) & (between < high)]]
            for low, high in self.pieces
        ]
        return np.unique(axis.theta(np.concatenate(slices)))

    def trace(self, detail: int) -> Array:
        """A line for each parameter, at a few thousand points on the surface, times `detail`²."""
        whole, parameters = self.profile, self.model.parameters
        # Early quantiles are often extreme where the surface meets a = 0, which rays can miss.
        walls = [parameters[i] for i in whole.others if parameters[i].closed]
        faces = [self.model.holding({p.name: p.low}) for p in walls if len(whole.others) > 1]
        slices, points = None if whole.grid is None else self._slices(detail), []
        for profile in (whole, *(profile_likelihood(whole.data, face) for face in faces)):
            if len(profile.lines):
                lines = profile.lines if slices is None else profile.at(slices)
                lines = lines[lines[:, HEIGHT] > self.floor - 1e-4 * (profile is whole)]
                # A ring's points need be no more exact than the polygon that joins them.
                tolerance = 1e-3 / detail**2 if len(profile.others) > 1 else 1e-7
                points.append(contour(profile, lines, self.floor, 48 * detail, tolerance))
        outline = np.vstack(points) * whole.surface.units
        return outline[np.isfinite(outline).all(axis=1)].T

    @cached_property
    def outline(self) -> Array:
        return self.trace(detail=1)

    def limits(self, quantity: Quantity, at: Array) -> Array:
        """The least and the greatest value of a quantity over the region, at each x."""
        values = (quantity(self.model.lifetime, x, self.outline) for x in at)
        return np.reshape([(np.fmin.reduce(v), np.fmax.reduce(v)) for v in values], (-1, 2)).T

    def interval(self, name: str) -> tuple[float, float]:
        profile, parameter, i = self.profile, self.model.parameter(name), self.model.shown[name]
        if (value := self.model.held[i]) is not None:
            return value, value
        if i == profile.profiled:
            open_ended = profile.lines[[0, -1], HEIGHT] >= self.floor
            found = parameter.axis.theta(self.pieces.ravel()[[0, -1]])
            return tuple(np.where(open_ended, (parameter.low, parameter.high), found))
        trends = self._trends(i)
        lower = parameter.low if -1 in trends else self._crossing(name, self.outline[i].min(), -1)
        upper = parameter.high if 1 in trends else self._crossing(name, self.outline[i].max(), 1)
        return lower, upper

    @np.errstate(all="ignore")
    def _trends(self, i: int) -> set[float]:
        """Whether a parameter still grows (1) or shrinks (-1) where the region has an open end."""
        profile, trends = self.profile, set()
        for end, inwards in ((0, 1), (-1, -2)) if len(profile.lines) > 1 else ():
            if (
                profile.lines[end, HEIGHT] >= self.floor
                and profile.values[end] != profile.parameter.low
            ):
                rings = (
                    contour(profile, profile.lines[[j]], self.floor, 48) for j in (end, inwards)
                )
                last, before = (self.model.parameters[i].axis.t(ring[:, i].max()) for ring in rings)
                if abs(last - before) > 0.01:
                    trends.add(np.sign(last - before))
        return trends

    def _crossing(self, name: str, start: float, direction: int) -> float:
        """Where a parameter's profile meets the floor, outwards from a point of the outline."""
        parameter = self.model.parameter(name)
        axis, end = parameter.axis, parameter.high if direction > 0 else parameter.low
        if start == end:
            return end

        @cache
        def excess(t: float) -> float:
            return max(highest_with(self.profile, name, axis.theta(np.array(t))) - self.floor, -1e6)

        first = float(axis.t(np.array(start)))
        # The outline may be just outside, by a small share of a standard error.
        inner, step = first - 0.03 * direction / np.sqrt(self.profile.data.size), 0.003 * direction
        if excess(inner) <= 0:
            return start
        while excess(outer := float(np.clip(first + step, *axis.grid[[0, -1]]))) > 0:
            if abs(step) > 40 or outer in axis.grid[[0, -1]]:
                return end
            inner, step = outer, 4 * step
        return float(axis.theta(np.array(optimize.brentq(excess, inner, outer, xtol=1e-9))))


def highest_with(profile: ProfileLikelihood, name: str, value: Any) -> float:
    """The highest of a profile's log-likelihoods with one more parameter held at `value`."""
    if profile.grid is not None and name == profile.parameter.name:
        return profile.at(np.array([value]))[0, HEIGHT]
    held = profile_likelihood(profile.data, profile.model.holding({name: float(value)}))
    held.refine(0.0)
    return held.lines[:, HEIGHT].max(initial=-np.inf)


def profile_loglik(estimate: Estimate, name: str, values: Array) -> Array:
    profile = profile_likelihood(Scaled.of(estimate.sample), estimate.model)
    return np.array([highest_with(profile, name, value) for value in values]) + profile.data.offset
