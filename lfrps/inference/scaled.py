"""A sample as the search sees it: in a unit of its own, and summarised if it is large."""

from dataclasses import dataclass

import numpy as np

from ..kernels import TIME, WEIGHT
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


@dataclass(frozen=True)
class Scaled:
    """A sample in units of a central event time, laid out for the compiled climb."""

    unit: float
    log_survival: float  # the Nelson-Aalen estimate at that time
    rows: Array
    summary: Array  # the same rows, or fewer that give nearly the same likelihood
    offset: float  # takes a log-likelihood back to the original unit

    @property
    def units(self) -> Array:
        """What scaling multiplies a and b by."""
        return np.array([self.unit, self.unit**2])

    @property
    def noise(self) -> float:
        """Differences in log-likelihood below this may be rounding."""
        return 1e-10 * (self.summary[WEIGHT].sum() + 100)

    @classmethod
    def of(cls, sample: Sample) -> "Scaled":
        time, event, counts = sample.tally
        seen, deaths = time[event], counts[event]
        gone = np.cumsum(deaths)
        middle = max(int(np.searchsorted(gone, gone[-1] / 2)), int(seen[0] == 0))
        unit = seen[middle] if middle < len(seen) else time.max()
        lost = np.concatenate([[0], np.cumsum(counts[~event])])[np.searchsorted(time[~event], seen)]
        hazard = deaths / (sample.n - gone + deaths - lost)
        rows = summary = np.array([time / unit, event, counts])
        if len(time) > _MOST_ROWS:
            (x, weight), (y, rest) = (_summarise(rows[TIME, k], counts[k]) for k in (event, ~event))
            points = np.r_[x, y]
            summary = np.array([points, np.arange(len(points)) < len(x), np.r_[weight, rest]])
        log_survival = -float(hazard[: middle + 1].sum())
        return cls(float(unit), log_survival, rows, summary, -sample.events * np.log(unit))
