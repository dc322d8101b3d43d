"""Counts, intervals and delayed entry: the checks on them, and their likelihood."""

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
import reference
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.inference.models import as_model
from lfrps.inference.profile import HEIGHT
from lfrps.inference.scaled import Scaled
from lfrps.inference.shortcut import profile_likelihood
from lfrps.sample import as_sample

INF = np.inf
ROWS = pd.DataFrame(
    [
        (0.3, 0.3, 0, 2),
        (0.7, 0.7, 0.2, 1),
        (0, 0.4, 0, 3),
        (0.5, 1.1, 0, 1),
        (0.5, 1.1, 0.5, 4),
        (1.2, 1.2 + 1e-11, 0, 1),
        (1.9, INF, 0.6, 5),
        (2.5, 4.0, 0, 1),
    ],
    columns=["time", "upper", "entry", "count"],
)
CASES = [(name, theta) for name in ("lfrg", "lfrp", "lfrl", "lfrb") for theta in (-0.7, 0.011, 0.9)]
CASES += [("lfrg", -1e6), ("lfrp", 60), ("twenty", 1.05), ("late", 0.4), ("glfr", 0.6), ("glfr", 9)]


def by_definition(name, rows, *point):
    def survival(age):
        return reference.sf_pdf(name, age, *point)[0] if 0 < age < INF else int(age == 0)

    total = 0
    for time, upper, entry, count in rows.to_numpy():
        exact = reference.sf_pdf(name, time, *point)[1] if time == upper else 0
        total += count * mp.log((exact or survival(time) - survival(upper)) / survival(entry))
    return total


@pytest.mark.parametrize(("name", "theta"), CASES)
def test_every_kind_of_row_by_differentiation(name, theta):
    point, unit = (0.4, 1.3, theta), np.eye(3, dtype=int)
    dist = reference.frozen(name, *point)

    def derivative(orders):
        with mp.workdps(60):
            return float(mp.diff(lambda *p: by_definition(name, ROWS, *p), point, orders.tolist()))

    assert lfrps.loglik(ROWS, dist) == pytest.approx(derivative(0 * unit[0]), rel=1e-11)
    assert_allclose(lfrps.score(ROWS, dist), [derivative(i) for i in unit], rtol=1e-8)
    hessian = [[-derivative(i + j) for j in unit] for i in unit]
    assert_allclose(lfrps.information(ROWS, dist), hessian, rtol=1e-6)


@pytest.mark.parametrize(("name", "theta"), CASES)
def test_narrow_and_far_intervals_keep_their_digits(name, theta):
    dist = reference.frozen(name, 0.4, 1.3, theta)
    for time in (0, 1e-9, 1e-3, 1, 8, 60):
        for share in (1e-14, 1e-9, 1e-5, 1e-3, 3e-3, 0.1, 10):
            upper = time + share * (time or 1)
            row = pd.DataFrame([(time, upper, 0, 1)], columns=ROWS.columns)
            with mp.workdps(200):
                true = float(by_definition(name, row, 0.4, 1.3, theta))
            assert lfrps.loglik(row, dist) == pytest.approx(true, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("name", ["lfrg", "lfrp", "lfrl", "lfrb", "glfr", "twenty", "late"])
def test_the_compiled_likelihood_is_the_readable_one(name):
    model = as_model(**reference.model(name))
    profile = profile_likelihood(Scaled.of(as_sample(ROWS)), model)
    heights = profile.lines[:, HEIGHT]
    for line in profile.lines[heights > heights.max() - 30]:
        dist, height = model.freeze(*line[:HEIGHT] * profile.surface.units), line[HEIGHT]
        assert lfrps.loglik(ROWS, dist) == pytest.approx(height + profile.data.offset, abs=1e-6)


def test_every_spelling_of_the_rows_is_one_sample():
    scipy = stats.CensoredData([1, 2], left=[3], right=[4], interval=[[1, 5]])
    arrays = as_sample([4, 0, 1, 2, 1], upper=[INF, 3, 1, 2, 5])
    frame = pd.DataFrame({"time": arrays.time, "event": arrays.event, "upper": arrays.upper})
    assert as_sample(scipy).same_as(arrays)
    assert as_sample(frame).same_as(arrays)
    assert list(arrays.kinds().values()) == [2, 1, 1, 1, 0]
    assert as_sample([1, 2], upper=[1, INF]).same_as(as_sample([1, 2], [1, 0]))
    assert as_sample([1, 2, 9], count=[2, 1, 0]).same_as(as_sample([1, 2, 1]))
    assert as_sample([1, 2], entry=0.5).same_as(as_sample([1, 2], entry=[0.5, 0.5]))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"entry": [0, 3, 0]}, "position 1.*enters after its exit"),
        ({"entry": [0, -1, 0]}, "0 or more"),
        ({"upper": [1, 1, 3]}, "position 1.*reversed"),
        ({"upper": [1, np.nan, 3]}, "upper must be"),
        ({"upper": [1, INF, 3], "event": [1, 1, 1]}, "0 where upper is inf"),
        ({"count": [1, -2, 1]}, "position 1 is -2"),
        ({"count": [1, 0.5, 1]}, "whole number"),
        ({"count": [0, 0, 0]}, "add up to 0"),
        ({"count": [1, 2]}, "2 values for 3 times"),
    ],
)
def test_impossible_rows_are_refused(columns, cause):
    dist = lfrps.lfr(1, 1)
    for call in (lfrps.fit, lfrps.compare, lambda *a, **k: lfrps.loglik(*a, dist, **k)):
        with pytest.raises(ValueError, match=cause):
            call([1, 2, 3], **columns)


def test_a_frame_loses_no_column_in_silence():
    with pytest.raises(ValueError, match="also has 'weight'"):
        lfrps.fit(ROWS.rename(columns={"count": "weight"}))
    with pytest.raises(ValueError, match="count is given twice"):
        lfrps.fit(ROWS, count=2)
    frame = ROWS.copy()
    frame.attrs["needs"] = ("upper", "entry", "count")
    with pytest.raises(ValueError, match=r"read with upper and count.*whole frame"):
        lfrps.fit(frame.time, entry=frame.entry)
