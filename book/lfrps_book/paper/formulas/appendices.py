"""Appendix A, the observed information, and the proofs of Appendices B and C."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import optimize

from lfrps import information, score

from .cases import (
    BINOMIAL,
    GEOMETRIC,
    LOGARITHMIC,
    NAMED,
    PARAMETERS,
    POISSON,
    SAMPLES,
    Case,
    M,
    derivative,
    diverges,
    only,
    varied,
)
from .checks import Check, Form, Misprint, Oversight, Source, sign
from .definition import density
from .em_algorithm import a_roots, b_roots, given_x, h1, h2, h3, z_hat
from .likelihood import NEGATIVE, TRIALS, g1, g3, k1, slope, total

VALUES = np.geomspace(0.01, 10, 30)[:, None]  # of a or b, at which inequalities are tried


def _bend(c: Case, unsquared: bool = False) -> Any:
    """The second derivative of log C'(θp) in H = -log p."""
    return c.u * c.A(2) + c.u**2 * c.A(3) - c.theta * c.u * c.A(2) ** 2 * (1 if unsquared else c.p)


def _b_theta(c: Case, slip: bool) -> float:
    terms = sign(slip) * c.p * (c.A(2) + c.u * c.A(3)) - c.p * c.u * c.A(2) ** 2
    return total((c.x if slip else c.x**2 / 2) * terms)


def _theta_theta(c: Case, slip: bool) -> float:
    rest = c.p ** (1 if slip else 2) * (c.A(3) - c.A(2) ** 2) - c.C(2) / c.C()
    return total(1 / c.theta**2 - sign(slip) * (rest + (c.C(1) / c.C()) ** 2))


def _printed_information(c: Case) -> dict[str, Any]:
    x, p, t, A2, A3 = c.x, c.p, c.theta, c.A(2), c.A(3)
    shared = t * p * A2 + t**2 * p**2 * A3 - t**2 * p * A2**2
    return {
        "a,a": 1 / c.r**2 - x**2 * shared,
        "a,b": x / c.r**2 + x**3 / 2 * shared,
        "a,theta": x * p * A2 + t * x * p**2 * A3 - t * x * p**2 * A2**2,
        "b,b": x**2 / c.r**2 - x**4 / 4 * shared,
        "b,theta": -x * p * A2 - t * x * p**2 * A3 - t * x * p**2 * A2**2,
        "theta,theta": 1 / t**2 + p * A3 - p * A2**2 - c.C(2) / c.C() + c.C(1) ** 2 / c.C() ** 2,
    }


_P = "p stands for p^2 in the last term"
INFORMATION = {
    "a,a": Misprint("Iaa", _P, lambda c, s: total(1 / c.r**2 - c.x**2 * _bend(c, s))),
    "a,b": Misprint(
        "Iab",
        f"three signs are reversed, and {_P}",
        lambda c, s: total(c.x / c.r**2 - sign(s) * c.x**3 / 2 * _bend(c, s)),
    ),
    "a,theta": None,
    "b,b": Misprint("Ibb", _P, lambda c, s: total(c.x**2 / c.r**2 - c.x**4 / 4 * _bend(c, s))),
    "b,theta": Misprint("Ibt", "x stands for x^2/2, and two signs are reversed", _b_theta),
    "theta,theta": Misprint("Itt", "p stands for p^2, and four signs are reversed", _theta_theta),
}


def _entry(pair: str) -> Check:
    names = pair.split(",")
    return Source("Appendix A", SAMPLES).formula(
        f"I({pair})",
        lambda c: total(_printed_information(c)[pair]),
        lambda c: -total(slope(c, *names)),
        lambda c: information(c.x, c.dist)[tuple(map(PARAMETERS.index, names))],
        fix=INFORMATION[pair],
    )


def _infinite_at_zero(s: Source, name: str, f: Any, other: str) -> Check:
    return s.claim(
        f"{name} is infinite at 0",
        lambda c: diverges(lambda e: f(c, e)),
        lambda c: f"the limit of {name} is {f(c, 0.0):.3g}",
        Oversight("zero", f"{other} is taken as 0", cases=varied(TRIALS, **{other: 0.0})),
    )


def _w1(c: Case) -> Any:
    return total(c.x * c.u * c.A(2))


def _g1_bounds(c: Case) -> Any:
    value = g1(c.but(a=VALUES))
    low, high = (total(1 / (VALUES + c.b * x) - c.x) for x in c.x[[-1, 0]])
    return (low - max(k1(c), 0) < value) & (value < high - min(k1(c), 0))


def _binomial_end(c: Case) -> float:
    """The score in θ/(1 + θ) at 1, where the density passes smoothly through θ = ∞."""

    def log_density(at: Case) -> Any:
        return np.log(density(at.but(theta=at.theta / (1 - at.theta))))

    return derivative(log_density, c.but(theta=1.0), "theta").sum()


