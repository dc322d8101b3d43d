"""The likelihood at a fixed theta, and Newton's method in (a, b): the inner loop of `search`.

`rows` has three lines: time, event (1 or 0) and weight. `terms` has two: the powers n and
log a_n of a finite series, or the k and s of a classical one.
"""

from math import cos, exp, expm1, hypot, inf, log, log1p, pi, sin, sqrt

import numpy as np

from ..numerics import Array
from . import compiled

KINDS = ("classical", "finite", "exponentiated")
CLASSICAL, FINITE, EXPONENTIATED = range(3)
Floats = tuple[float, ...]


@compiled()
def _exprel(y: float) -> float:
    return expm1(y) / y if y != 0 else 1.0


@compiled()
def _finite_row(terms: Array, theta: float, H: float, event: bool) -> Floats:
    order = terms[0, 0]
    log_u = log(max(theta, 1e-300)) - H
    top = -inf
    for j in range(terms.shape[1]):
        top = max(top, terms[1, j] + (terms[0, j] - order) * log_u)
    total = first = second = 0.0
    for j in range(terms.shape[1]):
        extra = terms[0, j] - order
        weight = exp(terms[1, j] + extra * log_u - top) * (terms[0, j] if event else 1.0)
        total += weight
        first += weight * extra
        second += weight * extra * extra
    mean = first / total
    return top + log(total) - order * H, order + mean, second / total - mean * mean, mean


@compiled()
def _exponentiated_row(theta: float, H: float, event: bool) -> Floats:
    if H == 0:
        return (-inf if event else 0.0), 0.0, 0.0, 0.0
    log_q = log(-expm1(-H)) if H < 0.7 else log1p(-exp(-H))
    odds = 1 / expm1(H)
    log_g, z = log(theta) + (theta - 1) * log_q - H, 1 - (theta - 1) * odds
    if event:
        return log_g, z, (1 - theta) * odds * (1 + odds), 1 + theta * log_q
    if H > 700:
        return log(theta) - H, 1.0, 0.0, 1.0
    log_S = log(-expm1(theta * log_q))
    ratio = exp(log_g - log_S)
    return log_S, ratio, ratio * (z - ratio), 1 / _exprel(-theta * log_q)


@compiled()
def _row(kind: int, terms: Array, theta: float, H: float, event: bool) -> Floats:
    """One row's φ = log g(H) or log S(H), then -φ', φ'' and θ ∂φ/∂θ.

    The first and last lack a term in theta alone, which is their value for a censored row at
    H = 0. For a power series -φ' and φ'' are the mean and variance of N given the row.
    """
    if kind == FINITE:
        return _finite_row(terms, theta, H, event)
    if kind == EXPONENTIATED:
        return _exponentiated_row(theta, H, event)
    k, s = terms[0, 0], terms[1, 0]  # C''(u) / C'(u) = k / w with w = 1 - su
    poisson, power = s == 0, 1 - s * k  # otherwise C(u) is a multiple of w^power - 1
    if H < 0.05 and (abs(theta) > 0.9 or poisson):
        q = -expm1(-H)
        p = 1 - q
    else:
        p = exp(-H)
        q = 1 - p
    u = theta * p
    w = (1 - s * theta) + s * theta * q if s * theta > 0 else 1 - s * u
    log_w = 0.0 if poisson else log(w)
    log_g = (-theta * q if theta > 0 else u) if poisson else -s * k * log_w
    extra = k * u / w
    if event:
        return log_g - H, 1 + extra, extra / w, extra
    if power == -1:  # geometric
        return -log_w - H, 1 / w, u / w / w, u / w
    if poisson:
        log_S = (log_g if theta > 0 else 0.0) + log(_exprel(-abs(u)))
    else:
        log_w = log1p(-s * u) if abs(u) < 0.5 else log_w
        log_S = log(-s * log_w / u) if u != 0 else 0.0
        if power != 0:
            log_S += max(power * log_w, 0.0) + log(_exprel(-abs(power * log_w)))
    ratio = exp(log_g - log_S)
    return log_S - H, ratio, ratio * (1 + extra - ratio), ratio - 1


