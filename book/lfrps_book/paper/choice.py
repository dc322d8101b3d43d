"""Beyond the paper: do intervals cover when the model was chosen from many?

The study takes far longer than the rest of the book, so its replicates are kept in `RECORD`.
Each has its own seed, and so any of them can be recomputed alone and compared.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import joblib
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
# Named here, so that the record outlives any model or series that is added to the library.
MODELS = (
    *("exp", "rayleigh", "lfr", "glfr", "lfrg", "lfrp", "lfrl", "eg", "ep", "el", "rg", "rp", "rl"),
    *("weibull", "lognormal", "loglogistic", "gamma", "gompertz"),
)


class Setting(NamedTuple):
    truth: str
    origin: str  # the class, its extension to theta < 0, one of the rivals, or neither
    n: int
    censored: float  # the expected share
    seen: str = ""  # "inspected" together, at "own visits", "inspected once", or with "late entry"

    @property
    def label(self) -> str:
        parts = self.truth, f"n = {self.n}", "censored" if self.censored else "", self.seen
        return ", ".join(filter(None, parts))


class Survival(NamedTuple):
    """A distribution given by its survival function, which may level off above 0."""

    sf: Callable[[Any], Any]

    def isf(self, share: Any) -> Any:
        ages = np.geomspace(1e-14, 1e3, 40_001)
        return np.interp(-np.asarray(share), -self.sf(ages), ages)

    def ppf(self, share: Any) -> Any:
        return self.isf(1 - np.asarray(share))


def _mixture(weak: float, shape: float, scale: float) -> Survival:
    """A share of weak units among ones that wear out."""
    early, late = stats.weibull_min(shape, scale=scale), stats.weibull_min(4)
    return Survival(lambda age: weak * early.sf(age) + (1 - weak) * late.sf(age))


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
    "bathtub": Survival(lambda age: np.exp(-np.sqrt(age / 10) - age**4)),
    "15% weak": _mixture(0.15, 1.0, 0.1),
    "30% weak": _mixture(0.3, 2.0, 0.3),
    "threshold": stats.weibull_min(1.2, loc=1),
    "20% cured": Survival(lambda age: 0.2 + 0.8 * np.exp(-(age**1.5))),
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
    Setting("LFR(1, 1)", "class", 100, 0.3, "late entry"),
    Setting("Weibull(2.5)", "rival", 100, 0, "own visits"),
    Setting("gamma(3)", "rival", 100, 0, "inspected"),
    Setting("lognormal(1)", "rival", 100, 0, "inspected once"),
    Setting("bathtub", "neither", 100, 0),
    Setting("bathtub", "neither", 100, 0.3),
    Setting("15% weak", "neither", 60, 0),
    Setting("15% weak", "neither", 300, 0),
    Setting("30% weak", "neither", 100, 0.3),
    Setting("threshold", "neither", 100, 0),
    Setting("20% cured", "neither", 150, 0.4),
    Setting("bathtub", "neither", 200, 0.3, "late entry"),
    Setting("15% weak", "neither", 200, 0, "own visits"),
    Setting("bathtub", "neither", 200, 0, "inspected"),
    Setting("30% weak", "neither", 100, 0, "inspected once"),
]


def draw(setting: Setting, generator: np.random.Generator) -> pd.DataFrame:
    """One sample. Censoring comes at uniform times, and inspections a fifth of the median apart."""
    truth, n = TRUTHS[setting.truth], setting.n
    median, entry, limit = truth.ppf(0.5), np.zeros(n), np.full(n, np.inf)
    life = truth.ppf(generator.random(n))
    if setting.seen == "late entry":  # half of the units are first seen at some later age
        entry = generator.uniform(0, median, n) * (generator.random(n) < 0.5)
        life = np.maximum(truth.isf(truth.sf(entry) * generator.random(n)), entry * (1 + 1e-9))
    if setting.censored:
        shares = (np.arange(200) + 0.5) / 200
        end = optimize.brentq(lambda end: truth.sf(end * shares).mean() - setting.censored, 0.1, 50)
        limit = entry + generator.uniform(0, end, n)
    if setting.seen == "inspected once":
        visit = generator.uniform(0, truth.ppf(0.9), n)
        upper = np.where(life > visit, np.inf, visit)
        return pd.DataFrame({"time": visit * (life > visit), "upper": upper})
    if setting.seen in ("inspected", "own visits"):
        gap = (
            median / 5 * (generator.uniform(0.5, 1.5, n) if setting.seen == "own visits" else 1.07)
        )
        visits = np.floor(life / gap)
        return pd.DataFrame({"time": gap * visits, "upper": gap * (visits + 1)})
    return pd.DataFrame({"time": np.minimum(life, limit), "event": life <= limit, "entry": entry})


@kernels.required()
def replicate(seed: int, number: int, rep: int) -> dict[str, Any]:
    """Whether each 95% interval covers, and how wide it is.

    ``width`` is the ensemble's width over the true value, and ``wider`` over the best model's.
    ``growth`` is the widened interval's width over the ensemble's. ``limited`` says whether the
    data alone gave both limits, and ``warned`` whether the fit was called bad.
    """
    truth = TRUTHS[SETTINGS[number].truth]
    together = ensemble(draw(SETTINGS[number], parallel.stream((seed, number), rep)), MODELS)
    true = np.r_[truth.ppf([0.1, 0.5]), SURVIVING]
    row, widths = {"setting": number, "rep": rep, "warned": int(together.misfit.bad)}, {}
    sources: dict[str, Any] = {"best": together.best, "ensemble": together, "widened": together}
    for method, source in sources.items():
        options = {"model_free": True} if method == "widened" else {}
        lives = source.quantile([0.1, 0.5], **options)
        limits = pd.concat([lives, source.survival(truth.isf(SURVIVING), **options)])
        covers = ((limits.lower <= true) & (true <= limits.upper)).astype(int)
        row |= {f"{method} {name}": hit for name, hit in zip(QUANTITIES, covers, strict=True)}
        widths[method] = (limits.upper - limits.lower).to_numpy()
    alone = together.best.sample.model_free
    lives = alone.quantile(np.array([0.1, 0.5]), 0.95, 0)
    limits = np.c_[lives, alone.survival(truth.isf([SURVIVING]), 0.95, 0)]
    for kind, ratios in (
        ("limited", np.isfinite(limits).all(axis=0).astype(int)),
        ("wider", widths["ensemble"] / widths["best"]),
        ("width", widths["ensemble"] / true),
        ("growth", widths["widened"] / widths["ensemble"]),
    ):
        row |= {f"{kind} {name}": r for name, r in zip(QUANTITIES, ratios.round(3), strict=True)}
    return row


def run(reps: int, seed: int = 0, settings: Any = None, **options: Any) -> pd.DataFrame:
    """A line for each replicate of each setting. `options` go to `parallel.run`."""
    settings = range(len(SETTINGS)) if settings is None else settings
    pieces = [(seed, number, rep) for number in settings for rep in range(reps)]
    return pd.DataFrame(parallel.run(replicate, pieces, **options)).set_index(["setting", "rep"])


def _differing(fresh: pd.DataFrame, record: pd.DataFrame) -> pd.Index:
    """The fresh replicates that the record lacks, or has with other values."""
    same = np.isclose(fresh, record.reindex_like(fresh), rtol=0.02, equal_nan=True)
    return fresh.index[~same.all(axis=1)]


def write_record(reps: int = 200) -> None:
    """Renew the settings whose first replicates have changed. With no record, run them all."""
    record, stale = pd.DataFrame(), range(len(SETTINGS))
    with joblib.parallel_config(backend="loky"):  # most of the work holds the interpreter lock
        if RECORD.exists():
            record = pd.read_csv(RECORD, index_col=["setting", "rep"])
            short = [n for n in stale if (n, reps - 1) not in record.index]
            stale = _differing(run(min(reps, 4)), record).unique("setting").union(short)
            record = record.drop(stale, level="setting", errors="ignore")
        parts = [run(reps, settings=stale, progress="Replicates")] if len(stale) else []
    pd.concat(parts if record.empty else [*parts, record]).sort_index().to_csv(RECORD)


def study(recompute: int) -> pd.DataFrame:
    """The record, with the first replicates of each setting recomputed. They must agree with it."""
    record = pd.read_csv(RECORD, index_col=["setting", "rep"])
    if not recompute:
        return record
    fresh = run(recompute, jobs=1)  # most of the work holds the interpreter lock
    if len(changed := _differing(fresh, record).intersection(record.index)):
        raise RuntimeError(
            f"{RECORD.name} differs from what the library now gives, first at (setting, replicate) "
            f"{changed[0]}: after a deliberate change, renew it with `make choice`"
        )
    return fresh.combine_first(record)
