"""The explorer, opened from disk in a real browser, against lfrps."""

import numpy as np
import pytest

import lfrps

YEAR = 365.25
DAYS = lfrps.load_leukemia()
FAMILIES = {
    "lfrg": lfrps.lfrg,
    "lfrp": lfrps.lfrp,
    "lfrl": lfrps.lfrl,
    "lfrb": lfrps.lfrb,
    "twenty": lfrps.compound({1: 1, 20: 1}),
}
THETAS = {
    "lfrg": [-1e6, -3, 0, 1e-9, 0.6, 0.999],
    "lfrp": [-1000, -3, 0, 1e-9, 4, 1000],
    "lfrl": [-1e200, -3, 0, 1e-9, 0.6, 0.999],
    "lfrb": [-0.999, -0.4, 0, 1e-9, 2, 1000],
    "twenty": [0, 0.5, 0.9, 1, 1.5, 1000],
}
# The points of a line in the units of the plot, as a reader would take them from the tick labels.
READ_LINE = """(svg, kind) => {
    const axis = (name) => {
        const ticks = [...svg.querySelectorAll(`text.${name}`)];
        const [from, to] = [ticks[0], ticks.at(-1)].map((tick) => +tick.getAttribute(name));
        const [low, high] = [ticks[0], ticks.at(-1)].map((tick) => +tick.textContent);
        return (pixel) => low + ((pixel - from) / (to - from)) * (high - low);
    };
    const [x, y] = [axis("x"), axis("y")];
    const lines = [...svg.querySelectorAll(`.${kind}`)];
    const points = lines.flatMap((line) => line.getAttribute("points").split(" ")).filter(Boolean);
    return points.map((point) => point.split(",")).map(([i, j]) => [x(i), y(j)]);
}"""


class Explorer:
    def __init__(self, page):
        self.page = page

    def __getitem__(self, name):
        return self.page.locator(f"#explorer-{name}")

    def enter(self, series=None, **values):
        if series:
            self["series"].select_option(series)
        for name, value in values.items():
            self[name].fill(str(value))

    def number(self, name):
        return float(self[name].input_value())

    def line(self, plot, kind="curve"):
        return np.reshape(self[plot].evaluate(READ_LINE, kind), (-1, 2)).T

    def loglik(self):
        return float(self["loglik"].get_attribute("value"))

    def assert_agrees(self):
        """Everything on show is what lfrps gives for the numbers in the boxes."""
        series = self["series"].input_value()
        names = ["a", "b", "theta", "m"][: FAMILIES[series].numargs]
        a, b, *rest = (self.number(name) for name in names)
        dist = FAMILIES[series](a, b, *rest)
        for plot, method in {
            "density": dist.pdf,
            "survival": dist.sf,
            "hazard": dist.hazard,
        }.items():
            x, y = self.line(plot)
            assert (x[0], x[-1]) == (0, 6)
            expected = method(x)
            np.testing.assert_allclose(y, expected, rtol=0, atol=1e-10 * max(1, expected.max()))
        self.assert_parts_agree(dist)

        whole, shown = lfrps.hazard_shape(dist), lfrps.hazard_shape(dist, upto=6)
        assert self["shape"].inner_text() == whole
        aside = "" if shown == whole else f"({shown} in the 6 years shown)"
        assert self["window"].inner_text() == aside

        loglik = lfrps.loglik(DAYS, FAMILIES[series](a / YEAR, b / YEAR**2, *rest))
        assert self.loglik() == pytest.approx(loglik, rel=1e-11)
        assert self["loglik"].inner_text() == f"{loglik:.3f}".replace("-", "−")

    def assert_parts_agree(self, dist):
        """The parts are those of lfrps or, for a negative theta, give way to an explanation."""
        has_parts = self.number("theta") >= 0
        assert self["mechanism"].is_visible() == self["hazard-key"].is_visible() == has_parts
        assert self["no-parts"].is_visible() != has_parts
        ages, one_part = self.line("hazard", "one-part")
        assert (ages.size > 0) == has_parts
        if not has_parts:
            return
        np.testing.assert_allclose(one_part, self.number("a") + self.number("b") * ages, atol=1e-9)
        _, survivors = self.line("survivors")
        np.testing.assert_allclose(survivors * one_part, dist.hazard(ages), rtol=1e-8, atol=1e-9)

        counts = np.arange(1, 21)
        chances = dist.mixture_weight(counts)
        corners, heights = self.line("parts", "bar")
        np.testing.assert_allclose(corners.reshape(-1, 4).mean(axis=1), counts)
        np.testing.assert_allclose(heights[1::4], chances, atol=1e-10)
        beyond = 1 - chances.sum()
        size = "< 0.001" if beyond < 0.001 else f"= {beyond:.3f}"
        assert self["beyond"].inner_text().endswith(f"P(N > 20) {size}")


