import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
import reference
from brute import SHAPES, brute_force
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.inference.models import MODELS
from lfrps.sources import ROOT

FAMILIES = ["lfrg", "lfrp", "lfrl", "lfrb", "twenty", "glfr"]
WITH_ZERO = [0, 0.4, 1.1, 1.9, 2.6, 4.2]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", [*FAMILIES, "eg", "rl"])
@pytest.mark.slow
def test_never_below_a_brute_force_search(shape, name):
    rng = np.random.default_rng([*shape.encode(), *name.encode()])
    time = SHAPES[shape](size=rng.choice([12, 30, 80, 250]), random_state=rng)
    time, event = reference.censor(time, 0) if rng.random() < 0.4 else (time, time > 0)
    fit = lfrps.fit(time, event=event, extended=rng.random() < 0.7, **reference.model(name))
    assert fit.loglik >= brute_force(time, event, fit.model) - 1e-4
    direct = fit.dist.logpdf(time[event]).sum() + fit.dist.logsf(time[~event]).sum()
    assert fit.loglik == pytest.approx(direct, abs=1e-7)


def test_two_peaks_within_one_step_of_the_grid():
    rng = np.random.default_rng(115)
    rng.integers([12, 7])
    time, event = reference.censor(rng.uniform(size=60), 115, 0.8)
    fit = lfrps.fit(time, "glfr", event=event)
    assert fit.loglik >= brute_force(time, event, fit.model) - 1e-4


def test_leukemia_is_a_stationary_point_with_the_papers_estimates(days):
    fit = lfrps.fit(days)
    assert_allclose(fit.params, [7.73e-4, 2.05e-6, -8.448], rtol=1e-3)
    assert_allclose(lfrps.score(days, fit.dist) * fit.se, 0, atol=1e-7)
    assert_allclose(fit.cov, np.linalg.inv(lfrps.information(days, fit.dist)), rtol=1e-8)
    assert (fit.aic, fit.bic) == pytest.approx(
        (6 - 2 * fit.loglik, 3 * np.log(40) - 2 * fit.loglik)
    )
    assert fit.aicc == pytest.approx(fit.aic + 24 / 36)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("name", MODELS)
def test_any_unit_of_time(days, name, unit):
    plain, scaled = (lfrps.fit(time, **reference.model(name)) for time in (days, days * unit))
    power = pd.Series({"a": 1, "b": 2, "theta": 0})[plain.params.index]
    assert scaled.status == plain.status
    assert scaled.loglik == pytest.approx(plain.loglik - 40 * np.log(unit), abs=1e-7)
    assert_allclose(scaled.params * unit**power, plain.params, rtol=1e-6)
    assert_allclose(scaled.se * unit**power, plain.se, rtol=1e-5)
    assert_allclose(scaled.gof().statistic, plain.gof().statistic, rtol=1e-6)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.integers(1, 10_000), min_size=4, max_size=25, unique=True),
    st.lists(st.integers(0, 10_000), max_size=8),
    st.sampled_from(["lfrg", "lfrp", "lfrl"]),
    st.floats(1e-6, 1e6),
)
def test_invariances(seen, lost, name, unit):
    time, event = np.array(seen + lost, float), np.arange(len(seen + lost)) < len(seen)
    best = lfrps.fit(time, name, event=event).loglik
    assert lfrps.fit(time[::-1], name, event=event[::-1]).loglik == best
    assert lfrps.fit(np.tile(time, 2), name, event=np.tile(event, 2)).loglik == pytest.approx(
        2 * best, abs=1e-4
    )
    scaled = lfrps.fit(time * unit, name, event=event).loglik
    assert scaled + len(seen) * np.log(unit) == pytest.approx(best, abs=1e-4)
    for smaller in ("lfr", "e" + name[-1], "r" + name[-1]):
        assert lfrps.fit(time, smaller, event=event).loglik <= best + 1e-6
    assert lfrps.fit(time, name, event=event, extended=False).loglik <= best + 1e-6


