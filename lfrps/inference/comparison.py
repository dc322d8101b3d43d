"""Many models on one sample, ranked: those of the class, and their standard rivals."""

import itertools
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..sample import Sample, as_sample
from .goodness import criteria
from .models import BINOMIAL, NOT_A_MODEL, Model, NoEstimate, as_model, named_values
from .search import Estimate, maximise

# Users' results depend on this list, so a new model does not join it.
DEFAULT = (
    *("exp", "rayleigh", "lfr", "glfr", "lfrg", "lfrp", "lfrl", "lfrb"),
    *("eg", "ep", "el", "eb", "rg", "rp", "rl", "rb"),
    *("weibull", "lognormal", "loglogistic", "gamma", "gompertz"),
)
_COLUMNS = ["k", "loglik", "aic", "delta_aic", "aicc", "bic", "a", "b", "theta", "status", "note"]
Entries = dict[str, Estimate | NoEstimate]  # by model: its estimate, or why it has none


def _candidates(models: Any, m: int | None, extended: bool) -> dict[str, Model]:
    """The models, each under a name of its own. A binomial one with no m gets m = 2 for now."""
    if models is None:
        models = [name for name in DEFAULT if m is not None or name not in BINOMIAL]
    found: dict[str, Model] = {}
    for given in models if np.iterable(models) and not isinstance(models, str) else [models]:
        if isinstance(given, Real | np.bool_):
            raise ValueError(NOT_A_MODEL)
        takes_m = getattr(given, "takes_m", str(given).lower() in BINOMIAL)
        model = as_model(given, (2 if m is None else m) if takes_m else None, extended)
        names = itertools.chain([model.name], (f"{model.name} ({i})" for i in itertools.count(2)))
        name = next(name for name in names if found.get(name, model) == model)
        found[name] = model
    if not found:
        raise ValueError("models is empty: name at least one, or leave it out for all")
    return found


def fit_each(
    sample: Sample, models: Any, m: int | None, extended: bool, fixed: Any = None
) -> Entries:
    """Fit the models of `compare`. Raises NoEstimate only if none has an estimate."""
    candidates = _candidates(models, m, extended)
    fixed = {} if fixed is None else named_values(fixed)
    known = dict.fromkeys(name for model in candidates.values() for name in model.names)
    if unknown := [name for name in fixed if name not in known]:
        raise ValueError(f"no model has a parameter {unknown[0]!r}; they have {', '.join(known)}")
    if models is None:
        candidates = {k: v for k, v in candidates.items() if set(fixed) <= set(v.names)}
        if not candidates:
            raise ValueError(f"no one model has {' and '.join(fixed)}: name the models to fit")
    entries: Entries = {}
    for name, model in candidates.items():
        try:
            if m is None and getattr(model.family, "takes_m", False):
                raise NoEstimate(f"{name} needs m, the number of trials of the binomial series")
            own = {key: value for key, value in fixed.items() if key in model.names}
            entries[name] = maximise(sample, as_model(model, fixed=own or None))
        except NoEstimate as reason:
            entries[name] = reason
    if all(isinstance(entry, NoEstimate) for entry in entries.values()):
        raise NoEstimate(str(next(iter(entries.values()))))
    return entries


def _row(entry: Estimate | NoEstimate) -> dict[str, Any]:
    if isinstance(entry, NoEstimate):
        return {"status": "failed", "note": str(entry)}
    (best, *others), model = entry.maxima, entry.model
    estimates = {name: best.point[i] for name, i in model.shown.items()}
    notes = []
    if best.is_limit:
        notes.append("no finite maximum")
    if best.edge:
        notes.append(" = ".join([*best.edge, "0"]))
    if others:
        notes.append(f"second peak {best.loglik - others[0].loglik:.2g} lower")
    if not (model.is_linear or best.is_limit):
        notes.append(", ".join(f"{name} {value:.4g}" for name, value in estimates.items()))
    if model.fixed:
        notes.append(f"{' and '.join(dict(model.fixed))} fixed")
    if entry.irregular:
        notes.append("not ranked: AIC fails near a last possible lifetime")
    row = criteria(best.loglik, len(model.free), entry.sample.n)
    # The columns a and b are the paper's. A SciPy family may have shapes of the same names.
    row |= {name: value for name, value in estimates.items() if model.is_linear or name == "theta"}
    return row | {
        "k": len(model.free),
        "loglik": best.loglik,
        "delta_aic": np.nan if entry.irregular else row["aic"],
        "status": best.status,
        "note": "; ".join(notes),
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
    fixed: Any = None,
) -> pd.DataFrame:
    """Fit several models and rank them by AIC.

    Parameters
    ----------
    time, event, upper, entry, count, m, extended
        As in `fit`.
    models : sequence, optional
        Models as in `fit`. By default all that `fit` names, the binomial ones only if `m` is
        given. If two share a name, the second is listed with "(2)" after it.
    fixed : mapping, optional
        As in `fit`, for each model that has the parameter. With no `models`, only those that
        have every fixed parameter are fitted.

    Returns
    -------
    DataFrame
        Indexed by model, best first: ``k`` parameters, ``loglik``, ``aic``, ``delta_aic``,
        ``aicc``, ``bic``, the paper's ``a``, ``b`` and ``theta``, ``status`` and a ``note``, which
        holds any other estimates. A model with no estimate keeps its row, with the status
        "failed" and the reason in its note. A fit that all but has a last possible lifetime
        comes after the ranked ones, with no ``delta_aic``.

    Examples
    --------
    >>> lfrps.compare(lfrps.load_leukemia(), ["lfrg", "rg", "weibull"]).aic.round(1).to_dict()
    {'rg': 609.2, 'lfrg': 610.0, 'weibull': 612.8}
    """
    return rank(fit_each(as_sample(time, event, upper, entry, count), models, m, extended, fixed))
