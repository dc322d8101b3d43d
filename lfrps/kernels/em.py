"""The steps of `lfrps.em` for complete samples, compiled for the simulation study.

EM spends nearly all its iterations on very small steps. For those, one pass over the sample
does everything: exp(-H) is updated by its Taylor series, and the two equations of the M-step
are solved from sums of powers of 1/(a + bx). Larger steps take the plain route.

A series is given by the k and s of `Classical.bend`, so that E(Z | x) = 1 + ku / (1 - su).
"""

from math import exp, expm1, log1p
from typing import Any, NamedTuple

import numpy as np

from ..numerics import Array
from .compiling import available, compiled

_SUMS = {"reassoc", "contract"}  # lets sums be vectorised; infinities and NaN keep their meaning
_SMALL_H = 1e-2  # the series of exp to the fifth power is then exact to 2e-15
_SMALL_RATE = 2e-3  # the M-step's series is then exact to about 1e-13


class Stops(NamedTuple):
    """Where EM stopped, for each sample."""

    estimates: Array  # by tolerance, by sample: a, b and theta
    iterations: Array
    converged: Array
    halved: Array  # how many steps overshot


@compiled(fastmath=_SUMS, inline="always")
def _one_pass_in_a_loop(
    x: Array, live: Array, p: Array, da: float, db: float, a: float, b: float, su: float
) -> tuple[float, ...]:
    """Move p by the last step, and return the sums that the next step needs.

    With r = 1/(a + bx), c_j sums x^j p / (1 - su), r_j sums r^j, and y_j sums (xr)^j.
    """
    c0 = c1 = c2 = r1 = r2 = r3 = r4 = y1 = y2 = y3 = y4 = 0.0
    for i in range(len(x)):
        t = x[i]
        d = t * (da + 0.5 * db * t)
        p_i = p[i] * (1 - d * (1 - d * (1 / 2 - d * (1 / 6 - d * (1 / 24 - d * (1 / 120))))))
        p[i] = p_i
        w, rate = 1 - su * p_i, a + b * t
        both = live[i] / (w * rate)
        e, r = p_i * rate * both, w * both
        y = r * t
        c0 += e
        c1 += e * t
        c2 += e * t * t
        rr, yy = r * r, y * y
        r1 += r
        r2 += rr
        r3 += rr * r
        r4 += rr * rr
        y1 += y
        y2 += yy
        y3 += yy * y
        y4 += yy * yy
    return c0, c1, c2, r1, r2, r3, r4, y1, y2, y3, y4


def _one_pass_in_numpy(
    x: Array, live: Array, p: Array, da: float, db: float, a: float, b: float, su: float
) -> tuple[Any, ...]:
    """The same for use without numba, as in a browser, where a loop over the rows is slow."""
    p *= np.exp(x * (-da - 0.5 * db * x))
    e, r = live * p / (1 - su * p), live / (a + b * x)
    y = r * x
    ex, rr, yy = e * x, r * r, y * y
    sums_of_r = r @ live, r @ r, rr @ r, rr @ rr
    return e @ live, e @ x, ex @ x, *sums_of_r, y @ live, y @ y, yy @ y, yy @ yy


_one_pass = _one_pass_in_a_loop if available() else _one_pass_in_numpy


@compiled(fastmath=_SUMS, inline="always")
def _small_step(excess: float, s2: float, s3: float, s4: float) -> float:
    """The δ with Σ r / (1 + δr) = Σ r - excess, from s_k = Σ r^k, by reversing the series."""
    inverse = 1 / s2
    d, second, third = excess * inverse, s3 * inverse, s4 * inverse
    return d * (1 + d * (second + d * (2 * second * second - third)))


@compiled(fastmath=_SUMS)
def _root(shift: Array, live: Array, other: float, goal: float, start: float) -> float:
    """The v >= 0 with Σ 1 / (v + other × shift) = goal; a negative root is taken as 0."""
    v = start
    for _ in range(200):
        first = second = 0.0
        for i in range(len(shift)):
            r = live[i] / (v + other * shift[i])
            first += r
            second += r * r
        # Newton's method on 1 / sum, which is concave and nearly linear in v.
        step = (first - goal) * first / (goal * second)
        if v + step <= 0:
            if v == 0:
                return 0.0
            v = 0.0
        else:
            v += step
            if abs(step) * second < 1e-8 * first:
                break
    return v


@compiled()
def _gain(x: Array, a: float, b: float, da: float, db: float, c1: float, c2: float) -> float:
    """The rise in the expected complete log-likelihood."""
    total = -c1 * da - c2 * db
    for t in x:
        total += np.log(((a + da) + (b + db) * t) / (a + b * t))
    return total


