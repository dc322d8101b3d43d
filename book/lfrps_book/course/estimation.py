"""The exercises on the likelihood, EM and Louis's method. Each answer comes from the library."""

from typing import Any

import numpy as np
from scipy import optimize, special, stats

from lfrps import em
from lfrps.distributions import lfr, lfrg, lfrl, lfrp
from lfrps.likelihood import information, loglik, score
from lfrps.results.fitting import fit
from lfrps.sample import as_sample
from lfrps.series import Geometric, Logarithmic, Poisson

from .exercise import HALF, POINTS, TIMES, Exercise, part_survival

_AT = [(TIMES, 0.3, 0.8, 1.5), (TIMES**2, 1.0, 0.2, 0.6)]
_SHARES = (np.arange(60) + 0.5) / 60
_EG_POINTS = (1.0, 0.6), (0.3, 0.85)
EG_SAMPLES = [lfrg.ppf(_SHARES, a, 0, theta) for a, theta in _EG_POINTS]
_EL = [(lfrl.ppf(_SHARES, a, 0, theta), a, theta) for a, theta in ((1.0, 0.8), (0.5, 0.95))]
_CENSORED = [(TIMES.clip(max=end), end > TIMES, a) for end, a in ((1.5, 0.4), (1.0, 0.7))]


def _score_in_b(x: Any) -> float:
    return score(x, fit(x, "exp").dist)[1]


def _lfrp_loglik(x: Any, *point: float) -> float:
    return loglik(x, lfrp(*point))


def _lfr_information(x: Any, a: float, b: float) -> Any:
    return information(x, lfr(a, b))[:2, :2]


def _errors(matrix: Any) -> Any:
    return np.sqrt(np.diag(np.linalg.inv(matrix)))


def _ridge_rate(x: Any, theta: float) -> float:
    return fit(x, "eg", fixed={"theta": theta}).params.a


def eg_step(x: Any, a: float, theta: float) -> Any:
    z = em.e_step(x, x > 0, Geometric(), a, 0.0, theta)
    return np.array(em.m_step(as_sample(x), z, Geometric(), ("a", "theta"), (a, 0.0, theta)))[::2]


def eg_estimates(x: Any, *start: float) -> Any:
    return fit(x, "eg").params.to_numpy()


def _fixed_point(x: Any, *near: float) -> Any:
    """The same estimates, from a good start. This is quick enough to do on import."""
    return optimize.fsolve(lambda point: eg_step(x, *point) - point, near)


def _q(x: Any, point: Any, given: Any) -> float:
    """EG's Q at `point`, by summing over the number of parts."""
    k = np.arange(1, 400)[:, None]

    def log_joint(a: float, theta: float) -> Any:
        return stats.geom.logpmf(k, 1 - theta) + stats.expon.logpdf(x, scale=1 / (k * a))

    return np.sum(special.softmax(log_joint(*given), axis=0) * log_joint(*point))


def _eg_loglik(x: Any, a: float, theta: float) -> float:
    return loglik(x, lfrg(a, 0, theta))


def _censored_information(x: Any, event: Any, a: float) -> tuple[float, float]:
    complete = information(x, lfr(a, 0))[0, 0]
    return complete, complete - information(x, lfr(a, 0), event=event)[0, 0]


def _el_information(x: Any, a: float, theta: float, *, missing: float = 1.0) -> Any:
    """The observed information, or with another multiple of the missing part taken off."""
    u, d = theta * np.exp(-a * x), np.array([-x, np.full(len(x), 1 / theta)])
    lost = (d * stats.geom.var(1 - u)) @ d.T
    return information(x, lfrl(a, 0, theta))[::2, ::2] + (1 - missing) * lost


def _rates(x: Any, *point: float) -> Any:
    """The eigenvalues of the derivative of one iteration of EM, smallest first."""
    steps = 1e-6 * np.eye(2)
    slopes = [(eg_step(x, *(point + h)) - eg_step(x, *(point - h))) / 2e-6 for h in steps]
    return np.sort(np.linalg.eigvals(slopes).real)


