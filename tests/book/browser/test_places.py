"""Finding a numbered thing, by the index or by the search. test_pages.py resolves every anchor."""

import pytest

from lfrps_book.paper import contents


@pytest.mark.parametrize(
    ("query", "place"),
    [
        ("Table 3", "simulation.html#table-3"),
        ("figure 2", "shapes.html#figure-2"),
        ("Theorem 5.4", "estimation.html#theorem-5-4"),
        ("Equation (14)", "likelihood.html#equation-14"),
        ("eq. 1", "model.html#equation-1"),
        ("Appendix B.2", "likelihood.html#appendix-b-2"),
        ("Exercise 5.2", "estimation.html#exercise-5-2"),
    ],
)
def test_the_search_puts_the_place_first(site, page, query, place):
    page.goto((site / "search.html").as_uri() + f"?q={query}")
    first = page.locator("#search-results li a").first
    assert first.get_attribute("href") == f"notebooks/{place}"


def test_the_index_links_every_item_and_is_linked_from_the_first_page(site, page):
    page.goto((site / "index.html").as_uri())
    page.locator("article a[href='paper.html']").first.click()
    page.wait_for_url("**/paper.html")
    labels = page.locator("article td:first-child a").all_inner_texts()
    assert labels == [entry.label for entry in contents.entries()]


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("simulation.html#table-3", "Sim.Cov a,b"),
        ("likelihood.html#appendix-b-2", "We show that the score is positive"),
        ("errata.html#erratum-b-interval", "can miss the root"),
    ],
)
def test_a_link_opens_the_folds_at_its_target(site, page, place, text):
    name, anchor = place.split("#")
    address, target = (site / "notebooks" / name).as_uri(), page.locator(f"#{anchor}")
    page.goto(address)
    assert not target.get_by_text(text).is_visible()
    for start in (address, "about:blank"):  # from the same page, and from another
        page.goto(start)
        page.goto(f"{address}#{anchor}")
        page.evaluate("async () => { await window.MathJax.startup.promise; }")
        target.get_by_text(text).wait_for(timeout=3000)
        assert 0 <= target.bounding_box()["y"] < page.viewport_size["height"]
