"""Section 7: Tables 5 and 6, and what the text concludes from them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from .. import likelihood
from ..inference import goodness
from ..inference.lrtest import lr_test
from ..numerics import Array
from ..results.fitting import fit
from ..results.result import Fit
from ..sample import ttt
from ..sources import load_leukemia
from . import printed
from .findings import Finding, Slip
from .printed import cell, label, rounding

MODELS = ("lfrg", "glfr", "lfr", "eg", "rg", "rayleigh", "exp")
NULLS = ("lfr", "eg", "rg", "rayleigh", "exp")
CRITERIA = ("-2 log L", "AIC", "AICC", "BIC", "K-S", "AD", "CM")
BINOMIAL_M = 5  # the paper does not give its m


def fits() -> dict[str, Fit]:
    """The seven models of Table 5, fitted to the leukemia data."""
    days = load_leukemia()
    return {model: fit(days, model) for model in MODELS}


def _kolmogorov(distance: float, n: int) -> float:
    return stats.kstwobign.sf(np.sqrt(n) * distance)


def _distances(found: Fit, values: Array) -> dict[str, float]:
    point = np.zeros(3)
    point[found.model.index] = values
    dist, x = found.model.freeze(*point), np.sort(found.sample.time)
    return dict(
        zip(goodness.STATISTICS, goodness.distances(dist.logcdf(x), dist.logsf(x)), strict=True)
    )


def measures(found: Fit) -> dict[str, float]:
    """The right half of Table 5. The p-value is Kolmogorov's, which ignores the fitting."""
    distance = _distances(found, found.params.to_numpy())
    deviance = -2 * found.dist.logpdf(found.sample.time).sum()
    criteria = {"-2 log L": deviance, "AIC": found.aic, "AICC": found.aicc, "BIC": found.bic}
    return {**criteria, **distance, "p-value": _kolmogorov(distance["K-S"], found.sample.n)}


def _parameter_slips(found: Fit, row: pd.Series) -> Iterator[tuple[str, Slip]]:
    names, n = found.model.free, found.sample.n
    information = likelihood.derivatives(found.sample, found.model.law, found.best.point)[1]
    for name, i in zip(names, found.model.index, strict=True):
        if information[i, i] > 0:
            yield (
                f"{name} s.e.",
                Slip("the other parameters taken as known", information[i, i] ** -0.5),
            )
        centre, error = row[f"{name} estimate"], row[f"{name} s.e."]
        for law, point in (("normal", stats.norm.ppf(0.975)), (f"t({n})", stats.t.ppf(0.975, n))):
            for end, sign in (("lower", -1), ("upper", 1)):
                slack = rounding(centre) + point * rounding(error) + rounding(row[f"{name} {end}"])
                value = float(centre) + sign * point * float(error)
                yield f"{name} {end}", Slip(f"the printed s.e. times the {law} point", value, slack)


def _measure_slips(found: Fit, row: pd.Series) -> Iterator[tuple[str, Slip]]:
    n, k = found.sample.n, len(found.params)
    yield "AICC", Slip("the term 2k left out", found.aicc - 2 * k)
    carried = goodness.criteria(-float(row["-2 log L"]) / 2, k, n)
    for name, value in carried.items():
        yield (
            name.upper(),
            Slip("carried over from the printed -2 log L", value, 2 * rounding(row["AIC"])),
        )

    estimates = {"": found.params.to_numpy()}
    estimates["estimates rounded as printed"] = np.array(
        [float(row[f"{name} estimate"]) for name in found.model.free]
    )
    for digits in (3, 4):
        rounded = [float(f"{value:.{digits}g}") for value in found.params]
        estimates[f"estimates rounded to {digits} digits"] = np.array(rounded)
    for how, values in estimates.items():
        distance = _distances(found, values)
        twelfth = distance["CM"] + 1 / 12 - 1 / (12 * n)
        for name, slip, value in (
            ("K-S", "", distance["K-S"]),
            ("AD", "", distance["AD"]),
            ("CM", "1/12 in place of 1/(12n)", twelfth),
            ("AD", "AD and CM exchanged; 1/12 in place of 1/(12n)", twelfth),
            ("CM", "AD and CM exchanged", distance["AD"]),
        ):
            yield name, Slip("; ".join(filter(None, [slip, how])), value)
    shown, half = float(row["K-S"]), rounding(row["K-S"])
    slack = 5e-4 + _kolmogorov(shown - half, n) - _kolmogorov(shown, n)
    yield "p-value", Slip("from the printed K-S, to three decimals", _kolmogorov(shown, n), slack)


