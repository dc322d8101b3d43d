"""From `inference.models` and `inference.search`: peaks in a, b and theta, and old pickles."""

from typing import Any, NamedTuple

from ..baselines import RIVALS
from ..distributions import PARAMETERS as PARAMETERS
from ..inference.existence import require_exposure, too_few_failures
from ..inference.models import NoEstimate, as_model
from ..inference.search import Maximum
from ..sample import Sample


class Peak(NamedTuple):
    """For a model of the class, it serves wherever a `Maximum` does."""

    a: float
    b: float
    theta: float
    loglik: float
    edge: tuple[str, ...] = ()
    is_limit: bool = False

    @property
    def point(self) -> tuple[float, float, float]:
        return self.a, self.b, self.theta

    @property
    def status(self) -> str:
        return Maximum(self.point, *self[3:]).status


class _RivalType(type):
    def __instancecheck__(cls, model: Any) -> bool:
        return getattr(model, "baseline", None) in RIVALS.values()


class Rival(metaclass=_RivalType):
    def __new__(cls, name: str, *rest: Any, **named: Any) -> Any:
        return as_model(name)


def require_information(sample: Sample, model: str, needed: int) -> None:
    require_exposure(sample)
    if reason := too_few_failures(sample, model, needed):
        raise NoEstimate(reason)


def migrated(state: dict[str, Any]) -> dict[str, Any]:
    maxima = [
        Maximum(peak.point if state["model"].is_linear else (peak.theta, 1 / peak.a), *peak[3:])
        for peak in state["summits"]
    ]
    return state | {"maxima": tuple(maxima)}
