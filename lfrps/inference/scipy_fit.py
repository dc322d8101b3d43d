"""The global search behind each family's own `fit`, in SciPy's conventions."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from ..distributions import Family
from ..sample import as_sample
from .models import as_model
from .search import Estimate, maximise

_MOST_TRIALS = 10_000  # by then the binomial series is all but the Poisson


def global_fit(family: Family, data: Any, options: dict[str, Any]) -> tuple[float, ...] | None:
    """What `family.fit(data, **options)` returns, or None if the search cannot honour them."""
    rest, names = dict(options), family.shapes.split(", ")
    held = {
        name: rest.pop(key)
        for i, name in enumerate(names)
        for key in (f"f{i}", f"f{name}", f"fix_{name}")
        if key in rest
    }
    loc, scale, m = rest.pop("floc", None), rest.pop("fscale", None), held.pop("m", None)
    by_likelihood = rest.pop("method", "mle").lower() == "mle" and set(rest) <= {"loc", "scale"}
    if loc is None or scale is None or not by_likelihood or m == 1:
        return None
    if not isinstance(data, stats.CensoredData):
        data = np.ravel(data)
    given = as_sample(data)
    time = given.time - loc
    if given.upper is not None:  # a left-censored row starts at loc
        time = np.where((given.time == 0) & (given.ends > 0), 0.0, time)
    sample = as_sample(time / scale, upper=(given.ends - loc) / scale)

    def fitted(m: int | None) -> Estimate:
        return maximise(sample, as_model(family, m, fixed=held))

    if family.takes_m and m is None:
        m = _best_whole_number(lambda m: fitted(m).maximum.loglik, 2, _MOST_TRIALS)
    best = fitted(m).maximum
    if best.is_limit:
        warnings.warn("the likelihood has no finite maximum: see lfrps.fit", stacklevel=3)
    return (*(*best.point, m)[: family.numargs], loc, scale)


def _best_whole_number(height: Callable[[int], float], low: int, high: int) -> int:
    """Search a geometric grid, then the gap around its best point, and at last every number."""
    while high - low > 24:
        grid = np.unique(np.geomspace(low, high, 24).round()).astype(int).tolist()
        best = grid.index(max(grid, key=height))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return max(range(low, high + 1), key=height)


Family.global_fit = global_fit
