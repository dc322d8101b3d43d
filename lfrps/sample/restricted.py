"""The most likely survival curve with a given survival between two ages, and with no model.

A curve is a cumulative hazard λ >= 0 for each cell: each age in the data, and each gap after one.
Its log-likelihood is that of `steps`, which is concave. Newton's method climbs it, moving only
the few cells that have hazard or would gain by some (Wang 2008).
"""

import warnings
from typing import Any

import numpy as np
from scipy import linalg, optimize

from ..numerics import Array
from .steps import across, cells, covering, grouped

TOLERANCE = 1e-4  # a search has converged when a step promises less log-likelihood than this
MAX_ITERATIONS = 200
LEAST, FATAL = 1e-12, 20.0  # the cumulative hazards that stand for 0 and for infinity

Window = tuple[int, int]  # the cells [first, stop) between two ages; survival across is exp(-Σ λ)


class Restricted:
    """One `Sample`'s likelihood. Turnbull's curve is `best`, and its log-likelihood is `top`."""

    def __init__(self, sample: Any) -> None:
        self.ages, seen, first, stop = cells(sample.time, sample.ends, sample.entries)
        self.size, self.n, failed = 2 * len(self.ages), sample.n, sample.event
        # A trace of a survivor in every cell keeps its hazard finite.
        self.survivors = covering(seen, first, sample.units, self.size) + np.exp(-FATAL)
        ranges = grouped(first[failed], stop[failed], sample.units[failed])
        self.first, self.stop, self.count = ranges
        start, (_, ends, survival) = np.zeros(self.size), sample.steps
        with np.errstate(all="ignore"):
            drops = -np.diff(np.log(survival), prepend=0)
        start[2 * self.ages.searchsorted(ends)] = np.fmin(drops, FATAL)
        self.best, self.top = self._climb(start, slice(0), np.inf)

    def window(self, given: float, time: float, wide: bool) -> Window:
        """If either age falls in a gap, only a wide window holds that gap."""
        first, stop = (
            int(self.ages.searchsorted(age) + self.ages.searchsorted(age, "right"))
            for age in (given, time)
        )
        return (first - 1 + first % 2, stop) if wide else (first, stop - 1 + stop % 2)

    def fitted(self, window: Window) -> float:
        """The cumulative hazard of Turnbull's curve across a window."""
        return self.best[slice(*window)].sum()

    def statistic(self, window: Window, H: float, negligible: float = 0.0) -> float:
        """Twice the log-likelihood lost if the window's cumulative hazard is H.

        The search stops as soon as that is `negligible`.
        """
        hazard, inside, fitted = self.best.copy(), slice(*window), self.fitted(window)
        if fitted > H / 2:
            hazard[inside] *= H / fitted
        else:
            hazard[inside.stop - 1] += H - fitted
        _, loglik = self._climb(hazard, inside, self.top - negligible / 2)
        return max(2 * (self.top - loglik), 0.0)

    def _loglik(self, hazard: Array) -> tuple[float, Array]:
        """With each failure's odds of surviving its interval."""
        odds = 1 / np.expm1(across(hazard, self.first, self.stop).clip(1e-30, 600))
        return -self.count @ np.log1p(odds) - self.survivors @ hazard, odds

    def _climb(self, hazard: Array, inside: slice, enough: float) -> tuple[Array, float]:
        """The top, or a curve whose log-likelihood is `enough`, with the same hazard `inside`."""
        loglik, odds = self._loglik(hazard)
        for _ in range(MAX_ITERATIONS):
            if loglik >= enough:
                return hazard, loglik
            step, score = self._newton_step(hazard, odds, inside)
            while (promise := score @ step) > TOLERANCE:
                higher, new_odds = self._loglik(hazard + step)
                # A step may not all but empty a failure's interval, since the way back is slow.
                if higher > loglik + promise / 4 and np.all(new_odds < 100 * (1 + odds)):
                    break
                step /= 2
            else:
                if promise < -0.1:  # only a failed solution of the least squares leads downhill
                    break
                return hazard, loglik
            hazard, loglik, odds = hazard + step, higher, new_odds
        warnings.warn("a model-free limit has not converged, and may be too narrow", stacklevel=2)
        return hazard, loglik

    def _newton_step(self, hazard: Array, odds: Array, inside: slice) -> tuple[Array, Array]:
        """The step that keeps every λ >= 0 and their sum `inside`, and the score along it."""
        score = covering(self.first, self.stop, self.count * odds, self.size) - self.survivors
        weight, held = np.zeros(self.size), hazard[inside].sum()
        if held:
            score[inside] -= score[inside] @ hazard[inside] / held  # Lagrange's multiplier
            weight[inside] = 1e4 * np.sqrt(self.n / held)
        moving = _moving(hazard, score)
        # As least squares, with one heavy row that holds the sum.
        root = linalg.cholesky(self._information(odds, moving))
        rows = np.vstack([root, weight[moving]])
        goal = rows @ hazard[moving] + np.append(
            linalg.solve_triangular(root, score[moving], "T"), 0
        )
        step = -hazard
        step[moving] += optimize.nnls(rows, goal, maxiter=50 * len(moving))[0]
        return step, score

    def _information(self, odds: Array, moving: Array) -> Array:
        """Its upper triangle: for each two cells, a sum over the intervals that hold both."""
        size = len(moving) + 1
        pairs = moving.searchsorted(self.first) * size + moving.searchsorted(self.stop)
        table = np.bincount(pairs, self.count * odds * (1 + odds), size**2).reshape(size, size)
        information = table.cumsum(axis=0)[:-1, :0:-1].cumsum(axis=1)[:, ::-1]
        return information + np.diag(1e-9 * (information.diagonal() + 1))  # never singular


def _moving(hazard: Array, score: Array) -> Array:
    """The cells that have hazard, and between each two of them the one that would gain most."""
    run = np.cumsum(np.diff(score, prepend=0) != 0)  # of cells that no row tells apart
    gaining = np.flatnonzero((score > 0) & (np.bincount(run, hazard) == 0)[run])
    gaining = gaining[np.argsort(-score[gaining], kind="stable")]
    _, highest = np.unique(np.cumsum(hazard > 0)[gaining], return_index=True)
    return np.sort(np.append(np.flatnonzero(hazard), gaining[highest]))
