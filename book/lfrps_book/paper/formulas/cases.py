"""The points at which the paper is checked, and the numerical methods that check it.

The series are written out afresh, as the paper states them, and share no code with the library.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import integrate, optimize, special

from lfrps import compound, lfrb, lfrg, lfrl, lfrp
from lfrps.distributions import Family, Frozen
from lfrps.numerics import Array

M = 5  # trials of the binomial series
COUNTS = np.arange(1.0, 101.0)  # the values of N in direct sums; the rest weigh under 1e-18
PARAMETERS = ("a", "b", "theta")


@dataclass(frozen=True)
class Series:
    name: str
    family: Family
    coefficient: Callable[[Any], Any]
    derivative: Callable[[Any, int], Any]  # C(u) for order 0, C'(u) for order 1, and so on
    end: float = np.inf  # of the range of theta
    extra: tuple[int, ...] = ()


def finite(name: str, terms: dict[int, float]) -> Series:
    def derivative(u: Any, k: int) -> Any:
        return sum(w * special.perm(n, k) * u ** (n - k) for n, w in terms.items() if n >= k)

    return Series(name, compound(terms), np.vectorize(lambda n: terms.get(n, 0.0)), derivative)


def _geometric(u: Any, k: int) -> Any:
    return special.gamma(k + 1) / (1 - u) ** (k + 1) if k else u / (1 - u)


def _logarithmic(u: Any, k: int) -> Any:
    return special.gamma(k) / (1 - u) ** k if k else -np.log1p(-u)


def _binomial(u: Any, k: int) -> Any:
    return special.perm(M, k) * (1 + u) ** (M - k) - (k == 0)


GEOMETRIC = Series("LFRG", lfrg, np.ones_like, _geometric, end=1)
POISSON = Series("LFRP", lfrp, lambda n: special.rgamma(n + 1), lambda u, k: np.exp(u) - (k == 0))
BINOMIAL = Series(f"LFRB (m = {M})", lfrb, partial(special.comb, M), _binomial, extra=(M,))
LOGARITHMIC = Series("LFRL", lfrl, lambda n: 1 / n, _logarithmic, end=1)
EXAMPLE = finite("the series θ + θ^20", {1: 1.0, 20: 1.0})
NAMED = (GEOMETRIC, POISSON, BINOMIAL, LOGARITHMIC)


@dataclass(frozen=True, eq=False)
class Case:
    """A member of the class, with one time or a sample of times."""

    series: Series
    a: Any
    b: Any
    theta: Any
    x: Any = 0.7

    def __str__(self) -> str:
        return f"{self.series.name} with a = {self.a:g}, b = {self.b:g}, θ = {self.theta:g}"

    def but(self, **changes: Any) -> "Case":
        return replace(self, **changes)

    def C(self, order: int = 0, at: Any = None) -> Any:
        """A derivative of C, by default at theta."""
        return self.series.derivative(self.theta if at is None else at, order)

    def A(self, order: int) -> Any:
        """A derivative of C over the first, at θp: the A2 and A3 of Appendix A."""
        return self.C(order, self.u) / self.C(1, self.u)

    @property
    def n(self) -> int:
        return len(self.x)

    @property
    def r(self) -> Any:
        return self.a + self.b * self.x

    @property
    def p(self) -> Any:
        return np.exp(-self.a * self.x - self.b / 2 * self.x**2)

    @property
    def u(self) -> Any:
        return self.theta * self.p

    @property
    def weights(self) -> Array:
        """P(N = n) over COUNTS, from the coefficients alone."""
        terms = self.series.coefficient(COUNTS) * self.theta**COUNTS
        return terms / terms.sum()

    @cached_property
    def dist(self) -> Frozen:
        return self.series.family(self.a, self.b, self.theta, *self.series.extra)

    @property
    def law(self) -> Any:
        """The library's form of the series."""
        return self.dist.unpack()[3]

    def logpdf(self) -> Array:
        """The library's log-density, for arrays of parameters too."""
        return self.series.family.logpdf(self.x, self.a, self.b, self.theta, *self.series.extra)


