"""The audit of the paper's mathematics, itself checked against mpmath and planted bugs."""

import re
from dataclasses import astuple

import mpmath as mp
import numpy as np
import pytest

import lfrps
from lfrps import em
from lfrps.distributions import Family
from lfrps_book.paper import formulas
from lfrps_book.paper.formulas import cases, checks, definition
from lfrps_book.paper.formulas.checks import Misprint, Oversight, Source

A, B, THETA = 0.8, 1.5, 0.6  # the geometric member at which most formulas are reported


def by_name():
    return {(f.source, f.item): f for f in formulas.findings()}


@pytest.fixture(scope="module")
def found():
    return by_name()


@pytest.fixture(scope="module")
def errata():
    return formulas.errata()


def pdf(x, a=A, b=B, theta=THETA):
    p = mp.exp(-a * x - b * x * x / 2)
    return (1 - theta) * (a + b * x) * p / (1 - theta * p) ** 2


def loglik(a, b, theta, times=cases.TIMES):
    return mp.fsum(mp.log(pdf(mp.mpf(x), a, b, theta)) for x in times)


def expect(g, *parameters):
    return mp.quad(lambda x: g(x) * pdf(x, *parameters), [0, 1, 3, 30])


def test_every_result_of_the_paper_is_covered_once(found):
    assert len(found) == len(formulas.findings())
    sources = {source for source, _ in found}
    assert sources >= {f"Proposition {i}" for i in range(1, 7)}
    assert sources >= {f"Theorem 5.{i}" for i in range(1, 7)}
    assert sources >= {f"Section 4.{i}" for i in range(1, 8)}
    assert sources >= {f"Appendix {part}" for part in ("A", "B.1", "B.2", "C.1", "C.2", "C.3")}
    assert all(np.isfinite([f.published, f.recomputed]).all() for f in found.values())


def test_every_corrected_form_holds(found):
    assert [name for name, f in found.items() if f.verdict == "differs"] == []


def test_verdicts_have_room_to_spare(found, monkeypatch):
    monkeypatch.setattr(checks, "TOLERANCE", checks.TOLERANCE / 5)
    assert [(f.verdict, f.note) for f in formulas.findings()] == [
        (f.verdict, f.note) for f in found.values()
    ]


@pytest.mark.parametrize(
    ("source", "item", "exact"),
    [
        ("Section 2", "density", lambda: pdf(mp.mpf(0.7))),
        ("Proposition 6", "transform to the EPS class", lambda: mp.quad(pdf, [0, 0.7])),
        ("Section 3", "mgf for b > 0", lambda: expect(lambda x: mp.exp(x / 5), 0.5, 2.5)),
        ("Section 3", "moments as a mixture", lambda: expect(lambda x: x**3)),
        ("Section 3", "moment for a = 0", lambda: expect(lambda x: x**3, 0, 3 * B, 0)),
        ("Section 3", "moment for b > 0", lambda: expect(lambda x: x**3, 3 * A, 3 * B, 0)),
        ("Section 5.1", "score in theta", lambda: mp.diff(loglik, (A, B, THETA), (0, 0, 1))),
    ],
)
def test_numerical_values_against_mpmath(found, source, item, exact):
    assert found[source, item].recomputed == pytest.approx(float(exact()), rel=1e-9)


@pytest.mark.parametrize("pair", ["a,a", "a,b", "a,theta", "b,b", "b,theta", "theta,theta"])
def test_appendix_a_against_mpmath(found, pair):
    orders = [pair.split(",").count(name) for name in cases.PARAMETERS]
    finding = found["Appendix A", f"I({pair})"]
    exact = -mp.diff(loglik, (A, B, THETA), orders)
    assert finding.recomputed == pytest.approx(float(exact), rel=5e-8)
    assert finding.verdict == ("reproduced" if pair == "a,theta" else "explained")


def test_the_inverted_information_keeps_its_digits(found):
    dist = lfrps.lfrg(A, B, THETA)
    exact = np.linalg.inv(lfrps.information(dist.ppf(cases.grid(400)), dist))[0, 0] ** 0.5
    assert found["Section 5.2", "standard errors"].recomputed == pytest.approx(exact, rel=1e-7)


