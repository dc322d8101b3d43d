"""Read lifetimes from CSV, TSV, plain text and Excel files."""

from .questions import ReadingWarning
from .reader import read_lifetimes

__all__ = ["ReadingWarning", "read_lifetimes"]