@compiled()
def _sums(kind: int, terms: Array, rows: Array, theta: float, a: float, b: float) -> Floats:
    """The log-likelihood, θ ∂/∂θ of it, and its gradient and information in (a, b)."""
    base, _, _, base_pull = _row(kind, terms, theta, 0.0, np.bool_(False))
    value = pull = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    product = 1.0  # of the rates a + bx: one logarithm then serves many rows
    for i in range(rows.shape[1]):
        x, event, weight = rows[0, i], rows[1, i] > 0, rows[2, i]
        half = 0.5 * x * x
        phi, z, v, row_pull = _row(kind, terms, theta, a * x + b * half, event)
        value += weight * (phi - base)
        pull += weight * (row_pull - base_pull)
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
        ga += weight * (r - z * x)
        gb += weight * (r * x - z * half)
        square, v = weight * r * r, weight * v
        aa += square - v * x * x
        ab += (square - v * half) * x
        bb += square * x * x - v * half * half
        size_a += square + abs(v) * x * x
        size_b += square * x * x + abs(v) * half * half
    value += log(product)
    return (value if value < inf else -inf), pull, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b)


@compiled()
def _axes(sums: Floats, move_a: bool, move_b: bool) -> Floats:
    """Two steps in (a, b), conjugate and of unit length in the information.

    Negative curvature counts as positive, so that Newton's step goes uphill everywhere.
    """
    aa, ab, bb, size_a, size_b = sums[4:]
    aa, ab, bb = aa / size_a**2, ab / size_a / size_b, bb / size_b**2
    if not (move_a and move_b):
        along_a = 1 / (size_a * sqrt(abs(aa) + 1e-12)) if move_a else 0.0
        along_b = 1 / (size_b * sqrt(abs(bb) + 1e-12)) if move_b else 0.0
        return along_a, along_b, 0.0, 0.0
    angle, middle, spread = np.arctan2(2 * ab, aa - bb) / 2, (aa + bb) / 2, hypot((aa - bb) / 2, ab)
    first, second = sqrt(abs(middle + spread) + 1e-12), sqrt(abs(middle - spread) + 1e-12)
    c, s = cos(angle), sin(angle)
    return c / first / size_a, s / first / size_b, -s / second / size_a, c / second / size_b


@compiled()
def _newton_step(sums: Floats, move_a: bool, move_b: bool) -> Floats:
    a1, b1, a2, b2 = _axes(sums, move_a, move_b)
    first, second = a1 * sums[2] + b1 * sums[3], a2 * sums[2] + b2 * sums[3]
    return first * a1 + second * a2, first * b1 + second * b2, first**2 + second**2


@compiled()
def _climb(
    kind: int, terms: Array, rows: Array, held: Array, theta: float, a: float, b: float, best: Array
) -> None:
    """Climb from (a, b) within a, b >= 0, and overwrite `best` if the top is higher.

    `held` gives the value of a and of b, or NaN where it is free. `best` is a line of a
    profile: theta, a, b, log-likelihood and its slope in theta.
    """
    free_a, free_b = np.isnan(held[0]), np.isnan(held[1])
    a, b = (a if free_a else held[0]), (b if free_b else held[1])
    n = rows[2].sum()
    for iteration in range(300):
        if abs(a - best[1]) <= 0.01 * best[1] and abs(b - best[2]) <= 0.01 * best[2]:
            return  # this hill has been climbed already
        if iteration == 0:
            sums = _sums(kind, terms, rows, theta, a, b)
            if sums[0] == -inf:
                return
        move_a, move_b = free_a and (a > 0 or sums[2] > 0), free_b and (b > 0 or sums[3] > 0)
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
            if trial[0] > sums[0] - 1e-12 * (n + abs(sums[0])):  # higher, up to rounding
                break
            length /= 2
        else:
            break
        a, b, sums = new_a, new_b, trial
        if gain < 1e-11 * n and length == 1:
            break
    if sums[0] > best[3]:
        at = theta if theta != 0 else 1e-7  # θ ∂/∂θ says nothing at 0
        pull = sums[1] if theta != 0 else _sums(kind, terms, rows, at, a, b)[1]
        best[1], best[2], best[3], best[4] = a, b, sums[0], pull / at


