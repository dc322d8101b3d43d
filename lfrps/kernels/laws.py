"""One row's term of the log-likelihood under each law, on the scale of H.

`constants` is the law's `kernel_terms`: the powers n and log a_n of a finite series, or the k and
s of a classical one, for which C''(u) / C'(u) = k / w with w = 1 - su.
"""

from math import exp, expm1, inf, log, log1p
from typing import NamedTuple

from ..numerics import Array
from .compiling import compiled_no_arrays

CLASSICAL, FINITE, EXPONENTIATED = range(3)  # as in KINDS


class Row(NamedTuple):
    """φ, the logarithm of g(H), of S(H) or of S(H) - S(H + span), with its derivatives.

    φ and `theta_score` lack a term in theta alone, which is their value for log S(0).
    """

    value: float  # φ = value + log(factor)
    mean: float  # -∂φ/∂H, which for a power series is the mean of N given the row
    variance: float  # ∂²φ/∂H², likewise its variance
    theta_score: float  # θ ∂φ/∂θ
    factor: float  # kept apart, so that one logarithm can serve many rows


@compiled_no_arrays()
def _exprel(y: float) -> float:
    return expm1(y) / y if y != 0 else 1.0


@compiled_no_arrays(forceinline=True)
def k_and_s(constants: Array) -> tuple[float, float]:
    return constants[0, 0], constants[1, 0]


@compiled_no_arrays()
def _finite(constants: Array, theta: float, H: float, span: float) -> Row:
    powers, log_coefficients = constants[0], constants[1]
    order, log_u = powers[0], log(max(theta, 1e-300)) - H
    top = -inf
    for j in range(len(powers)):
        top = max(top, log_coefficients[j] + (powers[j] - order) * log_u)
    total = first = second = 0.0
    for j in range(len(powers)):
        extra = powers[j] - order
        weight = exp(log_coefficients[j] + extra * log_u - top)
        if span < inf:
            weight *= -expm1(-powers[j] * span) if span > 0 else powers[j]
        total += weight
        first += weight * extra
        second += weight * extra * extra
    mean = first / total
    variance = second / total - mean * mean
    return Row(top + log(total) - order * H, order + mean, variance, mean, 1.0)


@compiled_no_arrays()
def _log_q(H: float) -> float:
    return log(-expm1(-H)) if H < 0.7 else log1p(-exp(-H))


@compiled_no_arrays()
def _exponentiated(theta: float, H: float, span: float) -> Row:
    if H == 0:  # at time 0, which no change of a or b moves
        log_chance = theta * _log_q(span) if span > 0 else -inf
        odds = 1 / expm1(span) if span > 0 else 0.0
        return Row(log_chance, -theta * odds, 0.0, log_chance, 1.0)
    log_q, odds = _log_q(H), 1 / expm1(H)
    if span == 0:
        log_g, mean = log(theta) + (theta - 1) * log_q - H, 1 - (theta - 1) * odds
        return Row(log_g, mean, (1 - theta) * odds * (1 + odds), 1 + theta * log_q, 1.0)
    if H > 700:
        return Row(log(theta) - H + _log_q(span), 1.0, 0.0, 1.0, 1.0)
    # The chance is F(H + span) (1 - exp(-θL)), where L = log q(H + span) - log q(H).
    if span == inf:
        end, end_odds, L, slope = 0.0, 0.0, -log_q, -odds
    else:
        end, end_odds, L = _log_q(H + span), 1 / expm1(H + span), log1p(-expm1(-span) * odds)
        slope = odds * expm1(-span - L)  # of L in H
    share = -expm1(-theta * L)
    steep = theta * slope * (1 - share) / share
    variance = -theta * end_odds * (1 + end_odds) - steep * (
        1 + odds + end_odds + theta * slope + steep
    )
    theta_score = theta * (end + L * (1 - share) / share)
    return Row(theta * end + log(share), -theta * end_odds - steep, variance, theta_score, 1.0)


