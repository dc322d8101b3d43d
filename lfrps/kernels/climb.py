"""The likelihood at a fixed theta, and Newton's method in (a, b): the inner loop of `search`.

`terms` is the law's `kernel_terms`: the powers n and log a_n of a finite series, or the k and s
of a classical one. `held` is the value of a and of b, each NaN where it is free.
"""

from math import cos, exp, hypot, inf, log, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from ..numerics import Array
from . import EVENT, LOGLIK, SLOPE, THETA, TIME, WEIGHT, A, B, compiled
from .laws import CLASSICAL, EXPONENTIATED, _bend, _row


class Sums(NamedTuple):
    """The log-likelihood, θ ∂/∂θ of it, and its score and information in (a, b)."""

    loglik: float
    pull: float
    score_a: float
    score_b: float
    aa: float
    ab: float
    bb: float
    size_a: float  # the root of `aa`, had none of its terms cancelled
    size_b: float


Floats = tuple[float, ...]


@compiled()
def _sums(kind: int, terms: Array, rows: Array, theta: float, a: float, b: float) -> Sums:
    base = _row(kind, terms, theta, 0.0, np.bool_(False))
    value = pull = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    product = 1.0  # of the rates a + bx: one logarithm then serves many rows
    for i in range(rows.shape[1]):
        x, event, weight = rows[TIME, i], rows[EVENT, i] > 0, rows[WEIGHT, i]
        half = 0.5 * x * x
        row = _row(kind, terms, theta, a * x + b * half, event)
        value += weight * (row.value - base.value)
        pull += weight * (row.pull - base.pull)
        r = 0.0
        if event:
            rate = a + b * x
            r = 1 / rate
            if weight != 1:
                value += weight * log(rate)
            else:
                product *= rate
                if not 1e-100 < product < 1e100:
                    value += log(product)
                    product = 1.0
        ga += weight * (r - row.mean * x)
        gb += weight * (r * x - row.mean * half)
        square, v = weight * r * r, weight * row.variance
        aa += square - v * x * x
        ab += (square - v * half) * x
        bb += square * x * x - v * half * half
        size_a += square + abs(v) * x * x
        size_b += square * x * x + abs(v) * half * half
    value += log(product)
    value = value if value < inf else -inf
    return Sums(value, pull, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b))


@compiled()
def _axes(sums: Sums, move_a: bool, move_b: bool) -> Floats:
    """Two steps in (a, b), conjugate and of unit length in the information.

    Negative curvature counts as positive, so that Newton's step goes uphill everywhere.
    """
    size_a, size_b = sums.size_a, sums.size_b
    aa, ab, bb = sums.aa / size_a**2, sums.ab / size_a / size_b, sums.bb / size_b**2
    if not (move_a and move_b):
        along_a = 1 / (size_a * sqrt(abs(aa) + 1e-12)) if move_a else 0.0
        along_b = 1 / (size_b * sqrt(abs(bb) + 1e-12)) if move_b else 0.0
        return along_a, along_b, 0.0, 0.0
    angle, middle, spread = np.arctan2(2 * ab, aa - bb) / 2, (aa + bb) / 2, hypot((aa - bb) / 2, ab)
    first, second = sqrt(abs(middle + spread) + 1e-12), sqrt(abs(middle - spread) + 1e-12)
    c, s = cos(angle), sin(angle)
    return c / first / size_a, s / first / size_b, -s / second / size_a, c / second / size_b


@compiled()
def _newton_step(sums: Sums, move_a: bool, move_b: bool) -> Floats:
    a1, b1, a2, b2 = _axes(sums, move_a, move_b)
    first, second = a1 * sums.score_a + b1 * sums.score_b, a2 * sums.score_a + b2 * sums.score_b
    return first * a1 + second * a2, first * b1 + second * b2, first**2 + second**2


@compiled()
def _climb(
    kind: int, terms: Array, rows: Array, held: Array, theta: float, a: float, b: float, best: Array
) -> None:
    """Climb from (a, b) within a, b >= 0, and overwrite the line `best` if the top is higher."""
    held_a, held_b = held
    free_a, free_b = np.isnan(held_a), np.isnan(held_b)
    a, b = (a if free_a else held_a), (b if free_b else held_b)
    n = rows[WEIGHT].sum()
    for iteration in range(300):
        if abs(a - best[A]) <= 0.01 * best[A] and abs(b - best[B]) <= 0.01 * best[B]:
            return  # this hill has been climbed already
        if iteration == 0:
            sums = _sums(kind, terms, rows, theta, a, b)
            if sums.loglik == -inf:
                return
        move_a, move_b = (
            free_a and (a > 0 or sums.score_a > 0),
            free_b and (b > 0 or sums.score_b > 0),
        )
        da, db, gain = _newton_step(sums, move_a, move_b)
        if (a == 0 and da < 0) or (b == 0 and db < 0):
            da, db, gain = _newton_step(sums, a > 0, b > 0)
        if not gain > 1e-19 * n:
            break
        wall_a, wall_b = (-a / da if da < 0 else inf), (-b / db if db < 0 else inf)
        length = min(1.0, wall_a, wall_b)
        for _ in range(60):
            new_a = 0.0 if length == wall_a else a + length * da
            new_b = 0.0 if length == wall_b else b + length * db
            trial = _sums(kind, terms, rows, theta, new_a, new_b)
            if trial.loglik > sums.loglik - 1e-12 * (
                n + abs(sums.loglik)
            ):  # higher, up to rounding
                break
            length /= 2
        else:
            break
        a, b, sums = new_a, new_b, trial
        if gain < 1e-11 * n and length == 1:
            break
    if sums.loglik > best[LOGLIK]:
        at = theta if theta != 0 else 1e-7  # θ ∂/∂θ says nothing at 0
        pull = sums.pull if theta != 0 else _sums(kind, terms, rows, at, a, b).pull
        best[A], best[B], best[LOGLIK], best[SLOPE] = a, b, sums.loglik, pull / at


