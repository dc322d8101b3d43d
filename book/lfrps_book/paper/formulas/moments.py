"""Section 3: the moment generating function and the moments."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from lfrps import lfr

from .cases import COUNTS, POINTS, Case, integral
from .checks import Check, Form, Misprint, Oversight, Source
from .definition import EPS, RPS

T, N, K = 0.2, 3, 3  # the argument of the mgf, the number of components, the order of the moment
# The printed sum for the mgf grows like exp(na²/2b), so a small a keeps it within the tolerance.
GENTLE = [c.but(a=0.5, b=c.b + 1) for c in POINTS]


def _given(g: Any, n: Any = N) -> Form:
    """E g(X) given N = n, by quadrature of the library's density."""
    return lambda c: integral(lambda x: g(x) * lfr.pdf(x, n * c.a, n * c.b))


def _mixed(g: Any) -> Form:
    return lambda c: c.weights @ _given(g, COUNTS[:, None])(c)


def _mean(g: Any) -> Form:
    return lambda c: integral(lambda x: g(x) * c.dist.pdf(x))


def _growth(x: Any) -> Any:
    return np.exp(T * x)


def _power(x: Any) -> Any:
    return x**K


def _factor(c: Case, n: Any) -> Any:
    return T * np.sqrt(2 * np.pi / (c.b * n)) * np.exp((c.a * n - T) ** 2 / (2 * c.b * n))


def mgf_given(c: Case, n: Any, doubled: bool = False, regrouped: bool = False) -> Any:
    z = (2 if doubled else 1) * (c.a * n - T) / np.sqrt(c.b * n)
    return (
        2 - _factor(c, n) * special.ndtr(z) if regrouped else 1 + _factor(c, n) * special.ndtr(-z)
    )


def _printed_square(c: Case) -> float:
    bn = c.b * N
    bell = integral(lambda x: np.exp(-bn / 2 * (x + 2 * (c.a * N - T) / bn) ** 2))
    return 1 + _factor(c, N) * np.sqrt(bn / (2 * np.pi)) * bell


def _printed_term(c: Case, n: Any) -> Any:
    return _factor(c, n) * special.ndtr(2 * (c.a * n - T) / np.sqrt(c.b * n))


def _rayleigh_moment(c: Case, lost: float = 1.0) -> float:
    rate = c.b * N / 2
    return rate / lost * special.gamma(K / 2 + 1) / rate ** (K / 2 + 1)


def _moment_sum(c: Case, binomial: Any) -> float:
    j, bn, start = np.arange(K), c.b * N, N * c.a**2 / (2 * c.b)
    gamma = special.gammaincc((K - j) / 2, start) * special.gamma((K - j) / 2)
    terms = binomial * (-c.a / c.b) ** j * (2 / bn) ** ((K - 1 - j) / 2) * gamma
    return K / np.sqrt(2 * bn) * np.exp(start) * terms.sum()


def moment_given(c: Case, slip: bool = False) -> float:
    return _moment_sum(c, special.comb(K - 1, 1 if slip else np.arange(K)))


def checks() -> Iterator[Check]:
    s = Source("Section 3", setting=f"t = {T}, with n = {N} parts in any formula for a given n")
    given, mgf = _given(_growth), (_mean(_growth), lambda c: c.dist.mgf(T))
    yield s.formula("mgf as a mixture", _mixed(_growth), *mgf)
    yield s.formula(
        "mgf given n as an integral",
        lambda c: 1 + T * integral(lambda x: np.exp(-(c.a * N - T) * x - c.b * N / 2 * x**2)),
        given,
    )
    yield s.on(EPS).formula("mgf given n for b = 0", lambda c: c.a * N / (c.a * N - T), given)
    doubled = "the shift (an - t)/(bn) is doubled"
    both = f"{doubled}, and 1 + K(1 - Φ) is simplified to 2 - KΦ"
    fix = Misprint("square", doubled, lambda c, slip: mgf_given(c, N, slip))
    yield s.formula("completing the square", _printed_square, given, fix=fix)
    fix = Misprint("mgf", both, lambda c, slip: mgf_given(c, N, slip, slip))
    yield s.formula("mgf given n for b > 0", lambda c: 2 - _printed_term(c, N), given, fix=fix)
    yield s.on(EPS).formula(
        "mgf for b = 0", lambda c: c.weights @ (c.a * COUNTS / (c.a * COUNTS - T)), *mgf
    )
    yield s.on(GENTLE).formula(
        "mgf for b > 0",
        lambda c: 2 - c.weights @ _printed_term(c, COUNTS),
        *mgf,
        fix=Misprint("mgf", both, lambda c, slip: c.weights @ mgf_given(c, COUNTS, slip, slip)),
    )
    yield s.on(POINTS + EPS).claim(
        "the mgf is infinite for t > a",
        lambda c: np.isinf(c.dist.mgf(2 * c.a)),
        lambda c: f"the mgf at t = 2a is {c.dist.mgf(2 * c.a):.4g}",
        Oversight("mgf-range", "b = 0 is taken for granted", cases=EPS),
    )

    s = Source("Section 3", setting=f"k = {K}, with n = {N} parts in any formula for a given n")
    given = _given(_power)
    yield s.formula(
        "moments as a mixture",
        _mixed(_power),
        _mean(_power),
        lambda c: c.dist.moment(K),
    )

    def about(c: Case, mean: bool) -> float:
        return _mean(lambda x: _power(x - mean * c.dist.mean()))(c)

    yield s.formula(
        "the moments are central",
        lambda c: about(c, mean=True),
        _mixed(_power),
        fix=Misprint("central", "moments about 0 are called central", about),
    )
    yield s.on(EPS).formula(
        "moment for b = 0", lambda c: special.factorial(K) / (c.a * N) ** K, given
    )
    yield s.on(RPS).formula(
        "moment for a = 0",
        lambda c: 2 ** (K / 2) * special.gamma(K / 2 + 1) / (c.b * N) ** (K / 2 + 1),
        given,
        fix=Misprint(
            "rayleigh-moment",
            "the factor bn in front of the integral is lost",
            lambda c, slip: _rayleigh_moment(c, c.b * N if slip else 1),
        ),
    )
    yield s.on(RPS).formula(
        "moment for a = 0, before it is simplified",
        lambda c: special.gamma(K / 2 + 1) / (c.b * N / 2) ** (K / 2 + 1),
        given,
        fix=Misprint(
            "rayleigh-moment",
            "the factor bn/2 in front of the integral is lost",
            lambda c, slip: _rayleigh_moment(c, c.b * N / 2 if slip else 1),
        ),
    )
    yield s.on(POINTS + RPS).formula(
        "moment for b > 0",
        lambda c: _moment_sum(c, K - 1),
        given,
        fix=Misprint("moment", "the binomial coefficient has 1 for l", moment_given),
    )
