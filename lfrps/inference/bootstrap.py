"""The parametric bootstrap, with the sample's own pattern of censoring."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .. import parallel
from ..distributions import quantile
from ..numerics import Array, whole_number
from ..sample import Sample
from .models import NoEstimate
from .search import Estimate

_BLOCK = 25


def resample(estimate: Estimate, generator: np.random.Generator) -> Sample:
    """New lifetimes from the fitted law.

    A censored row keeps its censoring time. An observed row draws one from the Kaplan-Meier
    estimate of the censoring law, given that it is no earlier than the row's own time.
    """
    sample = estimate.sample
    point = map(np.array, estimate.best.point)
    life = quantile(estimate.model.law, generator.random(sample.n), *point)
    if not sample.censored:
        return Sample(life, sample.event)
    times, remaining = sample.censoring
    so_far = np.r_[1.0, remaining][np.searchsorted(times, sample.time)]
    drawn = np.searchsorted(-remaining, -so_far * generator.random(sample.n))
    limit = np.where(sample.event, np.r_[times, np.inf][drawn], sample.time)
    return Sample(np.minimum(life, limit), life <= limit)


def _block(
    statistic: Callable[[Sample], Any], estimate: Estimate, seed: tuple[int, ...], numbers: range
) -> list[Any]:
    values = []
    for number in numbers:
        sample = resample(estimate, parallel.stream(seed, number))
        with suppress(NoEstimate):  # `replicate` counts what is missing
            values.append(statistic(sample))
    return values


def replicate(
    statistic: Callable[[Sample], Any], estimate: Estimate, count: int, seed: Any, **options: Any
) -> tuple[Array, str]:
    """The statistic on `count` resamples, and a note that counts those with no estimate."""
    numbers, seed = range(whole_number("bootstrap", count)), parallel.entropy(seed)
    pieces = [(statistic, estimate, seed, numbers[i : i + _BLOCK]) for i in numbers[::_BLOCK]]
    values = [v for block in parallel.run(_block, pieces, **options) for v in block]
    if not values:
        raise ValueError(f"none of the {len(numbers)} bootstrap samples has an estimate")
    note = f"parametric bootstrap, refitting {len(values)} samples"
    if len(values) < len(numbers):
        note += f"; {len(numbers) - len(values)} more had too few events for an estimate"
    return np.array(values), note


def pvalue(observed: Any, replicates: Array) -> Any:
    """The share of samples, the observed one among them, with a statistic at least as large."""
    return (1 + np.sum(replicates >= observed - 1e-8, axis=0)) / (1 + len(replicates))
