"""Everything numerical that follows from an estimate: errors, criteria, intervals and bands."""

from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import kernels, likelihood
from ..numerics import Array
from . import goodness, intervals
from .curves import Curves, Quantity
from .scaled import Scaled
from .search import Estimate, maximise
from .surface import Surface

_labels = cache(pd.Index)  # making one from strings takes a tenth of a small fit


@dataclass(frozen=True, eq=False, repr=False)
class Inference(Estimate, Curves):
    """The numbers of a `Fit`, which adds the words and the pictures."""

    trace: pd.DataFrame | None = None
    converged: bool = True
    _louis: Array | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _by_name(self, values: Any) -> pd.Series:
        shown = np.array([values[i] for i in self.model.shown.values()])
        return pd.Series(shown, _labels(self.model.names).view(), copy=False)

    @property
    def params(self) -> pd.Series:
        """The estimates, and the values of any fixed parameters, by name."""
        return self._by_name(self.maximum.point)

    @property
    def loglik(self) -> float:
        """The log-likelihood at `params`."""
        return self.maximum.loglik

    @property
    def status(self) -> str:
        """One of "interior", "boundary" (an estimate at 0) and "limit" (no finite maximum)."""
        return self.maximum.status

    @property
    def peaks(self) -> pd.DataFrame:
        """The highest peak of the likelihood, then any other within 2 of its logarithm."""
        rows = [(*peak.point, peak.loglik, peak.status) for peak in self.maxima]
        names = [parameter.name for parameter in self.model.parameters]
        return pd.DataFrame(rows, columns=[*names, "loglik", "status"])

    @cached_property
    def dist(self) -> Any:
        """The fitted distribution."""
        return self.model.freeze(*self.maximum.point)

    @cached_property
    @np.errstate(all="ignore")
    def _covariance(self) -> Array:
        """Of a whole point. It is 0 for a fixed parameter, and NaN where it has no meaning."""
        model, point, among = self.model, self.maximum.point, self.regular
        cov = np.zeros((len(point), len(point)))
        cov[np.ix_(model.index, model.index)], block = np.nan, np.ix_(among, among)
        if among and model.is_linear and model.law:  # the paper's derivatives are exact
            information = self._louis
            if information is None:
                _, information = likelihood.derivatives(self.sample, model.law, point)
            cov[block] = likelihood.invert(information[block])
        elif among:
            cov[block] = Surface(Scaled.of(self.sample), model).covariance(np.array(point), among)
        return cov

    @property
    def cov(self) -> pd.DataFrame:
        """The inverse of the observed information; NaN where `se` is."""
        shown = list(self.model.shown.values())
        return pd.DataFrame(
            self._covariance[np.ix_(shown, shown)], self.model.names, self.model.names
        )

    @property
    def se(self) -> pd.Series:
        """Standard errors: 0 if fixed, NaN on the boundary, and NaN for all at a limit."""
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

    @cached_property
    def _regions(self) -> dict[float, intervals.Region]:
        return {}

    def _region(self, level: float) -> intervals.Region:
        if level not in self._regions:
            self._regions[level] = intervals.Region(self, level)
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
        limits = [(np.nan, np.nan) if self.irregular else region.interval(name) for name in names]
        return pd.DataFrame(limits, names, ["lower", "upper"])

    def profile(self, name: str, values: Any) -> pd.Series:
        """The highest log-likelihood with the parameter `name` held at each of `values`."""
        parameter, values = self.model.parameter(name), np.atleast_1d(np.asarray(values, float))
        if name not in self.model.free:
            raise ValueError(f"{name} is fixed in this fit, so it has no profile")
        valid = parameter.admits(values)
        if not valid.all():
            raise ValueError(f"{name} = {values[~valid][0]:g} is outside this model's range")
        heights = intervals.profile_loglik(self, name, values)
        return pd.Series(heights, pd.Index(values, name=name), name="loglik")

    def _estimate_and_limits(
        self, quantity: Quantity, at: Array, level: float, method: str
    ) -> Array:
        value = quantity(self.model.lifetime, at, np.array(self.maximum.point))
        if method == "wald" or self.irregular:  # with no covariance, those limits are NaN
            return np.vstack(
                [value, intervals.wald_limits(self, self._covariance, quantity, at, level)]
            )
        return np.vstack([value, self._region(level).limits(quantity, at)])

    def _for_bootstrap(self) -> Estimate:
        """The estimate as compiled code gives it, so that no replicate depends on a cache."""
        if self.trace is not None:  # EM's own
            return Estimate(self.sample, self.model, self.maxima)
        with kernels.required():
            return maximise(self.sample, self.model)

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
        estimate = self._for_bootstrap() if bootstrap else self
        return goodness.table(estimate, bootstrap, seed, jobs=jobs, scheduler=scheduler)
