"""The explorer's map of the likelihood, and EM's path across it, against lfrps."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

import lfrps

PARAMETERS = ["a", "b", "theta"]


class Ridge:
    def __init__(self, page):
        self.page = page
        self.times = np.array(self["sample"].text_content().split(","), float)

    def __getitem__(self, name):
        return self.page.locator(f"#ridge-{name}")

    def row(self, name):
        read = "all => Object.fromEntries(all.map(data => [data.className, +data.value]))"
        return self[name].locator("data").evaluate_all(read)

    def scale(self):
        """The pixel of (0, 0) and the pixels to a unit of a and of theta, by the tick labels."""
        read = "(all, axis) => [all[0], all.at(-1)].map(tick => +tick.getAttribute(axis))"
        ends = [self["map"].locator(f"text.{axis}").evaluate_all(read, axis) for axis in "xy"]
        origin, corner = np.transpose(ends)
        return origin, corner - origin

    def points(self, text):
        """The (a, theta) of each pair of pixels in an SVG attribute."""
        origin, unit = self.scale()
        pixels = np.array(re.findall(r"[-\d.e]+", text), float).reshape(-1, 2)
        return (pixels - origin) / unit

    def trail(self):
        return self.points(self["map"].locator(".trail").get_attribute("points"))

    def click(self, a, theta):
        origin, unit = self.scale()
        x, y = origin + unit * (a, theta)
        self["map"].click(position={"x": x, "y": y})

    def best_loglik(self, a, theta):
        """The highest log-likelihood over b >= 0, by a scan and then a search."""

        def loss(b):
            return -lfrps.loglik(self.times, lfrps.lfrg(max(a, 0), b, max(theta, 0)))

        scan = np.geomspace(1e-12, 3, 20)
        best = np.argmin([loss(b) for b in scan])
        bounds = scan[max(best - 1, 0)], scan[min(best + 1, len(scan) - 1)]
        return -optimize.minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-10}).fun

    def assert_agrees(self):
        """The start has the best b, and every step from it is that of lfrps.fit_em."""
        start, end = self.row("start"), self.row("now")
        best = self.best_loglik(start["a"], start["theta"])
        assert start["loglik"] == pytest.approx(best, abs=1e-6)
        trace = lfrps.fit_em(self.times, "lfrg", start=[start[name] for name in PARAMETERS]).trace
        last = {"iteration": len(trace) - 1, **trace.iloc[-1]}
        assert end == pytest.approx(last, rel=1e-9)
        np.testing.assert_allclose(self.trail(), trace[["a", "theta"]], atol=1e-9)
        assert f"stopped at iteration {len(trace) - 1}," in self["status"].inner_text()
        assert f"{-last['loglik']:.4f}" in self["now"].inner_text()


@pytest.fixture
def ridge(site, page):
    errors = []
    page.on("pageerror", lambda error: "explorer" in (error.stack or "") and errors.append(error))
    page.emulate_media(reduced_motion="reduce")
    page.goto((site / "explorer.html").as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.locator("#ridge .contour").first.wait_for()
    yield Ridge(page)
    assert not errors


def test_the_sample_is_from_the_stated_law_and_has_an_interior_top(ridge):
    assert len(ridge.times) == 150
    assert stats.kstest(ridge.times, lfrps.lfrg(0.3, 0.3, 0.6).cdf).pvalue > 0.05
    fit, top = lfrps.fit(ridge.times, "lfrg"), ridge.row("top")
    assert fit.status == "interior"
    assert top["loglik"] == pytest.approx(fit.loglik, abs=1e-8)
    drawn = lfrps.lfrg(*(top[name] for name in PARAMETERS))
    assert lfrps.loglik(ridge.times, drawn) == pytest.approx(fit.loglik, abs=1e-8)


def test_each_contour_lies_at_the_depth_on_its_label(ridge):
    top = lfrps.fit(ridge.times, "lfrg").loglik
    labels = ridge["map"].locator(".depth").all_text_contents()
    assert labels == ["32", "8", "2", "0.5"]
    for label, contour in zip(labels, ridge["map"].locator(".contour").all(), strict=True):
        points = ridge.points(contour.get_attribute("d"))
        points = points[points[:, 1] < 0.98]  # above this, contours are closer than a pixel
        depths = [top - ridge.best_loglik(*point) for point in points[:: len(points) // 15]]
        np.testing.assert_allclose(depths, float(label), rtol=0.03)


@pytest.mark.parametrize(
    ("a", "theta"), [(0.8, 0.7), (0.05, 0.1), (0.6, 0.05), (0.02, 0.95), (0.95, 0.97), (0, 0.5)]
)
def test_a_click_starts_the_em_of_lfrps(ridge, a, theta):
    ridge.click(a, theta)
    start = ridge.row("start")
    assert (start["a"], start["theta"]) == (a, theta)
    ridge.assert_agrees()


def test_an_overshoot_is_halved_as_in_lfrps(ridge):
    start = {"a": 20, "b": 20, "theta": 0.5}  # so high that the roots for a and b are both 0
    climb = "([times, start]) => LFRPS_EXPLORER.fitting.climb(times, start)"
    path = ridge.page.evaluate(climb, [ridge.times.tolist(), start])
    assert (path[1]["a"], path[1]["b"]) == (10, 10)
    trace = lfrps.fit_em(ridge.times, "lfrg", start=start).trace
    steps = [[point[name] for name in PARAMETERS] for point in path]
    np.testing.assert_allclose(steps, trace[PARAMETERS], atol=1e-9)


def test_a_click_beyond_the_axes_starts_at_the_nearest_corner(ridge):
    ridge.click(-0.02, -0.02)
    start = ridge.row("start")
    assert (start["a"], start["theta"]) == (0, 0.01)
    ridge.assert_agrees()


def test_the_keyboard_alone_is_enough(ridge):
    keyboard = ridge.page.keyboard
    ridge["a"].select_text()
    keyboard.type("0.4")
    keyboard.press("Tab")
    keyboard.type("0.25")
    keyboard.press("Tab")
    keyboard.press("Enter")
    start = ridge.row("start")
    assert (start["a"], start["theta"]) == (0.4, 0.25)
    ridge.assert_agrees()


def test_a_start_off_the_map_gets_a_message_and_no_run(ridge):
    for name, value, message in [
        ("a", "", "a must be from 0 to 1."),
        ("a", "-0.1", "a must be from 0 to 1."),
        ("theta", "0", "θ must be from 0.01 to 0.99."),
        ("theta", "1", "θ must be from 0.01 to 0.99."),
    ]:
        ridge[name].fill(value)
        ridge[name].press("Enter")
        assert ridge["error"].inner_text() == message
        assert ridge[name].get_attribute("aria-invalid") == "true"
        assert ridge.row("now") == {}
        ridge[name].fill("0.5")
    ridge.click(0.5, 0.5)
    assert ridge["error"].inner_text() == ""


def test_the_path_grows_with_time_and_a_new_start_replaces_it(ridge):
    ridge.page.emulate_media(reduced_motion="no-preference")
    ridge.click(0.6, 0.05)
    assert ridge["status"].inner_text() == "EM is climbing."
    ridge.page.wait_for_function("document.querySelector('#ridge-now .iteration').value > 1")
    assert ridge["status"].inner_text() == "EM is climbing."
    ridge.click(0.23, 0.62)
    ridge["status"].filter(has_text="stopped").wait_for()
    ridge.assert_agrees()


def test_it_fits_a_phone_and_keeps_its_path(ridge):
    ridge.click(0.8, 0.7)
    wide = ridge.trail()
    ridge.page.set_viewport_size({"width": 390, "height": 844})
    ridge.page.wait_for_function("document.getElementById('ridge-map').getBBox().width < 390")
    np.testing.assert_allclose(ridge.trail(), wide, atol=1e-9)
    assert ridge.page.locator("#ridge").evaluate("box => box.scrollWidth <= box.clientWidth")
    ridge.click(0.3, 0.2)
    start = ridge.row("start")
    assert (start["a"], start["theta"]) == pytest.approx((0.3, 0.2), abs=0.011)
