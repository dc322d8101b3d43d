"""Section 6: the simulation study of Tables 1-4, cell by cell."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from joblib import Memory

from lfrps._moved import former_names
from lfrps.distributions import PARAMETERS
from lfrps.numerics import whole_number
from lfrps.simulation import Cell, at, run_cells

from . import conclusions, printed, printed_errors
from .findings import DECISIVE, Finding, Slip, rounding
from .slips import slip
from .statistics import ERRORS, HEADINGS, Statistic, across_replicates, from_information

__getattr__ = former_names(__name__)

PAPER_REPS = 1000
SHARED = "LFRPS_SHARED"  # a folder, for the length of one build, in which chapters share a study
STATED, SUSPECTED = 1e-5, 1e-4  # EM's tolerance: in the paper's text, and to judge by its tables
LOOSER = (1e-3, 5e-4, 2e-4, SUSPECTED, 5e-5, 2e-5)
MODEL = {"geometric": "lfrg", "poisson": "lfrp"}
_MEDIAN = "Median over replicates with a regular information."


@dataclass(frozen=True)
class Study:
    """The printed rows, and for each a frame with a line per replicate."""

    shown: pd.DataFrame
    runs: list[pd.DataFrame]
    seed: int | None = None

    @property
    def reps(self) -> int:
        return len(self.runs[0])

    def stopped_at(self, tol: float) -> dict[int, dict[str, Statistic]]:
        """The columns measured across replicates, by row, had EM stopped at one of `LOOSER`."""
        names = [name if tol == STATED else at(name, tol) for name in PARAMETERS]
        truths = self.shown[list(PARAMETERS)].to_numpy()
        return {
            number: across_replicates([runs[name].to_numpy() for name in names], truth)
            for number, runs, truth in zip(self.shown.index, self.runs, truths, strict=True)
        }

    @cached_property
    def _both(self) -> pd.DataFrame:
        rows = zip(self.stopped_at(STATED).values(), map(from_information, self.runs), strict=True)
        return pd.DataFrame([across | within for across, within in rows], self.shown.index)

    @cached_property
    def values(self) -> pd.DataFrame:
        """The recomputed tables."""
        return self._both.map(lambda statistic: statistic[0])

    @cached_property
    def noise(self) -> pd.DataFrame:
        """The Monte Carlo error of each of `values`."""
        return self._both.map(lambda statistic: statistic[1])

    def accounts(self) -> pd.DataFrame:
        """What became of every replicate, by row of the tables."""
        counts = [
            {
                "replicates": len(runs),
                "converged": runs.converged.sum(),
                "singular": runs.singular.sum(),
                "a or b at 0": ((runs.a == 0) | (runs.b == 0)).sum(),
                "step halved": (runs.halved > 0).sum(),
                "iterations": runs.iterations.sum(),
            }
            for runs in self.runs
        ]
        settings = self.shown[["family", "n", *PARAMETERS]]
        return settings.join(pd.DataFrame(counts, self.shown.index))

    def combined(self, row: dict[str, Any], column: str, error: float) -> float:
        """The Monte Carlo error of our value less the printed one, given that of ours."""
        kind, _, name = column.partition("_")
        if kind in ("mean", "bias"):  # here the paper gives its own spread
            return np.hypot(error, float(row[f"sim_sd_{name}"]) / np.sqrt(PAPER_REPS))
        return error * np.sqrt(1 + self.reps / PAPER_REPS)  # its error is taken to be like ours

    def _slip(self, row: dict[str, Any], column: str, statistic: Statistic) -> Slip:
        (value, error), text = statistic, row[column]
        margin, keys, erratic = ERRORS * self.combined(row, column, error), "stop", False
        if column.startswith("em_"):
            keys = f"{printed_errors.KEYS[MODEL[row['family']]]} stop"
            erratic = not margin <= max(abs(float(text)) / 2, rounding(text))
        return slip(keys, value, margin + rounding(text), noise=error, erratic=erratic)

    @cached_property
    def cells(self) -> dict[tuple[int, str], Finding]:
        """Every cell of the tables, by row and column."""
        found, ours, early = {}, self._both.to_dict("index"), self.stopped_at(SUSPECTED)
        for number, row in self.shown.to_dict("index").items():
            where = f"n={row['n']} a={row['a']} b={row['b']} theta={row['theta']}"
            for column, heading in HEADINGS.items():
                (value, error), (kind, _, name) = ours[number][column], column.partition("_")
                slipped = ours[number][f"slip_{name}"] if kind == "em" else early[number][column]
                found[number, column] = printed.cell(
                    f"Table {row['table']}",
                    f"{where}: {heading}",
                    row[column],
                    value,
                    ERRORS * self.combined(row, column, error),
                    note=_MEDIAN if kind == "em" else "",
                    slips=(self._slip(row, column, slipped),),
                    noise=error,
                    repeats=f"{where}: AE {name}" if kind == "bias" else "",
                    # Conclusion (v) rests on the standard errors at the largest n.
                    stakes=DECISIVE if column == "em_se_theta" and row["n"] == 200 else "",
                )
        return found

    def conclusions(self) -> Iterator[Finding]:
        """The paper's five conclusions."""
        return conclusions.judge(self.shown, self.runs, self.values, self.noise)


def run(
    reps: int = PAPER_REPS,
    seed: int = 0,
    sizes: Sequence[int] | None = None,
    *,
    rows: Sequence[int] | None = None,
    **options: Any,
) -> Study:
    """Run the rows of Tables 1-4 with these sizes or numbers. `options` go to `parallel.run`."""
    shown = printed.simulation()
    if sizes is not None:
        shown = shown[shown.n.isin(sizes)]
    if rows is not None:
        shown = shown.loc[list(rows)]
    cells = [
        Cell.of(MODEL[row.family], row.a, row.b, row.theta, row.n, (seed, row.Index))
        for row in shown.itertuples()
    ]
    reps = whole_number("reps", reps, least=10)
    options = {"tol": STATED, "looser": LOOSER, "extra_tol": SUSPECTED, **options}
    where = {name: options.pop(name, None) for name in ("jobs", "scheduler", "progress")}
    shared = Memory(os.environ.get(SHARED) if reps <= 5 * PAPER_REPS else None, verbose=0)
    return Study(shown, shared.cache(_runs, ignore=["where"])(cells, reps, options, where), seed)


def _runs(
    cells: list[Cell], reps: int, options: dict[str, Any], where: dict[str, Any]
) -> list[pd.DataFrame]:
    return run_cells(cells, reps, **{"extra": printed_errors.columns, **options, **where})
