"""Limits for overlapping intervals, against R, isotonic regression and a general optimiser."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from lfrps import parallel
from lfrps.sample import as_sample, restricted
from lfrps.sample.effective_size import EffectiveSize
from lfrps.sample.likelihood_ratio import INSPECTED_ONCE, LikelihoodRatio
from lfrps_book.paper import choice

CHI_SQUARE = stats.chi2.ppf(0.95, 1)


def drawn(truth, n, seen, seed=0):
    setting = choice.Setting(truth, "", n, 0, seen)
    return as_sample(choice.draw(setting, np.random.default_rng(seed)))


def test_the_method_is_chosen_where_intervals_overlap_and_are_few():
    assert isinstance(drawn("gamma(3)", 100, "own visits").model_free, LikelihoodRatio)
    for sample in drawn("gamma(3)", 100, "inspected"), drawn("gamma(3)", 6000, "inspected once"):
        assert isinstance(sample.model_free, EffectiveSize)


def test_right_censored_times_give_the_limits_of_r():
    """km.ci(survfit(...), method = "grunkemeier"), whose roots are good to three digits."""
    weeks = [6, 6, 6, 6, 7, 9, 10, 10, 11, 13, 16, 17, 19, 20, 22, 23, 25, 32, 32, 34, 35]
    relapsed = [1, 1, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0]
    found = LikelihoodRatio(as_sample(weeks, relapsed)).survival(np.array([6.0, 13, 23]), 0.95, 0)
    assert_allclose(found, [[0.6701, 0.4630, 0.2030], [0.9624, 0.8646, 0.6958]], atol=5e-4)


def isotonic_statistic(sample, age, share):
    """Banerjee and Wellner's: an isotonic regression on each side of the age, cut at the share."""
    visits = np.where(sample.event, sample.ends, sample.time)
    failed = sample.event[visits.argsort()] * 1.0
    before, after = np.split(failed, [np.sum(visits <= age)])

    def loglik(F):
        return np.sum(special.xlogy(failed, F) + special.xlog1py(1 - failed, -F))

    free, before, after = (optimize.isotonic_regression(y).x for y in (failed, before, after))
    return 2 * (loglik(free) - loglik(np.r_[before.clip(max=share), after.clip(min=share)]))


@pytest.mark.parametrize("seed", range(4))
def test_units_inspected_once_give_banerjee_and_wellners_limits(seed):
    sample, critical = drawn("lognormal(1)", 300, "inspected once", seed), 0.6 * CHI_SQUARE
    for limit in sample.model_free.survival(np.array([1.0]), 0.95, 0).ravel():
        assert isotonic_statistic(sample, 1.0, 1 - limit) == pytest.approx(critical, abs=5e-3)
    lower, upper = sample.model_free.quantile(np.array([0.5]), 0.95, 0).ravel()
    for inside, outside in ((lower + 1e-9, lower - 1e-9), (upper - 1e-9, upper + 1e-9)):
        statistics = [isotonic_statistic(sample, age, 0.5) for age in (inside, outside)]
        assert statistics[0] <= critical < statistics[1]


def test_their_critical_values_are_a_share_of_the_chi_squares():
    """Table 2 of Banerjee and Wellner (2001), as R's csci has it."""
    table = {0.5: 0.28506, 0.8: 0.98729, 0.9: 1.60246, 0.95: 2.26916, 0.99: 3.8363}
    ours = INSPECTED_ONCE * stats.chi2.ppf(list(table), 1)
    assert_allclose(ours, list(table.values()), rtol=0.045)


@pytest.mark.parametrize(("given", "age"), [(0, 2), (0, 2.5), (1, 3), (1.5, 3.5)])
def test_intervals_with_late_entry_give_the_limits_of_a_general_optimiser(given, age):
    rows = [(0, 1, 0, 5), (0, 2, 0, 4), (1, 2, 1, 6), (1, 3, 0, 3), (2, 4, 1, 7), (3, 4, 2, 2)]
    rows += [(2, 2, 0, 1), (2, np.inf, 1, 4), (4, np.inf, 0, 9), (3, 3, 2, 2)]
    time, upper, entry, count = np.array(rows, float).T
    ends = np.arange(1, 17) / 4  # of short stretches, with a share of the failures in each

    def surviving(masses, ages):
        return (np.append(ends, 99) > np.reshape(ages, (-1, 1))) @ masses

    def loglik(masses):
        chance = surviving(masses, time - 0.1 * (time == upper)) - surviving(masses, upper)
        return count @ np.log(chance / surviving(masses, entry))

    def least(cost, start, *constraints):
        whole = {"type": "eq", "fun": lambda masses: masses.sum() - 1}
        options = {"bounds": [(1e-9, 1)] * 17, "tol": 1e-11, "options": {"maxiter": 1000}}
        return optimize.minimize(cost, start, constraints=[whole, *constraints], **options)

    def lasting(masses):
        return np.divide(*surviving(masses, [age, given]))

    top = least(lambda masses: -loglik(masses), np.full(17, 1 / 17))
    likely = {"type": "ineq", "fun": lambda masses: 2 * (loglik(masses) + top.fun) + CHI_SQUARE}
    expected = least(lasting, top.x, likely).fun, -least(lambda m: -lasting(m), top.x, likely).fun
    limits = as_sample(time, upper=upper, entry=entry, count=count).model_free
    assert_allclose(limits.survival(np.array([age]), 0.95, given)[:, 0], expected, atol=2e-4)


