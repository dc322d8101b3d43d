"""`check`, which judges a reader's answer to one of the book's exercises."""

import inspect
import tomllib
from collections.abc import Callable
from importlib import resources
from typing import Any

import numpy as np

from . import chapters, estimation, homework, incomplete
from .exercise import BLANK, Exercise
from .methods import JUDGES

EXERCISES = chapters.EXERCISES | estimation.EXERCISES | homework.EXERCISES | incomplete.EXERCISES
ADVICE = tomllib.loads(resources.files(__name__).joinpath("advice.toml").read_text("utf-8"))


def check(name: str, answer: Callable[..., Any], reveal: bool = False) -> None:
    """Say whether the function `answer` solves the named exercise.

    A wrong answer gets a hint. With `reveal`, it is also shown the right value.
    """
    if name not in JUDGES and name not in EXERCISES:
        known = ", ".join([*JUDGES, *EXERCISES])
        raise ValueError(f"no exercise is called {name!r}; there are {known}")
    print(JUDGES[name](answer) if name in JUDGES else _judge(name, answer, reveal))


def _shown(value: Any) -> str:
    style: Any = {"float_kind": "{:.6g}".format}
    text = np.array2string(np.asarray(value), threshold=5, edgeitems=2, formatter=style)
    return " ".join(text.split())


def _numbers(value: Any) -> Any:
    """An answer as an array, from a list, a dict, a Series or a solver's one-item array."""
    if isinstance(value, dict):
        value = list(value.values())
    try:
        parts = [np.squeeze(part) for part in value] if isinstance(value, tuple | list) else value
        return np.squeeze(np.asarray(parts, float))
    except (TypeError, ValueError):
        return None


def _described(case: tuple[Any, ...], names: list[str]) -> str:
    """A case as "x = 0.5, a = 1". A teacher's own exercise may have too few names."""
    names = names + [f"argument {i + 1}" for i in range(len(names), len(case))]
    values = (_shown(x) if np.ndim(x) < 2 else f"an array of shape {np.shape(x)}" for x in case)
    return ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=False))


def _judge(name: str, answer: Callable[..., Any], reveal: bool) -> str:
    exercise: Exercise = EXERCISES[name]
    arguments, advice = ADVICE.get(name, ("", ""))
    names = arguments.split() or list(inspect.signature(answer).parameters)
    returned = []
    for case in exercise.cases:
        try:
            returned.append(answer(*map(_private, case)))
        except Exception as error:
            error.add_note(f"check called your function with {_described(case, names)}.")
            raise
    if any(value is None or value is ... for value in returned):
        return BLANK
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
    if isinstance(exercise.hint, str):
        hint = exercise.hint
    else:
        hint = next((words for words, mistake in exercise.hint.items() if not misses(mistake)), "")
    hint = hint or _general_hint(value, _numbers(expected))
    lines = [f"✗ With {_described(case, names)}, you return {_shown(value)}."]
    if hint or advice:
        lines.append(f"Hint: {hint or advice}")
    if reveal:
        lines.append(f"The right value is {_shown(expected)}.")
    else:
        lines.append("To see the right value, add reveal=True to this check.")
    return "\n".join(lines)


def _general_hint(value: Any, expected: Any) -> str:
    """What can be told from the numbers alone, in any exercise."""
    if value.shape != expected.shape:
        return f"The answer has {expected.size} number(s), and yours has {value.size}."
    if not np.isfinite(value).all():
        return "Your formula breaks down here. Does it divide by an argument that is 0?"
    if np.allclose(value, -expected, 0.02, 0):
        return "The size is right, but not the sign."
    if np.allclose(value, expected, 0.02, 0):
        return "You are within 2%. If you search or iterate, use a finer grid or stop later."
    return ""


def _private(argument: Any) -> Any:
    return np.copy(argument) if isinstance(argument, np.ndarray) else argument


def _same(given: Any, expected: Any, tolerance: float) -> bool:
    expected = _numbers(expected)
    zero = 1e-12 * np.nan_to_num(np.abs(expected)).max()  # an entry this small is only rounding
    return given.shape == expected.shape and np.allclose(given, expected, tolerance, zero, True)
