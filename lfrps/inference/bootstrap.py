"""The parametric bootstrap, with the sample's own pattern of censoring."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .. import kernels, parallel
from ..numerics import Array, whole_number
from ..sample import Sample
from .models import NoEstimate
from .search import Estimate

_BLOCK = 25
_MOST_UNITS = 5_000_000  # of a sample with counts


def obstacle(sample: Sample) -> str:
    """Why no new sample can be drawn in the way that this one was, if none can."""
    if sample.upper is not None:
        return (
            "an interval does not say when its unit would have been inspected, had it failed "
            "at another time"
        )
    if sample.entry is not None and sample.censored:
        return (
            "with delayed entry and censoring together, the data do not say whether a unit is "
            "followed up to an age or for a length of time"
        )
    if sample.count is not None and sample.n > _MOST_UNITS:
        return f"each sample would need a row for each of the {sample.n:,} units"
    return ""


def resample(estimate: Estimate, generator: np.random.Generator) -> Sample:
    """New lifetimes from the fitted law, each beyond its unit's entry age.

    A censored row keeps its censoring time. An observed row draws one from the Kaplan-Meier
    estimate of the censoring law, given that it is no earlier than the row's own time.
    """
    sample, lifetime = estimate.sample, estimate.model.lifetime
    point = np.array(estimate.maximum.point)
    row = np.repeat(np.arange(len(sample.time)), sample.units.astype(int))
    time, event, failed = sample.time[row], sample.event[row], generator.random(sample.n)
    if sample.entry is not None:
        entry = sample.entry[row]
        life = lifetime.age(-np.log1p(-failed) - lifetime.log_survival(entry, point), point)
        if not np.isfinite(life).all():
            raise ValueError("no bootstrap can be drawn: under the fit, no unit lives to enter")
        return Sample(np.maximum(life, entry), event, entry=entry)
    life = lifetime.quantile(failed, point)
    if not sample.censored:
        return Sample(life, event)
    times, remaining = sample.censoring
    so_far = np.r_[1.0, remaining][np.searchsorted(times, time)]
    drawn = np.searchsorted(-remaining, -so_far * generator.random(sample.n))
    limit = np.where(event, np.r_[times, np.inf][drawn], time)
    return Sample(np.minimum(life, limit), life <= limit)


@kernels.required()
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
    if reason := obstacle(estimate.sample):
        raise ValueError(f"no bootstrap can be drawn: {reason}")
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
