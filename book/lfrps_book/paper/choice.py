"""Beyond the paper: do intervals cover when the model was chosen from many?

The study takes far longer than the rest of the book, so its replicates are kept in `RECORD`.
Each has its own seed, and so any of them can be recomputed alone and compared.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, stats

from lfrps import kernels, parallel
from lfrps.distributions import lfr, lfrg, lfrp
from lfrps.results.ensemble import ensemble
from lfrps.sources import DATA

RECORD = DATA / "choice_record.csv"
QUANTITIES = ("B10", "median", "survival")
SURVIVING = 0.3  # survival is estimated at the age that this share truly reaches


class Setting(NamedTuple):
    truth: str
    origin: str  # the class, its extension to theta < 0, one of the rivals, or neither
    n: int
    censored: float  # the expected share


TRUTHS: dict[str, Any] = {
    "exponential": stats.expon(),
    "LFR(1, 1)": lfr(1, 1),
    "LFRG(0.3, 0.3, 0.8)": lfrg(0.3, 0.3, 0.8),
    "LFRG(1, 1, -8)": lfrg(1, 1, -8),
    "LFRP(0.2, 0.8, 3)": lfrp(0.2, 0.8, 3),
    "Weibull(2.5)": stats.weibull_min(2.5),
    "Weibull(0.7)": stats.weibull_min(0.7),
    "lognormal(1)": stats.lognorm(1),
    "gamma(3)": stats.gamma(3),
    "inverse Gaussian(0.5)": stats.invgauss(0.5),
    "Burr(3, 2)": stats.burr12(3, 2),
    "exponential power(0.7)": stats.exponpow(0.7),  # a bathtub
}
SETTINGS = [
    Setting("exponential", "class", 30, 0.3),
    Setting("LFR(1, 1)", "class", 30, 0),
    Setting("LFRP(0.2, 0.8, 3)", "class", 60, 0),
    Setting("LFRG(0.3, 0.3, 0.8)", "class", 100, 0.3),
    Setting("LFRG(1, 1, -8)", "extension", 200, 0),
    Setting("lognormal(1)", "rival", 30, 0.3),
    Setting("Weibull(2.5)", "rival", 40, 0),
    Setting("Weibull(0.7)", "rival", 100, 0),
    Setting("gamma(3)", "rival", 200, 0.3),
    Setting("inverse Gaussian(0.5)", "neither", 50, 0),
    Setting("exponential power(0.7)", "neither", 100, 0.3),
    Setting("Burr(3, 2)", "neither", 200, 0.3),
]


def draw(setting: Setting, generator: np.random.Generator) -> pd.DataFrame:
    """One sample, censored at uniform times."""
    truth, limit = TRUTHS[setting.truth], np.full(setting.n, np.inf)
    life = truth.ppf(generator.random(setting.n))
    if setting.censored:
        shares = (np.arange(200) + 0.5) / 200
        end = optimize.brentq(lambda end: truth.sf(end * shares).mean() - setting.censored, 0.1, 50)
        limit = generator.uniform(0, end, setting.n)
    return pd.DataFrame({"time": np.minimum(life, limit), "event": life <= limit})


@kernels.required()
def replicate(seed: int, number: int, rep: int) -> dict[str, Any]:
    """Whether each 95% interval covers, and how wide it is.

    ``width`` is the ensemble's width over the true value, and ``wider`` over the best model's.
    """
    truth = TRUTHS[SETTINGS[number].truth]
    together = ensemble(draw(SETTINGS[number], parallel.stream((seed, number), rep)))
    true = np.r_[truth.ppf([0.1, 0.5]), SURVIVING]
    row, widths = {"setting": number, "rep": rep}, []
    for method, source in (("best", together.best), ("ensemble", together)):
        limits = pd.concat([source.quantile([0.1, 0.5]), source.survival(truth.isf(SURVIVING))])
        covers = ((limits.lower <= true) & (true <= limits.upper)).astype(int)
        row |= {f"{method} {name}": hit for name, hit in zip(QUANTITIES, covers, strict=True)}
        widths.append((limits.upper - limits.lower).to_numpy())
    for kind, unit in (("wider", widths[0]), ("width", true)):
        ratios = (widths[1] / unit).round(3)
        row |= {f"{kind} {name}": ratio for name, ratio in zip(QUANTITIES, ratios, strict=True)}
    return row


def run(reps: int, seed: int = 0, **options: Any) -> pd.DataFrame:
    """A line for each replicate of each setting. `options` go to `parallel.run`."""
    pieces = [(seed, number, rep) for number in range(len(SETTINGS)) for rep in range(reps)]
    return pd.DataFrame(parallel.run(replicate, pieces, **options)).set_index(["setting", "rep"])


def write_record(reps: int = 250) -> None:
    run(reps, progress="Replicates").to_csv(RECORD)


def study(recompute: int) -> pd.DataFrame:
    """The record, with the first replicates of each setting recomputed. They must agree with it."""
    record = pd.read_csv(RECORD, index_col=["setting", "rep"])
    if not recompute:
        return record
    fresh = run(recompute, jobs=1)  # most of the work holds the interpreter lock
    both = fresh.index.intersection(record.index)
    same = np.isclose(fresh.loc[both], record.loc[both], rtol=0.02, equal_nan=True).all(axis=1)
    if not same.all():
        raise RuntimeError(
            f"{RECORD.name} differs from what the library now gives, first at (setting, replicate) "
            f"{both[~same][0]}: after a deliberate change, renew it with `make choice`"
        )
    return fresh.combine_first(record)
