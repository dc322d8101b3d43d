"""An `Answer` in plain words. The terminal and the report say the same."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..baselines import RIVALS
from ..inference.existence import too_few_failures
from ..inference.models import BINOMIAL, MODELS, as_model
from . import summary
from .answer import Answer
from .ensemble import EQUALLY_GOOD
from .rounding import amount, exactly, percents

NO_ANSWER = (
    "None can be given. Each fit all but has a last possible lifetime, where neither AIC nor an "
    "interval holds. Fit other models too."
)
_SIDES = "lower", "upper"


def spelt_out(name: str) -> str:
    known = name in MODELS or name in RIVALS
    return as_model(name, 2 if name in BINOMIAL else None).title if known else name


def both_names(name: str) -> str:
    """A model's name in full, with the short one that `--model` takes."""
    return name if spelt_out(name) == name else f"{spelt_out(name)} ({name})"


def _level(answer: Answer) -> str:
    return f"{100 * answer.level:g}%"


def _unit(answer: Answer) -> str:
    return f" {answer.unit}".rstrip()


def _digits(lower: float, upper: float) -> int:
    """Enough to tell two limits apart."""
    digits = next((d for d in range(3, 9) if amount(lower, d) != amount(upper, d)), 3)
    return digits + (digits > 3)


def _span(lower: float, upper: float) -> str:
    low, high = (amount(limit, _digits(lower, upper)) for limit in (lower, upper))
    if not upper < np.inf:
        return f"{low} or more" if lower >= 0 else "no limits"
    return f"{low} to {high}" if lower >= 0 else f"{high} or less"


def _with_interval(answer: Answer, estimate: float, limits: Iterable[float], after: str) -> str:
    lower, upper = limits
    shown = amount(estimate, _digits(lower, upper))
    return f"{shown}{after} ({_level(answer)} interval {_span(lower, upper)})"


def _limits(answer: Answer) -> list[str]:
    """The columns of the interval that is the answer."""
    return [side if answer.is_single else f"widened_{side}" for side in _SIDES]


def _strays(table: pd.DataFrame | pd.Series) -> Any:
    """Whether each estimate lies outside the interval from the data alone."""
    return (table.estimate < table.model_free_lower) | (table.estimate > table.model_free_upper)


def _life(answer: Answer, row: pd.Series, name: str, share: str) -> str:
    unit, last = _unit(answer), amount(answer.sample.last)
    data = _span(row.model_free_lower, row.model_free_upper)
    life = _with_interval(answer, row.estimate, row[_limits(answer)], unit)
    bare = [side for side in _SIDES if np.isnan(row[f"model_free_{side}"])]
    if not row.reached:
        said = f"The {name} life is not reached: only {amount(100 * answer.failed, 2)}% had failed "
        said += f"by {last}{unit}, where the data end."
        if answer.misfit.bad and not answer.is_single:
            return f"{said} The data alone give {data}, and the models fit too badly to say more."
        return f"{said} If the rest can fail too, it is extrapolated to {life}."
    if row.contradicted and not answer.is_single:
        return (
            f"The {name} life is {data}{unit}: {share} fail by then. This {_level(answer)} "
            "interval is by the data alone, since the models miss it altogether."
        )
    said = f"The {name} life is {life}: {share} fail by then."
    if row.note:
        edge = f"end at {last}" if row.estimate > answer.first else f"begin at {answer.first:,.3g}"
        said += f" This is extrapolated beyond the data, which {edge}."
    if _strays(row):
        said += f" Doubt this estimate: the data alone give {data}."
    elif answer.is_single:
        said += f" The data alone give {data}."
    if bare and not answer.is_single:
        which = "Both limits rest" if len(bare) == 2 else f"The {bare[0]} limit rests"
        said += f" {which} on the models alone."
    return f"{said} In the data, {share} had failed by {amount(row.observed)}."


def _risk(answer: Answer) -> str:
    def compared(position: int) -> str:
        (earlier, later), row = answer.risk.index[position], answer.risk.iloc[position]
        later, earlier = (exactly(float(f"{age:.8g}")) for age in (later, earlier))
        ratio = _with_interval(answer, row.estimate, row[[*_SIDES]], f" times that at {earlier}")
        return f"age {later}{_unit(answer)} it is {ratio}"

    whole, first, second = answer.risk.trend
    if answer.together.members(answer.level) == ["exp"]:
        return "The risk of failure is constant under the one model that counts."
    fixed = np.allclose(answer.risk.lower, answer.risk.upper, rtol=1e-6, atol=0)
    if fixed or too_few_failures(answer.sample, "", 2):
        return "How the risk of failure changes with age is assumed here, not measured."
    risk = (
        "By the models alone, the risk of failure" if answer.misfit.bad else "The risk of failure"
    )
    if first and second and first != second:
        return (
            f"{risk} {first} at first, and then {second}. At {compared(1)}, and at {compared(2)}."
        )
    for position, when in enumerate(("with age", "early in life", "late in life")):
        if trend := (whole, first, second)[position]:
            return f"{risk} {trend} {when}. At {compared(position)}."
    return f"The data do not show whether the risk of failure rises or falls. At {compared(0)}."


