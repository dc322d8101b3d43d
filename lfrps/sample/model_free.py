"""Confidence limits for survival and for quantiles, with no model: what the two methods share."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics import Array


class ModelFree(ABC):
    """The limits from one `Sample`. NaN stands for a limit that the data do not give.

    `tail` is the chance that a limit may miss with: 0.025 for a 95% interval.
    """

    def __init__(self, sample: Any) -> None:
        self.sample, self.steps = sample, sample.steps
        self.heights = np.r_[1.0, self.steps.survival]  # after each number of drops

    @abstractmethod
    def _limit(self, time: Array, given: float, tail: float, lower: bool) -> Array:
        """One limit of survival, from the age `given` to each time."""

    @abstractmethod
    def _first_age(self, ages: Array, height: float, tail: float, lower: bool) -> float:
        """The first of the ages after which that limit, given `ages[0]`, is down to a height."""

    @abstractmethod
    def excludes(self, ages: Array, survival: Array, level: float) -> bool:
        """Whether a curve from the sample's start leaves the limits at any of these ages."""

    def _knows(self, age: float) -> bool:
        """Whether the data tell of units that reach an age."""
        drops = np.searchsorted(self.steps.end, age, "right")
        return self.sample.start <= age < self.sample.last and self.heights[drops] > 0

    def _with_no_failure(self, given: float, tail: float) -> float:
        """The exact lower limit of survival, if all the units that may reach an age had lasted."""
        return tail ** (1 / (self.sample.units @ (self.sample.ends > given)))

    @np.errstate(all="ignore")
    def survival(self, time: Array, level: float, given: float) -> Array:
        """A line of lower and one of upper limits, for a unit that has reached the age `given`."""
        if not self._knows(given):
            return np.full((2, len(time)), np.nan)
        time, tail = np.maximum(time, given), (1 - level) / 2
        limits = np.array([self._limit(time, given, tail, lower) for lower in (True, False)])
        # A lower limit of 0 is no limit, unless the curve itself has fallen to 0.
        all_failed = self.heights[np.searchsorted(self.steps.end, time, "right")] == 0
        return np.where(((limits > 0) | all_failed) & (time > given), limits, np.nan)

    def _first_lower_limit(self, given: float, tail: float) -> float:
        """Of survival, just after the age `given`."""
        return self._with_no_failure(given, tail)

    @cached_property
    def _ages(self) -> Array:
        ages = np.unique(np.r_[self.sample.time, self.sample.ends, self.steps.end])
        return ages[ages < np.inf]

    @np.errstate(all="ignore")
    def quantile(self, p: Array, level: float, given: float) -> Array:
        """Likewise for the age by which a share p has failed: where those limits reach 1 - p.

        `p` may have a line for each limit.
        """
        limits, tail = np.full((2, p.shape[-1]), np.nan), (1 - level) / 2
        if not self._knows(given):
            return limits
        ages = np.r_[given, self._ages[self._ages > given]]
        highest = self._first_lower_limit(given, tail)
        for i, (for_lower, for_upper) in enumerate(np.broadcast_to(1 - p, limits.shape).T):
            if for_lower < highest:  # otherwise the share could have failed unseen
                limits[0, i] = self._first_age(ages, for_lower, tail, lower=True)
            limits[1, i] = self._first_age(ages, for_upper, tail, lower=False)
        return limits
