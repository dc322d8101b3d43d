"""Intervals over several models, the fits that are kept out of them, and the test of misfit."""

import pickle

import numpy as np
import pandas as pd
import pytest
from brute import observe
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import lfrps
from lfrps.inference import comparison
from lfrps.inference.misfit import misfit
from lfrps_book.paper import choice


def test_the_interval_is_the_range_over_a_grid_of_models_and_parameters():
    time = lfrps.lfr(1, 1).rvs(30, random_state=1)
    x, y = np.meshgrid(np.linspace(0, 1, 500)[1:], np.linspace(0, 1, 500)[1:])
    grids = {
        "exp": (1, stats.expon(scale=2 * x)),
        "lfr": (2, lfrps.lfr(3 * x, 5 * y)),
        "weibull": (2, stats.weibull_min(3 * x, scale=1.5 * y)),
        "lognormal": (2, stats.lognorm(2.5 * x, scale=y)),
    }
    aic = {name: 2 * k - 2 * sum(map(dist.logpdf, time)) for name, (k, dist) in grids.items()}
    lowest = min(values.min() for values in aic.values())
    inside = {name: v <= min(v.min(), lowest + 2) + 3.8415 for name, v in aic.items()}
    together = lfrps.ensemble(time, list(grids))
    assert set(together.members()) == {name for name in grids if inside[name].any()}
    for ours, method, at in ((together.quantile, "ppf", 0.1), (together.survival, "sf", 1.0)):
        values = np.concatenate([getattr(grids[n][1], method)(at)[inside[n]] for n in grids])
        assert_allclose(ours(at).iloc[0, 1:], [values.min(), values.max()], rtol=0.02)


def test_it_holds_the_best_fits_interval_and_alone_is_that_fit(days):
    assert_frame_equal(
        lfrps.ensemble(days, "rg").hazard([9, 900]), lfrps.fit(days, "rg").hazard([9, 900])
    )
    rows = pd.DataFrame(observe("gamma", "mixed", 40, np.random.default_rng(0)))
    together = pickle.loads(pickle.dumps(lfrps.ensemble(rows)))
    assert_frame_equal(together.ranking, lfrps.compare(rows))
    wide, own = together.quantile([0.1, 0.5]), together.best.quantile([0.1, 0.5])
    assert (wide.lower <= own.lower + 1e-9).all() and (own.upper <= wide.upper + 1e-9).all()
    assert wide.estimate.equals(own.estimate) and "allow" in str(together)
    with pytest.raises(ValueError, match="no Wald"):
        together.survival(1, method="wald")


@pytest.mark.parametrize("model", ["el", "rl", "lfrl"])
def test_a_last_possible_lifetime_leads_nothing_and_gives_no_interval(days, model):
    fit, ranking = lfrps.fit(days, model), lfrps.compare(days, [model, "exp"])
    assert fit.aic < ranking.aic["exp"] and list(ranking.index) == ["exp", model]
    assert ranking.delta_aic["exp"] == 0 and np.isnan(ranking.delta_aic[model])
    for table in (fit.quantile(0.1), fit.survival(9), fit.hazard(9), fit.confint()):
        assert table[["lower", "upper"]].isna().all(axis=None)
    assert "can be used" not in str(fit) and "Do not rely" in " ".join(fit.notes)
    assert lfrps.ensemble(days, [model, "exp"]).members() == ["exp"]
    with pytest.raises(ValueError, match="last possible lifetime"):
        lfrps.ensemble(days, model)


def test_near_that_limit_counts_too_but_not_a_smooth_edge():
    truth = lfrps.lfrl(12, 0, -1e5)
    few, many = (lfrps.fit(truth.rvs(n, random_state=3), "el") for n in (50, 2000))
    assert few.status == many.status == "interior"
    assert few.quantile(0.5).lower.isna().all() and few.se.isna().all()
    assert many.quantile(0.5).lower.item() < truth.median() < many.quantile(0.5).upper.item()


