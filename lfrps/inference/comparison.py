"""Many models on one sample, ranked: those of the class, and their standard rivals."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..distributions import Family
from ..rivals import RIVALS
from ..sample import Sample, as_sample
from .goodness import criteria
from .models import BINOMIAL, MODELS, NOT_A_MODEL, NoEstimate, Rival, as_model
from .search import Estimate, maximise

_COLUMNS = ["k", "loglik", "aic", "delta_aic", "aicc", "bic", "a", "b", "theta", "status", "note"]
Entries = dict[str, Estimate | NoEstimate]  # by model: its estimate, or why it has none


def weibull(sample: Sample) -> tuple[float, float, float]:
    """The shape, scale and log-likelihood of the Weibull fit."""
    best = maximise(sample, as_model("weibull")).best
    return best.theta, 1 / best.a, best.loglik


def fit_each(sample: Sample, models: Any, m: int | None, extended: bool) -> Entries:
    """Fit the models of `compare`. Raises NoEstimate only if none has an estimate."""
    if models is None:
        models = [name for name in (*MODELS, *RIVALS) if m is not None or name not in BINOMIAL]
    entries: Entries = {}
    for given in [models] if isinstance(models, str | Family) else list(models):
        if isinstance(given, Real | np.bool_):
            raise ValueError(NOT_A_MODEL)
        name = given.name if isinstance(given, Family) else str(given).lower()
        try:
            if name in BINOMIAL and m is None:
                raise NoEstimate(f"{name} needs m, the number of trials of the binomial series")
            model = as_model(given, m if name in BINOMIAL else None, extended)
            entries[name] = maximise(sample, model)
        except NoEstimate as reason:
            entries[name] = reason
    if not entries:
        raise ValueError("models is empty: name at least one, or leave it out for all")
    if all(isinstance(entry, NoEstimate) for entry in entries.values()):
        raise NoEstimate(str(next(iter(entries.values()))))
    return entries


def _row(entry: Estimate | NoEstimate) -> dict[str, Any]:
    if isinstance(entry, NoEstimate):
        return {"status": "failed", "note": str(entry)}
    (best, *others), model = entry.summits, entry.model
    estimates = dict(zip(model.names, model.reported(best.point)[0], strict=True))
    notes = ["no finite maximum" * best.is_limit, " = ".join([*best.edge, "0"]) * bool(best.edge)]
    notes += [f"second peak {best.loglik - other.loglik:.2g} lower" for other in others[:1]]
    if isinstance(model, Rival) and not best.is_limit:
        notes.append(", ".join(f"{name} {value:.4g}" for name, value in estimates.items()))
    if entry.abrupt:
        notes.append("not ranked: AIC fails near a last possible lifetime")
    row = criteria(best.loglik, len(model.free), entry.sample.n) | estimates
    return row | {
        "k": len(model.free),
        "loglik": best.loglik,
        "delta_aic": np.nan if entry.abrupt else row["aic"],
        "status": best.status,
        "note": "; ".join(filter(None, notes)),
    }


def rank(entries: Entries) -> pd.DataFrame:
    """The table of `compare`."""
    table = pd.DataFrame(map(_row, entries.values()), pd.Index(entries, name="model"), _COLUMNS)
    table = table.assign(delta_aic=table.delta_aic - table.delta_aic.min()).astype({"k": "Int64"})
    return table.sort_values(["delta_aic", "aic"], kind="stable")


def compare(
    time: Any,
    models: Any = None,
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
    m: int | None = None,
    extended: bool = True,
) -> pd.DataFrame:
    """Fit several models and rank them by AIC.

    Parameters
    ----------
    time, event, upper, entry, count, m, extended
        As in `fit`.
    models : sequence, optional
        Models as in `fit`. By default all of them, the binomial ones only if `m` is given.

    Returns
    -------
    DataFrame
        Indexed by model, best first: ``k`` parameters, ``loglik``, ``aic``, ``delta_aic``,
        ``aicc``, ``bic``, the estimates, ``status`` and a ``note``. A model with no estimate
        keeps its row, with the status "failed" and the reason in its note. A fit that all but
        has a last possible lifetime comes after the ranked ones, with no ``delta_aic``.

    Examples
    --------
    >>> lfrps.compare(lfrps.load_leukemia(), ["lfrg", "rg", "weibull"]).aic.round(1).to_dict()
    {'rg': 609.2, 'lfrg': 610.0, 'weibull': 612.8}
    """
    return rank(fit_each(as_sample(time, event, upper, entry, count), models, m, extended))
