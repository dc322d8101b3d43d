"""Newton's method within bounds, from many starts at once, with numerical derivatives.

The function takes points along its last axis, and the numbers of the runs that they belong to.
It should be a log-likelihood per unit, so that its rounding error is near 1e-16.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array

Function = Callable[[Array, Array], Array]

STEP = 3e-5  # of the differences, in standard deviations of one unit's information
TOLERANCE = 1e-12  # a run has converged when a Newton step would gain less than this
STALLED = 1e-6  # or when rounding blocks a step that promises less than this
ROUNDING = 1e-14  # a value that is lower by less than this share is not lower
MAX_ITERATIONS = 300


class Result(NamedTuple):
    x: Array
    value: Array
    converged: Array


@cache
def _stencil(size: int) -> Array:
    """The centre; a step along each axis and each pair of axes; and the same steps backwards."""
    axes = np.eye(size)
    steps = np.array([*axes, *(first + second for first, second in combinations(axes, 2))])
    return np.vstack([np.zeros(size), steps, -steps])


def differences(
    f: Function, runs: Array, x: Array, spacing: Array, low: Any, high: Any
) -> tuple[Array, Array, Array]:
    """The value, gradient and Hessian at each line of x, with `spacing` as the unit of length.

    Beside a bound they are taken a step inside it, and carried back.
    """
    size, centre = x.shape[1], np.clip(x, low + spacing, high - spacing)
    points, moved = centre + _stencil(size)[:, None] * spacing, np.any(centre != x)
    values = f(np.concatenate([points, x[None]]) if moved else points, runs)
    forwards, backwards = values[1 : len(points)].reshape(2, -1, len(x))
    second = forwards + backwards - 2 * values[0]
    hessian = second[:size].T[:, :, None] * np.eye(size)
    for along_both, (i, j) in zip(second[size:], combinations(range(size), 2), strict=True):
        hessian[:, i, j] = hessian[:, j, i] = (along_both - second[i] - second[j]) / 2
    gradient = (forwards - backwards)[:size].T / 2
    if moved:
        gradient += _times(hessian, np.where(centre != x, (x - centre) / spacing, 0))
    return values[-1 if moved else 0], gradient, hessian


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _size(x: Array) -> Array:
    """The order of magnitude of each line of coordinates."""
    return np.maximum(np.abs(x).max(axis=1, keepdims=True) / 10, 1)


def _spacing(old: Array, hessian: Array, x: Array, width: Array, step: float) -> Array:
    """The spacing that suits the curvature found with the old one."""
    suited = old * step / np.sqrt(np.abs(hessian.diagonal(0, 1, 2)) + 1e-30)
    return np.fmin(suited, np.minimum(5 * step * _size(x), width / 4))


def curvature(f: Function, x: Array, low: Any, high: Any) -> tuple[Array, Array, Array]:
    """The gradient, the Hessian, and the spacing that is their unit: for use, not for a climb."""
    spacing, runs = np.full(x.shape, STEP) * _size(x), np.arange(len(x))
    for _ in range(2):
        hessian = differences(f, runs, x, spacing, low, high)[2]
        spacing = _spacing(spacing, hessian, x, high - low, 10 * STEP)
    return *differences(f, runs, x, spacing, low, high)[1:], spacing


def _newton_step(gradient: Array, hessian: Array, blocked: Array) -> Array:
    """Positive curvature counts as negative, so that the step goes uphill everywhere."""
    gradient = np.where(blocked, 0, gradient)
    hessian = np.where(blocked[:, :, None] | blocked[:, None, :], 0, hessian)
    sizes, directions = np.linalg.eigh(hessian)
    step = _times(directions, _times(directions.mT, gradient) / (np.abs(sizes) + 1e-17))
    return np.where(blocked, 0, step)


def _feasible_step(gradient: Array, hessian: Array, at_low: Array, at_high: Array) -> Array:
    """Newton's step in the coordinates that it would not carry out through their bounds."""
    blocked = (at_low & (gradient <= 0)) | (at_high & (gradient >= 0))
    step = _newton_step(gradient, hessian, blocked)
    outwards = (at_low & (step < 0)) | (at_high & (step > 0))
    return _newton_step(gradient, hessian, blocked | outwards) if outwards.any() else step


def _within(x: Array, step: Array, low: Array, high: Array) -> Array:
    """x + step, cut short at the first bound, and before any coordinate has moved far."""
    room = np.minimum(np.where(step < 0, x - low, high - x) * (1 + 1e-12), _size(x) + np.abs(x))
    share = np.fmin.reduce(room / np.abs(step), axis=1, initial=1.0)
    return np.clip(x + share[:, None] * step, low, high)


