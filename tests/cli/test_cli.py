import dataclasses
import html
import json
import re

import nbformat
import pytest

import lfrps
from lfrps.cli import main
from lfrps.results.answer import analyse
from lfrps.sources import DATA

TIMES, EVENTS = [6, 6, 7, 9, 10, 13, 16, 22, 23, 30], [1, 0, 1, 0, 1, 1, 1, 1, 0, 1]
ROWS = "".join(f"{time},{event}\n" for time, event in zip(TIMES, EVENTS, strict=True))


@pytest.fixture
def file(tmp_path):
    (tmp_path / "data.csv").write_text("days,status\n" + ROWS)
    return str(tmp_path / "data.csv")


def test_summary(file, capsys):
    assert main(["fit", file]) == 0
    text = capsys.readouterr().out
    assert "7 events, 3 censored" in text and "weibull" in text and "h(x) =" in text


def test_json_is_the_librarys_result(file, capsys):
    assert main(["fit", file, "--model", "lfrb", "eg", "--m", "4", "--paper-range", "--json"]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    rows = {row["model"]: row for row in result["comparison"]}
    assert (
        rows["lfrb"]["loglik"] == lfrps.fit(TIMES, "lfrb", event=EVENTS, m=4, extended=False).loglik
    )
    assert (result["events"], result["censored"], result["fit"]["model"]) == (
        7,
        3,
        result["comparison"][0]["model"],
    )


def test_a_fixed_parameter(file, capsys):
    assert main(["fit", file, "--fix", "shape=2", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    rows = {row["model"]: row for row in result["comparison"]}
    assert len(rows) == 5 and result["best"]["params"]["shape"] == 2
    assert rows["weibull"]["aic"] == pytest.approx(lfrps.fit(TIMES, "rayleigh", event=EVENTS).aic)
    assert main(["fit", file, "--model", "lfrg", "exp", "--fix", "theta=-3", "b=0", "--json"]) == 0
    assert {row["k"] for row in json.loads(capsys.readouterr().out)["comparison"]} == {1}
    assert main(["fit", file, "--model", "weibull", "--fix", "shape=2", "scale=20"]) == 0
    assert "fixed" in capsys.readouterr().out


def test_the_report_holds_what_is_fixed(command, file, tmp_path):
    done = command("fit", file, "--model", "gamma", "--fix", "shape=2", "--report", tmp_path)
    assert done.returncode == 0, done.stderr
    assert "<td>fixed</td>" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("1 2 3 4", ["--fix", "shape"], "NAME=NUMBER"),
        ("1 2 3 4", ["--fix", "form=2"], "no model has a parameter 'form'"),
        ("1 2 3 4", ["--fix", "shape=-2"], "outside its range"),
        ("1 2 3 4", ["--fix", "shape=2", "shape=3"], "twice"),
        (None, [], "x.csv"),
        ("time,status\n1,1\n2,2\n3,1\n", [], "--event-value"),
        ("7 7 7 7", ["--model", "lfrg"], "distinct"),
        ("1 2 3 4", ["--model", "lfrq"], "unknown model"),
        ("time,event\n1,0\n2,0\n", [], "censored"),
    ],
)
def test_bad_input_is_a_message(tmp_path, capsys, content, options, cause):
    if content:
        (tmp_path / "x.csv").write_text(content)
    assert main(["fit", str(tmp_path / "x.csv"), *options]) == 2
    assert cause in capsys.readouterr().err


def test_report_is_self_contained_and_text_stays_text(command, tmp_path):
    file = tmp_path / "{{x}} <script>$a$ '''.csv"
    file.write_text("<script>alert(1)</script>,=1+1\n" + ROWS)
    columns = ["--time", "<script>alert(1)</script>", "--event", "=1+1", "--event-value", "1"]
    done = command("fit", file, *columns, "--report", tmp_path / "{out}")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "{out}/report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;alert(1)" in page and "{{x}}" in page
    assert "7 events, 3 censored" in page and "withheld" in page
    assert all(
        url.startswith(("data:", "#")) for url in re.findall(r'(?:src|href)="([^"]*)"', page)
    )
    nbformat.validate(nbformat.read(tmp_path / "{out}/report.ipynb", 4))


def test_the_report_takes_the_commands_own_analysis(file, tmp_path, monkeypatch, capsys):
    def marked(*arguments, **options):
        ranking, best, answer = analyse(*arguments, **options)
        return ranking, best, dataclasses.replace(answer, unit="fortnights")

    monkeypatch.setattr("lfrps.cli.fit.analyse", marked)
    assert main(["fit", file, "--level", "0.8", "--report", str(tmp_path)]) == 0
    page = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    warning = " ".join(capsys.readouterr().out.split("\n\n")[0].split()).removeprefix("Warning: ")
    assert "fortnights (80% interval" in page and "7 failures" in warning and warning in page
    assert "pickle" not in (tmp_path / "report.ipynb").read_text("utf-8")


def test_report_from_standard_input(command, tmp_path):
    done = command(
        "fit", "-", "--json", "--model", "lfrg", "--report", tmp_path, input="3 5 6 9 14 15 22"
    )
    assert json.loads(done.stdout)["n"] == 7
    assert "7 events, 0 censored" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("turbine_cracks.csv", "167 lifetimes: 94 events (5 left-censored, 89 interval-censored)"),
        ("inpatients.csv", "26 lifetimes: 14 events, 12 censored; 26 entered late"),
    ],
)
def test_the_report_takes_every_kind_of_row(command, tmp_path, name, read):
    done = command("fit", DATA / name, "--age", "40", "--further", "7", "--report", tmp_path)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "report.html").read_text()
    order = ["What was read", "median life", "<img", "further 7", "Weibull probability"]
    places = [page.index(words) for words in [*order, "The models, ranked", read]]
    assert places == sorted(places) and read in done.stdout
