"""Every exercise takes the book's answer and one written another way, and knows likely mistakes."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import lfrps
from lfrps.sources import ROOT
from lfrps_book import course
from lfrps_book.site.notebooks import source, tagged

BOOK = {
    cell.source.split('check("')[1].split('"')[0]: cell.source
    for path in (ROOT / "notebooks").glob("*.ipynb")
    for cell in source(path.stem).cells
    if tagged(cell, "answer")
}
K = np.arange(1, 400)


def part(x, a, b):
    return np.exp(-a * x - b * x**2 / 2)


def lfrg_sf(x, a, b, theta):
    return (1 - theta) * part(x, a, b) / (1 - theta * part(x, a, b))


def own_sf(x, a, b, theta):
    return np.average(part(x, a, b) ** K, weights=(K + 1) * theta**K)


def slope(f, x, h=1e-5):
    return (f(x + h) - f(x - h)) / (2 * h)


def ep_loglik(x, a, theta):
    return np.sum(np.log(a * theta / np.expm1(theta)) - a * x + theta * np.exp(-a * x))


def ep_step(x, a, theta):
    z = 1 + theta * np.exp(-a * x)
    new = optimize.minimize_scalar(
        lambda t: np.log(np.expm1(t)) - z.mean() * np.log(t), bounds=(0, 9)
    )
    return [1 / np.mean(z * x), new.x]


def ep_information(x, a, theta):
    def bend(d, e):
        along = lambda s, t: ep_loglik(x, *([a, theta] + s * d + t * e))  # noqa: E731
        return -slope(lambda s: slope(lambda t: along(s, t), 0, 1e-4), 0, 1e-4)

    return [[bend(d, e) for d in np.eye(2)] for e in np.eye(2)]


def lfr_fit(x, b=None):
    def deficit(p):
        return -np.sum(np.log(p[0] + p[1] * x) - p[0] * x - p[1] * x**2 / 2)

    bounds = [(1e-9, None), (0, None) if b is None else (b, b)]
    return optimize.minimize(deficit, [0.5, b or 0.1], bounds=bounds)


def upper_limit(x):
    top = lfr_fit(x)
    grid = top.x[1] + np.linspace(0.01, 1.5, 80)
    return np.interp(3.841 / 2, [lfr_fit(x, b).fun - top.fun for b in grid], grid)


def cramer(u):
    middles = (np.arange(10**6) + 0.5) / 10**6
    return len(u) * np.mean((np.searchsorted(u, middles) / len(u) - middles) ** 2)


def rejection_rate(samples):
    tests = (lfrps.lr_test(lfrps.fit(x, "exp"), lfrps.fit(x, "lfr")) for x in samples)
    return sum(test.pvalue_chi2 < 0.1 for test in tests) / len(samples)


def lfrp_loglik(x, a, b, theta):
    return np.log(-slope(lambda t: np.expm1(theta * part(t, a, b)) / np.expm1(theta), x)).sum()


def eg_loglik(x, a, theta):
    return np.sum(np.log((1 - theta) * a) - a * x - 2 * np.log(1 - theta * np.exp(-a * x)))


def errors(loglik, point):
    """From a numerical Hessian."""

    def entry(d, e):
        return slope(lambda s: slope(lambda t: loglik(*(point + s * d + t * e)), 0, 1e-4), 0, 1e-4)

    hessian = np.array([[entry(d, e) for d in np.eye(2)] for e in np.eye(2)])
    return list(np.diag(np.linalg.inv(-hessian)) ** 0.5)


def eg_step(x, a, theta):
    z = np.array([np.average(K, weights=K * (theta * np.exp(-a * t)) ** K) for t in x])
    return np.array([1 / np.mean(z * x), 1 - 1 / z.mean()]), z


def q_gain(x, old, new):
    z = eg_step(x, *old)[1]
    first, second = (np.log(a * (1 - t)) - a * z * x + (z - 1) * np.log(t) for a, t in (old, new))
    return sum(second - first)


def em_rate(x, a, theta):
    path = [np.array([a + 1e-4, theta])]
    for _ in range(40):
        path.append(eg_step(x, *path[-1])[0])
    return np.divide(*np.diff(path, axis=0)[[-1, -2], 0])


def aitken(step, start):
    """Along the last step, by the ratio of two steps' lengths."""
    v = start
    while True:
        for _ in range(5):
            v = step(v)
        first = step(v) - v
        second = step(v + first) - v - first
        if np.abs(second).max() < 1e-8:
            return list(v)
        v = v + first / (1 - np.linalg.norm(second) / np.linalg.norm(first))


