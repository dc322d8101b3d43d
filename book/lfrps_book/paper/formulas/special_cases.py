"""Section 4: the named members of the class, and what is said of their shapes."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from lfrps import lfr, lfrb, lfrp

from .cases import (
    BINOMIAL,
    COUNTS,
    GEOMETRIC,
    LOGARITHMIC,
    POINTS,
    POISSON,
    Case,
    M,
    Series,
    finite,
    integral,
    only,
    shape,
    varied,
)
from .checks import Check, Form, Oversight, Source
from .definition import EPS, HAZARD, MEMBERS, PDF, RPS, SHAPES, density, has_shape

EXTENDED = [
    Case(GEOMETRIC, a, b, 1 - alpha)
    for alpha in (0.03, 0.3, 0.8, 1.0, 1.6, 4.0, 10.0)
    for a, b in ((0.0, 1.0), (0.1, 1.0), (0.9, 1.0), (1.0, 0.05), (1.0, 0.0))
]
EEG = [c for c in EXTENDED if c.b == 0]


def _member(name: str, series: Series, pdf: Form, hazard: Form, plain: str) -> Iterator[Check]:
    s = Source(name, only(POINTS, series))
    yield s.formula("C and its coefficients", Case.C, _summed)
    yield s.formula("density", pdf, *PDF)
    yield s.formula("hazard", hazard, *HAZARD)
    yield s.on(only(EPS, series)).formula(f"b = 0 gives the {plain} density", pdf, _exponentials)


def _summed(c: Case) -> float:
    return c.series.coefficient(COUNTS) @ c.theta**COUNTS


def _exponentials(c: Case) -> float:
    return c.weights @ stats.expon.pdf(c.x, scale=1 / (c.a * COUNTS))


def _marshall_olkin(c: Case) -> float:
    alpha = 1 - c.theta
    return alpha * c.r * c.p / (1 - (1 - alpha) * c.p) ** 2


def _density_shape(c: Case) -> str:
    alpha = 1 - c.theta
    return "+-" if (alpha - 2) * c.a**2 + alpha * c.b > 0 else "-"


def checks() -> Iterator[Check]:
    single = varied(POINTS, series=finite("the series θ", {1: 1.0}))
    yield Source("Section 4.1", single).formula(
        "C(theta) = theta gives LFR", density, lambda c: lfr.pdf(c.x, c.a, c.b), PDF[1]
    )
    yield Source("Section 4.2", EPS).formula(
        "EPS density", lambda c: c.theta * c.a * c.p * c.C(1, c.u) / c.C(), *PDF
    )

    s = Source("Section 4.3", RPS)
    yield s.formula("RPS density", lambda c: c.theta * c.b * c.x * c.p * c.C(1, c.u) / c.C(), *PDF)
    yield s.formula(
        "the square of an RPS variable is EPS",
        lambda c: density(c.but(a=c.b / 2, b=0, x=c.x**2)),
        lambda c: c.dist.pdf(c.x) / (2 * c.x),
        note="The rate of the EPS distribution is b/2.",
    )
    yield s.formula(
        "RPS is a Weibull-power series distribution",
        lambda c: c.weights @ stats.weibull_min.pdf(c.x, 2, scale=np.sqrt(2 / (c.b * COUNTS))),
        PDF[1],
    )

    yield from _member(
        "Section 4.4",
        GEOMETRIC,
        lambda c: (1 - c.theta) * c.r * c.p / (1 - c.u) ** 2,
        lambda c: c.r / (1 - c.u),
        "EG",
    )
    s = Source("Section 4.4", EXTENDED)
    yield s.formula("density in terms of alpha", _marshall_olkin, PDF[1])
    yield s.on([c for c in EEG if c.theta > 0]).claim(
        "the EG hazard is decreasing", has_shape("decreasing")
    )
    yield s.on(EEG).claim(
        "the EEG hazard falls, is constant or rises as alpha is below, at or above 1",
        lambda c: shape(c) == ("-" if c.theta > 0 else "+" if c.theta < 0 else ""),
    )
    yield s.formula(
        "the density integrates to 1 for every alpha > 0",
        lambda c: 1,
        lambda c: integral(c.dist.pdf),
    )
    yield s.claim(
        "condition for a decreasing or unimodal ELFR density",
        lambda c: shape(c, "pdf") == _density_shape(c),
    )
    yield s.on([c for c in EXTENDED if c.b > 0]).claim(
        "the ELFR hazard is increasing, bathtub or increasing-decreasing-increasing",
        lambda c: shape(c) in ("+", "-+", "+-+"),
        note="Here b > 0; the paper treats b = 0 separately, as EEG.",
    )

    yield from _member(
        "Section 4.5",
        POISSON,
        lambda c: c.r * c.u * np.exp(c.u) / (np.exp(c.theta) - 1),
        lambda c: c.r * c.u * np.exp(c.u) / (np.exp(c.u) - 1),
        "EP",
    )
    poisson = only(MEMBERS, POISSON)
    s = Source("Section 4.5", [c for c in poisson if c.b == 0])
    fix = Oversight("ep", "the sentence means LFRP where it says EP", cases=poisson)
    for name in SHAPES:
        if name != "upside-down bathtub":
            yield s.example(f"the EP hazard can be {name}", has_shape(name), fix)

    yield from _member(
        "Section 4.6",
        BINOMIAL,
        lambda c: M * c.r * c.u * (c.u + 1) ** (M - 1) / ((c.theta + 1) ** M - 1),
        lambda c: M * c.r * c.u * (c.u + 1) ** (M - 1) / ((c.u + 1) ** M - 1),
        "EB",
    )
    s = Source("Section 4.6", only(POINTS, POISSON))
    yield s.formula(
        "LFRB tends to LFRP as m grows",
        lambda c: lfrp.pdf(c.x, c.a, c.b, c.theta),
        lambda c: lfrb.pdf(c.x, c.a, c.b, c.theta / 1e8, 1e8),
        note="LFRB has m = 1e8 and parameter θ/m.",
    )
    yield s.on(only(POINTS, BINOMIAL)).formula(
        "m = 1 gives LFR",
        lambda c: c.r * c.p,
        lambda c: lfrb.pdf(c.x, c.a, c.b, c.theta, 1),
        note="For this check m is set to 1.",
    )

    yield from _member(
        "Section 4.7",
        LOGARITHMIC,
        lambda c: c.r * c.u / (-np.log(1 - c.theta) * (1 - c.u)),
        lambda c: c.r * c.u / (c.u - 1) / np.log(1 - c.u),
        "EL",
    )
