"""Section 7: Tables 5 and 6, and what the text concludes from them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from lfrps import likelihood
from lfrps.inference import goodness
from lfrps.inference.lrtest import lr_test
from lfrps.numerics import Array
from lfrps.results.fitting import fit
from lfrps.results.result import Fit
from lfrps.sample import ttt
from lfrps.sources import load_leukemia

from . import printed
from .findings import DECISIVE, LAST_DIGIT, MATERIAL, Finding, Slip, rounding
from .printed import cell, label
from .slips import slip

MODELS = ("lfrg", "glfr", "lfr", "eg", "rg", "rayleigh", "exp")
NULLS = ("lfr", "eg", "rg", "rayleigh", "exp")
CRITERIA = ("-2 log L", "AIC", "AICC", "BIC", "K-S", "AD", "CM")
_BOUND = 1e-8  # the printed estimate of an a that is 0
BINOMIAL_M = 5  # the paper does not give its m
# The statistics are differences of Table 5's one-decimal values, printed without a final ".0".
# The p-values bear this out: they follow from exactly 8 and exactly 3.
_TABLE_6_ROUNDING = {"statistic": 0.05, "df": 0.0}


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
    points = {"normal": stats.norm.ppf(0.975), "student": stats.t.ppf(0.975, found.sample.n)}
    for name in found.model.free:
        if name in found.maximum.edge:
            yield f"{name} estimate", slip("bound", _BOUND)
        centre, error = row[f"{name} estimate"], row[f"{name} s.e."]
        for key, point in points.items():
            for end, sign in (("lower", -1), ("upper", 1)):
                slack = rounding(centre) + point * rounding(error) + rounding(row[f"{name} {end}"])
                yield f"{name} {end}", slip(key, float(centre) + sign * point * float(error), slack)


def _as_rounded(name: str, value: float) -> float:
    """An estimate as the paper's program seems to have shown it."""
    if name == "a":
        return max(round(value, 6), _BOUND)
    return float(f"{value:.4g}") if name == "b" else round(value, 4)


def _measure_slips(found: Fit, row: pd.Series) -> Iterator[tuple[str, Slip]]:
    n, k = found.sample.n, len(found.params)
    for name, value in goodness.criteria(-float(row["-2 log L"]) / 2, k, n).items():
        yield name.upper(), slip("carried", value, 2 * rounding(row["AIC"]))
    yield "AICC", slip("aicc", found.aicc - 2 * k)

    distance = _distances(found, np.array([_as_rounded(*item) for item in found.params.items()]))
    twelfth = distance["CM"] + 1 / 12 - 1 / (12 * n)
    yield "K-S", slip("rounded", distance["K-S"])
    yield "AD", slip("rounded", distance["AD"])
    yield "CM", slip("twelfth rounded", twelfth)
    yield "AD", slip("exchanged twelfth rounded", twelfth)
    yield "CM", slip("exchanged rounded", distance["AD"])
    shown, half = float(row["K-S"]), rounding(row["K-S"])
    slack = 5e-4 + _kolmogorov(shown - half, n) - _kolmogorov(shown, n)
    yield "p-value", slip("carried", _kolmogorov(shown, n), slack)


def _derived(finding: Finding, parent: str) -> Finding:
    """A cell that follows from the printed `parent` by the paper's formula says nothing new."""
    arithmetic = (s for s in finding.slips if s.keys[0] in ("carried", "normal"))
    return replace(finding, repeats=parent) if any(map(finding.matches, arithmetic)) else finding


def _parent(quantity: str) -> str:
    if quantity.endswith(("lower", "upper")):
        return f"{quantity.split()[0]} s.e."
    return "K-S" if quantity == "p-value" else "-2 log L"


def _deviance_stakes(gap: float, turns: bool = False) -> str:
    """On the scale of -2 log L, a difference counts by its amount and not by its share."""
    return LAST_DIGIT if abs(gap) <= 0.15 else DECISIVE if turns else MATERIAL


def _stakes(row: pd.Series, quantity: str, values: dict[str, float], leader: float) -> str:
    """A difference changes a conclusion if it reorders AIC, or lets an interval reach 0."""
    if quantity in CRITERIA[:4]:
        turns = (row["AIC"] < leader) != (values["AIC"] < leader)
        return _deviance_stakes(row[quantity] - values[quantity], turns and quantity != "BIC")
    if quantity.endswith(("s.e.", "lower", "upper")):
        ends = [f"{quantity.split()[0]} {end}" for end in ("lower", "upper")]
        if row[ends].prod() > 0 > np.prod([values[end] for end in ends]):
            return DECISIVE
    return ""


def table_5(fitted: dict[str, Fit]) -> dict[tuple[str, str], Finding]:
    """Every cell of Table 5, by model and quantity."""
    found, shown = {}, printed.table(5)
    leader = float(shown["lfrg", "AIC"]) - 0.1  # LFRG's AIC, less its rounding
    for model, result in fitted.items():
        row, values = shown[model], measures(result)
        wald = result.confint(method="wald")
        for name in result.model.free:
            values |= {f"{name} estimate": result.params[name], f"{name} s.e.": result.se[name]}
            values |= {f"{name} {end}": wald.loc[name, end] for end in wald}
        slips = [*_parameter_slips(result, row), *_measure_slips(result, row)]
        for quantity, text in row.items():
            note = ""
            if quantity.split()[0] in result.maximum.edge:
                note = "The maximum is at 0, where no standard error exists."
            elif quantity == "CM":
                note = f"The printed value is {float(text) - values['CM']:.4f} too high."
            finding = cell(
                "Table 5",
                f"{label(model)} {quantity}",
                text,
                values[quantity],
                note=note,
                slips=tuple(made for name, made in slips if name == quantity),
                stakes=_stakes(row.astype(float), quantity, values, leader),
            )
            found[model, quantity] = _derived(finding, f"{label(model)} {_parent(quantity)}")
    return found