@compiled()
def _level(kind: int, terms: Array, theta: float, log_survival: float) -> float:
    """The H at which log S reaches a given value, roughly."""
    censored = np.bool_(False)
    goal = _row(kind, terms, theta, 0.0, censored)[0] + log_survival
    low, high = -200.0, 7.0
    for _ in range(22):
        middle = (low + high) / 2
        if _row(kind, terms, theta, exp(middle), censored)[0] > goal:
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
    level = _level(kind, terms, guide[0], log_survival)
    top = guide[3]
    for line in lines:
        theta, before = line[0], level
        level = _level(kind, terms, theta, log_survival)
        if guide[3] > -inf:
            scale = level / before
            _climb(kind, terms, rows, held, theta, guide[1] * scale, guide[2] * scale, line)
        concave = theta > 1 if kind == EXPONENTIATED else theta <= 0
        if line[3] == -inf or (fresh and not concave):
            for share in (0.999, 0.001):
                _climb(kind, terms, rows, held, theta, share * level, 2 * (1 - share) * level, line)
        top, guide = max(top, line[3]), line
        # Far out these laws are a logistic or a Gumbel, whose likelihood has a single peak.
        falling = line[3] < top - 50 and line[4] * theta < 0
        logarithmic = kind == CLASSICAL and terms[0, 0] * terms[1, 0] == 1
        if falling and concave and abs(theta) > 1e3 and not logarithmic:
            return


@compiled()
def contour(
    kind: int, terms: Array, rows: Array, held: Array, line: Array, floor: float, rays: int
) -> Array:
    """Points (a, b) around a line of a profile at which the log-likelihood is `floor`.

    A ray that meets a = 0 or b = 0 slides along it, and so finds the corners of the region.
    """
    theta, a, b, top = line[0], line[1], line[2], line[3]
    sums = _sums(kind, terms, rows, theta, a, b)
    # On a boundary the likelihood drops by its slope as well as by its curvature.
    _, _, ga, gb, aa, ab, bb, size_a, size_b = sums
    sums = (top, 0.0, ga, gb, aa + ga * ga, ab + ga * gb, bb + gb * gb, size_a, size_b)
    a1, b1, a2, b2 = _axes(sums, np.isnan(held[0]), np.isnan(held[1]))
    depth = sqrt(2 * max(top - floor, 0.0))
    points = np.empty((rays, 2))
    for j in range(rays):
        c, s = cos(2 * pi * (j + 0.25) / rays), sin(2 * pi * (j + 0.25) / rays)
        da, db = c * a1 + s * a2, c * b1 + s * b2
        inside, outside, r = 0.0, inf, depth
        for _ in range(40):
            new_a, new_b = max(a + r * da, 0.0), max(b + r * db, 0.0)
            sums = _sums(kind, terms, rows, theta, new_a, new_b)
            if abs(sums[0] - floor) < 1e-5:
                inside = r
                break
            inside, outside = (r, outside) if sums[0] > floor else (inside, r)
            # Newton's method on sqrt(2 × drop), which is nearly linear along the ray.
            root = sqrt(2 * max(top - sums[0], 0.0))
            r += (root - depth) * root / (sums[2] * da * (new_a > 0) + sums[3] * db * (new_b > 0))
            if not inside < r < min(outside, 10 * inside + 10):
                r = (inside + outside) / 2 if outside < inf else 2 * inside
        points[j, 0], points[j, 1] = max(a + inside * da, 0.0), max(b + inside * db, 0.0)
    return points
