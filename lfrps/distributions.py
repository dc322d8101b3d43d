"""The class and its relatives as scipy.stats distributions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any, ClassVar

import numpy as np
from scipy import special, stats
from scipy.stats._distn_infrastructure import _ShapeInfo, rv_continuous_frozen

from .exponentiated import Exponentiated
from .law import Law
from .numerics import Array
from .series import Binomial, Geometric, Logarithmic, Poisson, PowerSeries

PARAMETERS = ("a", "b", "theta")
_BLOCK = 16384  # points evaluated at a time, so that temporary arrays stay in the cache
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def component_cumhazard(x: Any, a: Any, b: Any) -> Array:
    """H = ax + bx²/2, the cumulative hazard of one component."""
    return x * (a + 0.5 * b * x)


def component_time(H: Array, a: Any, b: Any) -> Array:
    """The x at which ax + bx²/2 = H, in the form that survives a tiny or zero b."""
    root = np.sqrt(a * a + 2 * b * H)
    if np.any(root < 1e-140):  # the square has underflowed
        root = np.maximum(np.hypot(a, np.sqrt(2 * b) * np.sqrt(H)), np.finfo(float).tiny)
    return 2 * H / (a + root)


def quantile(law: Law, p: Array, a: Array, b: Array, theta: Array) -> Array:
    """The time by which a share p has failed (Proposition 5)."""
    return component_time(law.invert(p, 1 - p, theta), a, b)


def _formula(method: Callable[..., Array]) -> Callable[..., Array]:
    """Adapt `method(self, x, a, b, theta, law)` to the way SciPy calls it."""

    @wraps(method)
    def adapted(self: "Family", x: Any, *shapes: Any, **named: Any) -> Array:
        x, *shapes = np.broadcast_arrays(x, *shapes, *self._in_order(named))  # type: ignore[assignment]
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            if x.size == 0 or any(np.any(shape != shape.flat[0]) for shape in shapes):
                return method(self, x, *self.unpack(*shapes))
            # SciPy spreads scalar parameters over the points; gather them again.
            scalars = self.unpack(*(shape.flat[0] for shape in shapes))
            flat, result = x.ravel(), np.empty(x.size)
            for i in range(0, x.size, _BLOCK):
                result[i : i + _BLOCK] = method(self, flat[i : i + _BLOCK], *scalars)
            return result.reshape(x.shape)

    del adapted.__wrapped__  # SciPy would read the shape names from it
    return adapted


class Family(stats.rv_continuous):
    """A lifetime distribution built on the hazard a + bx.

    It has every method of `scipy.stats.rv_continuous`, and `hazard`, `loghazard`, `cumhazard`
    and `mgf`. Freezing it at parameters out of range raises ValueError; unfrozen calls return
    NaN there, as everywhere in SciPy. It also works with `scipy.stats.fit` and
    `scipy.stats.make_distribution`.
    """

    # Set by `inference.scipy_fit`: the mathematics does not import the search.
    global_fit: ClassVar[Callable[..., tuple[float, ...] | None]]

    def __init__(self, law: Law | None = None, **options: Any) -> None:
        self.law = law or Geometric()
        super().__init__(**{"a": 0.0, "shapes": "a, b, theta", **options})

    def _updated_ctor_param(self) -> dict[str, Any]:
        return {**super()._updated_ctor_param(), "law": self.law}

    def unpack(self, a: Any, b: Any, theta: Any = 0.0, m: Any = None) -> tuple[Any, Any, Any, Law]:
        """The shape parameters as a, b, theta and the law."""
        return a, b, theta, self.law if m is None else replace(self.law, m=m)  # type: ignore[type-var]

    @property
    def takes_m(self) -> bool:
        return self.numargs > len(PARAMETERS)

    def member(self, law: Law, a: Any, b: Any, theta: Any) -> "Frozen":
        """The reverse of `unpack`."""
        return self(*(a, b, theta, *law.constants().values())[: self.numargs])

    def _requirements(self, *shapes: Any) -> Iterator[tuple[str, Any, Any]]:
        a, b, theta, law = self.unpack(*shapes)
        yield "a must be finite and not negative", a, (a >= 0) & (a < np.inf)
        yield "b must be finite and not negative", b, (b >= 0) & (b < np.inf)
        yield "a + b must be positive", a + b, a + b > 0
        low, high = law.limits
        opening = "[" if low == law.neutral else "("
        yield f"theta must lie in {opening}{low:g}, {high:g})", theta, law.admits(theta)
        for m in shapes[3:]:
            whole = (m >= 1) & (m < np.inf) & (m == np.floor(m))
            yield "m must be a whole number of at least 1", m, whole

    def _shape_info(self) -> list[_ShapeInfo]:
        return [
            _ShapeInfo("a", False, (0, np.inf), (True, False)),
            _ShapeInfo("b", False, (0, np.inf), (True, False)),
            _ShapeInfo(
                "theta", False, self.law.limits, tuple(self.law.admits(np.array(self.law.limits)))
            ),
            _ShapeInfo("m", True, (1, np.inf), (True, False)),
        ][: self.numargs]

    def _in_order(self, named: Mapping[str, Any]) -> list[Any]:
        """`make_distribution` gives the shapes by name, and the rest of SciPy by position."""
        return [named[name] for name in (*PARAMETERS, "m") if name in named]

    def _argcheck(self, *shapes: Any) -> Any:
        valid = True
        for _, _, holds in self._requirements(*shapes):
            valid = valid & holds
        return valid

    def freeze(self, *args: Any, **kwds: Any) -> "Frozen":
        shapes = [np.asarray(shape) for shape in self._parse_args(*args, **kwds)[0]]
        if any(shape.dtype.kind not in "iuf" for shape in shapes):
            raise ValueError(f"{self.name}: {self.shapes} must be numbers")
        for rule, value, holds in self._requirements(*shapes):
            if not np.all(holds):
                raise ValueError(f"{self.name}: {rule}, not {value}")
        return Frozen(self, *args, **kwds)

    @_formula
    def _logpdf(self, x: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        H = component_cumhazard(x, a, b)
        value = np.log(a + b * x) + law.log_tilt(H, theta) - law.order * H
        if np.isnan(value).any():  # at infinity, and where a pole at 0 meets a = 0
            origin = law.log_density_at_origin(x, b, theta)
            value = np.where(np.isnan(value), np.where(H == 0, origin, -np.inf), value)
        return value

    def _pdf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return np.exp(self._logpdf(x, *shapes, **named))

    @_formula
    def _cdf(self, x: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        return np.minimum(law.cdf(component_cumhazard(x, a, b), theta), 1.0)

    @_formula
    def _logcdf(self, x: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        return law.logcdf(component_cumhazard(x, a, b), theta)

    @_formula
    def _logsf(self, x: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        return law.logsf(component_cumhazard(x, a, b), theta)

    def _sf(self, x: Array, *shapes: Any, **named: Any) -> Array:
        return np.exp(self._logsf(x, *shapes, **named))

    @_formula
    def _ppf(self, F: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        return np.fmax(quantile(law, F, a, b, theta), 0.0)

    @_formula
    def _isf(self, S: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        return np.fmax(component_time(law.invert(1 - S, S, theta), a, b), 0.0)

    @_formula
    def _loghazard(self, x: Array, a: Any, b: Any, theta: Any, law: Law) -> Array:
        rise = np.where(b > 0, b * x, 0.0)  # 0, not NaN, at b = 0 and x = inf
        H = x * (a + rise / 2)
        value = np.log(a + rise) + law.log_tilt(H, theta) - law.log_tail(H, theta)
        return np.where(x < 0, -np.inf, value)

    def loghazard(self, x: Any, *args: Any, **kwds: Any) -> Array:
        """The logarithm of the hazard."""
        shapes, loc, scale = self._parse_args(*args, **kwds)
        shapes = tuple(map(np.asarray, shapes))
        z = (np.asarray(x, float) - loc) / scale
        value = self._loghazard(z, *shapes) - np.log(scale)
        value = np.where(z == 0, self.logpdf(x, *args, **kwds), value)
        return np.where(self._argcheck(*shapes), value, np.nan)[()]

    def hazard(self, x: Any, *args: Any, **kwds: Any) -> Array:
        """The hazard pdf / sf. At x = 0 and x = inf it gives the limits of Proposition 4."""
        return np.exp(self.loghazard(x, *args, **kwds))

    def cumhazard(self, x: Any, *args: Any, **kwds: Any) -> Array:
        """The cumulative hazard, -log sf."""
        return 0.0 - self.logsf(x, *args, **kwds)

    def _quadrature(self, t: float, *shapes: Any) -> tuple[Array, Array]:
        """Points x and log-weights w with Σ g(x) exp(w) = E[g(X) exp(tX)].

        The paper's series for the moments cancel when a²/b is large, and diverge for θ < -1.
        Gauss-Legendre panels placed by the quantiles do neither, at any scale.
        """
        a, b, theta, law = self.unpack(*shapes)
        c = law.order
        tail = special.expit(-np.arange(0.0, 50.0))
        edges = np.r_[self._ppf(tail, *shapes), self._isf(tail, *shapes)]
        # The integrand ends in exp(-(ca - t)x - cbx²/2): a decay, or a bell centred on `top`.
        top = max(t - c * a, 0.0) / (c * b) if b > 0 else 0.0
        reach = component_time(np.array(1500.0), abs(c * a - t) * (top == 0), c * b)
        bell = top + np.linspace(-1, 1, 101) * reach
        low = max(edges.min() / (1 + abs(t) * edges.max()), 1e-150 * edges.max())
        high = max(edges.max(), bell[-1])
        doubling = np.geomspace(low, high, int(np.log2(high / low)) + 2)
        edges = np.unique(np.r_[edges, bell, doubling].clip(low, None))
        half = np.diff(edges)[:, None] / 2
        x = edges[:-1, None] + half * (1 + _NODES)
        H = component_cumhazard(x, a, b)
        exponent = -component_cumhazard(x, c * a - t, c * b)
        weight = np.log(half * _WEIGHTS) + np.log(a + b * x) + law.log_tilt(H, theta) + exponent
        return np.append(x, low), np.append(weight, self._logcdf(low, *shapes))

    def _munp(self, order: Any, *shapes: Any, **named: Any) -> Array:
        def moment(order: float, *shapes: float) -> float:
            x, weight = self._quadrature(0.0, *shapes)
            return np.exp(weight + order * np.log(x)).sum()

        return np.vectorize(moment, otypes=[float])(order, *shapes, *self._in_order(named))

    def _entropy(self, *shapes: Any, **named: Any) -> Array:
        def entropy(*shapes: float) -> float:
            x, weight = self._quadrature(0.0, *shapes)
            return -np.exp(weight) @ np.nan_to_num(self._logpdf(x, *shapes))

        return np.vectorize(entropy, otypes=[float])(*shapes, *self._in_order(named))

    def mgf(self, t: Any, *args: Any, **kwds: Any) -> Array:
        """E exp(tX): finite for every t if b > 0, and for t < ca if b = 0."""

        def single(t: float, *shapes: float) -> float:
            a, b, _, law = self.unpack(*shapes)
            if np.isnan(t) or not self._argcheck(*shapes):
                return np.nan
            if np.isinf(t) or (b == 0 and t >= law.order * a):
                return np.inf if t > 0 else 0.0
            if t > law.order * a and (t - law.order * a) ** 2 > 1e6 * b:
                return np.inf  # finite, but far beyond the largest float
            return np.exp(self._quadrature(t, *shapes)[1]).sum()

        shapes, loc, scale = self._parse_args(*args, **kwds)
        t = np.asarray(t, float)
        with np.errstate(over="ignore"):
            value = np.vectorize(single, otypes=[float])(t * scale, *shapes)
            return (value * np.exp(t * loc) if np.any(loc) else value)[()]

    def _fitstart(self, data: Any, args: Any = None) -> tuple[float, ...]:
        mean = np.mean(data._uncensor() if isinstance(data, stats.CensoredData) else data)
        return (*(0.5 / mean, 0.5 / mean**2, 0.5, 2)[: self.numargs], 0.0, 1.0)

    def fit(self, data: Any, *args: Any, **kwds: Any) -> tuple[float, ...]:
        """The maximum likelihood estimates of the shapes, then `loc` and `scale`.

        `loc` is held at 0 and `scale` at 1, or at `floc` and `fscale`. The result is the global
        maximum, as from `lfrps.fit`, also with shapes held, as by `fa=0` or `fm=3`. With
        `floc=None` to free `loc`, or with a `method` or `optimizer` of your own, it is SciPy's
        climb from one start. A free `m` is sought up to 10,000.
        """
        kwds = {"floc": 0, "fscale": 1, **kwds}
        kwds = {key: value for key, value in kwds.items() if value is not None}
        return self.global_fit(data, kwds) or super().fit(data, *args, **kwds)


class Frozen(rv_continuous_frozen):
    """A `Family` with its parameters fixed."""

    def hazard(self, x: Any) -> Array:
        """The hazard pdf / sf. At x = 0 and x = inf it gives the limits of Proposition 4."""
        return self.dist.hazard(x, *self.args, **self.kwds)

    def loghazard(self, x: Any) -> Array:
        """The logarithm of the hazard."""
        return self.dist.loghazard(x, *self.args, **self.kwds)

    def cumhazard(self, x: Any) -> Array:
        """The cumulative hazard, -log sf."""
        return self.dist.cumhazard(x, *self.args, **self.kwds)

    def mgf(self, t: Any) -> Array:
        """E exp(tX): finite for every t if b > 0, and for t < ca if b = 0."""
        return self.dist.mgf(t, *self.args, **self.kwds)

    def unpack(self) -> tuple[Any, Any, Any, Law]:
        """a, b, theta and the law, with any `scale` taken into a and b."""
        shapes, loc, scale = self.dist._parse_args(*self.args, **self.kwds)
        if np.any(loc):
            raise ValueError("a distribution shifted by loc is no longer in the class")
        a, b, theta, law = self.dist.unpack(*shapes)
        return a / scale, b / scale**2, theta, law

    def mixture_weight(self, n: Any) -> Array:
        """P(N = n): the weight of LFR(na, nb) in the mixture of Proposition 2.

        For negative theta the weights alternate in sign, and sum to 1 only where C converges.
        """
        _, _, theta, law = self.unpack()
        if not isinstance(law, PowerSeries):
            raise ValueError(f"{self.dist.name.upper()} is not a power series mixture")
        if not np.all((np.asarray(n) >= 1) & (np.asarray(n) % 1 == 0)):
            raise ValueError(f"n must be whole numbers of at least 1, not {n}")
        return law.pmf(n, theta)[()]

    def to_eps(self, x: Any) -> Array:
        """x + bx²/(2a), which turns X into the same family with b = 0 (Proposition 6)."""
        a, b, _, _ = self.unpack()
        if np.any(a == 0):
            raise ValueError("the transform to the exponential-power series class needs a > 0")
        return component_cumhazard(np.asarray(x, float), a, b) / a


lfr = Family(name="lfr", shapes="a, b")
glfr = Family(Exponentiated(), name="glfr")
lfrg = Family(Geometric(), name="lfrg")
lfrp = Family(Poisson(), name="lfrp")
lfrl = Family(Logarithmic(), name="lfrl")
lfrb = Family(Binomial(1), name="lfrb", shapes="a, b, theta, m")

# Each is a model in `fit` and `simulate`. What follows "lfr" names its sub-models too.
FAMILIES = {family.name: family for family in (lfrg, lfrp, lfrl, lfrb)}
