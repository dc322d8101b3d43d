"""A slow search that shares no step with `lfrps.search`: a dense grid, then simplex climbs."""

import numpy as np
from scipy import optimize, stats

# theta as a function of an unbounded number, and the stretch of that number to search
THETA = {
    "geometric": (lambda t: -np.expm1(-t), -40, 25),
    "logarithmic": (lambda t: -np.expm1(-t), -40, 25),
    "Poisson": (np.sinh, -25, 8),
    "binomial": (np.expm1, -15, 8),
    "finite": (np.exp, -0.7, 0.7),
    "exponentiated": (np.exp, -4, 15),
}

SHAPES = {
    "exponential": stats.expon().rvs,
    "rayleigh": stats.rayleigh().rvs,
    "early": stats.weibull_min(0.4).rvs,
    "wear": stats.weibull_min(6).rvs,
    "lognormal": stats.lognorm(1.3).rvs,
    "pareto": stats.lomax(1.2).rvs,
    "gamma": stats.gamma(3).rvs,
    "uniform": stats.uniform().rvs,
    "bathtub": stats.beta(0.5, 0.6).rvs,
    "two humps": lambda size, random_state: random_state.gamma(
        4, random_state.choice([1, 12], size)
    ),
    "outlier": lambda size, random_state: np.r_[random_state.rayleigh(1, size - 1), 25],
    "rounded": lambda size, random_state: np.ceil(random_state.gamma(1.5, 4, size)),
}


def brute_force(time, event, model, upper=None, entry=0.0, count=1.0):
    """The highest log-likelihood found."""
    upper = np.where(event, time, np.inf) if upper is None else upper
    law, unit = model.law, np.median(np.where(upper < np.inf, upper, time))
    x, end, start, count = np.broadcast_arrays(time / unit, upper / unit, entry / unit, count)
    exact, vague = end == x, (x < end) & (end < np.inf)
    to_theta, low, high = THETA[law.name]
    if not model.extended and law.name not in ("finite", "exponentiated"):
        low = 0

    def loglik(t, log_size, share):
        theta = to_theta(np.clip(t, low, high))
        share = np.sin(share) ** 2 if len(model.free) == 3 else float("b" in model.free)
        size = np.exp(log_size)[..., None] * law.invert(np.array(0.5), np.array(0.5), theta)
        a, b = size * (1 - np.asarray(share))[..., None], 2 * size * np.asarray(share)[..., None]

        def log_survival(age):
            return law.logsf(a * age + b * age * age / 2, theta)

        H = (a * x + b * x * x / 2)[..., exact]
        total = (np.log(a + b * x[exact]) + law.log_tilt(H, theta) - law.order * H) @ count[exact]
        total = total + log_survival(x[~exact]) @ count[~exact]
        if vague.any():
            drop = log_survival(end[vague]) - log_survival(x[vague])
            total = total + np.log(-np.expm1(drop)) @ count[vague]
        if start.any():
            reached = log_survival(start) @ count
            total = np.where(reached > -1e8, total - reached, np.nan)  # or rounding would win
        return np.where(np.isfinite(total), total, -1e300)

    sizes, shares = np.meshgrid(
        np.sinh(np.linspace(-2.2, 2.2, 25)), [0, 0.01, 0.05, 0.2, 0.5, 0.8, 1.2, np.pi / 2]
    )
    if start.any():  # most of the units may fail before any is seen
        sizes = np.where(sizes > 0.5, sizes + np.linspace(0, 2.5, 25) ** 4 * start.all(), sizes)
    with np.errstate(all="ignore"):
        starts = []
        for t in np.sinh(np.linspace(np.arcsinh(low), np.arcsinh(high), 48)):
            grid = loglik(t, sizes, shares)
            k = grid.argmax()
            starts.append((grid.max(), (t, sizes.flat[k], shares.flat[k] + 0.003)))
        starts = [max(starts[i : i + 6]) for i in range(0, len(starts), 6)]
        climbs = [
            optimize.minimize(
                lambda p: -loglik(*p),
                first,
                method="Nelder-Mead",
                options={"maxfev": 500, "xatol": 1e-3, "fatol": 1e-5},
            )
            for _, first in starts
        ]
    return -min(climb.fun for climb in climbs) - count[exact].sum() * np.log(unit)


SCHEMES = ["inspected", "grouped", "current status", "late", "very late", "mixed"]


def observe(shape, scheme, size, rng):
    """The columns of a sample that was recorded in one of `SCHEMES`."""
    life = SHAPES[shape](size=20 * size, random_state=rng)
    usual = np.median(life)
    ages = {"late": (0, 0.7), "very late": (0.5, 0.8), "mixed": (0, 0.5)}.get(scheme)
    entry = np.quantile(life, rng.uniform(*ages, len(life))) if ages else 0 * life
    entry *= rng.random(len(life)) < (0.5 if scheme == "mixed" else 1)
    kept = rng.permutation(np.flatnonzero(life > entry))[:size]
    life, entry = life[kept], entry[kept]
    gap = usual * rng.uniform(0.1, 1, size)
    if scheme == "grouped":
        gap = np.full(size, usual / 3)
    time = entry + gap * np.floor((life - entry) / gap)
    upper = time + gap
    if scheme == "current status":
        visit = np.quantile(life, rng.uniform(0.02, 0.98, size))
        return {"time": visit * (life > visit), "upper": np.where(life > visit, np.inf, visit)}
    exact = rng.random(size) < {"late": 1, "very late": 1, "mixed": 0.5}.get(scheme, 0)
    time, upper = np.where(exact, life, time), np.where(exact, life, upper)
    end = entry + usual * rng.uniform(1, 8, size)
    time, upper = np.minimum(time, end), np.where(time > end, np.inf, upper)
    count = rng.integers(1, 6, size) if scheme == "mixed" else np.ones(size)
    return {"time": time, "upper": upper, "entry": entry, "count": count}
