"""Any series over any baseline: as a distribution against mpmath, and as a model."""

import pickle

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import reference
from brute import SHAPES, THETA, observe
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfrps

SERIES = {
    "lfrg": "geometric",
    "lfrp": "poisson",
    "lfrl": "logarithmic",
    "lfrb": "binomial",
    "late": reference.COMPOUNDS["late"],
}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("theta", [0.7, -0.5])
def test_over_a_gamma_against_mpmath(name, theta):
    theta, (C, slope) = abs(theta) if name == "late" else theta, reference.SERIES[name]
    family = lfrps.compound(SERIES[name], baseline=stats.gamma)
    dist = pickle.loads(pickle.dumps(family(2.5, theta, *[5] * (name == "lfrb"), scale=3)))
    for x in (1e-3, 2.0, 20.0, 200.0):
        with mp.workdps(50):
            z = mp.mpf(x) / 3
            p, density = (
                mp.gammainc(2.5, z, regularized=True),
                z**1.5 * mp.exp(-z) / mp.gamma(2.5) / 3,
            )
            sf, pdf = (
                C(theta * p) / C(mp.mpf(theta)),
                theta * density * slope(theta * p) / C(mp.mpf(theta)),
            )
            expected = [float(value) for value in (sf, 1 - sf, pdf, pdf / sf)]
        assert_allclose([dist.sf(x), dist.cdf(x), dist.pdf(x), dist.hazard(x)], expected, 1e-9)
        assert (dist.ppf(expected[1]) if x < 5 else dist.isf(expected[0])) == pytest.approx(x)


def test_it_is_the_first_failure_among_a_random_number():
    rng = np.random.default_rng(0)
    firsts = [10 * rng.weibull(2, n).min() for n in rng.geometric(1 - 0.8, 3000)]
    dist = lfrps.compound("geometric", baseline=stats.weibull_min)(c=2, theta=0.8, scale=10)
    assert stats.kstest(firsts, dist.cdf).pvalue > 0.01
    assert stats.ks_2samp(firsts, dist.rvs(3000, random_state=rng)).pvalue > 0.01
    assert dist.mean() == pytest.approx(lfrps.lfrg(0, 0.02, 0.8).mean())
    assert lfrps.hazard_shape(dist) == lfrps.hazard_shape(lfrps.lfrg(0, 0.02, 0.8))


@pytest.mark.parametrize(
    ("series", "named"), [("geometric", "eg"), ("poisson", "ep"), ("binomial", "eb")]
)
def test_over_scipys_exponential_it_is_the_papers_model(days, series, named):
    options = {"event": days < 1700, "m": 30 if named == "eb" else None}
    ours = lfrps.fit(days, lfrps.compound(series, baseline=stats.expon), **options)
    theirs = lfrps.fit(days, named, **options)
    assert_allclose(ours.params, [1 / theirs.params.a, theirs.params.theta], 1e-6)
    assert ours.status == theirs.status
    assert_allclose(ours.se.theta, theirs.se.theta, 1e-4)
    assert_allclose(ours.confint().loc["scale"], 1 / theirs.confint().loc["a"][::-1], 1e-6)
    assert_allclose(ours.quantile(0.1), theirs.quantile(0.1), 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "baseline", [stats.weibull_min, stats.gompertz, stats.lognorm], ids=lambda b: b.name
)
@pytest.mark.parametrize("series", ["geometric", "poisson"])
@pytest.mark.parametrize("scheme", ["late", "grouped", "mixed"])
def test_never_below_many_simplex_climbs(baseline, series, scheme):
    rng = np.random.default_rng([*baseline.name.encode(), *series.encode(), *scheme.encode()])
    rows = pd.DataFrame(observe(rng.choice(list(SHAPES)), scheme, 60, rng))
    fit = lfrps.fit(rows, lfrps.compound(series, baseline=baseline))
    to_theta, C = (
        THETA[fit.model.law.name][0],
        {"geometric": lambda u: u / (1 - u), "poisson": np.expm1}[series],
    )
    ages, exact = rows[["time", "upper", "entry"]].to_numpy().T, rows.time == rows.upper

    def minus_loglik(p):
        one, theta = (np.exp(p[0]), 0, np.exp(p[1])), to_theta(np.clip(p[2], -12, 4))
        u = theta * baseline.sf(ages, *one)
        slope = np.exp(u[0]) if series == "poisson" else (1 - u[0]) ** -2
        chance = np.where(exact, theta * slope * baseline.pdf(ages[0], *one), C(u[0]) - C(u[1]))
        value = rows["count"] @ np.log(chance / C(u[2]))
        return -value if np.isfinite(value) and np.abs(u[2]).min() > 1e-250 else 1e9

    starts = rng.normal([0, np.log(rows.time.mean()), 0], [1, 1, 3], (5, 3))
    with np.errstate(all="ignore"):
        climbs = [optimize.minimize(minus_loglik, start, method="Nelder-Mead") for start in starts]
    assert fit.loglik > -min(climb.fun for climb in climbs) - 1e-4
    assert fit.loglik == pytest.approx(lfrps.loglik(rows, fit.dist), abs=1e-6)


def test_a_compound_does_all_that_a_fit_does(days):
    family = lfrps.compound("poisson", baseline=stats.weibull_min)
    fit = pickle.loads(pickle.dumps(lfrps.fit(days, family)))
    assert list(fit.params.index) == ["c", "scale", "theta"] and "Weibull-Poisson" in str(fit)
    assert fit.loglik == pytest.approx(family(**fit.params).logpdf(days).sum())
    assert fit.gof(3, seed=0).statistic["K-S"] == pytest.approx(stats.kstest(days, fit.dist.cdf)[0])
    assert lfrps.compare(days, [family, "lfrp"]).theta[family.name] == fit.params.theta
    assert lfrps.fit(days, family, extended=False).params.theta >= 0
    assert len(fit.plot().ravel()) == 4
    with pytest.raises(ValueError, match="use fit"):
        lfrps.fit_em(days, family)


def test_it_works_in_scipys_newer_interface():
    family = lfrps.compound("poisson", baseline=stats.weibull_min)
    new, old = stats.make_distribution(family)(c=2, theta=1.5), family(2, 1.5)
    assert_allclose(
        [new.pdf(0.4), new.icdf(0.3), new.mean()], [old.pdf(0.4), old.ppf(0.3), old.mean()]
    )


def test_a_name_alone_gives_the_papers_family():
    assert lfrps.compound("Poisson") is lfrps.compound("poisson", baseline=lfrps.lfr) is lfrps.lfrp


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: lfrps.compound("zeta"), "unknown series"),
        (lambda: lfrps.compound("poisson", baseline=lfrps.lfrg), "the name theta"),
        (lambda: lfrps.compound("geometric", baseline=stats.gamma)(2, 1.5), "theta from -inf to 1"),
        (lambda: lfrps.compound("geometric", baseline=stats.gamma)(-2, 0.5), "a from 0"),
    ],
)
def test_bad_compounds(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
