"""The exercises of the homework chapter, with answers from the library."""

from functools import cache
from typing import Any

import numpy as np

from lfrps import em
from lfrps.compounds import compound
from lfrps.distributions import lfrp
from lfrps.likelihood import information
from lfrps.results.fitting import fit
from lfrps.sample import as_sample
from lfrps.series import Poisson

from .exercise import POINTS, TIMES, Exercise, part_survival

_OWN = compound({n: n + 1.0 for n in range(1, 200)})  # the later terms weigh under 1e-17
_EP = [(TIMES, 0.5, 2.0), (TIMES**2, 1.0, 0.7)]
_DRAWN = np.random.default_rng(1).exponential(size=(120, 20))
# Only rows whose b is clearly 0 or clearly not, so that every optimiser and threshold agrees.
_SAMPLES = _DRAWN[np.abs(_DRAWN.std(axis=1) / _DRAWN.mean(axis=1) - 1) > 0.04]


def _own_parts(x: float, a: float, b: float, theta: float) -> Any:
    return _OWN.hazard(x, a, b, theta) / (a + b * x)


def _ep_step(x: Any, a: float, theta: float) -> tuple[float, float]:
    z = em.e_step(x, x > 0, Poisson(), a, 0.0, theta)
    new_a, _, new_theta = em.m_step(as_sample(x), z, Poisson(), ("a", "theta"), (a, 0.0, theta))
    return new_a, new_theta


def _ep_information(x: Any, a: float, theta: float, missing: float = 1.0) -> Any:
    """The observed information, or with another multiple of the missing part taken off."""
    in_z = np.array([-x, np.full(len(x), 1 / theta)])
    lost = (in_z * theta * np.exp(-a * x)) @ in_z.T
    return information(x, lfrp(a, 0, theta))[::2, ::2] + (1 - missing) * lost


@cache
def _at_zero() -> float:
    return np.mean([fit(x, "lfr").params.b == 0 for x in _SAMPLES])


def _upper(level: float, method: str = "profile") -> Any:
    return lambda x: fit(x, "lfr").confint(level, method).upper.b


EXERCISES = {
    "own_survival": Exercise(
        POINTS,
        _OWN.sf,
        {
            "The series starts at n = 1: take off its constant term.": (
                lambda x, a, b, t: ((1 - t) / (1 - t * part_survival(x, a, b))) ** 2
            ),
            "Divide by C(θ), so that S starts at 1.": (
                lambda x, a, b, t: (1 - t * part_survival(x, a, b)) ** -2 - 1
            ),
        },
    ),
    "own_parts": Exercise(
        POINTS,
        _own_parts,
        {
            "That is the mean at age 0. Among survivors, θ becomes θp.": (
                lambda x, a, b, t: _own_parts(0, 1, 0, t)
            ),
            "That is the hazard. Divide it by a + bx.": _OWN.hazard,
        },
    ),
    "own_quantile": Exercise(
        POINTS,
        _OWN.ppf,
        {
            "q is the share that has failed, so S = 1 - q.": _OWN.isf,
            "That is H. Now solve ax + bx²/2 = H.": lambda q, a, b, t: _OWN.ppf(q, 1, 0, t),
        },
    ),
    "ep_step": Exercise(
        _EP,
        _ep_step,
        {
            "The update of a weights each lifetime by its z.": (
                lambda x, *p: (1 / x.mean(), _ep_step(x, *p)[1])
            ),
            "N cannot be 0, so the new θ is not the mean of z.": (
                lambda x, *p: (_ep_step(x, *p)[0], Poisson().mean(_ep_step(x, *p)[1]))
            ),
        },
    ),
    "ep_information": Exercise(
        _EP,
        _ep_information,
        {
            "That is the complete information. Take off the missing part.": (
                lambda x, a, t: _ep_information(x, a, t, missing=0)
            ),
            "The missing information is subtracted, not added.": (
                lambda x, a, t: _ep_information(x, a, t, missing=-1)
            ),
        },
        1e-3,
    ),
    "ep_running": Exercise(
        [(0.5, 1.0, 2.0), (2.0, 0.3, 0.7)],
        lambda x, a, theta: lfrp.hazard(x, a, 0, theta) / a,
        {
            "That is the mean given a failure at x.": lambda x, a, t: 1 + t * np.exp(-a * x),
            "N cannot be 0, so its mean is more than u.": lambda x, a, t: t * np.exp(-a * x),
        },
    ),
    "lfr_top": Exercise(
        [(TIMES,), (TIMES**2,), (TIMES**4,)],
        lambda x: fit(x, "lfr").loglik,
        {
            "The cumulative hazards add up to n, which must be subtracted.": (
                lambda x: fit(x, "lfr").loglik + len(x)
            ),
            "That is the lowest point of minus the log-likelihood.": lambda x: (
                -fit(x, "lfr").loglik
            ),
        },
    ),
    "share_at_zero": Exercise(
        [(_SAMPLES,)],
        lambda samples: _at_zero(),
        {
            "That is the share with b above 0.": lambda samples: 1 - _at_zero(),
            "Return a share, not a count.": lambda samples: len(samples) * _at_zero(),
            "A bounded optimiser stops just short of 0. Count a b below 0.001 as 0.": (
                lambda samples: 0.0
            ),
        },
    ),
    "upper_limit": Exercise(
        [(TIMES,), (TIMES**1.5,)],
        _upper(0.95),
        {
            "The drop is 1.92, half of the chi-square's 3.84.": _upper(0.994416),
            "That is Wald's limit, from the parabola.": _upper(0.95, "wald"),
        },
        2e-3,
    ),
}
