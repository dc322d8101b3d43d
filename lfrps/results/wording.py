"""An `Answer` in plain words. The terminal and the report say the same."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..baselines import RIVALS
from ..inference.existence import too_few_failures
from ..inference.models import BINOMIAL, MODELS, as_model
from .answer import Answer
from .ensemble import EQUALLY_GOOD
from .rounding import amount, exactly, percents

NO_ANSWER = (
    "None can be given. Each fit all but has a last possible lifetime, where neither AIC nor an "
    "interval holds. Fit other models too."
)
_FEW = 20  # failures: about the fewest with which the coverage of the intervals was measured


def spelt_out(name: str) -> str:
    known = name in MODELS or name in RIVALS
    return as_model(name, 2 if name in BINOMIAL else None).title if known else name


def both_names(name: str) -> str:
    """A model's name in full, with the short one that `--model` takes."""
    return name if spelt_out(name) == name else f"{spelt_out(name)} ({name})"


def _with_interval(row: pd.Series, after: str) -> str:
    digits = next((d for d in range(3, 9) if amount(row.lower, d) != amount(row.upper, d)), 3)
    digits += digits > 3
    estimate, lower, upper = (amount(value, digits) for value in row.iloc[:3])
    span = f"{lower} or more" if row.upper == np.inf else f"{lower} to {upper}"
    return f"{estimate}{after} (95% interval {span})"


def _unit(answer: Answer) -> str:
    return f" {answer.unit}".rstrip()


def _lives(answer: Answer) -> Iterator[str]:
    outside = {
        "beyond the data": f" This is extrapolated: the data end at {amount(answer.sample.last)}.",
        "before the data": f" This is extrapolated: the data begin at {amount(answer.start)}.",
    }
    for p, name, share in ((0.5, "median", "half"), (0.1, "B10", "10%")):
        row = answer.lives.loc[p]
        life = _with_interval(row, _unit(answer))
        yield f"The {name} life is {life}: {share} fail by then.{outside.get(row.note, '')}"


def _risk(answer: Answer) -> str:
    def compared(position: int) -> str:
        (earlier, later), row = answer.risk.index[position], answer.risk.iloc[position]
        later, earlier = (exactly(float(f"{age:.8g}")) for age in (later, earlier))
        return (
            f"age {later}{_unit(answer)} it is {_with_interval(row, f' times that at {earlier}')}"
        )

    whole, first, second = answer.risk.trend
    if first and second and first != second:
        both = f"At {compared(1)}, and at {compared(2)}"
        return f"The risk of failure {first} at first, and then {second}. {both}."
    for position, when in enumerate(("with age", "early in life", "late in life")):
        if trend := (whole, first, second)[position]:
            return f"The risk of failure {trend} {when}. At {compared(position)}."
    if answer.together.members() == ["exp"]:
        return "The risk of failure is constant under the one model that counts."
    return f"The data do not show whether the risk of failure rises or falls. At {compared(0)}."


def _models(answer: Answer) -> str:
    best, behind = answer.together.best.model, answer.together.ranking.delta_aic.dropna()
    if len(behind) == 1:
        return f"Only the {best.title} model was ranked, so it is taken as given."
    said = f"Of {len(behind)} models, the best is the {best.title}"
    if best.name in RIVALS and (ours := [name for name in behind.index if name in MODELS]):
        said += (
            ", a standard one from outside the linear failure rate-power series class. It beats "
            f"the best of the class, the {spelt_out(ours[0])}, by {behind[ours[0]]:.1f} in AIC"
        )
    if answer.simpler:
        return f"{said}. A simpler model does about as well: the {spelt_out(answer.simpler[0])}."
    rivals = [name for name in behind.index if name in RIVALS and behind[name] <= EQUALLY_GOOD]
    if rivals and best.name not in RIVALS and len(best.free) > 1:
        said += f". The standard {spelt_out(rivals[0])} model does about as well"
    if len(best.free) == 1:
        return f"{said}. With one parameter, it is as simple as any."
    return f"{said}. No model with fewer parameters does as well."


def findings(answer: Answer) -> list[str]:
    """The answer itself."""
    return [*_lives(answer), _risk(answer), _models(answer)]


