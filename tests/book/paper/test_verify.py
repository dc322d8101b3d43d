"""`lfrps verify` and its record. The tests marked `faults` run only under `make faults`."""

import numpy as np
import pandas as pd
import pytest
from book.paper.faults import FAULTS

from lfrps.sources import ROOT
from lfrps_book.paper import audit, record, study
from lfrps_book.paper.findings import COLUMNS


def plant(root, fault):
    path = root / fault.file
    path.write_text(path.read_text("utf-8").replace(fault.right, fault.wrong, 1), "utf-8")


def verify(command, *options, **where):
    done = command("verify", *options, **where)
    assert "Traceback" not in done.stderr
    return done.returncode, " ".join(done.stdout.split())


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_still_has_its_place(name):
    assert FAULTS[name].right in (ROOT / FAULTS[name].file).read_text("utf-8")


@pytest.mark.faults
@pytest.mark.parametrize(
    ("name", "seed"),
    [(name, seed) for name, fault in FAULTS.items() for seed in range(1 + fault.any_seed)],
)
def test_a_planted_fault_is_caught(command, copy, name, seed):
    plant(copy, FAULTS[name])
    reps = 10 if FAULTS[name].seedless else 1000
    status, said = verify(command, "--seed", seed, "--reps", reps, root=copy, cwd=copy)
    assert status == 1 and "departures from the record" in said


@pytest.mark.faults
@pytest.mark.parametrize("options", [*(["--seed", seed] for seed in range(2, 7)), ["--reps", 500]])
def test_other_runs_raise_no_alarm(command, tmp_path, options):
    status, said = verify(command, *options, cwd=tmp_path)
    assert status == 0 and "Compared statistically" in said, said


def test_another_processors_rounding_passes_the_tight_comparison(command, tmp_path):
    env = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    status, said = verify(command, cwd=tmp_path, env=env)
    assert status == 0 and "Compared tightly" in said, said


def test_another_seed_agrees_and_confirms_the_slips(command, tmp_path):
    status, said = verify(command, "--seed", 1, "--out", tmp_path)
    assert status == 0 and "Compared statistically" in said, said
    table = pd.read_csv(tmp_path / "audit.csv")
    assert list(table) == COLUMNS and not table.duplicated(["source", "item"]).any()
    assert set(table.evidence) == {"firm", "weak"} and set(table.repeats.dropna()) <= set(
        table["item"]
    )
    counts = table.source.value_counts()
    assert [counts[f"Table {i}"] for i in range(1, 7)] == [24 * 18] * 4 + [14 * 4 + 7 * 8, 21]
    within = (table.published - table.recomputed).abs() <= table.tolerance * (1 + 1e-6)
    assert within.equals(table.verdict == "reproduced") and within.equals(table["size"].isna())
    em = table[table["item"].str.contains(": EM")]
    lfrg = em.source.isin(["Table 1", "Table 2"])
    assert (em[lfrg].verdict == "explained").mean() > 0.8
    assert set(em[~lfrg & (em.verdict == "explained")].evidence) == {"weak"}
    firm = em[(em.verdict == "reproduced") & (em.evidence == "firm")]
    assert (firm.recomputed / firm.published).between(0.5, 1.5).all()
    claims = table[table.source == "Section 6"]
    assert list(claims.verdict) == ["reproduced"] * 4 + ["differs"]


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("data: one lifetime is a day longer", "Table 5, Exp a estimate: recomputed"),
        ("data: a printed digit", "Table 1, n=30 a=0.3 b=0.3 theta=0.2: AE a: published"),
    ],
)
def test_tampering_is_named(command, copy, name, named):
    plant(copy, FAULTS[name])
    status, said = verify(command, "--reps", 10, root=copy, cwd=copy)
    assert status == 1 and named in said


def test_too_few_replicates_get_a_warning_and_no_alarm(command, tmp_path):
    status, said = verify(command, "--reps", 10, "--seed", 3, cwd=tmp_path)
    assert status == 0 and "10 replicates are too few" in said


def test_the_record_is_no_input_and_a_small_shift_of_all_cells_shows(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "RECORD", tmp_path / "record.csv")
    monkeypatch.setattr(record, "FEWEST", 20)
    findings = audit.collect(study.run(20))  # with no record in existence
    audit.write_record(findings)
    assert audit.disagreements(findings.assign(recomputed=findings.recomputed * (1 + 1e-8))) == []
    assert "only in the record" in audit.disagreements(findings[1:])[0]

    findings.attrs = {}  # as from a run at some other seed
    shift = np.where(findings["item"].str.endswith("AE b"), findings.noise, 0)
    problems = audit.disagreements(findings.assign(recomputed=findings.recomputed + shift))
    assert problems and all("AE b: the whole column has moved" in line for line in problems)
