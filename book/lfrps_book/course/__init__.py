"""`check`, which judges a reader's answer to one of the book's exercises."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from lfrps.distributions import lfrg

from . import chapters, homework, incomplete
from .exercise import Exercise

EXERCISES = chapters.EXERCISES | homework.EXERCISES | incomplete.EXERCISES
_BLANK = "Not answered yet: the function returns nothing."


def check(name: str, answer: Callable[..., Any]) -> None:
    """Say whether the function `answer` solves the named exercise.

    A wrong answer gets a hint only if it is what a known mistake gives.
    """
    if name != "lifetime" and name not in EXERCISES:
        raise ValueError(
            f"no exercise is called {name!r}; there are lifetime, {', '.join(EXERCISES)}"
        )
    print(_judge_sampler(answer) if name == "lifetime" else _judge(EXERCISES[name], answer))


def _shown(value: Any) -> str:
    style: Any = {"float_kind": "{:.6g}".format}
    text = np.array2string(np.asarray(value), threshold=5, edgeitems=2, formatter=style)
    return " ".join(text.split())


def _numbers(value: Any) -> Any:
    """An answer as an array, whether it came as a list, a Series or a solver's one-item array."""
    try:
        parts = [np.squeeze(part) for part in value] if isinstance(value, tuple | list) else value
        return np.squeeze(np.asarray(parts, float))
    except (TypeError, ValueError):
        return None


def _judge(exercise: Exercise, answer: Callable[..., Any]) -> str:
    returned = [answer(*map(_private, case)) for case in exercise.cases]
    if any(value is None or value is ... for value in returned):
        return _BLANK
    given = [_numbers(value) for value in returned]
    if any(value is None for value in given):
        hint = " A solver's result holds more than the answer." * hasattr(returned[0], "x")
        return f"✗ Return numbers, not a {type(returned[0]).__name__}.{hint}"

    def misses(solution: Callable[..., Any]) -> list[tuple[Any, ...]]:
        with np.errstate(all="ignore"):
            rows = zip(exercise.cases, given, (solution(*c) for c in exercise.cases), strict=True)
            return [row for row in rows if not _same(*row[1:], exercise.tolerance)]

    if not (wrong := misses(exercise.expected)):
        return f"✓ Correct. The last case gives {_shown(given[-1])}."
    case, value, expected = wrong[0]
    inputs = ", ".join(_shown(x) if np.ndim(x) < 2 else "samples" for x in case)
    if isinstance(exercise.hint, str):
        hint = exercise.hint
    else:
        hint = next((words for words, mistake in exercise.hint.items() if not misses(mistake)), "")
    if not hint and value.shape != np.shape(expected):
        hint = f"The answer has {np.size(expected)} number(s), and yours has {value.size}."
    return f"✗ For ({inputs}) you return {_shown(value)}, not {_shown(expected)}. {hint}".strip()


def _private(argument: Any) -> Any:
    return np.copy(argument) if isinstance(argument, np.ndarray) else argument


def _same(given: Any, expected: Any, tolerance: float) -> bool:
    expected = _numbers(expected)
    zero = 1e-12 * np.nan_to_num(np.abs(expected)).max()  # an entry this small is only rounding
    return given.shape == expected.shape and np.allclose(given, expected, tolerance, zero, True)


def _judge_sampler(answer: Callable[..., Any]) -> str:
    """A right sampler fails this about once in 10,000 tries."""
    generator, point = np.random.default_rng(0), (0.3, 2.0, 0.7)
    draws = [answer(generator, *point) for _ in range(5000)]
    if draws[0] is None or draws[0] is ...:
        return _BLANK
    if any(np.size(draw) != 1 for draw in draws):
        return "✗ Return one lifetime: that of the part which fails first."

    def pvalue(*parameters: float) -> float:
        return stats.kstest(np.ravel(draws), lfrg(*parameters).cdf).pvalue

    if (right := pvalue(*point)) > 1e-4:
        return f"✓ Correct. 5000 draws pass a Kolmogorov-Smirnov test (p = {right:.2f})."
    mistakes = chapters.SAMPLER_MISTAKES.items()
    hint = next((hint for hint, made in mistakes if pvalue(*made(*point)) > 1e-4), "")
    return f"✗ Your draws are not from LFRG (p = {right:.1g}). {hint}".strip()
