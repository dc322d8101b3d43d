"""Goodness of fit, the bootstrap, likelihood-ratio tests, comparison and the TTT transform."""

import numpy as np
import pytest
import reference
from lifelines import KaplanMeierFitter, WeibullFitter
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lfrps
from lfrps.inference.bootstrap import resample
from lfrps.sample import as_sample


def test_distances_against_scipy_and_the_integral(days):
    fit = lfrps.fit(days)
    u = np.r_[0, fit.dist.cdf(days), 1]
    anderson = sum(
        integrate.quad(lambda v, i=i: (i / 40 - v) ** 2 / v / (1 - v), u[i], u[i + 1])[0]
        for i in range(41)
    )
    expected = [
        stats.kstest(days, fit.dist.cdf).statistic,
        40 * anderson,
        stats.cramervonmises(days, fit.dist.cdf).statistic,
    ]
    assert_allclose(fit.gof().statistic, expected)
    assert fit.gof().pvalue.isna().all()


def test_refitting_bootstrap_against_scipys():
    time = stats.gamma(1.3).rvs(40, random_state=1)
    theirs = stats.goodness_of_fit(
        stats.expon, time, known_params={"loc": 0}, statistic="ad", rng=0
    )
    ours = lfrps.fit(time, "exp").gof(1999, seed=0).pvalue["AD"]
    assert ours == pytest.approx(theirs.pvalue, abs=4 * np.sqrt(0.25 / 1999 + 0.25 / 9999))


def test_invalid_statistics_are_withheld(days):
    table = lfrps.fit(days, event=days < 1700).gof(99)
    assert table.statistic.isna().all() and table.note.str.contains("censored").all()
    assert "time is 0" in lfrps.fit([0, 1, 2, 4], "exp").gof().note["AD"]


def test_resamples_keep_the_censoring():
    life, rng = stats.expon.rvs(size=4000, random_state=0), np.random.default_rng(1)
    stopped = resample(lfrps.fit(life.clip(max=1), "exp", event=life < 1), rng)
    assert stopped.time.max() == 1 and (stopped.time[~stopped.event] == 1).all()
    time, event = reference.censor(life, 2)
    random = resample(lfrps.fit(time, "exp", event=event), rng)
    assert stats.ks_2samp(random.time[~random.event], time[~event]).pvalue > 1e-4
    assert random.event.mean() == pytest.approx(event.mean(), abs=0.04)


def test_samples_without_an_estimate_are_counted():
    data = stats.CensoredData(uncensored=[2, 3, 5], right=[9] * 50)
    test = lfrps.lr_test(lfrps.fit(data, "exp"), lfrps.fit(data, "lfr"), bootstrap=100, seed=0)
    assert f"{100 - len(test.replicates)} more had too few events" in test.note


@pytest.mark.parametrize(
    ("null", "extended", "weights"),
    [
        ("lfr", True, {1: 1}),
        ("lfr", False, {1: 0.5}),
        ("eg", True, {1: 0.5}),
        ("exp", True, {1: 0.5, 2: 0.5}),
    ],
)
def test_reference_follows_the_boundary(null, extended, weights):
    time = lfrps.lfrg(0.1, 1, 0.95).rvs(200, random_state=0)
    small, large = (lfrps.fit(time, model, extended=extended) for model in (null, "lfrg"))
    test = lfrps.lr_test(small, large)
    assert test.statistic == pytest.approx(2 * (large.loglik - small.loglik)) and test.statistic > 0
    assert test.pvalue == pytest.approx(
        sum(w * stats.chi2.sf(test.statistic, k) for k, w in weights.items())
    )


def test_two_boundaries_weigh_by_the_scores_correlation():
    # For an exponential the scores of b and theta are x - x²/2 and 2exp(-x). Less their
    # regression on x, their correlation is -sqrt(3)/2: the weights are 1/12, 1/2 and 5/12.
    time = stats.gamma(1.5).rvs(100, random_state=0)
    test = lfrps.lr_test(lfrps.fit(time, "exp"), lfrps.fit(time, extended=False))
    expected = stats.chi2.sf(test.statistic, [1, 2]) @ [1 / 2, 5 / 12]
    assert test.pvalue == pytest.approx(expected, rel=0.01)


