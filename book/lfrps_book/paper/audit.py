"""All findings together: the scorecard, and audit.csv."""

from pathlib import Path

import numpy as np
import pandas as pd

from lfrps._moved import former_names

from . import application, formulas, record
from .findings import (
    COLUMNS,
    DIFFERS,
    INCONCLUSIVE,
    REPRODUCED,
    SIZES,
    STANDINGS,
    WEAK,
    WORDS,
    WRONG,
    to_frame,
)
from .study import Study

__getattr__ = former_names(__name__)

CAUSES = STANDINGS[2:]  # the standings of a wrong finding
# The parts whose released names are shorthand, as the book words them.
TITLES = {
    "Tables 1-4: means and biases": "Tables 1-4: average estimates",
    "Tables 1-4: simulated s.e.": "Tables 1-4: simulated spread",
    "Tables 1-4: s.e. from the information": "Tables 1-4: standard errors by formula",
    "Table 5: s.e. and intervals": "Table 5: standard errors, intervals",
}


def collect(study: Study) -> pd.DataFrame:
    """Every finding, in the paper's order."""
    fitted = application.fits()
    findings = to_frame(
        [
            *formulas.findings(),
            *study.cells.values(),
            *study.conclusions(),
            *application.table_5(fitted).values(),
            *application.table_6(fitted).values(),
            *application.claims(fitted),
        ]
    )
    findings.attrs["run"] = record.Run.of(study)
    return findings


def part(findings: pd.DataFrame) -> pd.Series:
    """The line of the scorecard that each finding belongs to."""
    source, item = findings.source, findings["item"]
    simulated = source.isin([f"Table {number}" for number in (1, 2, 3, 4)])
    claims = source.isin(["Section 6", "Section 7"]) & (findings.published == "0")
    parts = {
        "Formulas, theorems and shapes": ~(source.str.startswith("Table") | claims),
        "Tables 1-4: means and biases": simulated & item.str.contains(": (?:AE|Bias) "),
        "Tables 1-4: simulated s.e.": simulated & item.str.contains(": Sim"),
        "Tables 1-4: s.e. from the information": simulated & item.str.contains(": EM"),
        "Table 5: estimates": (source == "Table 5") & item.str.endswith("estimate"),
        "Table 5: s.e. and intervals": (source == "Table 5")
        & item.str.contains("s.e.$|lower|upper"),
        "Table 5: measures of fit": source == "Table 5",
        "Table 6: tests": source == "Table 6",
        "Sections 6 and 7: conclusions": claims,
    }
    chosen = np.select(list(parts.values()), list(parts), "")
    return pd.Series(pd.Categorical(chosen, list(parts)), findings.index)


def independent(findings: pd.DataFrame) -> pd.DataFrame:
    """The findings that do not merely repeat another."""
    return findings[findings.repeats == ""]


def scorecard(findings: pd.DataFrame) -> pd.DataFrame:
    """How many independent findings have each standing, by part of the paper."""
    counted = independent(findings)
    card = pd.crosstab(part(counted), counted.standing).reindex(columns=STANDINGS, fill_value=0)
    card.index = card.index.astype(str)
    card.loc["All"] = card.sum()
    return card.rename_axis(index=None, columns=None)


def right_and_wrong(findings: pd.DataFrame) -> pd.DataFrame:
    """How many independent findings are wrong, whatever is known of the cause."""
    card = scorecard(findings)
    counts = card[[REPRODUCED, INCONCLUSIVE]].assign(**{WRONG: card[list(CAUSES)].sum(axis=1)})
    counts.insert(0, "checked", card.sum(axis=1))
    return counts.rename(index=TITLES)


def causes(findings: pd.DataFrame) -> pd.DataFrame:
    """The wrong findings, by what is known of their cause."""
    return scorecard(findings)[list(CAUSES)].rename(index=TITLES, columns=WORDS)


def meaning(findings: pd.DataFrame) -> str:
    """A few sentences on what the counts say."""
    counted = independent(findings)
    checked, firm, loose, wrong = right_and_wrong(findings).loc["All"]
    explained, conjectured, unexplained = causes(findings).loc["All"]
    minor, material, decisive = ((counted["size"] == size).sum() for size in SIZES)
    near = ((counted.verdict == DIFFERS) & (counted.evidence == WEAK)).sum()
    return (
        f"Of {checked:,} separate items, {firm:,} are reproduced, {loose} are inconclusive and "
        f"{wrong} are wrong. Of the wrong items, {minor} are minor, {material} are material and "
        f"{decisive} change a conclusion. We know the cause of {explained}, and have a conjecture "
        f"for {conjectured}. The other {unexplained} are unexplained, of which {near} are "
        "simulated values that miss by less than four Monte Carlo errors. A further "
        f"{len(findings) - len(counted)} rows of audit.csv follow from these items, as a bias "
        "follows from a mean, and are not counted again."
    )


def write(findings: pd.DataFrame, folder: Path) -> Path:
    """Write audit.csv whole or not at all."""
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / ".audit.csv.part"
    try:
        findings[COLUMNS].to_csv(draft, index=False, float_format="%.10g")
        return draft.replace(folder / "audit.csv")
    finally:
        draft.unlink(missing_ok=True)


def write_record(findings: pd.DataFrame) -> None:
    record.write(findings)


def disagreements(findings: pd.DataFrame) -> list[str]:
    """A sentence for each departure from the record."""
    return record.compare(findings).problems
