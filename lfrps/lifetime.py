"""What the fitter needs of a distribution: named parameters, a log density and a log survival.

A *baseline* is the lifetime of one component. The paper's has the hazard a + bx. Any baseline
may stand alone, or be compounded with a law such as a power series.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .law import Axis, End, Law
from .numerics import Array

Point = Sequence[Any] | Array  # a value for each parameter, in order; the values broadcast


class Parameter(NamedTuple):
    """A parameter's name and range, and the axis along which a search moves it."""

    name: str
    axis: Axis
    low: float = 0.0
    high: float = np.inf
    closed: bool = False  # whether `low` itself is allowed
    time_power: int = 0  # multiplying the times by c multiplies the parameter by c to this power
    neutral: float = np.nan  # for theta, the value that gives back the baseline
    ends: tuple[End, End] = End(), End()

    def admits(self, value: Any) -> Any:
        return ((self.low < value) & (value < self.high)) | (self.closed & (value == self.low))

    @property
    def range(self) -> str:
        return f"{'[' if self.closed else '('}{self.low:g}, {self.high:g})"


LOGARITHMIC = Axis(np.exp, np.log, np.array([-np.inf, np.inf]))  # of a rate or a scale


class Lifetime(ABC):
    """A family of distributions on the positive half-line."""

    exact_tail = False  # whether log S keeps its digits where S is below the rounding of 1

    @abstractmethod
    def log_density(self, x: Any, point: Point) -> Array: ...

    @abstractmethod
    def log_survival(self, x: Any, point: Point) -> Array: ...

    @abstractmethod
    def age(self, H: Any, point: Point) -> Array:
        """The x at which the cumulative hazard, -log S, reaches H."""

    def hazard(self, x: Any, point: Point) -> Array:
        return np.exp(self.log_density(x, point) - self.log_survival(x, point))

    def quantile(self, p: Any, point: Point) -> Array:
        return self.age(-np.log1p(-p), point)

    def log_chance(self, point: Point, x: Array, observed: bool) -> Array:
        """log f(x) if the failure was observed, otherwise log S(x)."""
        return self.log_density(x, point) if observed else self.log_survival(x, point)


class Baseline(Lifetime):
    """One component's lifetime, with the coordinates in which a search should move it.

    Coordinates have a line for each parameter. They suit a sample whose median is near 1.
    """

    name: str
    title: str
    formula: str  # of the hazard
    parameters: tuple[Parameter, ...]
    lowest_theta = -np.inf  # how far a search may take theta over this baseline
    # The values that make it an exponential or a Rayleigh distribution; None marks the free one.
    special_cases: ClassVar[Mapping[str, tuple[float | None, ...]]] = {}

    @abstractmethod
    def point(self, coordinates: Point) -> Point: ...

    @abstractmethod
    def coordinates(self, point: Point) -> Point: ...

    @abstractmethod
    def bounds(self) -> list[tuple[float, float]]:
        """The range of each coordinate."""

    @abstractmethod
    def starts(self, free: Collection[str]) -> list[Point]:
        """Coordinates of a few unlike members, each with cumulative hazard 1 at time 1."""

    @abstractmethod
    def rescale(self, coordinates: Point, factor: Any) -> Point:
        """The coordinates with the cumulative hazard at time 1 multiplied by `factor`."""


@dataclass(frozen=True)
class Compounded(Lifetime):
    """A law over a baseline. For a series, S = C(θp) / C(θ), where p is the baseline's survival.

    A point holds the baseline's parameters, and then theta.
    """

    baseline: Baseline
    law: Law

    @property
    def exact_tail(self) -> bool:  # type: ignore[override]
        return self.baseline.exact_tail

    def _cumhazard(self, x: Any, point: Point) -> Array:
        return -self.baseline.log_survival(x, point[:-1])

    def log_density(self, x: Any, point: Point) -> Array:
        H = self._cumhazard(x, point)
        value = self.baseline.log_density(x, point[:-1]) + self.law.log_tilt(H, point[-1])
        return value if self.law.order == 1 else value - (self.law.order - 1) * H

    def log_survival(self, x: Any, point: Point) -> Array:
        return self.law.logsf(self._cumhazard(x, point), point[-1])

    def hazard(self, x: Any, point: Point) -> Array:
        ratio = self.law.hazard_ratio(self._cumhazard(x, point), point[-1])
        return self.baseline.hazard(x, point[:-1]) * ratio

    def age(self, H: Any, point: Point) -> Array:
        return self.baseline.age(self.law.invert(-np.expm1(-H), np.exp(-H), point[-1]), point[:-1])
