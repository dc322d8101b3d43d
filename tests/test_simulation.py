import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.kernels import em as kernel
from lfrps.simulation import Cell, at, run_cells

CELLS = [
    ("lfrg", 0.3, 0.3, 0.2, 30, None),
    ("lfrg", 2.0, 0.8, 0.8, 30, None),
    ("lfrg", 0.0, 2.0, 0.8, 101, None),
    ("lfrp", 0.3, 2.0, 2.0, 70, None),
    ("lfrp", 2.0, 0.0, 0.8, 13, None),
    ("lfrl", 0.8, 0.8, 0.9, 30, None),
    ("lfrb", 0.8, 0.8, 0.8, 30, 4),
]


@pytest.mark.parametrize(("model", "a", "b", "theta", "n", "m"), CELLS)
def test_kernel_takes_the_steps_of_the_readable_em(model, a, b, theta, n, m):
    runs = lfrps.simulate(model, a, b, theta, n, reps=4, seed=7, m=m)
    samples = Cell.of(model, a, b, theta, n, 7, m).samples(4)
    for run, time in zip(runs.itertuples(), samples, strict=True):
        fit = lfrps.fit_em(time, model, start=(a, b, theta), m=m)
        assert run.iterations == len(fit.trace) - 1
        assert_allclose([run.a, run.b, run.theta], fit.params, rtol=1e-8, atol=1e-9)
        information = lfrps.information(time, fit.dist)
        assert run.singular == (np.linalg.eigvalsh(information)[0] <= 0)
        if not run.singular:
            assert run.cov_a_theta == pytest.approx(np.linalg.inv(information)[0, 2], rel=1e-4)


def test_kernel_halves_the_same_steps():
    time, start = lfrps.lfrg(1, 1, 0.5).rvs(40, random_state=2), np.array([50, 50, 0.5])
    found = kernel.run(time[None], 2.0, 1.0, start, np.array([1e-4]), 10**6)
    assert found.halved[0] > 0
    assert_allclose(
        found.estimates[0, 0], lfrps.fit_em(time, start=start, tol=1e-4).params, atol=1e-9
    )


def test_a_looser_stop_on_the_way_is_that_of_a_run_of_its_own():
    setting = "lfrp", 0.3, 2.0, 2.0, 30
    (runs,) = run_cells([Cell.of(*setting, 0)], 20, looser=[1e-4, 1e-3])
    for tol in (1e-3, 1e-4):
        assert runs[at("b", tol)].equals(lfrps.simulate(*setting, 20, tol=tol).b)


def test_samples_follow_the_law_and_never_repeat():
    samples = Cell.of("lfrp", 0.3, 2, 2, 30, 0).samples(600)
    assert stats.kstest(samples.ravel(), lfrps.lfrp(0.3, 2, 2).cdf).pvalue > 1e-4
    assert len(np.unique(samples)) == samples.size


def test_a_seed_fixes_the_numbers_and_every_replicate_has_a_row(capsys):
    setting = "lfrg", 0.3, 0.3, 0.2, 30
    one = lfrps.simulate(*setting, reps=600, jobs=1, progress=True)
    assert "100%" in capsys.readouterr().err
    pd.testing.assert_frame_equal(one, lfrps.simulate(*setting, reps=600, jobs=2), check_exact=True)
    pd.testing.assert_frame_equal(one[:300], lfrps.simulate(*setting, reps=300))
    assert not one.equals(lfrps.simulate(*setting, reps=600, seed=1))
    assert len(one) == 600 and one[["a", "b", "theta"]].notna().all(axis=None)
    assert one.singular.any() and one.singular.equals(one.se_a.isna())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"theta": -1}, "positive"),
        ({"theta": 1}, "theta must"),
        ({"n": 2}, "n must"),
        ({"reps": 0}, "reps"),
        ({"model": "eg"}, "takes lfrg"),
        ({"seed": -1}, "seed"),
        ({"jobs": 0}, "jobs"),
    ],
)
def test_bad_settings(change, cause):
    with pytest.raises(ValueError, match=cause):
        lfrps.simulate(**{"model": "lfrg", "a": 1, "b": 1, "theta": 0.5, "n": 30} | change)
