import os
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbformat
import pytest
from nbformat import v4

import lfrps
from lfrps import kernels

matplotlib.use("agg")
CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests of the built book share one worker, and so one build. Other processes are slow."""
    for item in items:
        if "command" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if "site" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("site"))


@pytest.fixture(autouse=True)
def compiled():
    """So that no test depends on numba's cache. The fixture `plain` overrides this."""
    with kernels.required():
        yield


@pytest.fixture
def plain(monkeypatch):
    """Call it to switch to the plain fitter, for the rest of the test."""
    return lambda: monkeypatch.setattr(kernels, "wanted", lambda rows: False)


@pytest.fixture(scope="session")
def days():
    return lfrps.load_leukemia()


@pytest.fixture(scope="session")
def command():
    """Run `lfrps` in a process of its own; `root` chooses another copy of the project."""

    def run(*arguments, root=CHECKOUT, env=None, **options):
        env = {**os.environ, "PYTHONPATH": str(root), **(env or {})}
        line = [sys.executable, "-P", "-m", "lfrps", *map(str, arguments)]
        return subprocess.run(
            line, env=env, capture_output=True, text=True, timeout=1500, **options
        )

    return run


@pytest.fixture
def copy(tmp_path):
    """A copy of the project that a test may damage."""
    root = tmp_path / "a copy"
    for name in (CHECKOUT / "MANIFEST").read_text().splitlines():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / name, root / name)
    shutil.copytree(CHECKOUT / "lfrps", root / "lfrps", dirs_exist_ok=True)  # with compiled code
    return root


def _shrink(root, code):
    """Make a copy's book one short notebook, so that it builds in seconds."""
    for path in (root / "notebooks").glob("*.ipynb"):
        path.unlink()
    parameters = v4.new_code_cell("seed = 0", metadata={"tags": ["parameters"]})
    metadata = {
        "lfrps": {"example": ""},
        "kernelspec": {"name": "python3", "display_name": "", "language": "python"},
    }
    cells = [v4.new_markdown_cell("# Tiny"), parameters, v4.new_code_cell(code)]
    nbformat.write(v4.new_notebook(cells=cells, metadata=metadata), root / "notebooks/tiny.ipynb")
    (root / "book/index.md").write_text("# Start\n")
    (root / "book/commands.md").write_text("# Commands\n\n## Notebook parameters\n")
    (root / "_toc.yml").write_text(
        "format: jb-book\nroot: index\nchapters:\n- file: notebooks/tiny\n- file: commands\n"
    )


@pytest.fixture
def shrink():
    return _shrink


@pytest.fixture(scope="session")
def site(tmp_path_factory, command):
    """A quick build by an installed wheel, in a path with spaces, beside a stale kernel."""
    home, installed = tmp_path_factory.mktemp("the book"), tmp_path_factory.mktemp("installed")
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", installed, CHECKOUT], check=True)
    kernel = home / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        '{"argv": ["/no/python"], "display_name": "", "language": "python"}'
    )
    env = {"JUPYTER_PATH": str(home / "jupyter")}
    done = command("build", "--quick", "--pdf", "--browser", root=installed, cwd=home, env=env)
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr, done.stderr
    return home / "_build" / "html"
