"""A global LFRG fit beside itself: as the rows grow to a million, and on a second core."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import lfrps

from .measure import Row, in_new_process, side_by_side
from .samples import KINDS

LARGE = """
import time, lfrps
from benchmarks.samples import recorded
lfrps.fit(lfrps.load_leukemia())
rows, times = recorded({kind!r}, lfrps.lfrg(0.3, 0.8, 0.8), {n}), []
for _ in range(3):
    start = time.perf_counter()
    fit = lfrps.fit(rows)
    assert (abs(fit.params - [0.3, 0.8, 0.8]) < 4 * fit.se).all()
    times.append(time.perf_counter() - start)
print(min(times))
"""


def rows() -> Iterator[Row]:
    for kind in KINDS:
        (tenth, _), (whole, memory) = (
            in_new_process(LARGE.format(kind=kind, n=n)) for n in (10**5, 10**6)
        )
        ratio = f"{float(whole) / float(tenth):.1f} times 100,000 rows"
        yield f"A million {kind} rows", f"{float(whole):.2f} s; {memory:.0f} MB", ratio


def bootstrap() -> Iterator[Row]:
    for n in (40, 200):
        time = lfrps.lfrg(0.3, 0.8, 0.5).rvs(n, random_state=0)
        null, full = lfrps.fit(time, "eg"), lfrps.fit(time, "lfrg")
        test = partial(lfrps.lr_test, null, full, bootstrap=1999, seed=0)
        seconds, found = side_by_side(3, one=partial(test, jobs=1), two=partial(test, jobs=2))
        assert np.array_equal(found["one"].replicates, found["two"].replicates)
        figures = f"{seconds['two']:.2f} against {seconds['one']:.2f} s"
        ratio = f"{seconds['one'] / seconds['two']:.2f} times faster"
        yield f"Bootstrap of EG against LFRG, n = {n}, two cores beside one", figures, ratio
