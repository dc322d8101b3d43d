"""Likelihood-ratio tests, with the reference distribution that a boundary calls for."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from .. import likelihood
from ..distributions import quantile
from ..numerics import Array, whole_number
from ..sample import Sample
from ..series import PowerSeries
from . import bootstrap as resampling
from .estimates import Inference
from .models import PARAMETERS, Model
from .search import maximise

_ROUNDING = 1e-8  # a smaller statistic is 0


@dataclass(frozen=True)
class LRTest:
    """The result of `lr_test`.

    Attributes
    ----------
    statistic : float
        Twice the gain in log-likelihood.
    df : int
        The number of parameters that the null model fixes.
    pvalue : float
        From the bootstrap if there was one, otherwise `pvalue_asymptotic`.
    pvalue_asymptotic : float
        From `reference`, a mixture of chi-squares if the null is on the boundary.
    pvalue_chi2 : float
        From a plain chi-square, which ignores the boundary.
    reference : str
    note : str
        How the bootstrap went, or why the asymptotic reference is in doubt.
    replicates : ndarray
        The statistic in each bootstrap sample.
    """

    statistic: float
    df: int
    pvalue: float
    pvalue_asymptotic: float
    pvalue_chi2: float
    reference: str
    note: str
    replicates: Array = field(repr=False, compare=False)


def _as_case_of(null: Model, full: Model) -> tuple[float | None, ...] | None:
    """The values at which `full` must be held to give `null`, if any do. None marks a free one."""
    own = null.held[: len(null.baseline.parameters)]
    if null.baseline.name != full.baseline.name:
        # Two baselines can share a special case, as Weibull's and the paper's do the exponential.
        cases = null.baseline.special_cases
        shared = [
            full.baseline.special_cases[name]
            for name in cases.keys() & full.baseline.special_cases.keys()
            if all(value in (None, held) for value, held in zip(cases[name], own, strict=True))
        ]
        if not shared:
            return None
        own = shared[0] if None in own else tuple(np.nan if v is None else v for v in shared[0])
    if null.law is None or null.held[-1] == null.law.neutral:
        return own if full.law is None else (*own, full.law.neutral)
    theta = null.held[-1]
    in_range = null.theta_range == full.theta_range
    in_range = in_range if theta is None else full.parameters[-1].admits(theta)
    return (*own, theta) if null.law == full.law and in_range else None


def _imposed(null: Model, full: Model) -> dict[str, float]:
    """The parameters that are free in `full`, and the values at which `null` holds them."""
    case = _as_case_of(null, full)
    rows = list(zip(full.parameters, full.held, case, strict=True)) if case else []
    imposed = {p.name: value for p, held, value in rows if held is None and value is not None}
    if not imposed or any(held not in (None, value) for _, held, value in rows):
        raise ValueError(
            f"{null.name} is not nested in {full.name}: the first fit must be the second with "
            "parameters fixed, on the same series and range of theta"
        )
    return imposed


def _score_correlation(null: Inference, full: Model, names: list[str]) -> float:
    """The correlation of two scores under the null, given the score of the remaining parameter.

    It is known only within the class, and only for exact and right-censored times.
    """
    of_the_class = null.model.is_linear and full.is_linear and not (null.model.fixed or full.fixed)
    if null.sample.gaps() or not (of_the_class and full.law):
        return np.nan
    a, b, _ = null.maximum.point
    point, p = (a / full.law.order, b / full.law.order, 0.0), (np.arange(4000) + 0.5) / 4000
    life = quantile(full.law, p, *map(np.array, point))
    # Each lifetime ends in an event or at a censoring time, as the sample's own pattern has it.
    times, remaining = null.sample.censoring
    seen = np.r_[1.0, remaining][np.searchsorted(times, life)] / len(p)
    lost = -np.diff(remaining, prepend=1.0) * null.dist.sf(times)
    information = np.zeros((3, 3))
    for x, weight, observed in ((life, seen, True), (times, lost, False)):
        scores = likelihood.row_scores(x, full.law, point, observed)
        information += (scores * weight) @ scores.T
    cov = likelihood.invert(information)
    i, j = map(PARAMETERS.index, names)
    return -cov[i, j] / np.sqrt(cov[i, i] * cov[j, j])


def _mixture(null: Inference, full: Model, fixed: dict[str, float]) -> dict[int, float]:
    """The weight of each chi-square in the large-sample null law (Self and Liang 1987)."""
    df = len(fixed)
    edge = [name for name, value in fixed.items() if value in (full.parameter(name).low, np.inf)]
    if len(edge) < 2:
        return {df - 1: 0.5, df: 0.5} if edge else {df: 1.0}
    # Where theta's score vanishes at 0, or the correlation is unknown, -1 is the cautious choice.
    both = np.arccos(np.nan_to_num(_score_correlation(null, full, edge), nan=-1.0)) / (2 * np.pi)
    return {df - 2: 0.5 - both, df - 1: 0.5, df: both}


def _refitted(null: Model, full: Model, sample: Sample) -> float:
    statistic = 2 * (maximise(sample, full).maximum.loglik - maximise(sample, null).maximum.loglik)
    return statistic if statistic > _ROUNDING else 0.0


def lr_test(
    null_fit: Inference,
    full_fit: Inference,
    *,
    bootstrap: int = 0,
    seed: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> LRTest:
    """Test a model against a larger one that contains it.

    Parameters
    ----------
    null_fit, full_fit : Fit
        Fits to the same data.
    bootstrap : int
        If positive, take the p-value from this many samples drawn from `null_fit`, refitting
        both models to each.
    seed, jobs, scheduler
        As in `simulate`.

    Returns
    -------
    LRTest

    Examples
    --------
    >>> days = lfrps.load_leukemia()
    >>> test = lfrps.lr_test(lfrps.fit(days, "eg"), lfrps.fit(days, "lfrg"))
    >>> print(f"{test.statistic:.3f}, p = {test.pvalue:.4f} from {test.reference}")
    3.489, p = 0.0309 from 0.5 chi2(0) + 0.5 chi2(1)
    """
    if not (isinstance(null_fit, Inference) and isinstance(full_fit, Inference)):
        raise ValueError("lr_test takes two results of lfrps.fit")
    if not null_fit.sample.same_as(full_fit.sample):
        raise ValueError("the two fits were made on different data")
    null, full = null_fit.model, full_fit.model
    fixed = _imposed(null, full)
    statistic = 2 * (full_fit.loglik - null_fit.loglik)
    if statistic < -1e-3:
        raise ValueError(f"the {full.name} fit is below {null.name}'s, so not a maximum: use fit")
    statistic = statistic if statistic > _ROUNDING else 0.0

    weights = _mixture(null_fit, full, fixed)
    reference = " + ".join(f"{w:.3g} chi2({k})" for k, w in weights.items()).removeprefix("1 ")
    tail = sum(w * stats.chi2.sf(statistic, k) for k, w in weights.items() if k)
    pvalue = asymptotic = float(tail) if statistic else 1.0
    note, replicates = "", np.empty(0)
    advice = "prefer the bootstrap"
    if resampling.obstacle(null_fit.sample):
        advice = "take the p-value as a guide"
    if null_fit.status != "interior" or full_fit.status == "limit" or full_fit.irregular:
        note = f"a fit is at an edge that the reference does not allow for: {advice}"
    elif "theta" in fixed and isinstance(full.law, PowerSeries) and len(null.free) > 1:
        note = f"the other parameters can mimic theta, so the reference is poor: {advice}"
    if whole_number("bootstrap", bootstrap):
        source = null_fit._for_bootstrap()
        replicates, note = resampling.replicate(
            partial(_refitted, null, full), source, bootstrap, seed, jobs=jobs, scheduler=scheduler
        )
        pvalue = float(resampling.pvalue(statistic, replicates))
    plain = float(stats.chi2.sf(statistic, len(fixed)))
    return LRTest(statistic, len(fixed), pvalue, asymptotic, plain, reference, note, replicates)