@pytest.mark.parametrize("seen", ["own visits", "inspected once"])
def test_no_limit_turns_back_and_a_curve_is_excluded_just_beyond_them(seen):
    limits, ages = drawn("gamma(3)", 100, seen).model_free, np.linspace(1, 4, 16)
    band = limits.survival(ages, 0.95, 0)
    assert np.diff(band).max() < 1e-4
    assert not np.any(np.diff(limits.quantile(np.linspace(0.1, 0.8, 8), 0.95, 0)) < 0)
    for side, outwards in enumerate((-1e-3, 1e-3)):
        assert limits.excludes(ages[6:7], band[side, 6:7] + outwards, 0.95)
        assert not limits.excludes(ages, band[side] - outwards, 0.95)


@pytest.mark.parametrize("method", [EffectiveSize, LikelihoodRatio])
def test_only_too_few_units_leave_a_life_with_no_lower_limit(method):
    shares = np.array([0.01, 0.1])
    for seed in range(10):
        limits = method(drawn("15% weak", 200, "own visits", seed))
        hundredth, tenth = limits.quantile(shares, 0.95, 0)[0]
        assert np.isnan(hundredth) and tenth >= 0  # 0.99^200 is 0.13


def test_a_step_does_not_strand_the_search_where_a_failure_is_impossible():
    time, upper = [159, 170, 46, 98, 767], [617, 344, 460, 98, 1389]
    limits = as_sample(time, upper=upper, count=[848, 1236, 581, 3, 3]).model_free
    assert_allclose(limits.survival(np.array([525.0]), 0.95, 300.5)[1], 1)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    limits = drawn("gamma(3)", 100, "own visits").model_free
    monkeypatch.setattr(restricted, "MAX_ITERATIONS", 1)
    with pytest.warns(UserWarning, match="has not converged"):
        limits.survival(np.array([2.0]), 0.95, 0)


def test_a_step_that_leads_downhill_is_not_taken_for_the_top(monkeypatch):
    limits = drawn("gamma(3)", 100, "own visits").model_free
    monkeypatch.setattr(restricted.Restricted, "_newton_step", lambda _, h, *rest: (-h, h + 1))
    with pytest.warns(UserWarning, match="has not converged"):
        limits.survival(np.array([2.0]), 0.95, 0)


def test_cells_that_no_row_tells_apart_do_not_stop_the_climb():
    """Moving the age past one unit's first inspection can change the statistic only a little."""
    rows = choice.draw(choice.SETTINGS[24], parallel.stream((0, 24), 173))
    curves = as_sample(rows).model_free.curves
    windows = (curves.window(0, curves.ages[2] + side, wide=True) for side in (-1e-9, 1e-9))
    before, after = (curves.statistic(window, -np.log(0.9)) for window in windows)
    assert after - 1e-3 <= before <= after - 2 * np.log(0.9)


def test_a_sample_that_has_given_limits_can_be_pickled():
    sample, ages = drawn("gamma(3)", 100, "own visits"), np.array([2.0])
    before = sample.model_free.survival(ages, 0.95, 0)
    assert_allclose(pickle.loads(pickle.dumps(sample)).model_free.survival(ages, 0.95, 0), before)


def test_a_limit_is_found_where_a_few_units_among_very_many_decide_it():
    time, upper = [0, 832, 296, 0, 847], [456, 1704, 296, 1260, np.inf]
    count, entry = [193_091, 721_009, 25, 902_577_192, 3], [0, 0, 44, 0, 540]
    limits = as_sample(time, upper=upper, entry=entry, count=count).model_free
    lower = limits.survival(np.array([700.0]), 0.95, 300.5)[0, 0]
    window = limits.curves.window(300.5, 700, wide=True)
    assert limits.curves.statistic(window, -np.log(lower)) == pytest.approx(CHI_SQUARE, abs=0.05)
