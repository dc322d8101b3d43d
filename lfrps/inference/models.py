"""A model: a baseline, perhaps a law over it, and which of the parameters are free."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._moved import former_attribute
from ..baselines import LINEAR, RIVALS, as_baseline
from ..compounds import Compound, FrozenLifetime
from ..distributions import FAMILIES, PARAMETERS, Family, glfr, lfr
from ..law import Law
from ..lifetime import Baseline, Compounded, Lifetime, Parameter, Point

_BASES = {"lfr": ("a", "b"), "e": ("a",), "r": ("b",)}
MODELS: dict[str, tuple[Family, tuple[str, ...]]] = {
    "exp": (lfr, ("a",)),
    "rayleigh": (lfr, ("b",)),
    "lfr": (lfr, ("a", "b")),
    "glfr": (glfr, PARAMETERS),
    **{
        base + name.removeprefix("lfr"): (family, (*free, "theta"))
        for base, free in _BASES.items()
        for name, family in FAMILIES.items()
    },
}
BINOMIAL = tuple(name for name, (family, _) in MODELS.items() if family.takes_m)
NOT_A_MODEL = (
    "a model is one name, such as 'lfrg', not a list of values. If those say which rows are "
    "censored, pass them by name: event=..."
)


class NoEstimate(ValueError):
    """The data are valid, but the model has no maximum likelihood estimate for them."""


@dataclass(frozen=True)
class Model:
    """A parameter that is not free is `fixed` by the user, or else is 0, as b is in "eg"."""

    name: str
    family: Any  # as SciPy has it
    law: Law | None
    free: tuple[str, ...]
    extended: bool = True  # whether theta may be negative
    baseline: Baseline = LINEAR
    fixed: tuple[tuple[str, float], ...] = ()

    reported = former_attribute()
    require_estimable = former_attribute()

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def is_linear(self) -> bool:
        """Whether the baseline is the paper's, so that a point is a, b and theta."""
        return self.baseline is LINEAR

    @cached_property
    def lifetime(self) -> Lifetime:
        return self.baseline if self.law is None else Compounded(self.baseline, self.law)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """All of them, free or not, in the order of a point."""
        if self.law is None:
            return self.baseline.parameters
        low, high = self.theta_range
        axis, closed = self.law.axis(), bool(self.law.admits(low))
        searched = axis.theta(axis.grid) >= max(low, self.baseline.lowest_theta)
        axis = axis._replace(grid=axis.grid[searched])
        theta = Parameter("theta", axis, low, high, closed, 0, self.law.neutral, self.law.ends)
        return (*self.baseline.parameters, theta)

    @property
    def theta_range(self) -> tuple[float, float]:
        low, high = self.law.limits if self.law else (0.0, 0.0)
        return (low if self.extended else 0.0), high

    @cached_property
    def held(self) -> tuple[float | None, ...]:
        """Each parameter's value, or None if it is free."""
        fixed = dict(self.fixed)
        return tuple(
            None if p.name in self.free else fixed.get(p.name, 0.0) for p in self.parameters
        )

    @cached_property
    def index(self) -> list[int]:
        """Where the free parameters stand in a point."""
        return [i for i, value in enumerate(self.held) if value is None]

    @cached_property
    def shown(self) -> dict[str, int]:
        """The parameters that a user sees, free or fixed, and where each stands in a point."""
        seen = {*self.free, *dict(self.fixed)}
        return {p.name: i for i, p in enumerate(self.parameters) if p.name in seen}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.shown)

    @property
    def title(self) -> str:
        """The name, spelt out."""
        title = self.baseline.title
        if self.is_linear and not {"a", "b"} <= set(self.shown):
            title = "exponential" if "a" in self.shown else "Rayleigh"
        if self.name == "glfr":
            return f"generalised {title}"
        return f"{title}-{self.law.name}" if self.law and "theta" in self.shown else title

    def parameter(self, name: str) -> Parameter:
        if name not in self.shown:
            raise ValueError(f"{self.name} has {', '.join(self.shown)}, not {name!r}")
        return self.parameters[self.shown[name]]

    def holding(self, values: Mapping[str, float]) -> "Model":
        """The same model with more parameters fixed. The values are not checked."""
        free = tuple(name for name in self.free if name not in values)
        return replace(self, free=free, fixed=tuple({**dict(self.fixed), **values}.items()))

    def edge(self, point: Point) -> tuple[str, ...]:
        """The free parameters that stand at the closed end of their range."""
        pairs = ((self.parameters[i], point[i]) for i in self.index)
        return tuple(p.name for p, value in pairs if p.closed and value == p.low)

    def freeze(self, *point: float) -> Any:
        if self.law is None:
            return FrozenLifetime(self.family, *point[:-1], scale=point[-1])
        return self.family.member(self.law, *point)


