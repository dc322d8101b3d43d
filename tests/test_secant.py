import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from lfrps import secant


def poisson_root(counts, floor):
    """Along the logarithm of a Poisson mean, upwards from each count."""

    def root(distance, paths):
        return secant.scaled_root(counts[paths] * (distance - np.expm1(distance)), 0, floor)

    return root


@pytest.mark.parametrize("tolerance", [1e-3, 1e-9])
@pytest.mark.parametrize("first", [1e-3, 1.0, 50.0])
def test_each_path_meets_the_floor_within_the_tolerance(tolerance, first):
    counts = np.array([0.1, 1, 7, 100])
    exact = np.log(-special.lambertw(-np.exp(-1 - 2 / counts), -1).real)
    found = secant.distances(poisson_root(counts, -2), 0, np.full(4, first), np.inf, tolerance)
    assert_allclose(found, exact, rtol=tolerance)


def test_a_cliff_is_found_from_inside_and_a_plateau_is_followed_far():
    def root(distance, paths):
        return np.where((paths == 0) & (distance > 3.3), np.inf, 0.5)

    cliff, plateau = secant.distances(root, 0, np.ones(2), np.inf, 1e-6)
    assert 3.3 - 1e-5 < cliff <= 3.3 and plateau > 1e15
