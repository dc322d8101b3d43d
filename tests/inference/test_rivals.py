"""The five rivals as full fits, against lifelines, SciPy and mpmath."""

import pickle

import lifelines
import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from autograd import numpy as anp
from autograd_gamma import gammainccln
from brute import observe
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfrps
from lfrps.baselines import RIVALS

every_rival = pytest.mark.parametrize("name", RIVALS)
CUT = stats.chi2.ppf(0.95, 1) / 2


def fitter(cumulative_hazard):
    methods = {
        "_fitted_parameter_names": ["shape_", "scale_"],
        "_cumulative_hazard": lambda self, params, x: cumulative_hazard(params[0], x / params[1]),
    }
    return type("Peer", (lifelines.fitters.ParametricUnivariateFitter,), methods)


PEERS = {  # each fitter, and its shape and scale
    "weibull": (lifelines.WeibullFitter, lambda f: (f.rho_, f.lambda_)),
    "lognormal": (lifelines.LogNormalFitter, lambda f: (f.sigma_, np.exp(f.mu_))),
    "loglogistic": (lifelines.LogLogisticFitter, lambda f: (f.beta_, f.alpha_)),
    "gamma": (fitter(lambda k, z: -gammainccln(k, z)), lambda f: f.params_),
    "gompertz": (fitter(lambda k, z: k * anp.expm1(z)), lambda f: f.params_),
}


@every_rival
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("scheme", ["late", "inspected", "current status", "mixed"])
def test_against_lifelines(name, scheme):
    rows = pd.DataFrame(observe("rayleigh", scheme, 120, np.random.default_rng(3)))
    make, parameters = PEERS[name]
    more = {"entry": rows.get("entry"), "weights": rows.get("count")}
    if scheme == "late":
        peer = make().fit(rows.time, rows.upper < np.inf, **more)
    else:
        far = 1e9 if "log" in name else 15
        peer = make().fit_interval_censoring(rows.time, rows.upper.clip(upper=far), **more)
    fit = lfrps.fit(rows, name)
    assert fit.loglik == pytest.approx(peer.log_likelihood_, abs=1e-3)
    assert_allclose(fit.params, parameters(peer), rtol=5e-3)
    at = np.array(peer.params_)
    slopes = [
        np.log(peer._cumulative_hazard(at + step, 1.0) / peer._cumulative_hazard(at - step, 1.0))
        for step in 1e-5 * np.eye(2)
    ]
    error = np.sqrt(np.dot(slopes, peer.variance_matrix_ @ slopes)) / 2e-5  # of log H(1)
    wald = np.log(-np.log(fit.survival(1.0, method="wald").iloc[0]))
    assert wald.lower - wald.upper == pytest.approx(2 * 1.96 * error, rel=0.01)


@every_rival
def test_scipys_distribution_its_errors_and_any_unit(name, days):
    fit, family = lfrps.fit(days, name), RIVALS[name].family
    shape, scale = fit.params

    def loglik(shape, scale):
        return family.logpdf(days, shape, scale=scale).sum()

    assert fit.loglik == pytest.approx(loglik(shape, scale), abs=1e-9)
    assert fit.loglik == pytest.approx(lfrps.loglik(days, family(shape, scale=scale)), rel=1e-14)
    steps = np.diag(1e-3 * fit.params)
    hessian = [
        [
            sum(i * j * loglik(*(fit.params + i * u + j * v)) for i in (-1, 1) for j in (-1, 1))
            for u in steps
        ]
        for v in steps
    ]
    assert_allclose(fit.cov, steps @ np.linalg.inv(-np.array(hessian) / 4) @ steps, 2e-3, 1e-4)
    for unit in (1e-9, 1e12):
        assert_allclose(lfrps.fit(days * unit, name).params, [shape, scale * unit], rtol=1e-5)


@every_rival
def test_profile_limits_lie_where_the_likelihood_has_dropped(name, days):
    fit, family = lfrps.fit(days, name), RIVALS[name].family
    for parameter, limits in fit.confint().iterrows():
        assert_allclose(fit.loglik - fit.profile(parameter, limits), CUT, atol=0.01)
    for life in fit.quantile(0.1).iloc[0, 1:]:
        held = optimize.minimize_scalar(
            lambda log_shape, life=life: (
                -family.logpdf(
                    days, np.exp(log_shape), scale=life / family.ppf(0.1, np.exp(log_shape))
                ).sum()
            ),
            bounds=np.log(fit.params["shape"]) + np.array([-2, 2]),
        )
        assert fit.loglik + held.fun == pytest.approx(CUT, abs=0.01)


def test_the_far_tail_keeps_its_digits():
    for shape in (0.3, 4.0):
        for x in (1.0, 30.0, 800.0, 1e5):
            true = mp.log(mp.gammainc(shape, x, regularized=True))
            ours = lfrps.loglik([x], stats.gamma(shape), event=[0])
            assert ours == pytest.approx(float(true), rel=1e-10)
    assert lfrps.loglik([1e30], stats.fisk(20), event=[0]) == pytest.approx(-600 * np.log(10))


@every_rival
def test_a_rival_does_all_that_a_fit_does(name, days):
    fit = pickle.loads(pickle.dumps(lfrps.fit(days, name.upper())))
    assert list(fit.to_dict()["params"]) == ["shape", "scale"] and "take the model" in str(fit)
    assert fit.gof(10, seed=0).statistic["K-S"] == pytest.approx(
        stats.kstest(days, fit.dist.cdf)[0]
    )
    assert_allclose(fit.hazard(days).estimate, fit.dist.pdf(days) / fit.dist.sf(days))
    assert_allclose(fit.dist.hazard(days), fit.hazard(days).estimate)
    assert lfrps.hazard_shape(fit.dist) == (
        "upside-down bathtub" if "log" in name else "increasing"
    )
    assert fit.aic == lfrps.compare(days).aic[name]


def test_nested_tests(days):
    fits = {name: lfrps.fit(days, name) for name in ("exp", "rayleigh", "lfrg", *RIVALS)}
    assert lfrps.lr_test(fits["rayleigh"], fits["weibull"]).reference == "chi2(1)"
    assert lfrps.lr_test(fits["exp"], fits["gompertz"]).reference == "0.5 chi2(0) + 0.5 chi2(1)"
    assert lfrps.lr_test(fits["exp"], fits["gamma"], bootstrap=9, seed=0).pvalue == 0.1
    for null, full in (("exp", "lognormal"), ("weibull", "lfrg"), ("gamma", "weibull")):
        with pytest.raises(ValueError, match="not nested"):
            lfrps.lr_test(fits[null], fits[full])


def test_gompertz_with_a_falling_hazard_is_the_exponential_limit():
    time = stats.weibull_min(0.6).rvs(80, random_state=0)
    fit = lfrps.fit(time, "gompertz")
    assert fit.status == "limit" and fit.se.isna().all()
    assert fit.loglik == pytest.approx(lfrps.fit(time, "exp").loglik, abs=1e-6)
    assert (fit.confint().upper == np.inf).all()


def test_an_event_at_zero():
    notes = lfrps.compare([0, 1, 2, 4, 7], list(RIVALS)).note
    assert notes[["weibull", "gamma", "loglogistic"]].str.contains("unbounded").all()
    assert "no density" in notes.lognormal and "time 0" not in notes.gompertz
