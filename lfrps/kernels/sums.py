"""The log-likelihood and its derivatives, summed over the rows: the inner loop of the search."""

from math import exp, inf, isfinite, log, nan, sqrt
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array
from . import TIME, WEIGHT, WIDTH, Problem
from .compiling import compiled, compiled_no_arrays
from .elementary import decay, logarithm
from .laws import CLASSICAL, Row, k_and_s, row, whole_row

GEOMETRIC, POISSON, LOGARITHMIC = range(3)


class Sums(NamedTuple):
    """The log-likelihood, θ ∂/∂θ of it, and its score and information in (a, b)."""

    loglik: float
    theta_score: float
    score_a: float
    score_b: float
    aa: float
    ab: float
    bb: float
    size_a: float  # the root of `aa`, had none of its terms cancelled
    size_b: float


@compiled()
def logliks(problem: Problem, points: Array) -> Array:
    """The log-likelihood at each line of a, b and theta."""
    values = np.empty(len(points))
    for i in range(len(points)):
        a, b, theta = points[i]
        if problem.intervals:  # their derivatives would cost more than their values
            values[i] = general_sums(problem, theta, a, b, np.bool_(False)).loglik
        else:
            values[i] = sums_at(problem, theta, a, b).loglik
    return values


@compiled_no_arrays()
def sums_at(problem: Problem, theta: float, a: float, b: float) -> Sums:
    """Several rows at a time for three of the paper's series, and otherwise row by row."""
    series, rows = k_and_s(problem.constants), problem.rows
    if problem.kind == CLASSICAL and not problem.intervals and a + b > 1e-250:
        # Each call has a constant series, and so is compiled to a loop of its own.
        if series == (2, 1):
            sums = vectorised_sums(GEOMETRIC, rows, theta, a, b)
        elif series == (1, 0):
            sums = vectorised_sums(POISSON, rows, theta, a, b)
        elif series == (1, 1):
            sums = vectorised_sums(LOGARITHMIC, rows, theta, a, b)
        else:
            return general_sums(problem, theta, a, b, np.bool_(True))
        if isfinite(sums.loglik):
            return sums
    return general_sums(problem, theta, a, b, np.bool_(True))


@compiled_no_arrays(fastmath={"reassoc", "contract"}, forceinline=True)
def vectorised_sums(series: int, rows: Array, theta: float, a: float, b: float) -> Sums:
    """`general_sums` with no intervals. It is NaN if a factor leaves the range of `logarithm`."""
    base = _term(series, theta, 0.0, np.bool_(False))
    normaliser = 1 / base.factor
    value = theta_score = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    for i in range(rows.shape[1]):
        x, exact, weight = rows[TIME, i], rows[WIDTH, i] == 0, rows[WEIGHT, i]
        half, rate = 0.5 * x * x, a + b * x if exact else 1.0
        term = _term(series, theta, a * x + b * half, exact)
        factor = rate * term.factor * normaliser
        value += weight * (logarithm(factor) + term.value if 1e-290 < factor < 1e290 else nan)
        variance, first = weight * term.variance, 1 / rate if exact else 0.0
        second = weight * first * first
        theta_score += weight * (term.theta_score - base.theta_score)
        ga += weight * (first - term.mean * x)
        gb += weight * (first * x - term.mean * half)
        aa += second - variance * x * x
        ab += second * x - variance * x * half
        bb += second * x * x - variance * half * half
        size_a += abs(second) + abs(variance) * x * x
        size_b += abs(second) * x * x + abs(variance) * half * half
    return Sums(value, theta_score, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b))


@compiled_no_arrays(fastmath={"contract"}, forceinline=True)
def _term(series: int, theta: float, H: float, exact: bool) -> Row:
    """`row` with no branch that depends on the row. Reordering these steps would lose digits."""
    negligible = 300.0 if theta > -1e100 else 900.0  # θp is nothing from this H on
    root_p, root_q = decay(0.5 * (H if negligible > H else negligible))
    u, q = theta * root_p * root_p, root_q * (1 + root_p)
    if series == POISSON:
        size = abs(u) + 1e-300
        small, rest = decay(size if size < 600 else 600.0)
        reduced = 1.0 if exact else rest / size  # C(u) / u, over exp(u) if u > 0
        mean = 1 + u if exact else (small if u < 0 else 1.0) / reduced
        exponent = -theta * q if theta > 0 else u if exact else 0.0
        return Row(
            exponent - H,
            mean,
            u if exact else mean * (1 + u - mean),
            u if exact else mean - 1,
            reduced,
        )
    w = (1 - theta) + theta * q if theta > 0 else 1 - u
    over_w = 1 / w
    odds = u * over_w
    if series == GEOMETRIC:
        extra, mean = (2 * odds, odds + over_w) if exact else (odds, over_w)
        factor = (1 - theta) * over_w * (over_w if exact else 1.0)  # this order stays in range
        return Row(-H, mean, extra * over_w, extra, factor)
    reduced = over_w if exact else logarithm(w) / (w - 1) if w != 1 else 1.0
    mean = over_w if exact else over_w / reduced
    variance = odds * over_w if exact else mean * (over_w - mean)
    return Row(-H, mean, variance, odds if exact else mean - 1, reduced)


@compiled_no_arrays(fastmath={"contract"})
def general_sums(problem: Problem, theta: float, a: float, b: float, derivatives: Any) -> Sums:
    kind, constants, rows = problem.kind, problem.constants, problem.rows
    base = whole_row(kind, constants, theta, 0.0, inf)
    value = theta_score = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    product = 1.0  # of the rows' factors
    for i in range(rows.shape[1]):
        x, width, weight = rows[TIME, i], rows[WIDTH, i], rows[WEIGHT, i]
        half, interval = 0.5 * x * x, 0 < width < inf
        H, middle = a * x + b * half, x + width / 2
        span = max(width * (a + b * middle), 1e-300) if interval else width
        term = row(kind, constants, theta, H, span)
        factor, variance = term.factor, weight * term.variance
        value += weight * (term.value - base.value)
        theta_score += weight * (term.theta_score - base.theta_score)
        ga -= weight * term.mean * x
        gb -= weight * term.mean * half
        aa -= variance * x * x
        ab -= variance * x * half
        bb -= variance * half * half
        size_a += abs(variance) * x * x
        size_b += abs(variance) * half * half
        if width == 0 or (interval and derivatives):
            # The term also depends on the rate a + b × middle: here are its two derivatives.
            rate = a + b * middle
            if interval:
                end = row(kind, constants, theta, H + span, 0.0)
                first = width * exp(end.value - term.value) * end.factor / factor
                second = weight * first * (first + width * end.mean)
                mixed = weight * first * (end.mean - term.mean)  # in the rate and in H
                aa += 2 * mixed * x
                ab += mixed * (half + x * middle)
                bb += 2 * mixed * half * middle
            else:
                factor *= rate
                first = 1 / rate
                second = weight * first * first
            ga += weight * first
            gb += weight * first * middle
            aa += second
            ab += second * middle
            bb += second * middle * middle
            size_a += abs(second)
            size_b += abs(second) * middle * middle
        if weight == 1:
            product *= factor
            if not 1e-50 < product < 1e50:
                value += log(product)
                product = 1.0
        elif factor != 1:
            value += weight * log(factor)
    value += log(product)
    value = value if value < inf and a + b > 1e-250 else -inf  # or H would round to 0
    return Sums(value, theta_score, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b))
