"""One row's term of the log-likelihood under each law."""

from math import exp, expm1, inf, log, log1p
from typing import NamedTuple

from ..numerics import Array
from . import compiled

KINDS = ("classical", "finite", "exponentiated")
CLASSICAL, FINITE, EXPONENTIATED = range(3)


class Row(NamedTuple):
    """One row's φ = log g(H) or log S(H), with its derivatives.

    `value` and `pull` lack a term in theta alone, which is their value for a censored row at H = 0.
    """

    value: float
    mean: float  # -φ', which for a power series is the mean of N given the row
    variance: float  # φ'', likewise its variance
    pull: float  # θ ∂φ/∂θ


@compiled()
def _exprel(y: float) -> float:
    return expm1(y) / y if y != 0 else 1.0


@compiled(inline="always")
def _bend(terms: Array) -> tuple[float, float]:
    return terms[0, 0], terms[1, 0]


@compiled()
def _finite_row(terms: Array, theta: float, H: float, event: bool) -> Row:
    powers, log_coefficients = terms[0], terms[1]
    order, log_u = powers[0], log(max(theta, 1e-300)) - H
    top = -inf
    for j in range(len(powers)):
        top = max(top, log_coefficients[j] + (powers[j] - order) * log_u)
    total = first = second = 0.0
    for j in range(len(powers)):
        extra = powers[j] - order
        weight = exp(log_coefficients[j] + extra * log_u - top) * (powers[j] if event else 1.0)
        total += weight
        first += weight * extra
        second += weight * extra * extra
    mean = first / total
    return Row(top + log(total) - order * H, order + mean, second / total - mean * mean, mean)


@compiled()
def _exponentiated_row(theta: float, H: float, event: bool) -> Row:
    if H == 0:
        return Row((-inf if event else 0.0), 0.0, 0.0, 0.0)
    log_q = log(-expm1(-H)) if H < 0.7 else log1p(-exp(-H))
    odds = 1 / expm1(H)
    log_g, z = log(theta) + (theta - 1) * log_q - H, 1 - (theta - 1) * odds
    if event:
        return Row(log_g, z, (1 - theta) * odds * (1 + odds), 1 + theta * log_q)
    if H > 700:
        return Row(log(theta) - H, 1.0, 0.0, 1.0)
    log_S = log(-expm1(theta * log_q))
    ratio = exp(log_g - log_S)
    return Row(log_S, ratio, ratio * (z - ratio), 1 / _exprel(-theta * log_q))


@compiled()
def _row(kind: int, terms: Array, theta: float, H: float, event: bool) -> Row:
    if kind == FINITE:
        return _finite_row(terms, theta, H, event)
    if kind == EXPONENTIATED:
        return _exponentiated_row(theta, H, event)
    k, s = _bend(terms)  # C''(u) / C'(u) = k / w with w = 1 - su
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
        return Row(log_g - H, 1 + extra, extra / w, extra)
    if power == -1:  # geometric
        return Row(-log_w - H, 1 / w, u / w / w, u / w)
    if poisson:
        log_S = (log_g if theta > 0 else 0.0) + log(_exprel(-abs(u)))
    else:
        log_w = log1p(-s * u) if abs(u) < 0.5 else log_w
        log_S = log(-s * log_w / u) if u != 0 else 0.0
        if power != 0:
            log_S += max(power * log_w, 0.0) + log(_exprel(-abs(power * log_w)))
    ratio = exp(log_g - log_S)
    return Row(log_S - H, ratio, ratio * (1 + extra - ratio), ratio - 1)
