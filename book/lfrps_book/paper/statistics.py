"""The columns of Tables 1-4, each computed from the replicates with its Monte Carlo error."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lfrps.distributions import PARAMETERS
from lfrps.numerics import Array
from lfrps.simulation import PAIRS

ERRORS = 3  # a cell is allowed this many combined Monte Carlo errors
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


def median(values: Array) -> Statistic:
    if len(values) < 2:
        return np.nan, np.nan
    reach = min(1 / np.sqrt(len(values)), 0.5)  # two standard errors of a rank
    low, middle, high = np.quantile(values, [0.5 - reach, 0.5, 0.5 + reach])
    return middle, (high - low) / 4


def across_replicates(estimates: Sequence[Array], truth: Sequence[float]) -> dict[str, Statistic]:
    """The columns that measure the estimates of a, b and theta themselves, and ``rmse_*``."""
    centred = [(e - e.mean()) * np.sqrt(len(e) / (len(e) - 1)) for e in estimates]
    row = {}
    for name, values, true, deviation in zip(PARAMETERS, estimates, truth, centred, strict=True):
        mean, error = row[f"mean_{name}"] = _mean(values)
        row[f"bias_{name}"] = mean - true, error
        row[f"rmse_{name}"] = _root_mean((values - true) ** 2)
        row[f"sim_sd_{name}"] = _root_mean(deviation**2)
    return row | {f"sim_cov_{k}": _mean(centred[i] * centred[j]) for k, (i, j) in PAIRS.items()}


def from_information(runs: pd.DataFrame) -> dict[str, Statistic]:
    """The EM columns, and as ``slip_*`` what the misprinted formulas give for them."""
    regular, row = ~runs.singular.to_numpy(), {}
    for name in PARAMETERS:
        # A mean of inverses of nearly singular matrices does not settle down; a median does.
        row[f"em_se_{name}"] = median(runs[f"se_{name}"].to_numpy()[regular])
        row[f"slip_se_{name}"] = _root_mean(runs[f"slip_var_{name}"].to_numpy())
    for pair in PAIRS:
        row[f"em_cov_{pair}"] = median(runs[f"cov_{pair}"].to_numpy()[regular])
        row[f"slip_cov_{pair}"] = _mean(runs[f"slip_cov_{pair}"].to_numpy())
    return row