def test_containers_do_not_matter(days):
    series = pd.Series(days)
    forms = [list(days), days.astype(int), days.astype("float32"), days[:, None], series.to_frame()]
    forms += [
        series.sample(frac=1, random_state=0),
        series.set_axis(["x"] * 40),
        series.astype("Int64"),
    ]
    assert {lfrps.fit(form).loglik for form in forms} == {lfrps.fit(days).loglik}


@pytest.mark.parametrize("entry", [lfrps.fit, lfrps.fit_em, lfrps.compare, lfrps.ttt])
@pytest.mark.parametrize(
    ("time", "event", "cause"),
    [
        ([], None, "empty"),
        ([1, 2, -3, 4], None, "position 2 is -3"),
        ([1, np.nan, 3, 4], None, "position 1 is nan"),
        ([1, 2, 3, np.inf], None, "position 3 is inf"),
        ([1, "two", 3, 4], None, "position 1 is 'two'"),
        ([1, None, 3, 4], None, "position 1 is None"),
        (np.ma.masked_equal([1, 2, 3, 4], 3), None, "position 2 is masked"),
        (np.ones((4, 2)), None, "one column"),
        (pd.to_timedelta([1, 2, 3], "D"), None, "durations"),
        (WITH_ZERO, [2, 1, 2, 2, 1, 2], "1 or True where"),
        (WITH_ZERO, [1, 0], "2 values for 6 times"),
        (WITH_ZERO, [0] * 6, "every row is censored|needs an event"),
        (pd.Series([1, 2, 3]), pd.Series([1, 1, 0], [2, 1, 0]), "different orders"),
        (pd.DataFrame([1, 2, 3]), pd.DataFrame([1, 1, 0], [2, 1, 0]), "different orders"),
        (pd.Series([1, 2, 3]), pd.DataFrame([1, 1, 0], [2, 1, 0]), "different orders"),
        (stats.CensoredData([1, 2, 3], left=[0]), None, "left-censored at 0"),
    ],
)
def test_bad_samples_get_the_same_answer_everywhere(entry, time, event, cause):
    with pytest.raises(ValueError, match=cause):
        entry(time, event=event)


@pytest.mark.parametrize("entry", [lfrps.fit, lfrps.fit_em, lfrps.compare])
@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_a_status_in_the_place_of_the_model_is_pointed_to_event(days, entry, kind):
    with pytest.raises(ValueError, match="event=") as error:
        entry(days, kind(days < 1700))
    assert "True" not in str(error.value)


@pytest.mark.parametrize(
    ("time", "options", "cause"),
    [
        ([7, 7, 7, 7], {}, "3 distinct event times"),
        ([7], {"model": "weibull"}, "2 distinct event times"),
        ([3, 7], {"model": "gamma", "event": [0, 1]}, "2 distinct event times"),
        ([0, 0], {"model": "exp"}, "every time is 0"),
        (WITH_ZERO, {"model": "rg"}, "a = 0"),
        (WITH_ZERO, {"model": "glfr"}, "unbounded"),
        (WITH_ZERO, {"model": "lfrl"}, "unbounded"),
        ([0, 0, 0, 1, 2], {}, "unbounded"),
        (WITH_ZERO, {"model": "lfrq"}, "unknown model"),
        (WITH_ZERO, {"model": "lfrb"}, "needs m"),
        (WITH_ZERO, {"m": 3}, "binomial"),
        (WITH_ZERO, {"extended": "false"}, "True or False"),
    ],
)
def test_no_estimate(time, options, cause):
    with pytest.raises(ValueError, match=cause):
        lfrps.fit(time, **options)


@pytest.mark.parametrize("name", ["exp", "lfr", "lfrg", "lfrp", "lfrb"])
def test_zero_is_a_lifetime(name):
    fit = lfrps.fit(WITH_ZERO, **reference.model(name))
    assert fit.loglik == pytest.approx(fit.dist.logpdf(WITH_ZERO).sum())
    assert "6 events, 0 censored" in str(fit)


