import re
import sys

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from lfrps.cli import main
from lfrps_book.site.notebooks import BuildError
from lfrps_book.site.pdf import typeset
from lfrps_book.site.plan import chapters, numbered

MARKS = "✓≈△◇✗"


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_a_missing_extra_is_one_line_before_anything_runs(monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert main(["build", "--pdf", "--out", str(tmp_path / "out")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "[pdf] extra" in line and not (tmp_path / "out").exists()


def test_the_book_has_every_chapter_where_its_contents_say_and_every_mark(site):
    book = pages(site / "downloads/book.pdf")
    for name in chapters():
        title = numbered(name).cells[0].source.splitlines()[0].removeprefix("# ").replace("'", "’")
        number = re.search(rf"(?<!\d){re.escape(title)}[ .]*(\d+)", book[1].replace("'", "’"))[1]
        assert title in book[int(number) - 1].replace("'", "’")[:200]
    text, cells = " ".join(book), []
    for name in ("simulation", "leukemia", "lr_tests"):
        page = BeautifulSoup((site / f"notebooks/{name}.html").read_text("utf-8"), "html.parser")
        cells += [mark.text for mark in page.select(".marked abbr")]
    assert len(cells) == 4 * 24 * 18 + 112 + 21
    text = text.replace("✓ Correct", "")  # an exercise's check
    for mark in MARKS:  # the others are in the keys and the index
        assert 0 <= text.count(mark) - cells.count(mark) < 80
    assert not re.search(r"\\(theta|frac|sum)", text)
    assert all("quick build" in page for page in book)


def test_the_report_is_short_and_quotes_this_build(site):
    report = pages(site / "downloads/report.pdf")
    text = " ".join(report)
    checked, wrong = pd.read_csv(site / "downloads/scorecard.csv").iloc[-1][["checked", "wrong"]]
    assert 6 <= len(report) <= 8
    assert f"{checked:,} separate" in text and f"Of the {wrong} wrong items" in text
    assert "605.2" in text and not re.search(r"\bnan\b|\{\{|ReScience", text)
    assert 'href="downloads/report.pdf"' in (site / "index.html").read_text("utf-8")


def test_a_users_text_stays_text(tmp_path):
    text = '#panic("x") $a$ *b* <c> @d.csv'
    markup = typeset.convert(f"<p>{text.replace('<', '&lt;')}</p>")
    typeset.compile(f"#show: report\n{markup}", tmp_path, tmp_path / "out.pdf", warning=text)
    assert pages(tmp_path / "out.pdf")[0].count(text) == 2


def test_mathematics_that_cannot_be_set_is_an_error():
    with pytest.raises(BuildError, match="nosuchcommand"):
        typeset.convert(r'<script type="math/tex">\nosuchcommand{x}</script>')