def lifetime(rng, a, b, theta):
    rate = rng.exponential(size=1) / rng.geometric(1 - theta)
    return (np.sqrt(a**2 + 2 * b * rate) - a) / b


OTHER_WAY = {
    "hazard": lambda x, *p: -slope(lambda t: np.log(lfrg_sf(t, *p)), x),
    "lifetime": lifetime,
    "border": lambda a, t: optimize.fsolve(lambda b: b * (1 - t) - a * a * t, 1),
    "quantile": lambda u, *p: optimize.brentq(lambda x: 1 - lfrg_sf(x, *p) - u, 0, 99),
    "eg_mean": lambda a, t: integrate.quad(lfrg_sf, 0, np.inf, (a, 0, t))[0],
    "boundary_score": lambda x: len(x) * (x.mean() ** 2 - x.var()) / 2,
    "e_step": lambda x, a, b, t: np.average(K, weights=(t * part(x, a, b)) ** K),
    "m_step": lambda z: optimize.fsolve(lambda t: t / (1 - np.exp(-t)) - z, 1.0),
    "hidden_variance": lambda u: np.cov(K, aweights=u**K, ddof=0),
    "lfrp_loglik": lfrp_loglik,
    "lfrp_score": lambda x, *p: optimize.approx_fprime(p, lambda q: lfrps.lfrp.logpdf(x, *q).sum()),
    "lfr_errors": lambda x, *p: errors(lambda a, b: lfrps.lfr.logpdf(x, a, b).sum(), np.array(p)),
    "ridge_rate": lambda x, t: (
        optimize.minimize_scalar(lambda a: -eg_loglik(x, a, t), bounds=(0, 9)).x
    ),
    "q_gain": q_gain,
    "em_loop": lambda x, *start: lfrps.fit_em(x, "eg", start=start, tol=1e-6).params,
    "accelerate": aitken,
    "censored_information": lambda x, event, a: np.array([x.size, x.size - event.sum()]) / a / a,
    "louis_errors": lambda x, *p: errors(
        lambda a, t: lfrps.lfrl.logpdf(x, a, 0, t).sum(), np.array(p)
    ),
    "em_rate": em_rate,
    "replicates": lambda sd, error: next(n for n in range(1, 10**4) if sd / n**0.5 <= error),
    "distance": lambda m1, s1, m2, s2, n: (m1 - m2) / np.hypot(s1 / n**0.5, s2 / n**0.5),
    "total_time": lambda x: [np.minimum(x, death).sum() / sum(x) for death in x],
    "cramer": cramer,
    "rayleigh_gain": lambda x: (
        2
        * sum(
            sign * law.logpdf(x, *law.fit(x, floc=0)).sum()
            for sign, law in ((1, stats.rayleigh), (-1, stats.expon))
        )
    ),
    "any_miss": lambda cells, z: -np.expm1(cells * np.log1p(-stats.chi2.sf(z * z, 1))),
    "curvature": lambda x, a, b, t: len(x) * (1 / t**2 - np.exp(t) / np.expm1(t) ** 2),
    "from_odds": lambda p, t: (1 - t) * p / (1 - t * p),
    "profile_at": lambda x, t: lfrps.lfrg.logpdf(x[:, None], 0, K / 100, t).sum(axis=0).max(),
    "rejection_rate": rejection_rate,
    "boundary_pvalue": lambda s, df: stats.norm.sf(s**0.5) + (df - 1) * np.exp(-s / 2) / 2,
    "weights": lambda aic: pd.Series([1 / np.exp((one - aic) / 2).sum() for one in aic]),
    "weibull_poisson": lambda x, c, scale, theta: lfrps.lfrp.sf((x / scale) ** c, 1, 0, theta),
    "wald_coverage": lambda n: np.diff(
        stats.chi2.cdf(2 * n + np.array([-3.92, 3.92]) * n**0.5, 2 * n)
    ),
    "censored_rate": lambda x, event: (
        optimize.minimize_scalar(lambda a: a * sum(x) - sum(event) * np.log(a), bounds=(0, 9)).x
    ),
    "kaplan_meier": lambda x, event, age: stats.ecdf(
        stats.CensoredData.right_censored(x, ~event)
    ).sf.evaluate(age),
    "inspection_loglik": lambda lower, upper, count, a, b: (
        count @ np.log(lfrps.lfr.cdf(upper, a, b) - lfrps.lfr.cdf(lower, a, b))
    ),
    "late_rate": lambda entry, x, event: 1 / stats.expon.fit(x - entry, floc=0)[1] * event.mean(),
    "wrongly_chosen": lambda extra: stats.gamma.sf(extra, extra / 2),
    "own_survival": own_sf,
    "own_parts": lambda x, a, b, t: np.average(K, weights=(K + 1) * (t * part(x, a, b)) ** K),
    "own_quantile": lambda q, *p: optimize.bisect(lambda x: 1 - own_sf(x, *p) - q, 0, 99),
    "ep_step": ep_step,
    "ep_information": ep_information,
    "ep_running": lambda x, a, t: np.average(K, weights=stats.poisson.pmf(K, t * np.exp(-a * x))),
    "lfr_top": lambda x: -lfr_fit(x).fun,
    "share_at_zero": lambda samples: np.mean([lfr_fit(x).x[1] < 1e-6 for x in samples]),
    "upper_limit": upper_limit,
}

