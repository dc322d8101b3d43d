"""The paper item by item, as contents.toml lists it, with the audit's verdict on each."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from importlib import resources

import pandas as pd

from . import formulas
from .findings import INCONCLUSIVE, LAST_DIGIT, MARKS, REPRODUCED


@dataclass(frozen=True)
class Entry:
    """A section, or anything else that the paper numbers."""

    label: str
    says: str
    place: str  # a chapter and an anchor, as "model#equation-5"
    checks: tuple[str, ...] = ()  # patterns for "source: item"; by default, the label is the source
    title: str = ""  # of a section that begins a new table of the index

    def findings(self, audit: pd.DataFrame) -> pd.DataFrame:
        patterns = self.checks or [f"{self.label}: *"]
        names = audit.source + ": " + audit["item"]
        return audit[names.map(lambda name: any(fnmatchcase(name, p) for p in patterns))]


def entries() -> list[Entry]:
    text = resources.files(__package__).joinpath("contents.toml").read_text("utf-8")
    return [
        Entry(label, **fields | {"checks": tuple(fields.get("checks", ()))})
        for label, fields in tomllib.loads(text).items()
    ]


def verdict(findings: pd.DataFrame) -> str:
    """What the checks of one entry come to, in Markdown."""
    if findings.empty:
        return "Redrawn, but not compared"
    total, wrong = len(findings), (findings.verdict != REPRODUCED).sum()
    unsure = (findings.standing == INCONCLUSIVE).sum()
    unit = "cells" if findings.source.str.startswith("Table").all() else "checks"
    counts = []
    if wrong:
        word = "Minor error" if set(findings["size"]) <= {"", LAST_DIGIT} else "**Wrong**"
        counts.append(word if total == 1 else f"{word} in {wrong:,} of {total:,} {unit}")
    if unsure:
        counts.append(f"{unsure} inconclusive")
    return "; ".join(counts) or f"{MARKS[REPRODUCED]} Reproduced"


def index(audit: pd.DataFrame) -> str:
    """The index as Markdown: a heading and a table for each section."""
    found = {entry: entry.findings(audit) for entry in entries()}
    # An erratum is linked from the smallest entries that hold it, and not from their section too.
    sizes = pd.concat(pd.Series(len(rows), rows.index) for rows in found.values())
    smallest = sizes.groupby(level=0).min()
    lines, corrections = [], formulas.corrections()
    for entry, findings in found.items():
        if entry.title:
            heading = entry.label if entry.title == entry.label else f"{entry.label}: {entry.title}"
            lines += ["", f"## {heading}", "", "| Item | What it says | Verdict |", "|---|---|---|"]
        says = entry.says
        own = findings[smallest[findings.index] == len(findings)]
        names = zip(own.source, own["item"], strict=True)
        errata = dict(corrections[name] for name in names if name in corrections)
        links = [f"[{title}](errata.ipynb#erratum-{key.lower()})" for key, title in errata.items()]
        if links:
            says += f" *Errata:* {'; '.join(links)}."
        page, _, anchor = entry.place.partition("#")
        link = f'<a href="notebooks/{page}.html#{anchor}">{entry.label}</a>'
        lines.append(f"| {link} | {says} | {verdict(findings)} |")
    return "\n".join(lines)
