"""The models by name: a family, and which of its parameters are free."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..distributions import FAMILIES, PARAMETERS, Family, Frozen, glfr, lfr
from ..law import Law
from ..numerics import Array
from ..rivals import RIVALS, FrozenRival, Standard
from ..sample import Sample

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
_TITLES = {("a", "b"): "linear failure rate", ("a",): "exponential", ("b",): "Rayleigh"}
BINOMIAL = tuple(name for name, (family, _) in MODELS.items() if family.takes_m)
NOT_A_MODEL = (
    "a model is one name, such as 'lfrg', not a list of values. If those say which rows are "
    "censored, pass them by name: event=..."
)


class NoEstimate(ValueError):
    """The data are valid, but the model has no maximum likelihood estimate for them."""


def require_information(sample: Sample, model: str, needed: int) -> None:
    """Raise NoEstimate, with the reason, if the sample cannot settle `needed` parameters."""
    if not sample.events:
        raise NoEstimate("every row is censored: with no event, no estimate exists")
    distinct = int(np.count_nonzero(sample.terms.width == 0))
    if distinct < needed and sample.upper is None:
        raise NoEstimate(
            f"{model} needs at least {needed} distinct event times and the sample has "
            f"{distinct}, so no estimate exists"
        )
    if distinct < needed and (distinct := sample.places(needed)) < needed:
        raise NoEstimate(
            f"{model} needs failures in at least {needed} separate stretches of time, but the "
            f"rows overlap so that {distinct} would account for all: they cannot identify it"
        )
    if not sample.last:
        raise NoEstimate("every time is 0, so no estimate exists")
    if not (sample.time if sample.entry is None else sample.time > sample.entry).any():
        raise NoEstimate(
            "no unit is known to have lasted for any time under observation, so the higher the "
            "risk, the better the fit: no estimate exists"
        )


@dataclass(frozen=True)
class Model:
    """A family with a = 0 or b = 0 imposed or not, on one range of theta."""

    name: str
    family: Family
    law: Law
    free: tuple[str, ...]
    extended: bool = True

    @property
    def title(self) -> str:
        """The name, spelt out."""
        base = _TITLES[tuple(name for name in self.free if name != "theta")]
        if self.name == "glfr":
            return f"generalised {base}"
        return f"{base}-{self.law.name}" if "theta" in self.free else base

    @property
    def names(self) -> tuple[str, ...]:
        """What a user calls the free parameters."""
        return self.free

    def reported(self, point: tuple[float, float, float]) -> tuple[Array, Array]:
        """The values of `names`, and the slope of each in its free parameter."""
        return np.array(point)[self.index], np.ones(len(self.free))

    @property
    def index(self) -> list[int]:
        """Where the free parameters stand in (a, b, theta)."""
        return [PARAMETERS.index(name) for name in self.free]

    @property
    def theta_range(self) -> tuple[float, float]:
        low, high = self.law.limits
        return (low if self.extended else 0.0), high

    def edge(self, point: tuple[float, float, float]) -> tuple[str, ...]:
        """The free parameters that stand at 0, where 0 is an end of their range."""
        closed = ("a", "b", "theta") if self.theta_range[0] == 0 else ("a", "b")
        return tuple(k for k in self.free if k in closed and point[PARAMETERS.index(k)] == 0)

    def freeze(self, a: float, b: float, theta: float) -> Frozen:
        return self.family.member(self.law, a, b, theta)

    def require_estimable(self, sample: Sample) -> None:
        """Raise NoEstimate, with the reason, if the sample has no maximum likelihood estimate."""
        require_information(sample, self.name, len(self.free))
        if not 1e-100 < sample.last < 1e100:
            raise NoEstimate(
                f"b is out of floating-point range for times near {sample.last:g}; use another unit"
            )
        time, width, weight = sample.terms
        zeros = weight[0] if time[0] == width[0] == 0 else 0
        if zeros and "a" not in self.free:
            raise NoEstimate(
                f"{self.name} has a = 0, so its density at time 0 is zero, "
                "and the sample has an event at time 0"
            )
        if zeros and "theta" in self.free and self.law.unbounded(zeros, weight[time > 0].sum()):
            raise NoEstimate(
                f"the likelihood of {self.name} is unbounded, because the sample has an event at "
                "time 0, where the density can be made as large as one likes; no estimate exists"
            )


@dataclass(frozen=True)
class Rival(Model):
    """A model from outside the class. A user sees its shape and its scale."""

    law: Standard
    names = ("shape", "scale")

    @property
    def title(self) -> str:
        return self.law.title

    def __reduce__(self) -> tuple[Any, ...]:
        return as_model, (self.name,)

    def reported(self, point: tuple[float, float, float]) -> tuple[Array, Array]:
        a, _, theta = point
        return np.array([theta, 1 / a]), np.array([1, -1 / a / a])

    def edge(self, point: tuple[float, float, float]) -> tuple[str, ...]:
        return ("theta",) if point[2] == np.inf else ()

    def freeze(self, a: float, b: float, theta: float) -> Any:
        return FrozenRival(self.family, theta, scale=1 / a)

    def require_estimable(self, sample: Sample) -> None:
        super().require_estimable(sample)
        if sample.terms.time[0] == sample.terms.width[0] == 0 == self.family.pdf(0, 1):
            raise NoEstimate(
                f"{self.name} has no density at time 0, and the sample has an event at time 0"
            )


def as_model(model: Any, m: int | None = None, extended: bool = True) -> Model:
    """Look a model up by its name, or make one of a family such as `compound(...)`."""
    if isinstance(model, Model):
        return model
    if not isinstance(extended, bool | np.bool_):
        raise ValueError(f"extended must be True or False, not {extended!r}")
    if not isinstance(model, str | Family) and np.ndim(model):
        raise ValueError(NOT_A_MODEL)
    name = model.name if isinstance(model, Family) else str(model).lower()
    free: tuple[str, ...]
    if name in RIVALS:
        RIVALS[name].to_fit(name, m)
        return Rival(name, RIVALS[name].family, RIVALS[name], ("theta", "a"))
    if name in MODELS:
        family, free = MODELS[name]
    elif isinstance(model, Family):
        family, free = model, PARAMETERS
    else:
        known = ", ".join([*MODELS, *RIVALS])
        raise ValueError(f"unknown model {model!r}; use {known} or a compound(...)")
    return Model(name, family, family.law.to_fit(name, m), free, bool(extended))