# Each is the book's solution with one edit, and words of the hint that it must earn.
MISTAKES = [
    ("hazard", "x**2 / 2", "x**2", "half is missing"),
    ("hazard", "return (", "return -(", "minus the derivative"),
    (
        "hazard",
        "return (a + b * x) / (1",
        "return lfrps.lfrg.sf(x, a, b, theta) * (a + b * x) / (1",
        "density",
    ),
    ("lifetime", "1 / a,", "a,", "exponential takes a scale"),
    ("lifetime", "b**-0.5", "b", "rayleigh takes a scale"),
    ("lifetime", "(1 - theta)", "(theta)", "chance of stopping"),
    ("lifetime", "rng.geometric(1 - theta)", "1", "one part"),
    ("border", "a**2", "a", "second factor"),
    ("border", "(1 - theta)", "(theta - 1)", "negative"),
    ("quantile", "H = np", "xi = 1 - xi; H = np", "not F(x)"),
    ("quantile", "2 * b * H", "4 * b * H", "half is missing"),
    ("eg_mean", "* np.log(1 - theta) / (a * theta)", "/ -a", "mean of 1/N"),
    ("eg_mean", "(a * theta)", "a", "weights"),
    ("boundary_score", "x**2 / 2", "x**2", "half is missing"),
    ("boundary_score", "np.sum", "np.mean", "not a mean"),
    ("e_step", "return 1 /", "return -1 + 1 /", "starts at 1"),
    (
        "e_step",
        "return 1 /",
        "return lfrps.lfrl.hazard(x, a, b, theta) / (a + b * x) + 0 /",
        "X > x",
    ),
    ("m_step", "t / -np.expm1(-t)", "t", "more than θ"),
    (
        "m_step",
        "t / -np.expm1(-t) - mean_z, mean_z - 1",
        "t + mean_z * np.expm1(-t), 0",
        "other root",
    ),
    ("hidden_variance", "return u", "return (1 + u)", "E(N²)"),
    ("hidden_variance", "u / (1 - u)", "(1 - u) / u", "chance of stopping"),
    ("lfrp_loglik", "len(x) * ", "", "own divisor"),
    ("lfrp_loglik", "np.log(u)", "np.log(u / theta)", "left out its θ"),
    ("lfrp_score", " - len(x) / (1 - np.exp(-theta))", "", "from the divisor"),
    (
        "lfr_errors",
        "np.diag(np.linalg.inv(information))",
        "1 / np.diag(information)",
        "whole matrix",
    ),
    ("lfr_errors", "np.sqrt", "", "variances"),
    ("ridge_rate", "return optimize", "return 1 / x.mean(); optimize", "for θ = 0"),
    ("q_gain", "old[1] * np.exp(-old[0]", "new[1] * np.exp(-new[0]", "old estimates"),
    (
        "q_gain",
        "return n *",
        "return lfrps.lfrg.logpdf(x, a, 0, theta).sum(); n *",
        "which is larger",
    ),
    ("em_loop", "while change", "if change", "one iteration"),
    ("em_loop", "return a, theta", "return theta, a", "a first"),
    ("censored_information", "~event", "event", "Only a censored"),
    ("louis_errors", " - (V * d) @ d.T", "", "alone"),
    ("louis_errors", "np.linalg.inv", "", "Invert"),
    ("em_rate", ".max()", ".min()", "largest"),
    ("em_rate", "return shares", "return 1 - shares", "is left"),
    ("replicates", "np.ceil", "", "Round up"),
    ("replicates", "int(np.ceil(", "((", "whole number"),
    ("replicates", " ** 2", "", "square root"),
    ("distance", "(sd_1**2 + sd_2**2)", "(sd_1 + sd_2) ** 2", "Variances add"),
    ("distance", " / reps", "", "number of replicates"),
    ("total_time", "+ x *", "+ 0 *", "still alive too"),
    ("total_time", "np.arange(len(x))", "np.arange(1, len(x) + 1)", "n - i"),
    ("cramer", "(12 * n)", "12", "paper's mistake"),
    ("cramer", "(12 * n) + np.sum", "(12 * n * n) + np.mean", "multiplied by n"),
    ("rayleigh_gain", "return 2 *", "return", "twice"),
    ("rayleigh_gain", "return 2 *", "return -2 *", "Subtract"),
    ("any_miss", "2 * stats.norm.cdf(z) - 1", "stats.norm.cdf(z)", "either side"),
    ("any_miss", "return 1 -", "return", "none misses"),
    ("curvature", "return -", "return ", "minus the second"),
    ("curvature", "/ h**2", "/ (2 * h**2)", "not by 2h²"),
    ("from_odds", " / (1 + odds)", "", "Those are the odds"),
    ("from_odds", "odds / (1 + odds)", "(1 - theta) * p", "odds that are multiplied"),
    ("profile_at", "return -optimize", "return optimize", "sign back"),
    (
        "profile_at",
        "-optimize.minimize_scalar(minus_loglik, bounds=(-8, 8)).fun",
        "np.exp(optimize.minimize_scalar(minus_loglik).x)",
        "best b",
    ),
    ("rejection_rate", "2 * np", "np", "twice the gain"),
    ("rejection_rate", "0.9,", "0.95,", "5% point"),
    ("boundary_pvalue", "df - 1) if df > 1 else 0", "df)", "plain p-value"),
    ("boundary_pvalue", "(fewer + ", "(", "Halving"),
    ("boundary_pvalue", " if df > 1 else 0", "", "0 degrees"),
    ("weights", " - aic.min()", "", "underflowed"),
    ("weights", " / 2)", ")", "Halve"),
    ("weibull_poisson", "((x / scale) ** c)", "(x**c) / scale", "before you raise"),
    (
        "weibull_poisson",
        "np.expm1(theta * p) / np.expm1",
        "np.exp(theta * p) / np.exp",
        "at least one",
    ),
    ("wald_coverage", "reach = 1.96 * np.sqrt(n)", "return 0.95", "nominal"),
    ("wald_coverage", " - stats.gamma.cdf(n - reach, n)", "", "either side"),
    ("censored_rate", "event.sum()", "len(x)", "no event"),
    ("censored_rate", "x.sum()", "x[event].sum()", "time at risk"),
    ("kaplan_meier", "x[event & (x <= age)]", "x[x <= age]", "did not fail"),
    ("kaplan_meier", "(x >= t)", "(x[event] >= t)", "at risk"),
    ("inspection_loglik", "count * ", "", "stands for"),
    ("inspection_loglik", " / 2", "", "half is missing"),
    ("late_rate", "(x - entry)", "x", "before entry"),
    ("late_rate", "event.sum()", "len(x)", "no event"),
    ("wrongly_chosen", "2 * extra", "extra", "charges 2"),
    ("wrongly_chosen", ".sf", ".cdf", "smaller model"),
    ("own_survival", "-2 - 1", "-2", "constant term"),
    ("own_survival", " / C(theta)", "", "starts at 1"),
    ("own_parts", "theta * np.exp(-a * x - b * x**2 / 2)", "theta", "age 0"),
    ("own_parts", "return 2", "return (a + b * x) * 2", "the hazard"),
    ("own_quantile", "(1 - q)", "q", "has failed"),
    ("own_quantile", "return 2 * H / (a + np.sqrt(a**2 + 2 * b * H))", "return H", "That is H"),
    ("ep_step", "(z @ x)", "x.sum()", "weights each"),
    ("ep_step", "(z @ x), theta", "(z @ x), mean", "not the mean"),
    ("ep_information", " - (u * d) @ d.T", "", "Take off"),
    ("ep_information", " - (u * d)", " + (u * d)", "not added"),
    ("ep_running", "u / (1 - np.exp(-u))", "1 + u", "given a failure"),
    ("ep_running", " / (1 - np.exp(-u))", "", "more than u"),
    ("lfr_top", " - len(x)", "", "must be subtracted"),
    (
        "lfr_top",
        "return np.log(rate).sum(axis=1).max() -",
        "return -np.log(rate).sum(axis=1).max() +",
        "lowest point",
    ),
    ("share_at_zero", "squares >= 2 * means**2", "squares == 2 * means**2", "just short of 0"),
    ("share_at_zero", ">=", "<", "above 0"),
    ("share_at_zero", "return np.mean", "return np.sum", "not a count"),
    ("upper_limit", "1.92", "3.84", "half of"),
    (
        "upper_limit",
        "best = ",
        'return lfrps.fit(x, "lfr").confint(method="wald").upper.b; best = ',
        "Wald",
    ),
]


