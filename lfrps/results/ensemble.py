"""Intervals that allow for the model's having been chosen from many."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..inference import intervals
from ..inference.comparison import Entries, fit_each, rank
from ..inference.curves import Curve, Curves, Outlined
from ..inference.models import NoEstimate
from ..inference.search import Estimate
from ..numerics import Array
from ..sample import as_sample
from . import summary
from .result import Fit

EQUALLY_GOOD = 2.0  # a smaller gap in AIC is no evidence against a model


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Curves):
    """Several fits to one sample, taken together. Print it for a summary.

    An estimate is that of the best fit. Its 95% interval spans the profile intervals of all the
    models within 2 of the lowest AIC. A model further behind joins in with a narrower interval:
    its cut of 3.84 loses what it trails by beyond those 2.

    Attributes
    ----------
    ranking : DataFrame
        As from `compare`.
    fits : dict
        Each ranked model's `Fit`, best first.
    """

    ranking: pd.DataFrame
    fits: dict[str, Fit]
    _regions: dict[float, list[Outlined]] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_regions": {}}

    @classmethod
    def of(cls, entries: Entries) -> "Ensemble":
        ranking = rank(entries)
        fits = {
            name: Fit(entry.sample, entry.model, entry.summits)
            for name in ranking.index
            if isinstance(entry := entries[name], Estimate) and not entry.abrupt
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
        behind = self.ranking.delta_aic[list(self.fits)]
        cuts = intervals.normal_point(level) ** 2 - (behind - EQUALLY_GOOD).clip(lower=0)
        return {
            name: stats.chi2.cdf(cut, 1) for name, cut in cuts.items() if cut > 1e-3 * cuts.max()
        }

    def members(self, level: float = 0.95) -> list[str]:
        """The models that have a part in the intervals at this level."""
        return list(self._levels(level))

    def _estimate_and_band(self, curve: Curve, at: Array, level: float, method: str) -> Array:
        if method != "profile":
            raise ValueError("an ensemble has no Wald intervals; one of its fits does")
        if level not in self._regions:
            self._regions[level] = [
                intervals.region(self.fits[name], own) for name, own in self._levels(level).items()
            ]
        value = curve(self.best.model.law, at, *map(np.array, self.best.best.point))
        bands = np.vstack([region.band(curve, at) for region in self._regions[level]])
        return np.array([value, np.nanmin(bands, axis=0), np.nanmax(bands, axis=0)])

    def __repr__(self) -> str:
        return summary.of_ensemble(self.best, self.members(), self.quantile([0.1, 0.5]))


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
) -> Ensemble:
    """Fit several models, for intervals that allow for the choice among them.

    Parameters
    ----------
    time, models, event, upper, entry, count, m, extended
        As in `compare`.

    Returns
    -------
    Ensemble
        With `quantile`, `survival` and `hazard`, as on a `Fit`.

    Examples
    --------
    >>> together = lfrps.ensemble(lfrps.load_leukemia())
    >>> together.best.model.name, together.quantile(0.5).round(-1).to_numpy().tolist()
    ('gompertz', [[1190.0, 1030.0, 1340.0]])
    """
    return Ensemble.of(fit_each(as_sample(time, event, upper, entry, count), models, m, extended))
