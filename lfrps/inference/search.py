"""The global maximum of the likelihood: every peak of the profile, and both ends of its range."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import likelihood
from ..kernels import LOGLIK, SLOPE, THETA
from ..numerics import Array
from ..sample import Sample
from .models import PARAMETERS, Model, Rival
from .profile import Profile, Scaled
from .rival_search import ShapeProfile

NEARLY_EQUAL = 2.0  # a peak this close in log-likelihood is reported too


class Peak(NamedTuple):
    a: float
    b: float
    theta: float
    loglik: float
    edge: tuple[str, ...] = ()  # the parameters on the boundary
    is_limit: bool = False

    @property
    def status(self) -> str:
        return "limit" if self.is_limit else "boundary" if self.edge else "interior"

    @property
    def point(self) -> tuple[float, float, float]:
        return self.a, self.b, self.theta


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a search or EM found: the best peak first, then any close to it."""

    sample: Sample
    model: Model
    summits: tuple[Peak, ...]

    @property
    def best(self) -> Peak:
        return self.summits[0]

    @property
    def abrupt(self) -> bool:
        """Whether the fit all but has a last possible lifetime, where no AIC or interval holds."""
        return bool(self.model.law.abrupt(self.best.theta, self.sample.events))

    @property
    def regular(self) -> list[int]:
        """Where, in (a, b, theta), the parameters that can have a standard error stand."""
        inside = [i for i in self.model.index if PARAMETERS[i] not in self.best.edge]
        return [] if self.best.is_limit or self.abrupt else inside


def maximise(sample: Sample, model: Model) -> Estimate:
    model.require_estimable(sample)
    if isinstance(model, Rival):
        point, is_limit = ShapeProfile(sample, model).summit()
        a, b, theta = map(float, point)
        peak = Peak(a, b, theta, likelihood.value(sample, model.law, point), is_limit=is_limit)
        return Estimate(sample, model, (peak,))
    profile = Profile(Scaled.of(sample), model)
    summits = []
    for line, is_limit in peaks(profile):
        a, b, theta, loglik = map(float, profile.unscale(profile.exact(line)))
        summits.append(Peak(a, b, theta, loglik, model.edge((a, b, theta)), is_limit))
    return Estimate(sample, model, tuple(summits))


def peaks(profile: Profile) -> list[tuple[Array, bool]]:
    """The highest line of a profile and its close seconds, each with whether it is a limit.

    The profile gains a line at each peak.
    """
    refine(profile)
    noise = profile.data.noise
    lines, model = profile.lines, profile.model
    # Lists, since on a few dozen numbers they are quicker than arrays.
    thetas, height, last = lines[:, THETA].tolist(), lines[:, LOGLIK].tolist(), len(lines) - 1
    plain = bisect_left(thetas, model.law.neutral)
    low_end, high_end = model.law.ends
    limits = [i for i in (0, last) if thetas[i] in profile.ends and i != plain]
    if high_end.plain:  # that end is the plain LFR again, not a peak of its own
        limits = [i for i in limits if i != last]

    found: list[tuple[Array, bool]] = []
    rising = height.copy()
    if low_end.slow and 0 in limits:
        # What is still to gain beyond the grid, if the gap to the bound falls as 1 / log|θ|.
        rising[0] += max(lines[0, SLOPE] * thetas[0] * np.log(-thetas[0]), 0)
    around = zip([-np.inf, *height], height, [*height[1:], -np.inf], strict=False)
    tops = [i for i, (before, here, after) in enumerate(around) if before <= here >= after]

    def lowest(i: int, j: int) -> float:
        return min(height[min(i, j) : max(i, j) + 1])

    taken: list[int] = []  # a top is a peak of its own if a dip parts it from each of these
    for i in sorted(tops, key=lambda i: -height[i]):
        if rising[i] < max(height) - NEARLY_EQUAL:
            continue
        if any(lowest(i, j) > height[i] - 1e-3 for j in taken):
            continue
        taken.append(i)
        # Rounding makes ripples on a plateau. The plain LFR, or else the end, speaks for it.
        for k in (plain, *limits, last):
            if k <= last and lowest(i, k) >= height[i] - noise:
                i = k
                break
        if i == last and high_end.plain:
            if found:
                continue
            i = plain if plain <= last and height[plain] >= height[i] - 1e-4 else i
        if not any(line[THETA] == thetas[i] for line, _ in found):
            found.append((lines[i], i in limits))
    return found


def refine(profile: Profile, depth: float = NEARLY_EQUAL) -> None:
    """Add a line at every peak that could come within `depth` of the highest."""
    profile.refine(depth)
