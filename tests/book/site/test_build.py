import os
import signal
import subprocess
import sys

import psutil
import pytest

from lfrps import __version__
from lfrps.cli import main
from lfrps_book.site.parameters import checked
from lfrps_book.site.plan import make_plan


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("simulation.repz=10", "reps, seed, sizes"),
        ("simulaton.reps=10", "simulation"),
        ("simulation.reps", "NOTEBOOK.NAME=VALUE"),
        ("simulation.reps=-5", "at least 10"),
        ("simulation.reps=20.5", "whole number"),
        ("simulation.sizes=[31]", "30, 70, 100 and 200"),
        ("estimation.theta=1.5", "theta must"),
        ("your_data.models=lfrq", "unknown model"),
        ("your_data.extended=perhaps", "true or false"),
    ],
)
def test_bad_settings_are_refused_before_anything_runs(setting, cause, tmp_path, capsys):
    assert main(["build", "--set", setting, "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_values_as_a_shell_gives_them():
    values = checked(reps="1e3", sizes="[30, 70]", progress="false", seed=3.0, models="lfrg eg")
    assert values == {
        "reps": 1000,
        "sizes": [30, 70],
        "progress": False,
        "seed": 3,
        "models": ["lfrg", "eg"],
    }
    assert make_plan(False, ["simulation.reps=1e3"]).announcement() == ""


def test_someone_elses_site_is_not_overwritten(tmp_path, capsys):
    (tmp_path / "html").mkdir()
    (tmp_path / "html/index.html").write_text("mine")
    assert main(["build", "--out", str(tmp_path)]) == 2
    assert "not made by lfrps" in capsys.readouterr().err


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_rebuilding(command, copy, shrink, tmp_path):
    out = tmp_path / "my things"
    (out / "html").mkdir(parents=True)
    mine = [out / "thesis.tex", out / "html/CNAME"]
    for path in mine:
        path.write_text("mine")

    def build(*options):
        return command("build", "--out", out, *options, root=copy)

    shrink(copy, "import lfrps\nprint(lfrps.load_leukemia().sum(), lfrps.__version__)")
    (copy / "notebooks/Untitled.ipynb").write_text("not in _toc.yml, so never opened")
    assert build().returncode == 0
    page = out / "html/notebooks/tiny.html"
    assert "45480.0" in page.read_text() and "changed" not in page.read_text()

    for file, old, new in (
        ("data/leukemia.csv", "1852", "1853"),
        ("lfrps/__init__.py", __version__, "9.9.9"),
    ):
        (copy / file).write_text((copy / file).read_text().replace(old, new))
    assert build("--set", "tiny.seed=5").returncode == 0
    assert (
        "45481.0 9.9.9" in page.read_text() and "changed parameters: seed = 5" in page.read_text()
    )
    assert "not the standard book" in (out / "html/index.html").read_text()

    good = snapshot(out)
    shrink(copy, "1 / 0")
    for _ in range(2):
        done = build()
        assert done.returncode == 1 and "notebook tiny failed" in done.stderr
    shrink(copy, "1")
    (copy / "book/index.md").write_text("# Start\n\n[nowhere](missing.md)\n")
    assert "missing.md" in build().stderr  # a warning is an error
    assert snapshot(out) == good and [path.read_text() for path in mine] == ["mine", "mine"]


@pytest.mark.parametrize("arguments", [["build"], ["verify", "--reps", "100000"]])
@pytest.mark.slow
def test_ctrl_c_leaves_nothing(copy, shrink, tmp_path, arguments):
    shrink(copy, "import lfrps\nlfrps.simulate('lfrg', 1, 1, 0.5, 200, reps=10**6, progress=True)")
    process = subprocess.Popen(
        [sys.executable, "-m", "lfrps", *arguments, "--out", tmp_path / "out"],
        cwd=copy,
        env={**os.environ, "PYTHONPATH": str(copy)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while (character := process.stderr.read(1)) != b"%":  # the progress bar has begun
            assert character
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=120)[1].decode(errors="replace")
    finally:
        process.kill()
    assert process.returncode == 130 and "Traceback" not in errors, errors
    assert psutil.wait_procs(children, timeout=10)[1] == []
    assert list((tmp_path / "out").iterdir()) == []
