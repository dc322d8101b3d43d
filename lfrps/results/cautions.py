"""Why an answer may be less sure than it sounds. Every output takes its warnings from here."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..inference.existence import too_few_failures
from ..inference.misfit import widest_gap
from ..inference.search import Estimate
from .rounding import amount
from .summary import NEGLIGIBLE

_FEW = 20  # failures: about the fewest with which the coverage of the intervals was measured


def _bad_fit(best: Estimate, alone: bool) -> str:
    age, fitted, seen, _ = widest_gap(best)
    decimals = max(int(np.ceil(-np.log10(100 * abs(fitted - seen) + 1e-6))) + 1, 0)
    return (
        f"{'The' if alone else 'Even the best'} model fits badly. It says that "
        f"{1 - fitted:.{decimals}%} fail by age {amount(age)}, where the data say "
        f"{1 - seen:.{decimals}%}. It misses by more than chance allows, so trust no number that "
        "rests on the models alone."
    )


def cautions(best: Estimate, ranking: pd.DataFrame, bad: bool, unseen: float) -> Iterator[str]:
    """The gravest first. At most the share `unseen` fails before the data begin."""
    sample = best.sample
    one_parameter = ranking.k.max() == 1 and (ranking.status == "failed").any()
    one_age = too_few_failures(sample, "", 2)
    if bad:
        advice = "" if one_age else " Look for mixed groups of units, or several ways to fail."
        yield _bad_fit(best, alone=len(ranking) == 1) + advice
    if sample.events < _FEW:
        failures = "1 failure" if sample.events == 1 else f"{sample.events} failures"
        yield (
            f"With only {failures}, the fit can hardly be checked, and the intervals may be too "
            "narrow."
        )
    if one_parameter:
        yield "These data can settle only one parameter, so the models' shapes are assumed."
    elif one_age:
        cause = "The failures may all have come at one age, so the data say"
        yield (
            f"{'One failure says' if sample.events == 1 else cause} little of the shape of the "
            "survival curve. The estimates rest on the models."
        )
    start = sample.watched.start
    if sample.watched is not sample:
        yield (
            f"Too few units were at risk before age {amount(start)} for a model-free curve. The "
            "curve and the lives therefore count only units that reach that age. The fitted "
            "models use every row."
        )
    elif unseen > NEGLIGIBLE:
        yield (
            f"No unit was seen before age {amount(start)}, so the data say nothing of earlier "
            "failures. The lives therefore count only units that reach that age."
        )
