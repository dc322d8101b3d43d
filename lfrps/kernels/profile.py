"""The profile of theta: a line at each point of a grid, and more lines at its peaks."""

from math import asinh, exp, expm1, inf, log, log1p, sinh

import numpy as np

from ..numerics import Array
from . import CONVERGED, LOGLIK, SLOPE, THETA, A, B, Problem
from .climb import climb
from .compiling import compiled, compiled_no_arrays
from .laws import CLASSICAL, EXPONENTIATED, k_and_s, whole_row

BELOW_ONE, ABOVE_MINUS_ONE, POSITIVE, ANY, LINEAR = range(5)  # as in AXES


@compiled_no_arrays()
def _theta(axis: int, t: float) -> float:
    if axis == BELOW_ONE:
        return 0.0 - expm1(-t)
    if axis == ABOVE_MINUS_ONE:
        return expm1(t)
    return exp(t) if axis == POSITIVE else sinh(t) if axis == ANY else t


@compiled_no_arrays()
def _t(axis: int, theta: float) -> float:
    if axis == BELOW_ONE:
        return -log1p(-theta)
    if axis == ABOVE_MINUS_ONE:
        return log1p(theta)
    return log(theta) if axis == POSITIVE else asinh(theta) if axis == ANY else theta


@compiled_no_arrays()
def _level(problem: Problem, theta: float) -> float:
    """The H at which log S reaches the sample's own at time 1, roughly."""
    kind, constants = problem.kind, problem.constants
    start = whole_row(kind, constants, theta, 0.0, inf).value
    low, high, log_H = -200.0, 7.0, log(max(log1p(abs(theta)), 1.0)) if theta < 0 else 0.0
    for _ in range(30):  # Newton's method on log(-log S) against log H, within a bracket
        at = whole_row(kind, constants, theta, exp(log_H), inf)
        miss = log(max(at.value - start, -1e300) / problem.log_survival)
        if abs(miss) < 1e-3:
            break
        low, high = (low, log_H) if miss > 0 else (log_H, high)
        log_H -= miss * (start - at.value) / (at.mean * exp(log_H))
        if not low < log_H < high:
            log_H = (low + high) / 2
    return exp(log_H)


@compiled_no_arrays()
def _blank(line: Array, theta: float) -> None:
    line[THETA], line[A], line[B], line[LOGLIK], line[SLOPE] = theta, np.nan, np.nan, -inf, np.nan


@compiled_no_arrays()
def _early(kind: int, theta: float) -> bool:
    """Whether the law brings failures forward. If not, it is log-concave in H."""
    return theta < 1 if kind == EXPONENTIATED else theta > 0


@compiled_no_arrays()
def _follow(problem: Problem, line: Array, guide: Array, scale: float) -> None:
    """Climb from another line's a and b, times `scale`."""
    if guide[LOGLIK] > -inf:
        climb(problem, guide[A] * scale, guide[B] * scale, line)
        if problem.delayed and _early(problem.kind, line[THETA]):
            # Failures before the entry ages cost nothing, so survival need not be kept.
            climb(problem, guide[A], guide[B], line)


@compiled_no_arrays()
def _afresh(problem: Problem, line: Array, level: float) -> None:
    """Climb from an exponential and from a Rayleigh law."""
    for share in (0.999, 0.001):
        climb(problem, share * level, 2 * (1 - share) * level, line)


@compiled_no_arrays()
def _sweep(
    problem: Problem, lines: Array, levels: Array, first: int, stop: int, step: int, fresh: bool
) -> int:
    """Improve each line from the one before, rescaled to keep the survival at time 1.

    With `fresh`, more climbs start wherever there can be several maxima. Returns the last line met.
    """
    kind, top, i = problem.kind, lines[first, LOGLIK], first
    logarithmic = kind == CLASSICAL and k_and_s(problem.constants) == (1, 1)
    for i in range(first + step, stop, step):
        line, theta = lines[i], lines[i, THETA]
        if fresh:
            levels[i] = _level(problem, theta)
        _follow(problem, line, lines[i - step], levels[i] / levels[i - step])
        early = _early(kind, theta)
        concave = not (early or problem.delayed)
        # The sweeps carry a maximum to its neighbours, so every third theta is enough.
        restart = fresh and not concave and ((i - first) % 3 == 0 or i + step == stop)
        if restart or line[LOGLIK] == -inf:
            _afresh(problem, line, levels[i])
        if restart and early and problem.delayed:
            _afresh(problem, line, -problem.log_survival)
        top = max(top, line[LOGLIK])
        # Far out the concave laws are a logistic or a Gumbel, whose likelihood has a single peak.
        single = concave and abs(theta) > 1e3 and not logarithmic
        hopeless = line[LOGLIK] < top - 50 - (0 if single else problem.size)
        if fresh and hopeless and line[SLOPE] * step < 0:
            break
    return i


