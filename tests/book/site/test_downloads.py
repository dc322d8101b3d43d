"""What the site hands out: notebooks, and a copy of the library."""

import importlib.util
import json
import os
import re
import subprocess
import sys
import tarfile
import zipfile

import nbformat
import pytest

from lfrps.cli import main
from lfrps.sources import ROOT
from lfrps_book.site import downloads, wheel
from lfrps_book.site.links import Addresses, standalone
from lfrps_book.site.notebooks import source


def test_every_notebook_has_outputs_and_no_link_into_a_missing_book(site):
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        text = (site / "downloads" / path.name).read_text("utf-8")
        nbformat.validate(notebook := nbformat.reads(text, 4))
        shown = json.dumps([cell.get("outputs", cell.source) for cell in notebook.cells])
        assert "image/png;base64" in text and "SOLUTION" not in text, path.name
        assert not re.search(r'\{cite|\.(ipynb|md)(#[\w-]+)?\)|href=\\"\w+\.html', shown), path.name


def test_links_go_to_the_site_or_a_doi_when_there_is_one():
    text = (
        "[EM](estimation.ipynb#the-e-step), [it](../explorer.md), [L](../references.md#louis1982)"
    )
    doi = "[L](https://doi.org/10.1111/j.2517-6161.1982.tb01203.x)"
    assert standalone(text) == f"EM, it, {doi}"
    assert standalone(text, "https://example.org/b") == (
        "[EM](https://example.org/b/notebooks/estimation.html#the-e-step), "
        f"[it](https://example.org/b/explorer.html), {doi}"
    )


def test_no_address_is_invented(site):
    pages = [site / "start.html", *site.glob("notebooks/*.html")]
    assert not any(re.search("colab.research|mybinder", page.read_text("utf-8")) for page in pages)
    assert list(Addresses("https://example.org/lfrps").services("shapes")) == ["source"]


def test_a_known_repository_gets_its_links(command, copy, shrink, tmp_path):
    shrink(copy, "1")
    env = {"LFRPS_REPOSITORY": "https://github.com/OWNER/NAME"}
    done = command("build", "--site-url", "https://example.org", root=copy, cwd=tmp_path, env=env)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "_build/html/notebooks/tiny.html").read_text()
    assert "colab.research.google.com/github/OWNER/NAME/blob/main/notebooks/tiny.ipynb" in page
    assert "mybinder.org/v2/gh/OWNER/NAME/main" in page and "have not run" in page
    assert "example.org/start.html" in (tmp_path / "_build/html/downloads/tiny.ipynb").read_text()
    assert "lite/" not in page and not (tmp_path / "_build/html/lite").exists()  # not asked for


@pytest.mark.parametrize("on_colab", [False, True])
def test_a_download_installs_the_wheel_only_on_colab(on_colab, tmp_path, monkeypatch):
    downloads.chapter(tmp_path, "louis", source("louis"), "", "https://example.org/book/")
    lines = []
    monkeypatch.setattr(subprocess, "run", lambda line, check: lines.append(line[-1]))
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    if on_colab:
        monkeypatch.setitem(sys.modules, "google.colab", sys)
    for path in ("louis.ipynb", "exercises/louis.ipynb"):
        cells = nbformat.read(tmp_path / path, 4).cells
        exec(next(cell.source for cell in cells if cell.cell_type == "code"), {})
    assert lines == [f"https://example.org/book/downloads/{wheel.NAME}"] * 2 * on_colab


def test_an_address_must_be_one(capsys):
    assert main(["build", "--repository", 'https://a.b/"><script>']) == 2
    assert "--repository must be" in capsys.readouterr().err


def test_a_worksheet_runs_in_a_clean_environment_from_the_sites_files_alone(site, tmp_path):
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    env |= {"JUPYTER_PREFER_ENV_PATH": "1"}
    files, scripts = site / "downloads", tmp_path / "env/bin"

    def run(*line):
        done = subprocess.run(line, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert f'href="downloads/{wheel.NAME}"' in (site / "start.html").read_text("utf-8")
    run(sys.executable, "-m", "venv", "env")
    run(
        scripts / "pip",
        "install",
        "--no-compile",
        "-c",
        files / "requirements.txt",
        files / wheel.NAME,
    )
    zipfile.ZipFile(files / "exercises.zip").extractall(tmp_path)
    sheet = tmp_path / "exercises/lr_tests.ipynb"
    answer = "return 2 * (lfrps.fit(x, 'rayleigh').loglik - lfrps.fit(x, 'exp').loglik)"
    sheet.write_text(sheet.read_text("utf-8").replace("...  # your code here", answer), "utf-8")
    run(scripts / "papermill", sheet, "done.ipynb")
    assert "Correct." in (tmp_path / "done.ipynb").read_text("utf-8")
    assert run(scripts / "lfrps", "--version").startswith("lfrps")


def test_the_sites_wheel_has_hatchlings_files_and_none_of_the_users(command, copy, shrink):
    shrink(copy, "1")
    for name in ("data/private.csv", "lfrps/private.py", "book/private.md", "private.txt"):
        (copy / name).write_text("patients")
    line = [sys.executable, "-m", "hatchling", "build"]
    subprocess.run(line, cwd=copy, check=True, capture_output=True)
    done = command("build", root=copy, cwd=copy)
    assert done.returncode == 0, done.stderr
    ours, theirs = (
        {name for name in zipfile.ZipFile(folder / wheel.NAME).namelist() if "-info/" not in name}
        for folder in (copy / "_build/html/downloads", copy / "dist")
    )
    assert ours == theirs and "lfrps/_sources/data/leukemia.csv" in ours
    with tarfile.open(next(copy.glob("dist/*.tar.gz"))) as sources:
        everything = [*ours, *sources.getnames(), *copy.glob("_build/html/**/*")]
    assert not [name for name in everything if "private" in str(name)]
