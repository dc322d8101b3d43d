"""Section 6's five conclusions, each as a count of cases that contradict it beyond doubt."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from lfrps.distributions import PARAMETERS
from lfrps.numerics import Array

from .findings import DECISIVE, Finding
from .statistics import ERRORS, GROUPS

SMALL_BIAS, CLOSE = 0.5, 0.25  # "small", in standard deviations; "quite close", as a share
EXCEPTIONS = 0.1  # the share of cases that may go against a tendency


def judge(
    shown: pd.DataFrame, runs: list[pd.DataFrame], values: pd.DataFrame, noise: pd.DataFrame
) -> Iterator[Finding]:
    def growth(columns: list[str], steps: list[tuple[int, int]]) -> Array:
        """How far the size of each column rises from one n to another, in Monte Carlo errors."""
        index = pd.MultiIndex.from_frame(shown[["n", "family", *PARAMETERS]])
        size, error = (frame[columns].set_axis(index) for frame in (values.abs(), noise))
        rises = [
            (size.xs(large) - size.xs(small)) / (error.xs(large) ** 2 + error.xs(small) ** 2) ** 0.5
            for small, large in steps
            if {small, large} <= set(shown.n)
        ]
        return np.concatenate([[], *(rise.dropna().to_numpy().ravel() for rise in rises)])

    stuck = sum(int((~row.converged).sum()) for row in runs)
    note = f"Out of {sum(map(len, runs))} replicates."
    yield Finding("Section 6", "(i) EM always converges", 0, stuck, 0, note, stakes=DECISIVE)

    last = shown.n == 200
    (bias, sd, se), (bias_noise, sd_noise, se_noise), (_, printed_sd, printed_se) = (
        [frame.loc[last, GROUPS[group]].to_numpy(float) for group in ("Bias", "Sim.std", "EM.std")]
        for frame in (values, noise, shown)
    )
    yield from _tendency(
        "(ii) the biases are small",
        f"biases at n = 200 above {SMALL_BIAS} standard deviations",
        (np.abs(bias) - SMALL_BIAS * sd) / bias_noise,
        our_reading=True,
    )
    yield from _tendency(
        "(iii) the estimates are consistent",
        "root mean squared errors that are larger at n = 200 than at n = 30",
        growth([f"rmse_{name}" for name in PARAMETERS], [(30, 200)]),
        our_reading=True,  # no simulation can show a limit
    )
    yield from _tendency(
        "(iv) errors and covariances fall as n grows",
        "standard deviations and covariances that grow from one n to the next",
        growth(GROUPS["Sim.std"] + GROUPS["Sim.Cov"], [(30, 70), (70, 100), (100, 200)]),
    )
    yield from _tendency(
        "(v) the information's errors are close to the simulated ones",
        f"corrected standard errors at n = 200 more than {CLOSE:.0%} from the simulated",
        (np.abs(se - sd) - CLOSE * sd) / np.hypot(se_noise, sd_noise),
        our_reading=True,
        more=f" In the paper's own tables, {np.sum(printed_se < printed_sd / 2)} are less than "
        "half of the simulated value.",
    )


def _tendency(
    item: str, what: str, excess: Array, our_reading: bool = False, more: str = ""
) -> Iterator[Finding]:
    """A claim about many cases, given by how many Monte Carlo errors each goes against it."""
    if excess.size:
        count, chance = int(np.sum(excess > ERRORS)), special.ndtr(excess - ERRORS)
        yield Finding(
            "Section 6",
            item,
            0,
            count,
            int(EXCEPTIONS * excess.size),
            f"Counts {what}, out of {excess.size}.{more}",
            noise=np.sqrt(1 + 2 * np.nansum(chance * (1 - chance))),
            stakes=DECISIVE,
            loose=our_reading or count > 0,
        )
