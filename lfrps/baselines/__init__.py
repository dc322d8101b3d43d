"""The lifetime of one component: the paper's linear failure rate, or a family from SciPy."""

from .linear import LINEAR
from .rivals import RIVALS, as_baseline

__all__ = ["LINEAR", "RIVALS", "as_baseline"]
