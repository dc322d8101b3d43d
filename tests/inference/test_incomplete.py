"""Fits to counts, intervals and delayed entry, against a brute force, lifelines and repeats."""

import lifelines
import numpy as np
import pandas as pd
import pytest
import reference
from brute import SCHEMES, SHAPES, brute_force, observe
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import lfrps
from lfrps.inference.bootstrap import resample
from lfrps.sample import as_sample

INF = np.inf
MODELS = ["lfrg", "lfrp", "lfrl", "lfrb", "glfr", "eg", "rp", "el"]


def recorded(scheme, shape="gamma", size=60, seed=0):
    return pd.DataFrame(observe(shape, scheme, size, np.random.default_rng(seed)))


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("name", MODELS)
def test_no_brute_force_climbs_higher(scheme, name):
    seed = SCHEMES.index(scheme) * len(MODELS) + MODELS.index(name)
    rows = recorded(scheme, list(SHAPES)[seed * 5 % len(SHAPES)], 40, seed)
    fit = lfrps.fit(rows, **reference.model(name))
    columns = {key: rows[key].to_numpy() for key in rows}
    assert fit.loglik > brute_force(event=None, model=fit.model, **columns) - 1e-3
    assert fit.loglik == pytest.approx(lfrps.loglik(rows, fit.dist), abs=1e-5)


class PeerEG(lifelines.fitters.ParametricUnivariateFitter):
    _fitted_parameter_names = ["a_", "alpha_"]  # noqa: RUF012

    def _cumulative_hazard(self, params, x):
        from autograd import numpy as anp

        a, alpha = params
        return a * x + anp.log(1 - (1 - alpha) * anp.exp(-a * x)) - anp.log(alpha)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("scheme", ["inspected", "current status", "late", "mixed"])
def test_estimates_and_errors_against_lifelines(scheme):
    rows = recorded(scheme, size=150)
    peer = PeerEG().fit_interval_censoring(
        rows.time.clip(lower=1e-12),
        rows.upper.clip(upper=300),
        entry=rows.get("entry"),
        weights=rows.get("count"),
    )
    fit = lfrps.fit(rows, "eg")
    assert fit.loglik == pytest.approx(peer.log_likelihood_, abs=1e-4)
    assert_allclose(fit.params, [peer.a_, 1 - peer.alpha_], rtol=5e-3)
    assert_allclose(fit.se, peer.summary["se(coef)"], rtol=1e-2)


def test_kaplan_meier_with_late_entry_against_lifelines():
    rows = recorded("late", size=200).round(1).query("time > entry")
    peer = lifelines.KaplanMeierFitter().fit(rows.time, rows.upper < INF, entry=rows.entry)
    times, survival = as_sample(rows).kaplan_meier()
    assert_allclose(survival, peer.predict(times), atol=1e-12)


@pytest.mark.parametrize("scheme", ["inspected", "grouped", "current status", "mixed"])
def test_turnbulls_curve_is_the_limit_of_his_own_iteration(scheme):
    sample = as_sample(recorded(scheme, size=40))
    ages = np.unique(np.r_[sample.time, sample.ends[sample.event], sample.entries])
    cells = np.sort(np.r_[ages, ages + np.diff(ages, append=2 * ages[-1]) / 2])[1:, None]
    inside = (sample.time < cells) & (cells <= sample.ends)
    inside |= (sample.time == cells) & (cells == sample.ends)
    seen, mass = cells > sample.entries, np.full(len(cells), 1 / len(cells))
    for _ in range(20_000):
        units = inside @ (sample.units / (mass @ inside)) + ~seen @ (sample.units / (mass @ seen))
        mass = mass * units / (mass @ units)
    times, survival = sample.kaplan_meier()
    assert_allclose(survival, (cells > times).T @ mass, atol=3e-3)


def test_current_status_data_give_the_isotonic_regression():
    from scipy.optimize import isotonic_regression

    for size, tolerance in ((300, 1e-5), (30_000, 0.02)):  # the second is put on a coarser clock
        rows = recorded("current status", size=size)
        visit = rows.upper.where(rows.upper < INF, rows.time).sort_values()
        failed = isotonic_regression((rows.upper < INF)[visit.index].astype(float)).x
        times, survival = as_sample(rows).kaplan_meier()
        ours = np.r_[1, survival][np.searchsorted(times, visit, "right")]
        assert np.abs(ours - (1 - failed)).mean() < tolerance / 10


@pytest.mark.parametrize("scheme", ["grouped", "late", "mixed"])
def test_counts_are_repeated_rows(scheme):
    rows = recorded(scheme, size=30).assign(count=np.arange(30) % 4)
    repeated = rows.loc[rows.index.repeat(rows["count"])].drop(columns="count")
    counted, plain = lfrps.fit(rows, "eg"), lfrps.fit(repeated, "eg")
    assert counted.to_dict() == plain.to_dict()
    assert_frame_equal(lfrps.compare(rows), lfrps.compare(repeated))
    assert_allclose(counted.sample.steps, plain.sample.steps, atol=1e-6)


