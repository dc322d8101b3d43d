"""`compound`: any series over any baseline, as a scipy.stats distribution."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats._distn_infrastructure import _ShapeInfo, rv_continuous_frozen

from .baselines import LINEAR, as_baseline
from .distributions import FAMILIES, Family, Frozen, lfr
from .law import Law
from .lifetime import Compounded, Lifetime, Point
from .numerics import Array, log_either
from .series import Finite

SERIES = {family.law.name.lower(): family for family in FAMILIES.values()}


class Compound(stats.rv_continuous):
    """A series over a SciPy family. Its shapes are the baseline's, then theta, then any m.

    The baseline's scale is SciPy's own keyword `scale`.
    """

    def __init__(self, law: Law, baseline: stats.rv_continuous, **options: Any) -> None:
        self.law, self.baseline = law, as_baseline(baseline)
        self.takes_m = "m" in law.constants()
        names = [*self.baseline.shape_names, "theta", *(["m"] if self.takes_m else [])]
        super().__init__(**{"a": 0.0, "shapes": ", ".join(names), **options})

    def _updated_ctor_param(self) -> dict[str, Any]:
        return {**super()._updated_ctor_param(), "law": self.law, "baseline": self.baseline.family}

    def member(self, law: Law, *point: Any) -> "FrozenLifetime":
        """The distribution with these shapes, scale and theta."""
        *shapes, scale, theta = point
        return self(*(*shapes, theta, *law.constants().values())[: self.numargs], scale=scale)

    def unpack(self, *shapes: Any, scale: Any = 1.0) -> tuple[Lifetime, Point]:
        """The reverse of `member`."""
        law = replace(self.law, m=shapes[-1]) if self.takes_m else self.law  # type: ignore[type-var]
        *own, theta = shapes[:-1] if self.takes_m else shapes
        return Compounded(self.baseline, law), (*own, scale, theta)

    def _shape_info(self) -> list[_ShapeInfo]:
        theta_and_m = Family(self.law, shapes="a, b, theta, m")._shape_info()[2:]
        return [*self.baseline.domains(), *theta_and_m][: self.numargs]

    def _argcheck(self, *shapes: Any) -> Any:
        *own, _, theta = self.unpack(*shapes)[1]
        valid = self.baseline.family._argcheck(*own) & self.law.admits(theta)
        return valid & (shapes[-1] >= 1) & (shapes[-1] % 1 == 0) if self.takes_m else valid

    def freeze(self, *args: Any, **kwds: Any) -> "FrozenLifetime":
        shapes, _, scale = self._parse_args(*args, **kwds)
        if not np.all(self._argcheck(*map(np.asarray, shapes)) & (np.asarray(scale) > 0)):
            ranges = "; ".join(
                f"{d.name} from {d.endpoints[0]:g} to {d.endpoints[1]:g}"
                for d in self._shape_info()
            )
            raise ValueError(
                f"{self.name} takes {ranges}; and a positive scale: not {shapes}, {scale}"
            )
        return FrozenLifetime(self, *args, **kwds)

    @np.errstate(all="ignore")
    def _evaluate(self, method: str, x: Array, *shapes: Any, **named: Any) -> Array:
        """`make_distribution` gives the shapes by name, and the rest of SciPy by position."""
        in_order = [named[name] for name in self.shapes.split(", ") if name in named]
        lifetime, point = self.unpack(*shapes, *in_order)
        return getattr(lifetime, method)(x, point)

    def _logpdf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        value = self._evaluate("log_density", x, *shapes, **named)
        return np.where(np.isnan(value), -np.inf, value)  # some baselines give 0/0 at 0 and at inf

    def _pdf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return np.exp(self._logpdf(x, *shapes, **named))

    def _logsf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return self._evaluate("log_survival", x, *shapes, **named)

    def _sf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return np.exp(self._logsf(x, *shapes, **named))

    def _cdf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return -np.expm1(self._logsf(x, *shapes, **named))

    def _logcdf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return log_either(self._cdf(x, *shapes, **named), self._sf(x, *shapes, **named))

    def _ppf(self, F: Array, *shapes: Any, **named: Any) -> Array:
        return self._evaluate("quantile", F, *shapes, **named)

    def _isf(self, S: Array, *shapes: Any, **named: Any) -> Array:
        return self._evaluate("age", -np.log(S), *shapes, **named)

    def _fitstart(self, data: Any, args: Any = None) -> tuple[float, ...]:
        shapes = (*[1.0] * len(self.baseline.shape_names), 0.5, 2)[: self.numargs]
        return super()._fitstart(data, args or shapes)


class FrozenLifetime(rv_continuous_frozen):
    """SciPy's frozen distribution, with the hazard functions that the paper's class has."""

    @np.errstate(all="ignore")
    def hazard(self, x: Any) -> Array:
        """The hazard pdf / sf."""
        lifetime, point = lifetime_of(self)
        return np.where(np.less(x, 0), 0, lifetime.hazard(np.asarray(x, float), point))[()]

    def loghazard(self, x: Any) -> Array:
        """The logarithm of the hazard."""
        return np.log(self.hazard(x))

    def cumhazard(self, x: Any) -> Array:
        """The cumulative hazard, -log sf."""
        return -self.logsf(x)


def lifetime_of(dist: Any) -> tuple[Lifetime, Point]:
    """The family and the parameters of a frozen distribution, ours or SciPy's."""
    if isinstance(dist, Frozen):
        *point, law = dist.unpack()
        return Compounded(LINEAR, law), point
    if isinstance(dist, rv_continuous_frozen) and dist.support()[0].max() == 0:
        shapes, _, scale = dist.dist._parse_args(*dist.args, **dist.kwds)
        if isinstance(dist.dist, Compound):
            return dist.dist.unpack(*shapes, scale=scale)
        return as_baseline(dist.dist), (*shapes, scale)
    raise ValueError(
        "dist must be a frozen lfrps distribution, such as lfrg(a, b, theta), or one of SciPy's "
        "on the positive half-line, with valid shapes and no loc"
    )


