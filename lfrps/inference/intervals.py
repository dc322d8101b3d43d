"""Wald and profile-likelihood intervals, for parameters and for curves."""

from functools import cached_property

import numpy as np
from scipy import optimize, special

from ..distributions import quantile as quantile
from ..kernels import LOGLIK, THETA
from ..numerics import Array, fraction
from . import rival_region
from .curves import Curve, Outlined, Survival
from .curves import hazard as hazard
from .curves import survival as survival
from .models import Rival
from .profile import Profile, Scaled
from .search import Estimate, refine


def normal_point(level: float) -> float:
    return special.ndtri((1 + fraction("level", level)) / 2)


def wald_band(estimate: Estimate, cov: Array, curve: Curve, at: Array, level: float) -> Array:
    """The delta method, on scales that keep the limits in range: log(-log S), log h, log x."""
    law, point, among = estimate.model.law, np.array(estimate.best.point), estimate.regular
    own = cov[np.ix_(among, among)]
    if not (among and np.isfinite(own).all()):
        return np.full((2, len(at)), np.nan)

    def positive(point: Array) -> Array:
        return (
            -curve.log(law, at, *point) if isinstance(curve, Survival) else curve(law, at, *point)
        )

    # Central differences along independent directions, each a small share of a standard error.
    steps, share, value = np.zeros((len(among), 3)), 1e-5, positive(point)
    steps[:, among] = share * np.linalg.cholesky(own).T
    slopes = [np.log(positive(point + step) / positive(point - step)) / 2 / share for step in steps]
    se = np.where((value > 0) & (value < np.inf), np.linalg.norm(slopes, axis=0), 0)
    band = value * np.exp(np.outer([-1, 1], normal_point(level) * se))
    return np.exp(-band[::-1]) if isinstance(curve, Survival) else band


class Region(Outlined):
    """The parameters whose log-likelihood is within z²/2 of the highest.

    The profile interval of any quantity is its range over this region. That needs no
    information matrix, so it holds on a boundary and at a limit too. Where the region is in
    several pieces, an interval spans them all.
    """

    def __init__(self, estimate: Estimate, level: float) -> None:
        self.model, depth = estimate.model, normal_point(level) ** 2 / 2
        self.profile = Profile(Scaled.of(estimate.sample), self.model)
        refine(self.profile, depth)
        self.floor = self.profile.lines[:, LOGLIK].max() - depth
        self.unseen_start = estimate.sample.start > 0
        self.pieces = self._pieces()

    def _pieces(self) -> Array:
        """The stretches of theta inside the region, as pairs on the profile's axis."""
        lines, axis = self.profile.lines, self.profile.axis
        t = axis.t(lines[:, THETA])
        known = dict(zip(t, lines[:, LOGLIK], strict=True))

        def excess(s: float) -> float:
            height = known[s] if s in known else self.profile.at(axis.theta(np.array(s)))[LOGLIK]
            return max(height - self.floor, -1e6)

        inside = np.r_[False, lines[:, LOGLIK] >= self.floor, False]
        edges = [
            optimize.brentq(excess, t[i - 1], t[i], xtol=1e-10)
            if 0 < i < len(t)
            else t[i - (i > 0)]
            for i in np.flatnonzero(np.diff(inside))
        ]
        return np.reshape(edges, (-1, 2))

    def _slices(self, detail: int) -> Array:
        """The thetas at which to trace the region: closest at each piece's ends, where it turns."""
        axis = self.profile.axis
        t = axis.t(self.profile.lines[:, THETA])
        between = np.interp(np.arange(0, len(t) - 0.9, 0.25 / detail), np.arange(len(t)), t)
        arc = (1 - np.cos(np.linspace(0, np.pi, 40 * detail + 1))) / 2
        slices = [
            np.r_[low + (high - low) * arc, between[(low < between) & (between < high)]]
            for low, high in self.pieces
        ]
        return np.unique(axis.theta(np.concatenate(slices)))

    def trace(self, detail: int) -> Array:
        """a, b and theta on the region's surface: a few thousand points, times `detail` squared."""
        profile, points = self.profile, []
        # Early quantiles are often extreme where the surface meets a = 0, which rays can miss.
        walls = "ab" if {"a", "b"} <= set(self.model.free) else ""
        edges = [Profile(profile.data, self.model, **{name: 0.0}) for name in walls]
        for theta in self._slices(detail):
            rings = [profile.contour(profile.at(theta), self.floor, 48 * detail)]
            for edge in edges:
                if len(edge.lines) and (line := edge.at(theta))[LOGLIK] > self.floor:
                    rings.append(edge.contour(line, self.floor, 2))
            rates = np.vstack(rings) / profile.data.units
            points.append(np.column_stack([rates, np.full(len(rates), theta)]))
        outline = np.vstack(points)
        return outline[outline[:, :2].sum(axis=1) > 0].T

    @cached_property
    def outline(self) -> Array:
        return self.trace(detail=1)

    def interval(self, name: str) -> tuple[float, float]:
        open_ended = self.profile.lines[[0, -1], LOGLIK] >= self.floor
        if name == "theta":
            found = self.profile.axis.theta(self.pieces.ravel()[[0, -1]])
            return tuple(np.where(open_ended, self.model.theta_range, found))
        values, model = self.outline["ab".index(name)], self.model
        # Towards an end of theta's range, a and b may shrink to 0 or grow without bound.
        reached = open_ended & [model.extended, True] & ("theta" in model.free)
        rates = {end.rates for end, inside in zip(model.law.ends, reached, strict=True) if inside}
        if self.unseen_start:  # then a and b need not shrink to keep the early failures few
            rates.discard(0)
        lower = 0.0 if 0 in rates else self._crossing(name, values.min(), -1)
        upper = np.inf if np.inf in rates else self._crossing(name, values.max(), 1)
        return lower, upper

    def _crossing(self, name: str, start: float, direction: int) -> float:
        """Where the profile of a or b meets the floor, outwards from a point of the outline."""

        def excess(log_ratio: float) -> float:
            height = highest(self.profile, name, start * np.exp(log_ratio))
            return max(height - self.floor, -1e6)

        if start == 0:
            return 0.0
        inner, step = -1e-4 * direction, 0.003 * direction  # the outline may be just outside
        if excess(inner) <= 0:
            return start
        while excess(step) > 0:
            if abs(step) > 40:
                return 0.0 if direction < 0 else np.inf
            inner, step = step, 4 * step
        return start * np.exp(optimize.brentq(excess, inner, step, xtol=1e-10))


def region(estimate: Estimate, level: float) -> Region | rival_region.RivalRegion:
    """The `Region` of a model of either kind."""
    if isinstance(estimate.model, Rival):
        return rival_region.RivalRegion(estimate, estimate.model, normal_point(level) ** 2 / 2)
    return Region(estimate, level)


def highest(profile: Profile, name: str, value: float) -> float:
    """The highest of a profile's log-likelihoods with one parameter held at `value`."""
    if name == "theta":
        return profile.at(value)[LOGLIK]
    held = Profile(profile.data, profile.model, **{name: value})
    refine(held, 0.0)
    return held.lines[:, LOGLIK].max(initial=-np.inf)


def profile_loglik(estimate: Estimate, name: str, values: Array) -> Array:
    if isinstance(estimate.model, Rival):
        return rival_region.profile_loglik(estimate, estimate.model, name, values)
    profile = Profile(Scaled.of(estimate.sample), estimate.model)
    return np.array([highest(profile, name, value) for value in values]) + profile.data.offset