def test_theorem_5_1_misses_a_root_for_negative_theta():
    theta, x = -3, cases.TIMES
    root = mp.findroot(lambda a: mp.diff(lambda a: loglik(a, B, theta), a), 1.0)
    u = theta * np.exp(-B * x**2 / 2)
    upper = 1 / np.mean(x + 2 * x * u / (1 - u)) - B * x[0]
    assert upper < 0 < root


def test_shapes_agree_with_the_library():
    names = {signs: name for name, signs in definition.SHAPES.items()}
    for case in cases.only(definition.MEMBERS, *cases.NAMED):
        assert names[cases.shape(case)] == lfrps.hazard_shape(case.dist), str(case)


def test_a_bug_in_the_density_changes_findings(found, monkeypatch):
    right = Family._logpdf
    monkeypatch.setattr(Family, "_logpdf", lambda self, x, *s: right(self, x, *s) + s[0] * x / 1e4)
    bugged = by_name()
    for name in [
        ("Section 2", "density"),
        ("Section 4.5", "density"),
        ("Section 3", "mgf for b > 0"),
        ("Section 5.1", "score in a"),
        ("Section 7", "GLFR density"),
    ]:
        assert (found[name].verdict != "differs", bugged[name].verdict) == (True, "differs")
    unforeseen = [e for e in formulas.errata() if e.corrected == "No correction is known."]
    assert unforeseen and {e.verdict for e in unforeseen} == {"differs"}


def test_a_bug_in_louis_method_changes_its_finding(monkeypatch):
    right = em.louis
    monkeypatch.setattr(em, "louis", lambda *args: right(*args) * [1, 1, 1.001])
    assert by_name()["Section 5.2", "Louis's identity"].verdict == "differs"


def test_a_misprint_needs_both_the_correction_and_the_slip():
    def verdict(form):
        fix = Misprint("key", "doubled", form)
        return Source("").formula("", lambda c: 2 * c.a, lambda c: c.a, fix=fix).finding.verdict

    assert verdict(lambda c, slip: c.a * (1 + slip)) == "explained"
    assert verdict(lambda c, slip: c.a * (1 + 2 * slip)) == "differs"
    # Right at the reported point, and wrong elsewhere.
    assert verdict(lambda c, slip: 2 * c.a if slip else A) == "differs"


def test_a_failure_at_a_later_point_is_the_one_reported():
    finding = Source("").formula("", lambda c: min(c.a, 1.9), lambda c: c.a).finding
    assert (finding.published, finding.recomputed, finding.verdict) == (1.9, 2.0, "differs")


@pytest.mark.parametrize(
    ("kept", "verdict"),
    [(cases.POINTS[:1], "explained"), (cases.POINTS[:2], "differs"), ([], "differs")],
)
def test_an_oversight_must_leave_cases_and_no_counterexample(kept, verdict):
    fix = Oversight("key", "a is small", cases=kept)
    finding = Source("").claim("", lambda c: c.a < 1, fix=fix).finding
    assert (finding.recomputed, finding.verdict) == (4, verdict)


def test_errata_account_for_every_failure_in_order(found, errata):
    failed = [f for f in found.values() if f.verdict != "reproduced"]
    shared = [f for f in failed if any(f"{f.source} ({f.item})" in e.evidence for e in errata)]
    assert [e.source for e in errata] == [f.source for f in failed if f not in shared]
    assert len({e.title for e in errata}) == len(errata)


def test_errata_are_complete_and_fit_a_narrow_screen(errata):
    for erratum in errata:
        assert all(astuple(erratum)) and erratum.corrected != "No correction is known."
        for text in (erratum.printed, erratum.corrected, erratum.consequence):
            assert text.count("$") % 2 == 0 and text.count("{") == text.count("}")
            assert all(len(maths) < 70 for maths in re.findall(r"\$(.*?)\$", text))


def test_evidence_quotes_the_computed_values(found, errata):
    finding = found["Section 5.2", "v13"]
    (erratum,) = (e for e in errata if e.printed.startswith("$v_{13}"))
    assert f"{finding.published:.4g} and the correct value is {finding.recomputed:.4g}" in (
        erratum.evidence
    )
