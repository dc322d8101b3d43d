"""The survival curve that maximises the likelihood with no model.

It drops only in Turnbull's (1976) innermost intervals. Write λ_j for the cumulative hazard
across the j-th of them. A unit contributes -λ_j for each that it was seen to survive, and
log(1 - exp(-Σ λ_j)) over those in which it may have failed. That sum is concave, with delayed
entry too. If each failure has one place, its maximum is Kaplan and Meier's product.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..numerics import Array

_MOST_PLACES = 2000  # of a curve that has no closed form


class Steps(NamedTuple):
    """Survival falls to `survival` between `start` and `end`; the data cannot say where.

    Under delayed entry this is survival given that a unit reached the earliest entry age.
    """

    start: Array
    end: Array
    survival: Array


class Places(NamedTuple):
    """The intervals in which survival can drop, and for each row three positions among them.

    A row survived the places [seen, first), and failed in one of [first, stop).
    """

    start: Array
    end: Array
    seen: Array
    first: Array
    stop: Array


def cells(time: Array, upper: Array, entry: Array) -> tuple[Array, Array, Array, Array]:
    """The distinct ages, and each row's three positions as in `Places`, but among all cells.

    Cell 2r is the r-th age itself, and cell 2r + 1 the gap that follows it.
    """
    ages, rank = np.unique(np.r_[time, upper, entry], return_inverse=True)
    at_time, at_upper, at_entry = 2 * rank.reshape(3, -1)
    first = at_time + (upper > time)
    return ages, np.minimum(np.where(entry > 0, at_entry + 1, 0), first), first, at_upper + 1


def places(time: Array, upper: Array, entry: Array) -> Places:
    ages, seen, first, stop = cells(time, upper, entry)
    last, failed, at_entry = stop - 1, upper < np.inf, seen - seen % 2
    # An innermost interval runs from an opening to the next closing, with no opening between.
    openings, closings = np.unique(first), np.unique(np.r_[last[failed], at_entry[entry > 0]])
    latest = np.r_[-1, openings][np.searchsorted(openings, closings, "right")]
    innermost = latest > np.r_[-1, closings[:-1]]
    start, end = latest[innermost], closings[innermost]
    opened = np.searchsorted(np.sort(first[failed]), start, "right")
    possible = opened > np.searchsorted(np.sort(last[failed]), end)
    start, end = start[possible], end[possible]
    seen, first = (np.searchsorted(end, cell) for cell in (seen, first))
    return Places(
        ages[start // 2], ages[end // 2], seen, first, np.searchsorted(end, last, "right")
    )


def covering(first: Array, stop: Array, weight: Array, size: int) -> Array:
    """For each place, the total weight of the rows whose range [first, stop) includes it."""
    change = np.bincount(first, weight, size + 1) - np.bincount(stop, weight, size + 1)
    return np.cumsum(change)[:-1]


def across(hazard: Array, first: Array, stop: Array) -> Array:
    """For each row, the total hazard of the places in its range."""
    cumulative = np.append(0, hazard.cumsum())
    return cumulative[stop] - cumulative[first]


def grouped(first: Array, stop: Array, count: Array) -> tuple[Array, Array, Array]:
    """The distinct ranges, and the number of units in each."""
    size = stop.max(initial=0) + 1
    ranges, which = np.unique(first * size + stop, return_inverse=True)
    return *np.divmod(ranges, size), np.bincount(which, count)


def product_limit(time: Array, upper: Array, entry: Array, count: Array) -> Steps:
    found, failed = places(time, upper, entry), upper < np.inf
    if len(found.end) > _MOST_PLACES and np.any((found.stop - found.first)[failed] > 1):
        time, upper, entry = _coarsened(time, upper, entry, found.end)
        found = places(time, upper, entry)
    size = len(found.end)
    survivors = covering(found.seen, found.first, count, size)
    first, stop, count = found.first[failed], found.stop[failed], count[failed]
    if np.all(stop - first == 1):
        kept = survivors / (survivors + np.bincount(first, count, size))
    else:
        kept = np.exp(-_hazards(survivors, first, stop, count))
    drops = kept < 1
    return Steps(found.start[drops], found.end[drops], np.cumprod(kept[drops]))


def _coarsened(time: Array, upper: Array, entry: Array, ends: Array) -> tuple[Array, Array, Array]:
    """The rows with each age moved to the next point of a grid, as if read from a coarser clock."""
    grid = np.unique(np.r_[0, ends[:: 1 + len(ends) // _MOST_PLACES], ends[-1], np.inf])
    last = np.searchsorted(grid[:-1], upper).clip(max=len(grid) - 2)
    first = np.minimum(np.searchsorted(grid, time, "right") - 1, np.maximum(last - 1, 0))
    first = np.where(upper < np.inf, first, np.searchsorted(grid, time, "right") - 1)
    seen = np.minimum(np.searchsorted(grid, entry, "right") - 1, first)
    return grid[first], np.where(upper < np.inf, grid[last], np.inf), grid[seen]


def _hazards(survivors: Array, first: Array, stop: Array, count: Array) -> Array:
    """The λ that maximise the likelihood. One that no unit was seen to survive is infinite."""
    size, fatal = len(survivors), np.r_[0, np.cumsum(survivors == 0)]
    open_rows = fatal[stop] == fatal[first]  # the others are certain, and add nothing
    first, stop, count = grouped(first[open_rows], stop[open_rows], count[open_rows])
    # Start with each failure spread evenly over its places, and measure λ in rough errors.
    spread = covering(first, stop, count / (stop - first), size).clip(0)
    start = np.log1p(spread / np.maximum(survivors, 1))
    curvature = count / np.expm1(across(start, first, stop)) ** 2
    error = 1 / np.sqrt(covering(first, stop, curvature + count, size).clip(1))

    def cost(scaled: Array) -> tuple[float, Array]:
        hazard = scaled * error
        within = across(hazard, first, stop).clip(1e-12, 700)
        loglik = count @ np.log(-np.expm1(-within)) - survivors @ hazard
        score = covering(first, stop, count / np.expm1(within), size) - survivors
        return -loglik, -score * error

    # A failure with one place keeps that λ away from 0, where the logarithm would stall the climb.
    alone = np.bincount(first, count * (stop - first == 1), size)
    least = np.log1p(alone / np.maximum(survivors, 1))
    best = optimize.minimize(
        cost,
        start / error,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(least / error, np.inf),
        options={"ftol": 1e-15, "gtol": 1e-8, "maxiter": 20_000, "maxfun": 50_000},
    )
    if best.status == 1:
        warnings.warn("Turnbull's estimate has not converged", stacklevel=2)
    return np.where(survivors == 0, np.inf, best.x * error)
