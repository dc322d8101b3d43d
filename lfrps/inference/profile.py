"""The profile likelihood of theta: the best a and b at each theta, over its whole range."""

from functools import lru_cache

import numpy as np

from ..kernels import LOGLIK, SLOPE, THETA, A, B
from ..law import Axis, Law
from ..numerics import Array
from .models import Model
from .scaled import Scaled


@lru_cache(maxsize=64)
def axis(law: Law) -> Axis:
    return law.axis()


class Profile:
    """A table of `lines`, sorted by theta, in the sample's scaled unit.

    `a` or `b`, if given, is held at that value, in the original unit.
    """

    def __init__(self, data: Scaled, model: Model, **held: float) -> None:
        from ..kernels import climb, laws

        law = model.law
        self.data, self.model, self.axis = data, model, axis(law)
        self._climb, self._kind = climb, laws.KINDS.index(law.kernel)
        self._held = np.array([held.get(k, np.nan if k in model.free else 0.0) for k in "ab"])
        self._held *= data.units
        self._terms = law.kernel_terms()
        thetas = self.axis.theta(self.axis.grid) if "theta" in model.free else np.zeros(1)
        lines = self._blank(thetas[thetas >= model.theta_range[0]])
        plain = int(np.searchsorted(lines[:, THETA], law.neutral))
        # Outwards from the plain LFR, and back again in case another hill has taken over.
        for step in (1, -1):
            outwards = lines[plain::step]
            self._sweep(outwards, lines[plain], fresh=True)
            if step == law.rugged:
                self._sweep(outwards[-2::-1], outwards[-1])
        self.lines = lines[lines[:, LOGLIK] > -np.inf]

    @staticmethod
    def _blank(thetas: Array) -> Array:
        lines = np.full((len(thetas), SLOPE + 1), np.nan)
        lines[:, THETA], lines[:, LOGLIK] = thetas, -np.inf
        return lines

    def _sweep(self, lines: Array, guide: Array, fresh: bool = False, exact: bool = False) -> None:
        data, work = self.data, lines.copy()
        rows = data.rows if exact else data.summary
        self._climb.sweep(
            self._kind, self._terms, rows, self._held, data.log_survival, work, guide.copy(), fresh
        )
        lines[:] = work

    def at(self, theta: float | Array) -> Array:
        """The line at any theta, climbed from its neighbours on both sides."""
        line = self._blank(np.array([theta]))
        above = int(np.searchsorted(self.lines[:, THETA], theta))
        for guide in self.lines[max(above - 1, 0) : above + 1]:
            self._sweep(line, guide)
        return line[0]

    def insert(self, new: list[Array]) -> None:
        lines = np.vstack([*new, self.lines])
        self.lines = lines[np.unique(lines[:, THETA], return_index=True)[1]]

    def exact(self, line: Array) -> Array:
        """A line climbed once more on every row, if it came from a summary."""
        if self.data.summary is self.data.rows:
            return line
        again = self._blank(line[:1])
        self._sweep(again, line, exact=True)
        return again[0]

    def contour(self, line: Array, floor: float, rays: int) -> Array:
        """Points (a, b), at this line's theta, where the log-likelihood has dropped to `floor`."""
        rays = rays if np.isnan(self._held).all() else 2
        rows = self.data.summary
        return self._climb.contour(self._kind, self._terms, rows, self._held, line, floor, rays)

    def unscale(self, line: Array) -> tuple[float, float, float, float]:
        """a, b, theta and the log-likelihood, in the original unit of time."""
        a, b = line[A : B + 1] / self.data.units
        return a, b, line[THETA], line[LOGLIK] + self.data.offset
