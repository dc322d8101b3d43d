"""Write the fixtures of a release: what a user of the installed lfrps could keep.

    python tests/release/freeze.py tests/release/VERSION

Run it once, with that release installed. The folder must hold a `program.py`.
"""

import importlib
import inspect
import itertools
import json
import pickle
import pkgutil
import re
import runpy
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import lfrps
import lfrps_book
from lfrps.sources import DATA

INTERNAL = (  # as api.md lists them
    *("lfrps._", "lfrps.kernels", "lfrps.reading.", "lfrps_book.paper.formulas."),
    *("lfrps.baselines", "lfrps.lifetime", "lfrps.secant"),
    *(f"lfrps.inference.{m}" for m in ("contour", "existence", "newton", "shortcut", "surface")),
    *("lfrps.sample.model_free", "lfrps.sample.effective_size"),
    *("lfrps.sample.likelihood_ratio", "lfrps.sample.restricted"),
)


def output(*arguments):
    return subprocess.check_output([sys.executable, "-P", *map(str, arguments)], text=True)


def names():
    """Each module's own functions and classes with their arguments, and its constants."""
    found = {}
    packages = (pkgutil.walk_packages(p.__path__, f"{p.__name__}.") for p in (lfrps, lfrps_book))
    for module in itertools.chain(*packages):
        if module.name.startswith(INTERNAL):
            continue
        source = importlib.import_module(module.name)
        text = inspect.getsource(source)
        for name, thing in vars(source).items():
            own = getattr(thing, "__module__", None) == module.name
            if name.startswith("_"):
                continue
            if own and inspect.isfunction(thing):
                found[f"{module.name}.{name}"] = " ".join(inspect.signature(thing).parameters)
            elif own or (name.isupper() and re.search(rf"(?m)^(\w+(,| =) )*{name}\b", text)):
                found[f"{module.name}.{name}"] = ""
    return found


def stored():
    """Fits and distributions, some with their caches filled."""
    days, twenty = lfrps.load_leukemia(), lfrps.compound({1: 1, 20: 1})
    used = lfrps.fit(days, "eg", event=days < 1700)
    used.to_dict()
    rival, together = lfrps.fit(days, "gamma", entry=days / 4), lfrps.ensemble(days)
    rival.to_dict(), rival.dist, str(together)
    return {
        "rival fit": rival,
        "rival limit": lfrps.fit(days**6, "gompertz"),
        "inspected fit": lfrps.fit(days // 365, "rp", upper=days // 365 + 1, count=2),
        "frozen rival": lfrps.fit(days, "weibull").dist,
        "ensemble": together,
        "fit": lfrps.fit(days),
        "used fit": used,
        "glfr fit": lfrps.fit(days, "glfr"),
        "binomial fit": lfrps.fit(days, "rb", m=3),
        "compound fit": lfrps.fit(days, twenty),
        "em fit": lfrps.fit_em(lfrps.lfrp(1, 1, 2).rvs(30, random_state=1), "lfrp", tol=1e-2),
        "test": lfrps.lr_test(lfrps.fit(days, "eg"), lfrps.fit(days)),
        "family": lfrps.lfrl,
        "frozen": lfrps.lfrb(1, 2, 0.5, 3, scale=10),
        "frozen glfr": lfrps.glfr(1, 2, 0.5),
        "frozen compound": twenty(1, 2, 0.9),
    }


def without_outputs(content):
    notebook = json.loads(content)
    for cell in notebook["cells"]:
        cell.get("outputs", []).clear()
    return json.dumps(notebook)


def main(folder):
    describe = runpy.run_path(Path(__file__).with_name("test_release.py"))["describe"]
    things = stored()
    (folder / "program.json").write_text(output(folder / "program.py"))
    (folder / "defaults.json").write_text(output(Path(__file__).with_name("defaults.py")))
    (folder / "names.json").write_text(json.dumps(names(), indent=0) + "\n")
    (folder / "fit.json").write_text(output("-m", "lfrps", "fit", DATA / "leukemia.csv", "--json"))
    with (
        tempfile.TemporaryDirectory() as out,
        zipfile.ZipFile(folder / "kept.zip", "w", zipfile.ZIP_LZMA) as archive,
    ):
        archive.writestr("stored.pickle", pickle.dumps(things))
        archive.writestr("stored.json", json.dumps({k: describe(v) for k, v in things.items()}))
        output("-m", "lfrps", "verify", "--out", out)
        output("-m", "lfrps", "build", "--quick", "--out", out)
        site = Path(out, "html")
        lines = Path(out, "audit.csv").read_text().splitlines(keepends=True)
        archive.writestr("audit.csv", "".join(lines[::20]))
        archive.write(site / ".lfrps-files", ".lfrps-files")
        for path in sorted(site.glob("downloads/**/*.ipynb")):
            archive.writestr(path.relative_to(site).as_posix(), without_outputs(path.read_bytes()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
