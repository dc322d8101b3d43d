"""The index to the paper. Its links are followed in the browser tests."""

import re

import pytest

from lfrps_book.paper import audit, contents, study

# Counted from the preprint's own numbering.
NUMBERED = {
    "Section": [
        "1",
        "2",
        "3",
        "4",
        "4.1",
        "4.2",
        "4.3",
        "4.4",
        "4.5",
        "4.6",
        "4.7",
        "5",
        "5.1",
        "5.2",
        "6",
        "7",
        "8",
    ],
    "Equation": [f"({number})" for number in range(1, 25)],
    "Proposition": list("123456"),
    "Theorem": [f"5.{number}" for number in range(1, 7)],
    "Table": list("123456"),
    "Figure": list("12345678"),
    "Appendix": ["A", "B", "B.1", "B.2", "C", "C.1", "C.2", "C.3"],
}


@pytest.fixture(scope="module")
def findings():
    return audit.collect(study.run(10))


@pytest.mark.parametrize("kind", NUMBERED)
def test_nothing_numbered_is_missing_or_out_of_order(kind):
    labels = [entry.label.split() for entry in contents.entries()]
    assert [label[1] for label in labels if label[0] == kind] == NUMBERED[kind]


def test_every_finding_has_an_entry_and_only_figures_have_no_finding(findings):
    chosen = {entry.label: entry.findings(findings).index for entry in contents.entries()}
    assert set().union(*chosen.values()) == set(findings.index)
    unchecked = [label for label, rows in chosen.items() if rows.empty]
    assert unchecked == [f"Figure {number}" for number in "1234578"]


def test_the_verdicts_follow_the_audit(findings):
    spoilt = findings.copy()
    spoilt.loc[spoilt["item"] == "score in b", ["verdict", "size"]] = "differs", "material"
    rows = dict(re.findall(r">([^<]+)</a> (.*)", contents.index(spoilt)))
    assert "Reproduced" in rows["Equation (13)"] and "**Wrong**" in rows["Equation (14)"]
    assert "**Wrong** in 4 of 7" in rows["Equation (23)"]
    assert "Minor error in 1 of 2" in rows["Proposition 2"]
    assert "#erratum-b-interval" in rows["Theorem 5.5"]
