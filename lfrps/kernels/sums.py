"""The log-likelihood and its derivatives, summed over the rows: the inner loop of the search."""

from math import exp, inf, isfinite, log, nan, sqrt
from typing import NamedTuple

from ..numerics import Array
from . import TIME, WEIGHT, WIDTH, Problem, bare
from .elementary import decay, logarithm
from .laws import CLASSICAL, bend, row, whole_row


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


@bare()
def sums_at(problem: Problem, theta: float, a: float, b: float) -> Sums:
    k, s = bend(problem.constants)
    if problem.kind == CLASSICAL and s * k == 2 and not problem.intervals and theta > -1e100:
        sums = geometric_sums(problem.rows, theta, a, b)
        if isfinite(sums.loglik) and a + b > 1e-250:
            return sums
    return general_sums(problem, theta, a, b)


@bare(fastmath={"reassoc", "contract"})
def geometric_sums(rows: Array, theta: float, a: float, b: float) -> Sums:
    """`general_sums` for the geometric series with no intervals, several rows at a time.

    With w = 1 - θp, S is (1 - θ) p / w, and the density is S × rate / w. The log-likelihood is
    NaN if a row's factor leaves the range of `logarithm`.
    """
    value = pull = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    for i in range(rows.shape[1]):
        x, exact, weight = rows[TIME, i], rows[WIDTH, i] == 0, rows[WEIGHT, i]
        half, rate = 0.5 * x * x, a + b * x if exact else 1.0
        H = a * x + b * half
        u, w = _geometric_part(theta, H)
        over_w = 1 / w
        odds = u * over_w
        factor = (1 - theta) * over_w * (rate * over_w if exact else 1.0)
        value += weight * (logarithm(factor) - H if 1e-290 < factor < 1e290 else nan)
        extra, mean = (2 * odds, odds + over_w) if exact else (odds, over_w)
        variance, first = weight * extra * over_w, 1 / rate if exact else 0.0
        second = weight * first * first
        pull += weight * (extra - theta / (1 - theta))
        ga += weight * (first - mean * x)
        gb += weight * (first * x - mean * half)
        aa += second - variance * x * x
        ab += second * x - variance * x * half
        bb += second * x * x - variance * half * half
        size_a += abs(second) + abs(variance) * x * x
        size_b += abs(second) * x * x + abs(variance) * half * half
    return Sums(value, pull, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b))


@bare(fastmath={"contract"}, forceinline=True)
def _geometric_part(theta: float, H: float) -> tuple[float, float]:
    """θp and 1 - θp. They stand apart from the sums, whose reordering would lose their digits."""
    p, q = decay(H if H < 300 else 300.0)  # θp is negligible from there on
    return theta * p, (1 - theta) + theta * q if theta > 0 else 1 - theta * p


@bare(fastmath={"contract"})
def general_sums(problem: Problem, theta: float, a: float, b: float) -> Sums:
    kind, constants, rows = problem.kind, problem.constants, problem.rows
    base = whole_row(kind, constants, theta, 0.0, inf)
    value = pull = ga = gb = aa = ab = bb = size_a = size_b = 0.0
    product = 1.0  # of the rows' factors
    for i in range(rows.shape[1]):
        x, width, weight = rows[TIME, i], rows[WIDTH, i], rows[WEIGHT, i]
        half, interval = 0.5 * x * x, 0 < width < inf
        H, middle = a * x + b * half, x + width / 2
        span = max(width * (a + b * middle), 1e-300) if interval else width
        term = row(kind, constants, theta, H, span)
        factor, variance = term.factor, weight * term.variance
        value += weight * (term.value - base.value)
        pull += weight * (term.pull - base.pull)
        ga -= weight * term.mean * x
        gb -= weight * term.mean * half
        aa -= variance * x * x
        ab -= variance * x * half
        bb -= variance * half * half
        size_a += abs(variance) * x * x
        size_b += abs(variance) * half * half
        if width < inf:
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
    return Sums(value, pull, ga, gb, aa, ab, bb, sqrt(size_a), sqrt(size_b))
