"""Any finite series, such as the paper's θ + θ^20 (Section 2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
from scipy import special

from ..law import NEAR, Axis, End, Law
from ..numerics import Array, log_either, whole_number
from .power import PowerSeries, log_polynomial_derivatives


@dataclass(frozen=True)
class Finite(PowerSeries):
    """C(u) = Σ a_n u^n over finitely many n. Theta cannot be negative."""

    powers: tuple[int, ...]
    weights: tuple[float, ...]
    name = "finite"
    limits = (0.0, np.inf)

    @classmethod
    def from_terms(cls, terms: Mapping[int, float]) -> "Finite":
        if not isinstance(terms, Mapping):
            raise ValueError(f"give the series as {{n: a_n}}, not as {terms!r}")
        for n, value in terms.items():
            whole_number("each power n of the series", n, least=1)
            if not (isinstance(value, Real) and 0 <= float(value) < np.inf):
                raise ValueError(f"a_{n} must be a finite number, 0 or more, not {value!r}")
        powers = sorted(n for n, value in terms.items() if value > 0)
        if not powers:
            raise ValueError("the series needs at least one positive coefficient")
        return cls(tuple(map(int, powers)), tuple(float(terms[n]) for n in powers))

    @property
    def order(self) -> int:
        return self.powers[0]

    @property
    def _extra(self) -> Array:
        return np.array(self.powers) - self.order

    def _log_pmf(self, theta: Any) -> Array:
        """log P(N = n) along a last axis."""
        terms = np.log(self.weights) + special.xlogy(self._extra, np.expand_dims(theta, -1))
        return special.log_softmax(terms, axis=-1)

    def _log_terms(self, H: Array, theta: Any) -> Array:
        finite = np.minimum(H, 1e300 / self.powers[-1])
        return self._log_pmf(theta) - self._extra * np.expand_dims(finite, -1)

    def log_coefficient(self, n: Array) -> Array:
        return np.where(np.expand_dims(n, -1) == self.powers, np.log(self.weights), -np.inf).max(-1)

    def ratios(self, u: Any) -> tuple[Array, Array]:
        C = np.polynomial.Polynomial(self.coefficient(np.arange(self.powers[-1] + 1)))
        return C.deriv(2)(u) / C.deriv()(u), C.deriv(3)(u) / C.deriv()(u)

    def slope_derivatives(self, u: Any) -> tuple[Array, Array]:
        n = np.arange(self.order, self.powers[-1] + 1)
        return log_polynomial_derivatives(n * self.coefficient(n), u)

    def value_derivatives(self, u: Any) -> tuple[Array, Array]:
        n = np.arange(self.order, self.powers[-1] + 1)
        return log_polynomial_derivatives(self.coefficient(n), u)

    def cdf(self, H: Array, theta: Any) -> Array:
        failed = -np.expm1(-np.multiply.outer(H, self.powers))
        return np.sum(np.exp(self._log_pmf(theta)) * failed, axis=-1)

    def log_tail(self, H: Array, theta: Any) -> Array:
        return np.logaddexp.reduce(self._log_terms(H, theta), axis=-1)

    def log_tilt(self, H: Array, theta: Any) -> Array:
        return np.logaddexp.reduce(self._log_terms(H, theta) + np.log(self.powers), axis=-1)

    def invert(self, F: Array, S: Array, theta: Any) -> Array:
        # -log S is concave in H, so Newton's steps from 0 rise to the root and never pass it.
        target = -log_either(S, F)
        goal = np.where(np.isinf(target), 0.0, target)
        H = np.zeros(np.broadcast(goal, theta).shape)
        for _ in range(200):
            step = (goal + self.logsf(H, theta)) / self.hazard_ratio(H, theta)
            H = H + step
            if np.all(step <= 1e-13 * H):
                break
        return np.where(np.isinf(target), np.inf, H)

    ends = End(), End(plain=True)
    kernel = "finite"

    def axis(self) -> Axis:
        """Around each theta at which one term overtakes another."""
        terms = list(zip(self.powers, np.log(self.weights), strict=True))
        pairs = {*pairwise(terms), *((terms[0], term) for term in terms[1:])}
        steps = np.r_[-NEAR, 0, NEAR]
        logs = np.sort(np.concatenate([(steps + v - w) / (n - m) for (m, v), (n, w) in pairs]))
        _, distinct = np.unique(np.round(logs * 4 * self.powers[-1]), return_index=True)
        return Axis(np.asarray, np.asarray, np.r_[0, np.exp(logs[distinct])], "linear")

    def kernel_terms(self) -> Array:
        return np.array([self.powers, np.log(self.weights)])

    def constants(self) -> dict[str, Any]:
        terms = zip(self.powers, self.weights, strict=True)
        return {"C(u)": " + ".join(f"{weight:g} u^{n}" for n, weight in terms)}

    def to_fit(self, model: str, m: int | None) -> Law:
        if len(self.powers) == 1:
            raise ValueError("theta has no effect in a series of one term: use lfr")
        return super().to_fit(model, m)
