"""What a user kept from a release still works. `freeze.py` made each release's folder."""

import importlib
import inspect
import io
import json
import pickle
import re
import runpy
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest

import lfrps
from lfrps.cli import main
from lfrps.inference import comparison
from lfrps.sources import DATA, ROOT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/kept.zip"))
NOTEBOOKS = [
    pytest.param(release, name, id=f"{release.name}/{name}")
    for release in RELEASES
    for name in zipfile.ZipFile(release / "kept.zip").namelist()
    if name.endswith(".ipynb")
]
# The default calls whose results differ from a release's, as patterns. upgrading.md explains each.
CHANGED = {
    "1.0.0": [
        "compare, */models",
        "compare, */first",
        "compare, */rows/*/delta_aic",
        "fit lfrl/confint/*",
        "fit lfrl/B10/[lu]*",
        "fit glfr/B10/lower",
        "file with N/*",
        "file with number/*",
    ],
    "1.1.0": ["file with N*", "file with number, named/*"],
}
CHANGED_JSON = {
    "1.0.0": ["comparison/*/delta_aic", "comparison/*/note"],
    "1.1.0": [],
}
# Release 1.1.0 took these limits over points on a region's surface, and 1.2.0 takes other points
# or solves for them. They are compared to a thousandth, and all else to five digits.
TRACED = [
    "*confint/scale/*",
    "lognormal/survival/lower",
    "*, inspected/B10/*er",
    "*, late/B10/*er",
    "median/*er",
    "best/quantiles/*er",
    "answer/*er",
    "rival fit/[56]/*",
    "rival limit/[56]/*",
    "ensemble/[23]/*",
]
FEW = {"reps": 10, "bootstrap": 19, "resolution": 10, "progress": False}
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def kept(release, name):
    with zipfile.ZipFile(release / "kept.zip") as archive:
        return archive.read(name)


