"""At a fixed theta: Newton's method in (a, b), and the contour around its top."""

from math import cos, inf, pi, sin, sqrt

import numpy as np

from ..numerics import Array
from . import LOGLIK, SLOPE, THETA, A, B, Problem, bare, compiled
from .sums import Sums, sums_at

Floats = tuple[float, ...]


@bare()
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


@bare()
def _newton_step(sums: Sums, move_a: bool, move_b: bool) -> Floats:
    a1, b1, a2, b2 = _axes(sums, move_a, move_b)
    first, second = a1 * sums.score_a + b1 * sums.score_b, a2 * sums.score_a + b2 * sums.score_b
    return first * a1 + second * a2, first * b1 + second * b2, first**2 + second**2


@bare()
def climb(problem: Problem, a: float, b: float, best: Array) -> None:
    """Climb from (a, b) within a, b >= 0, and overwrite the line `best` if the top is higher."""
    held_a, held_b, theta, n = problem.held_a, problem.held_b, best[THETA], problem.size
    free_a, free_b = np.isnan(held_a), np.isnan(held_b)
    a, b = (a if free_a else held_a), (b if free_b else held_b)
    for iteration in range(300):
        if abs(a - best[A]) <= 0.01 * best[A] and abs(b - best[B]) <= 0.01 * best[B]:
            return  # this hill has been climbed already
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
    if sums.loglik > best[LOGLIK]:
        at = theta if theta != 0 else 1e-7  # θ ∂/∂θ says nothing at 0
        pull = sums.pull if theta != 0 else sums_at(problem, at, a, b).pull
        best[A], best[B], best[LOGLIK], best[SLOPE] = a, b, sums.loglik, pull / at


@compiled()
def contour(problem: Problem, line: Array, floor: float, rays: int) -> Array:
    """Points (a, b) around a line of a profile at which the log-likelihood is `floor`.

    The rays are spread evenly by the curvature at the top. That can be a poor guide to the ring's
    shape, so up to as many again split any sector with over twice its share of the area.
    """
    theta, a, b, top = line[THETA], line[A], line[B], line[LOGLIK]
    sums = sums_at(problem, theta, a, b)
    # On a boundary the likelihood drops by its slope as well as by its curvature.
    ga, gb = sums.score_a, sums.score_b
    aa, ab, bb = sums.aa + ga * ga, sums.ab + ga * gb, sums.bb + gb * gb
    sums = Sums(top, 0.0, ga, gb, aa, ab, bb, sums.size_a, sums.size_b)
    a1, b1, a2, b2 = _axes(sums, np.isnan(problem.held_a), np.isnan(problem.held_b))
    depth, points = sqrt(2 * max(top - floor, 0.0)), np.empty((2 * rays, 2))
    for new in range(rays):
        angle = 2 * pi * (new + 0.25) / rays
        c, s = depth * cos(angle), depth * sin(angle)
        da, db = c * a1 + s * a2, c * b1 + s * b2
        points[new, 0], points[new, 1] = _along_ray(problem, line, floor, da, db)
    # Each point has a successor on the ring, and the two make a sector with the top.
    successor, sectors = np.arange(1, 2 * rays + 1) % rays, np.zeros(2 * rays)
    for left in range(rays):
        sectors[left] = _sector(line, points[left], points[successor[left]])
    share = sectors.sum() / rays
    for new in range(rays, 2 * rays):
        left = int(sectors.argmax())
        if not sectors[left] > 2 * share:
            return points[:new]
        right = successor[left]
        da = (points[left, 0] + points[right, 0]) / 2 - a
        db = (points[left, 1] + points[right, 1]) / 2 - b
        points[new, 0], points[new, 1] = _along_ray(problem, line, floor, da, db)
        successor[left], successor[new] = new, right
        free = points[new, 0] > 0 and points[new, 1] > 0  # else the ray slid to a known corner
        sectors[left] = free * _sector(line, points[left], points[new])
        sectors[new] = free * _sector(line, points[new], points[right])
    return points


@bare()
def _sector(line: Array, first: Array, second: Array) -> float:
    """Twice the area of the triangle of two points and the line's top."""
    a, b = line[A], line[B]
    return abs((first[0] - a) * (second[1] - b) - (first[1] - b) * (second[0] - a))


@bare()
def _along_ray(problem: Problem, line: Array, floor: float, da: float, db: float) -> Floats:
    """The (a, b) at which a ray from the line's top meets the floor; (da, db) is a first guess.

    A ray that meets a = 0 or b = 0 slides along it.
    """
    theta, a, b, top = line[THETA], line[A], line[B], line[LOGLIK]
    depth = sqrt(2 * max(top - floor, 0.0))
    inside, outside, r = 0.0, inf, 1.0
    for _ in range(40):
        new_a, new_b = max(a + r * da, 0.0), max(b + r * db, 0.0)
        sums = sums_at(problem, theta, new_a, new_b)
        if abs(sums.loglik - floor) < 1e-5:
            return new_a, new_b
        inside, outside = (r, outside) if sums.loglik > floor else (inside, r)
        # Newton's method on sqrt(2 × drop), which is nearly linear along the ray.
        root = sqrt(2 * max(top - sums.loglik, 0.0))
        slope = sums.score_a * da * (new_a > 0) + sums.score_b * db * (new_b > 0)
        r += (root - depth) * root / slope
        if not inside < r < min(outside, 10 * inside + 10):
            r = (inside + outside) / 2 if outside < inf else 2 * inside
    return max(a + inside * da, 0.0), max(b + inside * db, 0.0)
