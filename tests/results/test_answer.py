"""What `lfrps fit` leads with: its numbers, its words and its warnings."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.cli import main
from lfrps.results import wording
from lfrps.sources import DATA


@pytest.fixture
def run(tmp_path, capsys):
    def run(life, *options, end=np.inf):
        rows = pd.DataFrame({"hours": np.minimum(life, end), "failed": (life < end).astype(int)})
        rows.to_csv(tmp_path / "x.csv", index=False)
        assert main(["fit", str(tmp_path / "x.csv"), *options]) == 0
        printed = capsys.readouterr().out
        if "--json" in options:
            return json.loads(printed, parse_constant=pytest.fail)
        return " ".join(printed.split())

    return run


def test_the_answer_comes_first_in_the_files_unit_and_names_a_winning_rival(run, days):
    text = run(days)
    order = ["What was read", "median life is 1,190 hours", "B10", "rises with age", "Gompertz"]
    places = [
        text.index(words) for words in [*order, "outside", "Survival to", "best first", "h(x)"]
    ]
    assert places == sorted(places) and "Warning" not in text


def test_json_keeps_the_best_of_the_class_and_gains_the_ensembles_numbers(run, days):
    result = run(days, "--json", "--at", "100", "5000", "--age", "700", "--further", "30")
    answer, together = result["answer"], lfrps.ensemble(days)
    assert (result["fit"]["model"], result["best"]["model"]) == ("rg", "gompertz")
    survival, lasting = pd.DataFrame(answer["survival"]), answer["lasting"][0]
    assert_allclose(survival.iloc[:, :4], together.survival([100, 5000]).reset_index())
    assert list(survival.note) == ["", "beyond the data"]
    law = together.best.dist
    assert lasting["estimate"] == pytest.approx(law.sf(730) / law.sf(700))


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (stats.weibull_min(0.6), "falls with age"),
        (stats.expon(), "do not show whether"),
        (lfrps.glfr(0, 1, 0.35), "falls at first, and then rises"),
        (stats.fisk(2), "rises at first, and then falls"),
    ],
)
def test_the_trend_of_the_risk(run, law, words):
    assert words in run(
        law.ppf((np.arange(1500) + 0.5) / 1500), "--model", "exp", "weibull", "glfr", "loglogistic"
    )


def test_a_simpler_model_is_named_and_extrapolation_marked(run):
    life = stats.weibull_min(1.45).ppf((np.arange(60) + 0.5) / 60)
    text = run(life, "--model", "exp", "weibull", end=0.6)
    assert "simpler model does about as well: the exponential" in text
    assert "half fail by then. This is extrapolated" in text


def test_a_bad_fit_under_censoring_is_warned_of(run):
    rng = np.random.default_rng(0)
    life = np.where(rng.random(200) < 0.5, rng.normal(10, 1, 200), rng.normal(40, 4, 200))
    assert "Even the best model fits badly" in run(life, end=42)


def test_one_failure_time_cannot_show_a_shape(run):
    assert "come at one age" in run(np.r_[[5.0] * 30, 99], end=9)
    assert "settle only one parameter" in run(np.full(30, 5.0), "--model", "exp", "weibull")


def test_a_fit_with_no_intervals_gives_no_answer(run, days):
    assert "None can be given" in run(days, "--model", "el")
    result = run(days, "--model", "el", "--json")
    assert result["answer"] is None and result["fit"]["quantiles"]["b10"]["lower"] is None


@pytest.mark.parametrize("option", ["--at=-1", "--age=nan", "--further=0"])
def test_impossible_questions(option, capsys):
    assert main(["fit", str(DATA / "leukemia.csv"), option]) == 2
    assert f"{option[2:].split('=')[0]} must" in capsys.readouterr().err


def test_numbers_as_one_writes_them():
    values = [1194.3, 999.7, 0.045249, 60.0, 0.0, 3e15]
    assert [wording.amount(v) for v in values] == ["1,190", "1,000", "0.0452", "60.0", "0", "3e+15"]
    rows = pd.DataFrame([[0.5, 1e-9, 1 - 1e-9], [0.99996, 0.9991, 1.0], [1.0, 1.0, 1.0]])
    assert rows.apply(wording.percents, axis=1).to_numpy().tolist() == [
        ["50.0%", "<0.1%", ">99.9%"],
        ["99.996%", "99.910%", ">99.999%"],
        ["100%", "100%", "100%"],
    ]
