"""What someone who must act asks of a sample, in numbers that allow for the choice of model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..inference.comparison import fit_each, rank
from ..inference.misfit import Misfit
from ..inference.search import Estimate
from ..numerics import fraction
from ..sample import Sample, as_sample
from .ensemble import EQUALLY_GOOD, Ensemble
from .result import Fit


@dataclass(frozen=True)
class Answer:
    """Each table has the models' estimate and interval, and a note where they are extrapolated.

    The limits that assume no model follow, and then the interval that takes in both.
    `at`, `ages` and `further` are the times that the user asked about; round ones by default.
    """

    together: Ensemble
    unit: str = ""
    at: Sequence[float] = ()
    ages: Sequence[float] = ()
    further: float | None = None
    level: float = 0.95

    @property
    def sample(self) -> Sample:
        return self.together.best.sample

    @property
    def start(self) -> float:
        """The age from which lives are counted."""
        return self.sample.watched.start

    @property
    def first(self) -> float:
        """The earliest age of which the data tell: the first bound, if some failed before it."""
        start, end, _ = self.sample.watched.steps
        return float(end[0]) if start[0] <= self.start else self.start

    @property
    def is_single(self) -> bool:
        """Whether one model was named, and so keeps its own intervals."""
        return len(self.together.ranking) == 1

    @np.errstate(all="ignore")
    def _ages_by_which(self, shares: Any, start: float) -> Any:
        """The fitted ages by which these shares of the failures within the data have come."""
        dist = self.together.best.dist
        first, last = dist.sf([start, self.sample.last])
        ages = dist.isf(first - np.asarray(shares) * (first - last))
        evenly = start + np.asarray(shares) * (self.sample.last - start)
        return np.where((start < ages) & (ages < self.sample.last), ages, evenly)

    @cached_property
    def round_times(self) -> Any:
        """About five of them, over the ages at which the failures come."""
        end = float(self._ages_by_which(0.97, self.start))
        wanted = (end - self.start) / 6
        step = min(s for s in 10 ** np.floor(np.log10(wanted)) * np.r_[1, 2, 5, 10] if s >= wanted)
        multiples = np.arange(self.start // step + 1, end // step + 2)
        return np.array([float(f"{time:.12g}") for time in step * multiples])

    def _table(self, name: str, at: Any, given: float, ages: Any = None) -> pd.DataFrame:
        """`quantile` or `survival`, with a note on the first and last of the `ages` it concerns."""
        table = getattr(self.together, name)(at, self.level, given=given)
        earliest, latest = ages or (table.estimate, table.estimate)
        beyond = np.greater(latest, self.sample.last) | np.less(earliest, self.first)
        outside = [np.less(earliest, self.start), beyond]
        limits = getattr(self.sample.model_free, name)(table.index.to_numpy(), self.level, given)
        both = self.together._widened(table, self.level, given)
        # Models that fit badly, and miss the data's interval altogether, have no say.
        missed = self.misfit.bad & ((table.upper < limits[0]) | (table.lower > limits[1]))
        ends = np.array([[0], [np.inf if name == "quantile" else 1]])
        alone = np.where(np.isnan(limits), ends, limits)
        return table.assign(
            note=np.select(outside, ["before the data", "beyond the data"], ""),
            model_free_lower=limits[0],
            model_free_upper=limits[1],
            widened_lower=both.lower.mask(missed, alone[0]),
            widened_upper=both.upper.mask(missed, alone[1]),
            contradicted=missed,
        )

    def _lives_at(self, shares: Sequence[float]) -> pd.DataFrame:
        """The age by which each share fails, and by which it had failed in the data, if it had."""
        table = self._table("quantile", shares, self.start)
        ages, survival = self.sample.watched.kaplan_meier()
        observed = np.r_[ages, np.nan][np.searchsorted(1 - survival + 1e-12, table.index)]
        return table.assign(reached=np.isfinite(observed), observed=observed)

    @cached_property
    def lives(self) -> pd.DataFrame:
        return self._lives_at([0.01, 0.1, 0.25, 0.5, 0.75, 0.9])

    @cached_property
    def headline(self) -> pd.DataFrame:
        """The two rows of `lives` that the findings give. The terminal needs no others."""
        return self._lives_at([0.1, 0.5])

    @property
    def failed(self) -> float:
        """The share that had failed where the data end, by the model-free curve."""
        return 1 - self.sample.watched.steps.survival[-1]

    @cached_property
    def survival(self) -> pd.DataFrame:
        """Of the units that reach `start`. A time before that is counted from age 0."""
        times = np.array(self.at or self.round_times, float)
        runs = np.split(times, np.flatnonzero(np.diff(times < self.start)) + 1)
        givens = (0.0 if run[0] < self.start else self.start for run in runs)
        parts = zip(runs, givens, strict=True)
        return pd.concat(self._table("survival", run, given, (run, run)) for run, given in parts)

    @property
    def stretch(self) -> float:
        return self.further or float(f"{self.round_times[1] - self.round_times[0]:.6g}")

    @cached_property
    def lasting(self) -> pd.DataFrame:
        """The chance that a unit of each age lasts a further `stretch`."""
        ages = np.array(self.ages or self.round_times[:-1], float)
        spans = zip(ages, ages + self.stretch, strict=True)
        parts = (self._table("survival", end, age, (age, end)) for age, end in spans)
        return pd.concat(parts).set_axis(pd.Index(ages, name="age"))

    @cached_property
    def risk(self) -> pd.DataFrame:
        """The hazard at a later age over that at an earlier: late, middle and early, in pairs."""
        ages = self._ages_by_which([0.1, 0.5, 0.9], self.start)
        if ages[0] < self.first < self.sample.last:
            ages = self._ages_by_which([0.1, 0.5, 0.9], self.first)
        early, middle, late = (float(f"{age:.2g}") for age in ages)
        if not early < middle < late:
            early, middle, late = ages
        pairs = [(early, late), (early, middle), (middle, late)]
        table = pd.concat(
            [self.together.hazard_ratio(age, since, self.level) for since, age in pairs]
        )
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
        return self.together.misfit

    @cached_property
    def warnings(self) -> list[str]:
        return self.together.warnings

    @cached_property
    def curve(self) -> pd.DataFrame:
        """Survival and its band, to a little past the data, the median or a time asked for."""
        last, drops = self.sample.last, self.sample.watched.steps.end
        wanted = max(self.lives.estimate[0.5], *self.at, last)
        end = min(wanted, 3 * last) + 0.12 * (last - self.start)
        early = max(drops[drops > 0].min(initial=last) / 1.5, self.start)
        ages = np.r_[np.linspace(self.start, end, 150), np.geomspace(early, end, 100), last]
        ages, both = np.unique(ages), not self.is_single
        return self.together.survival(ages, self.level, given=self.start, model_free=both)

    def to_dict(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in ("lives", "survival", "lasting", "risk")}
        return {
            "model": self.together.best.model.name,
            "members": self.together.members(self.level),
            "simpler": self.simpler,
            "unit": self.unit,
            "start": self.start,
            "further": self.stretch,
            "level": self.level,
            "warnings": self.warnings,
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
    level: float = 0.95,
) -> tuple[pd.DataFrame, Fit, Answer | None]:
    """The ranking, the leading fit, and an answer if any fit can support one."""
    for name, values in (("at", at), ("age", age)):
        if wrong := [value for value in values if not 0 <= value < np.inf]:
            raise ValueError(f"{name} must hold times, finite and not negative, not {wrong[0]:g}")
    if further is not None and not 0 < further < np.inf:
        raise ValueError(f"further must be a positive length of time, not {further:g}")
    level = fraction("level", level)
    entries = fit_each(as_sample(data), models, m, extended, fixed)
    ranking = rank(entries)
    if isinstance(first := entries[ranking.index[0]], Estimate) and first.irregular:
        return ranking, Fit.of(first), None
    together = Ensemble.of(entries)
    unit = data.attrs.get("unit", "")
    return ranking, together.best, Answer(together, unit, at, age, further, level)
