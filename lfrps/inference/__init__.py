"""Beyond the paper: models by name, the global search, intervals, tests and comparison."""