def as_model(model: Any, m: int | None = None, extended: bool = True, fixed: Any = None) -> Model:
    """Look a model up by its name, or make one of a family: ours, a compound or SciPy's."""
    if not isinstance(model, Model):
        plain = isinstance(model, str) and m is None and isinstance(extended, bool)
        model = _remembered(model, m, extended) if plain else _made(model, m, extended)
    return model if fixed is None else model.holding(_checked(model, fixed))


def _made(model: Any, m: int | None, extended: bool) -> Model:
    if np.ndim(model) or isinstance(model, pd.Series):
        raise ValueError(NOT_A_MODEL)
    family, free, baseline = _looked_up(model.lower()) if isinstance(model, str) else _parts(model)
    name = model.lower() if isinstance(model, str) else model.name
    if not isinstance(family, Family | Compound):
        if m is not None:
            raise ValueError(f"m belongs to the binomial models, not to {name}")
        return Model(name, family, None, free, baseline=baseline)
    if not isinstance(extended, bool | np.bool_):
        raise ValueError(f"extended must be True or False, not {extended!r}")
    return Model(name, family, family.law.to_fit(name, m), free, bool(extended), baseline)


_remembered = lru_cache(_made, typed=True)  # a model works out its axes once


def _looked_up(name: str) -> tuple[Any, tuple[str, ...], Baseline]:
    if name in MODELS:
        return *MODELS[name], LINEAR
    if name in RIVALS:
        return RIVALS[name].family, ("shape", "scale"), RIVALS[name]
    known = ", ".join([*MODELS, *RIVALS])
    raise ValueError(f"unknown model {name!r}; use {known}, a SciPy family or a compound(...)")


def _parts(family: Any) -> tuple[Any, tuple[str, ...], Baseline]:
    if isinstance(family, Family):
        return family, PARAMETERS[: family.numargs], LINEAR
    if isinstance(family, Compound):
        return family, (*family.baseline.shape_names, "scale", "theta"), family.baseline
    baseline = as_baseline(family)
    return family, (*baseline.shape_names, "scale"), baseline


def named_values(fixed: Any) -> dict[str, float]:
    """The argument `fixed` as a dict of numbers."""
    if not isinstance(fixed, Mapping | pd.Series):
        raise ValueError(f"fixed must map names to values, as {{'shape': 2}} does, not {fixed!r}")
    for name, value in fixed.items():
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"{name} must be fixed at a number, not at {value!r}")
    return {name: float(value) for name, value in fixed.items()}


def _checked(model: Model, fixed: Any) -> dict[str, float]:
    values = named_values(fixed)
    for name, value in values.items():
        if not (parameter := model.parameter(name)).admits(value):
            raise NoEstimate(
                f"{name} = {value:g} is outside its range in {model.name}, {parameter.range}"
            )
    if model.is_linear and model.holding(values).held[:2] == (0, 0):
        raise NoEstimate(f"{model.name} needs a + b > 0, so the two cannot both be 0")
    return values
