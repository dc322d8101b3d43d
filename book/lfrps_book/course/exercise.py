"""What `check` knows of one exercise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lfrps.distributions import lfrg

TIMES = lfrg.ppf((np.arange(25) + 0.4) / 25, 0.3, 0.8, -1.0)
POINTS = [(0.5, 1.0, 2.0, 0.5), (0.9, 0.3, 0.0, 0.8), (0.1, 0.0, 1.5, 0.2)]  # x, a, b, theta
HALF = "One part's cumulative hazard is ax + bx²/2: the half is missing."
BLANK = "Not answered yet: the function returns nothing."


@dataclass(frozen=True)
class Exercise:
    """Arguments to try, and the answer.

    `hint` maps each hint to the wrong answer that earns it, or is one sentence for any miss.
    """

    cases: list[tuple[Any, ...]]
    expected: Callable[..., Any]
    hint: Mapping[str, Callable[..., Any]] | str
    tolerance: float = 2e-4  # relative; wide enough for any solver at its default settings


def part_survival(x: Any, a: float, b: float) -> Any:
    return np.exp(-a * x - b * x * x / 2)
