"""Why an answer may be less sure than it sounds. Every output takes its warnings from here."""

from collections.abc import Iterator

import pandas as pd

from ..inference.existence import too_few_failures
from ..inference.misfit import Misfit
from ..sample import Sample
from .rounding import amount
from .summary import NEGLIGIBLE

_FEW = 20  # failures: about the fewest with which the coverage of the intervals was measured


def cautions(sample: Sample, ranking: pd.DataFrame, found: Misfit, unseen: float) -> Iterator[str]:
    """The gravest first. At most the share `unseen` fails before the data begin."""
    one_parameter = ranking.k.max() == 1 and (ranking.status == "failed").any()
    one_age = too_few_failures(sample, "", 2)
    if found.bad:
        which = "Even the best" if len(ranking) > 1 else "The"
        yield (
            f"{which} model fits badly: at age {amount(found.age)} its survival is "
            f"{amount(100 * found.gap, 2)} percentage points from the data's, and it misses by "
            "more than chance allows. Trust no limit that rests on the models alone."
            + " Look for mixed groups of units, or several ways to fail."
            * (not one_age)
        )
    if sample.events < _FEW:
        yield (
            f"With only {sample.events} failure{'s' * (sample.events > 1)}, the fit can hardly be "
            "checked, and the intervals may be too narrow."
        )
    if one_parameter:
        yield "These data can settle only one parameter, so the models' shapes are assumed."
    elif one_age:
        yield (
            "All the failures may have come at one age. So the data say little of the shape of "
            "the survival curve, and the estimates rest on the models."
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
