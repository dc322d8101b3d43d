"""Intervals that allow for the model's having been chosen from many."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..inference import intervals
from ..inference.comparison import Entries, fit_each, rank
from ..inference.curves import Curves, Quantity
from ..inference.misfit import Misfit, misfit
from ..inference.models import NoEstimate
from ..inference.search import Estimate
from ..numerics import Array
from ..sample import as_sample
from . import summary
from .cautions import cautions
from .result import Fit

EQUALLY_GOOD = 2.0  # a smaller gap in AIC is no evidence against a model


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Curves):
    """Several fits to one sample, taken together. Print it for a summary.

    An estimate is that of the best fit. Its 95% interval spans the profile intervals of all the
    models within 2 of the lowest AIC. A model further behind joins in with a narrower interval:
    its critical value of 3.84 loses what it trails by beyond those 2.

    All the models can be wrong together. With ``model_free=True``, `quantile` and `survival` widen
    each interval to take in the one that assumes no model, on each side where the data give one.

    Attributes
    ----------
    ranking : DataFrame
        As from `compare`.
    fits : dict
        Each ranked model's `Fit`, best first.
    """

    ranking: pd.DataFrame
    fits: dict[str, Fit]

    def __getstate__(self) -> dict[str, Any]:
        return {"ranking": self.ranking, "fits": self.fits}

    @classmethod
    def of(cls, entries: Entries) -> "Ensemble":
        ranking = rank(entries)
        fits = {
            name: Fit.of(entry)
            for name in ranking.index
            if isinstance(entry := entries[name], Estimate) and not entry.irregular
        }
        if not fits:
            raise NoEstimate(
                f"{ranking.index[0]} all but has a last possible lifetime, where neither AIC nor "
                "an interval holds: include other models"
            )
        return cls(ranking, fits)

    @property
    def best(self) -> Fit:
        """The fit with the lowest AIC."""
        return next(iter(self.fits.values()))

    def _levels(self, level: float) -> dict[str, float]:
        """The level of each model's own interval, for those that have a part."""
        behind, whole = self.ranking.delta_aic.to_dict(), intervals.normal_point(level) ** 2
        critical = {name: whole - max(behind[name] - EQUALLY_GOOD, 0) for name in self.fits}
        return {
            name: level if value == whole else special.chdtr(1, value)
            for name, value in critical.items()
            if value > 1e-3 * whole
        }

    def members(self, level: float = 0.95) -> list[str]:
        """The models that have a part in the intervals at this level."""
        return list(self._levels(level))

    def _estimate_and_limits(
        self, quantity: Quantity, at: Array, level: float, method: str
    ) -> Array:
        if method != "profile":
            raise ValueError("an ensemble has no Wald intervals; one of its fits does")
        regions = (self.fits[name]._region(own) for name, own in self._levels(level).items())
        bands = np.vstack([region.limits(quantity, at) for region in regions])
        value = quantity(self.best.model.lifetime, at, np.array(self.best.maximum.point))
        return np.array([value, np.nanmin(bands, axis=0), np.nanmax(bands, axis=0)])

    def survival(
        self,
        time: Any,
        level: float = 0.95,
        method: str = "profile",
        *,
        given: float = 0.0,
        model_free: bool = False,
    ) -> pd.DataFrame:
        """As `Fit.survival`. `model_free` widens the band to take in the model-free one."""
        table = super().survival(time, level, method, given=given)
        return self._widened(table, level, given) if model_free else table

    def quantile(
        self,
        p: Any,
        level: float = 0.95,
        method: str = "profile",
        *,
        given: float = 0.0,
        model_free: bool = False,
    ) -> pd.DataFrame:
        """As `Fit.quantile`. `model_free` widens the interval to take in the model-free one."""
        table = super().quantile(p, level, method, given=given)
        return self._widened(table, level, given) if model_free else table

    def _widened(self, table: pd.DataFrame, level: float, given: float) -> pd.DataFrame:
        """A table of `quantile` or `survival`, with each interval taking in the model-free one."""
        sample, at = self.best.sample, table.index.to_numpy()
        start, reaching = self._reaching(level, given)
        if table.index.name == "p":
            shares = 1 - (1 - at) / reaching[:, None].clip(1e-300)
            lower, upper = sample.model_free.quantile(shares, level, start)
        else:  # past the data, survival can be no higher than where they end, nor its limits
            limits = sample.model_free.survival(at.clip(max=sample.last), level, start)
            lower, upper = limits * reaching[:, None]
        return table.assign(lower=np.fmin(table.lower, lower), upper=np.fmax(table.upper, upper))

    def _reaching(self, level: float, given: float) -> tuple[float, Array]:
        """Where the model-free curve starts, and the models' limits for surviving to there."""
        if (start := self.best.sample.watched.start) <= given:
            return given, np.ones(2)
        return start, self.survival(start, level, given=given).to_numpy()[0, 1:]

    @cached_property
    def misfit(self) -> Misfit:
        """How far the best fit is from the data."""
        return misfit(self.best)

    @property
    def warnings(self) -> list[str]:
        """Sentences on why the intervals may be less sure than they look; often none."""
        _, (reaching, _) = self._reaching(0.95, 0.0)
        return list(cautions(self.best, self.ranking, self.misfit.bad, 1 - reaching))

    def __repr__(self) -> str:
        lives = self.quantile([0.1, 0.5], given=self.best.sample.watched.start)
        return summary.warned(self.warnings, summary.of_ensemble(self.best, self.members(), lives))


def ensemble(
    time: Any,
    models: Any = None,
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
    m: int | None = None,
    extended: bool = True,
    fixed: Any = None,
) -> Ensemble:
    """Fit several models, for intervals that allow for the choice among them.

    Parameters
    ----------
    time, models, event, upper, entry, count, m, extended, fixed
        As in `compare`.

    Returns
    -------
    Ensemble
        With `quantile`, `survival` and `hazard`, as on a `Fit`, and `warnings`.

    Examples
    --------
    >>> together = lfrps.ensemble(lfrps.load_leukemia())
    >>> together.best.model.name, together.quantile(0.5).round(-1).to_numpy().tolist()
    ('gompertz', [[1190.0, 1030.0, 1340.0]])
    """
    return Ensemble.of(
        fit_each(as_sample(time, event, upper, entry, count), models, m, extended, fixed)
    )