def _models(answer: Answer) -> str:
    best, behind = answer.together.best.model, answer.together.ranking.delta_aic.dropna()
    if len(behind) == 1:
        return f"Only the {best.title} model was ranked, so it is taken as given."
    said = f"Of {len(behind)} ranked models, the best is the {best.title}"
    if best.name in RIVALS and (ours := [name for name in behind.index if name in MODELS]):
        said += (
            ", a standard one from outside the linear failure rate-power series class. It beats "
            f"the best of the class, the {spelt_out(ours[0])}, by {behind[ours[0]]:.1f} in AIC"
        )
    if answer.simpler:
        return f"{said}. A simpler model does about as well: the {spelt_out(answer.simpler[0])}."
    rivals = [name for name in behind.index if name in RIVALS and behind[name] <= EQUALLY_GOOD]
    if rivals and best.name not in RIVALS and len(best.free) > 1:
        rival = spelt_out(rivals[0])
        return f"{said}. The standard {rival} model does about as well, but no simpler one does."
    if len(best.free) == 1:
        return f"{said}. With one parameter, it is as simple as any."
    return f"{said}. No model with fewer parameters does as well."


def findings(answer: Answer) -> list[str]:
    """The answer itself."""
    rows = answer.headline.loc
    lives = _life(answer, rows[0.5], "median", "half"), _life(answer, rows[0.1], "B10", "10%")
    return [*lives, _risk(answer), _models(answer)]


def cautions(answer: Answer) -> list[str]:
    """Why the findings may be less sure than they sound."""
    return answer.warnings


def basis(answer: Answer) -> str:
    """What the intervals mean, and the unit if the file names none."""
    count, said = len(answer.together.members(answer.level)), []
    models = f"those of the {count} best models" if count > 1 else "that of the best model"
    if not answer.is_single:
        said.append(
            f"Each interval for a life or a chance spans {models}, and the one from the data "
            "alone. The risk rests on the models alone."
        )
    if not answer.unit:
        said.append("Times are in the file's own unit.")
    return " ".join(said)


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


def _cells(answer: Answer, table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A table as text. A star marks a limit that the data do not give."""
    lives, data = table.index.name == "p", table[[f"model_free_{side}" for side in _SIDES]]
    ends = dict(zip(data, (0, np.inf if lives else 1), strict=True))
    numbers = pd.concat([table[["estimate", *_limits(answer)]], data.fillna(ends)], axis=1)
    text = numbers.map(amount) if lives else numbers.apply(percents, axis=1)
    estimate, lower, upper, *alone = (text.iloc[:, i] for i in range(5))
    by_data, note, beside = alone[0] + " to " + alone[1], table.note, {}
    if answer.is_single:
        beside["by the data alone"] = by_data.mask(data.isna().all(axis=1), "-")
    else:
        bare = data.isna().mask(table.contradicted, False, axis=0).to_numpy()
        lower, upper = lower.mask(bare[:, 0], lower + "*"), upper.mask(bare[:, 1], upper + "*")
        note = note.mask(_strays(table) & (note == ""), "the data say " + by_data)
        note = note.mask(table.contradicted, "by the data alone")
        if answer.misfit.bad:
            estimate = estimate.mask(_strays(table) | (table.note != ""), "-")
    if lives:
        note = note.mask(~table.reached & (estimate != "-"), "extrapolated to " + estimate)
        estimate = estimate.where(table.reached, "not reached")
    shown = {column: estimate, f"{_level(answer)} interval": lower + " to " + upper, **beside}
    return pd.DataFrame(shown | {"note": note} if any(note) else shown)


def tables(
    answer: Answer, names: Iterable[str] = ("survival", "lasting", "lives")
) -> dict[str, tuple[str, pd.DataFrame]]:
    """By name, each table's heading and its cells as text."""
    age = f"age ({answer.unit})" if answer.unit else "age"
    reached = f", for units that reach age {amount(answer.start)}" if answer.start else ""
    lasts = f"lasts a further {exactly(answer.stretch)}{_unit(answer)}"
    parts = {
        "survival": (f"Survival to each age{reached}", age, "surviving"),
        "lasting": (f"The chance that a working unit {lasts}", f"present {age}", "chance"),
        "lives": (f"The age by which each share has failed{reached}", "failed", age),
    }
    found = {}
    for name in names:
        heading, first, column = parts[name]
        cells = _cells(answer, getattr(answer, name), column)
        labels = cells.index.map("{:.0%}".format if name == "lives" else exactly)
        if cells.iloc[:, 1].str.contains("*", regex=False).any():
            heading += " (* rests on the models alone)"
        found[name] = heading, cells.set_axis(labels.rename(first))
    return found


def body(answer: Answer) -> str:
    """The findings and the tables, for a terminal."""
    parts = [summary.filled(findings(answer))]
    for heading, table in tables(answer, ["survival", "lasting"]).values():
        cells = table.reset_index()
        widths = {column: max(map(len, [column, *cells[column]])) + 2 for column in cells}
        rows = map(str.rstrip, cells.to_string(index=False, col_space=widths).splitlines())
        parts.append("\n".join([summary.filled([f"{heading}:"]), *rows]))
    return "\n\n".join([*parts, summary.filled([basis(answer)])]).rstrip()


def text(answer: Answer) -> str:
    """The same, after the warnings."""
    return summary.warned(cautions(answer), body(answer))
