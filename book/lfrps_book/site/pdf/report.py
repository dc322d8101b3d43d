"""report.pdf: the prose of report.md, with the numbers, tables and pictures of the built site."""

from importlib import resources
from pathlib import Path
from typing import Any

import pandas as pd

from ...paper import audit
from .. import exhibits
from . import paper_copy, typeset


def markup(site: Path, folder: Path) -> str:
    def exhibit(page: str, selector: str, number: int = 0) -> str:
        """An element of a page, as a block of Typst's markup with no caption."""
        element = paper_copy.read(site, page, folder).select(selector)[number]
        if str(element["call"]).startswith("picture"):
            return str(element["call"])
        for line_break in element.select(
            "br:has(+ .slip)"
        ):  # the tags, which only the book explains
            line_break.find_next_siblings()[0].extract()
            line_break.extract()
        return f"\n```{{=typst}}\n{typeset.convert(str(element))}\n```\n"

    template = resources.files(__package__).joinpath("report.md").read_text("utf-8")
    findings = pd.read_csv(site / "downloads" / "audit.csv").fillna({"repeats": "", "size": ""})
    text = exhibits.render(template, site, exhibit=exhibit, **_from_the_audit(findings))
    return "#show: report\n" + typeset.convert(text, "markdown-citations")


def _from_the_audit(findings: pd.DataFrame) -> dict[str, Any]:
    by_item = findings.set_index(["source", "item"])
    counted = audit.independent(findings)

    def items(sources: str, pattern: str) -> pd.DataFrame:
        """The counted findings whose source and item match these regular expressions."""
        chosen = counted.source.str.fullmatch(sources) & counted["item"].str.contains(pattern)
        return counted[chosen]

    return {
        "ours": lambda source, item: by_item.recomputed[source, item],
        "printed": lambda source, item: by_item.published[source, item],
        "items": items,
        "count": lambda rows, verdict: int((rows.verdict == verdict).sum()),
    }
