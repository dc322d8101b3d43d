"""A model's log-likelihood on one sample, at many points at once."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from .. import likelihood
from ..numerics import Array
from ..sample import Terms
from . import newton
from .models import Model
from .scaled import Scaled

_BLOCK = 30_000  # points times rows evaluated together, so that arrays stay in the cache


class Surface:
    """Points are in the sample's scaled unit of time, with the parameters along the last axis.

    A search does not move the parameters themselves, but coordinates in which the likelihood has
    no curved ridge. Theta's is its place on its axis. The others are the baseline's, rescaled so
    that moving theta alone keeps the survival at the sample's median.
    """

    def __init__(self, data: Scaled, model: Model) -> None:
        self.data, self.model = data, model
        self.units = np.array([data.unit**p.time_power for p in model.parameters])

    @np.errstate(all="ignore")
    def loglik(self, points: Array) -> Array:
        """Minus infinity where floating point gives out."""
        flat, terms = points.reshape(-1, points.shape[-1]), Terms(*self.data.summary)
        values, size = np.zeros(len(flat)), 1 + _BLOCK // len(terms.time)
        for i in range(0, len(flat), size):
            log_chance = partial(self.model.lifetime.log_chance, flat[i : i + size].T[:, :, None])
            values[i : i + size] = likelihood.total(terms, log_chance)
        underflow = np.any((flat != 0) & (np.abs(flat) < 1e-250), axis=1)
        return np.where((values < np.inf) & ~underflow, values, -np.inf).reshape(points.shape[:-1])

    def level(self, theta: Any) -> Any:
        """The baseline's cumulative hazard at time 1 that gives the sample's survival there."""
        log_survival = np.array(self.data.log_survival)
        if self.model.law is None:
            return -log_survival
        level = self.model.law.invert(-np.expm1(log_survival), np.exp(log_survival), theta)
        return np.maximum(level, 1e-100)

    @np.errstate(all="ignore")
    def point(self, coordinates: Array) -> Array:
        baseline, size = self.model.baseline, len(self.model.baseline.parameters)
        points, own = np.empty(coordinates.shape), [coordinates[..., i] for i in range(size)]
        points[..., -1] = self.model.parameters[-1].axis.theta(coordinates[..., -1])
        for i, value in enumerate(
            baseline.point(baseline.rescale(own, self.level(points[..., -1])))
        ):
            points[..., i] = value
        for i, value in enumerate(self.model.held):
            if value is not None:
                points[..., i] = value / self.units[i]
        return points

    @np.errstate(all="ignore")
    def coordinates(self, points: Array) -> Array:
        baseline, size = self.model.baseline, len(self.model.baseline.parameters)
        own = baseline.coordinates(points.T[:size])
        own = baseline.rescale(own, 1 / self.level(points.T[-1]))
        found = np.array([*own, self.model.parameters[-1].axis.t(points.T[-1])]).T
        return np.nan_to_num(found[..., : points.shape[-1]])

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest value of each coordinate, in two lines."""
        ranges = [*self.model.baseline.bounds(), self.model.parameters[-1].axis.grid[[0, -1]]]
        return np.array(ranges[: len(self.units)]).T

    def along(self, moving: list[int], origins: Array, loglik: Any = None) -> newton.Function:
        """The log-likelihood per unit, as some coordinates move and each run keeps the others."""

        def f(x: Array, runs: Array) -> Array:
            coordinates = np.empty((*x.shape[:-1], origins.shape[1]))
            coordinates[...], coordinates[..., moving] = origins[runs], x
            return (loglik or self.loglik)(self.point(coordinates)) / self.data.size

        return f

    def climb(
        self, moving: list[int], starts: Array, give_up: float = np.inf, bounds: Any = None
    ) -> newton.Result:
        """`newton.climb` in some of the coordinates. The result has all, and whole likelihoods."""
        f, size, ends = self.along(moving, starts), self.data.size, starts.copy()
        low, high = self.bounds if bounds is None else bounds
        found = newton.climb(
            f, starts[:, moving], low[..., moving], high[..., moving], give_up / size
        )
        ends[:, moving] = found.x
        return newton.Result(ends, found.value * size, found.converged)

    @np.errstate(all="ignore")
    def covariance(self, point: Array, among: list[int]) -> Array:
        """The inverse of the observed information in these parameters, in the original unit."""
        at = self.coordinates(point[None] / self.units)
        _, hessian, spacing = newton.curvature(
            self.along(among, at), at[:, among], *self.bounds[:, among]
        )
        steps = 0.01 * np.eye(len(point))[among] * spacing.T
        slopes = ((self.point(at + steps) - self.point(at - steps)) / 0.02 * self.units)[:, among]
        return slopes.T @ likelihood.invert(-hessian[0] * self.data.size) @ slopes
