"""Naming the shape of a hazard."""

from typing import Any

import numpy as np
from scipy import special

from .compounds import lifetime_of
from .distributions import Frozen, component_cumhazard, component_time
from .law import Law
from .lifetime import Lifetime, Point
from .numerics import Array

NAMES = {
    (): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (-1, 1): "bathtub",
    (1, -1): "upside-down bathtub",
    (1, -1, 1): "increasing-decreasing-increasing",
}
_TAIL = special.expit(-np.linspace(0, 25, 251))


def hazard_shape(dist: Any, *, upto: float = np.inf) -> str:
    """Name the shape of a distribution's hazard.

    Parameters
    ----------
    dist : frozen distribution
        For example ``lfrg(a, b, theta)`` or ``fit.dist``.
    upto : float, optional
        Judge the hazard on (0, upto) only. By default, on the whole axis.

    Returns
    -------
    str
        "constant", "increasing", "decreasing", "bathtub", "upside-down bathtub" or
        "increasing-decreasing-increasing". Any other shape is spelt out like the last.

    Examples
    --------
    >>> lfrps.hazard_shape(lfrps.lfrg(1.0, 0.5, 0.8))
    'bathtub'
    """
    lifetime, point = lifetime_of(dist)
    if any(np.ndim(value) for value in point):
        raise ValueError("hazard_shape takes one distribution, not arrays of parameters")
    if not upto > 0:
        raise ValueError(f"upto must be positive, not {upto!r}")
    if isinstance(dist, Frozen):
        return shape_of(*dist.unpack(), upto)
    _, _, scale = dist.dist._parse_args(*dist.args, **dist.kwds)
    return _from_differences(lifetime, point, scale, upto)


@np.errstate(all="ignore")
def _from_differences(lifetime: Lifetime, point: Point, scale: float, upto: float) -> str:
    """For a distribution with no formula for its hazard's slope."""
    x = lifetime.age(np.r_[-np.log1p(-_TAIL), -np.log(_TAIL)], point)
    # The hazard can turn long after nearly all have failed.
    x = np.r_[x, scale * np.geomspace(0.03, 30, 600), upto * np.geomspace(1e-4, 1, 100)]
    x = np.unique(x[(x > 1e-100 * scale) & (x < upto)])
    change = np.log(lifetime.hazard(1.001 * x, point) / lifetime.hazard(x, point))
    H = -lifetime.log_survival(x, point)
    rounding = 1e-9 + 1e-14 * (H if lifetime.exact_tail else np.exp(H))
    return _name(np.sign(change[(np.abs(change) > rounding) & np.isfinite(change)]))


def shape_of(a: float, b: float, theta: float, law: Law, upto: float = np.inf) -> str:
    """`hazard_shape`, without the cost of freezing a distribution."""
    return shapes_of(a, np.array([b]), theta, law, upto)[0]


@np.errstate(all="ignore")
def shapes_of(a: float, bs: Array, theta: float, law: Law, upto: float = np.inf) -> list[str]:
    """`shape_of` for each of many b, which share nearly all of the work."""
    H = np.r_[law.invert(_TAIL, 1 - _TAIL, theta), law.invert(1 - _TAIL, _TAIL, theta)]
    # Go on until θp is negligible: the hazard can turn long after nearly all have failed.
    H = np.r_[H, np.geomspace(1e-3, 1, 600) * (30 + np.log1p(abs(theta)))]
    if upto < np.inf:
        H = np.append(H, component_cumhazard(upto * np.geomspace(1e-4, 1, 100), a, bs[:, None]))
    H = np.unique(H[H > 1e-100])
    ratio, ratio_slope, names = law.hazard_ratio(H, theta), law.hazard_slope(H, theta), []
    for b in bs:
        x = component_time(H, a, b)
        # h = (a + bx) r(H), so h'/h = b / (a + bx) + (a + bx) (log r)'.
        slope = b / (a + b * x) ** 2 + ratio_slope
        signs = np.sign(slope[(x < upto) & (np.abs(slope) > 1e-11 * ratio)])  # or rounding decides
        names.append(_name(np.append(signs, 1) if b > 0 and upto == np.inf else signs))
    return names


def _name(signs: Array) -> str:
    runs = tuple(int(sign) for sign in signs[np.diff(signs, prepend=0) != 0])
    return NAMES.get(runs) or "-".join(NAMES[(run,)] for run in runs)
