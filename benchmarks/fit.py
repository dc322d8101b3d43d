"""A global LFRG fit beside three general tools given the formula."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, product
from pathlib import Path

import autograd.numpy as anp
import numpy as np
import pandas as pd
import surpyval
from lifelines.fitters import ParametricUnivariateFitter
from scipy import stats

import lfrps
from benchmarks.measure import Row, side_by_side
from benchmarks.samples import recorded
from lfrps.numerics import Array
from lfrps.sample import Sample, as_sample


def cumulative_hazard(x: Array, a: float, b: float, alpha: float) -> Array:
    H = a * x + b * x * x / 2
    return H + anp.log(1 - (1 - alpha) * anp.exp(-H)) - anp.log(alpha)


class ScipyLFRG(stats.rv_continuous):
    def _argcheck(self, a: float, b: float, alpha: float) -> bool:
        return (a >= 0) & (b >= 0) & (alpha > 0)

    def _logpdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        H = a * x + b * x * x / 2
        return np.log(alpha * (a + b * x)) - H - 2 * np.log(1 - (1 - alpha) * np.exp(-H))

    def _pdf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        return np.exp(self._logpdf(x, a, b, alpha))

    def _logsf(self, x: Array, a: float, b: float, alpha: float) -> Array:
        return -cumulative_hazard(x, a, b, alpha)


class LifelinesLFRG(ParametricUnivariateFitter):
    _fitted_parameter_names = ["a_", "b_", "alpha_"]  # noqa: RUF012

    def _cumulative_hazard(self, params: Array, x: Array) -> Array:
        return cumulative_hazard(x, *params)


SCIPY = ScipyLFRG(a=0, shapes="a, b, alpha")
SURPYVAL = surpyval.CustomDistribution(
    "lfrg", cumulative_hazard, ["a", "b", "alpha"], ((0, None),) * 3, (0, np.inf)
)


def by_scipy(rows: Sample) -> Array:
    data = stats.CensoredData.right_censored(rows.time, ~rows.event) if rows.censored else rows.time
    return SCIPY.fit(data, 0.5, 0.5, 0.5, loc=0, scale=1, floc=0, fscale=1)[:3]


def by_lifelines(rows: Sample) -> Array:
    fitter, more = LifelinesLFRG(), {"entry": rows.entry, "weights": rows.count}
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


PEERS: dict[str, Callable[[Sample], Array]] = {
    "SciPy": by_scipy,
    "lifelines": by_lifelines,
    "surpyval": by_surpyval,
}


def ours(rows: Sample) -> tuple[float, Array]:
    fit = lfrps.fit(
        rows.time, event=rows.event, upper=rows.upper, entry=rows.entry, count=rows.count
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


def _race(name: str, samples: list[Sample]) -> tuple[str, str]:
    pairs, reached, failed = [], 0, 0
    rounds = 3 if name == "SciPy" else 1  # the others take about a second a fit
    for rows in samples:
        try:
            seconds, found = side_by_side(
                rounds, ours=partial(ours, rows), peer=partial(PEERS[name], rows)
            )
            a, b, alpha = found["peer"]
            gap = found["ours"][0] - lfrps.loglik(rows, lfrps.lfrg(a, b, 1 - alpha))
        except Exception:  # a peer that does not converge raises an error of its own
            failed += 1
            continue
        assert gap > -1e-6, f"{name} found a higher likelihood, by {-gap}"
        pairs.append((seconds["ours"], seconds["peer"]))
        reached += gap < 1e-3
    mine, theirs = np.transpose(pairs)
    figures = (
        f"{1e3 * np.median(mine):.1f} against {1e3 * np.median(theirs):.0f} ms; it reached "
        f"our maximum in {reached} of {len(samples)}" + f", failed in {failed}" * bool(failed)
    )
    return figures, f"{np.median(theirs / mine):.1f} times faster"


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
        for name in PEERS:
            if samples and not (name == "SciPy" and samples[0].gaps()):
                yield f"Fit beside {name}, {group}", *_race(name, samples)
