import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lfrps
from lfrps.paper import application, audit, coverage, printed, printed_errors, study
from lfrps.paper.findings import COLUMNS, Finding, Slip
from lfrps.series import Geometric
from lfrps.simulation import Cell


def test_verdict_rules():
    def verdict(recomputed, *slips):
        return Finding("Table", "cell", 1.0, recomputed, 0.05, slips=slips).verdict

    assert verdict(1.05, Slip("unneeded", 1.0)) == "reproduced"
    assert verdict(1.06, Slip("far", 2.0), Slip("near", 0.96)) == "explained"
    assert verdict(1.06, Slip("far", 2.0)) == verdict(np.nan) == "differs"
    assert_allclose([printed.rounding(t) for t in ("0.9450", "7.73E-4", "306")], [5e-5, 5e-7, 0.5])


def test_the_full_study_with_another_seed_agrees_with_the_record(command, tmp_path):
    done = command("verify", "--seed", 1, "--out", tmp_path)
    assert done.returncode == 0, done.stdout
    table = pd.read_csv(tmp_path / "audit.csv")
    assert list(table) == COLUMNS and not table.duplicated(["source", "item"]).any()
    counts = table.source.value_counts()
    assert [counts[f"Table {i}"] for i in range(1, 7)] == [24 * 18] * 4 + [14 * 4 + 7 * 8, 21]
    within = (table.published - table.recomputed).abs() <= table.tolerance * (1 + 1e-6)
    assert within.equals(table.verdict == "reproduced")
    # The slip was found with seed 0; it must explain LFRG's EM columns with this one too.
    lfrg = table[table.source.isin(["Table 1", "Table 2"]) & table["item"].str.contains(": EM")]
    assert (lfrg.verdict == "explained").mean() > 0.8


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("data/leukemia.csv", "1549", "1550", "Table 5, Exp a estimate: recomputed"),
        ("data/table_5.csv", "604.0", "604.1", "Table 5, LFRG -2 log L: published"),
        (
            "data/tables_1_4.csv",
            "0.2312",
            "0.2313",
            "Table 1, n=30 a=0.3 b=0.3 theta=0.2: AE a: published",
        ),
        (
            "lfrps/series/geometric.py",
            "- 2 * np.log(one_minus_u",
            "- 2.001 * np.log(one_minus_u",
            "Table 5, LFRG -2 log L: recomputed",
        ),
    ],
)
def test_tampering_is_named(command, copy, file, old, new, named):
    (copy / file).write_text((copy / file).read_text().replace(old, new, 1))
    done = command("verify", "--reps", 20, root=copy, cwd=copy)
    assert done.returncode == 1 and named in done.stdout, done.stderr


def test_the_record_is_no_input_and_rounding_does_not_matter(tmp_path, monkeypatch):
    monkeypatch.setattr(audit, "RECORD", tmp_path / "record.csv")
    findings = audit.collect(study.run(20, sizes=[30]))  # with no record in existence
    audit.write_record(findings)
    assert audit.disagreements(findings.assign(recomputed=findings.recomputed * (1 + 1e-8))) == []
    assert "only in the record" in audit.disagreements(findings[1:])[0]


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


def test_coverage_against_the_public_fit():
    runs = coverage.run(12, seed=0).iloc[24:36]
    samples = Cell.of(*coverage.SETTINGS[2], (0, 1002)).samples(12)
    for run, time in zip(runs.itertuples(), samples, strict=True):
        fit = lfrps.fit(time, extended=False)
        assert run.gap == pytest.approx(
            fit.loglik - lfrps.lfrg.logpdf(time, run.a, run.b, run.theta).sum(), abs=1e-8
        )
        assert run.profile_b == (fit.profile("b", 0.3).iloc[0] > fit.loglik - 1.9207)
