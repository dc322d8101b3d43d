"""Beyond the paper: how its EM and its intervals behave in a few of its own settings."""

from typing import Any

import numpy as np
import pandas as pd

from lfrps import kernels, likelihood
from lfrps.distributions import PARAMETERS
from lfrps.inference import intervals
from lfrps.inference.models import as_model
from lfrps.inference.scaled import Scaled
from lfrps.inference.search import local_maxima
from lfrps.inference.shortcut import profile_likelihood
from lfrps.numerics import Array
from lfrps.sample import as_sample
from lfrps.simulation import Cell, run_cells

from . import printed_errors

# Both families, weak and strong compounding, the smallest and the largest n.
SETTINGS = [
    (model, *truth, n)
    for model in ("lfrg", "lfrp")
    for truth in ((0.8, 0.8, 0.2), (0.3, 0.3, 0.8))
    for n in (30, 200)
]
METHODS = ("printed", "corrected", "profile")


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


def run(reps: int, seed: int, **options: Any) -> pd.DataFrame:
    """A line per replicate of each setting, saying which 95% intervals cover the truth.

    An interval that does not exist, because its variance is not positive, does not cover.
    """
    cells = [Cell.of(*setting, (seed, 1000 + i)) for i, setting in enumerate(SETTINGS)]
    frames = run_cells(cells, reps, extra=_against_the_maximum, **options)
    z = intervals.normal_point(0.95)
    for cell, runs in zip(cells, frames, strict=True):
        for name, true in zip(PARAMETERS, cell.truth, strict=True):
            miss = ((runs[name] - true) / z) ** 2
            runs[f"printed_{name}"] = miss <= runs[f"slip_var_{name}"]
            runs[f"corrected_{name}"] = miss <= runs[f"se_{name}"] ** 2
    return pd.concat(frames, keys=SETTINGS, names=["model", "true a", "true b", "true theta", "n"])