def test_bootstrap_shows_the_boundarys_point_mass_on_any_number_of_cores():
    time = stats.expon.rvs(size=300, random_state=0)
    fits = lfrps.fit(time, "exp"), lfrps.fit(time, "lfr")
    one, two = (lfrps.lr_test(*fits, bootstrap=400, seed=1, jobs=jobs) for jobs in (1, 2))
    assert np.array_equal(one.replicates, two.replicates)
    assert 0.35 < np.mean(one.replicates < 1e-8) < 0.6


def test_tests_that_make_no_sense(days):
    for null, full, cause in [
        (lfrps.fit(days, "ep"), lfrps.fit(days), "not nested"),
        (lfrps.fit(days), lfrps.fit(days, "eg"), "not nested"),
        (lfrps.fit(days), lfrps.fit(days), "not nested"),
        (lfrps.fit(days, "eg"), lfrps.fit(days, extended=False), "not nested"),
        (lfrps.fit(days, "eb", m=3), lfrps.fit(days, "lfrb", m=4), "not nested"),
        (lfrps.fit(days + 1, "eg"), lfrps.fit(days), "different data"),
        (lfrps.fit(days, "eg", event=days < 1700), lfrps.fit(days), "different data"),
    ]:
        with pytest.raises(ValueError, match=cause):
            lfrps.lr_test(null, full)


@pytest.mark.filterwarnings("ignore")
def test_weibull_and_kaplan_meier_against_lifelines():
    time, event = reference.censor(np.ceil(stats.gamma(2, scale=5).rvs(120, random_state=0)), 1)
    time = np.ceil(time)
    ours = lfrps.compare(time, ["weibull"], event=event).loglik["weibull"]
    assert ours == pytest.approx(WeibullFitter().fit(time, event).log_likelihood_, abs=1e-5)
    times, survival = as_sample(time, event).kaplan_meier()
    assert_allclose(survival, KaplanMeierFitter().fit(time, event).predict(times), atol=1e-12)
    area = np.r_[1, survival[:-1]] @ np.diff(times, prepend=0)
    assert lfrps.ttt(time, event).ttt[1] == pytest.approx(times[0] / area)


def test_compare_ranks_and_keeps_rows_that_fail():
    table = lfrps.compare([0, 0.4, 1.1, 1.9, 2.6, 4.2])
    assert table.aic.dropna().is_monotonic_increasing and table.delta_aic.iloc[0] == 0
    assert "a = 0" in table.note["rg"] and "unbounded" in table.note["weibull"]
    assert table.status["rg"] == "failed" and table.aic["eg"] == 4 - 2 * table.loglik["eg"]


def test_compare_takes_any_model_and_refuses_unknown_ones(days):
    table = lfrps.compare(days, ["lfrb", "lfrg", lfrps.compound({1: 1, 20: 1})], m=5)
    assert set(table.index) == {"lfrb", "lfrg", "compound({1: 1, 20: 1})"}
    with pytest.raises(ValueError, match="unknown model"):
        lfrps.compare(days, ["lfrg", "wiebull"])


def test_ttt_by_its_definition(days):
    expected = [np.minimum(days, x).sum() / days.sum() for x in days]
    assert_allclose(lfrps.ttt(days[::-1])[1:], np.c_[np.arange(1, 41) / 40, expected])


def test_a_test_of_theta_that_other_parameters_can_mimic_recommends_the_bootstrap():
    time = lfrps.lfr(1, 1).rvs(50, random_state=0)
    null, full = (lfrps.fit(time, model) for model in ("lfr", "lfrp"))
    assert null.status == "interior" and "bootstrap" in lfrps.lr_test(null, full).note
    assert lfrps.lr_test(lfrps.fit(time, "exp"), lfrps.fit(time, "ep")).note == ""