@pytest.mark.parametrize("name", FAMILIES)
def test_heavy_censoring(name):
    data = stats.CensoredData(uncensored=[2, 3, 5, 6, 8], right=[9] * 150)
    fit = lfrps.fit(data, **reference.model(name))
    assert fit.loglik >= lfrps.fit(data, "lfr").loglik - 1e-8
    band = fit.survival([0, 9, 1e3, 1e9])
    assert ((band.lower >= 0) & (band.lower <= band.estimate + 1e-9) & (band.upper <= 1)).all()
    assert "5 events, 150 censored" in str(fit)
    assert len(fit.plot().ravel()) == 4


@pytest.mark.parametrize(("a", "b"), [(1, 0), (0, 1), (1, 1)])
def test_no_standard_error_on_a_boundary(a, b):
    fits = [lfrps.fit(lfrps.lfr(a, b).rvs(200, random_state=i), extended=False) for i in range(12)]
    assert "boundary" in {fit.status for fit in fits}
    for fit in fits:
        if fit.status != "limit":
            assert fit.se.isna().equals(fit.params == 0)
            assert (fit.status == "boundary") == (fit.params == 0).any()


def test_limits_are_named(days):
    heavy = stats.lomax(0.7).ppf((np.arange(60) + 0.5) / 60)
    for fit, words in (
        (lfrps.fit(days, "lfrl"), "minus infinity"),
        (lfrps.fit(heavy.clip(max=10), "eg", event=heavy < 10), "goes to 1"),
    ):
        assert fit.status == "limit" and fit.se.isna().all()
        assert "no finite maximum" in fit.notes[0] and words in fit.notes[0]


def test_a_second_peak_is_a_real_one():
    fits = (lfrps.fit(stats.gamma(3).rvs(60, random_state=i)) for i in range(20))
    fit = next(f for f in fits if len(f.peaks) > 1 and "limit" not in set(f.peaks.status))
    first, second = fit.peaks.iloc[0], fit.peaks.iloc[1]
    around = fit.profile("theta", second.theta + (1 - second.theta) * np.array([-0.01, 0, 0.01]))
    assert around.argmax() == 1 and 0 < first.loglik - around.max() < 2
    assert "second peak" in " ".join(fit.notes)


@pytest.mark.parametrize("shape", ["lognormal", "wear", "uniform"])
@pytest.mark.slow
def test_the_summary_of_a_large_sample_loses_nothing(shape, monkeypatch):
    time, event = reference.censor(SHAPES[shape](size=12_000, random_state=1), 2)
    quick = lfrps.fit(time, event=event)
    limits = quick.confint()
    monkeypatch.setattr("lfrps.inference.scaled._MOST_ROWS", 10**6)
    exact = lfrps.fit(time, event=event)
    assert quick.loglik == pytest.approx(exact.loglik, abs=1e-6)
    assert_allclose(limits.loc["theta"], exact.confint().loc["theta"], rtol=1e-4)


def test_summaries(days):
    fit = pickle.loads(pickle.dumps(lfrps.fit(days, "eg", event=days < 1700)))
    for text in (str(fit), fit._repr_html_()):
        assert "h(x) = a / (1 - theta p)" in text and "36 events, 4 censored" in text
    data = json.loads(json.dumps(lfrps.fit(days**6, "gompertz").to_dict(), allow_nan=False))
    assert data["se"]["shape"] is None and data["confint"]["scale"]["upper"] == "inf"


@pytest.mark.filterwarnings("ignore")
def test_the_books_recipe_agrees_with_lifelines():
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "book/fitting.md").read_text(), re.S)[1], names)
    ours, theirs = names["ours"], names["theirs"]
    assert ours.sample.censored and ours.loglik == pytest.approx(theirs.log_likelihood_, abs=1e-4)
    assert_allclose(ours.se, theirs.summary["se(coef)"], rtol=0.02)
