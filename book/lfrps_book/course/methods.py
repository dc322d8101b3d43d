"""Two exercises that ask for a method, which is judged by how it behaves and not by one value."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from lfrps.distributions import lfrg

from .chapters import SAMPLER_MISTAKES
from .estimation import EG_SAMPLES, eg_estimates, eg_step
from .exercise import BLANK

BUDGET = 150  # iterations of EM for `accelerate`; plain EM needs several times as many


class _OverBudget(Exception):
    pass


class _Diverged(Exception):
    pass


def sampler(answer: Callable[..., Any]) -> str:
    """A right sampler fails this about once in 10,000 tries."""
    generator, point = np.random.default_rng(0), (0.3, 2.0, 0.7)
    draws = [answer(generator, *point) for _ in range(5000)]
    if draws[0] is None or draws[0] is ...:
        return BLANK
    if any(np.size(draw) != 1 for draw in draws):
        return "✗ Return one lifetime: that of the part which fails first."

    def pvalue(*parameters: float) -> float:
        return stats.kstest(np.ravel(draws), lfrg(*parameters).cdf).pvalue

    if (right := pvalue(*point)) > 1e-4:
        return f"✓ Correct. 5000 draws pass a Kolmogorov-Smirnov test (p = {right:.2f})."
    hints = (hint for hint, made in SAMPLER_MISTAKES.items() if pvalue(*made(*point)) > 1e-4)
    hint = next(hints, "Draw N first, then 2N times, and return the smallest of them.")
    given = "a = {}, b = {}, theta = {}".format(*point)
    return f"✗ With {given}, your draws are not from LFRG (p = {right:.1g}).\nHint: {hint}"


def acceleration(answer: Callable[..., Any]) -> str:
    """The answer must find EM's fixed point within the budget, by any kind of extrapolation."""
    x, start, calls = EG_SAMPLES[0], np.array([1.0, -1.0]), 0

    def step(v: Any) -> Any:
        nonlocal calls
        calls += 1
        if calls > BUDGET:
            raise _OverBudget
        if not np.all(np.abs(v) < 15):
            raise _Diverged
        log_a, logit_theta = v
        a, theta = eg_step(x, np.exp(log_a), special.expit(logit_theta))
        return np.array([np.log(a), special.logit(theta)])

    try:
        found = answer(step, start.copy())
    except _OverBudget:
        return (
            f"✗ From start = {start}, you call step more than {BUDGET} times.\nHint: Take two "
            "steps, extrapolate from them, and take one more step from where you land."
        )
    except _Diverged:
        return (
            f"✗ From start = {start}, your jumps run far away from the maximum.\nHint: Check the "
            "signs in your jump, and stop before you divide by a difference that is nearly 0."
        )
    if found is None or found is ...:
        return BLANK
    a, theta = eg_estimates(x)
    if np.shape(found) == (2,) and np.allclose(found, [np.log(a), special.logit(theta)], 0, 1e-4):
        return f"✓ Correct. You reach the maximum with {calls} calls of step."
    return (
        f"✗ From start = {start}, you return {found}, which is not EM's fixed point.\nHint: "
        "Return an array like start, and stop only when one step changes it by less than 1e-8."
    )


JUDGES = {"lifetime": sampler, "accelerate": acceleration}
