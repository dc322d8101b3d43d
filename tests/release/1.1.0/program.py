"""A user's program, written against the names that release 1.1.0 added. It is never edited."""

import io
import json

import numpy as np
import pandas as pd
from scipy import stats

import lfrps
from lfrps import likelihood
from lfrps.inference import intervals
from lfrps.inference.comparison import weibull
from lfrps.inference.curves import HazardRatio, Survival
from lfrps.inference.misfit import misfit
from lfrps.inference.models import Model, Rival, as_model
from lfrps.inference.profile import Profile, Scaled
from lfrps.inference.rival_region import RivalRegion
from lfrps.inference.rival_search import ShapeProfile, Surface
from lfrps.inference.search import Estimate, Peak, peaks, refine
from lfrps.rivals import RIVALS, unpack


def described(fit, age):
    return {
        "status": fit.status,
        "aic": fit.aic,
        "params": fit.params.to_dict(),
        "se": fit.se.to_dict(),
        "peaks": fit.peaks.to_dict("list"),
        "confint": fit.confint().to_dict("index"),
        "B10": fit.quantile(0.1).iloc[0].to_dict(),
        "survival": fit.survival(2 * age, given=age).iloc[0].to_dict(),
        "wald": fit.hazard(age, method="wald").iloc[0].to_dict(),
        "dist": [fit.dist.mean(), fit.dist.hazard(age), lfrps.hazard_shape(fit.dist)],
        "formula": fit.to_dict()["hazard"],
    }


def documented(days):
    inspected = pd.DataFrame(
        {"time": [0, 2, 4, 6, 9], "upper": [2, 4, 6, 9, np.inf], "count": [3, 9, 14, 12, 7]}
    )
    late = {"entry": days * (np.arange(40) % 3) / 4, "event": days < 1700}
    together = lfrps.ensemble(days)
    text = "from,to,units\n0,2,3\n2,4,9\n"
    found = {name: described(lfrps.fit(days, name), 500.0) for name in RIVALS}
    for name in ("lfrp", "weibull"):
        found[f"{name}, inspected"] = described(lfrps.fit(inspected, name), 3.0)
        found[f"{name}, late"] = described(lfrps.fit(days, name, **late), 500.0)
    tests = [("exp", "gompertz"), ("rayleigh", "weibull"), ("exp", "gamma")]
    tests = [
        lfrps.lr_test(*(lfrps.fit(days, m) for m in pair), bootstrap=9, seed=0) for pair in tests
    ]
    return found | {
        "members": together.members(),
        "notes": together.ranking.note.to_dict(),
        "median": together.quantile(0.5).iloc[0].to_dict(),
        "tests": [[test.statistic, test.reference, test.replicates] for test in tests],
        "loglik": lfrps.loglik(inspected, stats.gamma(2, scale=3)),
        "read": lfrps.read_lifetimes(
            io.StringIO(text), "from", upper="to", count="units"
        ).to_numpy(),
        "scipy": lfrps.lfrg.fit(days, fa=0),
    }


def from_modules(days):
    fit, rival = lfrps.fit(days), lfrps.fit(days, "weibull")
    sample, law, at = fit.sample, RIVALS["weibull"], np.array([500.0])
    profile = Profile(Scaled.of(sample), Model("own", lfrps.lfrg, fit.model.law, fit.model.free))
    refine(profile)
    profile.insert([profile.at(-3.0)])
    (top, is_limit), *_ = peaks(profile)
    ring = profile.contour(top, top[3] - 1, 8) / profile.data.units
    stored = Estimate(sample, fit.model, (Peak(*fit.best.point, fit.loglik),))
    shapes = ShapeProfile(sample, as_model("weibull"))
    point, _ = shapes.summit()
    surface = Surface(sample, rival.model)
    region = RivalRegion(rival, rival.model, 2.0)
    return {
        "best": [fit.best.a, fit.best.b, fit.best.theta, len(fit.summits), fit.abrupt, fit.regular],
        "stored": [stored.best.status, intervals.Region(stored, 0.9).interval("theta")],
        "model": [fit.model.index, fit.model.theta_range, fit.model.reported(fit.best.point)],
        "profile": [profile.unscale(profile.exact(top)), is_limit, profile.at(-3.0)],
        "ring": [lfrps.loglik(days, lfrps.lfrg(a, b, top[0])) for a, b in ring[:8]],
        "highest": intervals.highest(profile, "a", 1e-3),
        "held": Profile(profile.data, fit.model, b=0.0).at(-3.0),
        "bands": [
            source.band(curve, at, method="wald").to_numpy()
            for curve in (intervals.hazard, Survival(100.0), HazardRatio(100.0))
            for source in (fit, rival)
        ],
        "wald": intervals.wald_band(fit, fit.cov.to_numpy(), intervals.survival, at, 0.9),
        "own curve": fit.band(lambda law, x, a, b, theta: a + b * x, at).estimate.item(),
        "rival": [isinstance(rival.model, Rival), isinstance(fit.model, Rival), rival.model.names],
        "law": [law.title, law.family.name, law.logsf(at / 1000, 2.0), unpack(rival.dist)[:3]],
        "value": likelihood.value(sample, law, (1e-3, 0.0, 2.0)),
        "weibull": weibull(sample),
        "summit": [point, surface.place(point), surface.height(*surface.place(point))],
        "covariance": surface.covariance(point),
        "shapes": shapes.at(np.array([0.5, 1.0]))[1],
        "region": [region.interval("shape"), region.band(intervals.quantile, at / 1000).shape],
        "misfit": misfit(rival)._asdict(),
    }


def results():
    days = lfrps.load_leukemia()
    return documented(days) | from_modules(days)


if __name__ == "__main__":
    print(json.dumps(results(), default=lambda value: np.asarray(value).tolist()))
