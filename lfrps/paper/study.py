"""Section 6: the simulation study of Tables 1-4, and the five conclusions drawn from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..inference.models import PARAMETERS
from ..numerics import Array, whole_number
from ..simulation import PAIRS, Cell, run_cells
from . import printed, printed_errors
from .findings import Finding, Slip

ERRORS = 3  # a cell is allowed this many combined Monte Carlo errors
PAPER_REPS = 1000
SMALL_BIAS, CLOSE = 0.5, 0.25  # "small", in standard deviations; "quite close", as a share
MODEL = {"geometric": "lfrg", "poisson": "lfrp"}
GROUPS = {
    "AE": [f"mean_{name}" for name in PARAMETERS],
    "Bias": [f"bias_{name}" for name in PARAMETERS],
    "Sim.std": [f"sim_sd_{name}" for name in PARAMETERS],
    "EM.std": [f"em_se_{name}" for name in PARAMETERS],
    "Sim.Cov": [f"sim_cov_{pair}" for pair in PAIRS],
    "EM.Cov": [f"em_cov_{pair}" for pair in PAIRS],
}
HEADINGS = {
    column: f"{group} {name}"
    for group, columns in GROUPS.items()
    for column, name in zip(columns, PAIRS if "Cov" in group else PARAMETERS, strict=True)
}
Statistic = tuple[float, float]  # a value and its Monte Carlo error


def _mean(values: Array) -> Statistic:
    return values.mean(), values.std(ddof=1) / np.sqrt(len(values))


def _root_mean(squares: Array) -> Statistic:
    mean, error = _mean(squares)
    return (np.sqrt(mean), error / (2 * np.sqrt(mean))) if mean > 0 else (np.nan, np.nan)


def _median(values: Array) -> Statistic:
    if len(values) < 2:
        return np.nan, np.nan
    reach = min(1 / np.sqrt(len(values)), 0.5)  # two standard errors of a rank
    low, middle, high = np.quantile(values, [0.5 - reach, 0.5, 0.5 + reach])
    return middle, (high - low) / 4


def _statistics(runs: pd.DataFrame, truth: Sequence[float]) -> dict[str, Statistic]:
    """One row of the tables, with ``rmse_*`` and the misprinted EM columns as ``slip_*``."""
    column = {name: runs[name].to_numpy() for name in runs}
    regular, unbiased = ~column["singular"], np.sqrt(len(runs) / (len(runs) - 1))
    centred = [(column[name] - column[name].mean()) * unbiased for name in PARAMETERS]
    row = {}
    for name, true, deviation in zip(PARAMETERS, truth, centred, strict=True):
        row[f"mean_{name}"] = _mean(column[name])
        row[f"bias_{name}"] = _mean(column[name] - true)
        row[f"rmse_{name}"] = _root_mean((column[name] - true) ** 2)
        row[f"sim_sd_{name}"] = _root_mean(deviation**2)
        # A mean of inverses of nearly singular matrices does not settle down; a median does.
        row[f"em_se_{name}"] = _median(column[f"se_{name}"][regular])
        row[f"slip_se_{name}"] = _root_mean(column[f"slip_var_{name}"])
    for pair, (i, j) in PAIRS.items():
        row[f"sim_cov_{pair}"] = _mean(centred[i] * centred[j])
        row[f"em_cov_{pair}"] = _median(column[f"cov_{pair}"][regular])
        row[f"slip_cov_{pair}"] = _mean(column[f"slip_cov_{pair}"])
    return row


@dataclass(frozen=True)
class Study:
    """The printed rows, and for each a frame with a line per replicate."""

    shown: pd.DataFrame
    runs: list[pd.DataFrame]

    @property
    def reps(self) -> int:
        return len(self.runs[0])

    @cached_property
    def _both(self) -> pd.DataFrame:
        truths = self.shown[list(PARAMETERS)].to_numpy()
        return pd.DataFrame(map(_statistics, self.runs, truths), self.shown.index)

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

    @cached_property
    def cells(self) -> dict[tuple[int, str], Finding]:
        """Every cell of the tables, by row and column."""
        found, values, noise = {}, self.values.to_dict("index"), self.noise.to_dict("index")
        both = np.sqrt(1 + self.reps / PAPER_REPS)  # the paper's error is taken to be like ours
        for number, row in self.shown.to_dict("index").items():
            where = f"n={row['n']} a={row['a']} b={row['b']} theta={row['theta']}"
            for column, heading in HEADINGS.items():
                text, error = row[column], noise[number][column]
                kind, _, name = column.partition("_")
                combined, slips = error * both, []
                if kind in ("mean", "bias"):  # here the paper gives its own spread
                    combined = np.hypot(error, float(row[f"sim_sd_{name}"]) / np.sqrt(PAPER_REPS))
                margin = ERRORS * both * noise[number].get(f"slip_{name}", np.nan)
                # A slip so erratic that it could match anything explains nothing.
                if kind == "em" and margin <= max(abs(float(text)) / 2, printed.rounding(text)):
                    cause, value = (
                        printed_errors.SLIPS[MODEL[row["family"]]],
                        values[number][f"slip_{name}"],
                    )
                    slips = [Slip(cause, value, margin + printed.rounding(text))]
                found[number, column] = printed.cell(
                    f"Table {row['table']}",
                    f"{where}: {heading}",
                    text,
                    values[number][column],
                    ERRORS * combined,
                    note="Median over replicates with a regular information."
                    if kind == "em"
                    else "",
                    slips=tuple(slips),
                    noise=error,
                )
        return found

    def _growth(self, columns: list[str], steps: list[tuple[int, int]]) -> Array:
        """How far the size of each column rises from one n to another, in Monte Carlo errors."""
        index = pd.MultiIndex.from_frame(self.shown[["n", "family", *PARAMETERS]])
        size, noise = (frame[columns].set_axis(index) for frame in (self.values.abs(), self.noise))
        sizes = set(self.shown.n)
        rises = [
            (size.xs(large) - size.xs(small)) / (noise.xs(large) ** 2 + noise.xs(small) ** 2) ** 0.5
            for small, large in steps
            if {small, large} <= sizes
        ]
        return np.concatenate([[], *(rise.dropna().to_numpy().ravel() for rise in rises)])

    def conclusions(self) -> Iterator[Finding]:
        """The five conclusions, each as a count of cases that contradict it beyond doubt."""
        stuck = sum(int((~runs.converged).sum()) for runs in self.runs)
        note = f"Out of {self.reps * len(self.runs)} replicates."
        yield Finding("Section 6", "(i) EM always converges", 0, stuck, 0, note)

        last = self.shown.n == 200
        (bias, sd, se), (bias_noise, sd_noise, se_noise) = (
            [frame.loc[last, GROUPS[group]].to_numpy() for group in ("Bias", "Sim.std", "EM.std")]
            for frame in (self.values, self.noise)
        )
        spreads = GROUPS["Sim.std"] + GROUPS["Sim.Cov"]
        for item, what, excess in (
            (
                "(ii) the biases are small",
                f"biases at n = 200 above {SMALL_BIAS} standard deviations",
                (np.abs(bias) - SMALL_BIAS * sd) / bias_noise,
            ),
            (
                "(iii) the estimates are consistent",
                "root mean squared errors that are larger at n = 200 than at n = 30",
                self._growth([f"rmse_{name}" for name in PARAMETERS], [(30, 200)]),
            ),
            (
                "(iv) errors and covariances fall as n grows",
                "standard deviations and covariances that grow from one n to the next",
                self._growth(spreads, [(30, 70), (70, 100), (100, 200)]),
            ),
            (
                "(v) the information's errors are close to the simulated ones",
                f"corrected standard errors at n = 200 more than {CLOSE:.0%} from the simulated",
                (np.abs(se - sd) - CLOSE * sd) / np.hypot(se_noise, sd_noise),
            ),
        ):
            if excess.size:
                chance = special.ndtr(excess - ERRORS)
                noise = np.sqrt(1 + 2 * np.nansum(chance * (1 - chance)))
                if self.reps != PAPER_REPS:  # more replicates put more cases beyond doubt
                    noise = excess.size
                note = f"Counts {what}, out of {excess.size}."
                yield Finding(
                    "Section 6", item, 0, int(np.sum(excess > ERRORS)), 0, note, noise=noise
                )


def run(
    reps: int = PAPER_REPS, seed: int = 0, sizes: Sequence[int] | None = None, **options: Any
) -> Study:
    """Run the rows of Tables 1-4 with these sample sizes. `options` go to `parallel.run`."""
    shown = printed.simulation()
    if sizes is not None:
        shown = shown[shown.n.isin(sizes)]
    cells = [
        Cell.of(MODEL[row.family], row.a, row.b, row.theta, row.n, (seed, row.Index))
        for row in shown.itertuples()
    ]
    reps = whole_number("reps", reps, least=10)
    return Study(shown, run_cells(cells, reps, extra=printed_errors.columns, **options))
