"""The models by name: a family, and which of its parameters are free."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..distributions import Family, Frozen, glfr, lfr, lfrb, lfrg, lfrl, lfrp
from ..exponentiated import Exponentiated
from ..law import Law
from ..numerics import whole_number
from ..sample import Sample
from ..series import Binomial, Finite, Geometric, Logarithmic

PARAMETERS = ("a", "b", "theta")
_COMPOUNDS = {"g": lfrg, "p": lfrp, "l": lfrl, "b": lfrb}
_BASES = {"lfr": ("a", "b"), "e": ("a",), "r": ("b",)}
MODELS: dict[str, tuple[Family, tuple[str, ...]]] = {
    "exp": (lfr, ("a",)),
    "rayleigh": (lfr, ("b",)),
    "lfr": (lfr, ("a", "b")),
    "glfr": (glfr, PARAMETERS),
    **{
        base + letter: (family, (*free, "theta"))
        for base, free in _BASES.items()
        for letter, family in _COMPOUNDS.items()
    },
}


class NoEstimate(ValueError):
    """The data are valid, but the model has no maximum likelihood estimate for them."""


@dataclass(frozen=True)
class Model:
    """A family with a = 0 or b = 0 imposed or not, on one range of theta."""

    name: str
    family: Family
    law: Law
    free: tuple[str, ...]
    extended: bool = True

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
        return self.family(*(a, b, theta, getattr(self.law, "m", None))[: self.family.numargs])

    def require_estimable(self, sample: Sample) -> None:
        """Raise NoEstimate, with the reason, if the sample has no maximum likelihood estimate."""
        if not sample.events:
            raise NoEstimate("every row is censored: with no event, no estimate exists")
        time, event, counts = sample.tally
        distinct, needed = int(event.sum()), len(self.free)
        if distinct < needed:
            raise NoEstimate(
                f"{self.name} needs at least {needed} distinct event times and the sample has "
                f"{distinct}, so no estimate exists"
            )
        if not time.any():
            raise NoEstimate("every time is 0, so no estimate exists")
        if not 1e-100 < time.max() < 1e100:
            raise NoEstimate(
                f"b is out of floating-point range for times near {time.max():g}; use another unit"
            )
        zeros = counts[0] if time[0] == 0 else 0
        if zeros and "a" not in self.free:
            raise NoEstimate(
                f"{self.name} has a = 0, so its density at time 0 is zero, "
                "and the sample has an event at time 0"
            )
        # As theta nears 1, an event at 0 gains a factor 1/(1 - theta). Each later row loses
        # the same under the geometric series, but only a logarithm under the logarithmic.
        outweighs = isinstance(self.law, Geometric) and zeros > counts[time > 0].sum()
        spikes = outweighs or isinstance(self.law, Logarithmic | Exponentiated)
        if zeros and spikes and "theta" in self.free:
            raise NoEstimate(
                f"the likelihood of {self.name} is unbounded, because the sample has an event at "
                "time 0, where the density can be made as large as one likes; no estimate exists"
            )


def as_model(model: Any, m: int | None = None, extended: bool = True) -> Model:
    """Look a model up by its name, or make one of a family such as `compound(...)`."""
    if isinstance(model, Model):
        return model
    if not isinstance(extended, bool | np.bool_):
        raise ValueError(f"extended must be True or False, not {extended!r}")
    name = model.name if isinstance(model, Family) else str(model).lower()
    free: tuple[str, ...]
    if isinstance(model, Family) and isinstance(model.law, Finite):
        family, free = model, PARAMETERS
    elif name in MODELS:
        family, free = MODELS[name]
    else:
        raise ValueError(f"unknown model {model!r}; use {', '.join(MODELS)} or a compound(...)")
    law = family.law
    if isinstance(law, Binomial):
        if m is None:
            raise ValueError(f"{name} needs m, the number of trials of the binomial series")
        law = Binomial(whole_number("m (at m = 1 theta has no effect: use lfr)", m, least=2))
    elif m is not None:
        raise ValueError(f"m belongs to the binomial models, not to {name}")
    if isinstance(law, Finite) and len(law.powers) == 1:
        raise ValueError("theta has no effect in a series of one term: use lfr")
    return Model(name, family, law, free, bool(extended))
