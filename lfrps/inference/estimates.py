"""Everything numerical that follows from an estimate: errors, criteria, intervals and bands."""

from dataclasses import dataclass, field
from functools import cache, cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .. import likelihood
from ..distributions import Frozen
from ..numerics import Array
from . import goodness, intervals
from .search import Estimate

_labels = cache(pd.Index)  # making one from strings takes a tenth of a small fit


@dataclass(frozen=True, eq=False, repr=False)
class Inference(Estimate):
    """The numbers of a `Fit`, which adds the words and the pictures."""

    trace: pd.DataFrame | None = None
    converged: bool = True
    _louis: Array | None = None
    _regions: dict[float, intervals.Region] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_regions": {}}

    def _by_name(self, values: Array) -> pd.Series:
        return pd.Series(values[self.model.index], _labels(self.model.free).view(), copy=False)

    @property
    def params(self) -> pd.Series:
        """The estimates of the model's own parameters among a, b and theta."""
        return self._by_name(np.array(self.best.point))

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
        return pd.DataFrame(rows, columns=["a", "b", "theta", "loglik", "status"])

    @cached_property
    def dist(self) -> Frozen:
        """The fitted distribution."""
        return self.model.freeze(*self.best.point)

    @cached_property
    def _covariance(self) -> Array:
        cov, block = np.full((3, 3), np.nan), np.ix_(self.regular, self.regular)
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
        return pd.DataFrame(own, self.model.free, self.model.free)

    @property
    def se(self) -> pd.Series:
        """Standard errors. NaN for an estimate on the boundary, and for all at a limit."""
        return self._by_name(np.sqrt(self._covariance.diagonal()))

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

    def _region(self, level: float, method: str) -> intervals.Region:
        if method != "profile":
            raise ValueError(f'method must be "profile" or "wald", not {method!r}')
        if level not in self._regions:
            self._regions[level] = intervals.Region(self, level)
        return self._regions[level]

    def confint(self, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """Confidence intervals, in columns ``lower`` and ``upper``.

        Profile intervals stay in range, and reach its end where the data set no limit.
        Wald intervals (``method="wald"``) are estimate ± z × se, in range or not.
        """
        if method == "wald":
            reach = intervals.normal_point(level) * self.se
            return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})
        limits = [self._region(level, method).interval(name) for name in self.model.free]
        return pd.DataFrame(limits, self.model.free, ["lower", "upper"])

    def profile(self, name: str, values: Any) -> pd.Series:
        """The highest log-likelihood with the parameter `name` held at each of `values`."""
        if name not in self.model.free:
            raise ValueError(f"{self.model.name} has {', '.join(self.model.free)}, not {name!r}")
        values = np.atleast_1d(np.asarray(values, float))
        valid = (values >= 0) & (values < np.inf)
        if name == "theta":
            valid = self.model.law.admits(values) & (values >= self.model.theta_range[0])
        if not valid.all():
            raise ValueError(f"{name} = {values[~valid][0]:g} is outside this model's range")
        heights = intervals.profile_loglik(self, name, values)
        return pd.Series(heights, pd.Index(values, name=name), name="loglik")

    def _band(self, curve: intervals.Curve, at: Any, level: float, method: str) -> pd.DataFrame:
        at, name = np.atleast_1d(np.asarray(at, float)), "time"
        valid, rule = (at >= 0) & (at < np.inf), "times must be finite and not negative"
        if curve is intervals.quantile:
            valid, rule, name = (at > 0) & (at < 1), "p must lie strictly between 0 and 1", "p"
        if not valid.all():
            raise ValueError(f"{rule}, not {at[~valid][0]:g}")
        with np.errstate(all="ignore"):
            value = curve(self.model.law, at, *map(np.array, self.best.point))
            if method == "wald":
                lower, upper = intervals.wald_band(self, self._covariance, curve, at, level)
            else:
                lower, upper = self._region(level, method).band(curve, at)
        columns = {"estimate": value, "lower": lower, "upper": upper}
        return pd.DataFrame(columns, pd.Index(at, name=name))

    def survival(
        self, time: Any, level: float = 0.95, method: str = "profile", *, given: float = 0.0
    ) -> pd.DataFrame:
        """Survival at each time, with a pointwise band: ``estimate``, ``lower``, ``upper``.

        It is the chance for a unit that has reached the age `given`.
        """
        if not (isinstance(given, Real) and 0 <= float(given) < np.inf):
            raise ValueError(f"given must be one age, finite and not negative, not {given!r}")
        return self._band(intervals.Survival(float(given)), time, level, method)

    def hazard(self, time: Any, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """The hazard at each time, with a pointwise band as in `survival`."""
        return self._band(intervals.hazard, time, level, method)

    def quantile(self, p: Any, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """The time by which a share p has failed, with its interval. The B10 life is p = 0.1."""
        return self._band(intervals.quantile, p, level, method)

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
