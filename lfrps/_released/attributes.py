"""The attributes and methods that classes declare with `former_attribute`."""

from typing import Any

import numpy as np

from ..inference import existence
from .curves import Survival, as_quantity, quantile
from .models import Peak
from .rivals import as_released


def _peaks(self: Any) -> tuple[Peak, ...]:
    return tuple(
        Peak(*as_released(self.model.lifetime, m.point)[:3], m.loglik, m.edge, m.is_limit)
        for m in self.maxima
    )


summits = property(_peaks)
best = property(lambda self: _peaks(self)[0])
abrupt = property(lambda self: self.irregular)


def reported(self: Any, point: Any) -> tuple[Any, Any]:
    if self.is_linear:
        return np.array(point)[self.index], np.ones(len(self.free))
    a, _, theta = point
    return np.array([theta, 1 / a]), np.array([1, -1 / a / a])


def require_estimable(self: Any, sample: Any) -> None:
    existence.require_estimable(sample, self)


def band(self: Any, curve: Any, at: Any, level: float = 0.95, method: str = "profile") -> Any:
    if isinstance(curve, Survival):
        return self.survival(at, level, method, given=curve.given)
    return self._table(as_quantity(curve), at, level, method, "p" if curve is quantile else "time")


def region_band(self: Any, curve: Any, at: Any) -> Any:
    return self.limits(as_quantity(curve), at)
