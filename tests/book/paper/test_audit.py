import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lfrps
from lfrps.series import Geometric
from lfrps.simulation import Cell
from lfrps_book.paper import (
    application,
    audit,
    coverage,
    formulas,
    printed,
    printed_errors,
    stopping,
    study,
)
from lfrps_book.paper.findings import Finding, Slip


def test_verdict_rules():
    def verdict(recomputed, *slips):
        return Finding("Table", "cell", 1.0, recomputed, 0.05, slips=slips).verdict

    assert verdict(1.05, Slip("unneeded", 1.0)) == "reproduced"
    assert verdict(1.06, Slip("far", 2.0), Slip("near", 0.96)) == "explained"
    assert verdict(1.06, Slip("far", 2.0)) == verdict(np.nan) == "differs"
    assert_allclose([printed.rounding(t) for t in ("0.9450", "7.73E-4", "306")], [5e-5, 5e-7, 0.5])


@pytest.mark.parametrize(
    ("text", "recomputed", "tolerance", "slip", "standing", "size"),
    [
        ("0.0831", 0.0831, 5e-5, None, "reproduced", ""),
        ("0.0004", -0.0002, 7e-4, None, "inconclusive", ""),
        ("3E-6", 3.49e-6, 5e-7, None, "inconclusive", ""),
        ("1.0E-6", 1.04e-6, 5e-8, None, "reproduced", ""),
        ("1", 1, 0, None, "reproduced", ""),
        ("0.0831", 0.0830, 5e-5, None, "differs", "last digit"),
        ("2.1E-8", 9.5, 5e-10, None, "differs", "material"),
        ("0.13", 0.05, 5e-3, Slip("", 0.13), "explained", "material"),
        ("0.13", 0.05, 5e-3, Slip("", 0.13, confirmed=False), "conjectured", "material"),
        ("0.13", 0.05, 5e-3, Slip("", 0.2, 0.08), "conjectured", "material"),
        ("0.13", 0.05, 5e-3, Slip("", 0.13, erratic=True), "differs", "material"),
    ],
)
def test_evidence_and_size(text, recomputed, tolerance, slip, standing, size):
    slips = (slip,) if slip else ()
    found = Finding("", "", float(text), recomputed, tolerance, slips=slips, text=text)
    assert (found.standing, found.size) == (standing, size)


@pytest.mark.parametrize(("slipped", "standing"), [(0.52, "explained"), (0.54, "conjectured")])
def test_a_simulated_slip_must_remove_half_of_the_difference(slipped, standing):
    found = Finding("", "", 0.5, 0.56, 0.05, slips=(Slip("", slipped),), noise=0.01, text="0.5000")
    assert found.standing == standing


def test_table_6s_p_values_have_their_arguments_exchanged():
    cells = application.table_6(application.fits())
    for model in application.NULLS:
        statistic, df, pvalue = (cells[model, name] for name in ("statistic", "df", "p-value"))
        backwards = mpmath.gammainc(statistic.published / 2, 0, df.published / 2, regularized=True)
        assert pvalue.slips[1].value == pytest.approx(float(backwards), rel=1e-10, abs=0)
        assert pvalue.standing == ("conjectured" if model == "rg" else "explained")
    assert cells["eg", "statistic"].standing == "differs"
    assert cells["lfr", "statistic"].standing == cells["lfr", "df"].standing == "reproduced"


def test_the_scorecard_counts_each_thing_once():
    findings = audit.collect(study.run(10, sizes=[30]))
    card = audit.scorecard(findings).sum(axis=1)
    assert card["Tables 1-4: means and biases"] == 24 * 3
    wrong = audit.independent(findings).query("verdict != 'reproduced'")
    assert (audit.part(wrong) == card.index[0]).sum() == len(formulas.errata())
    assert audit.right_and_wrong(findings).wrong.iloc[[0, -1]].tolist() == [36, len(wrong)]


@pytest.mark.slow
def test_rows_that_did_not_choose_the_early_stop_confirm_it_on_a_fresh_seed():
    choosing, testing = stopping.halves()
    assert sorted(choosing + testing) == list(range(96))
    fit = stopping.misfit(study.run(seed=77, rows=testing), testing)
    assert fit.distance.idxmin() == 1e-4 and fit.misses[1e-4] < fit.misses[1e-5]


