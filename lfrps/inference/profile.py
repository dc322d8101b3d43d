"""The profile likelihood of theta: the best a and b at each theta, over its whole range."""

from functools import lru_cache

import numpy as np

from ..kernels import LOGLIK, THETA, A, B, Problem
from ..law import Axis, Law
from ..numerics import Array
from .models import Model
from .scaled import Scaled


@lru_cache(maxsize=64)
def axis(law: Law) -> Axis:
    return law.axis()


@lru_cache(maxsize=256)
def _grid(model: Model) -> tuple[Array, int, list[float]]:
    """The thetas to search, where the plain LFR stands among them, and the law's two ends."""
    along = axis(model.law)
    thetas = along.theta(along.grid) if "theta" in model.free else np.zeros(1)
    thetas = thetas[thetas >= model.theta_range[0]]
    return (
        thetas,
        int(np.searchsorted(thetas, model.law.neutral)),
        along.theta(along.grid[[0, -1]]).tolist(),
    )


class Profile:
    """A table of `lines`, sorted by theta, in the sample's scaled unit.

    `a` or `b`, if given, is held at that value, in the original unit.
    """

    def __init__(self, data: Scaled, model: Model, **held: float) -> None:
        from ..kernels import climb, laws, profile

        law = model.law
        self.data, self.model, self.axis = data, model, axis(law)
        self._climb, self._kernel = climb, profile
        a, b = (float(held.get(k, np.nan if k in model.free else 0.0)) for k in "ab")
        self._problem = Problem(
            laws.KINDS.index(law.kernel),
            law.kernel_terms(),
            data.summary,
            a * data.unit,
            b * data.unit**2,
            data.size,
            data.log_survival,
            data.delayed,
            data.intervals,
        )
        thetas, plain, self.ends = _grid(model)
        lines = profile.scan(self._problem, thetas, plain, law.rugged)
        self.lines = lines[lines[:, LOGLIK] > -np.inf]

    def at(self, theta: float | Array) -> Array:
        """The line at any theta, climbed from its neighbours on both sides."""
        above = int(np.searchsorted(self.lines[:, THETA], theta))
        near = self.lines[max(above - 1, 0) : above + 1]
        return self._kernel.between(self._problem, near[0], near[-1], float(theta))

    def refine(self, depth: float) -> None:
        """Add a line at every peak that could come within `depth` of the highest."""
        if len(self.lines) > 1:
            along, noise = self._kernel.AXES.index(self.axis.kernel), self.data.noise
            self.lines = self._kernel.refine(self._problem, along, self.lines, float(depth), noise)

    def insert(self, new: list[Array]) -> None:
        lines = np.vstack([*new, self.lines])
        self.lines = lines[np.unique(lines[:, THETA], return_index=True)[1]]

    def exact(self, line: Array) -> Array:
        """A line climbed once more on every row, if it came from a summary."""
        if self.data.summary is self.data.rows:
            return line
        whole = self._problem._replace(rows=self.data.rows)
        return self._kernel.between(whole, line, line, line[THETA])

    def contour(self, line: Array, floor: float, rays: int) -> Array:
        """Points (a, b), at this line's theta, where the log-likelihood has dropped to `floor`."""
        both_free = np.isnan(self._problem.held_a) and np.isnan(self._problem.held_b)
        return self._climb.contour(self._problem, line, floor, rays if both_free else 2)

    def unscale(self, line: Array) -> tuple[float, float, float, float]:
        """a, b, theta and the log-likelihood, in the original unit of time."""
        unit = self.data.unit
        return line[A] / unit, line[B] / unit**2, line[THETA], line[LOGLIK] + self.data.offset