def judged(code, capsys):
    names = {"np": np, "stats": stats, "optimize": optimize, "lfrps": lfrps, "check": course.check}
    with np.errstate(all="ignore"):
        exec(code, names)
    return capsys.readouterr().out


def test_nothing_is_left_out():
    assert set(BOOK) == set(OTHER_WAY) == {*course.EXERCISES, *course.JUDGES}
    hints = {name: len(exercise.hint) for name, exercise in course.EXERCISES.items()}
    hints["lifetime"] = len(course.chapters.SAMPLER_MISTAKES)
    assert pd.Series([name for name, *_ in MISTAKES]).value_counts().to_dict() == hints


def by_name(name, *rest):
    return pytest.param(name, *rest, marks=[pytest.mark.slow] * (name == "rejection_rate"))


@pytest.mark.parametrize("name", [by_name(name) for name in sorted(BOOK)])
def test_two_right_answers_pass_and_nonsense_gets_the_general_hint(name, capsys):
    assert judged(BOOK[name], capsys).startswith("✓")
    course.check(name, OTHER_WAY[name])
    assert (said := capsys.readouterr().out).startswith("✓"), said
    course.check(name, lambda *arguments: OTHER_WAY[name](*arguments) * np.array(1.234))
    said = capsys.readouterr().out
    assert said.startswith("✗") and "Hint: " in said, said
    if name in course.EXERCISES:
        arguments, advice = course.ADVICE[name]
        assert advice in said and all(f"{each} = " in said for each in arguments.split())
        assert f"def {name}({', '.join(arguments.split())}):" in BOOK[name]


