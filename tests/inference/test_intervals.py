import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lfrps

CUT = stats.chi2.ppf(0.95, 1) / 2


def climb(loglik, starts):
    options = {"xatol": 1e-8, "fatol": 1e-9, "maxfev": 4000}
    with np.errstate(all="ignore"):
        climbs = [
            optimize.minimize(
                lambda p: -np.nan_to_num(loglik(*p), nan=-1e9),
                s,
                method="Nelder-Mead",
                options=options,
            )
            for s in starts
        ]
    return -min(found.fun for found in climbs)


def test_profile_limits_lie_on_the_cut(days):
    x = days / 1000
    fit = lfrps.fit(x)
    limits = fit.confint()

    def loglik(a, b, theta):
        return lfrps.lfrg.logpdf(x, abs(a), abs(b), theta).sum()

    heights = [climb(lambda a, b, t=t: loglik(a, b, t), [(1, 1)]) for t in limits.loc["theta"]]
    heights.append(climb(lambda b, t: loglik(limits.upper.a, b, t), [(1, -50)]))
    heights.append(climb(lambda a, t: loglik(a, limits.upper.b, t), [(1, -8)]))
    assert_allclose(heights, fit.loglik - CUT, atol=1e-5)
    assert limits.lower.a == limits.lower.b == 0


@pytest.mark.parametrize("p", [0.1, 0.5])
def test_quantile_limits_lie_on_the_cut_and_agree_with_the_survival_band(days, p):
    x, event = days / 1000, days < 1700
    fit = lfrps.fit(x, event=event)
    for end, limit in fit.quantile(p).iloc[0][["lower", "upper"]].items():

        def loglik(angle, log_odds, limit=limit):
            H, share = np.log1p(np.exp(log_odds) * p / (1 - p)), np.sin(angle) ** 2
            point = H * share / limit, 2 * H * (1 - share) / limit**2, 1 - np.exp(log_odds)
            return (
                lfrps.lfrg.logpdf(x[event], *point).sum()
                + lfrps.lfrg.logsf(x[~event], *point).sum()
            )

        assert climb(loglik, [(0.3, 1), (1.2, 3)]) == pytest.approx(fit.loglik - CUT, abs=0.02)
        assert fit.survival(limit)[end].iloc[0] == pytest.approx(1 - p, abs=1e-9)


@pytest.mark.parametrize(("model", "p"), [("glfr", 0.1), ("lfrg", 0.01)])
@pytest.mark.parametrize("seed", range(5))
def test_early_quantiles_reach_the_thin_tips_and_corners_of_the_region(model, p, seed):
    time = lfrps.lfr(1, 1).rvs(30, random_state=seed)
    fit, family = lfrps.fit(time, model), getattr(lfrps, model)

    def height(quantile):
        def loglik(angle, log_shape):
            shape, share = np.exp(log_shape), np.sin(angle) ** 2
            if model == "glfr":
                H, theta = -np.log1p(-(p ** (1 / shape))), shape
            else:
                H, theta = np.log1p(shape * p / (1 - p)), 1 - shape
            rates = H * share / quantile, 2 * H * (1 - share) / quantile**2
            return family.logpdf(time, *rates, theta).sum()

        return climb(loglik, [(0.02, -0.5), (0.3, 0), (1.4, 1)])

    _, lower, upper = fit.quantile(p).iloc[0]
    for limit, outwards in ((lower, -0.01), (upper, 0.01)):
        assert height(limit * (1 + outwards)) < fit.loglik - CUT < height(limit) + 1e-4


def test_exponential_limits_in_closed_form(days):
    fit = lfrps.fit(days, "exp")
    ratio = fit.confint(0.9).loc["a"] / fit.params.a
    assert_allclose(80 * (ratio - 1 - np.log(ratio)), stats.chi2.ppf(0.9, 1), rtol=1e-6)
    assert_allclose(fit.hazard(5, 0.9).iloc[0, 1:], fit.confint(0.9).loc["a"], rtol=1e-4)
    assert_allclose(
        fit.confint(method="wald").loc["a"],
        fit.params.a * (1 + np.array([-1, 1]) * 1.959964 / 40**0.5),
    )


@pytest.mark.parametrize(
    ("band", "method", "at", "link"),
    [
        ("survival", "sf", 900, lambda s: np.log(-np.log(s))),
        ("hazard", "hazard", 900, np.log),
        ("quantile", "ppf", 0.1, np.log),
    ],
)
def test_wald_bands_against_a_numerical_gradient(days, band, method, at, link):
    fit = lfrps.fit(days)
    point, steps = fit.params.to_numpy(), np.diag(1e-6 * fit.params)
    curve = getattr(lfrps.lfrg, method)
    gradient = np.array(
        [link(curve(at, *(point + h))) - link(curve(at, *(point - h))) for h in steps]
    ) / (2e-6 * point)
    limits = link(getattr(fit, band)(at, method="wald").iloc[0])
    assert abs(limits.upper - limits.lower) == pytest.approx(
        2 * 1.959964 * np.sqrt(gradient @ fit.cov @ gradient), rel=1e-5
    )


@pytest.mark.parametrize(
    "name", ["lfrg", "lfrp", "lfrl", "lfrb", "glfr", "twenty", "eg", "rp", "lfr"]
)
@pytest.mark.parametrize("extended", [True, False])
def test_intervals_hold_the_estimate_and_stay_in_range(name, extended):
    time, event = reference.censor(stats.lognorm(1).rvs(30, random_state=4), 4)
    fit = lfrps.fit(time, event=event, extended=extended, **reference.model(name))
    limits, (low, high) = fit.confint(), fit.model.theta_range
    assert (limits.lower <= fit.params).all() and (fit.params <= limits.upper).all()
    assert (limits.drop("theta", errors="ignore").lower >= 0).all()
    assert "theta" not in limits.index or low <= limits.lower.theta < limits.upper.theta <= high
    for method in ("profile", "wald"):
        band = fit.survival([0, 1, 1e3, 1e12], method=method).to_numpy()
        assert not ((band < 0) | (band > 1)).any()


def test_bad_requests(days):
    fit = lfrps.fit(days, "eg")
    for call, cause in [
        (lambda: fit.confint(95), "level"),
        (lambda: fit.confint(method="score"), "method"),
        (lambda: fit.quantile(10), "between 0 and 1"),
        (lambda: fit.survival(-1), "not negative"),
        (lambda: fit.profile("b", 1), "eg has a, theta"),
        (lambda: fit.profile("theta", 2), "outside"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_bands_on_a_boundary_where_the_likelihood_has_no_curvature():
    time = stats.norm(1, 1e-4).rvs(30, random_state=0)  # a and b then do nearly the same job
    fit = lfrps.fit(time.clip(max=1), "lfr", event=time < 1)
    rayleigh = lfrps.fit(time.clip(max=1), "rayleigh", event=time < 1).quantile(0.1).iloc[0]
    wider = fit.quantile(0.1).iloc[0]
    assert wider.lower < rayleigh.lower and wider.upper == pytest.approx(rayleigh.upper, rel=1e-3)


@pytest.mark.parametrize("count", [10, 10**6])
def test_the_limits_of_a_parameter_are_exact_however_narrow(days, count):
    fit = lfrps.fit(days, "lfrg", count=count)
    limits = fit.confint().loc["b"]
    assert_allclose(2 * (fit.loglik - fit.profile("b", limits)), 2 * CUT, atol=2e-4)
