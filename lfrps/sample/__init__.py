"""A checked sample of lifetimes, and what can be said of it with no model."""

from .checks import as_sample
from .rows import Sample, Terms
from .total_time import ttt

__all__ = ["Sample", "Terms", "as_sample", "ttt"]