@pytest.mark.parametrize(("name", "right", "wrong", "words"), [by_name(*m) for m in MISTAKES])
def test_a_likely_mistake_gets_its_own_hint(name, right, wrong, words, capsys):
    assert right in BOOK[name]
    said = judged(BOOK[name].replace(right, wrong, 1), capsys)
    assert said.startswith("✗") and words in said, said


def test_an_m_step_by_minimisation_passes_and_a_solvers_result_is_explained(capsys):
    def solve(z):
        return optimize.minimize_scalar(lambda t: (t / -np.expm1(-t) - z) ** 2, bounds=(0, 9))

    course.check("m_step", lambda z: solve(z).x)
    course.check("m_step", solve)
    first, second = capsys.readouterr().out.splitlines()
    assert first.startswith("✓") and "solver's result" in second


def test_the_right_value_is_shown_only_on_request(capsys):
    for reveal in (False, True):
        course.check("hidden_variance", lambda u: 1.0, reveal=reveal)
        said = capsys.readouterr().out
        assert "With u = 0.3, you return 1." in said and ("0.612245" in said) == reveal


@pytest.mark.parametrize(
    ("factor", "words"), [(-1, "not the sign"), (1.01, "within 2%"), (np.nan, "breaks down")]
)
def test_hints_that_serve_every_exercise(factor, words, capsys):
    course.check("eg_mean", lambda a, t: factor * lfrps.lfrg.mean(a, 0, t))
    assert words in capsys.readouterr().out


