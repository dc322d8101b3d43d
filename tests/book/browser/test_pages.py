import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
import yaml

from lfrps.sources import ROOT

TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [TOC["root"], *(c["file"] for part in TOC["parts"] for c in part["chapters"]), "search"]
PROSE = """() => {
  const copy = document.querySelector('main').cloneNode(true);
  copy.querySelectorAll('pre, code, script, mjx-container').forEach(node => node.remove());
  return copy.textContent;
}"""


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_and_stays_on_the_site(site, page, name):
    problems, requests = [], []
    page.on("console", lambda note: note.type == "error" and problems.append(note.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")

    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert not re.search(r"\$|\\[a-z(\[]|\{(cite|glue)|\bnan\b", page.evaluate(PROSE))
    images = page.eval_on_selector_all("main img", "all => all.map(i => [i.naturalWidth, i.alt])")
    assert all(width and len(alt) > 20 and ".png" not in alt for width, alt in images)
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=3000)
    too_wide = (
        "all => all.filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.innerText)"
    )
    assert (
        page.eval_on_selector_all(".lfrps-table", too_wide) == []
    )  # on a desktop, every table fits

    for link in map(
        urlsplit, set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"))
    ):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file() and target.is_relative_to(site), link
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(), link
    assert [url for url in requests if not url.startswith((site.as_uri(), "data:"))] == []
    assert problems == []
    assert "quick build" in page.inner_text("body")


def test_search_finds_louis(site, page):
    page.goto((site / "search.html").as_uri() + "?q=Louis")
    result = page.locator("#search-results a[href*='notebooks/louis']").first
    assert "Standard errors" in result.inner_text()


def test_the_scorecard_shows_every_column_on_a_phone(site, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((site / "index.html").as_uri())
    assert page.locator(".lfrps-table.scorecard").evaluate(
        "box => box.scrollWidth <= box.clientWidth"
    )
