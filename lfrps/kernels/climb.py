"""At a fixed theta: Newton's method in (a, b)."""

from math import inf, sqrt

import numpy as np

from ..numerics import Array
from . import CONVERGED, LOGLIK, SLOPE, THETA, A, B, Problem
from .compiling import compiled_no_arrays
from .sums import Sums, sums_at

Floats = tuple[float, ...]


@compiled_no_arrays()
def _axes(sums: Sums, move_a: bool, move_b: bool) -> Floats:
    """Two steps in (a, b), conjugate and of unit length in the information.

    Negative curvature counts as positive, so that Newton's step goes uphill everywhere.
    """
    size_a, size_b = sums.size_a, sums.size_b
    aa, ab, bb = sums.aa / size_a**2, sums.ab / size_a / size_b, sums.bb / size_b**2
    if not (move_a and move_b):
        along_a = 1 / (size_a * sqrt(abs(aa) + 1e-12)) if move_a else 0.0
        along_b = 1 / (size_b * sqrt(abs(bb) + 1e-12)) if move_b else 0.0
        return along_a, along_b, 0.0, 0.0
    middle, lean = (aa + bb) / 2, (aa - bb) / 2
    spread = sqrt(lean * lean + ab * ab)
    first, second = sqrt(abs(middle + spread) + 1e-12), sqrt(abs(middle - spread) + 1e-12)
    c, s = (spread + lean, ab) if lean >= 0 else (ab, spread - lean)  # the first eigenvector
    length = sqrt(c * c + s * s)
    c, s = (c / length, s / length) if length > 0 else (1.0, 0.0)
    return c / first / size_a, s / first / size_b, -s / second / size_a, c / second / size_b


@compiled_no_arrays()
def _newton_step(sums: Sums, move_a: bool, move_b: bool) -> Floats:
    a1, b1, a2, b2 = _axes(sums, move_a, move_b)
    first, second = a1 * sums.score_a + b1 * sums.score_b, a2 * sums.score_a + b2 * sums.score_b
    return first * a1 + second * a2, first * b1 + second * b2, first**2 + second**2


@compiled_no_arrays()
def climb(problem: Problem, a: float, b: float, best: Array) -> None:
    """Climb from (a, b) within a, b >= 0, and overwrite the line `best` if the top is higher."""
    held_a, held_b, theta, n = problem.held_a, problem.held_b, best[THETA], problem.size
    free_a, free_b = np.isnan(held_a), np.isnan(held_b)
    a, b = (a if free_a else held_a), (b if free_b else held_b)
    converged = True
    for iteration in range(300):
        if abs(a - best[A]) <= 0.01 * best[A] and abs(b - best[B]) <= 0.01 * best[B]:
            return  # this maximum has been climbed already
        if iteration == 0:
            sums = sums_at(problem, theta, a, b)
            if sums.loglik == -inf:
                return
        move_a, move_b = (
            free_a and (a > 0 or sums.score_a > 0),
            free_b and (b > 0 or sums.score_b > 0),
        )
        da, db, gain = _newton_step(sums, move_a, move_b)
        if (a == 0 and da < 0) or (b == 0 and db < 0):
            da, db, gain = _newton_step(sums, a > 0, b > 0)
        if not gain > 1e-19 * n:
            break
        wall_a, wall_b = (-a / da if da < 0 else inf), (-b / db if db < 0 else inf)
        length = min(1.0, wall_a, wall_b)
        for _ in range(60):
            new_a = 0.0 if length == wall_a else a + length * da
            new_b = 0.0 if length == wall_b else b + length * db
            trial = sums_at(problem, theta, new_a, new_b)
            if trial.loglik > sums.loglik - 1e-12 * (n + abs(sums.loglik)):
                break  # higher, up to rounding
            length /= 2
        else:
            break
        a, b, sums = new_a, new_b, trial
        if gain < 1e-11 * n and length == 1:
            break
    else:
        converged = False
    if sums.loglik > best[LOGLIK]:
        at = theta if theta != 0 else 1e-7  # θ ∂/∂θ says nothing at 0
        theta_score = sums.theta_score if theta != 0 else sums_at(problem, at, a, b).theta_score
        best[A], best[B], best[LOGLIK], best[SLOPE] = a, b, sums.loglik, theta_score / at
        best[CONVERGED] = converged
