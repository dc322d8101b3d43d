"""Intervals that allow for the model's having been chosen from many."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..inference import intervals
from ..inference.comparison import Entries, fit_each, rank
from ..inference.curves import Curves, Quantity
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
    its critical value of 3.84 loses what it trails by beyond those 2.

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
        With `quantile`, `survival` and `hazard`, as on a `Fit`.

    Examples
    --------
    >>> together = lfrps.ensemble(lfrps.load_leukemia())
    >>> together.best.model.name, together.quantile(0.5).round(-1).to_numpy().tolist()
    ('gompertz', [[1190.0, 1030.0, 1340.0]])
    """
    return Ensemble.of(
        fit_each(as_sample(time, event, upper, entry, count), models, m, extended, fixed)
    )
