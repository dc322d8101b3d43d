"""Confidence limits for survival and for quantiles, with no model: what the two methods share."""

from abc import ABC, abstractmethod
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

    @np.errstate(all="ignore")
    def quantile(self, p: Array, level: float, given: float) -> Array:
        """Likewise for the age by which a share p has failed: where those limits reach 1 - p."""
        limits, tail = np.full((2, len(p)), np.nan), (1 - level) / 2
        if not self._knows(given):
            return limits
        ages = np.unique(np.r_[given, self.sample.time, self.sample.ends, self.steps.end])
        ages = ages[(given <= ages) & (ages < np.inf)]
        # So few units that the share could have failed unseen give no lower limit.
        at_first = self._with_no_failure(given, tail)
        if self.sample.upper is None:  # with late entry, it is the first few at risk that count
            at_first = self._limit(ages[:1], given, tail, lower=True).item()
        for i, height in enumerate(1 - p):
            if at_first > height:
                limits[0, i] = self._first_age(ages, height, tail, lower=True)
            limits[1, i] = self._first_age(ages, height, tail, lower=False)
        return limits
