"""The exercises of the other chapters. Each answer comes from the library or from SciPy."""

from functools import cache
from typing import Any

import numpy as np
from scipy import integrate, optimize, special, stats

from lfrps.compounds import compound
from lfrps.distributions import lfr, lfrg, lfrp
from lfrps.inference.goodness import distances
from lfrps.likelihood import information, score
from lfrps.results.fitting import fit
from lfrps.sample import ttt

from .exercise import HALF, POINTS, TIMES, Exercise, part_survival

_EXPONENTIAL = np.random.default_rng(0).exponential(size=(200, 500))

# The parameters of the LFRG distribution that each mistake draws from.
SAMPLER_MISTAKES = {
    "rng.exponential takes a scale, 1/a, not a rate.": lambda a, b, t: (1 / a, b, t),
    "rng.rayleigh takes a scale, which is 1/√b.": lambda a, b, t: (a, b**-2, t),
    "rng.geometric takes the chance of stopping, 1 - θ.": lambda a, b, t: (a, b, 1 - t),
    "That is the life of one part. Draw N of them.": lambda a, b, t: (a, b, 0),
}


def _border(a: float, theta: float) -> float:
    return optimize.brentq(lambda b: np.diff(lfrg.hazard([0, 1e-7], a, b, theta))[0], 0, 100)


@cache
def _statistics() -> Any:
    gains = [fit(x, "lfr").loglik - fit(x, "exp").loglik for x in _EXPONENTIAL]
    return 2 * np.array(gains)


def _rejections(scale: float, level: float) -> Any:
    return lambda samples: np.mean(scale * _statistics() > stats.chi2.isf(level, 1))


def _weibull_poisson(x: float, c: float, scale: float, theta: float) -> float:
    return compound("poisson", baseline=stats.weibull_min).sf(x, c, theta, scale=scale)


def _wald_coverage(n: int) -> float:
    return integrate.quad(stats.gamma(n).pdf, n - 1.96 * n**0.5, n + 1.96 * n**0.5)[0]


def _rayleigh_gain(x: Any) -> float:
    return fit(x, "rayleigh").loglik - fit(x, "exp").loglik


def _cramer(u: Any) -> float:
    return distances(np.log(u), np.log1p(-u))[2]


def _curvature(x: Any, *point: float) -> float:
    return information(x, lfrp(*point))[2, 2]


def _profile(x: Any, theta: float) -> float:
    return fit(x, "rg").profile("theta", theta).iloc[0]


def _best_b(x: Any, theta: float) -> float:
    return optimize.brentq(lambda b: score(x, lfrg(0, b, theta))[1], 1e-3, 1e3)


