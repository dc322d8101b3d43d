"""What every power series shares.

The first of N components, P(N = n) = a_n θ^n / C(θ), survives with probability C(θp) / C(θ).
That ratio is 0/0 at θ = 0 and overflows or cancels elsewhere, so each series writes it out with
the common factors removed.
"""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy import optimize, special

from ..law import TO_INFINITY, TO_ONE, Axis, Law
from ..numerics import Array


class PowerSeries(Law):
    """C(u) = Σ a_n u^n."""

    @abstractmethod
    def log_coefficient(self, n: Array) -> Array:
        """log a_n, for n = 1, 2, ..."""

    @abstractmethod
    def ratios(self, u: Any) -> tuple[Array, Array]:
        """C''(u) / C'(u) and C'''(u) / C'(u)."""

    def coefficient(self, n: Array) -> Array:
        return np.exp(self.log_coefficient(n))

    def mean(self, theta: Any) -> Array:
        """E(N) = θ C'(θ) / C(θ)."""
        return self.hazard_ratio(np.zeros(()), theta)

    def theta_for_mean(self, mean: float) -> float:
        """The theta >= 0 at which E(N) = mean. E(N) increases with theta."""
        if mean <= self.order:
            return 0.0
        high = np.nextafter(self.limits[1], 0) if np.isfinite(self.limits[1]) else 1.0
        while self.mean(high) < mean:
            if not self.admits(2 * high) or high > 1e15:
                return high
            high *= 2
        return optimize.brentq(lambda theta: self.mean(theta) - mean, 0, high, xtol=1e-16)

    def pmf(self, n: Any, theta: float) -> Array:
        """P(N = n). For negative theta these are signed weights, not probabilities."""
        n = np.asarray(n)
        first = self.log_tail(np.array(np.inf), theta)  # log P(N = c)
        extra = np.maximum(n - self.order, 0)
        size = self.log_coefficient(n) - self.log_coefficient(np.array(self.order))
        sign = np.where(theta < 0, (-1.0) ** extra, 1.0)
        return sign * np.exp(first + size + special.xlogy(extra, abs(theta)))

    def slope_derivatives(self, u: Any) -> tuple[Array, Array]:
        """The first two derivatives of log(C'(u) / u^(c-1))."""
        second, third = self.ratios(u)
        return second, third - second**2

    def value_derivatives(self, u: Any) -> tuple[Array, Array]:
        """The first two derivatives of log(C(u) / u^c)."""
        u = np.asarray(u, float)
        coefficients = self.coefficient(np.arange(1, 21))
        near = np.abs(u) * coefficients[1] <= 0.02 * coefficients[0]
        far = np.where(near, 0.5, u)
        mean = self.mean(far)
        first = np.array((mean - 1) / far)
        second = np.array((mean * (far * self.ratios(far)[0] - mean) + 1) / far / far)
        if near.any():  # the closed form cancels near 0, where twenty terms of the series are exact
            first[near], second[near] = log_polynomial_derivatives(coefficients, u[near])
        return first, second

    def log_derivatives(self, H: Array, theta: Any, event: bool) -> tuple[Array, ...]:
        p = np.exp(-H)
        u = theta * p
        first, second = self.slope_derivatives(u) if event else self.value_derivatives(u)
        norm_first, norm_second = self.value_derivatives(theta)
        mixed = first + u * second
        return (
            -self.order - u * first,
            p * first - norm_first,
            u * mixed,
            -p * mixed,
            p * p * second - norm_second,
        )


class Classical(PowerSeries):
    """A series with C''(u) / C'(u) = k / (1 - su), as are all four of Section 4."""

    kernel = "classical"

    @property
    @abstractmethod
    def bend(self) -> tuple[Any, float]:
        """k and s. The second is 1, 0 or -1."""

    def ratios(self, u: Any) -> tuple[Array, Array]:
        k, s = self.bend
        w = 1 - s * u
        return k / w, k * (k + s) / w / w

    def density_slope(self, H: Array, theta: Any) -> Array:
        k, s = self.bend  # with 1 - su in the form that keeps its digits as sθ nears 1
        return -1 - k * theta * np.exp(-H) / one_minus_u(H, s * theta)

    def kernel_terms(self) -> Array:
        return np.array(self.bend, float)[:, None]


def axis_below_one() -> Axis:
    """For a range of theta from minus infinity to 1: t = -log(1 - θ)."""
    grid = np.r_[-TO_INFINITY[::-1], 0, TO_ONE]
    return Axis(lambda t: 0.0 - np.expm1(-t), lambda theta: -np.log1p(-theta), grid, "below one")


def log_polynomial_derivatives(coefficients: Array, u: Array) -> tuple[Array, Array]:
    value, first, second = (
        polynomial.polyval(u, polynomial.polyder(coefficients, k)) for k in range(3)
    )
    return first / value, second / value - (first / value) ** 2


def from_odds(failed: Array, surviving: Array) -> Array:
    """H = log(1 + q/p), from two numbers in the ratio q : p. Both tails keep their digits."""
    with np.errstate(over="ignore", divide="ignore"):
        H = np.log1p(failed / surviving)
        if np.isinf(H).any():  # the odds overflow, their logarithm does not
            H = np.where(np.isinf(H), np.log(failed) - np.log(surviving), H)
    return H


def one_minus_u(H: Array, theta: Any) -> Array:
    """1 - θp as a sum of two positive terms, for either sign of θ."""
    if np.all(theta <= 0):
        return 1 - theta * np.exp(-H)
    from_one = (1 - theta) - theta * np.expm1(-H)
    return from_one if np.all(theta > 0) else np.where(theta > 0, from_one, 1 - theta * np.exp(-H))
