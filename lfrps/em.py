"""The paper's EM algorithm (Section 5.2), and Louis's information.

The missing datum of each row is Z, its number of components.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from .distributions import component_cumhazard
from .numerics import Array
from .sample import Sample
from .series import PowerSeries

Point = tuple[float, float, float]


def e_step(x: Array, event: Array, series: PowerSeries, a: Any, b: Any, theta: Any) -> Array:
    """E(Z | X = x) = 1 + uC''(u)/C'(u) with u = θp; for a censored row, uC'(u)/C(u)."""
    H = component_cumhazard(x, a, b)
    u = theta * np.exp(-H)
    z = series.order + u * series.slope_derivatives(u)[0]
    return z if event.all() else np.where(event, z, series.hazard_ratio(H, theta))


def m_step(
    sample: Sample, z: Array, series: PowerSeries, free: tuple[str, ...], old: Point
) -> Point:
    """Solve for a with b at its old value, for b with a at its old value, and for theta."""
    a, b, _ = old
    units = sample.units
    x, count = sample.time[sample.event], units[sample.event]
    c1, c2 = (units * z) @ sample.time, (units * z) @ sample.time**2 / 2
    later, later_count = x[x > 0], count[x > 0]
    new_a, new_b = a, b
    if "a" in free:
        new_a = _root(lambda a: np.sum(count / (a + b * x)) - c1, sample.events / c1)
    if "b" in free:
        new_b = _root(
            lambda b: np.sum(later_count * later / (a + b * later)) - c2, sample.events / c2
        )
    # Each move raises the expected log-likelihood, but far from the top the two together can
    # overshoot. The function is concave, so half of each is then sure to raise it.
    with np.errstate(divide="ignore"):
        gain = (
            count @ np.log((new_a + new_b * x) / (a + b * x)) - c1 * (new_a - a) - c2 * (new_b - b)
        )
    if gain < -1e-10:
        new_a, new_b = (a + new_a) / 2, (b + new_b) / 2
    return new_a, new_b, series.theta_for_mean(np.sum(units * z) / sample.n)


def _root(decreasing: Callable[[float], float], bound: float) -> float:
    """The root in [0, bound] of a decreasing function; a negative root is taken as 0."""
    low = 1e-16 * bound
    if decreasing(low) <= 0:
        return 0.0
    return optimize.brentq(decreasing, low, 2 * bound, xtol=low)


def iterate(
    sample: Sample, series: PowerSeries, free: tuple[str, ...], start: Point, tol: float, limit: int
) -> tuple[Array, bool]:
    """The start and every step until none moves by `tol`, and whether that came within `limit`."""
    path = [start]
    for _ in range(limit):
        old = path[-1]
        new = m_step(sample, e_step(sample.time, sample.event, series, *old), series, free, old)
        path.append(new)
        # The second term matters only where a parameter is so large that rounding exceeds tol.
        if all(abs(n - o) < max(tol, 1e-12 * n) for n, o in zip(new, old, strict=True)):
            return np.array(path), True
    return np.array(path), False


def louis(
    x: Array, event: Array, series: PowerSeries, a: Any, b: Any, theta: Any, count: Any = 1
) -> Array:
    """The observed information as complete minus missing information (Louis 1982).

    `x` may hold a sample on each line, with a, b and theta as columns.
    """
    H = component_cumhazard(x, a, b)
    slope, _, variance, _, _ = series.log_derivatives(H, theta, event=True)
    if not event.all():
        lost = series.log_derivatives(H, theta, event=False)
        slope, variance = np.where(event, slope, lost[0]), np.where(event, variance, lost[2])
    z = -slope
    minus_mean_n, _, variance_n, _, _ = series.log_derivatives(np.zeros(()), theta, event=False)
    ones = np.ones_like(x)

    rate = (
        np.stack([ones, x, 0 * x], axis=-2) * (event / np.where(event, a + b * x, 1))[..., None, :]
    )
    complete = (count * rate) @ rate.mT
    complete[..., 2, 2] = np.sum(count * (z + minus_mean_n + variance_n) / theta**2, axis=-1)
    # The complete-data score is linear in Z, with these coefficients.
    in_z = np.stack([-x, -x * x / 2, ones / theta], axis=-2)
    missing = (in_z * (count * variance)[..., None, :]) @ in_z.mT
    return complete - missing