def compound(terms: Mapping[int, float] | str, baseline: Any = None) -> Family | Compound:
    """The lifetime of the first of N components to fail, where N follows a power series.

    Its survival is C(θp) / C(θ), where p is the survival of one component.

    Parameters
    ----------
    terms : str or mapping
        "geometric", "poisson", "logarithmic" or "binomial"; or the coefficients of a finite
        series, as ``{n: a_n}`` with n >= 1 and a_n >= 0. A finite series needs theta >= 0.
    baseline : scipy.stats family, optional
        One component's distribution, on the positive half-line. By default it is the paper's,
        with the hazard a + bx.

    Returns
    -------
    A SciPy distribution, which also serves as a model in `fit`
        Its parameters are a, b and theta; or the baseline's shapes and theta, with ``scale``
        as a keyword. The binomial series takes m after theta.

    Examples
    --------
    The paper's example, C(θ) = θ + θ^20. At θ = 1 half of all systems have 20 components:

    >>> dist = lfrps.compound({1: 1, 20: 1})(1.0, 2.0, 1.0)
    >>> print(f"{dist.hazard(0):.1f}")
    10.5

    The Weibull-geometric distribution:

    >>> from scipy import stats
    >>> family = lfrps.compound("geometric", baseline=stats.weibull_min)
    >>> print(f"{family(c=2, theta=0.5, scale=10).median():.3f}")
    6.368
    """
    if isinstance(terms, str):
        if terms.lower() not in SERIES:
            raise ValueError(f"unknown series {terms!r}; use {', '.join(SERIES)} or {{n: a_n}}")
        family, name = SERIES[terms.lower()], terms.lower()
    else:
        series = Finite.from_terms(terms)
        inside = ", ".join(
            f"{n}: {w:g}" for n, w in zip(series.powers, series.weights, strict=True)
        )
        name = f"compound({{{inside}}})"
        family = Family(series, name=name)
    if baseline is None or baseline is lfr:
        return family
    return Compound(family.law, baseline, name=f"{as_baseline(baseline).name}-{name}")