EXERCISES = {
    "hazard": Exercise(
        POINTS,
        lfrg.hazard,
        {
            HALF: lambda x, a, b, t: (a + b * x) / (1 - t * part_survival(x, a, 2 * b)),
            "That is the density. Divide it by the survival function.": lfrg.pdf,
            "The hazard is minus the derivative of log S.": lambda *p: -lfrg.hazard(*p),
        },
    ),
    "border": Exercise(
        [(1.0, 0.5), (0.4, 0.9)],
        _border,
        {
            "At 0, p' = -a, which brings a second factor a.": lambda a, t: _border(a, t) / a,
            "p falls with age, so p' is negative.": lambda a, t: -_border(a, t),
        },
    ),
    "quantile": Exercise(
        POINTS,
        lfrg.ppf,
        {
            "You have solved S(x) = ξ, not F(x) = ξ.": lfrg.isf,
            HALF: lambda u, a, b, t: lfrg.ppf(u, a, 2 * b, t),
        },
    ),
    "eg_mean": Exercise(
        [(1.0, 0.5), (3.0, 0.9)],
        lambda a, theta: lfrg.mean(a, 0, theta),
        {
            "The mean of 1/N is not one over the mean of N.": lambda a, t: (1 - t) / a,
            "The weights have θ^(n-1), not θ^n.": lambda a, t: t * lfrg.mean(a, 0, t),
        },
    ),
    "replicates": Exercise(
        [(0.25, 0.0117), (1.0, 0.03)],
        lambda sd, error: 1 + np.argmax(sd / np.sqrt(np.arange(1, 9999)) <= error),
        {
            "Round up: one fewer is not quite enough.": lambda sd, e: np.floor((sd / e) ** 2),
            "The count must be a whole number.": lambda sd, e: (sd / e) ** 2,
            "The error falls as the square root of the count.": lambda sd, e: np.ceil(sd / e),
        },
    ),
    "distance": Exercise(
        [(0.25, 0.19, 0.23, 0.18, 1000), (1.0, 2.0, 1.5, 1.0, 100)],
        lambda m1, s1, m2, s2, n: stats.ttest_ind_from_stats(m1, s1, n, m2, s2, n).statistic,
        {
            "Variances add; standard deviations do not.": (
                lambda m1, s1, m2, s2, n: (m1 - m2) * n**0.5 / (s1 + s2)
            ),
            "The variance of a mean is divided by the number of replicates.": (
                lambda m1, s1, m2, s2, n: (m1 - m2) / np.hypot(s1, s2)
            ),
        },
    ),
    "total_time": Exercise(
        [(TIMES,)],
        lambda x: ttt(x).ttt.to_numpy()[1:],
        {
            "Count the time of those still alive too.": lambda x: np.cumsum(x) / x.sum(),
            "At the ith death, n - i are still alive.": (
                lambda x: ttt(x).ttt.to_numpy()[1:] + x / x.sum()
            ),
        },
    ),
    "cramer": Exercise(
        [(lfr.cdf(TIMES, 0.1, 0.7),), (np.array([0.25, 0.75]),)],
        _cramer,
        {
            "That is the paper's mistake: the constant is 1/(12n).": (
                lambda u: _cramer(u) + (1 - 1 / len(u)) / 12
            ),
            "The integral is multiplied by n.": lambda u: _cramer(u) / len(u),
        },
    ),
    "rayleigh_gain": Exercise(
        [(TIMES,), (TIMES**2,)],
        lambda x: 2 * _rayleigh_gain(x),
        {
            "Return twice the difference.": _rayleigh_gain,
            "Subtract the exponential's from Rayleigh's.": lambda x: -2 * _rayleigh_gain(x),
        },
    ),
    "any_miss": Exercise(
        [(288, 3.0), (20, 1.96)],
        lambda cells, z: stats.binom.sf(0, cells, 2 * stats.norm.sf(z)),
        {
            "A cell can miss on either side.": lambda n, z: stats.binom.sf(0, n, stats.norm.sf(z)),
            "That is the chance that none misses.": lambda n, z: special.erf(z / 2**0.5) ** n,
        },
    ),
    "curvature": Exercise(
        [(TIMES, 0.3, 0.8, 1.0), (TIMES, 0.1, 0.5, 3.0)],
        _curvature,
        {
            "The information is minus the second derivative.": lambda *p: -_curvature(*p),
            "A second difference is divided by h², not by 2h².": lambda *p: _curvature(*p) / 2,
        },
        1e-3,
    ),
    "from_odds": Exercise(
        [(0.5, -8.4), (0.2, 0.6)],
        lambda p, theta: lfrg.sf(-np.log(p), 1, 0, theta),
        {
            "Those are the odds. Turn them into a probability.": lambda p, t: (1 - t) * p / (1 - p),
            "It is the odds that are multiplied, not the probability.": lambda p, t: (1 - t) * p,
        },
    ),
    "profile_at": Exercise(
        [(TIMES, -3.0), (TIMES, 0.5)],
        _profile,
        {
            "You minimised minus the log-likelihood: change the sign back.": (
                lambda *p: -_profile(*p)
            ),
            "That is the best b. Return the log-likelihood there.": _best_b,
        },
    ),
    "rejection_rate": Exercise(
        [(_EXPONENTIAL,)],
        _rejections(1, 0.1),
        {
            "Λ is twice the gain in log-likelihood.": _rejections(0.5, 0.1),
            "That is the share beyond the 5% point.": _rejections(1, 0.05),
        },
    ),
    "boundary_pvalue": Exercise(
        [(3.489, 1), (8.019, 2)],
        lambda statistic, df: special.gammaincc(np.array([df - 1, df]) / 2, statistic / 2).mean(),
        {
            "That is the plain p-value, which ignores the boundary.": stats.chi2.sf,
            "Halving serves only for df = 1. The other half has df - 1.": (
                lambda *p: stats.chi2.sf(*p) / 2
            ),
            "SciPy has no chi-square with 0 degrees of freedom. Its tail is 0.": (
                lambda statistic, df: stats.chi2.sf(statistic, [df - 1, df]).mean()
            ),
        },
    ),
    "weights": Exercise(
        [(np.array([604.3, 610.0]),), (np.array([2301.0, 2300.0, 2306.0]),)],
        lambda aic: special.softmax(-aic / 2),
        {
            "Every term has underflowed to 0. Subtract the smallest AIC first.": (
                lambda aic: np.exp(-aic / 2) / np.exp(-aic / 2).sum()
            ),
            "Halve the AIC in the exponent.": lambda aic: special.softmax(-aic),
        },
    ),
    "weibull_poisson": Exercise(
        [(0.8, 2.0, 1.5, 3.0), (2.0, 0.7, 4.0, -1.5)],
        _weibull_poisson,
        {
            "Divide x by the scale before you raise it to the power c.": (
                lambda x, c, scale, theta: _weibull_poisson(x, c, scale ** (1 / c), theta)
            ),
            "A machine has at least one part, so C(u) is exp(u) - 1, not exp(u).": (
                lambda x, c, scale, theta: np.exp(theta * np.expm1(-((x / scale) ** c)))
            ),
        },
    ),
    "wald_coverage": Exercise(
        [(10,), (40,)],
        _wald_coverage,
        {
            "95% is the nominal level. A sum of exponentials is gamma, not normal.": lambda n: 0.95,
            "The interval can miss on either side.": (
                lambda n: stats.gamma.cdf(n + 1.96 * n**0.5, n)
            ),
        },
    ),
    "censored_rate": Exercise(
        [(TIMES.clip(max=1.5), TIMES < 1.5)],
        lambda x, event: fit(x, "exp", event=event).params.a,
        {
            "A censored row adds no event.": lambda x, event: 1 / x.mean(),
            "A censored row still adds its time at risk.": lambda x, event: 1 / x[event].mean(),
        },
    ),
}