def _appendix_b() -> Iterator[Check]:
    s = Source("Appendix B.1", SAMPLES)
    yield s.formula(
        "w1 as a derivative",
        _w1,
        lambda c: -derivative(lambda c: np.log(c.C(1, c.u)), c, "a").sum(),
    )
    yield s.formula(
        "limits of w1", lambda c: [k1(c), 0], lambda c: [_w1(c.but(a=a)) for a in (1e-12, 1e3)]
    )
    yield s.formula(
        "limit of g1 at infinity",
        lambda c: -total(c.x),
        lambda c: score(c.x, c.but(a=1e9).dist)[0],
    )
    s = s.on(TRIALS + NEGATIVE)
    yield s.claim(
        "w1 falls in a if theta > 0 and rises if theta < 0",
        lambda c: c.theta * np.diff(_w1(c.but(a=VALUES))) < 0,
    )
    yield _infinite_at_zero(s, "g1", lambda c, a: g1(c.but(a=a)), "b")
    yield s.claim("bounds on g1", _g1_bounds)

    limits: dict[Any, Form] = {
        POISSON: lambda c: total(c.p) - c.n / 2,
        GEOMETRIC: lambda c: -c.n + 2 * total(c.p),
        LOGARITHMIC: lambda c: total(c.p) - c.n / 2,
        BINOMIAL: lambda c: total(c.p) * (M - 1) - c.n * (M - 1) / 2,
    }
    near = [c for c in TRIALS if c.x[-1] < 2]
    for series, limit in limits.items():
        yield Source("Appendix B.2", varied(only(near, series)[:6], theta=0.0)).formula(
            f"limit of g3 at 0 for {series.name[:4]}", limit, lambda c: total(slope(c, "theta"))
        )
    s = Source("Appendix B.2", varied(only(near, POISSON)[:6], theta=1e9))
    yield s.formula(
        "limit of g3 at infinity for LFRP",
        lambda c: total(c.p) - c.n,
        lambda c: score(c.x, c.dist)[2],
    )
    yield s.on(only(TRIALS, GEOMETRIC, LOGARITHMIC)).claim(
        "g3 falls without bound as theta nears 1 for LFRG and LFRL",
        lambda c: diverges(lambda e: -g3(c.but(theta=1 - e))),
    )
    s = s.on([c for c in only(near, BINOMIAL) if c.p.min() > 0.1])
    yield s.formula(
        "upper limit of g3 for LFRB", lambda c: total((-M + 1 + M * c.p) / c.p), _binomial_end
    )
    yield s.claim(
        "the condition on the sum of 1/p makes that limit negative",
        lambda c: (total(1 / c.p) > c.n * M / (1 - M)) == (_binomial_end(c) < 0),
        fix=Oversight(
            "binomial-root",
            "1 - m stands for m - 1",
            lambda c: (total(1 / c.p) > c.n * M / (M - 1)) == (_binomial_end(c) < 0),
        ),
    )


def _monotone_root(name: str, label: str, h: Any, power: int, found: Any) -> Iterator[Check]:
    """C.1 and C.2, which differ in the power of x that multiplies the parameter."""
    s = Source(name, TRIALS)

    def limit(c: Case) -> float:
        return -total(z_hat(c) * c.x ** (1 + power)) / (1 + power)

    def between(c: Case) -> Any:
        x = c.x[[0, -1]]
        rate = x / (c.a + VALUES * x) if power else 1 / (VALUES + c.b * x)
        bounds = c.n * rate + limit(c)
        return (bounds.min(axis=1) < h(c, VALUES)) & (h(c, VALUES) < bounds.max(axis=1))

    yield s.claim(f"{label} is decreasing", lambda c: np.diff(h(c, VALUES)) < 0)
    yield _infinite_at_zero(s, label, h, "ba"[power])
    yield s.on(SAMPLES).formula(f"limit of {label} at infinity", limit, lambda c: h(c, 1e12))
    negative = sum(found(c)[0] < 0 for c in TRIALS)
    yield s.claim(
        f"bounds on {label}", between, note=f"The root is negative in {negative} of them."
    )


def _c0(c: Case) -> float:
    """The mean of E(Z|x). In C.3, c0 is this mean rather than the sum of Theorem 5.6."""
    return given_x(c).mean()


def _h3(order: int) -> Form:
    return lambda c: derivative(lambda at: h3(c, at.theta), c, *["theta"] * order)


def _lowest(c: Case) -> float:
    """Where h3 has its minimum."""

    def rise(theta: float) -> float:
        return derivative(lambda at: h3(c, at.theta), c.but(theta=theta), "theta").item()

    return optimize.brentq(rise, 0, min(0.95 * c.series.end, 20))


