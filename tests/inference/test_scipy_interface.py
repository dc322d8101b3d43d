"""The families inside SciPy's own machinery: `fit`, `stats.fit` and `make_distribution`."""

import numpy as np
import pytest
from brute import brute_force
from numpy.testing import assert_allclose
from scipy import stats

import lfrps

POINT = {"a": 0.5, "b": 1.5, "theta": 0.6, "m": 4}
FAMILIES = [lfrps.lfr, lfrps.glfr, lfrps.lfrg, lfrps.lfrp, lfrps.lfrl, lfrps.lfrb]
every_family = pytest.mark.parametrize(
    "family", [*FAMILIES, lfrps.compound({1: 1, 20: 1})], ids=lambda family: family.name
)


def shapes(family):
    return dict(list(POINT.items())[: family.numargs])


@every_family
def test_make_distribution(family):
    new, old = stats.make_distribution(family)(**shapes(family)), family(**shapes(family))
    x = np.array([0.1, 0.7, 3.0])
    assert_allclose(
        [new.pdf(x), new.ccdf(x), new.logcdf(x)], [old.pdf(x), old.sf(x), old.logcdf(x)]
    )
    assert_allclose(new.icdf(old.cdf(x)), x)
    assert new.mean() == pytest.approx(new.mean(method="quadrature"))
    assert new.entropy() == pytest.approx(new.entropy(method="quadrature"))
    assert new.sample(5, rng=0).shape == (5,)


@every_family
def test_stats_fit(family):
    x = family(**shapes(family)).rvs(60, random_state=0)
    bounds = [(0, 5), (0, 9), (0.05, 0.95), (2, 6)][: family.numargs]
    with np.errstate(invalid="ignore"):
        result = stats.fit(family, x, bounds, guess=list(shapes(family).values()))
    assert result.nllf() <= -family.logpdf(x, **shapes(family)).sum()


def test_fit_is_global_on_clustered_times():
    x = np.arange(950.0, 1050, 2)
    height = lfrps.lfrg.logpdf(x, *lfrps.lfrg.fit(x)).sum()
    assert height >= brute_force(x, x > 0, lfrps.fit(x).model) - 1e-4
    assert height == pytest.approx(-241.3, abs=0.05)


def test_fit_honours_what_is_held(days):
    expected = lfrps.fit((days - 100) / 365, "rb", m=3).params
    found = lfrps.lfrb.fit(days, floc=100, fscale=365, f0=0, fm=3)
    assert_allclose(found, [0, *expected, 3, 100, 365])
    censored = stats.CensoredData.right_censored(days, days > 1700)
    assert_allclose(lfrps.lfrp.fit(censored)[:3], lfrps.fit(censored, "lfrp").params)
    assert lfrps.lfrg.fit(days / 1000, ftheta=0.5)[2:] == (0.5, 0, 1)


def test_fit_chooses_m():
    x = lfrps.lfrb(0.2, 1, 1.5, 4).rvs(300, random_state=1)
    height = lfrps.lfrb.logpdf(x, *lfrps.lfrb.fit(x)).sum()
    assert height >= max(lfrps.fit(x, "lfrb", m=m).loglik for m in range(2, 40)) - 1e-8


def test_loc_can_be_freed():
    x = lfrps.lfr(1, 2, loc=0.5).rvs(2000, random_state=0)
    free = lfrps.lfr.fit(x, floc=None)
    assert free[2:] == pytest.approx((0.5, 1), abs=0.01)
    assert lfrps.lfr.nnlf(free, x) < lfrps.lfr.nnlf(lfrps.lfr.fit(x), x)


def test_a_limit_is_announced(days):
    with pytest.warns(UserWarning, match="no finite maximum"):
        lfrps.lfrl.fit(days)


def test_scipys_own_fit_keeps_the_origin():
    a, b, loc, scale = lfrps.lfr.fit(lfrps.lfr(1, 2).rvs(4000, random_state=0))
    assert (loc, scale) == (0, 1)
    assert_allclose([a, b], [1, 2], rtol=0.15)
