"""The kernels against the plain fitter, and when each of the two is used."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import reference
from brute import SCHEMES, SHAPES, observe
from numpy.testing import assert_allclose

import lfrps
from lfrps.distributions import Family
from lfrps.inference import shortcut
from lfrps.series import Poisson
from lfrps.sources import DATA

MODELS = ["lfrg", "lfrp", "lfrl", "lfrb", "glfr", "twenty", "eg", "rl", "lfr"]


def numbers(fit):
    tables = fit.params, fit.se, fit.confint(), fit.quantile([0.1, 0.5])
    return np.concatenate([np.ravel(table) for table in tables])


def assert_same(first, second, rtol=1e-6):
    assert first.status == second.status
    assert first.loglik == pytest.approx(second.loglik, abs=1e-8)
    assert_allclose(first.params, second.params, rtol)


@pytest.mark.parametrize("name", MODELS)
def test_the_papers_data_give_the_same_fit_and_intervals(name, days, plain):
    compiled = lfrps.fit(days, **reference.model(name))
    expected = numbers(compiled)
    plain()
    fit = lfrps.fit(days, **reference.model(name))
    assert_same(fit, compiled)
    assert_allclose(numbers(fit), expected, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["complete", "censored", *SCHEMES])
@pytest.mark.parametrize("name", MODELS)
def test_every_kind_of_row_gives_the_same_fit(name, scheme, plain):
    rng = np.random.default_rng([*name.encode(), *scheme.encode()])
    shape = rng.choice(list(SHAPES))
    if scheme in SCHEMES:
        rows = pd.DataFrame(observe(shape, scheme, 60, rng))
    else:
        time = SHAPES[shape](size=60, random_state=rng)
        time, event = reference.censor(time, 0) if scheme == "censored" else (time, time > 0)
        rows = pd.DataFrame({"time": time, "event": event})
    compiled = lfrps.fit(rows, **reference.model(name))
    plain()
    assert_same(lfrps.fit(rows, **reference.model(name)), compiled, rtol=1e-5)


@pytest.mark.parametrize("name", ["rayleigh", "exp", "lfr"])
def test_a_maximum_far_from_the_start_and_close_to_zero(name, plain):
    time = np.r_[np.linspace(0.5, 1.5, 30), 2e3, 1e4]
    compiled = lfrps.fit(time, name)
    plain()
    assert_same(lfrps.fit(time, name), compiled)


def test_a_kernel_that_strays_is_caught(days, plain, monkeypatch):
    monkeypatch.setattr(shortcut.CompiledProfile, "refine", lambda self, depth: None)
    faulty = lfrps.fit(days)
    plain()
    with pytest.raises(AssertionError):
        assert_same(lfrps.fit(days), faulty)


@dataclass(frozen=True)
class Doubled(Poisson):
    """C(u) = exp(2u) - 1, which is the Poisson series at twice the theta."""

    bend = 2, 0

    def log_coefficient(self, n):
        return n * np.log(2) + super().log_coefficient(n)

    def cdf(self, H, theta):
        return super().cdf(H, 2 * theta)

    def log_tail(self, H, theta):
        return super().log_tail(H, 2 * theta)

    def log_tilt(self, H, theta):
        return super().log_tilt(H, 2 * theta)

    def hazard_ratio(self, H, theta):
        return super().hazard_ratio(H, 2 * theta)

    def invert(self, F, S, theta):
        return super().invert(F, S, 2 * theta)


def test_a_series_whose_k_is_not_one(days):
    event = days < 1700
    own, usual = (lfrps.fit(days, m, event=event) for m in (Family(Doubled()), "lfrp"))
    assert own.loglik == pytest.approx(usual.loglik, abs=1e-9)
    assert_allclose(own.params * [1, 1, 2], usual.params, 1e-7)
    own = lfrps.simulate(Family(Doubled(), name="lfrp"), 1, 1, 1, 50, 3, tol=1e-9)
    usual = lfrps.simulate("lfrp", 1, 1, 2, 50, 3, tol=1e-9)
    assert_allclose(2 * own.theta, usual.theta, atol=1e-3)


WORK = """
import json, lfrps
days = lfrps.load_leukemia()
fit, null = lfrps.fit(days), lfrps.fit(days, "eg")
test = lfrps.lr_test(null, fit, bootstrap=4, seed=0)
runs = lfrps.simulate("lfrp", 0.8, 0.8, 0.8, 20, 2, tol=1e-3)
found = [*fit.params, *fit.quantile(0.1).iloc[0], *test.replicates, *runs.to_numpy(float).flat]
print(json.dumps(found))
"""


def python(code, cache=None, env=None, **options):
    env = {**os.environ, **({"NUMBA_CACHE_DIR": str(cache)} if cache else {}), **(env or {})}
    line = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    return subprocess.check_output(line, env=env, text=True, **options)


@pytest.fixture
def expected(capsys):
    exec(WORK, {})
    return json.loads(capsys.readouterr().out)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["absent", "disabled"])
def test_everything_works_without_numba(how, expected):
    code = "import sys; sys.modules['numba'] = None" * (how == "absent") + WORK
    found = python(code, env={"NUMBA_DISABLE_JIT": str(int(how == "disabled"))})
    assert_allclose(json.loads(found), expected, 1e-6, 1e-9)


@pytest.mark.slow
def test_a_small_job_does_not_load_numba_until_there_is_a_cache(tmp_path):
    code = f"import sys, lfrps.cli; lfrps.cli.main(['fit', {str(DATA / 'leukemia.csv')!r}])"
    code += "; print('numba' in sys.modules)"
    assert python(code, tmp_path).endswith("False\n")
    cold = json.loads(python(WORK, tmp_path))
    assert python(code, tmp_path).endswith("True\n")
    # The bootstrap and the simulation are the same to the last bit, with a cache or without.
    assert_allclose(json.loads(python(WORK, tmp_path))[6:], cold[6:], rtol=0)


@pytest.mark.slow
def test_a_full_disk_costs_only_the_cache(tmp_path, days):
    resource = pytest.importorskip("resource")
    code = "import lfrps; print(lfrps.fit(lfrps.load_leukemia()).loglik)"
    found = python(
        code,
        tmp_path,
        {lfrps.kernels.ALWAYS: "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert float(found) == lfrps.fit(days).loglik
