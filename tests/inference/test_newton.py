import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import lfrps
from lfrps.inference import newton


def valley(x, runs):
    return -optimize.rosen(np.moveaxis(x, -1, 0)) / 100


def test_every_start_reaches_the_top_of_a_curved_valley():
    found = newton.climb(valley, np.array([[-1.2, 1], [3, -2], [0, 0]]), -np.inf, np.inf)
    assert found.converged.all()
    assert_allclose(found.x, 1, atol=1e-6)


def test_a_bound_is_met_exactly_and_nothing_beyond_it_is_evaluated():
    def guarded(x, runs):
        assert (x[..., 0] <= 0.5).all()
        return valley(x, runs)

    found = newton.climb(guarded, np.array([[-1.0, 2.0]]), -np.inf, np.array([0.5, np.inf]))
    assert found.x[0, 0] == 0.5 and found.converged.all()
    assert_allclose(found.x[0, 1], 0.25, 1e-7)


def test_running_out_of_iterations_is_said(monkeypatch, days):
    monkeypatch.setattr(newton, "MAX_ITERATIONS", 1)
    with pytest.warns(UserWarning, match="not converged"):
        fit = lfrps.fit(days, "weibull", fixed={"shape": 3})
    assert not fit.converged and "may not be the maximum" in " ".join(fit.notes)
