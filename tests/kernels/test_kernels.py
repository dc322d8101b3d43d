"""The vectorised sums of three series, and the exp and log that they are built on."""

from itertools import product

import mpmath
import numpy as np
import pytest
from brute import observe
from numpy.testing import assert_allclose

import lfrps
from lfrps.inference.models import as_model
from lfrps.inference.scaled import Scaled
from lfrps.inference.shortcut import CompiledSurface
from lfrps.kernels import elementary, em, sums
from lfrps.sample import as_sample


def test_exp_and_log_keep_their_digits():
    for H in np.r_[0, np.geomspace(1e-300, 700, 300), np.linspace(0.01, 3, 300)]:
        exact = float(mpmath.exp(-H)), float(-mpmath.expm1(-H))
        assert_allclose(elementary.decay(H), exact, rtol=1e-15 + 2e-16 * H)  # as H's own rounding
    for x in np.r_[np.geomspace(1e-299, 1e299, 300), np.linspace(0.3, 3, 300), 1, 1 + 1e-12]:
        assert_allclose(elementary.logarithm(x), float(mpmath.log(x)), rtol=1e-15)


SERIES = {"lfrg": sums.GEOMETRIC, "lfrp": sums.POISSON, "lfrl": sums.LOGARITHMIC}


def problem_of(sample, model="lfrg"):
    return CompiledSurface(Scaled.of(sample), as_model(model)).problem


THETAS = [-1e250, -1e99, -1e6, -3.0, 0.0, 0.5, 1 - 1e-6, 1 - 1e-15]


@pytest.mark.parametrize(("model", "theta"), [*product(SERIES, THETAS), ("lfrp", 40.0)])
@pytest.mark.parametrize("late", [False, True])
def test_the_vectorised_sums_are_the_general_ones(theta, model, late):
    rows = observe("gamma", "late", 41, np.random.default_rng(0))
    rows |= {"entry": late * rows["entry"], "count": 1 + np.arange(41) % 3}
    rows["upper"][::4] = np.inf
    problem = problem_of(as_sample(**rows), model)
    for a, b in [(1.0, 0.0), (0.0, 1.0), (0.3, 0.8), (1e-14, 1e-15), (150.0, 90.0)]:
        quick = sums.vectorised_sums(SERIES[model], problem.rows, theta, a, b)
        general = sums.general_sums(problem, theta, a, b, True)
        assert_allclose(quick.loglik, general.loglik, rtol=1e-13, atol=1e-10)
        rounding = 1e-12 * (1 / (1 - theta) if 0 < theta < 1 else 1)
        assert_allclose(quick.theta_score, general.theta_score, rtol=1e-9, atol=rounding)
        assert_allclose(quick[2:], general[2:], rtol=1e-8, atol=1e-12)


def test_a_factor_out_of_their_range_is_left_to_the_general_sums():
    time = np.array([0.0, 1.0, 2.0, 4.0])
    problem, unit = problem_of(as_sample(time)), Scaled.of(as_sample(time)).unit
    for a in (0.0, 1e-295):
        assert np.isnan(sums.vectorised_sums(sums.GEOMETRIC, problem.rows, 0.5, a, 1.0).loglik)
        expected = lfrps.loglik(time / unit, lfrps.lfrg(a, 1.0, 0.5))
        assert sums.sums_at(problem, 0.5, a, 1.0).loglik == pytest.approx(expected)


@pytest.mark.parametrize("su", [0.0, 0.7, -0.4])
def test_ems_pass_in_numpy_is_its_pass_in_a_loop(su):
    x, live = np.linspace(0.1, 2, 16), np.r_[np.ones(13), np.zeros(3)]
    p, q = np.exp(-x), np.exp(-x)
    steps = 1e-3, -2e-3, 0.8, 0.5, su
    expected = em._one_pass_in_a_loop(x, live, p, *steps)
    assert_allclose(em._one_pass_in_numpy(x, live, q, *steps), expected, rtol=1e-13)
    assert_allclose(q, p, rtol=1e-14)
