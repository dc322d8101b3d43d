"""What each notebook parameter may be. A name means the same in every notebook."""

import ast
import json
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from lfrps.distributions import FAMILIES
from lfrps.inference.models import BINOMIAL, as_model, named_values
from lfrps.numerics import fraction, whole_number
from lfrps.simulation import Cell

Rule = Callable[[str, Any], Any]


def _parsed(value: Any) -> Any:
    """Papermill's command line leaves lists and lower-case booleans as text."""
    if not isinstance(value, str):
        return value
    for parse in (json.loads, ast.literal_eval):
        try:
            return parse(value.lower())
        except (ValueError, SyntaxError):
            continue
    return value


def _count(least: int) -> Rule:
    return lambda name, value: whole_number(name, _parsed(value), least)


def _number(name: str, value: Any) -> float:
    value = _parsed(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def _share(name: str, value: Any) -> float:
    return 0.0 if _number(name, value) == 0 else fraction(f"{name}, if not 0,", _parsed(value))


def _switch(name: str, value: Any) -> bool:
    if not isinstance(_parsed(value), bool):
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return _parsed(value)


def _sizes(name: str, value: Any) -> list[int]:
    sizes = _parsed(value)
    sizes = list(sizes) if isinstance(sizes, list | tuple) else [sizes]
    if not sizes or any(size not in (30, 70, 100, 200) for size in sizes):
        raise ValueError(f"{name} must be a list drawn from 30, 70, 100 and 200, not {value!r}")
    return sorted({int(size) for size in sizes})


def _times(name: str, value: Any) -> list[float]:
    times = _parsed(value)
    return [_number(name, time) for time in (times if isinstance(times, list | tuple) else [times])]


def _text(name: str, value: Any) -> str:
    return "" if value is None else str(value)


def _fixed(name: str, value: Any) -> dict[str, float]:
    return named_values(_parsed(value))


def _family(name: str, value: Any) -> str:
    known = [family.name for family in FAMILIES.values() if not family.takes_m]
    if value not in known:
        raise ValueError(f"{name} must be one of {', '.join(known)}, not {value!r}")
    return value


def _models(name: str, value: Any) -> list[str]:
    names = _parsed(value)
    names = names if isinstance(names, list) else str(names).replace(",", " ").split()
    for model in names:
        as_model(model, 2 if str(model).lower() in BINOMIAL else None)
    return names


RULES: dict[str, Rule] = {
    **dict.fromkeys(["seed", "student"], _count(0)),
    **dict.fromkeys(["reps", "bootstrap", "n", "resolution"], _count(10)),
    **dict.fromkeys(["a", "b", "theta"], _number),
    **dict.fromkeys(["path", "time", "event", "event_value", "csv"], _text),
    **dict.fromkeys(["upper", "entry", "count", "censored_column", "left_value"], _text),
    **dict.fromkeys(["start", "end", "as_of", "date_order", "inspected"], _text),
    **dict.fromkeys(["decimal", "encoding", "sheet"], _text),
    "m": lambda name, value: None if value is None else _count(2)(name, value),
    **dict.fromkeys(["at", "age"], _times),
    "further": lambda name, value: None if value is None else _number(name, value),
    "recompute": _count(0),
    "tol": lambda name, value: fraction(name, _parsed(value)),
    "level": lambda name, value: fraction(name, _parsed(value)),
    "censored": _share,
    **dict.fromkeys(["extended", "progress", "everything"], _switch),
    "sizes": _sizes,
    "model": _family,
    "models": _models,
    "fixed": _fixed,
}


def checked(**given: Any) -> dict[str, Any]:
    """The parameters as values of the right type, or a ValueError that names the wrong one."""
    values = {name: RULES[name](name, value) for name, value in given.items()}
    if "theta" in values:  # these notebooks draw N, or start EM, at the given point
        Cell.of(
            values.get("model", "lfrg"), values["a"], values["b"], values["theta"], n=10, seed=0
        )
    return values
