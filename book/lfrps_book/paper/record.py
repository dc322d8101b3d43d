"""The committed record of the findings, and the comparison that `lfrps verify` makes with it.

The record is never an input to a result.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lfrps.distributions import PARAMETERS
from lfrps.sources import DATA

from .statistics import median
from .study import PAPER_REPS, Study

RECORD = DATA / "audit_record.csv"
FEWEST = 500  # with fewer replicates, Monte Carlo errors are too rough to judge by
TIGHT = 0.01  # Monte Carlo errors allowed at the record's own seed, for a processor's rounding
DRIFT = 7  # the same for one value at another seed
JOINT = 5  # standard errors allowed to the mean shift of a whole column
_KEY = ["source", "item"]
_NUMBERS = ["published", "recomputed", "tolerance", "noise", "slips", "slip_noise"]
_WORDS = ["verdict", "evidence", "size", "repeats"]


@dataclass(frozen=True)
class Run:
    """How a study was run, and steady summaries of it that no table prints.

    The count of iterations shows a changed stopping rule long before the estimates do, and the
    medians of the slips show a change that their erratic means would hide.
    """

    seed: int | None
    reps: int
    gauges: tuple[tuple[str, str, float, float], ...]  # source, item, value, Monte Carlo error

    @classmethod
    def of(cls, study: Study) -> "Run":
        gauges = []
        for row, runs in zip(study.shown.itertuples(), study.runs, strict=True):
            where = f"n={row.n} a={row.a} b={row.b} theta={row.theta}"
            steps = np.log(runs.iterations.to_numpy())
            found = {"mean log iterations": (steps.mean(), steps.std() / np.sqrt(len(steps)))}
            for name in PARAMETERS:
                found[f"median slip variance {name}"] = median(runs[f"slip_var_{name}"].to_numpy())
            gauges += [(f"Table {row.table}", f"{where}: {k}", *v) for k, v in found.items()]
        return cls(study.seed, study.reps, tuple(gauges))

    def __deepcopy__(self, memo: Any) -> "Run":
        return self  # pandas copies a frame's attrs at every step


class Comparison(NamedTuple):
    method: str  # a sentence on what was compared, and how
    problems: list[str]
    complete: bool  # False if the simulated values were not compared


def _table(findings: pd.DataFrame) -> pd.DataFrame:
    """The findings and the run's gauges, in the record's columns."""
    table = findings[_KEY + _NUMBERS + _WORDS]
    if run := findings.attrs.get("run"):
        table = pd.concat([table, pd.DataFrame(run.gauges, columns=[*_KEY, "recomputed", "noise"])])
    return _tidy(table)


def _tidy(table: pd.DataFrame) -> pd.DataFrame:
    table = table.fillna(dict.fromkeys(["slips", *_WORDS], "") | {"slip_noise": 0.0})
    return table.astype({"published": float})


def write(findings: pd.DataFrame) -> None:
    run = findings.attrs["run"]
    text = _table(findings).to_csv(index=False, float_format="%.10g", lineterminator="\n")
    RECORD.write_text(f"# seed {run.seed}, {run.reps} replicates\n{text}", encoding="utf-8")


def compare(findings: pd.DataFrame) -> Comparison:
    with RECORD.open(encoding="utf-8") as file:
        seed, reps = map(int, re.findall(r"\d+", file.readline()))
        record = _tidy(pd.read_csv(file, dtype={"slips": str}, keep_default_na=False, na_values=""))
    run = findings.attrs.get("run", Run(None, PAPER_REPS, ()))
    same, enough = (run.seed, run.reps) == (seed, reps), run.reps >= FEWEST
    if not run.gauges:
        record = record[record.verdict != ""]
    both = _table(findings).merge(record, "outer", _KEY, suffixes=("", "_was"), indicator="found")
    problems = []
    for row in both.itertuples():
        # More replicates put more cases beyond doubt, so Section 6's counts need the record's own.
        judged = enough and (row.source != "Section 6" or run.reps == reps)
        said = _departures(row, TIGHT if same else DRIFT if judged else None)
        problems += [f"{row.source}, {row.item}: {sentence}" for sentence in said]

    own = f"the record's seed ({seed}) and {reps} replicates"
    if same:
        method = f"Compared tightly, at {own}: every value, slip and verdict."
    elif enough:
        problems += _shifts(both[both.found == "both"])
        method = (
            f"Compared statistically, since this run does not have {own}: simulated values by "
            "their Monte Carlo errors, singly and column by column. All others were held tightly."
        )
    else:
        method = (
            f"Warning: {run.reps} replicates are too few to judge by, so the simulated values were "
            f"not compared; that takes {FEWEST}. All others were held tightly."
        )
    return Comparison(method, problems, same or enough)


def _departures(row: Any, errors: float | None) -> Iterator[str]:
    """What has changed in one finding, if a simulated value may move by so many errors."""
    if row.found != "both":
        yield f"{'not in' if row.found == 'left_only' else 'only in'} the record"
        return
    simulated = row.noise_was != 0
    reach = slip_reach = 0.0 if simulated else row.tolerance / 1000
    checks = [("published", row.published, row.published_was, reach)]
    if simulated and errors:
        reach = errors * np.hypot(row.noise, row.noise_was)
        slip_reach = errors * np.hypot(row.slip_noise, row.slip_noise_was)
    if errors or not simulated:
        checks += [("recomputed", row.recomputed, row.recomputed_was, reach)]
    if errors == TIGHT or not simulated:
        slips, were = ([*map(float, text.split())] for text in (row.slips, row.slips_was))
        checks += [("the tolerance", row.tolerance, row.tolerance_was, 10 * reach)]
        checks += [("the number of slips", len(slips), len(were), 0)]
        checks += [("a slip", *pair, slip_reach) for pair in zip(slips, were, strict=False)]
        # Where rounding has moved a simulated value at all, a verdict on an edge may flip with it.
        if not simulated or all(_near(now, was, 0) for _, now, was, _ in checks):
            for name in _WORDS:
                if (now := getattr(row, name)) != (was := getattr(row, f"{name}_was")):
                    yield f"the {name} is {now or 'none'}, the record has {was or 'none'}"
    for name, now, was, allowed in checks:
        if not _near(now, was, allowed):
            yield f"{name} is {now:.8g}, the record has {was:.8g}"


def _near(now: float, was: float, allowed: float) -> bool:
    gap = abs(now - was)
    return gap <= 1e-6 * abs(was) or gap <= allowed or (np.isnan(now) and np.isnan(was))


def _shifts(both: pd.DataFrame) -> list[str]:
    """The columns that have moved as a whole. Rows have their own samples, so shifts add up."""
    cells = both[both["item"].str.startswith("n=") & (both.repeats == "")]
    slips, slips_were = (pd.to_numeric(cells[k], "coerce") for k in ("slips", "slips_was"))
    moves = {
        "": (cells.recomputed - cells.recomputed_was) / np.hypot(cells.noise, cells.noise_was),
        " under its slip": (slips - slips_were) / np.hypot(cells.slip_noise, cells.slip_noise_was),
    }
    column = cells["item"].str.partition(": ")[2]
    tables = {"Tables 1-2": "[12]", "Tables 3-4": "[34]", "Tables 1-4": "[1-4]"}
    return [
        f"{where}, {name}{what}: the whole column has moved, by {shift:+.1f} standard errors"
        for where, numbers in tables.items()
        for what, move in moves.items()
        for name, part in move[cells.source.str.contains(numbers)].dropna().groupby(column)
        if abs(shift := part.sum() / np.sqrt(len(part))) > JOINT
    ]
