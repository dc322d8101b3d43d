"""`lfrps course`, and the real nbgrader on what it writes."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from lfrps.cli import main
from lfrps_book.course import marking, personal

# What a student writes who has derived C by hand, for the series (n + c)/n!.
E_STEP = """
def e_step(x, a, theta):
    u = theta * np.exp(-a * x)
    np.log(0 * u)  # a harmless warning must cost no marks
    return 1 + u * (u + 2 + {c}) / (u + 1 + {c})
"""
LOOP = """
def mean(t):
    return t * (t + 1 + {c}) / (t + {c} * (1 - np.exp(-t)))

a_hat, theta_hat = {a}, {theta}
for _ in range(5000):
    z = e_step(x, a_hat, theta_hat)
    a_hat, theta_hat = 1 / np.mean(z * x), optimize.brentq(lambda t: mean(t) - z.mean(), 0.01, 30)
"""
LOUIS = """
u = theta_hat * np.exp(-a_hat * x)
V, d = u + u * (1 + {c}) / (u + 1 + {c}) ** 2, np.array([-x, 0 * x + 1 / theta_hat])
slope = (mean(theta_hat + 1e-6) - mean(theta_hat - 1e-6)) / 2e-6
complete = len(x) * np.diag([a_hat**-2, slope / theta_hat])
se_a, se_theta = np.diag(np.linalg.inv(complete - (V * d) @ d.T)) ** 0.5
"""


def students_with_the_first_series(seed):
    """Their names, each with the numbers that they read in their own problem."""
    for name in (f"student{i}" for i in range(100)):
        statement = personal.problem("em", seed, name).statement
        if found := re.search(r"\(n \+ ([\d.]+)\).*a = ([\d.]+).*theta = ([\d.]+)", statement):
            yield name, dict(zip(("c", "a", "theta"), found.groups(), strict=True))


@pytest.mark.slow
def test_from_nothing_to_a_table_of_marks(tmp_path):
    course = tmp_path / "my course"
    assert main(["course", str(course), "--seed", "8191"]) == 0

    def nbgrader(*words):
        env = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "JUPYTER_DATA_DIR": str(tmp_path)}
        # nbgrader runs the program `alembic`, which an activated environment has on its path.
        env["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), env["PATH"]])
        line = [sys.executable, "-m", "nbgrader", *words]
        done = subprocess.run(line, cwd=course, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    nbgrader("generate_assignment", "*")
    for path in course.glob("release/*/*.ipynb"):
        text = path.read_text("utf-8")
        assert "YOUR ANSWER HERE" in text and "Rubric" in text, path
        assert not re.search("SOLUTION|HIDDEN|assert_allclose|given\\[|Q = n", text), path

    def submit(folder, name, numbers, answers):
        notebook = nbformat.read(course / "release/2-em/2-em.ipynb", 4)
        notebook.cells[1].source = f"STUDENT = {name!r}"
        blanks = [cell for cell in notebook.cells[2:] if "raise NotImplemented" in cell.source]
        for cell, answer in zip(blanks, answers, strict=False):
            cell.source = answer.format(**numbers)
        (course / "submitted" / folder / "2-em").mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / folder / "2-em/2-em.ipynb")

    right, expected = [E_STEP, LOOP, LOUIS], {}
    first, *others = (next(each) for each in [students_with_the_first_series(8191)] * 4)
    submit(first[0], first[0].upper(), first[1], right)
    submit("copier", *first, right)
    submit("sly-copier", "sly-copier", first[1], right)
    expected |= {first[0]: 10, "copier": 0, "sly-copier": 0}
    for (name, numbers), (marks, answers) in zip(
        others,
        [
            (7, [E_STEP, LOOP, LOUIS.replace(" - (V * d) @ d.T", "")]),
            (0, ["1 / 0"]),
            (3, [E_STEP, "while True: pass"]),
        ],
        strict=True,
    ):
        submit(name, name, numbers, answers)
        expected[name] = marks
    nbgrader("autograde", "2-em", "--Execute.timeout=25")
    nbgrader("export")
    table = pd.read_csv(course / "grades.csv").query("assignment == '2-em'")
    assert table.set_index("student_id").score.to_dict() == expected
    assert set(table.max_score) == {18}  # the written answers await a person


@pytest.mark.parametrize("path", sorted(marking.TEMPLATE.glob("*.ipynb")), ids=lambda p: p.stem)
@pytest.mark.filterwarnings("default")  # `submitted` changes the filters
def test_each_model_solution_passes_its_own_tests_and_fails_another_students(path):
    cells = nbformat.read(path, 4).cells
    code = [cell.source for cell in cells[3:] if cell.cell_type == "code"]
    names = {"STUDENT": "Ada Lovelace"}
    exec("\n".join(code), names)
    tests = [source for source in code if "HIDDEN TESTS" in source]
    assert len(tests) == 3
    for source in tests:
        own = source.replace("SEED, STUDENT", "SEED, 'Émile Borel'")
        with pytest.raises(AssertionError, match="Not equal to tolerance"):
            exec(own, names)
    points = sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)
    assert f"| Total | {points} |" in cells[0].source


def test_the_seed_and_the_name_both_set_the_problem():
    def statement(seed, name):
        return personal.problem("model", seed, name).statement

    assert (
        statement(1, "Zoë  Smith ") == statement(1, "zoe\u0308 smith") != statement(2, "Zoë Smith")
    )
    assert len({statement(1, f"s{i}").partition("for")[0] for i in range(30)}) >= 27  # the series
    with pytest.raises(ValueError, match="your name"):
        statement(1, " ")


def test_a_problem_is_the_same_in_every_release():
    """A course may be released under one version of lfrps, and marked under the next."""
    firsts = [personal.problem(name, 1, "ada") for name in personal.ASSIGNMENTS]
    found = [p.given["a"] if p.data is None else p.data.time.iloc[-1] for p in firsts]
    assert found == [0.36, 0.404, 0.5349, 6.093]


def test_a_teachers_file_is_never_overwritten(tmp_path, capsys):
    mine = tmp_path / "source/3-boundary/3-boundary.ipynb"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    assert main(["course", str(tmp_path)]) == 2
    assert "never overwritten" in capsys.readouterr().err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine" and main(["course", str(mine / "below")]) == 2


def test_with_no_seed_each_course_gets_its_own(tmp_path):
    seeds = [marking.write(tmp_path / name) for name in "ab"]
    assert seeds[0] != seeds[1]
    assert f"SEED = {seeds[0]}" in (tmp_path / "a/source/2-em/2-em.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    ("module", "words"),
    [("nbgrader", ["course"]), ("jupyterlite_core", ["build", "--browser", "--out"])],
)
def test_a_missing_extra_is_one_line(module, words, monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, module, None)
    assert main([*words, str(tmp_path / "out")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "[course] extra" in line and not (tmp_path / "out").exists()
