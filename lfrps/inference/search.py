"""The global maximum of the likelihood: every peak of the profile, and both ends of its range."""

from bisect import bisect_left
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from .._moved import former_attribute, migrated
from ..sample import Sample
from .existence import require_estimable, too_few_failures
from .models import Model, NoEstimate
from .profile import CONVERGED, HEIGHT, ProfileLikelihood
from .scaled import Scaled
from .shortcut import profile_likelihood

NEARLY_EQUAL = 2.0  # a local maximum this close in log-likelihood is reported too


class Maximum(NamedTuple):
    point: tuple[float, ...]
    loglik: float
    edge: tuple[str, ...] = ()  # the parameters on the boundary
    is_limit: bool = False
    converged: bool = True

    @property
    def status(self) -> str:
        return "limit" if self.is_limit else "boundary" if self.edge else "interior"


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a search or EM found: the highest maximum first, then any close to it."""

    sample: Sample
    model: Model
    maxima: tuple[Maximum, ...]

    best = former_attribute()
    summits = former_attribute()
    abrupt = former_attribute()

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = migrated(state) if "summits" in state else state
        vars(self).update({f.name: state[f.name] for f in fields(self) if f.name in state})

    @property
    def maximum(self) -> Maximum:
        return self.maxima[0]

    @property
    def irregular(self) -> bool:
        """Whether the fit all but has a last possible lifetime, where no AIC or interval holds."""
        law = self.model.law
        return law is not None and bool(law.abrupt(self.maximum.point[-1], self.sample.events))

    @property
    def regular(self) -> list[int]:
        """Where, in a point, the parameters that can have a standard error stand."""
        if self.maximum.is_limit or self.irregular:
            return []
        parameters = self.model.parameters
        return [i for i in self.model.index if parameters[i].name not in self.maximum.edge]


def maximise(sample: Sample, model: Model) -> Estimate:
    require_estimable(sample, model)
    profile = profile_likelihood(Scaled.of(sample), model)
    if not len(profile.lines):
        raise NoEstimate(f"the likelihood of {model.name} is out of floating-point range")
    found = local_maxima(profile)
    if found[0].is_limit and (reason := too_few_failures(sample, model.name, len(model.free))):
        raise NoEstimate(reason)
    return Estimate(sample, model, tuple(found))


def local_maxima(profile: ProfileLikelihood) -> list[Maximum]:
    """The highest maximum and its close seconds, in the original unit. The profile gains them."""
    profile.refine(NEARLY_EQUAL)
    model, found = profile.model, []
    for i, is_limit in peak_lines(profile):
        is_limit = is_limit or profile.runs_off(profile.lines[i])
        line = profile.exact(profile.lines[i])
        estimates = (line[:HEIGHT] * profile.surface.units).tolist()
        point = tuple(
            v if held is None else held for v, held in zip(estimates, model.held, strict=True)
        )
        loglik = float(line[HEIGHT] + profile.data.offset)
        converged = bool(line[CONVERGED] or is_limit)
        found.append(Maximum(point, loglik, model.edge(point), is_limit, converged))
    return found


def peak_lines(profile: ProfileLikelihood) -> list[tuple[int, bool]]:
    """The lines that are peaks, highest first, and whether each is at an open end of the range."""
    if profile.grid is None:
        return [(0, False)]
    parameter, noise = profile.parameter, profile.data.noise
    # Lists, since on a few dozen numbers they are quicker than arrays.
    values, height = profile.values.tolist(), profile.lines[:, HEIGHT].tolist()
    last, top = len(values) - 1, max(height)
    plain = bisect_left(values, parameter.neutral)  # the line of the baseline itself, if any
    plain = plain if plain <= last and values[plain] == parameter.neutral else -1
    limits = [i for i in (0, last) if i != plain and values[i] != parameter.low]
    # For some series the high end is the baseline again, and no peak of its own.
    returns = parameter.ends[1].plain and plain >= 0

    reach = height.copy()
    if parameter.ends[0].slow and values[0] < -1e30 and profile.lines[:2, CONVERGED].all():
        # What is still to gain beyond the grid, if the gap to the bound falls as 1 / log|θ|.
        outer, inner = np.log(-values[0]), np.log(-values[1])
        reach[0] += max(height[0] - height[1], 0) * inner / (outer - inner)

    def lowest(i: int, j: int) -> float:
        return min(height[min(i, j) : max(i, j) + 1])

    around = zip([-np.inf, *height], height, [*height[1:], -np.inf], strict=False)
    tops = [i for i, (before, here, after) in enumerate(around) if before <= here >= after]
    taken: list[int] = []  # a top is a peak of its own if a dip parts it from each of these
    found: list[int] = []
    for i in sorted(tops, key=lambda i: -height[i]):
        if reach[i] < top - NEARLY_EQUAL or any(lowest(i, j) > height[i] - 1e-3 for j in taken):
            continue
        taken.append(i)
        # Rounding makes ripples on a plateau. The baseline, or else the end, speaks for it.
        i = next((k for k in (plain, 0, last) if k >= 0 and lowest(i, k) >= height[i] - noise), i)
        if i == last and returns:
            if found:
                continue
            i = plain if height[plain] >= height[i] - 1e-4 else i
        if i not in found:
            found.append(i)
    return [(i, i in limits) for i in found]
