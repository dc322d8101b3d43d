"""book.pdf: every page of the site, in the order of its table of contents."""

import json
from pathlib import Path

import yaml

from lfrps.sources import ROOT

from ..plan import listed_pages
from . import paper_copy, typeset


def markup(site: Path, folder: Path) -> str:
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    parts = {"": [contents["root"]]}
    for part in contents.get("parts", [contents]):
        patterns = (f"{page.removesuffix('.ipynb')}.html" for page in listed_pages(part))
        paths = [path for pattern in patterns for path in sorted(site.glob(pattern))]
        names = [path.relative_to(site).with_suffix("").as_posix() for path in paths]
        parts.setdefault(part.get("caption", ""), []).extend(names)
    every = {page for pages in parts.values() for page in pages}
    blocks = ["#show: book"]
    for caption, pages in parts.items():
        if caption:
            blocks.append(f"#part({json.dumps(caption, ensure_ascii=False)})")
        articles = [paper_copy.read(site, page, folder) for page in pages]
        for page, article in zip(pages, articles, strict=True):
            paper_copy.link(article, page, every)
        blocks.append(typeset.convert("".join(map(str, articles))))
    return "\n\n".join(blocks)
