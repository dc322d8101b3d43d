"""Model-free limits from a standard error, by way of an effective sample size.

The model-free survival S has a variance: Greenwood's, or Turnbull's (1976) if rows are intervals.
A binomial share of n = S(1 - S) / variance trials would be as precise. The limits are Clopper and
Pearson's for this effective sample size (Korn and Graubard 1998). For complete data n is the
number of units, so they are exact, and those of a quantile are order statistics.
"""

from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from ..numerics import Array
from .model_free import ModelFree


class EffectiveSize(ModelFree):
    def __init__(self, sample: Any) -> None:
        super().__init__(sample)
        (start, end, _), rows = self.steps, (sample.time, sample.ends, sample.units)
        time, upper, count = (column[sample.event] for column in rows)
        # Each failure lies in one of the drops [first, stop).
        first = np.searchsorted(end, np.where(time < upper, time, np.nextafter(time, -1)), "right")
        stop = np.maximum(np.searchsorted(end, upper, "right"), np.searchsorted(start, upper))
        self.variances = self._variances(first, stop, count)  # of log S, as long as S is above 0
        # Where intervals overlap, a single unit can decide where a large drop is drawn. One of
        # over two standard errors may therefore lie anywhere between its neighbours.
        errors = np.zeros(len(end) + 1)
        errors[: len(self.variances)] = self.heights[: len(self.variances)] * self.variances**0.5
        large = -np.diff(self.heights) > 2 * np.maximum(errors[:-1], errors[1:])
        earliest = np.where(large & sample.in_doubt(start), np.r_[sample.start, end[:-1]], start)
        latest = np.where(large & sample.in_doubt(end), np.r_[start[1:], sample.last], end)
        self.extents = earliest, latest

    def _variances(self, first: Array, stop: Array, count: Array) -> Array:
        """From the information on the cumulative hazard, which only the failures carry."""
        size = np.count_nonzero(self.heights)
        informative = (first < stop) & (stop < size)
        first, stop, count = first[informative], stop[informative], count[informative]
        kept = self.heights[stop] / self.heights[first]
        weight = count * kept / (1 - kept) ** 2
        if np.all(stop - first == 1):
            return np.r_[0, np.cumsum(1 / np.bincount(first, weight, size - 1))]
        information = np.zeros((size, size))
        np.subtract.at(information, (first, stop), weight)
        information += information.T
        # With late entry, the data may not fix a height at all. Its variance is then huge.
        information -= np.diag(information.sum(axis=1) * (1 + 1e-10) - 1e-10)
        return np.r_[0, np.diag(np.linalg.inv(information[1:, 1:]))]

    @cached_property
    def _moves(self) -> tuple[Array, Array]:
        """The ages at which the number known to be working changes, and that number from each."""
        sample = self.sample
        leaves = np.where(sample.ends > sample.time, np.nextafter(sample.time, np.inf), sample.time)
        ages, which = np.unique(np.r_[sample.entries, leaves], return_inverse=True)
        return ages, np.cumsum(np.bincount(which, np.r_[sample.units, -sample.units]))

    def _working(self, age: Any) -> Array:
        ages, working = self._moves
        return working[np.searchsorted(ages, age, "right") - 1]

    def _limit(self, time: Array, given: float, tail: float, lower: bool) -> Array:
        """A drop that either age falls in counts for the lower limit, and not for the upper."""
        (start, end, _), alive = self.steps, len(self.variances) - 1
        earliest, latest = self.extents
        before, drops = (np.searchsorted(latest, age, "right") for age in (given, time))
        if lower:
            drops = np.maximum(drops, np.searchsorted(earliest, time))
        else:
            before = np.maximum(before, np.searchsorted(earliest, given))
        drops = np.where(time > given, np.maximum(drops, before), before)
        S = self.heights[drops] / self.heights[before]
        # Where S is 1 or 0, the nearest drop lends its effective sample size.
        near = np.clip(drops, before + 1, alive)
        odds = self.heights[before] / self.heights[near] - 1
        seen = np.minimum(time, np.nextafter(start[-1], -1)) if alive < len(end) else time
        working = self._working(np.maximum(seen, given))
        size = odds / (self.variances[near] - self.variances[before]) if before < alive else working
        # Units censored since the last drop can no longer show a further one (Dorey and Korn 1987).
        left = np.fmin(working / self._working(end[np.maximum(near - 1, 0)]), 1)
        size = size * np.where((before < np.minimum(drops, alive)) & (lower | (S == 0)), left, 1)
        if lower:
            limit = special.betaincinv(size * S, size * (1 - S) + 1, tail)
            return np.where((size * S > 0) & (time <= self.sample.last), limit, 0)
        limit = special.betaincinv(size * S + 1, size * (1 - S), 1 - tail)
        if not S.all() and before < alive:  # the last few units must not raise the limit again
            earlier = self._limit(np.nextafter(latest[[alive]], -1), given, tail, lower)
            limit = np.where(S == 0, np.fmin(limit, earlier), limit)
        return np.where(size * (1 - S) > 0, limit, 1)

    def _first_lower_limit(self, given: float, tail: float) -> float:
        """With late entry, it is the first few at risk that count. Intervals hide their number."""
        if self.sample.upper is not None:
            return self._with_no_failure(given, tail)
        return self._limit(np.array([given]), given, tail, lower=True).item()

    def _first_age(self, ages: Array, height: float, tail: float, lower: bool) -> float:
        """Many ages are searched in strides."""
        curve = partial(self._limit, given=ages[0], tail=tail, lower=lower)
        stride, after = len(ages) // 500 + 1, np.nextafter(ages, np.inf)
        below = np.flatnonzero(curve(np.r_[after[::stride], after[-1]]) <= height)
        if not len(below):
            return np.nan
        near = slice(max(below[0] - 1, 0) * stride, below[0] * stride + 1)
        return ages[near][np.argmax(curve(after[near]) <= height)]

    def excludes(self, ages: Array, survival: Array, level: float) -> bool:
        (start, end, _), given = self.steps, self.sample.start
        # A time that is given as exact may be rounded, so all of its drop is allowed.
        before = np.where(np.isin(ages, end[start == end]), np.nextafter(ages, 0), ages)
        lower, upper = self.survival(ages, level, given)[0], self.survival(before, level, given)[1]
        return bool(np.any(((survival < lower) | (survival > upper)) & ~self.sample.in_doubt(ages)))
