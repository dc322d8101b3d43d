"""Information criteria, and distances between the fitted and the empirical distribution."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..distributions import component_cumhazard
from ..numerics import Array, whole_number
from ..sample import Sample
from . import bootstrap
from .models import Model
from .search import Estimate, maximise

STATISTICS = ["K-S", "AD", "CM"]


def criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """AIC, AICC and BIC for k parameters and n rows. AICC needs n > k + 1."""
    aic = 2 * k - 2 * loglik
    aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.nan
    return {"aic": aic, "aicc": aicc, "bic": float(k * np.log(n) - 2 * loglik)}


def distances(log_cdf: Array, log_sf: Array) -> Array:
    """Kolmogorov-Smirnov, Anderson-Darling and Cramér-von Mises, from F and S at sorted times."""
    n = len(log_cdf)
    middle = (np.arange(n) + 0.5) / n
    gap = np.exp(log_cdf) - middle
    anderson = -n - 2 * middle @ (log_cdf + log_sf[::-1])
    return np.array([np.abs(gap).max() + 0.5 / n, anderson, 1 / (12 * n) + gap @ gap])


def _of(estimate: Estimate) -> Array:
    a, b, theta = estimate.best.point
    H, law = component_cumhazard(np.sort(estimate.sample.time), a, b), estimate.model.law
    return distances(law.logcdf(H, theta), law.logsf(H, theta))


def _refitted(model: Model, sample: Sample) -> Array:
    return _of(maximise(sample, model))


def table(estimate: Estimate, count: int, seed: Any, **options: Any) -> pd.DataFrame:
    count = whole_number("bootstrap", count)
    note = "no p-value: tables do not allow for fitted parameters, so ask for a bootstrap"
    result = pd.DataFrame({"statistic": np.nan, "pvalue": np.nan, "note": note}, STATISTICS)
    if estimate.sample.censored:
        return result.assign(
            note="withheld: it needs a complete sample, and some rows are censored"
        )
    result["statistic"] = observed = _of(estimate)
    if count:
        refit = partial(_refitted, estimate.model)
        replicates, result["note"] = bootstrap.replicate(refit, estimate, count, seed, **options)
        result["pvalue"] = bootstrap.pvalue(observed, replicates)
    if not estimate.sample.time.all():
        result.loc["AD"] = np.nan, np.nan, "withheld: it is infinite when a time is 0"
    return result
