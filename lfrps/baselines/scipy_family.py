"""Any SciPy family on the positive half-line, as a baseline with its shapes and a scale."""

import threading
import warnings
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import elementwise
from scipy.stats._distn_infrastructure import _ShapeInfo

from ..law import axis_over
from ..lifetime import LOGARITHMIC, Baseline, Parameter, Point
from ..numerics import Array

_ONE_AT_A_TIME = threading.RLock()  # the filters of warnings are shared by all threads


class ScipyFamily(Baseline):
    """It calls SciPy's inner methods: the outer ones take longer to check than to compute.

    Each shape's coordinate is its place on its axis. The last coordinate is the logarithm of the
    cumulative hazard at time 1. The data fix that whatever the shapes, as they do not the scale.
    """

    log_shapes: tuple[float, float] = -14, 14  # the range to search; SciPy loses digits beyond

    def __init__(self, family: stats.rv_continuous, names: Sequence[str] = ()) -> None:
        self.family, self.name = family, family.name
        self.title = getattr(self, "title", family.name)
        self.shape_names = tuple(names or (family.shapes or "").replace(",", " ").split())
        if self.shape_names:  # a shape follows theta out, and takes the scale beyond floating point
            self.lowest_theta = -1e33
        self._require_suitable()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.family, self.shape_names)

    def domains(self) -> list[_ShapeInfo]:
        if hasattr(self.family, "_shape_info"):
            return self.family._shape_info()
        return [_ShapeInfo(name, False, (0, np.inf), (False, False)) for name in self.shape_names]

    def _require_suitable(self) -> None:
        if any(domain.integrality for domain in self.domains()):
            raise ValueError(f"{self.name} cannot be fitted: one of its shapes is a whole number")
        if "theta" in self.shape_names:
            raise ValueError(f"{self.name} cannot be a baseline: the name theta is the series' own")
        trials = (p.axis.theta(p.axis.grid[[0, -1]]) for p in self.parameters[:-1])
        for shapes in product(*trials):
            low, high = self.family._get_support(*map(np.array, shapes))
            if (low, high) != (0, np.inf):
                raise ValueError(
                    f"{self.name} is not a family on the positive half-line: its support "
                    f"{'can be' if shapes else 'is'} ({low:g}, {high:g}), not (0, inf)"
                )

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:  # type: ignore[override]
        shapes = []
        for name, domain in zip(self.shape_names, self.domains(), strict=True):
            (low, high), closed = domain.endpoints, domain.inclusive[0]
            axis = axis_over(low, high, closed, self.log_shapes)
            shapes.append(Parameter(name, axis, low, high, closed))
        return (*shapes, Parameter("scale", LOGARITHMIC, time_power=1))

    @property
    def formula(self) -> str:  # type: ignore[override]
        return f"pdf(z) / (scale sf(z)) of {self.name}({', '.join(self.shape_names)})"

    def _has_own(self, method: str) -> bool:
        """Whether the family has a formula for this, and not SciPy's slow general method."""
        return getattr(type(self.family), method) is not getattr(stats.rv_continuous, method)

    def _call(self, method: str, *arguments: Any) -> Array:
        spread = np.broadcast_arrays(*arguments)
        # Some warn of extreme shapes, which a search tries on its own account.
        with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
            values = getattr(self.family, method)(*map(np.ravel, spread))
        return np.reshape(values, spread[0].shape)

    def standard_log_density(self, z: Any, *shapes: Any) -> Array:
        """At scale 1, as are the next two. A subclass restates one where SciPy's loses digits."""
        return self._call("_logpdf", z, *shapes)

    def standard_log_survival(self, z: Any, *shapes: Any) -> Array:
        if self._has_own("_logsf"):
            return self._call("_logsf", z, *shapes)
        # Far from ordinary shapes, SciPy's cdf or sf can be quite wrong. A search would seek out
        # such places, so they get NaN: where the two disagree, or the cdf is 0 beside a density.
        z, *spread = np.broadcast_arrays(z, *shapes)
        F = self._call("_cdf", z, *spread)
        value, late, vanished = np.array(np.log1p(-F)), F > 0.9, F == 0
        if late.any():
            S = self._call("_sf", z[late], *(shape[late] for shape in spread))
            value[late] = np.where(np.abs(F[late] + S - 1) < 1e-7, np.log(S), np.nan)
        if vanished.any():
            density = self._call("_pdf", z[vanished], *(shape[vanished] for shape in spread))
            value[vanished] = np.where(z[vanished] * density > 1e-9, np.nan, 0)
        return value

    def standard_age(self, H: Any, *shapes: Any) -> Array:
        if not self._has_own("_ppf"):
            return np.exp(elementwise.find_root(self._excess, (-50, 50), args=(H, *shapes)).x)
        H, *spread = np.broadcast_arrays(H, *shapes)
        age, early = np.full(H.shape, np.nan), H < 2
        for rows, method, share in ((early, "_ppf", -np.expm1(-H)), (~early, "_isf", np.exp(-H))):
            if (rows := rows & (share > 0)).any():
                age[rows] = self._call(method, share[rows], *(shape[rows] for shape in spread))
        return age

    def _excess(self, log_z: Array, H: Array, *shapes: Array) -> Array:
        return np.fmin(-self.standard_log_survival(np.exp(log_z), *shapes), 1e3) - H

    def log_density(self, x: Any, point: Point) -> Array:
        *shapes, scale = point
        return self.standard_log_density(x / scale, *shapes) - np.log(scale)

    def log_survival(self, x: Any, point: Point) -> Array:
        *shapes, scale = point
        value = self.standard_log_survival(x / scale, *shapes)
        return value if np.all(x) else np.where(x == 0, 0.0, value)

    def age(self, H: Any, point: Point) -> Array:
        *shapes, scale = point
        return scale * self.standard_age(H, *shapes)

    def point(self, coordinates: Point) -> Point:
        *places, log_H = coordinates
        shapes = [p.axis.theta(t) for p, t in zip(self.parameters[:-1], places, strict=True)]
        # With no formula for quantiles, the last coordinate is simply -log(scale).
        z = self.standard_age(np.exp(log_H), *shapes) if self._has_own("_ppf") else np.exp(log_H)
        return [*shapes, np.where((z > 1e-250) & (z < 1e250), 1 / z, np.nan)]

    def coordinates(self, point: Point) -> Point:
        places = [p.axis.t(v) for p, v in zip(self.parameters[:-1], point[:-1], strict=True)]
        H = -self.log_survival(1.0, point) if self._has_own("_ppf") else 1 / point[-1]
        return [*places, np.log(H)]

    def bounds(self) -> list[tuple[float, float]]:
        return [tuple(p.axis.grid[[0, -1]]) for p in self.parameters]

    def starts(self, free: Collection[str]) -> list[Point]:
        places = (
            (-0.9, 0.3, 1.2) if p.name in free and not p.closed else (1.0,)
            for p in self.parameters[:-1]
        )
        return list(product(*places, [0.0]))

    def rescale(self, coordinates: Point, factor: Any) -> Point:
        return [*coordinates[:-1], coordinates[-1] + np.log(factor)]
