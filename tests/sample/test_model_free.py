"""Limits that assume no model, against order statistics, R, differentiation and coverage."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lfrps.reading import read_lifetimes
from lfrps.sample import as_sample
from lfrps.sample.effective_size import EffectiveSize
from lfrps.sample.likelihood_ratio import LikelihoodRatio
from lfrps_book.paper import choice
from tests.reading.tables import FILES

SHARES = np.array([0.01, 0.1, 0.5, 0.9, 0.99])


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize("n", [1, 7, 36, 100, 20_000])
@pytest.mark.parametrize("digits", [1, 12])
def test_complete_data_give_exact_order_statistics_and_binomial_limits(n, level, digits):
    time = 0.1 + np.random.default_rng(n).exponential(size=n).round(digits)
    limits = as_sample(time).model_free
    exact = [stats.quantile_test(time, p=p).confidence_interval(level) for p in SHARES]
    assert_allclose(limits.quantile(SHARES, level, 0), np.transpose(exact))
    for given in (0, 0.45) if n > 1 else (0,):
        for age in [0.5, 1.03, np.quantile(time, 0.9, method="lower")]:
            test = stats.binomtest(int(sum(time > age)), int(sum(time > given)))
            found = limits.survival(np.array([age]), level, given)[:, 0]
            assert_allclose(np.nan_to_num(found), test.proportion_ci(level), rtol=1e-8)


def test_right_censoring_and_late_entry_agree_with_r():
    """With n = S (1 - S) / std.err^2 from survfit: qbeta(.025, nS, n - nS + 1), and so on."""
    weeks = [6, 6, 6, 6, 7, 9, 10, 10, 11, 13, 16, 17, 19, 20, 22, 23, 25, 32, 32, 34, 35]
    relapsed = [1, 1, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0]
    found = as_sample(weeks, relapsed).model_free.survival(np.array([6.0, 13, 23]), 0.95, 0)
    assert_allclose(found[0], [0.6365760130, 0.4385701176, 0.1880778427], rtol=1e-7)
    assert_allclose(found[1], [0.9695110324, 0.8793347924, 0.7311968792], rtol=1e-7)
    late = as_sample(read_lifetimes(FILES / "alone-at-risk.csv"))
    found = late.model_free.survival(np.array([9.9, 19.5, 29.7]), 0.95, late.watched.start)
    assert_allclose(found[0], [0.5979101968, 0.3606846422, 0.2024638840], rtol=1e-7)
    assert_allclose(found[1], [0.9676813282, 0.7058011845, 0.4725594971], rtol=1e-7)


def test_the_lower_limit_falls_as_units_are_censored_and_ends_with_the_data():
    limits = as_sample(np.arange(1.0, 41), np.arange(40) < 10).model_free
    lower, upper = limits.survival(np.array([10.0, 25, 39, 41]), 0.95, 0)
    assert lower[0] > lower[1] > lower[2] and np.isnan(lower[3]) and np.ptp(upper) == 0


def test_the_upper_limit_does_not_rise_when_a_last_lonely_unit_fails():
    limits = as_sample(np.arange(1.0, 41), (np.arange(40) < 34) | (np.arange(40) == 39)).model_free
    upper = limits.survival(np.array([34.0, 39.5, 40]), 0.95, 0)[1]
    assert_allclose(upper, stats.binomtest(6, 40).proportion_ci().high)


def test_a_failure_among_too_few_at_risk_does_not_end_the_curve():
    sample = as_sample(read_lifetimes(FILES / "alone-at-risk.csv"))
    ages, survival = sample.watched.kaplan_meier()
    heights = survival[np.searchsorted(ages, [10, 20, 30], "right") - 1]
    assert_allclose(heights, [0.84, 0.54, 0.33], atol=0.005)  # R's survfit, from age 5
    sound = as_sample([9.0, 12, 15, 20], entry=[0, 1, 2, 3])
    assert sound.watched is sound


def test_inspections_give_binomial_limits_and_whole_stretches():
    limits = as_sample(read_lifetimes(FILES / "one-stretch.csv")).model_free
    found = limits.survival(np.array([1100.0]), 0.95, 0)[:, 0]
    assert_allclose(found, stats.binomtest(120, 200).proportion_ci())
    lives = limits.quantile(np.array([0.1, 0.5]), 0.95, 0)
    assert_allclose(lives, [[1000, 1100], [1100, np.nan]])
    early = as_sample([0.0, 5], upper=[5, np.inf], count=[30, 70]).model_free
    assert early.quantile(np.array([0.1]), 0.95, 0).ravel().tolist() == [0, 5]


def test_an_age_between_inspections_moves_to_the_one_that_widens_the_limits():
    upper, count = [1, 2, 3, 4, np.inf], [10, 20, 30, 15, 25]
    limits = as_sample(np.arange(5), upper=upper, count=count).model_free
    longest, shortest = (stats.binomtest(*k).proportion_ci() for k in ((25, 90), (40, 70)))
    found = limits.survival(np.array([3.5]), 0.95, 1.5)[:, 0]
    assert_allclose(found, [longest.low, shortest.high])
    assert limits.quantile(np.array([0.2]), 0.95, 1.5).ravel().tolist() == [1.5, 3]


def test_units_inspected_once_pool_into_binomial_shares():
    # The shares failed at ages 2 and 3 are out of order, and so are pooled: 19 of 50.
    rows = [(0, 1, 2), (1, np.inf, 18), (0, 2, 10), (2, np.inf, 10), (0, 3, 9), (3, np.inf, 21)]
    sample = as_sample(pd.DataFrame(rows, columns=["time", "upper", "count"]))
    lower, upper = EffectiveSize(sample).survival(np.array([1.0, 2, 3]), 0.95, 0)
    exact = [stats.binomtest(*counts).proportion_ci() for counts in ((18, 20), (31, 50))]
    assert_allclose([[lower[0], upper[0]], [lower[1], upper[2]]], exact, rtol=1e-5)


@pytest.mark.parametrize("method", [EffectiveSize, LikelihoodRatio])
def test_one_censored_unit_does_not_decide_where_many_failed(method):
    rows = [(0, 1, 50), (1, 2, 100), (1.9, np.inf, 1), (2, np.inf, 50)]
    sample = as_sample(pd.DataFrame(rows, columns=["time", "upper", "count"]))
    lower, upper = method(sample).survival(np.array([1.8]), 0.95, 0)
    assert sample.steps.start[1] == 1.9 and lower < 0.25 and upper > 0.75


def test_a_height_that_the_data_do_not_fix_has_no_useful_limits():
    sample = as_sample([3.0, 5, 2], upper=[np.inf, np.inf, 5], entry=[1, 3, 0], count=[4, 4, 3])
    lower, upper = np.nan_to_num(EffectiveSize(sample).survival(np.array([3.0]), 0.95, 0))
    assert lower < 0.01 and upper > 0.99


def test_turnbulls_variance_is_the_inverse_of_the_curvature():
    time, upper = np.array([[0, 0, 1, 1, 2, 0, 2, 3], [1, 2, 2, 3, 3, 3, np.inf, np.inf]])
    count = np.array([5, 4, 6, 3, 7, 2, 4, 9])
    limits = EffectiveSize(as_sample(time, upper=upper, count=count))

    def loglik(H):
        S = np.r_[1, np.exp(-H), 0]
        return count @ np.log(S[time.astype(int)] - S[upper.clip(max=4).astype(int)])

    H, steps = -np.log(limits.heights[1:]), 1e-4 * np.eye(3)
    slopes = [lambda H, a=a: loglik(H + a) - loglik(H - a) for a in steps]
    curvature = [[slope(H + b) - slope(H - b) for slope in slopes] for b in steps]
    assert_allclose(limits.variances[1:], np.diag(np.linalg.inv(curvature)) * -4e-8, rtol=1e-4)


@pytest.mark.parametrize(
    ("seen", "method"),
    [
        *((seen, EffectiveSize) for seen in ("", "late entry", "own visits", "inspected once")),
        *((seen, LikelihoodRatio) for seen in ("own visits", "inspected once")),
    ],
)
def test_the_limits_cover_and_are_not_far_too_wide(seen, method):
    setting, truth = choice.Setting("bathtub", "neither", 150, 0.3, seen), choice.TRUTHS["bathtub"]
    samples = (as_sample(choice.draw(setting, np.random.default_rng(seed))) for seed in range(200))
    limits = (method(sample.watched).survival(truth.isf([0.5]), 0.95, 0) for sample in samples)
    lower, upper = np.hstack(list(limits))
    assert np.mean((lower > 0.5) | (upper < 0.5)) < 0.07
    binomial = 2 * 1.96 * np.sqrt(0.25 / 150)
    assert np.nanmedian(upper - lower) < binomial * (4 if seen == "inspected once" else 2)
