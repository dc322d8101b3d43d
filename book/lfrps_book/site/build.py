"""`lfrps build`: run every notebook afresh, assemble the book, and only then replace the site."""

import copy
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

import yaml

from lfrps import kernels, parallel
from lfrps.sources import ROOT

from ..paper import study
from . import browser as jupyterlite
from . import pages, slides
from . import pdf as typesetting
from .links import IN_BOOK, Addresses
from .notebooks import BuildError, run_all
from .plan import make_plan, numbered

MANIFEST = ".lfrps-files"  # lists what a build wrote, so that the next removes nothing else
_NOT_PAGES = {".ipynb_checkpoints", "lfrps_book", "slides"}


@kernels.required()
def build(
    out: Path,
    quick: bool = False,
    settings: Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    usage: Mapping[str, str] | None = None,
    addresses: Addresses | None = None,
    pdf: bool = False,
    browser: bool = False,
) -> Path:
    """Build the book in `out`/html, and return its first page.

    `usage` is each command's help. `pdf` adds the two PDF files to the downloads, and
    `browser` adds JupyterLite.
    """
    plan, cores = make_plan(quick, settings), parallel.workers(jobs)
    plan = replace(plan, addresses=addresses or Addresses(), pdf=pdf, browser=browser)
    if pdf:
        typesetting.require()
    if browser:
        jupyterlite.require()
    site = out.resolve() / "html"
    _refuse_overwriting(site, {"index.html"})
    environment = {parallel.JOBS: str(cores), IN_BOOK: "1", kernels.ALWAYS: "1"}
    if scheduler := scheduler or os.environ.get(parallel.SCHEDULER):
        with parallel.cluster(scheduler):
            environment[parallel.SCHEDULER] = scheduler
    out.mkdir(parents=True, exist_ok=True)
    seconds: dict[str, float] = {}

    def finished(name: str, took: float) -> None:
        seconds[name] = took
        print(f"[{len(seconds)}/{len(plan.changes)}] {name}: {took:.0f} s", flush=True)

    with tempfile.TemporaryDirectory(prefix=".lfrps-", dir=site.parent) as scratch:
        environment[study.SHARED] = str(Path(scratch) / "shared")
        work = {name: (numbered(name), plan.injected(name)) for name in plan.changes}
        executed = run_all(work, min(cores, 4), environment, finished)
        stage = Path(scratch) / "book"
        for path in (ROOT / "book").rglob("*"):  # without their modes: the sources may be read-only
            if path.is_file() and _NOT_PAGES.isdisjoint(path.relative_to(ROOT).parts):
                target = stage / path.relative_to(ROOT / "book")
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        for name, notebook in executed.items():
            pages.chapter(stage, name, copy.deepcopy(notebook), plan)
        pages.fragments(stage, plan, seconds, jobs)
        pages.commands(stage, usage or {})
        print("Assembling the book", flush=True)
        rendered = _render(stage, plan.announcement())
        slides.write(rendered, executed, plan.announcement())
        if browser:
            print("Adding JupyterLite", flush=True)
            jupyterlite.write(rendered, plan)
        if pdf:
            print("Setting the PDF files", flush=True)
            typesetting.write(rendered, plan.announcement())
        _replace(site, rendered)
    return site / "index.html"


def _render(stage: Path, warning: str) -> Path:
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["html_theme_options"]["announcement"] = escape(warning)
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    shutil.copyfile(ROOT / "_toc.yml", stage / "_toc.yml")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    command += ["-W", "-n", "--keep-going", "--all", "-q", str(stage)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise BuildError(f"Jupyter Book failed:\n{done.stderr[-6000:] or done.stdout[-6000:]}")
    return stage / "_build" / "html"


def _files(folder: Path) -> set[str]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in found}


def _foreign(site: Path) -> set[str]:
    """The files in the site's folder that no build put there."""
    manifest = site / MANIFEST
    ours = manifest.read_text(encoding="utf-8").splitlines() if manifest.exists() else []
    return _files(site) - {MANIFEST, *ours}


def _refuse_overwriting(site: Path, wanted: set[str]) -> None:
    if site.exists() and not site.is_dir():
        raise ValueError(f"{site} is a file; choose another --out")
    if taken := _foreign(site) & wanted:
        raise ValueError(f"{site / min(taken)} was not made by lfrps; choose another --out")


def _replace(site: Path, new: Path) -> None:
    made = _files(new)
    _refuse_overwriting(site, made)
    (new / MANIFEST).write_text("\n".join(sorted(made)), encoding="utf-8")
    for name in _foreign(site):
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(site / name, new / name, follow_symlinks=False)
    old = new.with_name("previous")
    try:
        if site.exists():
            site.rename(old)
        new.rename(site)
    finally:
        if old.exists() and not site.exists():
            old.rename(site)
