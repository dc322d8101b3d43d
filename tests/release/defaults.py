"""Calls that name as little as they can. Each release's folder holds what that release gave.

A program with explicit model lists and one tame file cannot notice that a default has changed.
"""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

import lfrps
from lfrps.cli import main

HOURS = [34, 12, 51, 7, 22, 40, 18, 16, 63, 29, 45, 9]
STATUS = [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 1]
EXTRA_COLUMNS = {
    "id": range(101, 113),
    "temperature": [20.5, 31.0, 25.5, 40.0] * 3,
    "sex": "MF" * 6,
    "comment": ["", "seal leaked", "ok"] * 4,
    "site": [3, 1, 2] * 4,
    "N": [0, 2, 0, 1, 3, 1] * 2,
    "number": [1, 4, 2] * 4,
}


def samples():
    days, shares = lfrps.load_leukemia(), (np.arange(60) + 0.5) / 60
    return {
        "leukemia": (days, None),
        "censored": (days.clip(max=1500), days < 1500),
        "early failures": (stats.weibull_min(0.7).ppf(shares), None),
        "long tail": (stats.lognorm(1).ppf(shares), None),
    }


def table_with(name):
    rows = zip(HOURS, STATUS, EXTRA_COLUMNS[name], strict=True)
    return f"hours,status,{name}\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)


def command(text, *options):
    """The exit status of `lfrps fit --json` on a file, and its main numbers."""
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(printed):
        (path := Path(folder, "lifetimes.csv")).write_text(text)
        status = main(["fit", str(path), "--json", *options])
    if status:
        return {"status": status}
    found = json.loads(printed.getvalue())
    return {
        "status": status,
        **{key: found[key] for key in ("n", "events", "censored")},
        "loglik": {row["model"]: row["loglik"] for row in found["comparison"]},
        "fit": {key: found["fit"][key] for key in ("model", "params", "se", "confint")},
    }


def summarised(table):
    rows = table[["loglik", "aic", "delta_aic", "status"]].to_dict("index")
    return {"models": sorted(table.index), "first": table.index[0], "rows": rows}


def one_fit(time, event, *model):
    fit = lfrps.fit(time, *model, event=event)
    return {
        "status": fit.status,
        "loglik": fit.loglik,
        "params": fit.params.to_dict(),
        "se": fit.se.to_dict(),
        "confint": fit.confint().to_dict("index"),
        "B10": fit.quantile(0.1).iloc[0].to_dict(),
    }


def results():
    """By the call that gives it, each result."""
    found = {}
    for name, (time, event) in samples().items():
        found[f"compare, {name}"] = summarised(lfrps.compare(time, event=event))
        found[f"fit, {name}"] = one_fit(time, event)
    for model in ("lfr", "eg", "rp", "glfr", "lfrl"):
        found[f"fit {model}"] = one_fit(*samples()["leukemia"], model)
    for name in EXTRA_COLUMNS:
        text = table_with(name)
        found[f"file with {name}"] = command(text)
        found[f"file with {name}, named"] = command(text, "--time", "hours", "--event", "status")
    found["simulate"] = lfrps.simulate("lfrg", 0.3, 0.3, 0.8, 30).mean().to_dict()
    found["fit_em"] = lfrps.fit_em(samples()["long tail"][0]).params.to_dict()
    return found


if __name__ == "__main__":
    print(json.dumps(results(), indent=0))
