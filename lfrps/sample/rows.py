"""One kind of row: `count` units whose lifetime lies in (`time`, `upper`], seen from `entry`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array
from .effective_size import EffectiveSize
from .likelihood_ratio import LikelihoodRatio
from .model_free import ModelFree
from .steps import Steps, places, product_limit

_MOST_TERMS, _MOST_DROPS = 5000, 100  # beyond either, likelihood-ratio limits would take seconds


class Terms(NamedTuple):
    """The distinct terms of a log-likelihood, each with a weight.

    A term is the log of the chance of failing within `width` after `time`. A width of 0 stands
    for the density, and an infinite one gives survival. Delayed entry divides by the survival
    to that age, so it is a term of infinite width with a negative weight.
    """

    time: Array
    width: Array
    weight: Array


@dataclass(frozen=True, eq=False)
class Sample:
    """Checked rows. `event` is False where a row is right-censored.

    A column that would say nothing is None: `upper` if each failure is at its `time`, `entry`
    if every unit was seen from age 0, and `count` if each row is one unit.
    """

    time: Array
    event: Array
    upper: Array | None = None
    entry: Array | None = None
    count: Array | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "model_free"}

    @property
    def units(self) -> Array:
        """Each row's count."""
        return np.ones(len(self.time)) if self.count is None else self.count

    @property
    def ends(self) -> Array:
        """Each row's upper end."""
        return np.where(self.event, self.time, np.inf) if self.upper is None else self.upper

    @property
    def entries(self) -> Array:
        """Each row's age at entry."""
        return np.zeros(len(self.time)) if self.entry is None else self.entry

    @property
    def n(self) -> int:
        """The number of units."""
        return len(self.time) if self.count is None else int(self.count.sum())

    @cached_property
    def events(self) -> int:
        """The units known to have failed, at an exact time or not."""
        return int(self.event.sum() if self.count is None else self.count @ self.event)

    @property
    def censored(self) -> int:
        """The units still working when last seen."""
        return self.n - self.events

    @cached_property
    def start(self) -> float:
        """The earliest age at which any unit was watched."""
        return float(self.entries.min())

    @cached_property
    def last(self) -> float:
        """The greatest age in the data."""
        return float(
            (self.time if self.upper is None else np.where(self.event, self.upper, self.time)).max()
        )

    def kinds(self) -> dict[str, int]:
        """How many units are of each kind. Those that entered late are among the others too."""
        vague = self.event & (self.ends > self.time)
        rows = {
            "exact": self.event & ~vague,
            "left_censored": vague & (self.time == 0),
            "interval_censored": vague & (self.time > 0),
            "right_censored": ~self.event,
            "delayed_entry": self.entries > 0,
        }
        return {kind: int(self.units @ chosen) for kind, chosen in rows.items()}

    def gaps(self) -> str:
        """What keeps these from being exact or right-censored times from age 0, if anything."""
        if self.upper is not None:
            return "some failures are known only to lie in an interval"
        return "" if self.entry is None else "some units entered late"

    def in_doubt(self, age: Any) -> Array:
        """Whether some unit may have failed on either side of an age."""
        lower, upper = self._intervals
        return np.searchsorted(lower, age) > np.searchsorted(upper, age, "right")

    @cached_property
    def _intervals(self) -> tuple[Array, Array]:
        vague = self.event & (self.ends > self.time)
        return np.sort(self.time[vague]), np.sort(self.ends[vague])

    def _distinct(self, values: Array, rows: Array) -> tuple[Array, Array]:
        if not rows.any():
            return np.empty(0), np.empty(0)
        if self.count is None:
            return np.unique(values[rows], return_counts=True)
        distinct, which = np.unique(values[rows], return_inverse=True)
        return distinct, np.bincount(which, self.count[rows])

    @cached_property
    def terms(self) -> Terms:
        """Exact times first, then censored times, intervals and entries, each sorted."""
        exact = self.event if self.upper is None else self.upper == self.time
        seen, seen_counts = self._distinct(self.time, exact)
        lost, lost_counts = self._distinct(self.time, ~self.event)
        parts = [(seen, np.zeros(len(seen)), seen_counts), (lost, lost + np.inf, lost_counts)]
        if self.upper is not None:
            # Complex numbers sort as pairs, and far faster than the rows of a table.
            pairs = self.time + 1j * np.where(self.event, self.upper - self.time, 0)
            pairs, counts = self._distinct(pairs, self.event & ~exact)
            parts.append((pairs.real, pairs.imag, counts))
        if self.entry is not None:
            ages, counts = self._distinct(self.entry, self.entry > 0)
            parts.append((ages, ages + np.inf, -counts))
        return Terms(*(np.concatenate(column, dtype=float) for column in zip(*parts, strict=True)))

    @cached_property
    def tally(self) -> tuple[Array, Array, Array]:
        """Distinct exact and right-censored times, whether each is an event, and its count."""
        time, width, weight = self.terms
        plain = ((width == 0) | (width == np.inf)) & (weight > 0)
        return time[plain], width[plain] == 0, weight[plain]

    def same_as(self, other: "Sample") -> bool:
        """Whether two samples have the same likelihood, whatever the order of their rows."""
        return all(map(np.array_equal, self.terms, other.terms))

    def places(self, enough: int) -> int:
        """In how many separate stretches of time the rows place a failure, up to `enough`."""
        for rows in (slice(1000), slice(None)):  # more rows never make fewer places
            time = self.time[rows]
            if (found := len(places(time, self.ends[rows], 0 * time).end)) >= enough:
                return enough
        return found

    @cached_property
    def steps(self) -> Steps:
        """The survival curve that fits best with no model: Kaplan-Meier's, or Turnbull's."""
        return product_limit(self.time, self.ends, self.entries, self.units)

    @cached_property
    def watched(self) -> "Sample":
        """The sample from which to draw a model-free curve: as a rule, this one.

        With late entry, a failure among the first few units can bring the curve down to 0. The
        sample then starts once the cube root of n are at risk, as in Lai and Ying (1991).
        """
        if self.entry is None:
            return self
        leaves = np.where(self.event, self.ends, self.time)
        ages, which = np.unique(np.r_[self.entry, leaves], return_inverse=True)
        at_risk = np.cumsum(np.bincount(which, np.r_[self.units, -self.units]))
        start = ages[np.argmax(at_risk >= min(np.cbrt(self.n), at_risk.max()))]
        kept = (self.time >= start) & (leaves > start)
        if not (self.event & (leaves <= start)).any() or not self.event[kept].any():
            return self
        upper, count = (None if a is None else a[kept] for a in (self.upper, self.count))
        return Sample(self.time[kept], self.event[kept], upper, self.entry[kept].clip(start), count)

    @cached_property
    def model_free(self) -> ModelFree:
        """Confidence limits that assume no model."""
        sample = self.watched
        small = len(sample.terms.time) <= _MOST_TERMS and len(sample.steps.end) <= _MOST_DROPS
        if small and sample.in_doubt(np.r_[sample.time, sample.ends, sample.entries]).any():
            return LikelihoodRatio(sample)
        return EffectiveSize(sample)

    def kaplan_meier(self) -> tuple[Array, Array]:
        """The times by which `steps` has dropped, and the survival just after each."""
        return self.steps.end, self.steps.survival

    @cached_property
    def censoring(self) -> tuple[Array, Array]:
        """`kaplan_meier` with the roles exchanged: the law of the censoring times."""
        return Sample(self.time, ~self.event, count=self.count).kaplan_meier()
