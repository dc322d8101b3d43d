"""The exercises on incomplete data, and on intervals after a choice of model."""

from typing import Any

import numpy as np
from scipy import stats

from lfrps.distributions import lfr
from lfrps.likelihood import loglik
from lfrps.results.fitting import fit
from lfrps.sample import as_sample

from .exercise import Exercise

_EXIT = np.array([2.0, 3.5, 4.0, 6.0, 7.5, 9.0, 11.0])
_EVENT = np.array([True, False, True, True, False, True, False])
_ENTRY = np.array([0.0, 1.0, 0.5, 3.0, 2.5, 5.0, 4.5])
_LOWER, _UPPER, _COUNT = np.array([[0, 1, 2.5, 4], [1, 2.5, 4, np.inf], [3, 8, 5, 14]])


def _survival_at(x: Any, event: Any, age: float) -> float:
    times, survival = as_sample(x, event).kaplan_meier()
    return survival[times <= age][-1]


def _inspected(lower: Any, upper: Any, count: Any, a: float, b: float) -> float:
    return loglik(lower, lfr(a, b), upper=upper, count=count)


EXERCISES = {
    "kaplan_meier": Exercise(
        [(_EXIT, _EVENT, 6.5), (_EXIT, _EVENT, 10.0)],
        _survival_at,
        {
            "A censored unit did not fail.": lambda x, event, age: np.mean(x > age),
            "A censored unit is at risk until its own time.": (
                lambda x, event, age: np.mean(x[event] > age)
            ),
        },
    ),
    "inspection_loglik": Exercise(
        [(_LOWER, _UPPER, _COUNT, 0.1, 0.05), (_LOWER, _UPPER, _COUNT, 0.02, 0.3)],
        _inspected,
        {
            "Each row stands for `count` units.": (
                lambda lower, upper, count, a, b: _inspected(lower, upper, 1, a, b)
            ),
            "One part's cumulative hazard is ax + bx²/2: the half is missing.": (
                lambda lower, upper, count, a, b: _inspected(lower, upper, count, a, 2 * b)
            ),
        },
    ),
    "late_rate": Exercise(
        [(_ENTRY, _EXIT, _EVENT)],
        lambda entry, x, event: fit(x, "exp", event=event, entry=entry).params.a,
        {
            "No failure could have been seen before entry.": (
                lambda entry, x, event: event.sum() / x.sum()
            ),
            "A censored row adds no event.": lambda entry, x, event: 1 / np.mean(x - entry),
        },
    ),
    "wrongly_chosen": Exercise(
        [(1,), (3,)],
        lambda extra: stats.chi2.sf(2 * extra, extra),
        {
            "AIC charges 2 for each parameter.": lambda extra: stats.chi2.sf(extra, extra),
            "That is the chance that the smaller model wins.": (
                lambda extra: stats.chi2.cdf(2 * extra, extra)
            ),
        },
    ),
}
