"""The abstract, and Sections 1 and 2: the class and its six propositions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import optimize, stats

from lfrps import lfr

from .cases import (
    COUNTS,
    EXAMPLE,
    GEOMETRIC,
    NAMED,
    POINTS,
    Case,
    derivative,
    diverges,
    finite,
    integral,
    only,
    shape,
    varied,
)
from .checks import Check, Form, Misprint, Oversight, Source

SHAPES = {
    "increasing": "+",
    "decreasing": "-",
    "upside-down bathtub": "+-",
    "bathtub": "-+",
    "increasing-decreasing-increasing": "+-+",
}
MEMBERS = [
    Case(series, a, b, theta)
    for series in (*NAMED, EXAMPLE)
    for theta in ((0.2, 0.7, 0.97) if series.end == 1 else (0.5, 1.5, 6.0))
    for a, b in ((0.0, 1.0), (0.1, 1.0), (1.0, 1.0), (1.0, 0.05), (1.0, 0.0))
]
EPS, RPS = varied(POINTS, b=0.0), varied(POINTS, a=0.0)


def has_shape(name: str) -> Form:
    return lambda c: shape(c) == SHAPES[name]


def summed_sf(c: Case) -> Any:
    """P(all N components outlive x), summed over N."""
    return np.power.outer(c.p, COUNTS) @ c.weights


def summed_pdf(c: Case) -> Any:
    return -derivative(summed_sf, c, "x")


def density(c: Case) -> Any:
    return c.theta * c.r * c.p * c.C(1, c.u) / c.C()


# Each of these is a numerical value and the library's.
PDF: tuple[Form, Form] = summed_pdf, lambda c: c.dist.pdf(c.x)
HAZARD: tuple[Form, Form] = lambda c: summed_pdf(c) / summed_sf(c), lambda c: c.dist.hazard(c.x)
CDF: tuple[Form, Form] = lambda c: integral(c.dist.pdf, c.x), lambda c: c.dist.cdf(c.x)


def _quantile(c: Case, level: float = 0.3) -> float:
    inverse = optimize.brentq(lambda u: c.C(0, u) - (1 - level) * c.C(), 0, c.theta)
    log_rest = np.log(1 - (1 - inverse / c.theta))
    return (-c.a + np.sqrt(c.a**2 - 2 * c.b * log_rest)) / c.b if c.b else -log_rest / c.a


def _eps_time(c: Case, slip: bool = False) -> float:
    return c.x + c.b / 2 * c.x**2 * (c.a if slip else 1 / c.a)


def _eps_cdf(c: Case, y: Any) -> float:
    return 1 - c.C(0, c.theta * np.exp(-c.a * y)) / c.C()


def _eps_pdf(c: Case, slip: bool) -> float:
    p = np.exp(-c.a * _eps_time(c))
    return c.a * c.theta * (c.C(1, c.theta / p) if slip else p * c.C(1, c.theta * p)) / c.C()


def checks() -> Iterator[Check]:
    s = Source("Abstract", MEMBERS)
    window = Oversight(
        "unimodal",
        "the hazard is judged only up to the 95th percentile",
        lambda c: shape(c, upto=c.dist.ppf(0.95)) == "+-",
    )
    for name, signs in SHAPES.items():
        fix = window if signs == "+-" else None
        yield s.example(f"the hazard can be {name}", has_shape(name), fix)

    s = Source("Section 1")
    yield s.formula(
        "probabilities of N",
        lambda c: c.series.coefficient(COUNTS) * c.theta**COUNTS / c.C(),
        lambda c: c.weights,
        lambda c: c.dist.mixture_weight(COUNTS),
    )
    extended = [Case(GEOMETRIC, 1, b, 1 - alpha) for b in (0, 1) for alpha in (0.3, 0.8, 1.5, 4)]
    yield s.on(extended).claim(
        "the class contains the EEG and ELFR distributions",
        lambda c: c.dist.mixture_weight(COUNTS) >= 0,
        lambda c: f"P(N = 2) would be {c.dist.mixture_weight(2):.3g}",
        Oversight("extended", "only θ > 0 is considered", cases=extended[:2] + extended[4:6]),
    )

    s = Source("Section 2")
    yield s.formula(
        "LFR distribution function",
        lambda c: 1 - c.p,
        lambda c: integral(lambda x: lfr.pdf(x, c.a, c.b), c.x),
    )
    yield s.formula(
        "LFR density", lambda c: c.r * c.p, lambda c: -derivative(lambda c: c.p, c, "x")
    )
    yield s.formula(
        "LFR contains the exponential and Rayleigh distributions",
        lambda c: [lfr.pdf(c.x, c.a, 0), lfr.pdf(c.x, 0, c.b)],
        lambda c: [stats.expon.pdf(c.x, 0, 1 / c.a), stats.rayleigh.pdf(c.x, 0, c.b**-0.5)],
    )
    yield s.on(varied(POINTS[:3] + EPS[:3], theta=0.0)).claim(
        "the LFR hazard is constant if b = 0 and increasing if b > 0",
        lambda c: shape(c) == ("+" if c.b else ""),
    )
    yield s.formula(
        "the least of n = 3 lifetimes is LFR(na, nb)",
        lambda c: 1 - np.exp(-3 * c.a * c.x - 3 * c.b / 2 * c.x**2),
        lambda c: 1 - lfr.sf(c.x, c.a, c.b) ** 3,
    )
    yield s.formula("distribution function", lambda c: 1 - c.C(0, c.u) / c.C(), *CDF)
    yield s.formula("density", density, *PDF)
    yield s.formula("survival", lambda c: c.C(0, c.u) / c.C(), summed_sf, lambda c: c.dist.sf(c.x))
    yield s.formula("hazard", lambda c: c.r * c.u * c.C(1, c.u) / c.C(0, c.u), *HAZARD)
    s = s.on(only(POINTS, EXAMPLE))
    yield s.formula(
        "example density", lambda c: c.r * c.p * (1 + 20 * c.u**19) / (1 + c.theta**19), *PDF
    )
    yield s.formula("example hazard", lambda c: c.r * (1 + 20 * c.u**19) / (1 + c.u**19), *HAZARD)

    late = Case(finite("the series θ^2 + 3θ^5", {2: 1.0, 5: 3.0}), 0.8, 1.5, 1.0)
    yield Source("Proposition 1", varied([late, *POINTS], theta=1e-8)).formula(
        "limit as theta falls to 0", lambda c: 1 - c.p ** COUNTS[np.argmax(c.weights > 0)], *CDF
    )
    yield Source("Proposition 2").formula(
        "the density is a mixture of LFR densities",
        lambda c: c.weights @ (COUNTS * c.r * c.p**COUNTS),
        *PDF,
    )

    def slope(c: Case, slip: bool) -> float:
        n = COUNTS[:3] if slip else COUNTS
        return np.sum(n * c.series.coefficient(n) * c.theta ** (n - 1))

    yield Source("Proposition 2", setting="the sum stopped at n = 3").formula(
        "the series for C'",
        lambda c: slope(c, True),
        lambda c: c.C(1),
        fix=Misprint("upper-limit", "the sum stops at n, not at infinity", slope),
    )

    def start(c: Case) -> float:
        return c.theta * c.a * c.C(1) / c.C()

    s = Source("Proposition 3", POINTS + EPS)
    yield s.on(varied(POINTS, x=0.0)).formula("density at 0", start, *PDF)
    yield s.claim("the density tends to 0", lambda c: c.dist.pdf(1e3) < 1e-100)
    s = Source("Proposition 4", POINTS + EPS)
    yield s.on(varied(POINTS, x=0.0)).formula("hazard at 0", start, *HAZARD)
    yield s.claim(
        "the hazard tends to infinity",
        lambda c: diverges(lambda e: c.dist.hazard(1 / e)),
        lambda c: f"the hazard tends to {c.dist.hazard(1e9):.3g}",
        Oversight("hazard-limit", "b > 0 is taken for granted", cases=POINTS),
    )
    for case, cases in (("b > 0", POINTS + RPS), ("b = 0", EPS)):
        yield Source("Proposition 5", cases, "level 0.3").formula(
            f"quantile for {case}",
            _quantile,
            lambda c: optimize.brentq(lambda x: summed_sf(c.but(x=x)) - 0.7, 0, 50),
            lambda c: c.dist.ppf(0.3),
        )

    s = Source("Proposition 6")
    yield s.formula(
        "transform to the EPS class",
        lambda c: _eps_cdf(c, c.x + c.a * c.b / 2 * c.x**2),
        CDF[0],
        lambda c: _eps_cdf(c, c.dist.to_eps(c.x)),
        fix=Misprint(
            "transform",
            "b is multiplied by a, not divided by it",
            lambda c, slip: _eps_cdf(c, _eps_time(c, slip)),
        ),
        note="The value is the EPS distribution function at the image of x, which must be F(x).",
    )
    yield s.formula(
        "EPS density",
        lambda c: c.a * c.theta * c.C(1, c.theta * np.exp(c.a * _eps_time(c))) / c.C(),
        lambda c: c.dist.pdf(c.x) / derivative(_eps_time, c, "x"),
        fix=Misprint("eps", "the factor exp(-ay) and the minus sign inside C' are lost", _eps_pdf),
    )