def test_a_study_stops_at_the_tolerance_that_it_is_given():
    result = study.run(10, sizes=[30], tol=3e-4)
    alone = lfrps.simulate("lfrg", 0.3, 0.3, 0.2, 30, reps=10, seed=(0, 0), tol=3e-4)
    assert result.runs[0].theta.equals(alone.theta)
    assert result.cells[0, "mean_theta"].recomputed == pytest.approx(alone.theta.mean())


def test_summaries_against_pandas():
    result = study.run(200, sizes=[30])
    runs, row = result.runs[0], result.values.iloc[0]
    expected = [runs.b.mean() - 0.3, runs.a.std(), runs.a.cov(runs.theta), runs.se_b.median()]
    assert_allclose(row[["bias_b", "sim_sd_a", "sim_cov_a_theta", "em_se_b"]], expected)
    assert result.noise.mean_a.iloc[0] == pytest.approx(runs.a.sem())
    assert (result.accounts().replicates == 200).all()


def test_printed_matrix_typed_from_the_paper():
    x, (a, b, t) = np.linspace(0.1, 2, 9), (0.5, 0.7, 0.6)
    u = t * np.exp(-a * x - b * x * x / 2)
    C1, C2, C3 = (1 - u) ** -2, 2 * (1 - u) ** -3, 6 * (1 - u) ** -4
    V = (u * u * C3 + C1 + 3 * u * C2 - (C1 + u * C2) ** 2) / C1**2
    c33 = np.sum(1 + u * C2 / C1) / t**2 + 9 * 2 / (t * (1 - t) ** 2) - (t * (1 - t)) ** -2
    r = (a + b * x) ** -2
    complete = [[r.sum(), r @ x, 0], [r @ x, r @ x**2, 0], [0, 0, c33]]
    v12, v13, v23 = V @ x**3 / 2, V @ x / t, -V @ x**2 / (2 * t)
    missing = [[V @ x, v12, v13], [v12, V @ x**2 / 4, v23], [v13, v23, V.sum() / t**2]]
    ours = printed_errors.covariance(x[None], Geometric(), np.array([[a, b, t]]))[0]
    assert_allclose(ours, np.linalg.inv(np.subtract(complete, missing)))


def test_known_slips_of_table_5_are_found():
    cells = application.table_5(application.fits())
    assert "exchanged" in cells["exp", "CM"].cause.name and "1/12" in cells["eg", "CM"].cause.name
    assert cells["lfrg", "theta estimate"].verdict == "reproduced"
    assert cells["rg", "-2 log L"].verdict == "differs"
    assert (
        cells["rg", "-2 log L"].size == cells["lfrg", "theta s.e."].size == "changes a conclusion"
    )
    assert cells["rg", "AIC"].repeats == "RG -2 log L" and not cells["rg", "BIC"].repeats


def test_coverage_against_the_public_fit():
    runs = coverage.run(12, seed=0).iloc[24:36]
    samples = Cell.of(*coverage.SETTINGS[2], (0, 1002)).samples(12)
    for run, time in zip(runs.itertuples(), samples, strict=True):
        fit = lfrps.fit(time, extended=False)
        assert run.gap == pytest.approx(
            fit.loglik - lfrps.lfrg.logpdf(time, run.a, run.b, run.theta).sum(), abs=1e-8
        )
        assert run.profile_b == (fit.profile("b", 0.3).iloc[0] > fit.loglik - 1.9207)


def test_widths_against_the_public_fit():
    widths = coverage.widths(coverage.run(10, seed=0), seed=0, profiled=3).iloc[3]
    cell = Cell.of(*coverage.SETTINGS[3], (0, 1003))
    limits = [lfrps.fit(time, extended=False).confint() for time in cell.samples(3)]
    expected = np.median([table.upper - table.lower for table in limits], axis=0)
    assert_allclose(widths[["profile_a", "profile_b", "profile_theta"]], expected, rtol=0.01)
    fits = [lfrps.fit_em(time, start=cell.truth) for time in cell.samples(10)]
    expected = np.nanmedian([2 * 1.96 * fit.se.theta for fit in fits])
    assert widths.corrected_theta == pytest.approx(expected, rel=0.02)
