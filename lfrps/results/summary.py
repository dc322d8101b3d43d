"""A fit in words: for a terminal, for Jupyter, and as plain data for programs."""

import textwrap
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ..inference.estimates import Inference
from ..inference.models import Model
from ..inference.search import Maximum
from ..sample import Sample
from ..shapes import hazard_shape

NEGLIGIBLE = 1e-3  # a share of the units: a tenth of the smallest for which a life is given


def hazard_formula(model: Model) -> str:
    if model.is_linear:
        rate, H = {
            (True, True): ("(a + b x)", "-a x - b x^2/2"),
            (True, False): ("a", "-a x"),
            (False, True): ("b x", "-b x^2/2"),
        }["a" in model.names, "b" in model.names]
        alone, where = rate.strip("()"), f"p = exp({H})"
    else:
        rate, alone = "h0(x)", f"{model.baseline.formula},  z = x / scale"
        where = f"with the hazard h0 and the survival p of {model.baseline.name}"
    if model.law is None or "theta" not in model.names:
        return f"h(x) = {alone}"
    formula = f"h(x) = {rate}{model.law.hazard_factor},  {where}"
    return formula + "".join(f",  {key} = {value}" for key, value in model.law.constants().items())


def _limit(model: Model, peak: Maximum) -> str:
    """Where the likelihood keeps rising."""
    if model.is_linear:
        theta = model.parameters[-1]
        return "theta goes to " + theta.ends[peak.point[-1] > theta.neutral].words
    if model.names == ("shape", "scale"):
        return f"the shape {'grows' if peak.point[0] > 1 else 'shrinks'}"
    return "the parameters run towards an end of their range"


def notes(estimate: Inference, alone: bool = True) -> list[str]:
    """What a reader should know before using the estimates."""
    model, best = estimate.model, estimate.maximum
    said = []
    if estimate.irregular:
        rising = f"The likelihood has no finite maximum: it keeps rising as {_limit(model, best)}. "
        said.append(
            (rising if best.is_limit else "This law all but has a last possible lifetime. ")
            + "Such a fit is drawn to the longest lifetimes, whatever the others say. Neither AIC "
            "nor the chi-square cut holds for it, so it is not ranked and has no intervals. Do not "
            "rely on its curves: use another model, or lfrps.ensemble."
        )
    elif best.status == "limit":
        said.append(
            f"The likelihood has no finite maximum: it keeps rising as {_limit(model, best)}. "
            "The values shown are a point far along that path. The fitted curves can be used, "
            "but the parameters have no meaning one by one and no standard errors."
        )
    elif best.status == "boundary":
        said.append(
            f"The maximum is on the boundary, at {' = '.join(best.edge)} = 0, where a standard "
            "error has no meaning. Other errors take that zero as known; profile intervals do not."
        )
    if model.law and best.point[-1] < 0:
        said.append(
            "Theta is negative: a valid distribution, but not that of the first failure among a "
            "random number of components."
        )
    start = estimate.sample.start
    if alone and start and not estimate.survival(start).lower.item() >= 1 - NEGLIGIBLE:
        said.append(
            f"No unit was seen before age {number(start)}. The share that fails earlier rests on "
            "the model alone, and with it every quantile and survival from age 0. Survival given "
            "that age rests on the data."
        )
    for other in estimate.maxima[1:]:
        gap = f"{best.loglik - other.loglik:.3g}"
        where = ", ".join(
            f"{name} = {number(other.point[model.shown[name]])}" for name in model.free
        )
        said.append(
            f"The likelihood also rises as {_limit(model, other)}. It is {gap} below this peak "
            "at the end of the search, and may come closer or pass it further out."
            if other.status == "limit"
            else f"A second peak is only {gap} lower in log-likelihood, at {where}. "
            "The data barely separate them."
        )
    if not estimate.converged:
        said.append(
            "The search reached its limit on iterations, so this may not be the maximum."
            if estimate.trace is None
            else "EM reached its limit on iterations before its steps fell below tol."
        )
    if estimate.regular and estimate.se[list(model.free)].isna().all():
        said.append("The information matrix cannot be inverted: there are no standard errors.")
    return said


def number(value: float) -> str:
    if np.isnan(value):
        return "-"
    return f"1 - {1 - value:.2g}" if 0 < 1 - value < 1e-4 else f"{value:.4g}"


def census(sample: Sample) -> str:
    """What the sample holds, in a line."""
    kinds = sample.kinds()
    vague = [
        f"{kinds[kind]} {kind.replace('_', '-')}"
        for kind in ("left_censored", "interval_censored")
        if kinds[kind]
    ]
    events = f"{sample.events} events" + (f" ({', '.join(vague)})" if vague else "")
    late = f"; {kinds['delayed_entry']} entered late" if kinds["delayed_entry"] else ""
    censored = f"{sample.censored} {'right-' if vague else ''}censored"
    return f"{sample.n} lifetimes: {events}, {censored}{late}"


