"""A page of the built site, reduced to the plain HTML that belongs on paper.

An element that style.typ should format is given the attribute `call`; see filter.lua.
"""

import base64
import hashlib
import posixpath
import re
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from bs4.element import PageElement

_SCREEN_ONLY = (
    "a.headerlink, a.cite, script, noscript, svg, .toctree-wrapper, details.hide, "
    "#run-it-yourself, .lfrps-run, .backrefs, "
    " .caption-text > a[download], details > p > a[download]"
)
_CALLS = {
    "small": "small",
    ".lfrps-key": "key",
    ".caption-text": "caption",
    ".admonition, .lfrps-caution, .lfrps-lead": "boxed",
    ".admonition-title": "fold-title",
    ".lfrps-table:not(.marked), .lfrps-fit": "numbers",
    ".lfrps-table.marked": "marked",
    ".cell_output .highlight": "output",
    "details.sd-dropdown": "solution",
}


def label(page: str, anchor: str = "") -> str:
    """The name in the PDF of a page, or of an anchor in it."""
    return re.sub(r"[^\w.-]", "-", f"{page}--{anchor}")


def read(site: Path, page: str, folder: Path) -> Tag:
    """The page's article, with its pictures saved in `folder`. Links are left as they are."""
    soup = BeautifulSoup((site / f"{page}.html").read_text(encoding="utf-8"), "html.parser")
    article = soup.select("article.bd-article")[0]
    for element in article.select(_SCREEN_ONLY):
        element.extract()
    for element in article.select(".explorer"):
        element.replace_with(_new("div", "boxed", "The site has an interactive view here."))
    _mathematics(article)
    _pictures(article, folder)
    _tables(article)
    for selector, call in _CALLS.items():
        for element in article.select(selector):
            _call(element, call)
    _folds(article)
    for signature in article.select("dt.sig"):
        text = " ".join(signature.get_text().split())
        signature.clear()
        signature.append(_new("code", "", text))
    for code in article.select("pre"):
        python = code.find_parent(class_=re.compile("highlight-i?python"))
        code.attrs, code.string = {"class": "python"} if python else {}, code.get_text().rstrip()
    return article


def link(article: Tag, page: str, pages: set[str]) -> None:
    """Turn anchors into labels, and links into references to `pages`. Other files get no link."""
    for element in article.select("[id]"):
        anchor = _new("span", f'anchor("{label(page, str(element["id"]))}")')
        del element["id"]
        if element.name == "section" and (heading := element.find(re.compile(r"^h\d"))):
            heading.insert_after(_new("div", "", anchor))
        elif element.name == "span":
            element.insert_before(anchor)
        else:
            element.insert_before(_new("div", "", anchor))
    anchor = _new("span", f'anchor("{label(page)}")')
    article.select("h1")[0].insert_after(_new("div", "", anchor))
    for element in article.select("a[href]"):
        address = urlsplit(str(element["href"]))
        if address.scheme:
            continue
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), address.path))
        target = path.removesuffix(".html") if address.path else page
        element.name, element.attrs = "span", {}
        if target in pages:
            # The index to the paper is of use in print only with page numbers.
            with_page = page == "paper" and element.find_parent("td")
            call = "reference-with-page" if with_page else "reference"
            element["call"] = f'{call}("{label(target, address.fragment)}")'


def _new(name: str, call: str, *content: PageElement | str) -> Tag:
    element = BeautifulSoup("", "html.parser").new_tag(name, attrs={"call": call} if call else {})
    element.extend(content)
    return element


def _call(element: Tag, call: str) -> None:
    element.name = "span" if element.name == "small" else "div"
    element["call"] = call


def _mathematics(article: Tag) -> None:
    for element in article.select(".math"):
        tex, display = element.get_text().strip()[2:-2], element.name == "div"
        tex = re.sub(r"\\(begin|end)\{split\}", "", tex)  # Sphinx's own wrapping
        tex = re.sub(r"\\[bB]ig(?=[][()])", "", tex)  # Typst sizes brackets by itself
        number = re.search(r"\\tag\{(\d+)\}", tex)
        script = _new("script", "", tex.replace(number[0], "") if number else tex)
        script["type"] = "math/tex; mode=display" if display else "math/tex"
        call = f"paper-equation({number[1]})" if number else ""
        element.replace_with(_new("div", call, script) if display else script)


def _pictures(article: Tag, folder: Path) -> None:
    for picture in article.select("img"):
        content = base64.b64decode(str(picture["src"]).partition(",")[2])
        name = f"{hashlib.sha256(content).hexdigest()[:16]}.png"
        (folder / name).write_bytes(content)
        inches = int(str(picture["width"])) / 96
        caption = picture.find_next_siblings("p")[0]
        figure = _new("div", f'picture("{name}", {inches:.2f}in)', *caption.extract().contents)
        figure.attrs |= {"id": picture["id"]} if picture.has_attr("id") else {}
        picture.replace_with(figure)


def _tables(article: Tag) -> None:
    for group in article.select("colgroup"):
        group.extract()
    for paragraph in article.select("td > p, th > p"):
        paragraph.unwrap()
    for table in article.select("table"):
        rows = len(table.select("tr"))
        if rows <= 10:
            table.wrap(_new("div", "together"))
        elif rows > 100 and not table.select("tbody .words"):
            table.wrap(_new("div", "columns(4)"))
    numbers = article.select(":is(.lfrps-table, .lfrps-fit) :is(td, thead th):not(.words, .whose)")
    to_the_right = set(map(id, numbers))
    for cell in article.select("td, th"):
        style = str(cell.get("style", ""))
        cell.attrs = {"align": "right" if id(cell) in to_the_right else "left"}
        if "background" in style:
            cell["typst:fill"] = "shade"
        if "border" in style:
            cell["typst:stroke"] = "0.9pt + black"


def _folds(article: Tag) -> None:
    """On paper every fold is open, under its title."""
    for title in article.select("summary"):
        _call(title, "fold-title")
    for fold in article.select("details"):
        _call(fold, "" if fold.select("table") else "unfolded")
    for element in article.select('[call=""]'):
        del element["call"]
