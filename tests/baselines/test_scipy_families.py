"""SciPy's families as models, against SciPy's own fit, lifelines and closed forms."""

import pickle

import lifelines
import numpy as np
import pandas as pd
import pytest
from brute import observe
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.distributions import Family
from lfrps.series import Geometric, Poisson

TRUTHS = [
    stats.invgauss(0.5),
    stats.halfnorm(),
    stats.fatiguelife(0.8),
    stats.burr12(3, 1),
    stats.gengamma(2, -1.5),
    stats.exponweib(2, 0.7),
    stats.recipinvgauss(0.07),  # it has no formula for its quantiles
    stats.foldnorm(2),  # its shape may be 0
    stats.lomax(2),
]


@pytest.mark.parametrize("truth", TRUTHS, ids=lambda truth: truth.dist.name)
@pytest.mark.filterwarnings("ignore::RuntimeWarning:scipy")
def test_as_high_as_scipy_gets_from_the_truth(truth):
    family, life = truth.dist, 50 * truth.rvs(150, random_state=1)
    end = np.quantile(life, 0.85)
    data = stats.CensoredData.right_censored(life.clip(max=end), life > end)
    fit = lfrps.fit(data, family)
    theirs = family(*family.fit(data, *truth.args, floc=0, scale=50))

    def loglik(dist):
        return dist.logpdf(life[life <= end]).sum() + np.sum(life > end) * dist.logsf(end)

    assert list(fit.params.index) == [*(family.shapes or "").replace(",", "").split(), "scale"]
    assert loglik(theirs) - 1e-7 <= fit.loglik == pytest.approx(loglik(family(**fit.params)))
    life = fit.quantile(0.1).iloc[0]
    assert (
        life.lower < life.estimate == pytest.approx(fit.dist.ppf(0.1))
        and life.estimate < life.upper
    )


def test_the_inverse_gaussian_in_closed_form(days):
    fit = pickle.loads(pickle.dumps(lfrps.fit(days, stats.invgauss)))
    scale = 1 / np.mean(1 / days - 1 / days.mean())
    assert_allclose(fit.params, [days.mean() / scale, scale], 1e-8)
    assert fit.se["scale"] == pytest.approx(scale * np.sqrt(2 / 40), rel=1e-5)
    assert "upside-down bathtub" in str(fit) and len(fit.plot().ravel()) == 4


@pytest.mark.filterwarnings("ignore")
def test_every_kind_of_row_against_lifelines_generalised_gamma():
    rows = pd.DataFrame(observe("gamma", "mixed", 200, np.random.default_rng(2)))
    peer = lifelines.GeneralizedGammaFitter().fit_interval_censoring(
        rows.time.clip(lower=1e-9),
        rows.upper.clip(upper=200),
        entry=rows.entry,
        weights=rows["count"],
    )
    assert lfrps.fit(rows, stats.gengamma).loglik == pytest.approx(peer.log_likelihood_, abs=1e-3)


def test_a_boundary_and_a_limit(days):
    early = stats.expon.ppf((np.arange(50) + 0.5) / 50)
    assert lfrps.fit(early, stats.foldnorm).status == "boundary"
    limit = lfrps.fit(days, stats.burr12)  # it tends to Weibull's as d grows
    assert limit.status == "limit" and limit.se.isna().all()
    assert limit.loglik == pytest.approx(lfrps.fit(days, "weibull").loglik, abs=1e-3)


def test_a_family_of_ones_own(days):
    class Own(stats.rv_continuous):
        def _pdf(self, x, k):
            return k * x ** (k - 1) * np.exp(-(x**k))

        def _cdf(self, x, k):
            return -np.expm1(-(x**k))

    fit, weibull = lfrps.fit(days, Own(a=0, name="own")), lfrps.fit(days, "weibull")
    assert_allclose(fit.params, weibull.params, 1e-7)
    assert_allclose(fit.quantile(0.1), weibull.quantile(0.1), 1e-3)


def test_in_a_comparison_every_model_keeps_a_row(days):
    unnamed = [Family(Geometric()), Family(Poisson())]
    table = lfrps.compare(days, ["gamma", stats.gamma, stats.invgauss, *unnamed])
    assert len(table) == 5 and table.aic["gamma"] == pytest.approx(table.aic["gamma (2)"])
    assert table.a.notna().sum() == 2 and "mu 0.5367" in table.note["invgauss"]
    together = lfrps.ensemble(days, [stats.exponpow, "gompertz", stats.invgauss])
    assert set(together.members()) == {"exponpow", "gompertz"} and "allow" in str(together)


def test_the_rivals_take_what_they_always_took(days):
    plain = lfrps.compare(days, ["weibull"], extended=1).loglik.item()
    far = lfrps.compare(days * 1e120, ["weibull"]).loglik.item()
    assert far == pytest.approx(plain - 40 * np.log(1e120))


@pytest.mark.parametrize(
    ("family", "cause"),
    [
        (stats.norm, "not a family on the positive half-line"),
        (stats.pareto, r"support can be \(1, inf\)"),
        (stats.beta, "positive half-line"),
        (stats.genpareto, "positive half-line"),
        (stats.poisson, "not a continuous"),
        (stats.erlang, "whole number"),
        (stats.gamma(2), "itself"),
        (np.mean, "not a continuous"),
    ],
)
def test_unsuitable_families(days, family, cause):
    for call in (lfrps.fit, lfrps.compare, lambda _, family: lfrps.compound("poisson", family)):
        with pytest.raises(ValueError, match=cause):
            call(days, family)
