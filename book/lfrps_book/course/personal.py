"""Each student's own version of the marked assignments, set by a seed and the student's name."""

import hashlib
import os
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from math import factorial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import Markdown, display
from scipy import optimize, stats

from lfrps.compounds import compound
from lfrps.distributions import lfr
from lfrps.likelihood import information, score
from lfrps.results.fitting import fit

UNNAMED = "your name here"
_TERMS = 60  # the later terms of every series below are negligible
# The numerator of a_n, over n!, as it is shown and as it is computed.
_SERIES: dict[str, Callable[[int, float], float]] = {
    "n + {c}": lambda n, c: n + c,
    "n^2 + {c}": lambda n, c: n**2 + c,
    "1 + {c}^n": lambda n, c: 1 + c**n,
}


@dataclass(frozen=True)
class Problem:
    """`statement` is the Markdown that the student reads, and `given` holds the numbers in it."""

    statement: str
    given: dict[str, Any]
    data: pd.DataFrame | None = None


class _Draws:
    """Only uniform numbers are drawn, since NumPy keeps their stream the same in every version."""

    def __init__(self, *words: object) -> None:
        digest = hashlib.sha256(repr(words).encode()).digest()
        self.generator = np.random.default_rng(int.from_bytes(digest))

    def number(self, low: float, high: float, decimals: int = 2) -> float:
        return round(low + (high - low) * self.generator.random(), decimals)

    def sample(self, dist: Any, n: int) -> Any:
        return np.array([float(f"{x:.4g}") for x in dist.ppf(self.generator.random(n))])

    def series(self) -> tuple[str, dict[int, float]]:
        """A power series, in words and as its coefficients."""
        text, numerator = list(_SERIES.items())[int(len(_SERIES) * self.generator.random())]
        c = self.number(1.1, 2.9)
        terms = {n: numerator(n, c) / factorial(n) for n in range(1, _TERMS)}
        return f"$a_n = ({text.format(c=c)})/n!$ for $n \\ge 1$", terms


def _model(draws: _Draws) -> Problem:
    words, terms = draws.series()
    a, b, theta = draws.number(0.2, 0.9), draws.number(0.2, 1.5), draws.number(0.8, 2)
    share = draws.number(0.05, 0.45)
    return Problem(
        f"Your series has the coefficients {words}. Your parameters are $a = {a}$, $b = {b}$ and "
        f"$\\theta = {theta}$. Your share of failures is {share}.",
        {"terms": terms, "a": a, "b": b, "theta": theta, "share": share},
    )


def _em(draws: _Draws) -> Problem | None:
    words, terms = draws.series()
    family, a, theta = compound(terms), draws.number(0.3, 0.9), draws.number(1.3, 2)
    x = draws.sample(family(a, 0, theta), 400)
    drawn = Problem(
        f"Your series has the coefficients {words}. Start EM at $a = {a}$ and $\\theta = {theta}$.",
        {"terms": terms, "a": a, "theta": theta},
        pd.DataFrame({"time": x}),
    )
    (_, best_theta), covariance = maximum(drawn)
    # EM should find a clear maximum, near its start.
    near, clear = 0.8 < best_theta / theta < 1.25, 0 < covariance[1, 1] < (best_theta / 2) ** 2
    return drawn if near and clear else None


def maximum(drawn: Problem) -> tuple[Any, Any]:
    """For the assignment on EM: the root of the score in a and theta, and its covariance."""
    assert drawn.data is not None
    family, x = compound(drawn.given["terms"]), drawn.data.time

    def member(logs: Any) -> Any:
        a, theta = np.exp(logs.clip(-3, 3))
        return family(a, 0, theta)

    start = np.log([drawn.given["a"], drawn.given["theta"]])
    root = optimize.root(lambda logs: score(x, member(logs))[::2], start)
    if not root.success:
        return np.full(2, np.nan), np.full((2, 2), np.nan)
    return np.exp(root.x), np.linalg.inv(information(x, member(root.x))[::2, ::2])


def _boundary(draws: _Draws) -> Problem | None:
    a, level = draws.number(0.5, 1.5), draws.number(0.8, 0.99)
    x = draws.sample(lfr(a, 0.25 * a**2), 40)
    gain = fit(x, "lfr", fixed={"a": a}).loglik - lfr.logpdf(x, a, 0).sum()
    if not 0.5 < gain < 3:
        return None  # the test should be neither trivial nor hopeless
    return Problem(
        f"For your parts, $a$ is known to be {a}. Your confidence level is {level:.0%}.",
        {"a": a, "level": level},
        pd.DataFrame({"time": x}),
    )


def _incomplete(draws: _Draws) -> Problem:
    shape, scale = draws.number(1.5, 3), draws.number(8, 12)
    dist = stats.weibull_min(shape, scale=scale)
    entry = np.r_[np.zeros(30), draws.sample(stats.uniform(0, 6), 90)]
    life = draws.sample(dist, 120)
    end = (entry + draws.sample(stats.uniform(3, 9), 120)).round(3)
    data = pd.DataFrame({"entry": entry, "time": np.minimum(life, end), "event": life <= end})
    age, share = draws.number(5, 9, 1), draws.number(0.05, 0.3)
    return Problem(
        f"For your pumps, the Weibull shape is known to be {shape}. Your age of interest is {age} "
        f"years, and your share of failures is {share}.",
        {"shape": shape, "age": age, "share": share},
        data[life > entry].reset_index(drop=True),  # the others failed unseen
    )


ASSIGNMENTS: dict[str, Callable[[_Draws], Problem | None]] = {
    "model": _model,
    "em": _em,
    "boundary": _boundary,
    "incomplete": _incomplete,
}


def _spelling(student: str) -> str:
    """Letter case and extra spaces do not make another name."""
    return " ".join(unicodedata.normalize("NFKC", student).casefold().split())


@cache
def _drawn(assignment: str, seed: int, student: str) -> Problem:
    attempts = (ASSIGNMENTS[assignment](_Draws(assignment, seed, student, i)) for i in count())
    return next(filter(None, attempts))


def problem(assignment: str, seed: int, student: str) -> Problem:
    """The same three arguments always give the same problem."""
    if assignment not in ASSIGNMENTS:
        raise ValueError(f"the assignments are {', '.join(ASSIGNMENTS)}, not {assignment!r}")
    if not isinstance(student, str) or not _spelling(student):
        raise ValueError(f"STUDENT must be your name, in quotation marks, not {student!r}")
    found = _drawn(assignment, seed, _spelling(student))
    data = None if found.data is None else found.data.copy()  # a student may change it
    return Problem(found.statement, dict(found.given), data)


def show(assignment: str, seed: int, student: str) -> pd.DataFrame | None:
    """Display a student's problem, and return its data."""
    found = problem(assignment, seed, student)
    if _spelling(student) == UNNAMED:
        print("This is only an example. Type your own name in the cell above, and run both again.")
    display(Markdown(f"**Your problem.** {found.statement}"))
    return found.data


def submitted(assignment: str, seed: int, student: str) -> Problem:
    """The problem that a hidden test should mark. It refuses another student's notebook."""
    warnings.simplefilter("ignore")  # nbgrader would take a warning for a failure
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":
        owner = Path.cwd().parent.name  # nbgrader works in autograded/STUDENT/ASSIGNMENT
        if _spelling(owner) != _spelling(student):
            raise AssertionError(f"this notebook names {student!r}, but {owner!r} submitted it")
    return problem(assignment, seed, student)