def grid(n: int) -> Array:
    """Evenly spread probabilities, which stand in for a random sample."""
    return (np.arange(n) + 0.5) / n


def varied(cases: list[Case], **changes: Any) -> list[Case]:
    return [c.but(**changes) for c in cases]


def only(cases: list[Case], *series: Series) -> list[Case]:
    return [c for c in cases if c.series in series]


TIMES = np.sqrt(-np.log1p(-grid(12)))  # quantiles of a Rayleigh distribution
POINTS = [
    Case(GEOMETRIC, 0.8, 1.5, 0.6),
    Case(GEOMETRIC, 2.0, 0.5, 0.2, 0.3),
    Case(POISSON, 0.6, 2.0, 2.5, 0.4),
    Case(POISSON, 1.5, 0.7, 0.5, 1.1),
    Case(BINOMIAL, 0.7, 0.9, 1.5, 0.5),
    Case(BINOMIAL, 1.2, 3.0, 0.4, 0.2),
    Case(LOGARITHMIC, 0.9, 0.6, 0.6, 1.3),
    Case(LOGARITHMIC, 0.5, 2.5, 0.3, 0.6),
    Case(EXAMPLE, 0.6, 1.2, 1.1, 0.2),
    Case(EXAMPLE, 1.3, 0.8, 0.9, 0.1),
]
SAMPLES = varied(POINTS[::2], x=TIMES)
_STEPS = 0.002 * np.array([1, -1, 2, -2, 4, -4])
_RICHARDSON = np.array([64, 64, -20, -20, 1, 1]) / (90 * _STEPS)


def derivative(f: Callable[[Case], Any], c: Case, *names: str) -> Array:
    """Differentiate in each named field in turn: central differences, extrapolated twice."""
    for axis, name in enumerate(names):
        c = c.but(**{name: getattr(c, name) + _STEPS.reshape(-1, *[1] * (axis + 2))})
    values = f(c)
    for _ in names:
        values = np.tensordot(_RICHARDSON, values, 1)
    return values


def integral(f: Callable[[Array], Any], upper: float = 90.0) -> Any:
    """Gaussian quadrature from 0, with the nodes drawn towards 0. By 90 every tail has ended."""
    return integrate.fixed_quad(lambda s: f(upper * s**3) * 3 * upper * s**2, 0, 1, n=200)[0]


def roots(f: Callable[[Any], Any], low: float = 0.0, high: float = 1e3) -> list[float]:
    """Every root between the limits. `f` maps a column of values to a vector."""
    at = low + (high - low) * special.expit(np.linspace(-18, 18, 300))
    changes = np.flatnonzero(np.diff(np.ravel(f(at[:, None])) > 0))
    return [optimize.brentq(f, at[i], at[i + 1], xtol=1e-14) for i in changes]


def diverges(f: Callable[[float], Any]) -> bool:
    """Whether f(e) tends to infinity as e falls to 0."""
    near, nearer, nearest = (float(f(e)) for e in (1e-3, 1e-6, 1e-9))
    return 0 < 100 * near < 10 * nearer < nearest


def shape(c: Case, curve: str = "hazard", upto: float = np.inf) -> str:
    """The rises and falls of a library curve, such as "-+" for a bathtub and "" for a constant."""
    H = np.geomspace(1e-7, 60, 400)
    x = 2 * H / (c.a + np.sqrt(c.a**2 + 2 * c.b * H))
    steps = np.diff(np.log(getattr(c.dist, curve)(x[x < upto])))
    signs = np.sign(steps[np.abs(steps) > 1e-10])
    return "".join("+" if sign > 0 else "-" for sign in signs[np.diff(signs, prepend=0) != 0])