def test_the_misfit_test_is_observed_against_expected_failures():
    life = stats.gamma(3).rvs(200, random_state=0)
    time, event = life.clip(max=5), life < 5
    fit, failures = lfrps.fit(time, "weibull", event=event), np.sort(time[event])
    last = np.ceil(np.arange(1, 10) * len(failures) / 10).astype(int) - 1
    edges = np.r_[0, (failures[last] + failures[last + 1]) / 2, 5]
    seen = np.histogram(failures, edges)[0]
    due = np.diff([fit.dist.cumhazard(time.clip(max=edge)).sum() for edge in edges])
    statistic = 2 * np.sum(seen * np.log(seen / due) - seen + due)
    assert misfit(fit).pvalue == pytest.approx(stats.chi2.sf(statistic, 8), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["late", "grouped"])
def test_misfit_is_caught_and_seldom_imagined(scheme):
    def warnings(shape, model):
        samples = (observe(shape, scheme, 300, np.random.default_rng(seed)) for seed in range(20))
        frames = (pd.DataFrame(rows).drop(columns="count") for rows in samples)
        return sum(misfit(lfrps.fit(rows, model)).bad for rows in frames)

    assert warnings("gamma", "gamma") <= 2
    assert warnings("two humps", "weibull") >= 18


def test_with_late_entry_the_models_bridge_only_the_ages_that_nobody_saw():
    time = 2 + stats.expon().rvs(200, random_state=0)
    together = lfrps.ensemble(time, ["exp", "weibull"], entry=np.full(200, 2.0))
    exact = stats.quantile_test(time, p=0.5).confidence_interval()
    own, both = (together.quantile(0.5, given=2, model_free=v).iloc[0] for v in (False, True))
    assert_allclose(both[1:], [min(own.lower, exact.low), max(own.upper, exact.high)])
    assert together.best.dist.sf([2, own.estimate]) @ [1, -2] == pytest.approx(0, abs=1e-9)
    early = [together.survival(1, model_free=choice) for choice in (False, True)]
    assert_frame_equal(*early)


def test_the_recorded_coverage_and_width():
    runs, settings = pd.read_csv(choice.RECORD), pd.DataFrame(choice.SETTINGS)
    shares, among = runs.groupby("setting").mean(), settings.origin != "neither"
    assert len(shares) == len(settings)
    imitable = among | settings.truth.str.match("inverse Gaussian|exponential power|Burr")
    covered = shares[imitable]
    assert covered.filter(like="ensemble").min(axis=None) >= 0.9 > covered["best B10"].mean()
    assert shares["ensemble B10"].min() < 0.2
    for name in choice.QUANTITIES:
        assert shares[f"widened {name}"][shares[f"limited {name}"] > 0.95].min() >= 0.92
    growth = runs.filter(regex="growth|setting").groupby("setting").median()
    assert growth[among & settings.seen.isin(["", "late entry"])].max(axis=None) < 1.5


def test_only_a_changed_setting_is_renewed_and_a_new_model_changes_none(monkeypatch, tmp_path):
    record = pd.read_csv(choice.RECORD).query("setting < 2 and rep < 1")
    monkeypatch.setattr(choice, "SETTINGS", choice.SETTINGS[:2])
    monkeypatch.setattr(choice, "RECORD", tmp_path / "record.csv")
    monkeypatch.setattr(comparison, "DEFAULT", (*comparison.DEFAULT, stats.invgauss))
    monkeypatch.setenv("LFRPS_JOBS", "1")
    record.assign(**{"width B10": record["width B10"] * [1.01, 9]}).to_csv(
        choice.RECORD, index=False
    )
    choice.write_record(1)
    renewed = pd.read_csv(choice.RECORD)["width B10"]
    assert_allclose(renewed, record["width B10"] * [1.01, 1], rtol=0.003)


@pytest.mark.slow
def test_the_record_is_todays_and_a_changed_rule_is_caught(monkeypatch):
    assert len(choice.study(1)) == len(pd.read_csv(choice.RECORD))
    monkeypatch.setattr(choice, "SETTINGS", choice.SETTINGS[:6])
    monkeypatch.setattr("lfrps.results.ensemble.EQUALLY_GOOD", 1.0)
    with pytest.raises(RuntimeError, match="make choice"):
        choice.study(1)
