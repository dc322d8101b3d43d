"""The two ways to fit a model: the global search, and the paper's EM."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import em, likelihood
from ..distributions import PARAMETERS
from ..inference.existence import require_estimable, too_few_failures
from ..inference.models import BINOMIAL, MODELS, Model, as_model
from ..inference.profile import HEIGHT
from ..inference.scaled import Scaled
from ..inference.search import Maximum, maximise
from ..inference.shortcut import profile_likelihood
from ..numerics import fraction, whole_number
from ..sample import Sample, as_sample
from ..series import PowerSeries
from .result import Fit


def fit(
    time: Any,
    model: Any = "lfrg",
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
    m: int | None = None,
    extended: bool = True,
    fixed: Any = None,
) -> Fit:
    """Find the global maximum of the likelihood, with no starting values.

    Parameters
    ----------
    time : array_like, scipy.stats.CensoredData or DataFrame
        The lifetimes, in any unit. A frame, as from `read_lifetimes`, has a column ``time``
        and any of the four below.
    model : str, SciPy family or compound(...)
        ``exp``, ``rayleigh``, ``lfr``, ``glfr``; ``lfrg``, ``lfrp``, ``lfrl``, ``lfrb``;
        with b = 0, ``eg``, ``ep``, ``el``, ``eb``; with a = 0, ``rg``, ``rp``, ``rl``, ``rb``.
        From outside the class: ``weibull``, ``lognormal``, ``loglogistic``, ``gamma`` and
        ``gompertz``, each with the shape and the scale that SciPy gives it. Any SciPy family
        on the positive half-line will do, such as ``scipy.stats.invgauss``; its parameters are
        its shapes, by SciPy's names, and ``scale``.
    event : array_like, optional
        1 where the event was observed, 0 where the time is right-censored.
    upper : array_like, optional
        The lifetime lies in (time, upper]. It is exact if upper equals time, right-censored if
        upper is inf, and left-censored if time is 0.
    entry : array_like, optional
        The age at which the unit came under observation; had it failed earlier, it would not
        be in the data.
    count : array_like, optional
        How many units the row stands for.
    m : int, optional
        The number of trials, which the binomial models need.
    extended : bool
        True lets theta be negative, as Table 5 does. False is the paper's definition.
    fixed : mapping, optional
        Parameters to hold at known values, such as ``{"shape": 2}``. AIC counts only the others.

    Returns
    -------
    Fit

    Raises
    ------
    ValueError
        If the input is invalid or no estimate exists, with the cause.

    Examples
    --------
    >>> fit = lfrps.fit(lfrps.load_leukemia(), "lfrg")
    >>> fit.status, round(-2 * fit.loglik, 2)
    ('interior', 603.97)
    >>> lfrps.fit(lfrps.load_leukemia(), "weibull", fixed={"shape": 2}).params.round().to_dict()
    {'shape': 2.0, 'scale': 1232.0}
    """
    found = maximise(
        as_sample(time, event, upper, entry, count), as_model(model, m, extended, fixed)
    )
    if not found.maximum.converged:
        warnings.warn(
            f"the search for {found.model.name}'s maximum has not converged", stacklevel=2
        )
    return Fit.of(found)


def leading_fit(time: Any, ranking: pd.DataFrame, *, m: int | None, **options: Any) -> Fit | None:
    """The best of the class's models in a ranking, preferring one with a finite maximum."""
    ours = ranking[ranking.index.isin(MODELS) & (ranking.status != "failed")]
    ranked = ours[ours.delta_aic.notna()]
    names = [*ranked.index[ranked.status != "limit"], *ours.index]
    if not names:
        return None
    own = {k: v for k, v in (options.pop("fixed", None) or {}).items() if k in MODELS[names[0]][1]}
    return fit(time, names[0], m=m if names[0] in BINOMIAL else None, fixed=own, **options)