@compiled(inline="always")
def _theta(k: float, s: float, extra: float, theta: float) -> float:
    """The theta at which E(N) = 1 + extra, by Halley's method from the last value."""
    power = 1 - s * k  # C(θ) is a multiple of (1 - sθ)^power - 1
    if power == -1 or extra == 0:  # geometric
        return extra / (1 + extra)
    for _ in range(200):
        if s == 0:  # Poisson
            rate = k * theta
            mean = rate / -expm1(-rate) if rate < 0.5 else rate / (1 - exp(-rate))
        elif power == 0:  # logarithmic
            mean = theta / (1 - theta) / -log1p(-theta)
        else:
            mean = (k - s) * theta / (1 - s * theta) / -expm1(-power * log1p(-s * theta))
        # Derivatives of the mean in log(theta) are the cumulants of N.
        w = 1 / (1 - s * theta)
        gap = 1 + k * theta * w - mean
        variance = mean * gap
        third = variance * (gap - mean) + mean * k * theta * w * w
        miss = 1 + extra - mean
        step = miss * variance / (variance * variance + 0.5 * miss * (third - variance))
        if not abs(step) < 0.5:
            step = 0.5 if miss > 0 else -0.5
        theta = theta * (1 + step) if s * theta * (1 + step) < 1 else (1 + theta) / 2
        if abs(step) * w < 1e-4 or abs(miss) < 1e-15:
            break
    return theta


@compiled(fastmath=_SUMS)
def run(samples: Array, k: float, s: float, start: Array, tols: Array, limit: int) -> Stops:
    """EM on each line of `samples`, from the same (a, b, theta).

    `tols` falls. EM runs to the last, and notes on its way where each of the others would stop it.
    """
    reps, n = samples.shape
    size = -(-n // 8) * 8  # padded with rows of weight 0, so that no loop has a ragged end
    x, p, live = np.empty(size), np.empty(size), np.zeros(size)
    live[:n] = 1.0
    counts = np.zeros(reps, np.int64)
    stops = Stops(np.empty((len(tols), reps, 3)), counts, np.zeros(reps, np.bool_), counts.copy())
    for rep in range(reps):
        x[:n], x[n:] = samples[rep], samples[rep, 0]
        inverse = 1 / x
        least, most = x.min(), x.max()
        sum_x, sum_xx = x[:n].sum(), (x[:n] * x[:n]).sum()
        a, b, theta = start
        da = db = 0.0
        iteration = halved = passed = 0
        while iteration < limit and passed < len(tols):
            if iteration % 256 == 0 or most * (abs(da) + 0.5 * abs(db) * most) > _SMALL_H:
                for i in range(size):
                    p[i] = exp(-x[i] * (a + 0.5 * b * x[i]))
                da = db = 0.0
            c0, c1, c2, r1, r2, r3, r4, y1, y2, y3, y4 = _one_pass(
                x, live, p, da, db, a, b, s * theta
            )
            c1, c2 = sum_x + k * theta * c1, 0.5 * (sum_xx + k * theta * c2)
            da, db = _small_step(r1 - c1, r2, r3, r4), _small_step(y1 - c2, y2, y3, y4)
            if a == 0 and r1 <= c1:
                da = 0.0
            elif abs(r1 - c1) > _SMALL_RATE * (a + b * least) * r2:
                da = _root(x, live, b, c1, a) - a if b > 0 else n / c1 - a
            if b == 0 and y1 <= c2:
                db = 0.0
            elif abs(y1 - c2) * most > _SMALL_RATE * (a + b * most) * y2:
                db = _root(inverse, live, a, c2, b) - b if a > 0 else n / c2 - b
            da, db = max(da, -a), max(db, -b)
            # Only a large step with a and b moving the same way can overshoot.
            large = abs(da) * r1 + abs(db) * y1 > 0.01 * n
            if large and da * db > 0 and _gain(x[:n], a, b, da, db, c1, c2) < -1e-10:
                da, db, halved = da / 2, db / 2, halved + 1
            new_theta = _theta(k, s, k * theta * c0 / n, theta)
            # The largest move, leaving out any that is only the rounding of a huge parameter.
            move = max(
                abs(da) * (abs(da) >= 1e-12 * a),
                abs(db) * (abs(db) >= 1e-12 * b),
                abs(new_theta - theta) * (abs(new_theta - theta) >= 1e-12 * theta),
            )
            a, b, theta, iteration = a + da, b + db, new_theta, iteration + 1
            while passed < len(tols) and move < tols[passed]:
                stops.estimates[passed, rep] = a, b, theta
                passed += 1
        for unmet in range(passed, len(tols)):
            stops.estimates[unmet, rep] = a, b, theta
        stops.iterations[rep], stops.converged[rep] = iteration, passed == len(tols)
        stops.halved[rep] = halved
    return stops
