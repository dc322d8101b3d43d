"""A user's program, written against the names that release 1.0.0 documents. It is never edited."""

import io
import json

import numpy as np
from scipy import stats

import lfrps
from lfrps.distributions import Family, Frozen


def results():
    days = lfrps.load_leukemia()
    seen = days < 1700
    dist = lfrps.lfrg(a=0.3, b=0.8, theta=0.6)
    twenty = lfrps.compound(terms={1: 1, 20: 1})
    fit = lfrps.fit(time=days, model="lfrg", event=None, m=None, extended=True)
    censored = lfrps.fit(stats.CensoredData.right_censored(days, ~seen), "eb", m=4)
    sample = dist.rvs(60, random_state=0)
    em = lfrps.fit_em(
        sample, "lfrg", start=(0.3, 0.8, 0.6), m=None, tol=1e-4, event=None, max_iter=9999
    )
    test = lfrps.lr_test(
        null_fit=lfrps.fit(days, "eg"), full_fit=fit, bootstrap=20, seed=1, jobs=1, scheduler=None
    )
    runs = lfrps.simulate(
        "lfrb", 0.8, 0.8, 0.8, 30, 5, 2, m=4, tol=1e-4, jobs=1, scheduler=None, progress=False
    )
    table = lfrps.compare(days, ["rg", "glfr", "ep", "weibull"], event=seen, m=None, extended=False)
    frame = lfrps.read_lifetimes(
        io.StringIO("id;age;state\n1;2,5;x\n2;4;y\n"), "age", 3, event_value="x", decimal=","
    )
    families = [lfrps.glfr, lfrps.lfrp, lfrps.lfrl, twenty]
    return {
        "types": [
            isinstance(lfrps.lfr, Family),
            isinstance(dist, Frozen),
            isinstance(fit, lfrps.Fit),
            isinstance(test, lfrps.LRTest),
        ],
        "densities": [family.pdf(0.5, 1, 2, 0.7) for family in families],
        "others": [lfrps.lfr(1, 2).mean(), lfrps.lfrb(1, 2, 0.7, 5).ppf(0.3)],
        "curves": [getattr(dist, name)(0.7) for name in ("hazard", "loghazard", "cumhazard")],
        "more": [dist.mgf(0.2), dist.mixture_weight(3), dist.to_eps(0.7)],
        "shape": lfrps.hazard_shape(dist, upto=5),
        "loglik": lfrps.loglik(sample, dist, event=sample < 2),
        "score": lfrps.score(sample, dist, event=sample < 2),
        "information": lfrps.information(sample, dist, event=sample < 2),
        "fit": [fit.loglik, fit.aic, fit.aicc, fit.bic, fit.status, fit.converged, fit.dist.mean()],
        "params": fit.params.to_dict(),
        "se": fit.se.to_dict(),
        "cov": fit.cov.to_dict(),
        "peaks": fit.peaks.to_dict("list"),
        "confint": [fit.confint(0.9, how).to_dict() for how in ("profile", "wald")],
        "profile": fit.profile("theta", [-3.0, 0.0]).to_numpy(),
        "survival": fit.survival([500.0], level=0.9, method="wald").to_dict("list"),
        "hazard": fit.hazard([500.0]).to_dict("list"),
        "quantile": fit.quantile(p=0.1).to_dict("list"),
        "gof": fit.gof(bootstrap=20, seed=0, jobs=1)[["statistic", "pvalue"]].to_dict(),
        "words": [len(fit.plot().ravel()), "40" in fit.summary(), len(fit.notes) > 0],
        "to_dict": {key: fit.to_dict()[key] for key in ("model", "n", "params", "quantiles")},
        "censored": censored.params.to_dict(),
        "em": [len(em.trace), em.trace.iloc[-1].to_dict(), em.se.to_dict()],
        "test": [test.statistic, test.df, test.pvalue, test.pvalue_asymptotic, test.pvalue_chi2],
        "reference": [test.reference, test.replicates],
        "simulate": runs.to_dict("list"),
        "compare": table.drop(columns="note").astype({"k": float}).to_dict("index"),
        "ttt": lfrps.ttt(days, seen).iloc[10].to_dict(),
        "read": frame.to_dict("list"),
    }


if __name__ == "__main__":
    print(json.dumps(results(), default=lambda value: np.asarray(value).tolist()))
