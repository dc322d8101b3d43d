"""Global fits beside three general tools that are given the formula."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, product
from pathlib import Path
from typing import Any

import autograd.numpy as anp
import numpy as np
import pandas as pd
import surpyval
from lifelines.fitters import ParametricUnivariateFitter
from scipy import stats

import lfrps
from lfrps.inference.models import as_model
from lfrps.numerics import Array
from lfrps.sample import Sample, as_sample

from .measure import Row, side_by_side
from .samples import recorded


def cumulative_hazard(x: Array, a: float, b: float, alpha: float) -> Array:
    return _geometric(a * x + b * x * x / 2, alpha)


def _geometric(H: Array, alpha: float) -> Array:
    return H + anp.log(1 - (1 - alpha) * anp.exp(-H)) - anp.log(alpha)


class ScipyLFRG(stats.rv_continuous):
    """The third shape is alpha = 1 - theta, here and in the next two."""

    def _argcheck(self, a: float, b: float, alpha: float) -> bool:
        return (a >= 0) & (b >= 0) & (alpha > 0)

    def _logpdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H = a * x + b * x * x / 2
        return np.log(alpha * (a + b * x)) - H - 2 * np.log(1 - (1 - alpha) * np.exp(-H))

    def _pdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        return np.exp(self._logpdf(x, a, b, alpha))

    def _logsf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        return -cumulative_hazard(x, a, b, alpha)


class ScipyLFRP(ScipyLFRG):
    def _argcheck(self, a: float, b: float, alpha: float) -> bool:
        return (a >= 0) & (b >= 0)

    def _logpdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H, theta = a * x + b * x * x / 2, 1 - alpha
        return np.log((a + b * x) * theta / np.expm1(theta)) - H + theta * np.exp(-H)

    def _logsf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H, theta = a * x + b * x * x / 2, 1 - alpha
        return np.log(np.expm1(theta * np.exp(-H)) / np.expm1(theta))


class ScipyLFRL(ScipyLFRG):
    def _logpdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H, theta = a * x + b * x * x / 2, 1 - alpha
        return np.log((a + b * x) * theta / -np.log(alpha)) - H - np.log1p(-theta * np.exp(-H))

    def _logsf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H, theta = a * x + b * x * x / 2, 1 - alpha
        return np.log(np.log1p(-theta * np.exp(-H)) / np.log(alpha))


class LifelinesWeibullGeometric(ParametricUnivariateFitter):
    _fitted_parameter_names = ["c_", "scale_", "alpha_"]  # noqa: RUF012

    def _cumulative_hazard(self, params: Array, x: Array) -> Array:
        c, scale, alpha = params
        return _geometric((x / scale) ** c, alpha)


class LifelinesLFRG(ParametricUnivariateFitter):
    _fitted_parameter_names = ["a_", "b_", "alpha_"]  # noqa: RUF012

    def _cumulative_hazard(self, params: Array, x: Array) -> Array:
        return cumulative_hazard(x, *params)


WEIBULL_GEOMETRIC = lfrps.compound("geometric", baseline=stats.weibull_min)
SURPYVAL = surpyval.CustomDistribution(
    "lfrg", cumulative_hazard, ["a", "b", "alpha"], ((0, None),) * 3, (0, np.inf)
)


def by_scipy(family: stats.rv_continuous, rows: Sample) -> Array:
    data = stats.CensoredData.right_censored(rows.time, ~rows.event) if rows.censored else rows.time
    return family.fit(data, 0.5, 0.5, 0.5, loc=0, scale=1, floc=0, fscale=1)[:3]


def by_lifelines(make: type, rows: Sample) -> Array:
    fitter, more = make(), {"entry": rows.entry, "weights": rows.count}
    if rows.upper is None:
        return fitter.fit(rows.time, rows.event, **more).params_.to_numpy()
    return fitter.fit_interval_censoring(rows.time, rows.upper, **more).params_.to_numpy()


def by_surpyval(rows: Sample) -> Array:
    more: dict[str, Array] = {} if rows.entry is None else {"tl": rows.entry}
    more |= {} if rows.count is None else {"n": rows.count.astype(int)}
    if rows.upper is None:
        return SURPYVAL.fit(rows.time, c=1 - rows.event, **more).params
    left = rows.event & (rows.time == 0)
    ends = np.column_stack([np.where(left, rows.upper, rows.time)] * 2)
    ends[rows.event, 1] = rows.upper[rows.event]
    codes = np.select([left, ~rows.event, rows.time < rows.upper], [-1, 1, 2])
    return SURPYVAL.fit(ends, c=codes, **more).params


Peer = Callable[[Sample], Array]
RACES: list[tuple[Any, str, Peer]] = [
    ("lfrg", "SciPy", partial(by_scipy, ScipyLFRG(a=0))),
    ("lfrp", "SciPy", partial(by_scipy, ScipyLFRP(a=0))),
    ("lfrl", "SciPy", partial(by_scipy, ScipyLFRL(a=0))),
    ("lfrg", "lifelines", partial(by_lifelines, LifelinesLFRG)),
    ("lfrg", "surpyval", by_surpyval),
    (WEIBULL_GEOMETRIC, "lifelines", partial(by_lifelines, LifelinesWeibullGeometric)),
]


def ours(model: Any, rows: Sample) -> tuple[float, Array]:
    fit = lfrps.fit(
        rows.time, model, event=rows.event, upper=rows.upper, entry=rows.entry, count=rows.count
    )
    return fit.loglik, fit.se


def seeded(*kinds: str) -> list[pd.DataFrame]:
    laws = [lfrps.lfrg(0.3, 0.8, 0.8), lfrps.lfrg(1, 1, -8), stats.lognorm(1), stats.gamma(3)]
    settings = product(laws, (30, 100, 200))
    return [recorded(kind, law, n) for kind, (law, n) in zip(cycle(kinds), settings)]


def _near_one(frame: pd.DataFrame) -> Sample:
    """In the unit that the peers need. lfrps does not mind."""
    ages = frame.columns.intersection(["time", "upper", "entry"])
    return as_sample(frame.assign(**frame[ages] / frame.time.mean()))


def _race(model: Any, name: str, peer: Peer, samples: list[Sample]) -> tuple[str, str]:
    pairs, reached, failed = [], 0, 0
    rounds = 3 if name == "SciPy" else 1  # the others take about a second a fit
    for rows in samples:
        try:
            seconds, found = side_by_side(
                rounds, ours=partial(ours, model, rows), peer=partial(peer, rows)
            )
            *baseline, alpha = found["peer"]
            theirs = as_model(model).freeze(*baseline, 1 - alpha)
            gap = found["ours"][0] - lfrps.loglik(rows, theirs)
        except Exception:  # a peer that does not converge raises an error of its own
            failed += 1
            continue
        assert gap > -1e-6, f"{name} found a higher likelihood, by {-gap}"
        pairs.append((seconds["ours"], seconds["peer"]))
        reached += gap < 1e-3
    mine, others = np.transpose(pairs)
    figures = (
        f"{1e3 * np.median(mine):.1f} against {1e3 * np.median(others):.0f} ms; it reached "
        f"our maximum in {reached} of {len(samples)}" + (f", failed in {failed}" if failed else "")
    )
    return figures, f"{np.median(others / mine):.1f} times faster"


def against_peers(folder: Path | None) -> Iterator[Row]:
    groups = {
        "seeded samples": seeded("right-censored", "exact", "exact", "exact"),
        "seeded intervals": seeded("interval-censored"),
        "seeded late entries": seeded("late"),
    }
    if folder:
        files = sorted(folder.rglob("*.csv"))
        frames = [lfrps.read_lifetimes(f) for f in files if f.read_text().startswith("time")]
        plain = [frame for frame in frames if frame.shape[1] == 2]
        groups["data sets"] = [*plain, pd.DataFrame({"time": lfrps.load_leukemia()})]
        groups["incomplete data sets"] = [frame for frame in frames if as_sample(frame).gaps()]
    warnings.simplefilter("ignore")
    for group, frames in groups.items():
        samples = [_near_one(frame) for frame in frames]
        for model, name, peer in RACES:
            if samples and not (name == "SciPy" and samples[0].gaps()):
                work = f"{as_model(model).name} beside {name}, {group}"
                yield work, *_race(model, name, peer, samples)
