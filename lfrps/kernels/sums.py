"""The log-likelihood and its derivatives, summed over the rows: the inner loop of the search."""

from math import exp, inf, log, sqrt
from typing import NamedTuple

from . import TIME, WEIGHT, WIDTH, Problem, bare
from .laws import row, whole_row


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


@bare(fastmath={"contract"})
def sums_at(problem: Problem, theta: float, a: float, b: float) -> Sums:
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
