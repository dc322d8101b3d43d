"""A checked sample of lifetimes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics import Array


@dataclass(frozen=True, eq=False)
class Sample:
    """Lifetimes, each observed (`event` is True) or right-censored."""

    time: Array
    event: Array

    @property
    def n(self) -> int:
        return len(self.time)

    @cached_property
    def events(self) -> int:
        return int(self.event.sum())

    @property
    def censored(self) -> int:
        return self.n - self.events

    @cached_property
    def tally(self) -> tuple[Array, Array, Array]:
        """Distinct times, whether each is an event, and its count: events first, each sorted."""
        (seen, seen_counts), (lost, lost_counts) = (
            np.unique(self.time[rows], return_counts=True) for rows in (self.event, ~self.event)
        )
        time = np.concatenate([seen, lost])
        counts = np.concatenate([seen_counts, lost_counts]).astype(float)
        return time, np.arange(len(time)) < len(seen), counts

    def same_as(self, other: "Sample") -> bool:
        """Whether two samples hold the same rows, in any order."""
        return all(map(np.array_equal, self.tally, other.tally))

    def kaplan_meier(self) -> tuple[Array, Array]:
        """The distinct event times, and the product-limit estimate of survival just after each."""
        time, event, counts = self.tally
        at_risk = self.n - np.searchsorted(np.sort(self.time), time[event])
        return time[event], np.cumprod(1 - counts[event] / at_risk)

    @cached_property
    def censoring(self) -> tuple[Array, Array]:
        """`kaplan_meier` with the roles exchanged: the law of the censoring times."""
        return Sample(self.time, ~self.event).kaplan_meier()
