"""The paper's mathematics, checked numerically: formulas, theorems and claims made in prose."""

import tomllib
from dataclasses import dataclass, replace
from importlib import resources

from ..findings import DIFFERS, EXPLAINED, MATERIAL, REPRODUCED, Finding
from . import appendices, application, definition, em_algorithm, likelihood, moments, special_cases
from .checks import Check

__all__ = ["Erratum", "corrections", "errata", "findings"]


@dataclass(frozen=True)
class Erratum:
    """One mistake. `printed` and `corrected` are MyST Markdown."""

    source: str
    title: str
    printed: str
    corrected: str
    evidence: str
    consequence: str
    verdict: str
    size: str = MATERIAL
    key: str = ""  # the anchor by which it is cited


def _checks() -> list[Check]:
    parts = definition, moments, special_cases, likelihood, em_algorithm, application, appendices
    return [check for part in parts for check in part.checks()]


def _texts() -> dict[str, dict[str, str]]:
    return tomllib.loads(resources.files(__name__).joinpath("errata.toml").read_text("utf-8"))


def findings() -> list[Finding]:
    """Every check, in the paper's order. Checks that fail by one mistake count as one."""
    found, texts = [], _texts()
    first: dict[str, str] = {}
    for check in _checks():
        finding, key = check.finding, check.erratum
        if key and finding.verdict != REPRODUCED:
            finding = replace(finding, repeats=first.get(key, ""), stakes=texts[key]["size"])
            first.setdefault(key, finding.item)
        found.append(finding)
    return found


def errata() -> list[Erratum]:
    """The mistakes behind the findings that are not reproduced, in the paper's order."""
    groups: dict[str, list[Check]] = {}
    for check in _checks():
        if (found := check.finding).verdict != REPRODUCED:
            groups.setdefault(check.erratum or f"{found.source}: {found.item}", []).append(check)
    texts = _texts()
    return [
        _erratum(
            key, group, texts.get(key) or {"title": group[0].finding.item, **texts["unforeseen"]}
        )
        for key, group in groups.items()
    ]


def corrections() -> dict[tuple[str, str], tuple[str, str]]:
    """The key and the title of the erratum for each failed check, by its source and item."""
    texts = _texts()
    return {
        (check.finding.source, check.finding.item): (check.erratum, texts[check.erratum]["title"])
        for check in _checks()
        if check.erratum and check.finding.verdict != REPRODUCED
    }


def _erratum(key: str, group: list[Check], text: dict[str, str]) -> Erratum:
    first, *rest = found = [check.finding for check in group]
    others = "; ".join(f"{f.source} ({f.item})" for f in rest)
    evidence = group[0].evidence + (f" Also affected: {others}." if rest else "")
    verdict = EXPLAINED if all(f.verdict == EXPLAINED for f in found) else DIFFERS
    return Erratum(source=first.source, evidence=evidence, verdict=verdict, key=key, **text)
