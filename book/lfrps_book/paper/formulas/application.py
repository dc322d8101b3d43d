"""The formulas of Section 7: the GLFR density and two distances."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import integrate

from lfrps import glfr
from lfrps.inference.goodness import distances

from .cases import SAMPLES, Case, derivative
from .checks import Check, Form, Source


def _distance(weight: Callable[[Any], Any], index: int) -> tuple[Form, Form]:
    """n times the weighted integral of (Fn - F)² dF, and the library's value."""

    def integrated(c: Case) -> float:
        steps = enumerate(pairwise([0, *c.dist.cdf(c.x), 1]))
        return c.n * sum(
            integrate.quad(lambda F, Fn: (Fn - F) ** 2 * weight(F), *ends, args=(i / c.n,))[0]
            for i, ends in steps
        )

    return integrated, lambda c: distances(c.dist.logcdf(c.x), c.dist.logsf(c.x))[index]


def _anderson_darling(c: Case) -> float:
    F, i = c.dist.cdf(c.x), np.arange(1, c.n + 1)
    return -c.n - np.sum((2 * i - 1) / c.n * (np.log(F) + np.log(1 - F[::-1])))


def _cramer_von_mises(c: Case) -> float:
    F, i = c.dist.cdf(c.x), np.arange(1, c.n + 1)
    return 1 / (12 * c.n) + np.sum(((2 * i - 1) / (2 * c.n) - F) ** 2)


def checks() -> Iterator[Check]:
    s = Source("Section 7")
    yield s.formula(
        "GLFR density",
        lambda c: c.theta * c.r * c.p * (1 - c.p) ** (c.theta - 1),
        lambda c: derivative(lambda c: (1 - c.p) ** c.theta, c, "x"),
        lambda c: glfr.pdf(c.x, c.a, c.b, c.theta),
        note="GLFR is given the same a, b and θ.",
    )
    s = s.on(SAMPLES)
    yield s.formula("formula for AD", _anderson_darling, *_distance(lambda F: 1 / F / (1 - F), 1))
    yield s.formula("formula for CM", _cramer_von_mises, *_distance(lambda F: 1, 2))
