"""When a model has no maximum likelihood estimate, and why."""

import numpy as np

from ..sample import Sample
from .models import Model, NoEstimate


def require_estimable(sample: Sample, model: Model) -> None:
    """Raise NoEstimate for each cause that can be seen before a search."""
    require_exposure(sample)
    time, width, weight = sample.terms
    if width[0] > 0:  # no exact time: the likelihood depends only on survival at the rows' ends
        ends = np.r_[sample.time, sample.ends[sample.event], sample.entries]
        if len(np.unique(ends[ends > sample.start])) < len(model.free):
            raise NoEstimate(too_few_failures(sample, model.name, len(model.free)))
    if model.is_linear and not 1e-100 < sample.last < 1e100:
        raise NoEstimate(
            f"b is out of floating-point range for times near {sample.last:g}; use another unit"
        )
    if time[0] == width[0] == 0:
        _require_finite_density_at_zero(model, weight[0], weight[time > 0].sum())


def require_exposure(sample: Sample) -> None:
    """Every model needs a failure, and some time under observation."""
    if not sample.events:
        raise NoEstimate("every row is censored: with no event, no estimate exists")
    if not sample.last:
        raise NoEstimate("every time is 0, so no estimate exists")
    if not (sample.time if sample.entry is None else sample.time > sample.entry).any():
        raise NoEstimate(
            "no unit is known to have lasted for any time under observation, so the higher the "
            "risk, the better the fit: no estimate exists"
        )


def too_few_failures(sample: Sample, model: str, needed: int) -> str:
    """Why a likelihood with no finite maximum says nothing, if its failures are so few."""
    distinct = int(np.count_nonzero(sample.terms.width == 0))
    if distinct >= needed:
        return ""
    if sample.upper is None:
        return (
            f"{model} needs at least {needed} distinct event times and the sample has "
            f"{distinct}: its likelihood has no finite maximum, so no estimate exists"
        )
    if (distinct := sample.places(needed)) >= needed:
        return ""
    return (
        f"{model} needs failures in at least {needed} separate stretches of time, but the "
        f"rows overlap so that {distinct} would account for all: they cannot identify it"
    )


@np.errstate(all="ignore")
def _require_finite_density_at_zero(model: Model, at_zero: float, later: float) -> None:
    """Try each free parameter at a small and at a large value."""
    trials = [
        p.axis.theta(p.axis.grid[[1, -2]].clip(-2, 2)) if value is None else [value]
        for p, value in zip(model.parameters, model.held, strict=True)
    ]
    highest = np.fmax.reduce(model.lifetime.log_density(0.0, np.meshgrid(*trials)), axis=None)
    if not highest > -np.inf:
        cause = "has no density at time 0"
        if model.is_linear:
            cause = "has a = 0, so its density at time 0 is zero"
        raise NoEstimate(f"{model.name} {cause}, and the sample has an event at time 0")
    in_theta = model.law and "theta" in model.free and model.law.unbounded(at_zero, later)
    if highest == np.inf or in_theta:
        raise NoEstimate(
            f"the likelihood of {model.name} is unbounded, because the sample has an event at "
            "time 0, where the density can be made as large as one likes; no estimate exists"
        )
