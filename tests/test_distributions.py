import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import frozen, sf_pdf
from scipy import stats

import lfrps

NEAR_ZERO = [0.0, 1e-300, 1e-12, -1e-9, 1e-4]
THETAS = {
    "lfrg": [*NEAR_ZERO, 0.5, 1 - 1e-12, -8.4, -1e6, -1e200],
    "lfrp": [*NEAR_ZERO, 2.0, 9.9, 40.0, 800.0, -3.0, -9.9, -800.0],
    "lfrl": [*NEAR_ZERO, 0.5, 1 - 1e-12, -3.0, -1e6, -1e200],
    "lfrb": [*NEAR_ZERO, 2.0, 1e9, -0.5, -1 + 1e-12],
    "twenty": [0.0, 1e-9, 0.9, 1.0, 1.3, 1e3],
    "late": [0.0, 1.0, 1e6],
    "glfr": [0.3, 1.0, 1.55, 1e6],
}
CASES = [(name, theta) for name, values in THETAS.items() for theta in values]
RATES = [(1.0, 2.0), (0.0, 3.0), (0.7, 0.0), (2.0, 1e-18), (7.7e-4, 2.05e-6)]
TYPICAL = [
    ("lfrg", 0.7),
    ("lfrg", -8.4),
    ("lfrp", 3),
    ("lfrl", 0.9),
    ("lfrb", 2),
    ("twenty", 1),
    ("glfr", 1.5),
]


@pytest.mark.parametrize(("name", "theta"), CASES)
@pytest.mark.parametrize(("a", "b"), RATES)
def test_every_function_against_mpmath_in_both_tails(name, theta, a, b):
    dist = frozen(name, a, b, theta)
    lower = np.array([1e-40, 1e-14, 1e-5, 0.1, 0.49])
    upper = np.array([0.49, 0.1, 1e-5, 1e-14, 1e-100, 1e-280])
    x = np.r_[dist.ppf(lower), dist.isf(upper)]
    with mp.workdps(450):
        for i, point in enumerate(x):
            S, f = sf_pdf(name, point, a, b, theta)
            exact = {"sf": S, "cdf": 1 - S, "pdf": f, "hazard": f / S}
            for method, value in exact.items():
                assert getattr(dist, method)(point) == pytest.approx(float(value), rel=1e-10, abs=0)
                floor = 1e-12 if method in ("pdf", "hazard") else 0  # these logs pass through 0
                logged = getattr(dist, "log" + method)(point)
                assert logged == pytest.approx(float(mp.log(value)), rel=1e-10, abs=floor)
            miss = 1 - S - lower[i] if i < len(lower) else S - upper[i - len(lower)]
            assert abs(miss / f / point) < 1e-10  # the relative error of the quantile


@pytest.mark.parametrize(("name", "theta"), TYPICAL)
def test_logs_hold_where_the_survival_underflows(name, theta):
    dist = frozen(name, 1.0, 2.0, theta)
    with mp.workdps(60):
        S, f = sf_pdf(name, 1e4, 1, 2, theta)
        assert dist.cumhazard(1e4) == pytest.approx(-float(mp.log(S)), rel=1e-13)
        assert dist.hazard(1e4) == pytest.approx(float(f / S), rel=1e-11)


def expectation(name, g, a, b, theta):
    dist = frozen(name, a, b, theta)
    cuts = [0, *dist.ppf([1e-9, 1e-3, 0.1, 0.5]), *dist.isf(10.0 ** -np.r_[1:16, 20:200:15])]
    with mp.workdps(40):
        return float(mp.quad(lambda x: g(x) * sf_pdf(name, x, a, b, theta)[1], cuts))


@pytest.mark.parametrize(
    ("name", "theta"), [*TYPICAL, ("lfrg", -1e6), ("lfrg", 1 - 1e-9), ("lfrp", 800), ("late", 0)]
)
@pytest.mark.parametrize(("a", "b"), [(0.0, 3.0), (2.0, 1e-18), (7.7e-4, 2.05e-6)])
@pytest.mark.slow
def test_moments_and_mgf_against_quadrature(name, theta, a, b):
    dist = frozen(name, a, b, theta)
    for k in (1, 4):
        exact = expectation(name, lambda x, k=k: x**k, a, b, theta)
        assert dist.moment(k) == pytest.approx(exact, rel=1e-10, abs=0)
    t = 0.5 * (a + b**0.5)
    exact = expectation(name, lambda x: mp.exp(t * x), a, b, theta)
    assert dist.mgf(t) == pytest.approx(exact, rel=1e-10)


def test_mgf_closed_forms():
    t = np.array([-1e6, -3.0, 0.0, 1.0, 2 - 1e-7])
    assert_allclose(lfrps.lfr(2, 0).mgf(t), 2 / (2 - t), rtol=1e-10)
    assert lfrps.lfrg(2, 0, 0.5).mgf(2) == np.inf
    t = np.array([-3.0, 1.0, 5.0, 25.0])
    exact = 1 + t * np.sqrt(2 * np.pi) * np.exp((1 - t) ** 2 / 2) * stats.norm.cdf(t - 1)
    assert_allclose(lfrps.lfr(1, 1).mgf(t), exact, rtol=1e-10)


