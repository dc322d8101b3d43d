"""The paper's baseline, whose hazard is a + bx."""

from collections.abc import Collection
from typing import Any, ClassVar

import numpy as np

from ..distributions import component_cumhazard, component_time
from ..lifetime import LOGARITHMIC, Baseline, Parameter, Point
from ..numerics import Array


class Linear(Baseline):
    """Its coordinates are a and b themselves, so that a search can end on a = 0 or b = 0."""

    name, title, formula = "lfr", "linear failure rate", "a + b x"
    parameters = (
        Parameter("a", LOGARITHMIC, closed=True, time_power=-1),
        Parameter("b", LOGARITHMIC, closed=True, time_power=-2),
    )
    special_cases: ClassVar = {"exponential": (None, 0.0), "Rayleigh": (0.0, None)}

    def __reduce__(self) -> str:
        return "LINEAR"  # there is only one, also after pickling

    def hazard(self, x: Any, point: Point) -> Array:
        a, b = point
        return a + b * x

    def log_survival(self, x: Any, point: Point) -> Array:
        return -component_cumhazard(x, *point)

    def log_density(self, x: Any, point: Point) -> Array:
        return np.log(self.hazard(x, point)) + self.log_survival(x, point)

    def age(self, H: Any, point: Point) -> Array:
        return component_time(H, *point)

    def point(self, coordinates: Point) -> Point:
        return coordinates

    def coordinates(self, point: Point) -> Point:
        return point

    def bounds(self) -> list[tuple[float, float]]:
        return [(0.0, np.inf), (0.0, np.inf)]

    def starts(self, free: Collection[str]) -> list[Point]:
        members = {"a": (1.0, 0.0), "b": (0.0, 2.0)}  # exponential and Rayleigh
        return [start for name, start in members.items() if name in free] or [members["a"]]

    def rescale(self, coordinates: Point, factor: Any) -> Point:
        return [rate * factor for rate in coordinates]


LINEAR = Linear()