EXERCISES = {
    "lfrp_loglik": Exercise(
        _AT,
        _lfrp_loglik,
        {
            "Each of the n lifetimes has its own divisor C(θ).": (
                lambda x, a, b, t: _lfrp_loglik(x, a, b, t) + (len(x) - 1) * np.log(np.expm1(t))
            ),
            "The density has a factor u = θp, and you have left out its θ.": (
                lambda x, a, b, t: _lfrp_loglik(x, a, b, t) - len(x) * np.log(t)
            ),
        },
    ),
    "boundary_score": Exercise(
        [(TIMES,), (TIMES**3,)],
        _score_in_b,
        {
            HALF: lambda x: _score_in_b(x) - x @ x / 2,
            "The score is a sum over the sample, not a mean.": lambda x: _score_in_b(x) / len(x),
        },
    ),
    "lfrp_score": Exercise(
        _AT,
        lambda x, *point: score(x, lfrp(*point)),
        {
            "The derivative in θ also has a term from the divisor C(θ).": (
                lambda x, a, b, t: score(x, lfrp(a, b, t)) + np.r_[0, 0, len(x) / -np.expm1(-t)]
            ),
        },
        1e-3,
    ),
    "lfr_errors": Exercise(
        [(TIMES, 0.2, 0.7), (TIMES**2, 0.4, 0.1)],
        lambda *p: _errors(_lfr_information(*p)),
        {
            "Invert the whole matrix, not its diagonal entries one by one.": (
                lambda *p: np.diag(_lfr_information(*p)) ** -0.5
            ),
            "Those are variances. A standard error is a square root.": (
                lambda *p: _errors(_lfr_information(*p)) ** 2
            ),
        },
        1e-3,
    ),
    "ridge_rate": Exercise(
        [(EG_SAMPLES[0], 0.3), (EG_SAMPLES[0], 0.9)],
        _ridge_rate,
        {"That is the estimate for θ = 0. Each z depends on a and θ.": lambda x, t: 1 / x.mean()},
        1e-3,
    ),
    "e_step": Exercise(
        POINTS,
        lambda x, *point: em.e_step(np.array(x), np.array(True), Logarithmic(), *point),
        {
            "That is the mean given X > x. A failure at x brings a further factor k.": (
                lambda x, a, b, t: Logarithmic().mean(t * part_survival(x, a, b))
            ),
            "The count starts at 1, not at 0.": (
                lambda x, a, b, t: 1 / (1 - t * part_survival(x, a, b)) - 1
            ),
        },
    ),
    "m_step": Exercise(
        [(1.2,), (4.0,)],
        Poisson().theta_for_mean,
        {
            "N cannot be 0, so its mean is more than θ.": lambda mean: mean,
            "θ = 0 solves the equation only once it is multiplied out. Seek the other root.": (
                lambda mean: 0.0
            ),
        },
    ),
    "q_gain": Exercise(
        [(EG_SAMPLES[0], (2.0, 0.5), (1.5, 0.4)), (EG_SAMPLES[1], (0.2, 0.7), (0.4, 0.8))],
        lambda x, old, new: _q(x, new, old) - _q(x, old, old),
        {
            "The E-step uses the old estimates, not the new ones.": (
                lambda x, old, new: _q(x, new, new) - _q(x, old, new)
            ),
            "That is the gain in the log-likelihood, which is larger.": (
                lambda x, old, new: _eg_loglik(x, *new) - _eg_loglik(x, *old)
            ),
        },
    ),
    "em_loop": Exercise(
        [(EG_SAMPLES[0], 2.0, 0.3), (EG_SAMPLES[1], 1.0, 0.5)],
        eg_estimates,
        {
            "That is one iteration. Repeat the E-step too, with the new estimates.": eg_step,
            "Return a first, and then θ.": lambda *p: eg_estimates(*p)[::-1],
        },
        2e-3,
    ),
    "hidden_variance": Exercise(
        [(0.3,), (0.8,)],
        lambda u: stats.geom.var(1 - u),
        {
            "That is E(N²). Subtract the square of the mean.": (
                lambda u: stats.geom.moment(2, 1 - u)
            ),
            "The chance of stopping is 1 - u, not u.": stats.geom.var,
        },
    ),
    "censored_information": Exercise(
        _CENSORED,
        _censored_information,
        {
            "Only a censored unit has a latent lifetime.": (
                lambda x, event, a: _censored_information(x, ~event, a)
            ),
        },
    ),
    "louis_errors": Exercise(
        _EL,
        lambda *p: _errors(_el_information(*p)),
        {
            "Those come from the complete information alone. Subtract the missing information.": (
                lambda *p: _errors(_el_information(*p, missing=0))
            ),
            "Invert the matrix before you take square roots, as the paper forgets to.": (
                lambda *p: np.sqrt(np.diag(_el_information(*p)))
            ),
        },
        2e-3,
    ),
    "em_rate": Exercise(
        [(x, *_fixed_point(x, *near)) for x, near in zip(EG_SAMPLES, _EG_POINTS, strict=True)],
        lambda *p: _rates(*p)[-1],
        {
            "The slowest direction sets the rate: take the largest eigenvalue.": (
                lambda *p: _rates(*p)[0]
            ),
            "That is the share of the distance that is covered, not the share that is left.": (
                lambda *p: 1 - _rates(*p)[-1]
            ),
        },
        5e-4,
    ),
}
