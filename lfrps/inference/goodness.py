"""Information criteria, and distances between the fitted and the empirical distribution."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..numerics import Array, log_either, whole_number
from ..sample import Sample
from . import bootstrap
from .models import Model
from .search import Estimate, maximise

STATISTICS = ["K-S", "AD", "CM"]


def criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """AIC, AICC and BIC for k parameters and n units. AICC needs n > k + 1."""
    aic = 2 * k - 2 * loglik
    aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.nan
    return {"aic": aic, "aicc": aicc, "bic": float(k * np.log(n) - 2 * loglik)}


def distances(log_cdf: Array, log_sf: Array, count: Array | None = None) -> Array:
    """Kolmogorov-Smirnov, Anderson-Darling and Cramér-von Mises, from F and S at sorted times."""
    count = np.ones(len(log_cdf)) if count is None else count
    n = count.sum()
    step = count / n  # of the empirical distribution
    middle = (np.cumsum(count) - count / 2) / n
    gap = np.exp(log_cdf) - middle
    anderson = -n - 2 * count @ (middle * log_cdf + (1 - middle) * log_sf)
    return np.array([np.max(np.abs(gap) + step / 2), anderson, count @ (gap**2 + step**2 / 12)])


def _of(estimate: Estimate) -> Array:
    time, _, count = estimate.sample.terms
    log_sf = estimate.model.lifetime.log_survival(time, estimate.maximum.point)
    return distances(log_either(-np.expm1(log_sf), np.exp(log_sf)), log_sf, count)


def _refitted(model: Model, sample: Sample) -> Array:
    return _of(maximise(sample, model))


def table(estimate: Estimate, count: int, seed: Any, **options: Any) -> pd.DataFrame:
    count = whole_number("bootstrap", count)
    note = "no p-value: tables do not allow for fitted parameters, so ask for a bootstrap"
    result = pd.DataFrame({"statistic": np.nan, "pvalue": np.nan, "note": note}, STATISTICS)
    if reason := "some rows are censored" if estimate.sample.censored else estimate.sample.gaps():
        return result.assign(note=f"withheld: it needs a complete sample, and {reason}")
    result["statistic"] = observed = _of(estimate)
    if count:
        refit = partial(_refitted, estimate.model)
        replicates, result["note"] = bootstrap.replicate(refit, estimate, count, seed, **options)
        result["pvalue"] = bootstrap.pvalue(observed, replicates)
    if not estimate.sample.time.all():
        result.loc["AD"] = np.nan, np.nan, "withheld: it is infinite when a time is 0"
    return result
