"""The profile of theta as lines of theta, a, b, the log-likelihood and its slope."""

from typing import Any

import numpy as np

from .. import likelihood
from ..inference.contour import contour
from ..inference.intervals import highest_with
from ..inference.models import Model
from ..inference.profile import HEIGHT
from ..inference.scaled import Scaled
from ..inference.search import NEARLY_EQUAL, peak_lines
from ..inference.shortcut import profile_likelihood
from ..law import Axis, Law
from ..numerics import Array
from ..sample import Terms

THETA, A, B, LOGLIK, SLOPE = range(5)


def axis(law: Law) -> Axis:
    return law.axis()


class Profile:
    def __init__(self, data: Scaled, model: Model, **held: float) -> None:
        self.data, self.model, self.axis = data, model, model.parameters[-1].axis
        self.ends = self.axis.theta(self.axis.grid[[0, -1]]).tolist()
        self._present = profile_likelihood(data, model.holding(held))
        self.lines = self._released(self._present.lines)

    @np.errstate(all="ignore")
    def _released(self, lines: Array) -> Array:
        terms, law = Terms(*self.data.summary), self.model.law
        slopes = [likelihood.derivatives_of(terms, law, line[:3])[0][2] for line in lines]  # type: ignore[arg-type]
        return np.column_stack([lines[:, [2, 0, 1, HEIGHT]], slopes])

    def at(self, theta: Any) -> Array:
        return self._released(self._present.at(np.array([float(theta)])))[0]

    def refine(self, depth: float) -> None:
        self._present.refine(depth)
        self.insert(list(self._released(self._present.lines)))

    def insert(self, new: list[Array]) -> None:
        lines = np.vstack([*new, self.lines])
        self.lines = lines[np.unique(lines[:, THETA], return_index=True)[1]]

    def exact(self, line: Array) -> Array:
        return self._released(self._present.exact(_present(line))[None])[0]

    def contour(self, line: Array, floor: float, rays: int) -> Array:
        return contour(self._present, _present(line)[None], floor, rays)[:, :2]

    def unscale(self, line: Array) -> tuple[float, float, float, float]:
        unit = self.data.unit
        return line[A] / unit, line[B] / unit**2, line[THETA], line[LOGLIK] + self.data.offset


def _present(line: Array) -> Array:
    return np.append(line[[A, B, THETA, LOGLIK]], 1)


def refine(profile: Profile, depth: float = NEARLY_EQUAL) -> None:
    profile.refine(depth)


def peaks(profile: Profile) -> list[tuple[Array, bool]]:
    refine(profile)
    lines = profile._released(profile._present.lines)
    return [(lines[i], is_limit) for i, is_limit in peak_lines(profile._present)]


def highest(profile: Profile, name: str, value: float) -> float:
    return highest_with(profile._present, name, value)
