"""Where a log-likelihood drops to a floor, along many paths at once.

The square root of the drop from the top is nearly linear in the distance, so the secant method
needs few steps. That root is scaled to be 1 at the floor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .numerics import Array

MAX_ITERATIONS = 100
PATIENCE = 8  # after so many iterations, every other one halves the bracket


def scaled_root(height: Any, top: Any, floor: float) -> Array:
    return np.sqrt(np.maximum(top - height, 0) / (top - floor))


@np.errstate(all="ignore")
def distances(
    root: Callable[[Array, Array], Array],
    at_zero: Any,
    first: Array,
    outside: float,
    tolerance: float,
) -> Array:
    """The distance along each path at which `root(distance, paths)` is 1.

    The root is `at_zero` at the start, and over 1 at the distance `outside`, which may be infinite.
    The search tries `first`. Once the root is within `tolerance` of 1, it takes one last step. A
    path that never meets the floor gets the furthest distance found inside.
    """
    found, paths = np.zeros(len(first)), np.arange(len(first))
    now, last, last_root = first, np.zeros(len(first)), at_zero
    below, above = last, np.full(len(first), outside)
    for iteration in range(MAX_ITERATIONS):
        if not len(paths):
            break
        value = root(now, paths)
        below, above = np.where(value <= 1, now, below), np.where(value <= 1, above, now)
        step = (1 - value) * (now - last) / (value - last_root)
        safe = (below <= now + step) & (now + step < np.minimum(above, 10 * below + 10))
        safe &= np.isfinite(value + last_root)
        met = np.abs(1 - value) < tolerance
        found[paths] = np.where(met, np.where(safe, now + step, now), below)
        safe &= iteration < PATIENCE or iteration % 2 == 0
        fallback = np.where(above < np.inf, (below + above) / 2, 2 * below)
        state = paths, np.where(safe, now + step, fallback), now, value, below, above
        going = ~met & (above - below > 1e-9 * below)
        paths, now, last, last_root, below, above = (column[going] for column in state)
    return found
