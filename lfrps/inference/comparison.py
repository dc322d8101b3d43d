"""Many models on one sample, ranked, with Weibull as a yardstick from outside the class."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..distributions import Family
from ..sample import Sample, as_sample
from .goodness import criteria
from .models import BINOMIAL, MODELS, NOT_A_MODEL, NoEstimate, as_model
from .rival_search import ShapeProfile
from .rivals import Rival
from .search import maximise

_COLUMNS = ["k", "loglik", "aic", "delta_aic", "aicc", "bic", "a", "b", "theta", "status", "note"]


def weibull(sample: Sample) -> tuple[float, float, float]:
    """The shape, scale and log-likelihood of the Weibull fit."""
    Rival("weibull").require_estimable(sample)
    return ShapeProfile(sample, Rival("weibull")).peak()[:3]


def _row(sample: Sample, model: Any, m: int | None, extended: bool) -> dict[str, Any]:
    if model == "weibull":
        shape, scale, loglik = weibull(sample)
        note = f"shape {shape:.4g}, scale {scale:.4g}"
        return {"k": 2, "loglik": loglik, "status": "interior", "note": note}
    if model in BINOMIAL and m is None:
        raise NoEstimate(f"{model} needs m, the number of trials of the binomial series")
    chosen = as_model(model, m if model in BINOMIAL else None, extended)
    best, *rivals = maximise(sample, chosen).summits
    notes = [
        "no finite maximum" if best.is_limit else " = ".join([*best.edge, "0"]) if best.edge else ""
    ]
    notes += [f"second peak {best.loglik - rival.loglik:.2g} lower" for rival in rivals[:1]]
    row = {"k": len(chosen.free), "loglik": best.loglik, "status": best.status}
    estimates = {name: getattr(best, name) for name in chosen.free}
    return {**row, **estimates, "note": "; ".join(filter(None, notes))}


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
        Models as in `fit`, and ``"weibull"``. By default all of them, the binomial ones only
        if `m` is given.

    Returns
    -------
    DataFrame
        Indexed by model, best first: ``k`` parameters, ``loglik``, ``aic``, ``delta_aic``,
        ``aicc``, ``bic``, the estimates, ``status`` and a ``note``. A model with no estimate
        keeps its row, with the status "failed" and the reason in its note.

    Examples
    --------
    >>> lfrps.compare(lfrps.load_leukemia(), ["lfrg", "rg", "weibull"]).aic.round(1).to_dict()
    {'rg': 609.2, 'lfrg': 610.0, 'weibull': 612.8}
    """
    sample = as_sample(time, event, upper, entry, count)
    if models is None:
        models = [*(name for name in MODELS if m is not None or name not in BINOMIAL), "weibull"]
    rows, models = {}, [models] if isinstance(models, str | Family) else list(models)
    for given in models:
        if isinstance(given, Real | np.bool_):
            raise ValueError(NOT_A_MODEL)
        name = given.name if isinstance(given, Family) else str(given).lower()
        try:
            row = _row(
                sample,
                given if isinstance(given, Family) and name not in MODELS else name,
                m,
                extended,
            )
            rows[name] = row | criteria(row["loglik"], row["k"], sample.n)
        except NoEstimate as reason:
            rows[name] = {"status": "failed", "note": str(reason)}
    if not rows:
        raise ValueError("models is empty: name at least one, or leave it out for all")
    if all(row["status"] == "failed" for row in rows.values()):
        raise NoEstimate(next(iter(rows.values()))["note"])
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="model"), _COLUMNS)
    table = table.assign(delta_aic=table.aic - table.aic.min()).astype({"k": "Int64"})
    return table.sort_values("aic", kind="stable")
