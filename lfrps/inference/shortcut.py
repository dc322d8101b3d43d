"""The compiled short cut for the paper's baseline. It gives the plain fitter's results, sooner."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from .. import kernels
from ..kernels import LOGLIK, THETA, A, B, Problem
from ..numerics import Array
from ..sample import as_sample
from .models import Model, as_model
from .profile import HEIGHT, ProfileLikelihood
from .scaled import Scaled
from .surface import Surface

_AS_PLAIN = [A, B, THETA, LOGLIK, kernels.CONVERGED]  # a kernel's columns, in the plain order


def profile_likelihood(data: Scaled, model: Model) -> ProfileLikelihood:
    """The compiled profile where a kernel applies and is worth having, or else the plain one."""
    if _has_kernel(model) and kernels.wanted(data.summary.shape[1]):
        return CompiledProfile(CompiledSurface(data, model), _loaded())
    return ProfileLikelihood(Surface(data, model))


def _has_kernel(model: Model) -> bool:
    if not (model.is_linear and model.law and model.law.kernel):
        return False
    return model.parameters[-1].axis.kernel != "" and model.held[-1] in (None, model.law.neutral)


@cache
def _loaded() -> Any:
    """The kernels, compiled together, so that a later process finds all of them in the cache."""
    from ..kernels import profile

    surface = CompiledSurface(Scaled.of(as_sample([1.0, 2.0, 4.0])), as_model("lfrg"))
    trial = CompiledProfile(surface, profile)
    trial.refine(0.0)
    surface.loglik(trial.at(np.zeros(1))[:, :HEIGHT])
    return profile


@lru_cache(maxsize=256)
def _thetas(model: Model) -> tuple[Array, int]:
    """The grid as values of theta, and where the baseline stands among them."""
    theta, held = model.parameters[-1], model.held[-1]
    values = theta.axis.theta(theta.axis.grid) if held is None else np.array([held], float)
    return values, int(np.searchsorted(values, theta.neutral))


class CompiledSurface(Surface):
    def __init__(self, data: Scaled, model: Model) -> None:
        super().__init__(data, model)
        law: Any = model.law
        a, b = (np.nan if value is None else value for value in model.held[:2])
        self.problem = Problem(
            kernels.KINDS.index(law.kernel),
            law.kernel_terms(),
            data.summary,
            a * data.unit,
            b * data.unit**2,
            data.size,
            data.log_survival,
            data.delayed,
            data.intervals,
        )

    def loglik(self, points: Array) -> Array:
        from ..kernels.sums import logliks

        flat = np.ascontiguousarray(points.reshape(-1, 3))
        return logliks(self.problem, flat).reshape(points.shape[:-1])


class CompiledProfile(ProfileLikelihood):
    """`table` holds the lines as the kernels lay them out."""

    def __init__(self, surface: CompiledSurface, kernel: Any) -> None:
        self.problem, self.kernel = surface.problem, kernel
        super().__init__(surface)

    def _scan(self) -> Array:
        law: Any = self.model.law
        table = self.kernel.scan(self.problem, *_thetas(self.model), law.rugged)
        self.table = table[table[:, LOGLIK] > -np.inf]
        return self.table[:, _AS_PLAIN]

    def at(self, values: Array) -> Array:
        above, last = np.searchsorted(self.values, values).tolist(), len(self.table) - 1
        found = [
            self.kernel.between(
                self.problem, self.table[max(i - 1, 0)], self.table[min(i, last)], theta
            )
            for i, theta in zip(above, values.tolist(), strict=True)
        ]
        return np.array(found)[:, _AS_PLAIN]

    def refine(self, depth: float) -> None:
        if len(self.table) > 1:
            axis = kernels.AXES.index(self.parameter.axis.kernel)
            self.table = self.kernel.refine(
                self.problem, axis, self.table, float(depth), self.data.noise
            )
            self.lines = self.table[:, _AS_PLAIN]

    def exact(self, line: Array) -> Array:
        if self.data.summary is self.data.rows:
            return line
        own = self.table[np.searchsorted(self.values, line[2])]
        whole = self.problem._replace(rows=self.data.rows)
        return self.kernel.between(whole, own, own, own[THETA])[_AS_PLAIN]
