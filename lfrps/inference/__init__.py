"""Beyond the paper: models by name, the global search, intervals, tests and comparison."""

from .._moved import former_names
from . import scipy_fit  # noqa: F401  (gives each family its global `fit`)

__getattr__ = former_names(__name__)