def table_5(fitted: dict[str, Fit]) -> dict[tuple[str, str], Finding]:
    """Every cell of Table 5, by model and quantity."""
    found, shown = {}, printed.table(5)
    for model, result in fitted.items():
        row, values = shown[model], measures(result)
        wald = result.confint(method="wald")
        for name in result.model.free:
            values |= {f"{name} estimate": result.params[name], f"{name} s.e.": result.se[name]}
            values |= {f"{name} {end}": wald.loc[name, end] for end in wald}
        slips = [*_parameter_slips(result, row), *_measure_slips(result, row)]
        for quantity, text in row.items():
            note = ""
            if quantity.split()[0] in result.best.edge:
                note = "The maximum is at 0, where no standard error exists."
            elif quantity == "CM":
                note = f"The printed value is {float(text) - values['CM']:.4f} too high."
            found[model, quantity] = cell(
                "Table 5",
                f"{label(model)} {quantity}",
                text,
                values[quantity],
                note=note,
                slips=tuple(slip for name, slip in slips if name == quantity),
            )
    return found


def table_6(fitted: dict[str, Fit]) -> dict[tuple[str, str], Finding]:
    """Every cell of Table 6, with the plain chi-square reference that the paper uses."""
    found, deviance = {}, printed.table(5).xs("-2 log L", level="quantity").astype(float)
    for (model, quantity), text in printed.table(6).items():
        values = {"-log L": -fitted[model].loglik}
        carried = {"-log L": deviance[model] / 2, "statistic": deviance[model] - deviance["lfrg"]}
        if model in NULLS:
            test = lr_test(fitted[model], fitted["lfrg"])
            values |= {"statistic": test.statistic, "df": test.df, "p-value": test.pvalue_chi2}
            carried["p-value"] = stats.chi2.sf(carried["statistic"], test.df)
        slip = Slip("carried over from Table 5's printed -2 log L", carried.get(quantity, np.nan))
        item = f"{label(model)} {quantity}"
        found[model, quantity] = cell("Table 6", item, text, values[quantity], slips=(slip,))
    return found


def families(extended: bool = True) -> dict[str, Fit]:
    """The four families on the leukemia data."""
    days = load_leukemia()
    sizes = {"lfrg": None, "lfrp": None, "lfrb": BINOMIAL_M, "lfrl": None}
    return {model: fit(days, model, m=m, extended=extended) for model, m in sizes.items()}


def _claim(item: str, against: list[str], why: str, slips: tuple[Slip, ...] = ()) -> Finding:
    note = f"{why}: {', '.join(map(label, against))}." if against else ""
    return Finding("Section 7", item, 0, len(against), 0, note, slips)


def claims(fitted: dict[str, Fit]) -> Iterator[Finding]:
    """Each statement of the text, as a count of counterexamples."""
    curve = ttt(load_leukemia())
    below = int((curve.ttt < curve.fraction - 1e-12).sum())
    yield Finding("Section 7", "the TTT plot points to an increasing hazard", 0, below, 0)

    four = families()
    better = [model for model, other in four.items() if other.loglik > four["lfrg"].loglik]
    only_limits = all(four[model].status == "limit" for model in better)
    why = "True among finite estimates. Higher in a limit" if only_limits else "A higher likelihood"
    yield _claim("LFRG fits best of the four families", better, why)

    ours = pd.DataFrame({model: measures(result) for model, result in fitted.items()})
    theirs = printed.table(5).unstack("model").astype(float)
    for name in CRITERIA:
        better = [model for model in MODELS if ours.loc[name, model] < ours.loc[name, "lfrg"]]
        as_printed = (theirs.loc[name] < theirs.loc[name, "lfrg"]).sum()
        slip = Slip("judged by the printed column", as_printed)
        yield _claim(f"LFRG fits best in Table 5 by {name}", better, "Lower", (slip,))

    kept = [model for model in NULLS if lr_test(fitted[model], fitted["lfrg"]).pvalue_chi2 > 0.05]
    yield _claim("the tests favour LFRG over every sub-model", kept, "Not rejected at 5%")
