"""What someone who must act asks of a sample, in numbers that allow for the choice of model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..inference.comparison import fit_each, rank
from ..inference.misfit import Misfit, misfit
from ..inference.search import Estimate
from ..sample import Sample, as_sample
from .ensemble import EQUALLY_GOOD, Ensemble
from .result import Fit


@dataclass(frozen=True)
class Answer:
    """Each table has an estimate, a 95% interval, and a note where it is extrapolated.

    `at`, `ages` and `further` are the times that the user asked about; round ones by default.
    """

    together: Ensemble
    unit: str = ""
    at: Sequence[float] = ()
    ages: Sequence[float] = ()
    further: float | None = None

    @property
    def sample(self) -> Sample:
        return self.together.best.sample

    @property
    def start(self) -> float:
        return self.sample.start

    @np.errstate(all="ignore")
    def _ages_by_which(self, shares: Any) -> Any:
        """The fitted ages by which these shares of the failures within the data have come."""
        dist = self.together.best.dist
        first, last = dist.sf([self.start, self.sample.last])
        ages = dist.isf(first - np.asarray(shares) * (first - last))
        evenly = self.start + np.asarray(shares) * (self.sample.last - self.start)
        return np.where((self.start < ages) & (ages < self.sample.last), ages, evenly)

    @cached_property
    def round_times(self) -> Any:
        """About five of them, over the ages at which the failures come."""
        end = float(self._ages_by_which(0.97))
        wanted = (end - self.start) / 6
        step = min(s for s in 10 ** np.floor(np.log10(wanted)) * np.r_[1, 2, 5, 10] if s >= wanted)
        multiples = np.arange(self.start // step + 1, end // step + 2)
        return np.array([float(f"{time:.12g}") for time in step * multiples])

    def _marked(self, table: pd.DataFrame, earliest: Any, latest: Any) -> pd.DataFrame:
        outside = [np.greater(latest, self.sample.last), np.less(earliest, self.start)]
        return table.assign(note=np.select(outside, ["beyond the data", "before the data"], ""))

    @cached_property
    def lives(self) -> pd.DataFrame:
        """The age by which each share has failed."""
        table = self.together.quantile([0.01, 0.1, 0.25, 0.5, 0.75, 0.9])
        return self._marked(table, table.estimate, table.estimate)

    @cached_property
    def survival(self) -> pd.DataFrame:
        """Of the units that reach `start`. A time before that is counted from age 0."""
        times = np.array(self.at or self.round_times, float)
        parts = [self.together.survival(t, given=self.start * (t >= self.start)) for t in times]
        return self._marked(pd.concat(parts), times, times)

    @property
    def stretch(self) -> float:
        return self.further or float(f"{self.round_times[1] - self.round_times[0]:.6g}")

    @cached_property
    def lasting(self) -> pd.DataFrame:
        """The chance that a unit of each age lasts a further `stretch`."""
        ages = np.array(self.ages or self.round_times[:-1], float)
        parts = [self.together.survival(age + self.stretch, given=age) for age in ages]
        table = pd.concat(parts).set_axis(pd.Index(ages, name="age"))
        return self._marked(table, ages, ages + self.stretch)

    @cached_property
    def risk(self) -> pd.DataFrame:
        """The hazard at a later age over that at an earlier: late, middle and early, in pairs."""
        early, middle, late = (float(f"{age:.2g}") for age in self._ages_by_which([0.1, 0.5, 0.9]))
        if not early < middle < late:
            early, middle, late = self._ages_by_which([0.1, 0.5, 0.9])
        pairs = [(early, late), (early, middle), (middle, late)]
        table = pd.concat([self.together.hazard_ratio(age, since) for since, age in pairs])
        trend = np.select([table.lower > 1 + 1e-6, table.upper < 1 - 1e-6], ["rises", "falls"], "")
        index = pd.MultiIndex.from_tuples(pairs, names=["earlier", "later"])
        return table.set_axis(index).assign(trend=trend)

    @cached_property
    def simpler(self) -> list[str]:
        """The models with fewer parameters than the best, and about as good."""
        table = self.together.ranking.loc[list(self.together.fits)]
        close = table[(table.k < table.k.iloc[0]) & (table.delta_aic <= EQUALLY_GOOD)]
        return list(close.sort_values("k", kind="stable").index)

    @cached_property
    def misfit(self) -> Misfit:
        return misfit(self.together.best)

    def to_dict(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in ("lives", "survival", "lasting", "risk")}
        return {
            "model": self.together.best.model.name,
            "members": self.together.members(),
            "simpler": self.simpler,
            "unit": self.unit,
            "start": self.start,
            "further": self.stretch,
            "misfit": self.misfit._asdict(),
        } | {name: table.reset_index().to_dict("records") for name, table in tables.items()}


def analyse(
    data: pd.DataFrame,
    models: Any,
    m: int | None,
    extended: bool,
    at: Sequence[float] = (),
    age: Sequence[float] = (),
    further: float | None = None,
    fixed: Any = None,
) -> tuple[pd.DataFrame, Fit, Answer | None]:
    """The ranking, the leading fit, and an answer if any fit can support one."""
    for name, values in (("at", at), ("age", age)):
        if wrong := [value for value in values if not 0 <= value < np.inf]:
            raise ValueError(f"{name} must hold times, finite and not negative, not {wrong[0]:g}")
    if further is not None and not 0 < further < np.inf:
        raise ValueError(f"further must be a positive length of time, not {further:g}")
    entries = fit_each(as_sample(data), models, m, extended, fixed)
    ranking = rank(entries)
    if isinstance(first := entries[ranking.index[0]], Estimate) and first.irregular:
        return ranking, Fit.of(first), None
    together = Ensemble.of(entries)
    return ranking, together.best, Answer(together, data.attrs.get("unit", ""), at, age, further)
