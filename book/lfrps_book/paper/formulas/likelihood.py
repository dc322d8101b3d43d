"""Section 5.1: the likelihood, its score, and Theorems 5.1 to 5.3."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy import stats

from lfrps import loglik, score
from lfrps.inference.intervals import normal_point

from .cases import (
    BINOMIAL,
    NAMED,
    PARAMETERS,
    SAMPLES,
    TIMES,
    Case,
    M,
    derivative,
    integral,
    only,
    roots,
)
from .checks import Check, Form, Oversight, Source

# Parameters that suit the times and parameters that do not, as in the course of an iteration.
TRIALS = [
    Case(series, a, b, theta, scale * TIMES)
    for series in NAMED
    for theta in ((0.3, 0.8) if series.end == 1 else (0.5, 2.5))
    for a, b in ((0.8, 1.5), (0.1, 0.2), (2.0, 0.05))
    for scale in (1.0, 0.1, 0.45, 6.0)
]
NEGATIVE = [c.but(theta=-(c.theta / 3 if c.series is BINOMIAL else 10 * c.theta)) for c in TRIALS]


def total(terms: Any) -> Any:
    return np.sum(terms, axis=-1)


def g1(c: Case) -> Any:
    return total(1 / c.r - c.x - c.x * c.u * c.A(2))


def g2(c: Case) -> Any:
    return total(c.x / c.r - c.x**2 / 2 - c.x**2 * c.u * c.A(2) / 2)


def g3(c: Case) -> Any:
    return total(1 / c.theta + c.p * c.A(2) - c.C(1) / c.C())


def k1(c: Case) -> float:
    return total(c.x * c.but(a=0).u * c.but(a=0).A(2))


def _k2(c: Case) -> float:
    return total(c.x**2 * c.but(b=0).u * c.but(b=0).A(2))


def slope(c: Case, *names: str) -> Any:
    """A numerical derivative of the library's log-density, at each time."""
    return np.ravel(derivative(Case.logpdf, c, *names))


def _score(name: str) -> tuple[Form, Form]:
    return lambda c: total(slope(c, name)), lambda c: score(c.x, c.dist)[PARAMETERS.index(name)]


def _expected(c: Case, g: Callable[[Case, str, str], Any]) -> Any:
    pairs = list(combinations_with_replacement(PARAMETERS, 2))
    return integral(lambda x: c.dist.pdf(x) * [g(c.but(x=x), *pair) for pair in pairs], 12.0)


def bracket(s: Source, item: str, found: Form, ends: Form, fix: Oversight | None = None) -> Check:
    """The claim that every root lies in an interval, over the cases that have a root."""
    return s.on([c for c in s.cases if found(c)]).claim(
        item,
        inside(found, ends),
        lambda c: "the root is {:.3g} and the ends are {:.3g} and {:.3g}".format(
            found(c)[0], *ends(c)
        ),
        fix,
    )


def inside(found: Form, ends: Form) -> Form:
    return lambda c: all(ends(c)[0] < root < ends(c)[1] for root in found(c))


def _theorem(name: str, parameter: str, g: Form, means: Form, offsets: Form) -> Iterator[Check]:
    """Theorems 5.1 and 5.2: each end is the reciprocal of a mean, less an offset."""

    def found(c: Case) -> list[float]:
        return roots(lambda value: g(c.but(**{parameter: value})))

    def ends(c: Case) -> Any:
        plain, shifted = means(c)
        return 1 / np.array([shifted, plain] if c.theta > 0 else [plain, shifted]) - offsets(c)

    fix = Oversight(
        f"negative-{parameter}",
        "the denominator of the upper end is taken to be positive",
        cases=[c for c in NEGATIVE if means(c)[1] > 0],
    )
    item = f"interval for a positive root in {parameter}, theta"
    yield bracket(Source(name, TRIALS), f"{item} > 0", found, ends)
    yield bracket(Source(name, NEGATIVE), f"{item} < 0", found, ends, fix)


def _has_root(c: Case) -> bool:
    return bool(roots(lambda theta: g3(c.but(theta=theta)), 1e-4, min(c.series.end, 600)))


def checks() -> Iterator[Check]:
    s = Source("Section 5.1", SAMPLES)
    yield s.formula(
        "log-likelihood",
        lambda c: total(np.log(c.theta * c.r * c.C(1, c.u) / c.C()) - c.x * (c.a + c.b / 2 * c.x)),
        lambda c: total(np.log(c.dist.pdf(c.x))),
        lambda c: loglik(c.x, c.dist),
    )
    for name, g in zip(PARAMETERS, (g1, g2, g3), strict=True):
        yield s.formula(f"score in {name}", g, *_score(name))
    yield s.on(SAMPLES[:4]).formula(
        "the unit information is the variance of the score",
        lambda c: _expected(c, lambda at, i, j: -slope(at, i, j)),
        lambda c: _expected(c, lambda at, i, j: slope(at, i) * slope(at, j)),
        note="The normal approximation rests on this. The entry for a is shown.",
    )
    yield s.on(SAMPLES[:1]).formula(
        "level of the asymptotic interval",
        lambda c: [0.95, 0.8],
        lambda c: [2 * integral(stats.norm.pdf, normal_point(level)) for level in (0.95, 0.8)],
    )

    yield from _theorem(
        "Theorem 5.1",
        "a",
        g1,
        lambda c: c.x.mean() + np.array([0, k1(c) / c.n]),
        lambda c: c.b * c.x[[-1, 0]],
    )
    yield from _theorem(
        "Theorem 5.2",
        "b",
        g2,
        lambda c: np.mean(c.x**2) / 2 + np.array([0, _k2(c) / (2 * c.n)]),
        lambda c: c.a / c.x[[0, -1]],
    )

    early = [c for c in TRIALS if total(c.p) > c.n / 2]
    s = Source("Theorem 5.3", [c for c in early if c.series is not BINOMIAL])
    yield s.claim("a root in theta exists for LFRG, LFRP and LFRL", _has_root)

    def meeting(divisor: int) -> list[Case]:
        return [c for c in only(early, BINOMIAL) if total(1 / c.p) > c.n * M / divisor]

    yield s.on(meeting(1 - M)).claim(
        "a root in theta exists for LFRB",
        _has_root,
        lambda c: "both printed conditions are met and the score has no root",
        Oversight("binomial-root", "1 - m stands for m - 1", cases=meeting(M - 1)),
    )
