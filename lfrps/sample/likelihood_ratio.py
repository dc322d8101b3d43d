"""Model-free limits where intervals overlap, by the likelihood ratio.

Turnbull's curve then has few drops, and a single unit can decide where one is drawn. A standard
error misses that. So a value of survival is allowed if the best curve that has this value is
nearly as likely as Turnbull's (Thomas and Grunkemeier 1975; Banerjee and Wellner 2001).
"""

from bisect import bisect_left
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from .. import secant
from ..numerics import Array
from .model_free import ModelFree
from .restricted import FATAL, LEAST, Restricted, Window

# If each unit is inspected once, at an age of its own, the statistic follows Banerjee and
# Wellner's distribution. Its upper quantiles are close to this share of a chi-square's.
INSPECTED_ONCE = 0.6


class LikelihoodRatio(ModelFree):
    """A lower limit of survival is the greatest hazard allowed across the wide window."""

    def __init__(self, sample: Any) -> None:
        super().__init__(sample)
        self.curves = Restricted(sample)
        self._statistic = cache(self.curves.statistic)
        once = sample.entry is None and not sample.time[sample.event].any()
        own_ages = len(self.curves.ages) > sample.n ** (2 / 3)
        self.share = INSPECTED_ONCE if once and own_ages else 1.0

    def _critical_value(self, tail: float) -> float:
        return self.share * special.ndtri(tail) ** 2

    def _rejects(
        self, given: float, time: float, survival: float, tail: float, lower: bool
    ) -> bool:
        """Whether a survival lies beyond that limit."""
        window, critical = self.curves.window(given, time, lower), self._critical_value(tail)
        H, fitted = np.clip(-np.log(survival), LEAST, FATAL), self.curves.fitted(window)
        beyond = fitted < H if lower else fitted > H
        return beyond and self._statistic(window, H, critical) > critical

    def _allowed_hazards(self, windows: list[Window], tail: float, lower: bool) -> Array:
        """Where the test begins to reject, on one side of Turnbull's curve."""
        critical, fitted = self._critical_value(tail), np.array([*map(self.curves.fitted, windows)])
        unnoticed = critical / 4 / self.sample.n
        start = np.clip(fitted, unnoticed if lower else LEAST, FATAL)
        error = 1 / np.sqrt(self.sample.events * np.minimum(start, 1) + 1)  # of log H, roughly
        step, end = error * critical**0.5 * (1 if lower else -1), FATAL if lower else LEAST

        def hazards(distance: Array, paths: Any) -> Array:
            return np.clip(start[paths] * np.exp(distance * step[paths]), LEAST, FATAL)

        def root(distance: Array, paths: Array) -> Array:
            H = hazards(distance, paths)
            statistics = [self._statistic(windows[i], h) for i, h in zip(paths, H, strict=True)]
            roots = np.sqrt(np.divide(statistics, critical))
            return np.where((end == H) & (roots < 1), 1, roots)  # nothing lies beyond the end

        H = hazards(secant.distances(root, 0, np.ones(len(windows)), np.inf, 5e-3), slice(None))
        return np.where(end == H, np.inf if lower else 0, H)

    def _limit(self, time: Array, given: float, tail: float, lower: bool) -> Array:
        windows = [self.curves.window(given, age, lower) for age in time[time > given]]
        hazard = np.zeros(len(time))
        hazard[time > given] = self._allowed_hazards(windows, tail, lower)
        # Where hardly any failed, the test claims more than the exact limit does.
        return np.minimum(np.exp(-hazard), self._with_no_failure(given, tail) if lower else 1)

    def _first_age(self, ages: Array, height: float, tail: float, lower: bool) -> float:
        def is_down(age: float) -> bool:
            return self._rejects(ages[0], np.nextafter(age, np.inf), height, tail, lower) != lower

        return np.append(ages, np.nan)[bisect_left(ages, True, key=is_down)]

    def excludes(self, ages: Array, survival: Array, level: float) -> bool:
        given, tail = self.sample.start, (1 - level) / 2
        # A time that is given as exact may be rounded, so all of its drop is allowed.
        return any(
            self._rejects(given, age, height, tail, lower=True)
            or self._rejects(given, np.nextafter(age, 0), height, tail, lower=False)
            for age, height in zip(ages[ages > given], survival[ages > given], strict=True)
        )
