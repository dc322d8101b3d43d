"""A sample as the search sees it: in a unit of its own, and summarised if it is large."""

from dataclasses import dataclass

import numpy as np

from ..kernels import TIME, WEIGHT, WIDTH
from ..numerics import Array
from ..sample import Sample

_MOST_ROWS = 4000  # beyond this many distinct times, the search runs on a summary


def _summarise(x: Array, weight: Array) -> tuple[Array, Array]:
    """Replace sorted times by two points per narrow bin, with the bin's first three moments."""
    if len(x) <= _MOST_ROWS // 2:
        return x, weight
    ranks = np.r_[np.linspace(0, len(x), 150), np.geomspace(1, len(x) / 2, 80)].astype(int)
    by_value = np.r_[np.geomspace(x[1], x[-1], 200), np.linspace(0, x[-1], 100)]
    starts = np.unique(np.r_[ranks, len(x) - ranks, np.searchsorted(x, by_value)])[:-1]
    total = np.add.reduceat(weight, starts)
    mean = np.add.reduceat(weight * x, starts) / total
    centred = x - np.repeat(mean, np.diff(starts, append=len(x)))
    variance = np.add.reduceat(weight * centred**2, starts) / total
    third = np.add.reduceat(weight * centred**2 * centred, starts) / total
    wide = variance > (1e-12 * mean) ** 2
    shift = third[wide] / variance[wide] / 2
    reach = np.sqrt(variance[wide] + shift**2)
    upper = total[wide] * (reach - shift) / (2 * reach)
    points = np.r_[mean[~wide], mean[wide] + shift - reach, mean[wide] + shift + reach]
    return np.maximum(points, 0), np.r_[total[~wide], total[wide] - upper, upper]


def _bins(values: Array, weight: Array) -> Array:
    """Each value's bin. No bin is wide, and none holds much of the weight."""
    order = np.argsort(values)
    share = np.cumsum(weight[order]) / weight.sum()
    by_rank = values[order][np.searchsorted(share, np.linspace(0, 1, 20)[1:-1])]
    return np.searchsorted(np.union1d(by_rank, np.linspace(values.min(), values.max(), 20)), values)


def _summarise_intervals(rows: Array) -> Array:
    """Four intervals per bin, with the bin's means and covariances of log time and log width."""
    if rows.shape[1] <= _MOST_ROWS // 2:
        return rows
    time, width, weight = rows
    logs = np.log([np.where(time > 0, time, 1), width])
    cell = _bins(logs[0], weight) * 64 + _bins(logs[1], weight)
    cells, which = np.unique(np.where(time > 0, cell, -1 - cell), return_inverse=True)
    total = np.bincount(which, weight)

    def mean(values: Array) -> Array:
        return np.bincount(which, weight * values) / total

    centre = np.array([mean(logs[0]), mean(logs[1])])
    x, y = logs - centre[:, which]
    spread = np.sqrt(mean(x * x))
    along = np.divide(mean(x * y), spread, out=np.zeros(len(cells)), where=spread > 1e-9)
    across = np.sqrt(np.maximum(mean(y * y) - along**2, 0))
    corners = [
        centre + np.array([i * spread, i * along + j * across]) for i in (-1, 1) for j in (-1, 1)
    ]
    time, width = np.exp(np.hstack(corners))
    return np.array([time * np.tile(cells >= 0, 4), width, np.tile(total / 4, 4)])


def _summary(rows: Array) -> Array:
    """Fewer rows, with nearly the same likelihood."""
    _, width, weight = rows
    parts = [_summarise_intervals(rows[:, (width > 0) & (width < np.inf)])]
    for kind, sign in ((0, 1), (np.inf, 1), (np.inf, -1)):
        chosen = (width == kind) & (sign * weight > 0)
        x, count = _summarise(rows[TIME, chosen], sign * weight[chosen])
        parts.append(np.array([x, np.full(len(x), kind), sign * count]))
    return np.ascontiguousarray(np.hstack(parts))


def _centre(rows: Array) -> tuple[float, float]:
    """The median failure time, and Nelson and Aalen's log survival there.

    An interval is taken at its middle.
    """
    time, width, weight = rows
    failed = width < np.inf
    ages = time + np.where(failed, width, 0) / 2
    order = ages.argsort(kind="stable")
    ages, weight, failures = ages[order], weight[order], (weight * failed)[order]
    at_risk, so_far = weight[::-1].cumsum()[::-1], failures.cumsum()
    median = max(so_far.searchsorted(so_far[-1] / 2), ages.searchsorted(0, "right"))
    hazards = failures / np.maximum(at_risk, np.abs(weight))
    return float(ages[median]), -float(hazards[: median + 1].sum())


@dataclass(frozen=True)
class Scaled:
    """A sample in units of a central event time, as a table of `Terms`."""

    unit: float
    log_survival: float  # the sample's own at that time, roughly
    rows: Array
    summary: Array  # the same rows, or fewer that give nearly the same likelihood
    offset: float  # takes a log-likelihood back to the original unit
    size: float  # the number of units, and of entries
    delayed: bool  # whether any unit entered late
    intervals: bool  # whether any failure is known only to lie in one

    @property
    def units(self) -> Array:
        """What scaling multiplies a and b by."""
        return np.array([self.unit, self.unit**2])

    @property
    def noise(self) -> float:
        """Differences in log-likelihood below this may be rounding."""
        return 1e-10 * (self.size + 100)

    @classmethod
    def of(cls, sample: Sample) -> "Scaled":
        rows = np.array(sample.terms)
        unit, log_survival = _centre(rows)
        exact, size = rows[WEIGHT] @ (rows[WIDTH] == 0), float(np.abs(rows[WEIGHT]).sum())
        rows[:WEIGHT] /= unit
        summary = _summary(rows) if rows.shape[1] > _MOST_ROWS else rows
        delayed, intervals = sample.entry is not None, sample.upper is not None
        return cls(
            unit, log_survival, rows, summary, -exact * np.log(unit), size, delayed, intervals
        )