def cautions(answer: Answer) -> list[str]:
    """Why the findings may be less sure than they sound."""
    said, found = [], answer.misfit
    if found.bad:
        said.append(
            f"Even the best model fits badly. At {amount(found.age)}{_unit(answer)} its survival "
            f"is {amount(100 * found.gap, 2)} percentage points from the data's, and its hazard "
            f"misses by more than chance allows (p = {max(found.pvalue, 1e-12):.1g}). The "
            "intervals do not allow for this. Look for mixed groups of units, or several ways to "
            "fail."
        )
    if answer.sample.events < _FEW:
        said.append(
            f"With only {answer.sample.events} failure{'s' * (answer.sample.events > 1)}, the fit "
            "can hardly be checked, and the intervals may be too narrow."
        )
    ranking = answer.together.ranking
    if ranking.k.max() == 1 and (ranking.status == "failed").any():
        said.append(
            "These data can settle only one parameter. So the shape of the survival curve is "
            "assumed, and the intervals do not allow for other shapes."
        )
    elif too_few_failures(answer.sample, "", 2):
        said.append(
            "All the failures may have come at one age. So the data say little of the shape of "
            "the survival curve, and the answer rests on the models."
        )
    if answer.start:
        said.append(
            f"No unit was seen before age {amount(answer.start)}. The median and the B10 life "
            "count from age 0, so they depend on what the models assume about earlier failures."
        )
    return said


def basis(answer: Answer) -> str:
    """What the intervals mean, and the unit if the file names none."""
    count = len(answer.together.members())
    said = f"The intervals allow for the choice of model: they span the {count} that fit well."
    if count == 1:
        said = "No other model comes close to the best, so the intervals are its own."
    said = said if len(answer.together.fits) > 1 else ""
    return (said + " Times are in the file's own unit." * (not answer.unit)).strip()


def check_of_fit(answer: Answer) -> str:
    """What the test behind the warning of a bad fit found, whether or not it warns."""
    found = answer.misfit
    said = (
        f"The fitted survival is at most {amount(100 * found.gap, 2)} percentage points from the "
        "model-free curve. "
    )
    if np.isnan(found.pvalue):
        return said + "The failures are too few, or too coarsely dated, to test the fit."
    return (
        said
        + f"A test of its hazard, stretch by stretch, gives p = {max(found.pvalue, 1e-12):.2g}."
    )


def tables(answer: Answer) -> dict[str, tuple[str, pd.DataFrame]]:
    """By name, each table's heading and its cells as text."""

    def cells(table: pd.DataFrame, first: str, labels: Iterable[str], column: str) -> pd.DataFrame:
        numbers = table.iloc[:, :3]
        text = numbers.map(amount) if table is answer.lives else numbers.apply(percents, axis=1)
        shown = pd.DataFrame(
            {column: text.estimate, "95% interval": text.lower + " to " + text.upper}
            | ({"extrapolated": table.note} if (table.note != "").any() else {})
        )
        return shown.set_axis(pd.Index(labels, name=first))

    age = f"age ({answer.unit})" if answer.unit else "age"
    reached = f", for units that reach age {amount(answer.start)}" * bool(answer.start)
    stretch = exactly(answer.stretch) + _unit(answer)
    survival, lasting, lives = answer.survival, answer.lasting, answer.lives
    return {
        "survival": (
            f"Survival to each age{reached}",
            cells(survival, age, map(exactly, survival.index), "surviving"),
        ),
        "lasting": (
            f"The chance that a working unit lasts a further {stretch}",
            cells(lasting, f"present {age}", map(exactly, lasting.index), "chance"),
        ),
        "lives": (
            "The age by which each share has failed",
            cells(lives, "failed", map("{:.0%}".format, lives.index), age),
        ),
    }


def text(answer: Answer) -> str:
    """For a terminal."""
    said = [*(f"Warning: {words}" for words in cautions(answer)), *findings(answer), basis(answer)]
    parts = [textwrap.fill(words, 88, break_on_hyphens=False) for words in said if words]
    for name, (heading, table) in tables(answer).items():
        if name != "lives":
            rows = table.reset_index().to_string(index=False, col_space=12).splitlines()
            parts.append("\n".join([f"{heading}:", *map(str.rstrip, rows)]))
    return "\n\n".join(parts)
