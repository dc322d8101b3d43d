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
from . import bootstrap as resampling
from .estimates import Inference
from .models import PARAMETERS, Model, Rival
from .search import Estimate, maximise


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


def _fixed(null: Model, full: Model) -> list[str]:
    """The parameters that `null` takes from `full`."""
    if isinstance(full, Rival) and null.name in full.law.contains:
        return ["theta"]
    same_series = null.law == full.law and null.theta_range == full.theta_range
    fewer = set(null.free) < set(full.free) and not isinstance(full, Rival)
    if not (fewer and ("theta" not in null.free or same_series)):
        raise ValueError(
            f"{null.name} is not nested in {full.name}: the first fit must be the second with "
            "parameters fixed, on the same series and range of theta"
        )
    return [name for name in full.free if name not in null.free]


def _score_correlation(null: Inference, full: Model, names: list[str]) -> float:
    """The correlation of two scores under the null, given the score of the remaining parameter."""
    if null.sample.gaps():  # the scheme of observation is not known
        return np.nan
    a, b, _ = null.best.point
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


def _mixture(null: Inference, full: Model, fixed: list[str]) -> dict[int, float]:
    """The weight of each chi-square in the large-sample null law (Self and Liang 1987)."""
    df = len(fixed)
    edge = [name for name in full.edge((0.0, 0.0, full.law.neutral)) if name in fixed]
    if len(edge) < 2:
        return {df - 1: 0.5, df: 0.5} if edge else {df: 1.0}
    # Where theta's score vanishes at 0, or the correlation is unknown, -1 is the cautious choice.
    both = np.arccos(np.nan_to_num(_score_correlation(null, full, edge), nan=-1.0)) / (2 * np.pi)
    return {0: 0.5 - both, 1: 0.5, 2: both}


def _refitted(null: Model, full: Model, sample: Sample) -> float:
    return max(2 * (maximise(sample, full).best.loglik - maximise(sample, null).best.loglik), 0.0)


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
    fixed = _fixed(null, full)
    statistic = 2 * (full_fit.loglik - null_fit.loglik)
    if statistic < -1e-3:
        raise ValueError(f"the {full.name} fit is below {null.name}'s, so not a maximum: use fit")
    statistic = statistic if statistic > 1e-8 else 0.0

    weights = _mixture(null_fit, full, fixed)
    reference = " + ".join(f"{w:.3g} chi2({k})" for k, w in weights.items()).removeprefix("1 ")
    tail = sum(w * stats.chi2.sf(statistic, k) for k, w in weights.items() if k)
    pvalue = asymptotic = float(tail) if statistic else 1.0
    note, replicates = "", np.empty(0)
    if null_fit.status != "interior" or full_fit.status == "limit" or full_fit.abrupt:
        note = "a fit is at an edge that the reference does not allow for: prefer the bootstrap"
        if resampling.obstacle(null_fit.sample):
            note = note.replace("prefer the bootstrap", "take the p-value as a guide")
    if whole_number("bootstrap", bootstrap):
        source = Estimate(null_fit.sample, null, null_fit.summits)
        replicates, note = resampling.replicate(
            partial(_refitted, null, full), source, bootstrap, seed, jobs=jobs, scheduler=scheduler
        )
        pvalue = float(resampling.pvalue(statistic, replicates))
    plain = float(stats.chi2.sf(statistic, len(fixed)))
    return LRTest(statistic, len(fixed), pvalue, asymptotic, plain, reference, note, replicates)