def fit_em(
    time: Any,
    model: Any = "lfrg",
    *,
    start: Any = None,
    m: int | None = None,
    tol: float = 1e-5,
    event: Any = None,
    max_iter: int = 100_000,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
) -> Fit:
    """Fit by the paper's EM algorithm, with Louis's standard errors.

    EM climbs to a local maximum, and cannot leave theta >= 0. It may stop short of the top
    where the likelihood is flat; `fit` does not.

    Parameters
    ----------
    time, model, m, event, upper, entry, count
        As in `fit`. The model must have a power series. The paper's steps have no place for
        intervals or delayed entry, which are refused.
    start : sequence or mapping, optional
        Values of the model's parameters. By default E(N) is about 1.5, and a and b share the
        rest of the observed rate equally.
    tol : float
        Stop when no parameter moves by this much. This is the paper's rule; it depends on the
        unit of time, and suits times of order 1.
    max_iter : int
        Stop here at the latest, with a warning and ``converged`` False.

    Returns
    -------
    Fit
        With the path in ``trace``.

    Examples
    --------
    >>> time = lfrps.lfrg(0.3, 0.3, 0.8).rvs(200, random_state=1)
    >>> fit = lfrps.fit_em(time, "lfrg", start=(0.3, 0.3, 0.8))
    >>> bool(fit.trace.loglik.is_monotonic_increasing)
    True
    """
    sample, chosen = as_sample(time, event, upper, entry, count), as_model(model, m, extended=False)
    series = chosen.law
    if not chosen.is_linear:
        raise ValueError(f"the paper's EM is for the hazard a + bx, not for {chosen.name}: use fit")
    if "theta" not in chosen.free or not isinstance(series, PowerSeries):
        raise ValueError(f"{chosen.name} has no hidden number of components for EM: use fit")
    if sample.gaps():
        raise ValueError(f"EM needs each unit's time on test, but {sample.gaps()}: use fit")
    require_estimable(sample, chosen)
    if too_few_failures(sample, chosen.name, len(chosen.free)):
        maximise(sample, chosen)  # raises NoEstimate if there is no maximum for EM to find
    first = _first_guess(sample, chosen, series) if start is None else _start(sample, chosen, start)
    limit = whole_number("max_iter", max_iter, least=1)
    path, converged = em.iterate(sample, series, chosen.free, first, fraction("tol", tol), limit)
    if not converged:
        warnings.warn(f"EM has not converged after {limit} iterations", stacklevel=2)
    trace = pd.DataFrame(path, columns=PARAMETERS).rename_axis("iteration")
    trace["loglik"] = [likelihood.value(sample, series, point) for point in path]
    a, b, theta, loglik = map(float, trace.iloc[-1])
    with np.errstate(all="ignore"):
        information = em.louis(
            sample.time, sample.event, series, a, b, np.float64(theta), sample.units
        )
    edge = chosen.edge((a, b, 0.0 if _sliding_to_zero(sample, chosen, theta) else theta))
    return Fit(
        sample, chosen, (Maximum((a, b, theta), loglik, edge),), trace, converged, information
    )


def _sliding_to_zero(sample: Sample, model: Model, theta: float) -> bool:
    """Whether the likelihood rises all the way to theta = 0, which EM nears but never reaches."""
    profile = profile_likelihood(Scaled.of(sample), model)
    heights = profile.at(np.linspace(0, theta, 9))[:, HEIGHT]
    return bool(np.all(np.diff(heights) < profile.data.noise))


def _first_guess(sample: Sample, model: Model, series: PowerSeries) -> em.Point:
    theta = series.theta_for_mean(series.order + 0.5)
    share = sample.events / (series.order + 0.5) / (len(model.free) - 1)
    a = share / np.sum(sample.units * sample.time) if "a" in model.free else 0.0
    b = 2 * share / np.sum(sample.units * sample.time**2) if "b" in model.free else 0.0
    return a, b, theta


def _start(sample: Sample, model: Model, start: Any) -> em.Point:
    wanted = f"start must give {', '.join(model.free)}, not {start!r}"
    if not isinstance(start, Mapping | pd.Series):
        names = PARAMETERS if np.size(start) == 3 else model.free
        if np.shape(start) != (len(names),):
            raise ValueError(wanted)
        start = dict(zip(names, start, strict=True))
    given = dict(start)
    if set(model.free) - set(given) or any(given[k] != 0 for k in set(given) - set(model.free)):
        raise ValueError(wanted)
    a, b, theta = (given.get(name, 0.0) for name in PARAMETERS)
    model.freeze(a, b, theta)
    if not theta > 0:
        raise ValueError(f"EM needs a positive starting theta, not {theta}; fit allows any")
    if not np.isfinite(likelihood.loglik(sample, model.freeze(a, b, theta))):
        raise ValueError("the likelihood is zero at start; with an event at time 0, a must be > 0")
    return float(a), float(b), float(theta)
