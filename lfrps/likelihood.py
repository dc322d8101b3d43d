"""The log-likelihood with its first and second derivatives in (a, b, theta).

An event at x contributes log(a + bx) + log g(H) and a censored time log S(H), where
H = ax + bx²/2. The law supplies the derivatives in H and theta; the rest is the chain rule.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .distributions import Frozen, component_cumhazard
from .law import Law
from .numerics import Array
from .sample import Sample, as_sample

Point = Sequence[float] | Array  # a, b, theta


def _blocks(sample: Sample) -> Iterator[tuple[Array, Array, bool]]:
    """Times and counts, events apart from censored rows, in pieces that keep memory small."""
    time, event, counts = sample.tally
    for observed, rows in ((True, event), (False, ~event & (time > 0))):
        x, count = time[rows], counts[rows]
        for i in range(0, len(x), 32768):
            yield x[i : i + 32768], count[i : i + 32768], observed


def value(sample: Sample, law: Law, point: Point) -> float:
    a, b, theta = point
    total = 0.0
    for x, count, observed in _blocks(sample):
        H = component_cumhazard(x, a, b)
        with np.errstate(divide="ignore"):
            rest = (
                np.log(a + b * x) + law.log_tilt(H, theta) if observed else law.log_tail(H, theta)
            )
        total += float(np.sum(count * (rest - law.order * H)))
    return total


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
    score, information = np.zeros(3), np.zeros((3, 3))
    for x, count, observed in _blocks(sample):
        rows, rate, dH, HH, H_theta, theta_theta = _chain(x, law, point, observed)
        score += rows @ count
        information[:2, :2] += (rate * count) @ rate.T - (dH * (count * HH)) @ dH.T
        information[2, :2] -= dH @ (count * H_theta)
        information[2, 2] -= np.sum(count * theta_theta)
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


def _at(time: Any, dist: Frozen, event: Any) -> tuple[Sample, Law, Point]:
    if not isinstance(dist, Frozen):
        raise ValueError("dist must be a frozen lfrps distribution, such as lfrg(a, b, theta)")
    a, b, theta, law = dist.unpack()
    return as_sample(time, event), law, (a, b, theta)


def loglik(time: Any, dist: Frozen, *, event: Any = None) -> float:
    """The log-likelihood of a frozen distribution, under right censoring if `event` is given.

    Examples
    --------
    >>> lfrps.loglik([1.0, 2.0], lfrps.lfr(1.0, 0.0))
    -3.0
    """
    return value(*_at(time, dist, event))


def score(time: Any, dist: Frozen, *, event: Any = None) -> Array:
    """The gradient of `loglik` in (a, b, theta), or in (a, b) for `lfr`.

    Examples
    --------
    >>> lfrps.score([1.0, 2.0], lfrps.lfr(1.0, 0.0)).tolist()
    [-1.0, 0.5]
    """
    return derivatives(*_at(time, dist, event))[0][: dist.dist.numargs]


def information(time: Any, dist: Frozen, *, event: Any = None) -> Array:
    """The observed information: minus the second derivatives of `loglik`, ordered as `score`.

    Examples
    --------
    >>> lfrps.information([1.0, 2.0], lfrps.lfr(1.0, 0.0)).tolist()
    [[2.0, 3.0], [3.0, 5.0]]
    """
    matrix = derivatives(*_at(time, dist, event))[1]
    return matrix[: dist.dist.numargs, : dist.dist.numargs]