@pytest.fixture
def explorer(site, page):
    errors = []
    page.on("pageerror", lambda error: "explorer" in (error.stack or "") and errors.append(error))
    page.context.set_offline(True)
    page.goto((site / "explorer.html").as_uri())
    yield Explorer(page)
    assert not errors


@pytest.mark.parametrize("series", FAMILIES)
def test_every_series_agrees_with_lfrps(explorer, series):
    explorer.enter(series)
    assert explorer["m"].is_visible() == (series == "lfrb")
    for a, b in [(0.3, 0.1), (0, 0.2), (0.4, 0)]:
        explorer.enter(a=a, b=b)
        for theta in THETAS[series]:
            explorer.enter(theta=theta)
            explorer.assert_agrees()


@pytest.mark.parametrize("m", [1, 2, 1000])
def test_binomial_follows_m(explorer, m):
    explorer.enter("lfrb", a=0.2, b=0.05, theta=1.5, m=m)
    explorer.assert_agrees()


def test_it_opens_on_a_bathtub_with_parts(explorer):
    assert explorer.number("theta") > 0
    assert explorer["shape"].inner_text() == "bathtub"
    explorer.assert_agrees()


def test_the_survivors_mean_is_that_of_bayes_rule(explorer):
    explorer.enter("lfrp", a=0.2, b=0.1, theta=4)
    ages, drawn = explorer.line("survivors")
    counts = np.arange(1, 100)[:, None]
    part_survives = np.exp(-0.2 * ages - 0.1 * ages**2 / 2)
    joint = lfrps.lfrp(0.2, 0.1, 4).mixture_weight(counts) * part_survives**counts
    np.testing.assert_allclose(drawn, (counts * joint).sum(axis=0) / joint.sum(axis=0))


def test_presets_have_the_shapes_they_promise(explorer):
    buttons = explorer.page.locator("[data-preset]").all()
    assert len(buttons) == 6
    for button in buttons:
        button.click()
        explorer.assert_agrees()
        assert explorer.number("theta") > 0 or button.inner_text() == "Constant"
        promised = button.inner_text().lower()
        if promised == "upside-down bathtub, at first":
            assert explorer["shape"].inner_text() == "increasing-decreasing-increasing"
            assert "upside-down bathtub" in explorer["window"].inner_text()
            assert "No member" in explorer["note"].inner_text()
        else:
            assert explorer["shape"].inner_text() == promised


@pytest.mark.parametrize("series", FAMILIES)
def test_best_fit_is_that_of_lfrps(explorer, series):
    fit = lfrps.fit(DAYS, FAMILIES[series], **({"m": 5} if series == "lfrb" else {}))
    explorer.enter(series, **({"m": 9} if series == "lfrb" else {}))
    explorer["fit"].click()
    explorer.assert_agrees()
    assert explorer.loglik() == pytest.approx(fit.loglik, abs=1e-5)
    assert ("no best fit" in explorer["note"].inner_text()) == (fit.status == "limit")


def test_the_data_are_overlaid(explorer):
    years = np.sort(DAYS) / YEAR
    x, y = explorer.line("density", "observed")
    heights, _ = np.histogram(years, np.append(x[::4], x[-1]), density=True)
    np.testing.assert_allclose(y[1::4], heights, atol=1e-12)
    x, y = explorer.line("survival", "observed")
    np.testing.assert_allclose(x[2::2], years)
    np.testing.assert_allclose(y[::2], np.linspace(1, 0, len(years) + 1), atol=1e-12)
    explorer["overlay"].uncheck()
    assert explorer.line("density", "observed").size == 0


