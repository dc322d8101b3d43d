import io
import re

import pytest
from pypdf import PdfReader

DECKS = ["1-model", "2-em", "3-boundary", "4-incomplete"]
# With every step shown, the slides that pass the edge of the screen.
OVERFLOWING = """() => Reveal.getSlides().filter((slide, i) => {
  Reveal.slide(i);
  return slide.scrollHeight > 720 || slide.scrollWidth > 1280;
}).map(slide => slide.innerText)"""


def opened(page, address):
    page.goto(address)
    page.wait_for_function("window.Reveal?.isReady()")


@pytest.mark.parametrize("deck", DECKS)
def test_a_deck_works_offline_fits_the_screen_and_prints(site, page, deck):
    problems, address = [], (site / f"slides/{deck}.html").as_uri()
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(request.url))
    opened(page, address)
    slides = page.locator(".slides > section")
    assert page.evaluate(OVERFLOWING) == [] and problems == []
    assert all(len(notes) > 40 for notes in slides.locator("aside.notes").all_text_contents())
    assert page.locator("section.question").count() >= 3
    assert page.locator("mjx-merror").count() == 0 < page.locator("mjx-container").count()
    assert not re.search(r"\$|\\[a-z(\[]|\{\{|\bnan\b|\|--", "".join(slides.all_text_contents()))
    assert f"slides/{deck}.html" in (site / "teaching.html").read_text("utf-8")

    count = slides.count()
    opened(page, f"{address}?print-pdf")
    page.locator(".pdf-page").last.wait_for()
    assert len(PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages) == count


def test_a_slide_that_is_too_long_is_caught(site, page):
    opened(page, (site / "slides/1-model.html").as_uri())
    page.evaluate("Reveal.getSlide(3).innerHTML += '<p>More.</p>'.repeat(12)")
    assert len(page.evaluate(OVERFLOWING)) == 1
