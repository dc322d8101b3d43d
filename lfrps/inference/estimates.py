"""Everything numerical that follows from an estimate: errors, criteria, intervals and bands."""

from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import likelihood
from ..distributions import Frozen
from ..numerics import Array
from . import goodness, intervals
from .curves import Curve, Curves
from .models import PARAMETERS, Rival
from .rival_search import Surface
from .search import Estimate

_labels = cache(pd.Index)  # making one from strings takes a tenth of a small fit


@dataclass(frozen=True, eq=False, repr=False)
class Inference(Estimate, Curves):
    """The numbers of a `Fit`, which adds the words and the pictures."""

    trace: pd.DataFrame | None = None
    converged: bool = True
    _louis: Array | None = None
    _regions: dict[float, Any] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_regions": {}}

    def _by_name(self, values: Array) -> pd.Series:
        return pd.Series(values, _labels(self.model.names).view(), copy=False)

    @property
    def params(self) -> pd.Series:
        """The estimates: the model's own among a, b and theta, or shape and scale."""
        return self._by_name(self.model.reported(self.best.point)[0])

    @property
    def loglik(self) -> float:
        """The log-likelihood at `params`."""
        return self.best.loglik

    @property
    def status(self) -> str:
        """One of "interior", "boundary" (an estimate at 0) and "limit" (no finite maximum)."""
        return self.best.status

    @property
    def peaks(self) -> pd.DataFrame:
        """The highest peak of the likelihood, then any other within 2 of its logarithm."""
        rows = [(*peak.point, peak.loglik, peak.status) for peak in self.summits]
        if isinstance(self.model, Rival):
            return pd.DataFrame([{**self.params, "loglik": self.loglik, "status": self.status}])
        return pd.DataFrame(rows, columns=[*PARAMETERS, "loglik", "status"])

    @cached_property
    def dist(self) -> Frozen:
        """The fitted distribution."""
        return self.model.freeze(*self.best.point)

    @cached_property
    def _covariance(self) -> Array:
        cov, block = np.full((3, 3), np.nan), np.ix_(self.regular, self.regular)
        if self.regular and isinstance(self.model, Rival):
            return Surface(self.sample, self.model).covariance(self.best.point)
        if self.regular:
            information = self._louis
            if information is None:
                with np.errstate(all="ignore"):
                    _, information = likelihood.derivatives(
                        self.sample, self.model.law, self.best.point
                    )
            cov[block] = likelihood.invert(information[block])
        return cov

    @property
    def cov(self) -> pd.DataFrame:
        """The inverse of the observed information; NaN where `se` is."""
        own = self._covariance[np.ix_(self.model.index, self.model.index)]
        slopes = self.model.reported(self.best.point)[1]
        return pd.DataFrame(own * slopes * slopes[:, None], self.model.names, self.model.names)

    @property
    def se(self) -> pd.Series:
        """Standard errors. NaN for an estimate on the boundary, and for all at a limit."""
        slopes = np.abs(self.model.reported(self.best.point)[1])
        return self._by_name(slopes * np.sqrt(self._covariance.diagonal()[self.model.index]))

    def _criterion(self, name: str) -> float:
        return goodness.criteria(self.loglik, len(self.model.free), self.sample.n)[name]

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return self._criterion("aic")

    @property
    def aicc(self) -> float:
        """AIC corrected for a small sample."""
        return self._criterion("aicc")

    @property
    def bic(self) -> float:
        """Schwarz's criterion, with n the number of units."""
        return self._criterion("bic")

    def _region(self, level: float) -> Any:
        if level not in self._regions:
            self._regions[level] = intervals.region(self, level)
        return self._regions[level]

    def confint(self, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """Confidence intervals, in columns ``lower`` and ``upper``.

        Profile intervals stay in range, and reach its end where the data set no limit.
        Wald intervals (``method="wald"``) are estimate ± z × se, in range or not. Like every
        interval of a single fit, they take the model as given; see `ensemble`.
        """
        if method == "wald":
            reach = intervals.normal_point(level) * self.se
            return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})
        if method != "profile":
            raise ValueError(f'method must be "profile" or "wald", not {method!r}')
        region, names = self._region(level), self.model.names
        limits = [(np.nan, np.nan) if self.abrupt else region.interval(name) for name in names]
        return pd.DataFrame(limits, names, ["lower", "upper"])

    def profile(self, name: str, values: Any) -> pd.Series:
        """The highest log-likelihood with the parameter `name` held at each of `values`."""
        if name not in self.model.names:
            raise ValueError(f"{self.model.name} has {', '.join(self.model.names)}, not {name!r}")
        values = np.atleast_1d(np.asarray(values, float))
        valid = (values >= 0 if name in PARAMETERS else values > 0) & (values < np.inf)
        if name == "theta":
            valid = self.model.law.admits(values) & (values >= self.model.theta_range[0])
        if not valid.all():
            raise ValueError(f"{name} = {values[~valid][0]:g} is outside this model's range")
        heights = intervals.profile_loglik(self, name, values)
        return pd.Series(heights, pd.Index(values, name=name), name="loglik")

    def _estimate_and_band(self, curve: Curve, at: Array, level: float, method: str) -> Array:
        value = curve(self.model.law, at, *map(np.array, self.best.point))
        if method == "wald" or self.abrupt:  # with no covariance, that band is NaN
            return np.vstack([value, intervals.wald_band(self, self._covariance, curve, at, level)])
        return np.vstack([value, self._region(level).band(curve, at)])

    def gof(
        self,
        bootstrap: int = 0,
        seed: Any = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> pd.DataFrame:
        """Rows ``K-S``, ``AD`` and ``CM``, with columns ``statistic``, ``pvalue`` and ``note``.

        P-values come from refitting `bootstrap` samples drawn from the fit. Under censoring
        or delayed entry the statistics are withheld. `jobs` and `scheduler` are as in `simulate`.
        """
        estimate = Estimate(self.sample, self.model, self.summits)
        return goodness.table(estimate, bootstrap, seed, jobs=jobs, scheduler=scheduler)
