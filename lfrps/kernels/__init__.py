"""Compiled inner loops. Each restates a readable module, and is tested to agree with it.

They are imported on first use, so that `import lfrps` does not load numba. Their arguments are
plain arrays, laid out as named here.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..numerics import Array

# The columns of a profile line: one theta, the best a and b there, and the height and slope.
THETA, A, B, LOGLIK, SLOPE = range(5)
# The lines of a table of rows, which has a column for each of a sample's `terms`.
TIME, WIDTH, WEIGHT = range(3)


class Problem(NamedTuple):
    """A likelihood to maximise over a and b."""

    kind: int  # the place of the law's `kernel` in `laws.KINDS`
    constants: Array  # its `kernel_terms`
    rows: Array
    held_a: float  # NaN where it is free
    held_b: float
    size: float  # the number of units, and of entries
    log_survival: float  # the sample's own at time 1, roughly
    delayed: bool  # whether any unit entered late
    intervals: bool  # whether any failure is known only to lie in one


# numba's cache notices an edit to a kernel's own file, but not to one that it calls into.
_EDITION = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with IEEE division, no interpreter lock, and a cache where possible."""
    import numba

    def decorate(function: Callable[..., Any]) -> Any:
        settings = {"nogil": True, "error_model": "numpy", **options}
        function.__qualname__ += f"_{_EDITION:x}"  # this names its file in the cache
        try:
            return numba.njit(cache=True, **settings)(function)
        except RuntimeError:  # nowhere to write: compile anew in each process
            return numba.njit(**settings)(function)

    return decorate


def bare(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`compiled`, for a function that makes no array. It then counts no references to any."""
    return compiled(_nrt=False, **options)
