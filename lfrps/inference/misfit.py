"""Whether a fit is far from its data, for every kind of row.

The ages are cut into stretches with equal numbers of failures, and the fitted hazard is given a
free factor in each. If the model is right, the likelihood gains about as a chi-square says.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from .. import likelihood
from ..numerics import Array
from ..sample import Sample, Terms
from .curves import cumulative_hazard
from .scaled import Scaled
from .search import Estimate


class Misfit(NamedTuple):
    pvalue: float  # NaN if the failures are too few to tell
    gap: float  # the greatest between the fitted and the model-free survival
    age: float  # at which that gap lies
    bad: bool  # beyond chance, and large beside the curve or beside its limits


def _edges(sample: Sample) -> Array:
    """Up to nine ages that part the failures evenly, and never split a tie."""
    ends, which = np.unique(sample.ends[sample.event], return_inverse=True)
    share = np.cumsum(np.bincount(which, sample.units[sample.event])) / sample.events
    stretches = min(sample.events // 5, 10)
    last = np.unique(np.searchsorted(share, np.arange(1, stretches) / stretches))
    last = last[last < len(ends) - 1]
    return (ends[last] + ends[last + 1]) / 2 if sample.upper is None else ends[last]


def _gain(estimate: Estimate, edges: Array) -> float:
    """Of the log-likelihood, from the best factors."""
    fitted = partial(estimate.model.lifetime.log_chance, estimate.maximum.point)
    data = Scaled.of(estimate.sample)
    terms = Terms(*data.summary * np.array([[data.unit], [data.unit], [1]]))
    at_edges = np.r_[0, fitted(edges, False)]

    def log_chance(log_factors: Array, x: Array, observed: bool) -> Array:
        """A line for each line of factors."""
        factors, stretch, log_S = np.exp(log_factors), np.searchsorted(edges, x), fitted(x, False)
        before = np.cumsum(factors * np.diff(at_edges, append=at_edges[-1]), axis=1)
        before = np.where(stretch > 0, before[:, stretch - 1], 0)
        adjusted = before + factors[:, stretch] * (log_S - at_edges[stretch])
        return (
            adjusted + log_factors[:, stretch] + fitted(x, True) - log_S if observed else adjusted
        )

    def cost(log_factors: Array) -> tuple[float, Array]:
        """With its gradient, by differences that are all taken in one pass."""
        around = log_factors + 1e-6 * np.eye(len(at_edges) + 1, len(at_edges), -1)
        here, *beside = -likelihood.total(terms, partial(log_chance, around)) / events
        return here, (np.array(beside) - here) / 1e-6

    start, events = np.zeros(len(at_edges)), estimate.sample.events
    best = optimize.minimize(cost, start, jac=True, bounds=[(-8, 8)] * len(start), tol=1e-7)
    return (cost(start)[0] - best.fun) * events


def _fitted(estimate: Estimate, ages: Array) -> Array:
    start, point = estimate.sample.watched.start, estimate.maximum.point
    return np.exp(-cumulative_hazard(start, estimate.model.lifetime, ages, point))


def _strays(estimate: Estimate, level: float) -> bool:
    """Whether the fitted survival leaves the model-free limits, at either end of some drop."""
    sample = estimate.sample.watched
    start, end, _ = sample.steps
    some = np.unique(np.geomspace(1, len(end), 400).round().astype(int)) - 1
    ages = np.unique(np.r_[start[some], end[some], sample.last])
    return estimate.sample.model_free.excludes(ages, _fitted(estimate, ages), level)


@np.errstate(all="ignore")
def widest_gap(estimate: Estimate) -> tuple[float, float, float, float]:
    """Its age, the fitted and the model-free survival there, and the model-free curve's fall."""
    sample = estimate.sample.watched
    start, ages, seen = sample.steps
    before = np.r_[1, seen[:-1]]
    if sample.upper is None:  # halfway down each step
        seen = (before + seen) / 2
    else:
        sure = ~sample.in_doubt(start)
        ages, seen = np.r_[ages, start[sure]], np.r_[seen, before[sure]]
    fitted = _fitted(estimate, ages)
    widest = np.abs(fitted - seen).argmax()
    return float(ages[widest]), float(fitted[widest]), float(seen[widest]), 1 - seen.min()


@np.errstate(all="ignore")
def misfit(estimate: Estimate) -> Misfit:
    edges, (age, fitted, seen, fall) = _edges(estimate.sample), widest_gap(estimate)
    df, gap = len(edges) + 1 - len(estimate.model.free), abs(fitted - seen)
    pvalue = float(stats.chi2.sf(2 * _gain(estimate, edges), df)) if df > 0 else np.nan
    bad = pvalue < 0.02 and (gap > fall / 20 or _strays(estimate, 0.95))
    # The test can miss a few early failures, and needs many places; strict limits do not.
    return Misfit(pvalue, gap, age, bool(bad or _strays(estimate, 0.9999)))