def test_the_keyboard_alone_is_enough(explorer):
    def press(*keys):
        for key in keys:
            explorer.page.keyboard.press(key)

    explorer.page.locator("[data-preset]").first.focus()
    press("Tab", "Tab", "Tab", "Enter")
    assert explorer["shape"].inner_text() == "bathtub"
    press("Tab", "Tab", "Tab", "ArrowDown", "Tab", "Space")
    assert explorer["series"].input_value() == "lfrp"
    assert "maximum likelihood" in explorer["note"].inner_text()
    press("Tab", "Tab", "Home")
    assert explorer.number("a") == 0
    b = explorer.number("b")
    press("Tab", "Tab", "ArrowRight")
    assert explorer.number("b") > b
    press("Tab", "Tab", "Tab", "2", ".", "5")
    assert explorer.number("theta") == explorer.number("theta-slider") == 2.5
    explorer.assert_agrees()


@pytest.mark.parametrize("series", FAMILIES)
def test_the_theta_slider_stays_in_range_and_stops_at_zero(explorer, series):
    explorer.enter(series)
    slider = explorer["theta-slider"]
    for key in ["End", "ArrowLeft", "Home"]:
        before = explorer.number("theta")
        slider.press(key)
        assert explorer.number("theta") != before
        assert slider.get_attribute("aria-valuetext") == explorer["theta"].input_value()
        explorer.assert_agrees()
    assert (explorer.number("theta") < 0) == (series != "twenty")
    explorer.enter(theta=0)
    slider.press("ArrowRight")
    slider.press("ArrowLeft")
    assert explorer.number("theta") == 0


def test_invalid_input_gets_a_message_and_no_numbers(explorer):
    for series, name, value, message in [
        ("lfrg", "a", "", "a must be a number"),
        ("lfrg", "a", -1, "a must be 0 or more"),
        ("lfrg", "a", 0, "a and b cannot both be 0"),
        ("lfrg", "b", 1e9, "b must be at most 1000"),
        ("lfrl", "theta", 1, "θ must be less than 1"),
        ("lfrb", "theta", -1, "θ must be greater than −1"),
        ("lfrb", "m", 2.5, "m must be a whole number"),
        ("twenty", "theta", -0.1, "θ must be 0 or more"),
    ]:
        explorer.enter(series, a=0.3, b=0, theta=0.5)
        assert explorer["error"].inner_text() == ""
        explorer.enter(**{name: value})
        assert message in explorer["error"].inner_text()
        assert explorer[name].get_attribute("aria-invalid") == "true"
        assert explorer["loglik"].inner_text() == "–"
        assert explorer.line("hazard").size == explorer.line("parts", "bar").size == 0


def test_a_new_series_resets_a_theta_that_it_does_not_admit(explorer):
    explorer.enter("lfrp", theta=4)
    explorer.enter("lfrg")
    assert explorer.number("theta") == 0
    assert "less than 1" in explorer["note"].inner_text()


def test_it_fits_a_phone(explorer):
    page = explorer.page
    page.set_viewport_size({"width": 390, "height": 844})
    page.reload()
    explorer.enter("lfrb")
    explorer["fit"].click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    top, bottom = explorer["density"].bounding_box(), explorer["shape"].bounding_box()
    assert top["width"] > 280
    assert bottom["y"] - top["y"] < 700  # plots, sliders and readout share one screen
    explorer.assert_agrees()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_text_is_legible_in_both_themes(explorer, theme):
    def luminance(selector, style):
        element = explorer.page.locator(selector).first
        colour = element.evaluate(f"element => getComputedStyle(element).{style}")
        rgb = np.array(colour.removeprefix("rgb(").rstrip(")").split(","), float) / 255
        return rgb**2.2 @ [0.2126, 0.7152, 0.0722] + 0.05

    explorer.page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    for ink, paper in [
        (("#explorer text", "fill"), "body"),
        (("#explorer-a", "color"), "#explorer-a"),
        (("#explorer-fit", "color"), "#explorer-fit"),
    ]:
        ratio = luminance(*ink) / luminance(paper, "backgroundColor")
        assert (ratio if theme == "dark" else 1 / ratio) > 4.5


def test_other_pages_are_left_alone(site, page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error.stack or ""))
    page.goto((site / "other-packages.html").as_uri())
    assert page.locator("script[src*='explorer.js']").count() == 1
    assert not [stack for stack in errors if "explorer" in stack]
