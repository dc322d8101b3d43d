"""The checks behind the book's exercises. Each compares an answer with the library's own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate, optimize, special, stats

from .. import em
from ..distributions import lfr, lfrg, lfrp
from ..inference.goodness import distances
from ..inference.lrtest import lr_test
from ..likelihood import information
from ..results.fitting import fit
from ..sample import ttt
from ..series import Logarithmic, Poisson


@dataclass(frozen=True)
class Exercise:
    cases: list[tuple[Any, ...]]
    expected: Callable[..., Any]
    hint: str
    tolerance: float = 1e-6


_X = lfrg.ppf((np.arange(25) + 0.4) / 25, 0.3, 0.8, -1.0)
_POINTS = [(0.5, 1.0, 2.0, 0.5), (0.9, 0.3, 0.0, 0.8), (0.1, 0.0, 1.5, 0.2)]
_EXPONENTIAL = np.random.default_rng(0).exponential(size=(1000, 1000))


def _border(a: float, theta: float) -> float:
    return optimize.brentq(lambda b: np.diff(lfrg.hazard([0, 1e-7], a, b, theta))[0], 0, 100)


def _rejection_rate(samples: Any) -> Any:
    return np.mean([lr_test(fit(x, "exp"), fit(x, "lfr")).pvalue_chi2 < 0.1 for x in samples])


def _wald_coverage(n: int) -> float:
    return integrate.quad(stats.gamma(n).pdf, n - 1.96 * n**0.5, n + 1.96 * n**0.5)[0]


EXERCISES = {
    "hazard": Exercise(_POINTS, lfrg.hazard, "The hazard is minus the derivative of log S."),
    "border": Exercise([(1.0, 0.5), (0.4, 0.9)], _border, "At x = 0, p = 1 and p' = -a.", 1e-4),
    "quantile": Exercise(_POINTS, lfrg.ppf, "Solve for p first; a quadratic in x remains."),
    "eg_mean": Exercise(
        [(1.0, 0.5), (3.0, 0.9)],
        lambda a, theta: lfrg.mean(a, 0, theta),
        "Given N = n the mean is 1/(na).",
    ),
    "e_step": Exercise(
        _POINTS,
        lambda x, *point: em.e_step(np.array(x), np.array(True), Logarithmic(), *point),
        "Multiply P(N = n) by the density of the minimum of n, and normalise.",
    ),
    "m_step": Exercise([(1.2,), (4.0,)], Poisson().theta_for_mean, "E(N) = θC'(θ)/C(θ)."),
    "replicates": Exercise(
        [(0.25, 0.0117), (1.0, 0.03)],
        lambda sd, error: 1 + np.argmax(sd / np.sqrt(np.arange(1, 9999)) <= error),
        "The error falls as the square root of the count. Round up.",
    ),
    "distance": Exercise(
        [(0.25, 0.19, 0.23, 0.18, 1000), (1.0, 2.0, 1.5, 1.0, 100)],
        lambda m1, s1, m2, s2, n: stats.ttest_ind_from_stats(m1, s1, n, m2, s2, n).statistic,
        "Add the variances of the two means.",
    ),
    "total_time": Exercise(
        [(_X,)], lambda x: ttt(x).ttt.to_numpy()[1:], "Count the time of those still alive too."
    ),
    "cramer": Exercise(
        [(lfr.cdf(_X, 0.1, 0.7),), (np.array([0.25, 0.75]),)],
        lambda u: distances(np.log(u), np.log1p(-u))[2],
        "Integrate between one u and the next.",
    ),
    "rayleigh_gain": Exercise(
        [(_X,), (_X**2,)],
        lambda x: 2 * (fit(x, "rayleigh").loglik - fit(x, "exp").loglik),
        "Rayleigh's density is bx exp(-bx²/2).",
    ),
    "any_miss": Exercise(
        [(288, 3.0), (20, 1.96)],
        lambda cells, z: stats.binom.sf(0, cells, special.erfc(z / 2**0.5)),
        "A cell can miss on either side.",
    ),
    "curvature": Exercise(
        [(_X, 0.3, 0.8, 1.0), (_X, 0.1, 0.5, 3.0)],
        lambda x, *point: information(x, lfrp(*point))[2, 2],
        "Mind the sign, and take a step near 0.001.",
        1e-3,
    ),
    "from_odds": Exercise(
        [(0.5, -8.4), (0.2, 0.6)],
        lambda p, theta: lfrg.sf(-np.log(p), 1, 0, theta),
        "Multiply the odds p/(1 - p), then turn them back into a probability.",
    ),
    "profile_at": Exercise(
        [(_X, -3.0), (_X, 0.5)],
        lambda x, theta: fit(x, "rg").profile("theta", theta).iloc[0],
        "Maximise over b alone, and return the log-likelihood, not b.",
        1e-4,
    ),
    "rejection_rate": Exercise([(_EXPONENTIAL,)], _rejection_rate, "Λ is twice the gain."),
    "boundary_pvalue": Exercise(
        [(3.489, 1), (8.019, 2)],
        lambda statistic, df: special.gammaincc(np.array([df - 1, df]) / 2, statistic / 2).mean(),
        "Mix two chi-squares equally; one may have no degrees of freedom.",
    ),
    "weights": Exercise(
        [(np.array([604.3, 610.0]),), (np.array([2301.0, 2300.0, 2306.0]),)],
        lambda aic: special.softmax(-aic / 2),
        "Only differences in AIC matter.",
    ),
    "wald_coverage": Exercise(
        [(10,), (40,)], _wald_coverage, "A sum of exponentials is gamma.", 1e-4
    ),
    "censored_rate": Exercise(
        [(_X.clip(max=1.5), _X < 1.5)],
        lambda x, event: fit(x, "exp", event=event).params.a,
        "Censored rows add time at risk, but no event.",
    ),
}
_BLANK = "Not answered yet: the function returns nothing."


def _shown(value: Any) -> str:
    return np.array2string(np.asarray(value), precision=5, threshold=5, edgeitems=2)


def _judge(exercise: Exercise, answer: Callable[..., Any]) -> str:
    for case in exercise.cases:
        given = answer(*(np.copy(x) if isinstance(x, np.ndarray) else x for x in case))
        if given is None or given is ...:
            return _BLANK
        expected = exercise.expected(*case)
        comparable = np.asarray(given).dtype.kind in "iuf" and np.shape(given) == np.shape(expected)
        if not (comparable and np.allclose(given, expected, rtol=exercise.tolerance, atol=0)):
            inputs = ", ".join(_shown(x) if np.ndim(x) < 2 else "samples" for x in case)
            miss = f"you return {_shown(given)}, not {_shown(expected)}"
            return f"✗ For ({inputs}) {miss}. {exercise.hint}"
    return f"✓ Correct. The last case gives {_shown(given)}."


def _judge_sampler(answer: Callable[..., Any]) -> str:
    """A right sampler fails this about once in 10,000 tries."""
    generator, point = np.random.default_rng(0), (0.3, 2.0, 0.7)
    draws = [answer(generator, *point) for _ in range(5000)]
    if draws[0] is None or draws[0] is ...:
        return _BLANK
    pvalue = stats.kstest(np.ravel(draws), lfrg(*point).cdf).pvalue
    if pvalue > 1e-4:
        return f"✓ Correct. 5000 draws pass a Kolmogorov-Smirnov test (p = {pvalue:.2f})."
    return f"✗ Your draws are not LFRG (p = {pvalue:.1g}). NumPy's laws take scales, not rates."


def check(name: str, answer: Callable[..., Any]) -> None:
    """Say whether the function `answer` solves the named exercise, with a hint if it does not."""
    if name != "lifetime" and name not in EXERCISES:
        raise ValueError(
            f"no exercise is called {name!r}; there are lifetime, {', '.join(EXERCISES)}"
        )
    print(_judge_sampler(answer) if name == "lifetime" else _judge(EXERCISES[name], answer))