def differences(new, old, where=()):
    """The place of each value in `old` that `new` lacks. `new` may have further keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(new.get(key, "missing"), old[key], (*where, key))
    elif isinstance(old, list) and isinstance(new, list) and len(new) == len(old):
        for i, item in enumerate(old):
            yield from differences(new[i], item, (*where, str(i)))
    else:
        place = "/".join(where)
        tolerance = 1e-3 if any(fnmatchcase(place, pattern) for pattern in TRACED) else 1e-5
        if new != (pytest.approx(old, tolerance, 1e-14, True) if isinstance(old, float) else old):
            yield place, new, old


def assert_contains(new, old, changed=()):
    """The two agree, except where a pattern says that they do not."""
    found = list(differences(new, old))
    unexplained = [row for row in found if not any(fnmatchcase(row[0], p) for p in changed)]
    assert not unexplained, "\n".join(map(str, unexplained))
    assert [p for p in changed if not any(fnmatchcase(row[0], p) for row in found)] == []


def results_of(program):
    results = runpy.run_path(program)["results"]()
    return json.loads(json.dumps(results, default=lambda value: np.asarray(value).tolist()))


def describe(thing):
    """Numbers that a stored object can give only if it is whole."""
    if isinstance(thing, lfrps.LRTest):
        return [thing.statistic, thing.pvalue, thing.reference]
    if isinstance(thing, lfrps.Ensemble):
        lives = thing.quantile([0.1, 0.5]).to_numpy().tolist()
        return [thing.members(), thing.ranking.aic.tolist(), lives, describe(thing.best)]
    if isinstance(thing, lfrps.Fit):
        tables = thing.params, thing.se, thing.confint(), thing.quantile(0.5), thing.gof().statistic
        counts = [thing.status, thing.trace is not None and len(thing.trace), thing.bic]
        return [*counts, *(table.to_numpy().tolist() for table in tables), describe(thing.dist)]
    dist = thing(1, 2, 0.5) if callable(thing) else thing
    return [dist.mean(), dist.hazard(dist.median()), lfrps.hazard_shape(dist)]


@every_release
def test_a_program_gives_the_same_results(release):
    old = json.loads((release / "program.json").read_text())
    assert_contains(results_of(release / "program.py"), old)


@pytest.fixture(scope="module")
def defaults():
    return results_of(Path(__file__).with_name("defaults.py"))


@every_release
def test_default_calls_give_the_same_values(release, defaults):
    old = json.loads((release / "defaults.json").read_text())
    assert_contains(defaults, old, CHANGED[release.name])


def test_a_changed_default_list_of_models_is_caught(monkeypatch, days):
    monkeypatch.setattr(comparison, "DEFAULT", comparison.DEFAULT[1:])
    summarised = runpy.run_path(Path(__file__).with_name("defaults.py"))["summarised"]
    old = json.loads((RELEASES[-1] / "defaults.json").read_text())["compare, leukemia"]
    with pytest.raises(AssertionError, match="models"):
        assert_contains(summarised(lfrps.compare(days)), old)


def test_the_advice_for_upgrading_restores_the_first_releases_results():
    old = json.loads((RELEASES[0] / "defaults.json").read_text())
    program = runpy.run_path(Path(__file__).with_name("defaults.py"))
    for name in ("N", "number"):
        found = program["command"](program["table_with"](name), "--count", "none")
        assert_contains(found, old[f"file with {name}"])
    names = {}
    exec(
        re.search(r"```python\n(.*?)```", (ROOT / "book/upgrading.md").read_text(), re.S)[1], names
    )
    assert_contains(program["summarised"](names["table"]), old["compare, leukemia"])


@every_release
def test_every_name_is_where_it_was_and_takes_its_arguments(release):
    for path, arguments in json.loads((release / "names.json").read_text()).items():
        module, _, name = path.rpartition(".")
        thing = getattr(importlib.import_module(module), name)
        if arguments:
            now = inspect.signature(thing).parameters.values()
            old = [p for p in now if p.name in arguments.split()]
            assert [p.name for p in old] == arguments.split(), path
            by_position = [p for p in old if p.kind is p.POSITIONAL_OR_KEYWORD]
            assert list(now)[: len(by_position)] == by_position, path
            assert all(p in old or p.default is not p.empty for p in now), path


@every_release
def test_pickles_open_whole(release):
    things = pickle.loads(kept(release, "stored.pickle"))
    now = {name: describe(thing) for name, thing in things.items()}
    assert_contains(now, json.loads(kept(release, "stored.json")))
    assert "36 events, 4 censored" in str(things["used fit"])
    fresh = lfrps.fit(lfrps.load_leukemia(), "rg")
    assert lfrps.lr_test(fresh, things["fit"], bootstrap=5, seed=0).df == 1


@every_release
def test_json_keeps_its_values_and_only_gains_keys(release, capsys):
    assert main(["fit", str(DATA / "leukemia.csv"), "--json"]) == 0
    new, old = json.loads(capsys.readouterr().out), json.loads((release / "fit.json").read_text())
    for found in (new, old):
        found["comparison"] = {row["model"]: row for row in found["comparison"]}
    assert_contains(new, old, CHANGED_JSON[release.name])


@pytest.mark.slow
@every_release
def test_audit_keeps_its_columns_items_and_verdicts(release, tmp_path):
    main(["verify", "--reps", "10", "--out", str(tmp_path)])
    new = pd.read_csv(tmp_path / "audit.csv")
    old = pd.read_csv(io.BytesIO(kept(release, "audit.csv")))
    assert list(new)[: old.shape[1]] == list(old) and set(new.verdict) == set(old.verdict)
    both = old.merge(new, "left", ["source", "item"])
    assert both.published_x.to_numpy() == pytest.approx(both.published_y.to_numpy(), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("release", "name"), NOTEBOOKS)
def test_a_downloaded_notebook_runs(release, name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    cells, names = nbformat.reads(kept(release, name).decode(), 4).cells, {}
    code = [cell for cell in cells if cell.cell_type == "code"]
    with plt.rc_context():
        for cell in code:
            exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                names |= FEW
    printed = capsys.readouterr().out
    verdict = "Not answered yet" if "exercises/" in name else "✓ Correct"
    assert printed.count(verdict) == sum('check("' in cell.source for cell in code)


@every_release
def test_notebooks_keep_their_parameters(release):
    def parameters(text):
        names = {}
        for cell in nbformat.reads(text, 4).cells:
            if "parameters" in cell.metadata.get("tags", []):
                exec(cell.source, {}, names)
        return set(names)

    for path in zipfile.Path(release / "kept.zip", "downloads/").iterdir():
        if path.is_file():
            now = (ROOT / "notebooks" / path.name).read_text("utf-8")
            assert parameters(path.read_text("utf-8")) <= parameters(now), path.name


@every_release
def test_a_site_is_rebuilt_over(release, command, copy, shrink, tmp_path):
    site, manifest = tmp_path / "html", kept(release, ".lfrps-files").decode()
    for name in [*manifest.splitlines(), "CNAME"]:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text("old")
    (site / ".lfrps-files").write_text(manifest)
    shrink(copy, "1")
    done = command("build", "--out", tmp_path, root=copy)
    assert done.returncode == 0, done.stderr
    left = [path.name for path in site.rglob("*") if path.is_file() and path.read_bytes() == b"old"]
    assert left == ["CNAME"] and (site / "notebooks/tiny.html").exists()


def test_a_users_own_series_and_exercise_need_only_what_they_first_did(monkeypatch, capsys):
    from lfrps.course import EXERCISES, Exercise, check
    from lfrps.distributions import Family
    from lfrps.series import Geometric, PowerSeries

    names = [
        "name",
        "limits",
        "log_coefficient",
        "ratios",
        "bend",
        "cdf",
        "log_tail",
        "log_tilt",
        "invert",
    ]
    own = type("Own", (PowerSeries,), {name: getattr(Geometric, name) for name in names})
    assert Family(own(), name="own")(1, 2, 0.5).mean() == lfrps.lfrg(1, 2, 0.5).mean()
    monkeypatch.setitem(EXERCISES, "own", Exercise([(4,)], np.sqrt, hint="Take the root."))
    check("own", lambda x: x)
    assert "Take the root." in capsys.readouterr().out