def _appendix_c3() -> Iterator[Check]:
    def of(series: Any) -> Source:
        cases = only(SAMPLES, series)
        return Source("Appendix C.3", cases + varied(cases, a=0.2, theta=0.4))

    lost = "the divisor n is lost"
    s = of(GEOMETRIC)
    yield s.formula(
        "h3 for LFRG",
        lambda c: c.theta * (1 - (1 - c.theta) * total(z_hat(c))),
        _h3(0),
        fix=Misprint(
            "c0", lost, lambda c, slip: c.theta - c.C() / c.C(1) * _c0(c) * (c.n if slip else 1)
        ),
    )
    yield s.formula("E(Z|x) for LFRG", lambda c: 1 + 2 * c.u / (1 - c.u), given_x)
    yield s.on(only(TRIALS + NEGATIVE, GEOMETRIC)).claim(
        "range of E(Z|x) for LFRG, for either sign of theta",
        lambda c: z_hat(c) >= 1 if c.theta > 0 else abs(z_hat(c)) <= 1,
    )

    s = of(POISSON)
    yield s.formula("h3 for LFRP", lambda c: c.theta - _c0(c) * (1 - np.exp(-c.theta)), _h3(0))
    yield s.formula("h3' for LFRP", lambda c: 1 - _c0(c) * np.exp(-c.theta), _h3(1))
    yield s.formula("h3'' for LFRP", lambda c: _c0(c) * np.exp(-c.theta), _h3(2))
    yield s.formula("c0 for LFRP", lambda c: 1 + c.u.mean(), _c0)
    yield s.formula("minimum of h3 for LFRP", lambda c: np.log(_c0(c)), _lowest)

    s = of(LOGARITHMIC)
    yield s.formula(
        "h3 for LFRL",
        lambda c: c.theta - _c0(c) * (1 - c.theta) * np.log(1 - c.theta),
        _h3(0),
        fix=Misprint(
            "h3-sign",
            "the minus sign of C is lost",
            lambda c, slip: c.theta - _c0(c) * sign(slip) * c.C() / c.C(1),
        ),
    )
    yield s.formula("h3' for LFRL", lambda c: 1 - _c0(c) - _c0(c) * np.log(1 - c.theta), _h3(1))
    fix = Misprint(
        "h3-x", "x stands for θ", lambda c, slip: _c0(c) / (1 - (c.x[0] if slip else c.theta))
    )
    yield s.formula(
        "h3'' for LFRL",
        lambda c: _c0(c) / (1 - c.x[0]),
        _h3(2),
        fix=fix,
        note="To evaluate it, we took the shortest lifetime for x.",
    )
    fix = Misprint("c0", lost, lambda c, slip: total(z_hat(c)) / (1 if slip else c.n))
    yield s.formula("c0 for LFRL", lambda c: total(1 / (1 - c.u)), _c0, fix=fix)
    yield s.formula("minimum of h3 for LFRL", lambda c: 1 - np.exp(1 / _c0(c) - 1), _lowest)

    s = of(BINOMIAL)
    yield s.formula(
        "h3 for LFRB",
        lambda c: c.theta - _c0(c) * ((c.theta + 1) ** M - 1) / (M * (c.theta + 1) ** (M - 1)),
        _h3(0),
    )
    swapped = "1 - m stands for m - 1"
    yield s.formula(
        "h3' for LFRB",
        lambda c: 1 - _c0(c) / M - _c0(c) * (c.theta + 1) ** -M / M * (1 - M),
        _h3(1),
        fix=Misprint(
            "h3-binomial",
            swapped,
            lambda c, slip: 1 - _c0(c) / M * (1 + sign(slip) * (M - 1) / (1 + c.theta) ** M),
        ),
    )
    yield s.formula("h3'' for LFRB", lambda c: _c0(c) * (c.theta + 1) ** (-M - 1) * (M - 1), _h3(2))
    yield s.formula("c0 for LFRB", lambda c: 1 + (M - 1) * np.mean(c.u / (c.u + 1)), _c0)
    yield s.formula(
        "minimum of h3 for LFRB",
        lambda c: _c0(c) * (1 - M) / (M - _c0(c)),
        lambda c: (1 + _lowest(c)) ** M,
        fix=Misprint(
            "h3-binomial", swapped, lambda c, slip: sign(slip) * (M - 1) / (M / _c0(c) - 1)
        ),
        note="The value is (1 + θ0)^m, since the printed θ0 is the root of a negative number.",
    )

    s = Source("Appendix C.3", only(SAMPLES + TRIALS[::12], *NAMED[1:]))
    ceiling: dict[Any, Form] = {POISSON: lambda c: 1 + c.theta, BINOMIAL: lambda c: M}
    yield s.claim(
        "bounds on c0", lambda c: 1 < z_hat(c).mean() < ceiling.get(c.series, lambda c: np.inf)(c)
    )
    yield s.claim(
        "h3 starts at 0 and has a negative minimum",
        lambda c: abs(h3(c, 1e-9)) < 1e-8 and h3(c, _lowest(c)) < 0,
    )
    yield s.claim(
        "h3 tends to infinity",
        lambda c: h3(c, 1 - 1e-12 if c.series.end == 1 else 700.0) > 100,
        lambda c: f"h3 tends to {h3(c, 1 - 1e-12):.3g} at the end of the range",
        Oversight("h3-end", "θ is taken to be unbounded", cases=only(TRIALS, POISSON, BINOMIAL)),
    )


def checks() -> Iterator[Check]:
    yield from map(_entry, INFORMATION)
    yield from _appendix_b()
    yield from _monotone_root("Appendix C.1", "h1", h1, 0, a_roots)
    yield from _monotone_root("Appendix C.2", "h2", h2, 1, b_roots)
    yield from _appendix_c3()
