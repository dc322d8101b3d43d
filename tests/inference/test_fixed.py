"""Parameters held at known values, and models that have an estimate on very few failures."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfrps

CUT = stats.chi2.ppf(0.95, 1) / 2
WG = lfrps.compound("geometric", baseline=stats.weibull_min)
ONE_FAILURE = {"time": [900, 1500, 1500, 1800, 2100], "event": [1, 0, 0, 0, 0]}


def test_a_weibull_of_known_shape_in_closed_form(days):
    event = days < 1700
    fit, failures = lfrps.fit(days, "weibull", event=event, fixed={"shape": 3}), event.sum()
    scale = (np.sum(days**3) / failures) ** (1 / 3)
    assert_allclose(fit.params, [3, scale], 1e-9)
    assert_allclose(fit.se, [0, scale / 3 / np.sqrt(failures)], 1e-6)
    assert fit.aic == 2 - 2 * fit.loglik and fit.bic == pytest.approx(np.log(40) - 2 * fit.loglik)
    ratio = (scale / fit.confint().loc["scale"]) ** 3
    assert_allclose(failures * (ratio - 1 - np.log(ratio)), CUT, 1e-6)
    assert_allclose(fit.quantile(1 - np.exp(-1)).iloc[0, 1:], fit.confint().loc["scale"], 1e-6)
    assert list(fit.confint().loc["shape"]) == [3, 3]
    assert "fixed" in str(fit) and fit.to_dict()["fixed"] == {"shape": 3}
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()


@pytest.mark.parametrize(
    ("model", "name", "value"),
    [
        ("lfrg", "a", 1.0),
        ("lfrg", "b", 1.5),
        ("lfrp", "theta", -2.0),
        ("glfr", "theta", 2.0),
        ("gamma", "scale", 0.3),
        ("lognormal", "shape", 1.0),
        (WG, "c", 2.0),
        (WG, "scale", 0.9),
        (WG, "theta", -3.0),
        (stats.gengamma, "a", 0.5),
    ],
)
def test_any_parameter_against_a_simplex_and_the_profile(days, model, name, value):
    x = days / 1000
    free, fit = lfrps.fit(x, model), lfrps.fit(x, model, fixed={name: value})
    others = [key for key in free.params.index if key != name]

    def minus_loglik(values):
        point = {name: value} | dict(zip(others, values, strict=True))
        shapes = [point[key] for key in free.params.index if key != "scale"]
        return np.nan_to_num(
            free.model.family.nnlf([*shapes, 0, point.get("scale", 1)], x), nan=1e9
        )

    best = optimize.minimize(minus_loglik, np.full(len(others), 0.6), method="Nelder-Mead")
    assert -best.fun - 1e-9 <= fit.loglik == pytest.approx(-minus_loglik(fit.params[others]))
    assert fit.params[name] == value and fit.loglik == pytest.approx(
        free.profile(name, value).item()
    )
    test = lfrps.lr_test(fit, free)
    assert test.reference == "chi2(1)" and fit.aic - free.aic == pytest.approx(test.statistic - 2)
    for other, limits in fit.confint().loc[others].iterrows():
        for limit in limits[np.isfinite(limits) & (limits != 0)]:
            assert fit.loglik - fit.profile(other, limit).item() == pytest.approx(CUT, abs=1e-5)


@pytest.mark.parametrize(
    ("named", "model", "fixed"),
    [
        ("eg", "lfrg", {"b": 0}),
        ("lfr", "lfrp", {"theta": 0}),
        ("exp", "gamma", {"shape": 1}),
        ("rg", WG, {"c": 2}),
        ("weibull", WG, {"theta": 0}),
    ],
)
def test_fixing_gives_the_named_special_case(days, named, model, fixed):
    ours, theirs = lfrps.fit(days, model, fixed=fixed), lfrps.fit(days, named)
    assert ours.aic == pytest.approx(theirs.aic, abs=1e-8)
    assert_allclose(ours.quantile(0.1), theirs.quantile(0.1), 1e-3)


def test_everything_fixed_is_a_simple_hypothesis(days):
    fit = lfrps.fit(days, "weibull", fixed={"shape": 2, "scale": 1200})
    assert fit.aic == pytest.approx(-2 * stats.weibull_min(2, scale=1200).logpdf(days).sum())
    assert (
        lfrps.lr_test(fit, lfrps.fit(days, "weibull"), bootstrap=9, seed=0).reference == "chi2(2)"
    )
    assert_allclose(fit.quantile(0.5).iloc[0], fit.dist.median())
    assert "AIC" in str(fit)


@pytest.mark.parametrize(
    ("null", "full", "reference"),
    [
        (("lfrg", {"b": 0}), ("lfrg", None), "0.5 chi2(0) + 0.5 chi2(1)"),
        (("eg", {"theta": -5}), ("lfrg", {"theta": -5}), "0.5 chi2(0) + 0.5 chi2(1)"),
        (("weibull", None), (WG, None), "chi2(1)"),
        (("eg", None), (WG, None), "chi2(1)"),
        (("exp", None), (WG, None), "chi2(2)"),
        (("exp", {"a": 1e-3}), ("weibull", None), "chi2(2)"),
        (("weibull", {"shape": 1}), ("lfr", None), "0.5 chi2(0) + 0.5 chi2(1)"),
        (("exp", None), ("weibull", {"shape": 2}), None),
        (("weibull", {"shape": 2}), ("weibull", {"shape": 3}), None),
        (("weibull", {"shape": 3}), ("lfr", None), None),
        (("lfr", None), ("lfrg", {"theta": -5}), None),
        (("ep", None), (WG, None), None),
        (("gamma", None), (WG, None), None),
    ],
)
def test_what_is_nested(days, null, full, reference):
    fits = [lfrps.fit(days, model, fixed=fixed) for model, fixed in (null, full)]
    if reference:
        assert lfrps.lr_test(*fits).reference == reference
    else:
        with pytest.raises(ValueError, match="not nested"):
            lfrps.lr_test(*fits)


@pytest.mark.parametrize(
    ("model", "fixed", "cause"),
    [
        ("weibull", {"c": 2}, "weibull has shape, scale, not 'c'"),
        ("eg", {"b": 1}, "eg has a, theta"),
        ("weibull", {"shape": 0}, r"outside its range in weibull, \(0, inf\)"),
        ("weibull", {"scale": np.nan}, "outside its range"),
        ("lfrg", {"theta": 1}, "outside its range"),
        ("lfrg", {"a": 0, "b": 0}, "cannot both be 0"),
        ("eg", {"a": 0}, "cannot both be 0"),
        ("weibull", {"shape": "2"}, "a number"),
        ("weibull", [2], "map names to values"),
    ],
)
def test_bad_values(days, model, fixed, cause):
    with pytest.raises(ValueError, match=cause):
        lfrps.fit(days, model, fixed=fixed)


def test_in_a_comparison(days):
    table = lfrps.compare(days, ["weibull", "lfr"], fixed={"shape": 2})
    assert table.k.to_dict() == {"weibull": 1, "lfr": 2} and "shape fixed" in table.note["weibull"]
    assert len(lfrps.ensemble(days, fixed={"shape": 2}).ranking) == 5
    assert lfrps.compare(days, fixed={"theta": 2}).status["lfrg"] == "failed"
    with pytest.raises(ValueError, match="no model has a parameter 'form'"):
        lfrps.compare(days, fixed={"form": 2})


def test_one_failure_and_later_survivors_against_rs_survreg():
    fit = lfrps.fit(model="weibull", **ONE_FAILURE)
    assert_allclose([*fit.params, fit.loglik], [1.61336, 4315.78, -9.85324], 3e-6)


def test_few_failures_are_refused_only_with_no_finite_maximum():
    assert lfrps.fit([7, 7, 7], "lfr").params.to_dict() == pytest.approx({"a": 0, "b": 2 / 49})
    assert lfrps.fit([7], "weibull", fixed={"shape": 2}).params["scale"] == pytest.approx(7)
    assert lfrps.fit([0, 1, 2], "weibull", fixed={"shape": 1}).params["scale"] == pytest.approx(1)
    with pytest.raises(ValueError, match="no finite maximum"):
        lfrps.fit([7, 7, 7], "weibull")
