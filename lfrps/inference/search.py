"""The global maximum of the likelihood: every peak of the profile, and both ends of its range."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..kernels import LOGLIK, SLOPE, THETA
from ..numerics import Array
from ..sample import Sample
from .models import PARAMETERS, Model
from .profile import Profile, Scaled

NEARLY_EQUAL = 2.0  # a peak this close in log-likelihood is reported as a rival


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
    """What a search or EM found: the best peak first, then its rivals."""

    sample: Sample
    model: Model
    summits: tuple[Peak, ...]

    @property
    def best(self) -> Peak:
        return self.summits[0]

    @property
    def regular(self) -> list[int]:
        """Where, in (a, b, theta), the parameters that can have a standard error stand."""
        inside = [i for i in self.model.index if PARAMETERS[i] not in self.best.edge]
        return [] if self.best.is_limit else inside


def maximise(sample: Sample, model: Model) -> Estimate:
    model.require_estimable(sample)
    profile = Profile(Scaled.of(sample), model)
    summits = []
    for line, is_limit in peaks(profile):
        a, b, theta, loglik = map(float, profile.unscale(profile.exact(line)))
        summits.append(Peak(a, b, theta, loglik, model.edge((a, b, theta)), is_limit))
    return Estimate(sample, model, tuple(summits))


def peaks(profile: Profile) -> list[tuple[Array, bool]]:
    """The highest line of a profile and its rivals, each with whether it is a limit.

    The profile gains a line at each peak.
    """
    refine(profile)
    noise = profile.data.noise
    lines, model = profile.lines, profile.model
    height, last = lines[:, LOGLIK], len(lines) - 1
    plain = int(np.searchsorted(lines[:, THETA], model.law.neutral))
    low_end, high_end = model.law.ends
    ends = profile.axis.theta(profile.axis.grid[[0, -1]])
    limits = [i for i in (0, last) if lines[i, THETA] in ends and i != plain]
    if high_end.plain:  # that end is the plain LFR again, not a peak of its own
        limits = [i for i in limits if i != last]

    found: list[tuple[Array, bool]] = []
    rising = height.copy()
    if low_end.slow and 0 in limits:
        # What is still to gain beyond the grid, if the gap to the bound falls as 1 / log|θ|.
        theta = lines[0, THETA]
        rising[0] += max(lines[0, SLOPE] * theta * np.log(-theta), 0)
    padded = np.r_[-np.inf, height, -np.inf]
    tops = np.flatnonzero((height >= padded[:-2]) & (height >= padded[2:]))
    taken: list[int] = []  # a top is a peak of its own if a dip parts it from each of these
    for i in tops[np.argsort(-height[tops], kind="stable")]:
        if rising[i] < height.max() - NEARLY_EQUAL:
            continue
        if any(height[min(i, j) : max(i, j) + 1].min() > height[i] - 1e-3 for j in taken):
            continue
        taken.append(i)
        # Rounding makes ripples on a plateau. The plain LFR, or else the end, speaks for it.
        for k in (plain, *limits, last):
            if k <= last and height[min(i, k) : max(i, k) + 1].min() >= height[i] - noise:
                i = k
                break
        if i == last and high_end.plain:
            if found:
                continue
            i = plain if plain <= last and height[plain] >= height[i] - 1e-4 else i
        if not any(line[THETA] == lines[i, THETA] for line, _ in found):
            found.append((lines[i], i in limits))
    return found


def refine(profile: Profile, depth: float = NEARLY_EQUAL) -> None:
    """Add a line at every peak that could come within `depth` of the highest."""
    axis = profile.axis
    for rounds_left in range(5 if len(profile.lines) > 1 else 0, 0, -1):
        lines = profile.lines
        t, height = axis.t(lines[:, THETA]), lines[:, LOGLIK]
        width, rise = np.diff(t), np.diff(height)
        # What each interval would rise by at its left slope, and at its right slope.
        slope = lines[:, SLOPE] * (axis.theta(t + 0.01) - axis.theta(t - 0.01)) / 0.02
        left, right = slope[:-1] * width, slope[1:] * width
        room = np.maximum(np.abs(left), np.abs(right))
        hopeful = np.maximum(height[:-1], height[1:]) + room > height.max() - depth
        hopeful &= room > profile.data.noise
        crests = np.flatnonzero(hopeful & (left > 0) & (right < 0))
        new = [_crest(profile, lines[i], lines[i + 1]) for i in crests]
        if rounds_left > 1:
            # Slopes of one sign that overshoot the true rise threefold may hide a peak and a dip.
            overshoot = np.sign(left + right) * (left + right - 3 * rise)
            hidden = hopeful & (left * right >= 0) & (overshoot > 1e-5)
            new += [profile.at(axis.theta(middle)) for middle in (t[:-1] + width / 2)[hidden]]
        if not new:
            return
        profile.insert(new)


def _crest(profile: Profile, before: Array, after: Array) -> Array:
    """The line between two others at which the slope passes through 0."""
    axis = profile.axis
    low, high = float(axis.t(before[THETA])), float(axis.t(after[THETA]))
    seen = {low: before, high: after}

    def slope(t: float) -> float:
        if t not in seen:
            seen[t] = profile.at(float(axis.theta(np.array(t))))
        return seen[t][SLOPE] * (1 + abs(seen[t][THETA]))

    crest = seen[optimize.brentq(slope, low, high, xtol=1e-10, disp=False)].copy()
    crest[SLOPE] = 0.0
    return crest
