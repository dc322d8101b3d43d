"""A fit for people: `fit` and `fit_em`, and the summary and plots of what they return."""

from .._moved import former_names

__getattr__ = former_names(__name__)
