import itertools

import numpy as np
import pytest
from reference import frozen

import lfrps
from lfrps.shapes import NAMES


@pytest.mark.parametrize(
    ("dist", "shape"),
    [
        (lfrps.lfr(1, 0), "constant"),
        (lfrps.lfrp(1, 0, 0), "constant"),
        (lfrps.lfr(1, 1e-20), "increasing"),
        (lfrps.lfrg(1, 0, 0.5), "decreasing"),
        (lfrps.lfrp(1, 0, 800), "decreasing"),
        (lfrps.lfrg(1, 0, -5), "increasing"),
        (lfrps.lfrg(1, 1e-15, 0.5), "bathtub"),
        (lfrps.lfrg(0, 1, 0.99), "increasing-decreasing-increasing"),
        (lfrps.glfr(1, 1, 0.5), "bathtub"),
    ],
)
def test_known_shapes(dist, shape):
    assert lfrps.hazard_shape(dist) == shape


def test_a_hump_is_upside_down_only_inside_a_window():
    assert lfrps.hazard_shape(lfrps.lfrg(0, 1, 0.99), upto=1) == "upside-down bathtub"


def test_a_window_that_ends_before_any_failure():
    assert lfrps.hazard_shape(lfrps.lfrb(0.0046, 0, -0.936, 19), upto=6) == "increasing"


@pytest.mark.parametrize("name", ["lfrg", "lfrp", "lfrl", "lfrb", "twenty"])
def test_against_differences_on_a_fine_grid(name):
    thetas = [0.3, 0.9, 0.99] if name in ("lfrg", "lfrl") else [0.95, 4, 12]
    for a, b, theta in itertools.product([0, 0.1, 2], [0.2, 3], thetas):
        dist = frozen(name, a, b, theta)
        signs = np.sign(np.diff(dist.hazard(np.geomspace(1e-7, 40, 20_000))))
        runs = tuple(int(sign) for sign, _ in itertools.groupby(signs))
        assert lfrps.hazard_shape(dist) == NAMES[runs]


def test_rounding_adds_no_turns_at_the_geometric_limit():
    # The limit is S = 1 / (1 + 0.5x + 10x²), whose hazard has a single hump.
    gap = 1 - (1 - 6e-16)
    dist = lfrps.lfrg(0.5 * gap, 20 * gap, 1 - gap)
    assert lfrps.hazard_shape(dist, upto=1) == "upside-down bathtub"