def truncated_errors(found: Fit) -> Array:
    """Standard errors from an inverse that leaves out the information's smallest eigenvalue.

    Software does this to a matrix that it takes for singular. It explains no printed digits.
    """
    information = likelihood.information(found.sample, found.dist)
    # The eigenvalues span fourteen powers of ten. Those of the inverse come out more exactly.
    block = information[np.ix_(found.model.index, found.model.index)]
    variances, directions = np.linalg.eigh(likelihood.invert(block)[::-1, ::-1])
    return np.sqrt(directions[::-1, :-1] ** 2 @ variances[:-1])


def _exchanged_arguments(statistic: str, df: int, text: str) -> tuple[Slip, Slip]:
    """The printed p-value as the chi-square distribution function gives it, called backwards."""
    value, unit = stats.chi2.cdf(df, float(statistic)), 2 * rounding(text)
    return slip("arguments", value), slip("arguments truncated", value // unit * unit)


def table_6(fitted: dict[str, Fit]) -> dict[tuple[str, str], Finding]:
    """Every cell of Table 6, with the plain chi-square reference that the paper uses."""
    found, deviance = {}, printed.table(5).xs("-2 log L", level="quantity").astype(float)
    shown = printed.table(6)
    for (model, quantity), text in shown.items():
        values = {"-log L": -fitted[model].loglik}
        carried = {"-log L": deviance[model] / 2, "statistic": deviance[model] - deviance["lfrg"]}
        if model in NULLS:
            test = lr_test(fitted[model], fitted["lfrg"])
            values |= {"statistic": test.statistic, "df": test.df, "p-value": test.pvalue_chi2}
            carried["p-value"] = stats.chi2.sf(carried["statistic"], test.df)
        gap = float(text) - values[quantity]
        slips: tuple[Slip, ...] = (slip("carried", carried[quantity]),) if quantity != "df" else ()
        if quantity == "p-value":
            slips += _exchanged_arguments(shown[model, "statistic"], test.df, text)
        finding = cell(
            "Table 6",
            f"{label(model)} {quantity}",
            text,
            values[quantity],
            slips=slips,
            stakes=_deviance_stakes(2 * gap) if quantity == "-log L" else "",
        )
        finding = replace(finding, tolerance=_TABLE_6_ROUNDING.get(quantity, finding.tolerance))
        found[model, quantity] = _derived(finding, f"{label(model)} -2 log L")
    return found


def families(extended: bool = True) -> dict[str, Fit]:
    """The four families on the leukemia data."""
    days = load_leukemia()
    sizes = {"lfrg": None, "lfrp": None, "lfrb": BINOMIAL_M, "lfrl": None}
    return {model: fit(days, model, m=m, extended=extended) for model, m in sizes.items()}


def _claim(item: str, against: list[str], why: str, slips: tuple[Slip, ...] = ()) -> Finding:
    note = f"{why}: {', '.join(map(label, against))}." if against else ""
    return Finding("Section 7", item, 0, len(against), 0, note, slips, stakes=DECISIVE)


def claims(fitted: dict[str, Fit]) -> Iterator[Finding]:
    """Each statement of the text, as a count of counterexamples."""
    curve = ttt(load_leukemia())
    below = int((curve.ttt < curve.fraction - 1e-12).sum())
    yield Finding("Section 7", "the TTT plot points to an increasing hazard", 0, below, 0)

    four = families()
    better = [model for model, other in four.items() if other.loglik > four["lfrg"].loglik]
    # A likelihood that is higher only in a limit is a doubt, but no counterexample.
    limits = [model for model in better if four[model].status == "limit"]
    finite = [model for model in better if model not in limits]
    claim = _claim("LFRG fits best of the four families", finite, "A higher likelihood")
    doubt = f"{', '.join(map(label, limits))} fits better in a limit, with no finite estimate."
    yield replace(claim, note=f"{claim.note} {doubt}".strip(), loose=True) if limits else claim

    ours = pd.DataFrame({model: measures(result) for model, result in fitted.items()})
    theirs = printed.table(5).unstack("model").astype(float)
    for name in CRITERIA:
        better = [model for model in MODELS if ours.loc[name, model] < ours.loc[name, "lfrg"]]
        as_printed = (theirs.loc[name] < theirs.loc[name, "lfrg"]).sum()
        judged = Slip("judged by the printed column", as_printed)
        yield _claim(f"LFRG fits best in Table 5 by {name}", better, "Lower", (judged,))

    kept = [model for model in NULLS if lr_test(fitted[model], fitted["lfrg"]).pvalue_chi2 > 0.05]
    yield _claim("the tests favour LFRG over every sub-model", kept, "Not rejected at 5%")
