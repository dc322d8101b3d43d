"""Compiled inner loops. Each restates a readable module, and is tested to agree with it.

They are imported on first use, so that `import lfrps` does not load numba. Their arguments are
plain arrays, laid out as named here.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

# The columns of a profile line: one theta, the best a and b there, and the height and slope.
THETA, A, B, LOGLIK, SLOPE = range(5)
# The lines of a table of rows, which has a column for each distinct row of a sample.
TIME, EVENT, WEIGHT = range(3)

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