@compiled()
def scan(problem: Problem, thetas: Array, plain: int, rugged: int) -> Array:
    """A line at each theta: out from the plain LFR, and back if another maximum may take over."""
    lines, levels = np.empty((len(thetas), CONVERGED + 1)), np.empty(len(thetas))
    for i, theta in enumerate(thetas):
        _blank(lines[i], theta)
    levels[plain] = _level(problem, thetas[plain])
    _afresh(problem, lines[plain], levels[plain])
    for step, stop in ((1, len(thetas)), (-1, -1)):
        last = _sweep(problem, lines, levels, plain, stop, step, np.bool_(True))
        if step == rugged or problem.delayed:
            _sweep(problem, lines, levels, last, plain - step, -step, np.bool_(False))
    return lines


@compiled()
def between(problem: Problem, before: Array, after: Array, theta: float) -> Array:
    """The line at `theta`, climbed from two others."""
    line, level = np.empty(CONVERGED + 1), _level(problem, theta)
    _blank(line, theta)
    if abs(theta - before[THETA]) > abs(theta - after[THETA]):
        before, after = after, before
    for guide in (before, after):
        _follow(problem, line, guide, level / _level(problem, guide[THETA]))
    if line[LOGLIK] == -inf:
        _afresh(problem, line, level)
    return line


@compiled_no_arrays()
def _slope(axis: int, line: Array) -> float:
    """Of the profile, along the axis."""
    t = _t(axis, line[THETA])
    if axis in (BELOW_ONE, ABOVE_MINUS_ONE):
        return line[SLOPE] * exp(t if axis == ABOVE_MINUS_ONE else -t)
    return line[SLOPE] * (_theta(axis, t + 0.01) - _theta(axis, t - 0.01)) / 0.02


@compiled()
def _peak_between(problem: Problem, axis: int, before: Array, after: Array) -> Array:
    """The line between two others at which the slope passes through 0, by a bracketed secant."""
    low, high = _t(axis, before[THETA]), _t(axis, after[THETA])
    line, t, slope, last_t, last_slope = after, high, _slope(axis, after), low, _slope(axis, before)
    for tries in range(100):
        guess = t - slope * (t - last_t) / (slope - last_slope)
        if tries and min(abs(guess - t), high - low) < 1e-10:
            break
        if not low < guess < high or (tries > 6 and tries % 2):
            guess = (low + high) / 2
        found = between(problem, before, after, _theta(axis, guess))
        if found[THETA] in (before[THETA], after[THETA]):  # floating point has nothing between
            line = before if before[LOGLIK] > after[LOGLIK] else after
            break
        line, t, slope, last_t, last_slope = found, guess, _slope(axis, found), t, slope
        if slope > 0:
            before, low = line, t
        else:
            after, high = line, t
    line = line.copy()
    line[SLOPE] = 0.0
    return line


@compiled()
def refine(problem: Problem, axis: int, lines: Array, depth: float, noise: float) -> Array:
    """The lines, with one more at every peak that could come within `depth` of the highest."""
    for rounds_left in range(5, 0, -1):
        more, count, changed = np.empty((2 * len(lines), CONVERGED + 1)), 0, False
        floor = -inf
        for line in lines:
            floor = max(floor, line[LOGLIK] - depth)
        for i in range(len(lines)):
            before, after = lines[i], lines[min(i + 1, len(lines) - 1)]
            count = _append(more, count, before)
            low, high = _t(axis, before[THETA]), _t(axis, after[THETA])
            # What the interval would rise by at its left slope, and at its right slope.
            left, right = _slope(axis, before) * (high - low), _slope(axis, after) * (high - low)
            room, rise = max(abs(left), abs(right)), after[LOGLIK] - before[LOGLIK]
            if not (room > noise and max(before[LOGLIK], after[LOGLIK]) + room > floor):
                continue
            # Slopes of one sign that overshoot the true rise threefold may hide a peak and a dip.
            overshoot = np.sign(left + right) * (left + right - 3 * rise)
            if left > 0 and right < 0:
                new = _peak_between(problem, axis, before, after)
            elif rounds_left > 1 and left * right >= 0 and overshoot > 1e-5:
                new = between(problem, before, after, _theta(axis, (low + high) / 2))
            else:
                continue
            count, changed = _append(more, count, new), True
        lines = more[:count]
        if not changed:
            break
    return lines


@compiled_no_arrays()
def _append(lines: Array, count: int, line: Array) -> int:
    """Put a line after the first `count`, unless its theta is there. Returns their number."""
    if count and lines[count - 1, THETA] == line[THETA]:
        return count
    for column in range(CONVERGED + 1):
        lines[count, column] = line[column]
    return count + 1
