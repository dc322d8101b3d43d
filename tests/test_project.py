"""Packaging, the direction of imports, and the examples in the documentation."""

import doctest
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from packaging.requirements import Requirement

import lfrps
from lfrps.sources import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize("name", lfrps.__all__)
def test_public_name_is_in_the_reference_and_its_example_runs(name):
    assert re.search(rf"lfrps\.{name}\b|`{name}\(", (ROOT / "book/api.md").read_text())
    thing = getattr(lfrps, name)
    if type(thing).__name__ == "function":
        (test,) = doctest.DocTestFinder().find(thing, globs={"lfrps": lfrps, name: thing})
        result = doctest.DocTestRunner().run(test)
        assert result.attempted and not result.failed


def test_readme_example(capsys):
    exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1], {})
    assert "40 events" in capsys.readouterr().out


def test_import_is_light():
    code = "import sys, lfrps; print(*{'matplotlib', 'papermill', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_environment_pins_and_citation_match_the_project():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {line.replace("_", "-") for line in conda + pip["pip"]}
    needs = list(map(Requirement, PROJECT["dependencies"]))
    everywhere = {
        Requirement(line) for line in listed - {"python>=3.11,<3.15", "pip", "--editable ."}
    }
    assert everywhere == {need for need in needs if not need.marker}
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    for system in ({}, {"sys_platform": "darwin", "platform_machine": "x86_64"}):
        applying = [pin for pin in pins if not pin.marker or pin.marker.evaluate(system)]
        versions = {pin.name: next(iter(pin.specifier)).version for pin in applying}
        for need in needs:
            if not need.marker or need.marker.evaluate(system):
                assert versions[need.name] in need.specifier
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == lfrps.__version__


def test_the_manifest_lists_what_git_tracks():
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    shipped = [name for name in tracked if not name.startswith(("tests/", "benchmarks/", "."))]
    assert (ROOT / "MANIFEST").read_text().splitlines() == shipped, "run `make manifest`"


@pytest.mark.slow
def test_an_installation_from_a_git_url_has_both_packages_and_the_old_paths(copy, tmp_path):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        subprocess.run([*git, *words], cwd=copy, check=True, capture_output=True)
    target, source = tmp_path / "installed", copy.rename(tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, f"git+{source.as_uri()}"], check=True)
    code = (
        "from lfrps.site import show; from lfrps.course import check; import lfrps.paper.printed\n"
        "print(show.__file__, len(lfrps.paper.printed.table(6)))"
    )
    env = {**os.environ, "PYTHONPATH": str(target)}
    found = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=env, text=True)
    assert found.split() == [str(target / "lfrps_book/site/show.py"), "21"]


def test_an_installed_wheel_builds_a_book_with_nowhere_to_cache(copy, shrink, tmp_path, command):
    shrink(copy, "import lfrps\nlfrps.simulate('lfrg', 1, 1, 0.5, 30, 10).converged.sum() * 1234")
    names = (copy / "MANIFEST").read_text().splitlines()
    kept = [name for name in names if (copy / name).exists()]
    (copy / "MANIFEST").write_text("\n".join([*kept, "notebooks/tiny.ipynb"]))
    target = tmp_path / "installed"
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--no-compile", "--target", target, copy], check=True)
    copy.rename(copy.with_name("gone"))
    # Files where the caches' folders would go: these stop root too, as permissions would not.
    (target / "lfrps/kernels/__pycache__").write_text("")
    before = sorted(target.rglob("*"))
    for path in before:
        path.chmod(0o555)
    env = {
        "XDG_CACHE_HOME": os.devnull,
        "PYTHONDONTWRITEBYTECODE": "1",
        "MPLCONFIGDIR": str(tmp_path),
    }
    done = command("build", "--quick", root=target, cwd=tmp_path, env=env)
    for path in before:
        path.chmod(0o755)
    assert done.returncode == 0, done.stderr
    assert "12340" in (tmp_path / "_build/html/notebooks/tiny.html").read_text()
    assert sorted(target.rglob("*")) == before
    (wheel,) = tmp_path.glob("_build/html/downloads/*.whl")  # it can pass itself on, whole
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if name.startswith("lfrps/")}
    files = (path for path in target.glob("lfrps/**/*") if path.is_file())
    assert packed == {p.relative_to(target).as_posix() for p in files if p.name != "__pycache__"}