def test_a_dict_of_right_values_passes(capsys):
    course.check("em_loop", lambda x, a, theta: lfrps.fit(x, "eg").params.to_dict())
    assert capsys.readouterr().out.startswith("✓")


def test_an_exception_names_the_arguments():
    with pytest.raises(ZeroDivisionError) as caught:
        course.check("border", lambda a, theta: 1 / (a - 1))
    assert "a = 1, theta = 0.5" in caught.value.__notes__[0]


@pytest.mark.parametrize("threshold", [1e-4, 1e-3, 1e-2])
def test_a_bounded_optimisers_nearly_zero_b_counts_as_zero(threshold, capsys):
    def b_hat(x):
        def minus_loglik(w):
            return -np.log((1 - w) / x.mean() + 2 * w * x / np.mean(x**2)).sum()

        return 2 * optimize.minimize_scalar(minus_loglik, bounds=(0, 1)).x / np.mean(x**2)

    course.check("share_at_zero", lambda rows: np.mean([b_hat(x) < threshold for x in rows]))
    assert capsys.readouterr().out.startswith("✓")


@pytest.mark.parametrize(
    ("jump", "words"), [("v1", "more than 150 times"), ("v0 - 2 * s * r + s**2 * w", "signs")]
)
def test_no_jump_and_a_wrong_jump_each_get_a_hint(jump, words, capsys):
    said = judged(BOOK["accelerate"].replace("v0 + 2 * s * r + s**2 * w", jump), capsys)
    assert said.startswith("✗") and words in said


@pytest.mark.parametrize("chapter", ["likelihood", "estimation", "louis"])
def test_the_chapters_on_estimation_have_graded_exercises(chapter):
    asked = [cell.source for cell in source(chapter).cells if tagged(cell, "exercise")]
    grades = [re.search(r"\*\* \((routine|moderate|hard)\)", text)[1] for text in asked]
    assert len(grades) >= 4 and (grades[0], grades[-1]) == ("routine", "hard")
