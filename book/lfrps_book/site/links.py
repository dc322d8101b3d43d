"""Links in a notebook: as the book needs them, and as they must be once it leaves the book.

A notebook's source is plain Markdown. It cites by a link to `../references.md#key`.
"""

import os
import re
from dataclasses import dataclass
from urllib.parse import quote, urljoin

from lfrps.sources import ROOT

IN_BOOK = "LFRPS_IN_BOOK"  # set for the notebooks of a build
_MARKDOWN = re.compile(r"\[((?:[^\[\]])+)\]\(((?:\.\./)?[\w-]+)\.(?:ipynb|md)(#[\w-]+)?\)")
# Sphinx knows only the anchors of headings, so a link to one of these is written as HTML.
_OWN_ANCHOR = re.compile(r"#(erratum|slip|equation|proposition|theorem|table|figure|appendix)-")
_HTML = re.compile(r'<a href="([\w-]+\.html[^"]*)"[^>]*>(.*?)</a>')


@dataclass(frozen=True)
class Addresses:
    """Where the repository and the site are. Either may be unknown, and is then not linked."""

    repository: str = ""
    site: str = ""

    def __post_init__(self) -> None:
        for flag, url in (("--repository", self.repository), ("--site-url", self.site)):
            if url and not re.fullmatch(r"https?://[\w.:-]+(/[\w.~%+/-]*)?", url):
                raise ValueError(f"{flag} must be a plain http or https address, not {url!r}")

    def services(self, name: str) -> dict[str, str]:
        """Links to a notebook's source, and on GitHub to the services that can run it."""
        home = self.repository.rstrip("/").removesuffix(".git")
        if not (github := re.fullmatch(r"https?://github\.com/([^/]+/[^/]+)", home)):
            return {"source": home} if home else {}
        path = f"notebooks/{name}.ipynb"
        return {
            "source": f"{home}/blob/main/{path}",
            "Colab": f"https://colab.research.google.com/github/{github[1]}/blob/main/{path}",
            "Binder": f"https://mybinder.org/v2/gh/{github[1]}/main?labpath={quote(path, '')}",
        }


def for_page(text: str, folder: str = "") -> str:
    """Markdown for Jupyter Book. `folder` leads from the page to the notebooks."""

    def link(found: re.Match[str]) -> str:
        words, page, anchor = found[1], found[2], found[3] or ""
        if page == "../references" and anchor:
            return f"{{cite:t}}`{anchor[1:]}`"
        if _OWN_ANCHOR.match(anchor):
            return f'<a href="{folder}{page}.html{anchor}">{words}</a>'
        return found[0].replace("](", f"]({folder}")

    return _MARKDOWN.sub(link, text)


def standalone(text: str, site: str = "") -> str:
    """Markdown or HTML with no dead link: each goes to the site or a DOI, or becomes words."""

    def address(page: str) -> str:
        return site and urljoin(f"{site.rstrip('/')}/notebooks/", page)

    def markdown(found: re.Match[str]) -> str:
        words, page, anchor = found[1], found[2], found[3] or ""
        cites = page == "../references" and anchor
        target = _cited(anchor[1:]) if cites else address(f"{page}.html{anchor}")
        return f"[{words}]({target})" if target else words

    def html(found: re.Match[str]) -> str:
        return f'<a href="{address(found[1])}">{found[2]}</a>' if site else found[2]

    return _HTML.sub(html, _MARKDOWN.sub(markdown, text))


def here(text: str) -> str:
    """A running notebook's output, with links that suit where it runs."""
    return text if os.environ.get(IN_BOOK) else standalone(text)


def _cited(key: str) -> str:
    entries = (ROOT / "book" / "references.bib").read_text(encoding="utf-8").split("\n@")
    entry = next(entry for entry in entries if f"{{{key}," in entry)
    found = re.search(r"(doi|url) = \{(.*?)\}", entry)
    return "" if not found else found[2] if found[1] == "url" else f"https://doi.org/{found[2]}"