def test_sub_classes_are_scipys():
    x = np.array([0.0, 0.1, 1.0, 9.0])
    pairs = [
        (lfrps.lfr(2, 0), stats.expon(scale=0.5)),
        (lfrps.lfr(0, 4), stats.rayleigh(scale=0.5)),
    ]
    for ours, theirs in [*pairs, (lfrps.glfr(1, 0, 2.5), stats.exponweib(2.5, 1))]:
        assert_allclose(ours.pdf(x), theirs.pdf(x), rtol=1e-12)
        assert_allclose(ours.stats("mvsk"), theirs.stats("mvsk"), rtol=1e-6)
        assert ours.entropy() == pytest.approx(theirs.entropy())


@pytest.mark.parametrize(("name", "theta"), TYPICAL)
def test_sampler_in_kstest_and_probplot(name, theta):
    dist = frozen(name, 0.3, 0.8, theta)
    x = dist.rvs(20_000, random_state=1)
    assert stats.kstest(x, dist.cdf).pvalue > 1e-4  # a false alarm once in 10,000 seeds
    assert stats.probplot(x, dist=dist)[1][2] > 0.999


@pytest.mark.parametrize(
    ("name", "theta"),
    [
        ("lfrg", 0.6),
        ("lfrg", -0.5),
        ("lfrp", 30),
        ("lfrl", 0.6),
        ("lfrb", 2),
        ("late", 0),
        ("twenty", 1.1),
    ],
)
def test_mixture_and_transform(name, theta):
    dist, n, x = frozen(name, 0.3, 0.8, theta), np.arange(1, 200)[:, None], np.array([0.01, 0.5])
    mixed = (dist.mixture_weight(n) * lfrps.lfr.pdf(x, 0.3 * n, 0.8 * n)).sum(axis=0)
    assert_allclose(mixed, dist.pdf(x), rtol=1e-11)
    assert_allclose(frozen(name, 0.3, 0, theta).cdf(dist.to_eps(x)), dist.cdf(x), rtol=1e-12)


def test_limits_and_points_outside_the_support():
    assert_allclose(lfrps.lfrg(2, 1, 0.5).hazard([-1, 0, np.inf]), [0, 4, np.inf])
    assert_allclose(lfrps.lfrg(2, 0, 0.5).hazard([0, np.inf]), [4, 2])
    assert_allclose(lfrps.lfrp(2, 0, 3).pdf([-1, 1e300, np.inf]), 0)
    assert_allclose(lfrps.lfrl(0, 1, 0.5).ppf([0, 1]), [0, np.inf])
    assert_allclose(lfrps.glfr.pdf(0, 0, 2, [0.2, 0.5, 0.8]), [np.inf, 1, 0])


@pytest.mark.parametrize("name", ["lfrg", "lfrp", "lfrl", "lfrb"])
@pytest.mark.parametrize("method", ["pdf", "cdf", "sf", "ppf", "isf", "hazard", "mgf"])
def test_broadcasting_matches_one_at_a_time(name, method):
    x, theta = np.array([[0.1], [0.7]]), np.array([-0.5, 0.0, 0.9])
    together = getattr(frozen(name, 1, 2, theta), method)(x)
    apart = [[getattr(frozen(name, 1, 2, t), method)(point) for t in theta] for point in x[:, 0]]
    assert_allclose(together, apart, rtol=1e-13)


def test_scale_keywords_and_pickling():
    dist = pickle.loads(pickle.dumps(lfrps.lfrb(a=1, b=2, theta=0.5, m=3, scale=10)))
    plain = lfrps.lfrb(0.1, 0.02, 0.5, 3)
    assert dist.hazard(4) == pytest.approx(plain.hazard(4))
    assert dist.mgf(0.1) == pytest.approx(plain.mgf(0.1))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: lfrps.lfrg(-1, 1, 0.5), "a must"),
        (lambda: lfrps.lfrg(0, 0, 0.5), r"a \+ b"),
        (lambda: lfrps.lfrl(1, 1, 1), "theta must"),
        (lambda: lfrps.lfrp(1, 1, np.nan), "theta must"),
        (lambda: lfrps.lfrp(1, "x", 1), "numbers"),
        (lambda: lfrps.lfrb(1, 1, 1, 2.5), "m must"),
        (lambda: lfrps.compound({1: 1, 2: 1})(1, 1, -0.1), "theta must"),
        (lambda: lfrps.compound({0: 1}), "power"),
        (lambda: lfrps.compound({1: -1}), "a_1"),
        (lambda: lfrps.compound({}), "at least one"),
        (lambda: lfrps.lfrg(0, 1, 0.5).to_eps(1), "a > 0"),
    ],
)
def test_bad_parameters_name_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_unfrozen_calls_follow_scipy():
    assert np.isnan([lfrps.lfrg.pdf(1, 1, 1, 2), lfrps.lfrg.hazard(1, 1, 1, 2)]).all()


def test_a_quantile_survives_the_underflow_of_its_square():
    b, theta = mp.mpf("2.20926371e-8"), mp.mpf("3.93732567e-4")
    exact = mp.sqrt(-2 * mp.log1p(-(mp.mpf(0.75) ** (1 / theta))) / b)
    tiny = lfrps.glfr(0, float(b), float(theta))
    assert tiny.ppf(0.75) == pytest.approx(float(exact), rel=1e-5, abs=0)
    assert tiny.ppf(0.5) == 0
