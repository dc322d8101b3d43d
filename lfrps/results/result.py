"""The object that `fit` and `fit_em` return."""

from dataclasses import dataclass
from typing import Any

from ..inference.estimates import Inference
from ..inference.search import Estimate
from . import summary


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Inference):
    """A fitted model. Print it for a summary.

    Attributes
    ----------
    trace : DataFrame or None
        For `fit_em`, the start and every step: ``a``, ``b``, ``theta`` and ``loglik``.
    converged : bool
        False if EM, or the search, was stopped by its limit on iterations.
    """

    @classmethod
    def of(cls, found: Estimate) -> "Fit":
        return cls(found.sample, found.model, found.maxima, converged=found.maximum.converged)

    @property
    def notes(self) -> list[str]:
        """Sentences on a limit, a boundary, a negative theta or a second peak."""
        return summary.notes(self)

    def plot(self, axes: Any = None) -> Any:
        """Draw survival against Kaplan-Meier, the hazard, a QQ plot and the profile of theta.

        Takes four matplotlib axes, or makes them, and returns them.
        """
        from .plots import diagnostics

        return diagnostics(self, axes)

    def summary(self) -> str:
        """The text that printing the fit shows."""
        return summary.text(self)

    def to_dict(self) -> dict[str, Any]:
        """The summary as plain data, ready for JSON."""
        return summary.data(self)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return summary.html(self)