class _Runs:
    """The state of each run: its best point `x`, and the `trial` to evaluate next.

    Each method takes the numbers of some runs, and returns those of them that are to go on.
    """

    def __init__(self, starts: Array, low: Array, high: Array, resolution: Any) -> None:
        self.low, self.high = (np.broadcast_to(bound, starts.shape) for bound in (low, high))
        self.x, self.value = np.clip(starts, low, high), np.full(len(starts), -np.inf)
        self.trial, self.converged = self.x.copy(), np.zeros(len(starts), bool)
        self.least_spacing = np.minimum(resolution, (self.high - self.low) / 4)
        self.spacing = np.clip(STEP * _size(self.x), self.least_spacing, (self.high - self.low) / 4)
        self.last_step, self.stretch = np.zeros(starts.shape), np.ones(len(starts))
        self.promise = np.full(len(starts), 10.0)  # a generous guess at what is still to gain

    def shorten(self, runs: Array, values: Array) -> Array:
        """A step that went downhill is shortened, until it is too short to matter."""
        x, trial = self.x[runs], self.trial[runs]
        # If only the bound itself was impossible, the maximum may be very close to it.
        blocked = (values == -np.inf) & np.any((trial == self.low[runs]) & (trial < x), axis=1)
        step = (trial - x) * np.where(blocked, 0.9, 0.25)[:, None]
        self.trial[runs], self.stretch[runs] = x + step, 1
        stalled = np.all(np.abs(step) <= 1e-3 * self.spacing[runs], axis=1)
        self.converged[runs] = stalled & (self.promise[runs] < STALLED)
        return runs[~stalled]

    def look_closer(self, runs: Array) -> Array:
        """Differences that reached out of the function's range are taken again."""
        self.spacing[runs] /= 100
        return runs[self.spacing[runs].max(axis=1) > 1e-9 * np.abs(self.x[runs]).max(axis=1)]

    def advance(self, runs: Array, gradient: Array, hessian: Array) -> Array:
        """The next trial is Newton's step."""
        x, spacing, low, high = self.x[runs], self.spacing[runs], self.low[runs], self.high[runs]
        step = _feasible_step(gradient, hessian, x <= low, x >= high)
        gain, step, last = np.sum(step * gradient, axis=1) / 2, step * spacing, self.last_step[runs]
        # Far from a maximum the steps can repeat themselves. They are then made longer.
        stretch = np.where(
            np.sum((step - 0.8 * last) * last, axis=1) > 0, 2 * self.stretch[runs], 1
        )
        trial = _within(x, step * stretch[:, None], low, high)
        suited = np.maximum(
            _spacing(spacing, hessian, x, high - low, STEP), self.least_spacing[runs]
        )
        self.trial[runs], self.last_step[runs], self.stretch[runs] = trial, step, stretch
        self.spacing[runs], self.promise[runs] = suited, np.minimum(10 * gain, 10)

        # The last step is so short that it needs no check. A plateau has no last step.
        short = (gain < TOLERANCE) & np.all(np.abs(trial - x) <= spacing / 10, axis=1)
        done = (short | (gain < 1e-4 * TOLERANCE)) & np.all(spacing <= 10 * suited, axis=1)
        self.converged[runs], taken = done, done & short
        self.x[runs[taken]] = trial[taken]
        self.value[runs[taken]] += gain[taken]
        return runs[~done]


@np.errstate(all="ignore")
def climb(
    f: Function, starts: Array, low: Any, high: Any, give_up: float = np.inf, resolution: Any = 0.0
) -> Result:
    """The local maximum above each start.

    With `give_up`, a run stops once it promises to stay that far below the highest. Differences
    are never taken over less than `resolution`.
    """
    runs = np.arange(len(starts))
    if not starts.size:
        return Result(starts, f(starts, runs), np.ones(len(starts), bool))
    state = _Runs(starts, low, high, resolution)
    for _ in range(MAX_ITERATIONS):
        trial, best = state.trial[runs], state.value[runs]
        values, gradient, hessian = differences(
            f, runs, trial, state.spacing[runs], state.low[runs], state.high[runs]
        )
        higher = values > best - ROUNDING * (1 + np.abs(best))
        state.x[runs[higher]], state.value[runs[higher]] = trial[higher], values[higher]
        smooth = higher & np.isfinite(hessian).all(axis=(1, 2))
        going = [state.advance(runs[smooth], gradient[smooth], hessian[smooth])]
        if not smooth.all():
            going.append(state.shorten(runs[~higher], values[~higher]))
            going.append(state.look_closer(runs[higher & ~smooth]))
        runs = np.concatenate(going)
        runs = runs[state.value[runs] + state.promise[runs] > state.value.max() - give_up]
        if not len(runs):
            break
    return Result(state.x, state.value, state.converged)
