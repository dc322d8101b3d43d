"""Where the book's sources and data are: inside an installed wheel, or in the checkout."""

from pathlib import Path

import numpy as np

from .numerics import Array

__path__: list[str] = []  # this was a package, and its old submodule must still be importable

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_sources" if (PACKAGE / "_sources").is_dir() else PACKAGE.parent
DATA = ROOT / "data"


def load_leukemia() -> Array:
    """The paper's data: lifetimes in days of 40 leukemia patients (Abouammoh et al. 1994).

    Examples
    --------
    >>> days = lfrps.load_leukemia()
    >>> len(days), int(days.sum())
    (40, 45480)
    """
    return np.loadtxt(DATA / "leukemia.csv", skiprows=1)
