"""Section 5.2: the EM algorithm, Theorems 5.4 to 5.6, and Louis's information."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lfrps import em, information, lfr
from lfrps.sample import as_sample

from .cases import (
    COUNTS,
    GEOMETRIC,
    PARAMETERS,
    POISSON,
    SAMPLES,
    Case,
    derivative,
    grid,
    only,
    roots,
)
from .checks import Check, Form, Misprint, Oversight, Source, sign
from .likelihood import TRIALS, bracket, inside, slope, total

Z = COUNTS[:, None]  # arrays over the missing count have a line for each z, a column for each x
DRAWN = 1 + np.arange(12) % 3  # counts that complete a sample
MISSING_N = "the factor n of the last term is lost"


def _joint(c: Case) -> Any:
    return c.weights[:, None] * lfr.pdf(c.x, Z * c.a, Z * c.b)


def _posterior(c: Case) -> Any:
    joint = _joint(c)
    return joint / joint.sum(axis=0)


def given_x(c: Case, values: Any = Z) -> Any:
    """A conditional expectation at each time, by direct summation."""
    return np.sum(_posterior(c) * values, axis=0)


def _summed_variance(c: Case) -> Any:
    return given_x(c, (Z - given_x(c)) ** 2)


def _complete(c: Case, z: Any) -> Any:
    """The logarithm of the joint density, less log a_z."""
    return z * np.log(c.theta) - np.log(c.C()) + lfr.logpdf(c.x, z * c.a, z * c.b)


def _printed_complete(c: Case) -> float:
    return total(DRAWN * np.log(c.theta) + np.log(c.r / c.C()) + DRAWN * np.log(c.p))


def _drawn(*names: str) -> Form:
    return lambda c: derivative(lambda c: _complete(c, DRAWN), c, *names).sum()


def _c(*names: str) -> Form:
    return lambda c: -total(given_x(c, derivative(lambda c: _complete(c, Z), c, *names)))


def _v(*names: str) -> Form:
    def covariance(c: Case) -> float:
        one, other = (derivative(lambda c: _complete(c, Z), c, name) for name in names)
        return total(given_x(c, (one - given_x(c, one)) * other))

    return covariance


def z_hat(c: Case) -> Any:
    return 1 + c.u * c.A(2)


def variance(c: Case, slip: bool = False) -> Any:
    raw = c.u**2 * c.C(3, c.u) + c.C(1, c.u) + 3 * c.u * c.C(2, c.u)
    return raw / c.C(1, c.u) ** (2 if slip else 1) - z_hat(c) ** 2


def _c33(c: Case, z: Any, slip: bool = False) -> float:
    return total(z) / c.theta**2 + c.n * c.C(2) / c.C() - (1 if slip else c.n) * _log_slope(c) ** 2


def _log_slope(c: Case) -> float:
    return c.C(1) / c.C()


def louis(c: Case) -> Any:
    """Complete minus missing information, from the corrected entries."""
    rate = np.array([1 / c.r, c.x / c.r, 0 * c.x])
    in_z = np.array([-c.x, -(c.x**2) / 2, np.ones(c.n) / c.theta])
    return rate @ rate.T + np.diag([0, 0, _c33(c, z_hat(c))]) - in_z * variance(c) @ in_z.T


def _hessian(c: Case) -> Any:
    return np.array([[total(slope(c, i, j)) for j in PARAMETERS] for i in PARAMETERS])


def _errors(matrix: Any, slip: bool = False) -> Any:
    return np.sqrt(np.diag(matrix if slip else np.linalg.inv(matrix)))


def h1(c: Case, a: Any) -> Any:
    return total(1 / (a + c.b * c.x) - z_hat(c) * c.x)


def h2(c: Case, b: Any) -> Any:
    return total(c.x / (c.a + b * c.x) - z_hat(c) * c.x**2 / 2)


def h3(c: Case, theta: Any) -> Any:
    return theta - z_hat(c).mean() * c.C(0, theta) / c.C(1, theta)


def a_roots(c: Case) -> list[float]:
    return roots(lambda a: h1(c, a), -c.b * c.x[0])


def b_roots(c: Case) -> list[float]:
    return roots(lambda b: h2(c, b), -c.a / c.x[-1])


def _theta_roots(c: Case) -> list[float]:
    return roots(lambda theta: h3(c, theta), 1e-6, min(c.series.end, 100))


def _a_ends(c: Case) -> Any:
    return c.n / total(z_hat(c) * c.x) - c.b * c.x[[-1, 0]]


def _b_ends(c: Case, slip: bool) -> Any:
    x, first = c.x[[0, -1]], 2 * c.n / total(z_hat(c) * c.x**2)
    return np.flip(first / x - c.a / x) if slip else first - c.a / x


def _step(c: Case) -> Any:
    return em.m_step(as_sample(c.x), given_x(c), c.law, PARAMETERS, (c.a, c.b, c.theta))


def _stationary(c: Case, together: bool) -> bool:
    (a,), (b,), z = a_roots(c), b_roots(c), z_hat(c)
    in_a = total(1 / (a + (b if together else c.b) * c.x) - z * c.x)
    in_b = total(c.x / ((a if together else c.a) + b * c.x) - z * c.x**2 / 2)
    return max(abs(in_a), abs(in_b)) < 1e-6


def _algorithm() -> Iterator[Check]:
    s = Source("Section 5.2", SAMPLES)
    yield s.formula(
        "joint density of X and Z, summed over Z",
        lambda c: np.sum(c.series.coefficient(Z) * c.u**Z / c.C() * Z * c.r, axis=0),
        lambda c: c.dist.pdf(c.x),
    )
    yield s.formula(
        "distribution of Z given x",
        lambda c: Z * c.series.coefficient(Z) * c.u ** (Z - 1) / c.C(1, c.u),
        _posterior,
    )
    yield s.formula(
        "E(Z|x)",
        z_hat,
        given_x,
        lambda c: em.e_step(c.x, c.x > 0, c.law, c.a, c.b, c.theta),
    )
    yield s.formula(
        "complete-data log-likelihood",
        _printed_complete,
        lambda c: total(_complete(c, DRAWN) - np.log(DRAWN)),
        note="Terms free of the parameters are left out.",
    )
    scores: dict[str, Form] = {
        "a": lambda c: total(1 / c.r - DRAWN * c.x),
        "b": lambda c: total(c.x / c.r - DRAWN * c.x**2 / 2),
        "theta": lambda c: total(DRAWN) / c.theta - c.n * _log_slope(c),
    }
    for name, printed in scores.items():
        yield s.formula(f"complete-data score in {name}", printed, _drawn(name))
    s = s.on([c.but(x=c.dist.ppf(grid(12)), a=1.1 * c.a) for c in SAMPLES[:4]])
    yield s.formula(
        "equations of the M-step",
        lambda c: a_roots(c) + b_roots(c) + _theta_roots(c),
        _step,
        note="The new a is shown.",
    )
    yield s.claim(
        "one update maximises the expected complete-data log-likelihood",
        lambda c: _stationary(c, together=True),
        lambda c: "the score in a and b is not 0 after the update",
        Oversight(
            "m-step",
            "a and b are each judged with the other at its old value",
            lambda c: _stationary(c, together=False),
        ),
    )


def _theorems() -> Iterator[Check]:
    s = Source("Theorem 5.4", TRIALS)
    anywhere = "The root is sought wherever every a + bx is positive, and can be negative."
    yield s.claim("the root in a is unique", lambda c: len(a_roots(c)) == 1, note=anywhere)
    yield bracket(s, "interval for the root in a", a_roots, _a_ends)
    s = Source("Theorem 5.5", TRIALS)
    yield s.claim("the root in b is unique", lambda c: len(b_roots(c)) == 1, note=anywhere)
    fix = Oversight(
        "b-interval",
        "2n/c2 is divided by x as well, and the ends change places",
        inside(b_roots, lambda c: _b_ends(c, slip=False)),
    )
    yield bracket(s, "interval for the root in b", b_roots, lambda c: _b_ends(c, slip=True), fix)
    s = Source("Theorem 5.6", TRIALS)
    yield s.on(only(TRIALS, GEOMETRIC)).formula(
        "root in theta for LFRG", lambda c: 1 - c.n / total(z_hat(c)), _theta_roots
    )
    yield s.claim("the positive root in theta is unique", lambda c: len(_theta_roots(c)) == 1)


def _information() -> Iterator[Check]:
    s = Source("Section 5.2", SAMPLES)
    yield s.formula(
        "complete-data second derivatives in a or b",
        lambda c: [*(-total(c.x**k / c.r**2) for k in range(3)), 0, 0],
        lambda c: [_drawn(*pair)(c) for pair in ("aa", "ab", "bb", ("a", "theta"), ("b", "theta"))],
        note="The one in a alone is shown.",
    )
    yield s.formula(
        "complete-data second derivative in theta",
        lambda c: -total(DRAWN) / c.theta**2 - c.n * c.C(2) / c.C() + c.C(1) ** 2 / c.C() ** 2,
        _drawn("theta", "theta"),
        fix=Misprint("c33", MISSING_N, lambda c, slip: -_c33(c, DRAWN, slip)),
        note="These are values of the second derivative, which is minus the information.",
    )
    yield s.formula(
        "c11, c12, c22, c13 and c23",
        lambda c: [*(total(c.x**k / c.r**2) for k in range(3)), 0, 0],
        lambda c: [_c(*pair)(c) for pair in ("aa", "ab", "bb", ("a", "theta"), ("b", "theta"))],
        note="The first is shown.",
    )
    yield s.formula(
        "c33",
        lambda c: total(z_hat(c)) / c.theta**2 + c.n * c.C(2) / c.C() - c.C(1) ** 2 / c.C() ** 2,
        _c("theta", "theta"),
        fix=Misprint("c33", MISSING_N, lambda c, slip: _c33(c, z_hat(c), slip)),
    )

    def repeated(c: Case, slip: bool) -> Any:
        u = c.p if slip else c.u
        return 1 + u * c.C(2, u) / c.C(1, c.u)

    yield s.on(only(SAMPLES, POISSON)).formula(
        "E(Z|x), repeated for c33",
        lambda c: repeated(c, True),
        given_x,
        fix=Misprint("letter", "θ is twice typeset as another letter", repeated),
        note="To evaluate it, we left that letter out.",
    )

    # Each v is given the right Var(Z|x), so that it is judged on its own.
    def v(c: Case, power: int) -> float:
        return total(c.x**power * variance(c))

    fix = Misprint("v11", "x stands for x^2", lambda c, slip: v(c, 1 if slip else 2))
    yield s.formula("v11", lambda c: v(c, 1), _v("a", "a"), fix=fix)
    yield s.formula("v12", lambda c: v(c, 3) / 2, _v("a", "b"))
    fix = Misprint("v13", "the minus sign is lost", lambda c, slip: sign(slip) * -v(c, 1) / c.theta)
    yield s.formula("v13", lambda c: v(c, 1) / c.theta, _v("a", "theta"), fix=fix)
    fix = Misprint("v22", "x^2 stands for x^4", lambda c, slip: v(c, 2 if slip else 4) / 4)
    yield s.formula("v22", lambda c: v(c, 2) / 4, _v("b", "b"), fix=fix)
    yield s.formula("v23", lambda c: -v(c, 2) / (2 * c.theta), _v("b", "theta"))
    yield s.formula("v33", lambda c: v(c, 0) / c.theta**2, _v("theta", "theta"))
    yield s.formula(
        "Var(Z|x)",
        lambda c: (
            (np.sum(c.series.coefficient(Z) * Z**3 * c.u ** (Z - 1), axis=0) / c.C(1, c.u) ** 2)
            - (c.C(1, c.u) + c.u * c.C(2, c.u)) ** 2 / c.C(1, c.u) ** 2
        ),
        _summed_variance,
        fix=Misprint("variance", "E(Z^2|x) is divided by C' twice", variance),
        note="These are the values at the shortest lifetime.",
    )
    yield s.formula(
        "Louis's identity",
        louis,
        lambda c: -_hessian(c),
        lambda c: em.louis(c.x, c.x > 0, c.law, c.a, c.b, c.theta),
        note="The entries are the corrected ones. That for a is shown.",
    )
    yield s.on([c.but(x=c.dist.ppf(grid(400))) for c in SAMPLES[::2]]).formula(
        "standard errors",
        lambda c: np.sqrt(np.diag(louis(c))),
        lambda c: _errors(-_hessian(c)),
        lambda c: _errors(information(c.x, c.dist)),
        fix=Misprint("inverse", "J is not inverted", lambda c, slip: _errors(louis(c), slip)),
        note="The standard error of a is shown.",
    )


def checks() -> Iterator[Check]:
    yield from _algorithm()
    yield from _theorems()
    yield from _information()
