"""The simulation's EM beside a lean NumPy version, and the full study on one core and two."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import brentq

from lfrps.kernels import em as kernel
from lfrps.numerics import Array
from lfrps.simulation import Cell
from lfrps_book.paper import printed

from .measure import Row, in_new_process, side_by_side

STUDY = """
import hashlib, time
from lfrps_book.paper import study
study.run(10, jobs=1)
start = time.perf_counter()
values = study.run(jobs={jobs}).values
print(time.perf_counter() - start, hashlib.sha256(values.to_numpy().tobytes()).hexdigest())
"""


def numpy_em(x: Array, model: str, start: tuple[float, float, float]) -> tuple[float, ...]:
    """The paper's steps with none of the library's generality: the fairest NumPy peer."""
    (a, b, theta), n, square = start, len(x), x * x / 2

    def root(f: Callable[..., float], low: float, high: float, *args: float) -> float:
        return brentq(f, low, high, args, xtol=1e-13) if f(low, *args) > 0 else 0.0

    for iteration in range(1, 10**7):
        u = theta * np.exp(-a * x - b * square)
        z = (1 + u) / (1 - u) if model == "lfrg" else 1 + u
        c1, c2, mean = z @ x, z @ square, z.mean()
        new = (
            root(lambda v, b, c1: (1 / (v + b * x)).sum() - c1, 1e-14, 1.001 * n / c1, b, c1),
            root(lambda v, a, c2: (x / (a + v * x)).sum() - c2, 1e-14, 1.001 * n / c2, a, c2),
            1 - 1 / mean
            if model == "lfrg"
            else root(lambda t, mean: mean + t / np.expm1(-t), mean - 1, mean, mean),
        )
        step = max(abs(new[0] - a), abs(new[1] - b), abs(new[2] - theta))
        a, b, theta = new
        if step < 1e-5:
            return a, b, theta, iteration
    raise RuntimeError("EM did not converge")


def per_iteration() -> Iterator[Row]:
    """Two samples from each of the paper's twelve settings at n = 100."""
    rows = printed.simulation().query("n == 100")
    for model, family in (("lfrg", "geometric"), ("lfrp", "poisson")):
        ours = theirs = iterations = 0.0
        for row in rows[rows.family == family].itertuples():
            cell = Cell.of(model, row.a, row.b, row.theta, 100, row.Index)
            (k, s), start = map(float, cell.series.bend), np.array(cell.truth)
            for x in cell.samples(2):
                seconds, found = side_by_side(
                    3,
                    ours=partial(kernel.run, x[None], k, s, start, np.array([1e-5]), 10**7),
                    theirs=partial(numpy_em, x, model, cell.truth),
                )
                stop = [*found["ours"].estimates[0, 0], *found["ours"].iterations]
                np.testing.assert_allclose(stop, found["theirs"], atol=1e-7)
                ours, theirs = ours + seconds["ours"], theirs + seconds["theirs"]
                iterations += found["theirs"][3]
        figures = f"{1e6 * ours / iterations:.3f} against {1e6 * theirs / iterations:.0f} µs"
        yield f"EM iteration, {model}, beside NumPy", figures, f"{theirs / ours:.0f} times faster"


def study() -> Iterator[Row]:
    runs = [(jobs, *in_new_process(STUDY.format(jobs=jobs))) for jobs in (1, 2, 1, 2)]
    assert len({text.split()[1] for _, text, _ in runs}) == 1, "the results differ"
    one, two = (min(float(text.split()[0]) for j, text, _ in runs if j == jobs) for jobs in (1, 2))
    figures = f"{two:.1f} against {one:.1f} s; {max(memory for *_, memory in runs):.0f} MB"
    yield "Full study, two cores beside one", figures, f"{one / two:.2f} times faster"
    with ThreadPoolExecutor(2) as pool:  # nothing is shared, so this is the machine's own limit
        both = list(pool.map(in_new_process, [STUDY.format(jobs=1)] * 2))
    each = max(float(text.split()[0]) for text, _ in both)
    yield "Two one-core studies at once", f"{each:.1f} s", f"{2 * one / each:.2f} times the work"
