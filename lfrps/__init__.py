"""The linear failure rate-power series distributions of Mahmoudi and Jafari (arXiv:1402.5282)."""

from . import _moved
from .compounds import compound
from .distributions import glfr, lfr, lfrb, lfrg, lfrl, lfrp
from .inference.comparison import compare
from .inference.lrtest import LRTest, lr_test
from .likelihood import information, loglik, score
from .reading import read_lifetimes
from .results.ensemble import Ensemble, ensemble
from .results.fitting import fit, fit_em
from .results.result import Fit
from .sample import ttt
from .shapes import hazard_shape
from .simulation import simulate
from .sources import load_leukemia

__version__ = "1.2.0"

__all__ = [
    "Ensemble",
    "Fit",
    "LRTest",
    "compare",
    "compound",
    "ensemble",
    "fit",
    "fit_em",
    "glfr",
    "hazard_shape",
    "information",
    "lfr",
    "lfrb",
    "lfrg",
    "lfrl",
    "lfrp",
    "load_leukemia",
    "loglik",
    "lr_test",
    "read_lifetimes",
    "score",
    "simulate",
    "ttt",
]

_moved.serve_former_names()
