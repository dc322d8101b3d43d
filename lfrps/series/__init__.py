"""The power series, a file each. Start with `power`."""

from .binomial import Binomial
from .finite import Finite
from .geometric import Geometric
from .logarithmic import Logarithmic
from .poisson import Poisson
from .power import Classical, PowerSeries

__all__ = ["Binomial", "Classical", "Finite", "Geometric", "Logarithmic", "Poisson", "PowerSeries"]
