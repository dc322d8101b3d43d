"""Which tolerance do Tables 1-4 fit? Half of the rows choose, and the others test the choice."""

from typing import Any

import numpy as np
import pandas as pd

from . import printed, study
from .statistics import ERRORS, GROUPS

_COLUMNS = GROUPS["AE"] + GROUPS["Sim.std"] + GROUPS["Sim.Cov"]


def halves() -> tuple[list[int], list[int]]:
    """The rows that choose and the rows that test: a chequerboard of settings and sizes."""
    rows = printed.simulation().index
    chooses = (rows % 12 + rows // 12) % 2 == 0
    return list(rows[chooses]), list(rows[~chooses])


def misfit(result: study.Study, rows: list[int]) -> pd.DataFrame:
    """How far these rows are from the print, by tolerance.

    ``distance`` is the root mean square of the gaps in Monte Carlo errors, which is 1 for two
    runs of one program. ``spread`` is the median of our standard deviations over the printed.
    """
    shown, table = result.shown.loc[rows].to_dict("index"), {}
    for tol in (*study.LOOSER, study.STATED):
        ours, gaps, ratios = result.stopped_at(tol), [], []
        for number, row in shown.items():
            for column in _COLUMNS:
                value, error = ours[number][column]
                gaps.append((value - float(row[column])) / result.combined(row, column, error))
            ratios += [ours[number][name][0] / float(row[name]) for name in GROUPS["Sim.std"]]
        table[tol] = {
            "distance": np.sqrt(np.mean(np.square(gaps))),
            "misses": np.sum(np.abs(gaps) > ERRORS),
            "spread": np.median(ratios),
        }
    return pd.DataFrame(table).T.rename_axis("tolerance")


def evidence(result: study.Study, **options: Any) -> dict[str, pd.DataFrame]:
    """`misfit` for the choosing rows of a full study, and for the others on the next seed."""
    choosing, testing = halves()
    fresh = study.run(result.reps, (result.seed or 0) + 1, rows=testing, **options)
    return {"choosing": misfit(result, choosing), "testing": misfit(fresh, testing)}
