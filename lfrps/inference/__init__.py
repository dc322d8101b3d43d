"""Beyond the paper: models by name, the global search, intervals, tests and comparison."""

from . import scipy_fit  # noqa: F401  (gives each family its global `fit`)