@compiled_no_arrays(forceinline=True)
def _part(s: float, theta: float, H: float) -> tuple[float, float, float]:
    """p, q and w, each with its digits."""
    if H < 0.05 and (s * theta > 0.9 or s == 0):
        q = -expm1(-H)
        p = 1 - q
    else:
        p = exp(-H)
        q = 1 - p
    return p, q, (1 - s * theta) + s * theta * q if s * theta > 0 else 1 - s * theta * p


@compiled_no_arrays()
def _reduced(k: float, s: float, u: float, w: float) -> tuple[float, float]:
    """log(C(u) / u), less u for the Poisson series if u > 0, and u C'(u) / C(u)."""
    if s == 0:
        relative = _exprel(-abs(u))
        return log(relative), (exp(u) if u < 0 else 1.0) / relative
    power = 1 - s * k  # C(u) is a multiple of w^power - 1
    log_w = log1p(-s * u) if abs(u) < 0.5 else log(w)
    value = log(-s * log_w / u) if u != 0 else 0.0
    if power != 0:
        value += max(power * log_w, 0.0) + log(_exprel(-abs(power * log_w)))
    return value, exp(-s * k * log_w - value)


@compiled_no_arrays(forceinline=True)
def _classical(k: float, s: float, theta: float, H: float, span: float) -> Row:
    if s == 0:  # C(u) is exp(ku) - 1: the Poisson series, at kθ
        k, theta = 1.0, k * theta
    p, q, w = _part(s, theta, H)
    u, shift = theta * p, -theta * q if s == 0 and theta > 0 else 0.0
    over_w, geometric = 1 / w, s * k == 2
    if span == 0:
        extra = k * u * over_w
        if s == 0:
            value, factor = (shift if theta > 0 else u), 1.0
        elif s == 1 and k <= 2 and w < 1e50 and k == int(k):
            value, factor = 0.0, over_w * over_w if geometric else over_w
        else:
            value, factor = -s * k * log(w), 1.0
        return Row(value - H, 1 + extra, extra * over_w, extra, factor)
    end, end_w, share = 0.0, 1.0, 1.0
    if span < inf:
        end_p, _, end_w = _part(s, theta, H + span)
        end, share = theta * end_p, -expm1(-span)
    if geometric and w < 1e50 and share > 1e-50:  # the chance is p share / (w(u) w(end))
        first, last = u * over_w, end / end_w
        mean, variance = over_w + last, first * over_w + last / end_w
        return Row(-H, mean, variance, first + last, share * over_w / end_w)
    # These series keep their form under a shift: C(u) - C(end) = C'(end) w(end) C(between).
    between, between_w = u * share / end_w, w / end_w
    value, ratio = _reduced(k, s, between, between_w)
    if s == 0:
        value += shift if theta > 0 else end
    elif span < inf:
        value -= s * k * log(end_w)
    theta_score = (k * end + ratio - 1) / end_w
    spread = ratio * (1 + k * between / between_w - ratio)
    variance = (k * end + (ratio - 1) * s * end + spread) / end_w / end_w
    mean = 1 + theta_score if span < inf else ratio
    return Row(value - H + (log(share) if span < inf else 0.0), mean, variance, theta_score, 1.0)


@compiled_no_arrays(forceinline=True)
def row(kind: int, constants: Array, theta: float, H: float, span: float) -> Row:
    """The term of a failure within `span` after H: its density at 0, and survival at inf."""
    if kind == FINITE:
        return _finite(constants, theta, H, span)
    if kind == EXPONENTIATED:
        return _exponentiated(theta, H, span)
    k, s = k_and_s(constants)
    return _classical(k, s, theta, H, span)


@compiled_no_arrays()
def whole_row(kind: int, constants: Array, theta: float, H: float, span: float) -> Row:
    """`row`, with its factor taken into its value."""
    value, mean, variance, theta_score, factor = row(kind, constants, theta, H, span)
    return Row(value + log(factor), mean, variance, theta_score, 1.0)
