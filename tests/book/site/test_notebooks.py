import base64
import io
import os
import re
import shlex
import subprocess
import sys
import zipfile

import nbformat
import numpy as np
import pandas as pd
import pytest

import lfrps
from lfrps.sources import ROOT
from lfrps_book import course
from lfrps_book.site import exercises, show
from lfrps_book.site.notebooks import BuildError, defaults, source, tagged
from lfrps_book.site.plan import chapters, make_plan

NAMES = sorted(chapters())


@pytest.mark.parametrize("name", NAMES)
def test_source_is_stripped_and_its_example_is_valid(name):
    notebook = source(name)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert sum(tagged(cell, "parameters") for cell in notebook.cells) == 1
    words = shlex.split(notebook.metadata.lfrps.example)
    settings = [
        f"{name}.{key}={value}" for key, value in zip(words[1::3], words[2::3], strict=True)
    ]
    assert set(make_plan(False, settings).changes[name]) <= set(defaults(name))


def papermill(folder, name, *options):
    line = [
        sys.executable,
        "-m",
        "papermill",
        ROOT / f"notebooks/{name}.ipynb",
        "out.ipynb",
        *options,
    ]
    env = {**os.environ, "JUPYTER_PREFER_ENV_PATH": "1"}
    done = subprocess.run(line, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return (folder / "out.ipynb").read_text()


@pytest.mark.slow
def test_plain_papermill_from_another_folder(tmp_path):
    options = shlex.split('-p reps 2e1 -p sizes "[30, 70]" -p progress false')
    result = papermill(tmp_path, "simulation", *options)
    assert "Of 960 replicates" in result and "it/s" not in result


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("properties", "-p model lfrp -p theta 3 -p b 0"),
        ("estimation", "-p model lfrp -p a 0 -p n 30"),
    ],
)
@pytest.mark.slow
def test_chapters_hold_at_other_parameters(tmp_path, name, options):
    assert "LFRP with" in papermill(tmp_path, name, *options.split())


@pytest.mark.slow
def test_each_student_has_a_repeatable_sample(tmp_path):
    for student, file in (("1", "a.csv"), ("2", "b.csv"), ("1", "c.csv")):
        papermill(tmp_path, "student_data", "-p", "student", student, "-p", "csv", file)
    first, second, again = (pd.read_csv(tmp_path / f"{name}.csv") for name in "abc")
    assert first.equals(again) and not first.equals(second) and set(first.event) == {0, 1}
    # As released: the same parameters must always give these data.
    life = lfrps.lfrg(0.3, 0.8, 0.8).rvs(150, random_state=np.random.default_rng([2024, 1]))
    assert first.time[first.event == 1].to_numpy() == pytest.approx(life[first.event == 1])


def test_student_notebooks_run_blank_and_pass_once_solved(site, capsys):
    with zipfile.ZipFile(site / "downloads/exercises.zip") as archive:
        sheets = {name: archive.read(name).decode() for name in archive.namelist()}
    for path, text in sheets.items():
        original, names = source(path.removeprefix("exercises/").removesuffix(".ipynb")), {}
        sheet = nbformat.reads(text, 4)
        everything = "\n".join(cell.source for cell in sheet.cells)
        assert "SOLUTION" not in everything
        assert not any(
            cell.source in everything for cell in original.cells if tagged(cell, "solution")
        )
        blanks = [cell for cell in sheet.cells if cell.cell_type == "code"]
        for cell in blanks + [cell for cell in original.cells if tagged(cell, "answer")]:
            exec(cell.source, names)
    printed = capsys.readouterr().out
    assert printed.count("Not answered yet") == printed.count("✓") == len(course.EXERCISES) + 2


def test_the_recommended_setting_always_has_a_finite_maximum():
    options = re.search(r"-p a .*", (ROOT / "book/teaching.md").read_text())[0].split()
    a, b, theta, n, censored = map(float, options[2::3])
    truth = lfrps.lfrg(a, b, theta)
    for student in range(1, 201):
        life = truth.rvs(int(n), random_state=np.random.default_rng([8191, student]))
        end = truth.isf(censored)
        assert lfrps.fit(life.clip(max=end), event=life <= end).status != "limit"


def test_the_page_shows_the_recommended_setting_and_the_notebook_keeps_its_defaults(site):
    options = re.search(r"-p a .*", (ROOT / "book/teaching.md").read_text())[0].split()
    recommended = dict(zip(options[1::3], map(float, options[2::3]), strict=True))
    assert recommended.items() <= make_plan(False, []).values("student_data").items()
    page = (site / "notebooks/student_data.html").read_text("utf-8")
    assert "Of its 300 units" in page and "changed parameters" not in page
    assert defaults("student_data")["n"] == 150
    assert make_plan(False, ["student_data.student=2"]).values("student_data")["n"] == 150


@pytest.mark.parametrize("name", NAMES)
def test_a_chapter_opens_with_a_question_and_a_picture_and_ends_with_its_lessons(name):
    cells = source(name).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "?" in cells[0].source and "## What we learnt" in text
    assert any("show.figure(" in cell.source for cell in cells[:5])


def test_a_rotten_solution_fails_the_build():
    notebook = source("shapes")
    with pytest.raises(BuildError, match="shapes"):
        exercises.fold("shapes", notebook)  # never executed, so no check has passed


def test_tables_come_as_csv(site):
    assert len(pd.read_csv(site / "downloads/table-3.csv")) == 24 * 18
    assert "data:text/csv" not in (site / "notebooks/leukemia.html").read_text()


def test_text_stays_text_in_a_spreadsheet():
    link = show.download(pd.DataFrame({"=x": ["=1+1", "-2+3", "-0.5"]}), "t")
    table = pd.read_csv(io.BytesIO(base64.b64decode(re.search('base64,(.*)"', link)[1])))
    assert table["'=x"].tolist() == ["'=1+1", "'-2+3", "-0.5"]


def test_a_download_beyond_ascii_has_a_byte_order_mark():
    link = show.download(pd.DataFrame({"θ": ["✓"]}), "t")
    assert base64.b64decode(re.search('base64,(.*)"', link)[1]).startswith("\ufeffθ".encode())
