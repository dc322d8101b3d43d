"""Beyond the paper: how its EM and its intervals behave in a few of its own settings."""

from typing import Any

import numpy as np
import pandas as pd

from lfrps import kernels, likelihood, parallel
from lfrps.distributions import PARAMETERS
from lfrps.inference import intervals
from lfrps.inference.models import as_model
from lfrps.inference.scaled import Scaled
from lfrps.inference.search import local_maxima, maximise
from lfrps.inference.shortcut import profile_likelihood
from lfrps.numerics import Array
from lfrps.sample import as_sample
from lfrps.simulation import Cell, run_cells

from . import printed_errors

# Both families, two of the paper's values of theta, the smallest and the largest n.
SETTINGS = [
    (model, *truth, n)
    for model in ("lfrg", "lfrp")
    for truth in ((0.8, 0.8, 0.2), (0.3, 0.3, 0.8))
    for n in (30, 200)
]
METHODS = ("printed", "corrected", "profile")
_LEVELS = ["model", "true a", "true b", "true theta", "n"]


@kernels.required()
def _against_the_maximum(cell: Cell, x: Array, estimates: Array) -> dict[str, Array]:
    model = as_model(cell.model, extended=False)
    depth, rows = intervals.normal_point(0.95) ** 2 / 2, []
    for time, estimate in zip(x, estimates, strict=True):
        sample = as_sample(time)
        profile = profile_likelihood(Scaled.of(sample), model)
        top = local_maxima(profile)[0]
        row = {"gap": top.loglik - likelihood.value(sample, cell.series, estimate)}
        row |= {"best_theta": top.point[-1], "limit": top.is_limit}
        floor = top.loglik - profile.data.offset - depth
        for name, true in zip(PARAMETERS, cell.truth, strict=True):
            row[f"profile_{name}"] = intervals.highest_with(profile, name, true) >= floor
        rows.append(row)
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return columns | printed_errors.columns(cell, x, estimates)


def _cells(seed: int) -> list[Cell]:
    return [Cell.of(*setting, (seed, 1000 + i)) for i, setting in enumerate(SETTINGS)]


def run(reps: int, seed: int, **options: Any) -> pd.DataFrame:
    """A line per replicate of each setting, saying which 95% intervals cover the truth.

    An interval that does not exist, because its variance is not positive, does not cover.
    """
    cells = _cells(seed)
    frames = run_cells(cells, reps, extra=_against_the_maximum, **options)
    z = intervals.normal_point(0.95)
    for cell, runs in zip(cells, frames, strict=True):
        for name, true in zip(PARAMETERS, cell.truth, strict=True):
            miss = ((runs[name] - true) / z) ** 2
            runs[f"printed_{name}"] = miss <= runs[f"slip_var_{name}"]
            runs[f"corrected_{name}"] = miss <= runs[f"se_{name}"] ** 2
    return pd.concat(frames, keys=SETTINGS, names=_LEVELS)


@kernels.required()
def _profile_widths(cell: Cell, reps: int) -> pd.DataFrame:
    model, rows = as_model(cell.model, extended=False), []
    for time in cell.samples(reps):
        region = intervals.Region(maximise(as_sample(time), model), 0.95)
        # The extremes of the traced surface are within a per cent of the solved limits.
        a, b, _ = np.ptp(region.outline, axis=1)
        rows.append([a, b, np.ptp(region.interval("theta"))])
    return pd.DataFrame(rows, columns=[f"profile_{name}" for name in PARAMETERS])


def widths(runs: pd.DataFrame, seed: int, profiled: int, **options: Any) -> pd.DataFrame:
    """The median width of each interval of `run`, by setting.

    A profile interval costs far more to find than to test, so only the first `profiled`
    samples of each setting have theirs measured.
    """
    z, wald = intervals.normal_point(0.95), {}
    for name in PARAMETERS:
        variance = runs[f"slip_var_{name}"]
        wald[f"printed_{name}"] = 2 * z * np.sqrt(variance.where(variance > 0))
        wald[f"corrected_{name}"] = 2 * z * runs[f"se_{name}"]
    medians = pd.DataFrame(wald).groupby(level=list(range(len(_LEVELS))), sort=False).median()
    pieces = [(cell, profiled) for cell in _cells(seed)]
    profile = [found.median() for found in parallel.run(_profile_widths, pieces, **options)]
    return medians.join(pd.DataFrame(profile, medians.index))