def _parts(fit: Inference, level: float, alone: bool) -> tuple[list[str], pd.DataFrame, list[str]]:
    """The head, the table and the paragraphs. Beside an answer, the lives and the risk are its."""
    head = [
        f"{fit.model.name} fitted by {'maximum likelihood' if fit.trace is None else 'EM'} to "
        f"{census(fit.sample)}",
        hazard_formula(fit.model),
        f"Model: {fit.model.title}. Status: {fit.status}.",
    ]
    table = pd.concat([fit.params.rename("estimate"), fit.se, fit.confint(level)], axis=1)
    if alone:
        head[-1] += f" Hazard shape: {hazard_shape(fit.dist)}."
        table = pd.concat([table, fit.quantile([0.1, 0.5], level).set_axis(["B10 life", "median"])])
    table, share = table.map(number), f"{100 * level:g}%"
    table.columns = ["estimate", "std. error", f"{share} lower", f"{share} upper"]
    table.loc[list(dict(fit.model.fixed)), table.columns[1:]] = "fixed", "-", "-"
    foot = (
        f"Log-likelihood {fit.loglik:.3f}, AIC {fit.aic:.2f}, AICC {fit.aicc:.2f}, "
        f"BIC {fit.bic:.2f}. "
    )
    if not fit.irregular:
        foot += "Intervals are by profile likelihood, and take the model as given."
        if alone:
            foot += " If it was chosen from several, lfrps.ensemble allows for that."
    return head, table, [foot, *notes(fit, alone)]


def text(fit: Inference, level: float = 0.95, alone: bool = True) -> str:
    head, table, rest = _parts(fit, level, alone)
    paragraphs = [textwrap.fill(paragraph, 88) for paragraph in rest]
    return "\n\n".join(["\n".join(head), table.to_string(col_space=11), *paragraphs])


def html(fit: Inference, level: float = 0.95, alone: bool = True) -> str:
    (title, formula, status), table, paragraphs = _parts(fit, level, alone)
    head = f"<strong>{escape(title)}</strong><br><code>{escape(formula)}</code><br>{escape(status)}"
    rest = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    return f'<div class="lfrps-fit"><p>{head}</p>{table.to_html(border=0)}{rest}</div>'


def of_ensemble(best: Inference, members: list[str], lives: pd.DataFrame) -> str:
    table = lives.set_axis(["B10 life", "median"]).map(number)
    table.columns = ["estimate", "95% lower", "95% upper"]
    foot = (
        f"The estimates are from the {best.model.title} model, which has the lowest AIC. The "
        f"intervals allow for the choice among {', '.join(members)}. They rest on the models "
        "alone; model_free=True widens them to what the data say."
    )
    parts = [census(best.sample), table.to_string(col_space=11), textwrap.fill(foot, 88)]
    return "\n\n".join(parts)


def filled(sentences: list[str], between: str = "\n\n") -> str:
    """Paragraphs for a terminal, with no word broken."""
    wrapper = textwrap.TextWrapper(88, break_on_hyphens=False, break_long_words=False)
    return between.join(wrapper.fill(words) for words in sentences if words)


def warned(warnings: list[str], text: str) -> str:
    return f"{filled([f'Warning: {words}' for words in warnings])}\n\n{text}".lstrip("\n")


def ranking(table: pd.DataFrame) -> str:
    """The result of `compare`, for a terminal."""
    numbers = table[["k", "loglik", "aic", "delta_aic"]].astype({"k": float})
    rows = numbers.rename_axis(None).to_string(
        na_rep="-", float_format="{:.2f}".format, formatters={"k": "{:.0f}".format}
    )
    remarks = ["", *table.note]
    return "\n".join(
        f"{row}  {remark}".rstrip() for row, remark in zip(rows.splitlines(), remarks, strict=True)
    )


def plain(value: Any) -> Any:
    """Nested data fit for strict JSON: NaN becomes None, and infinities "inf" and "-inf"."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return None if np.isnan(value) else str(value)
    return value


def data(fit: Inference, level: float = 0.95) -> dict[str, Any]:
    lives = fit.quantile([0.1, 0.5], level).set_axis(["b10", "median"])
    return plain(
        {
            "model": fit.model.name,
            "status": fit.status,
            "n": fit.sample.n,
            "events": fit.sample.events,
            "censored": fit.sample.censored,
            "kinds": fit.sample.kinds(),
            "params": fit.params.to_dict(),
            "fixed": dict(fit.model.fixed),
            "se": fit.se.to_dict(),
            "confint": fit.confint(level).to_dict("index"),
            "quantiles": lives.to_dict("index"),
            **{name: getattr(fit, name) for name in ("loglik", "aic", "aicc", "bic")},
            "hazard": hazard_formula(fit.model),
            "peaks": fit.peaks.to_dict("records"),
            "notes": notes(fit),
        }
    )