@compiled()
def _level(kind: int, terms: Array, theta: float, log_survival: float) -> float:
    """The H at which log S reaches a given value, roughly."""
    censored = np.bool_(False)
    goal = _row(kind, terms, theta, 0.0, censored).value + log_survival
    low, high = -200.0, 7.0
    for _ in range(22):
        middle = (low + high) / 2
        if _row(kind, terms, theta, exp(middle), censored).value > goal:
            low = middle
        else:
            high = middle
    return exp(low)


@compiled()
def sweep(
    kind: int,
    terms: Array,
    rows: Array,
    held: Array,
    log_survival: float,
    lines: Array,
    guide: Array,
    fresh: bool,
) -> None:
    """Maximise over (a, b) at each line's theta in turn, improving `lines` in place.

    Each climb starts from the line before (the first from `guide`), rescaled to keep the
    survival at time 1, whose empirical logarithm is `log_survival`. With `fresh`, more climbs
    start from an exponential and a Rayleigh law wherever there can be several hills.
    """
    level = _level(kind, terms, guide[THETA], log_survival)
    top = guide[LOGLIK]
    logarithmic = kind == CLASSICAL and _bend(terms) == (1, 1)
    for line in lines:
        theta, before = line[THETA], level
        level = _level(kind, terms, theta, log_survival)
        if guide[LOGLIK] > -inf:
            scale = level / before
            _climb(kind, terms, rows, held, theta, guide[A] * scale, guide[B] * scale, line)
        concave = theta > 1 if kind == EXPONENTIATED else theta <= 0
        if line[LOGLIK] == -inf or (fresh and not concave):
            for share in (0.999, 0.001):
                _climb(kind, terms, rows, held, theta, share * level, 2 * (1 - share) * level, line)
        top, guide = max(top, line[LOGLIK]), line
        # Far out these laws are a logistic or a Gumbel, whose likelihood has a single peak.
        falling = line[LOGLIK] < top - 50 and line[SLOPE] * theta < 0
        if falling and concave and abs(theta) > 1e3 and not logarithmic:
            return


@compiled()
def contour(
    kind: int, terms: Array, rows: Array, held: Array, line: Array, floor: float, rays: int
) -> Array:
    """Points (a, b) around a line of a profile at which the log-likelihood is `floor`.

    A ray that meets a = 0 or b = 0 slides along it, and so finds the corners of the region.
    """
    theta, a, b, top = line[THETA], line[A], line[B], line[LOGLIK]
    sums = _sums(kind, terms, rows, theta, a, b)
    # On a boundary the likelihood drops by its slope as well as by its curvature.
    ga, gb = sums.score_a, sums.score_b
    aa, ab, bb = sums.aa + ga * ga, sums.ab + ga * gb, sums.bb + gb * gb
    sums = Sums(top, 0.0, ga, gb, aa, ab, bb, sums.size_a, sums.size_b)
    held_a, held_b = held
    a1, b1, a2, b2 = _axes(sums, np.isnan(held_a), np.isnan(held_b))
    depth = sqrt(2 * max(top - floor, 0.0))
    points = np.empty((rays, 2))
    for j in range(rays):
        c, s = cos(2 * pi * (j + 0.25) / rays), sin(2 * pi * (j + 0.25) / rays)
        da, db = c * a1 + s * a2, c * b1 + s * b2
        inside, outside, r = 0.0, inf, depth
        for _ in range(40):
            new_a, new_b = max(a + r * da, 0.0), max(b + r * db, 0.0)
            sums = _sums(kind, terms, rows, theta, new_a, new_b)
            if abs(sums.loglik - floor) < 1e-5:
                inside = r
                break
            inside, outside = (r, outside) if sums.loglik > floor else (inside, r)
            # Newton's method on sqrt(2 × drop), which is nearly linear along the ray.
            root = sqrt(2 * max(top - sums.loglik, 0.0))
            r += (
                (root - depth)
                * root
                / (sums.score_a * da * (new_a > 0) + sums.score_b * db * (new_b > 0))
            )
            if not inside < r < min(outside, 10 * inside + 10):
                r = (inside + outside) / 2 if outside < inf else 2 * inside
        points[j] = max(a + inside * da, 0.0), max(b + inside * db, 0.0)
    return points