def test_counts_are_repeated_rows_in_em_the_distances_and_the_bootstrap(days):
    time, count = days[::2] / 1000, np.arange(20) % 3 + 1
    repeated = np.repeat(time, count)
    assert_frame_equal(
        lfrps.fit(time, "rg", count=count).gof(30, seed=1),
        lfrps.fit(repeated, "rg").gof(30, seed=1),
    )
    counted, plain = lfrps.fit_em(time, "rp", count=count), lfrps.fit_em(repeated, "rp")
    assert_allclose(counted.params, plain.params, rtol=1e-8)
    assert_allclose(counted.se, plain.se, rtol=1e-5)
    short, long = lfrps.ttt(time, count=count), lfrps.ttt(repeated)
    assert_allclose(np.interp(long.fraction, short.fraction, short.ttt), long.ttt, atol=1e-12)


def test_a_billion_units_in_ten_rows():
    true = lfrps.lfrg(0.3, 0.8, 0.6)
    ages = np.r_[np.linspace(0, 2.7, 10), INF]
    fit = lfrps.fit(ages[:-1], upper=ages[1:], count=np.round(1e9 * np.diff(true.cdf(ages))))
    assert abs(fit.sample.n - 1e9) < 10
    assert_allclose(fit.params, [0.3, 0.8, 0.6], atol=1e-4)
    assert_allclose(fit.confint(), fit.confint(method="wald"), atol=1e-4)
    assert "lifetimes" in str(fit)


@pytest.mark.parametrize("scheme", ["inspected", "current status", "mixed"])
def test_a_large_sample_is_searched_on_a_summary_and_finished_on_every_row(scheme):
    rows = recorded(scheme, size=20_000)
    fit = lfrps.fit(rows, "rg")
    assert fit.loglik == pytest.approx(lfrps.loglik(rows, fit.dist), abs=1e-6)
    score = lfrps.score(rows, fit.dist)[1:]
    assert score @ fit.cov @ score / 2 < 1e-3  # what a Newton step would gain


@pytest.mark.parametrize("scheme", ["grouped", "late", "mixed"])
def test_profile_limits_lie_where_the_likelihood_has_dropped(scheme):
    rows = recorded(scheme, size=150)
    fit = lfrps.fit(rows, "eg")
    for a in fit.confint().loc["a"]:
        thetas = 1 - np.geomspace(1, 100, 400)
        top = max(lfrps.loglik(rows, lfrps.lfrg(a, 0, theta)) for theta in thetas)
        assert fit.loglik - top == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=5e-3)


def test_survival_given_an_age():
    fit = lfrps.fit(recorded("late", size=400), "eg")
    profile, wald = (fit.survival([1, 3], method=way, given=2) for way in ("profile", "wald"))
    assert_allclose(profile.estimate, [1, fit.dist.sf(3) / fit.dist.sf(2)])
    assert_allclose(profile, wald, atol=0.005)


def test_a_bootstrap_sample_keeps_the_entry_ages():
    rows = recorded("late", size=3000).query("upper < inf")
    fit = lfrps.fit(rows, "eg")
    new = resample(fit, np.random.default_rng(0))
    assert stats.kstest(fit.dist.sf(new.time) / fit.dist.sf(rows.entry), "uniform").pvalue > 0.01


@pytest.mark.parametrize(("scheme", "cause"), [("grouped", "interval"), ("late", "entered late")])
def test_what_is_not_defined_is_refused_with_the_reason(scheme, cause):
    rows = recorded(scheme)
    for call in (lfrps.ttt, lfrps.fit_em):
        with pytest.raises(ValueError, match=cause):
            call(rows)
    small, large = lfrps.fit(rows, "exp"), lfrps.fit(rows, "lfrg")
    assert large.gof().note.str.startswith("withheld").all()
    assert lfrps.lr_test(small, large).statistic == 2 * (large.loglik - small.loglik)
    with pytest.raises(ValueError, match="no bootstrap can be drawn"):
        lfrps.lr_test(small, large, bootstrap=20)


@pytest.mark.parametrize(
    ("time", "columns", "model", "cause"),
    [
        ([0, 5], {"upper": [5, INF], "count": [30, 70]}, "lfr", "cannot identify"),
        ([1, 2, 0], {"upper": [5, 6, 7]}, "eg", "cannot identify"),
        ([0, 0], {"upper": [5, 6]}, "exp", "no unit is known to have lasted"),
        ([1, 2], {"entry": [1, 2]}, "exp", "no unit is known to have lasted"),
    ],
)
def test_data_that_cannot_identify_the_model(time, columns, model, cause):
    with pytest.raises(ValueError, match=cause):
        lfrps.fit(time, model, **columns)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_plots_show_the_right_curve(scheme):
    import matplotlib.pyplot as plt

    axes = lfrps.fit(recorded(scheme), "eg").plot()
    labels = axes[0, 0].get_legend_handles_labels()[1]
    plt.close("all")
    assert ("Kaplan-Meier" if "late" in scheme else "Turnbull") in labels
