"""A million points beside scipy.stats.weibull_min."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import lfrps

from .measure import Row, side_by_side

FAMILIES = {
    "lfrg": lfrps.lfrg(0.3, 0.8, 0.8),
    "lfrp": lfrps.lfrp(0.3, 0.8, 2),
    "lfrl": lfrps.lfrl(0.3, 0.8, 0.8),
    "lfrb": lfrps.lfrb(0.3, 0.8, 0.8, 5),
}


def against_weibull() -> Iterator[Row]:
    u = np.random.default_rng(0).random(10**6)
    weibull = stats.weibull_min(1.5)
    x = weibull.ppf(u)
    # The two meet in Rayleigh's law, where they must agree.
    ours, theirs = lfrps.lfrg(0, 2, 0), stats.weibull_min(2)
    np.testing.assert_allclose(ours.logpdf(x), theirs.logpdf(x), atol=1e-10)
    np.testing.assert_allclose(ours.ppf(u), theirs.ppf(u), rtol=1e-10)
    for name, dist in FAMILIES.items():
        figures, ratios = [], []
        for method, argument in (("logpdf", x), ("ppf", u), ("rvs", len(u))):
            jobs = {"ours": getattr(dist, method), "theirs": getattr(weibull, method)}
            seconds, _ = side_by_side(15, **{k: partial(job, argument) for k, job in jobs.items()})
            figures.append(f"{1e3 * seconds['ours']:.0f}/{1e3 * seconds['theirs']:.0f}")
            ratios.append(f"{seconds['ours'] / seconds['theirs']:.1f}")
        work = f"{name} logpdf, ppf, rvs beside Weibull"
        yield work, ", ".join(figures) + " ms", ", ".join(ratios) + " times as long"
