"""The profile likelihood of theta: the best a and b at each theta, over its whole range."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..kernels import LOGLIK, SLOPE, THETA, TIME, WEIGHT, A, B
from ..law import Axis, Law
from ..numerics import Array
from ..sample import Sample
from .models import Model

_MOST_ROWS = 4000  # beyond this many distinct times, the search runs on a summary


@lru_cache(maxsize=64)
def axis(law: Law) -> Axis:
    return law.axis()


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


class Profile:
    """A table of `lines`, sorted by theta, in the sample's scaled unit.

    `a` or `b`, if given, is held at that value, in the original unit.
    """

    def __init__(self, data: Scaled, model: Model, **held: float) -> None:
        from ..kernels import climb

        law = model.law
        self.data, self.model, self.axis = data, model, axis(law)
        self._climb, self._kind = climb, climb.KINDS.index(law.kernel)
        self._held = np.array([held.get(k, np.nan if k in model.free else 0.0) for k in "ab"])
        self._held *= data.units
        self._terms = law.kernel_terms()
        thetas = self.axis.theta(self.axis.grid) if "theta" in model.free else np.zeros(1)
        lines = self._blank(thetas[thetas >= model.theta_range[0]])
        plain = int(np.searchsorted(lines[:, THETA], law.neutral))
        # Outwards from the plain LFR, and back again in case another hill has taken over.
        for step in (1, -1):
            outwards = lines[plain::step]
            self._sweep(outwards, lines[plain], fresh=True)
            if step == law.rugged:
                self._sweep(outwards[-2::-1], outwards[-1])
        self.lines = lines[lines[:, LOGLIK] > -np.inf]

    @staticmethod
    def _blank(thetas: Array) -> Array:
        lines = np.full((len(thetas), SLOPE + 1), np.nan)
        lines[:, THETA], lines[:, LOGLIK] = thetas, -np.inf
        return lines

    def _sweep(self, lines: Array, guide: Array, fresh: bool = False, exact: bool = False) -> None:
        data, work = self.data, lines.copy()
        rows = data.rows if exact else data.summary
        self._climb.sweep(
            self._kind, self._terms, rows, self._held, data.log_survival, work, guide.copy(), fresh
        )
        lines[:] = work

    def at(self, theta: float | Array) -> Array:
        """The line at any theta, climbed from its neighbours on both sides."""
        line = self._blank(np.array([theta]))
        above = int(np.searchsorted(self.lines[:, THETA], theta))
        for guide in self.lines[max(above - 1, 0) : above + 1]:
            self._sweep(line, guide)
        return line[0]

    def insert(self, new: list[Array]) -> None:
        lines = np.vstack([*new, self.lines])
        self.lines = lines[np.unique(lines[:, THETA], return_index=True)[1]]

    def exact(self, line: Array) -> Array:
        """A line climbed once more on every row, if it came from a summary."""
        if self.data.summary is self.data.rows:
            return line
        again = self._blank(line[:1])
        self._sweep(again, line, exact=True)
        return again[0]

    def contour(self, line: Array, floor: float, rays: int) -> Array:
        """Points (a, b), at this line's theta, where the log-likelihood has dropped to `floor`."""
        rays = rays if np.isnan(self._held).all() else 2
        rows = self.data.summary
        return self._climb.contour(self._kind, self._terms, rows, self._held, line, floor, rays)

    def unscale(self, line: Array) -> tuple[float, float, float, float]:
        """a, b, theta and the log-likelihood, in the original unit of time."""
        a, b = line[A : B + 1] / self.data.units
        return a, b, line[THETA], line[LOGLIK] + self.data.offset
