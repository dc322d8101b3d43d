"""Compiled short cuts for the paper's class. Tests hold each to the plain code that it restates.

They are imported on first use, so that `import lfrps` does not load numba. Their arguments are
plain arrays, laid out as named here.
"""

from typing import NamedTuple

from ..numerics import Array
from .compiling import ALWAYS, required, wanted

__all__ = ["ALWAYS", "required", "wanted"]

# Each `Law` and each `Axis` names its own.
KINDS = ("classical", "finite", "exponentiated")
AXES = ("below one", "above minus one", "positive", "any", "linear")
# The columns of a profile line: one theta, the best a and b there, and the height and slope.
THETA, A, B, LOGLIK, SLOPE, CONVERGED = range(6)
# The lines of a table of rows, which has a column for each of a sample's `terms`.
TIME, WIDTH, WEIGHT = range(3)


class Problem(NamedTuple):
    """A likelihood to maximise over a and b."""

    kind: int  # the place of the law's `kernel` in `KINDS`
    constants: Array  # its `kernel_terms`
    rows: Array
    held_a: float  # NaN where it is free
    held_b: float
    size: float  # the number of units, and of entries
    log_survival: float  # the sample's own at time 1, roughly
    delayed: bool  # whether any unit entered late
    intervals: bool  # whether any failure is known only to lie in one
