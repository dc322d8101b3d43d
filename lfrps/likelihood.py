"""The log-likelihood with its first and second derivatives in (a, b, theta).

An event at x contributes log(a + bx) + log g(H) and a censored time log S(H), where
H = ax + bx²/2. The law supplies the derivatives in H and theta; the rest is the chain rule.
Every other term is made of these two. Delayed entry takes away a log S. The chance of an
interval is S(lower) - S(upper), or the integral of the density where that would cancel.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .baselines import LINEAR
from .compounds import lifetime_of
from .distributions import Frozen, component_cumhazard
from .law import Law
from .lifetime import Compounded, Point
from .numerics import Array
from .sample import Sample, Terms, as_sample

LogChance = Callable[[Array, bool], Array]  # log f(x) if observed, otherwise log S(x)

_BLOCK = 32768  # terms at a time, which keeps memory small
_NARROW = 1e-3  # an interval across which log S changes by less than this share of itself, or of 1
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class _Sum(NamedTuple):
    """Terms whose chance is a sum of multiples of f, or of S, at a few points: a column each."""

    weight: Array
    x: Array
    observed: bool
    share: Array  # of each point in the sum; negative where it is taken away
    value: Array | None = None  # the logarithm of the sum, if it has several points


def _intervals(terms: Terms, log_chance: LogChance) -> Iterator[_Sum]:
    """Each interval in two ways. The way that would lose digits gets no weight."""
    time, width, weight = terms
    ends = np.array([time, time + width])
    before, after = (log_chance(x, False) for x in ends)
    drop = before - after
    narrow = (drop < _NARROW * np.minimum(-after, 1)) & (time > 0)
    chance, odds = before + np.log(-np.expm1(-drop)), 1 / np.expm1(drop)
    chance = np.where(before == -np.inf, -np.inf, chance)
    yield _Sum(weight * ~narrow, ends, False, np.array([1 + odds, -odds]), chance)
    if narrow.any():
        nodes = time + width * (1 + _NODES[:, None]) / 2
        parts = np.array(
            [log_chance(x, True) + np.log(w / 2) for x, w in zip(nodes, _WEIGHTS, strict=True)]
        )
        mean = np.logaddexp.reduce(parts)
        yield _Sum(weight * narrow, nodes, True, np.exp(parts - mean), mean + np.log(width))


def _sums(terms: Terms, log_chance: LogChance) -> Iterator[_Sum]:
    for start in range(0, len(terms.time), _BLOCK):
        time, width, weight = (column[start : start + _BLOCK] for column in terms)
        exact, survived = width == 0, width == np.inf
        for observed, rows in ((True, exact), (False, survived & (time > 0))):
            if len(x := time[rows]):
                yield _Sum(weight[rows], x[None], observed, np.ones((1, 1)))
        if (rows := ~(exact | survived)).any():
            yield from _intervals(Terms(time[rows], width[rows], weight[rows]), log_chance)


def total(terms: Terms, log_chance: LogChance) -> Array:
    """The log-likelihood of any distribution, from its log f and log S.

    If those give a line for each of several distributions, so does this.
    """
    found = np.zeros(())
    with np.errstate(all="ignore"):
        for weight, x, observed, _, value in _sums(terms, log_chance):
            value = log_chance(x[0], observed) if value is None else value
            found = found + np.sum(weight * value, axis=-1, where=weight != 0)
    return found


def log_chance_of(law: Law, point: Point, x: Array, observed: bool) -> Array:
    """log f(x) if observed, otherwise log S(x)."""
    return Compounded(LINEAR, law).log_chance(point, x, observed)


def value(sample: Sample, law: Law, point: Point) -> float:
    return float(total(sample.terms, partial(log_chance_of, law, point)))


def _chain(x: Array, law: Law, point: Point, observed: bool) -> tuple[Array, ...]:
    """Each row's score, the gradients of log(a + bx) and H, and the law's second derivatives."""
    a, b, theta = point
    in_H, in_theta, *second = law.log_derivatives(component_cumhazard(x, a, b), theta, observed)
    dH = np.array([x, x * x / 2])
    rate = np.array([np.ones_like(x), x]) / (a + b * x) if observed else np.zeros_like(dH)
    return np.vstack([rate + in_H * dH, in_theta]), rate, dH, *second


def row_scores(x: Array, law: Law, point: Point, observed: bool) -> Array:
    """The gradient of log f (if observed) or of log S, a column for each x."""
    return _chain(x, law, point, observed)[0]


def derivatives(sample: Sample, law: Law, point: Point) -> tuple[Array, Array]:
    """The score and the observed information."""
    return derivatives_of(sample.terms, law, point)


def derivatives_of(terms: Terms, law: Law, point: Point) -> tuple[Array, Array]:
    score, information = np.zeros(3), np.zeros((3, 3))
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        parts = list(_sums(terms, partial(log_chance_of, law, point)))
    for weight, x, observed, share, _ in parts:
        if len(x) > 1:
            x, share, weight = x[:, weight != 0], share[:, weight != 0], weight[weight != 0]
        moves = (x > 0) | observed  # S(0) is 1 whatever the parameters
        count = (weight * share)[moves]
        rows, rate, dH, HH, H_theta, theta_theta = _chain(x[moves], law, point, observed)
        score += rows @ count
        information[:2, :2] += (rate * count) @ rate.T - (dH * (count * HH)) @ dH.T
        information[2, :2] -= dH @ (count * H_theta)
        information[2, 2] -= count @ theta_theta
        if len(x) > 1:  # as in any mixture, less the variance of the points' scores
            spread = np.zeros((3, *x.shape))
            spread[:, moves] = rows
            spread = spread - spread[:, :1]
            mean, spread = np.sum(share * spread, axis=1), spread[:, moves]
            information -= (spread * count) @ spread.T - (mean * weight) @ mean.T
    information[:2, 2] = information[2, :2]
    return score, information


def invert(information: Array) -> Array:
    """The covariance matrix; all NaN where the information is not positive definite.

    Works on a stack of matrices too. The test is made on the correlation scale, so it does not
    depend on the unit of time.
    """
    with np.errstate(all="ignore"):
        size = np.sqrt(np.diagonal(information, axis1=-2, axis2=-1))
        sizes = size[..., :, None] * size[..., None, :]
        scaled = information / sizes
        identity = np.eye(information.shape[-1])
        usable = np.isfinite(scaled).all(axis=(-2, -1), keepdims=True)
        usable &= np.linalg.eigvalsh(np.where(usable, scaled, identity))[..., :1, None] > 1e-12
        return np.where(usable, np.linalg.inv(np.where(usable, scaled, identity)) / sizes, np.nan)


def _at(time: Any, dist: Frozen, *columns: Any) -> tuple[Sample, Law, Point]:
    if not isinstance(dist, Frozen):
        raise ValueError(
            "derivatives are given only for a frozen distribution of the class, such as "
            "lfrg(a, b, theta); for other models, see Fit.cov"
        )
    a, b, theta, law = dist.unpack()
    return as_sample(time, *columns), law, (a, b, theta)


def loglik(
    time: Any,
    dist: Frozen,
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
) -> float:
    """The log-likelihood of a frozen distribution, ours or SciPy's. The data are given as in `fit`.

    Examples
    --------
    >>> lfrps.loglik([1.0, 2.0], lfrps.lfr(1.0, 0.0))
    -3.0
    >>> lfrps.loglik([3.0], lfrps.lfr(1.0, 0.0), event=[0], entry=[1.0], count=[10])
    -20.0
    """
    lifetime, point = lifetime_of(dist)
    terms = as_sample(time, event, upper, entry, count).terms
    return float(total(terms, partial(lifetime.log_chance, point)))


def score(
    time: Any,
    dist: Frozen,
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
) -> Array:
    """The gradient of `loglik` in (a, b, theta), or in (a, b) for `lfr`.

    Examples
    --------
    >>> lfrps.score([1.0, 2.0], lfrps.lfr(1.0, 0.0)).tolist()
    [-1.0, 0.5]
    """
    return derivatives(*_at(time, dist, event, upper, entry, count))[0][: dist.dist.numargs]


def information(
    time: Any,
    dist: Frozen,
    *,
    event: Any = None,
    upper: Any = None,
    entry: Any = None,
    count: Any = None,
) -> Array:
    """The observed information: minus the second derivatives of `loglik`, ordered as `score`.

    Examples
    --------
    >>> lfrps.information([1.0, 2.0], lfrps.lfr(1.0, 0.0)).tolist()
    [[2.0, 3.0], [3.0, 5.0]]
    """
    matrix = derivatives(*_at(time, dist, event, upper, entry, count))[1]
    return matrix[: dist.dist.numargs, : dist.dist.numargs]
