"""What `lfrps fit` leads with: its numbers, its words and its warnings."""

import json
import pickle

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import lfrps
from lfrps.cli import main
from lfrps.inference import intervals
from lfrps.results import wording
from lfrps.results.answer import analyse
from lfrps.sources import DATA
from lfrps_book.paper import choice
from lfrps_book.site import report
from tests.reading.tables import FILES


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


@pytest.fixture
def told(tmp_path, capsys):
    """The text, and the answer in the JSON, for a file's name or a frame."""

    def told(data, *options):
        path = FILES / data if isinstance(data, str) else tmp_path / "x.csv"
        if not isinstance(data, str):
            data.to_csv(path, index=False)
        assert main(["fit", str(path), *options]) == 0
        text = " ".join(capsys.readouterr().out.split())
        assert main(["fit", str(path), "--json", *options]) == 0
        answer = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["answer"]
        return text, answer | {"lives": pd.DataFrame(answer["lives"]).set_index("p")}

    return told


def test_early_failures_before_wear_out(told):
    text, answer = told("bathtub.csv")
    b10, time = answer["lives"].loc[0.1], np.sort(pd.read_csv(FILES / "bathtub.csv").time)
    assert (b10.model_free_lower, b10.model_free_upper) == pytest.approx(time[[4, 16]])
    assert b10.widened_lower < 0.111 < b10.lower and b10.widened_upper == b10.upper
    assert "B10 life is 0.244 (95% interval 0.0363 to 0.325)" in text
    assert b10.observed == pytest.approx(time[9])
    assert "In the data, 10% had failed by 0.106." in text
    widened = lfrps.ensemble(time).quantile(0.1, model_free=True).iloc[0, 1:]
    assert_allclose(widened, [b10.widened_lower, b10.widened_upper], rtol=1e-6)


def test_the_risk_is_said_to_rest_on_the_models(told):
    assert "The risk rests on the models alone." in told("bathtub.csv")[0]


def test_a_single_model_keeps_its_interval_with_the_datas_beside_it(told):
    text, _ = told("bathtub.csv", "--model", "weibull", "--level", "0.9")
    time = pd.read_csv(FILES / "bathtub.csv").time
    own = lfrps.fit(time, "weibull").quantile(0.1, 0.9).iloc[0].map(wording.amount)
    exact = map(wording.amount, stats.quantile_test(time, p=0.1).confidence_interval(0.9))
    assert f"(90% interval {own.lower} to {own.upper})" in text and "95%" not in text
    assert f"The data alone give {' to '.join(exact)}." in text


def test_the_headings_of_a_table_stand_apart_and_an_age_may_repeat(capsys):
    for models in (["weibull"], ["weibull", "lfr"]):
        assert main(["fit", str(DATA / "leukemia.csv"), "--at", "9", "9", "--model", *models]) == 0
    text = capsys.readouterr().out
    assert "95% interval   " in text and "95% interval by" not in text
    assert sum(line.split()[:1] == ["9"] for line in text.splitlines()) == 4


def test_a_misfit_that_is_small_beside_the_curve_but_large_beside_the_intervals(told):
    text, answer = told("weak-units.csv")
    assert text.startswith("Warning: Even the best model fits badly")
    rows = pd.read_csv(FILES / "weak-units.csv")
    failed = rows["count"] @ (rows.upper <= 25) / rows["count"].sum()
    assert f"2.8% fail by age 25.0, where the data say {failed:.1%}." in text
    b1 = answer["lives"].loc[0.01]
    assert b1.widened_lower < 9.41 < b1.widened_upper and answer["misfit"]["gap"] < 0.02


def test_models_that_the_data_contradict_have_no_say(told):
    text, answer = told("one-stretch.csv")
    assert "B10 life is 1,000 to 1,100" in text and "555" not in text and "3.13" not in text
    assert answer["lives"].loc[0.1, ["widened_lower", "widened_upper"]].tolist() == [1000, 1100]
    assert "1,200 - " in text  # the models put more units there than were left at 1,100


def test_an_age_that_no_unit_survived_has_a_lower_limit_of_zero(run, days):
    (row,) = run(days, "--json", "--at", "2000")["answer"]["survival"]
    exact = stats.binomtest(0, len(days)).proportion_ci()
    assert (row["model_free_lower"], row["model_free_upper"]) == pytest.approx(exact)
    assert row["widened_lower"] == 0 < row["lower"]


def test_an_estimate_outside_the_datas_interval_is_doubted(run):
    life = choice.TRUTHS["15% weak"].ppf((np.arange(100) + 0.5) / 100)
    text = run(life, "--model", "weibull", "gamma", "--at", "0.5")
    median = " to ".join(map(wording.amount, stats.quantile_test(life).confidence_interval()))
    surviving = stats.binomtest(sum(life > 0.5), 100).proportion_ci()
    assert f"Doubt this estimate: the data alone give {median}." in text
    assert f"the data say {surviving.low:.1%} to {surviving.high:.1%}" in text


def test_the_table_of_lives_says_not_reached_before_it_extrapolates(days):
    frame = pd.DataFrame({"time": days.clip(max=1000), "event": days < 1000})
    answer = analyse(frame, ["weibull", "lfr"], None, True)[2]
    _, cells = wording.tables(answer)["lives"]
    assert cells.age["50%"] == "not reached" and cells.note["25%"] == ""
    assert cells.note["50%"] == f"extrapolated to {wording.amount(answer.lives.estimate[0.5])}"


def test_a_limit_that_the_data_do_not_give_is_said_to_rest_on_the_models(told):
    text, answer = told(pd.DataFrame({"time": stats.gamma(3).rvs(25, random_state=0)}))
    assert "10% fail by then. The lower limit rests on the models alone." in text
    assert answer["lives"].widened_lower[0.1] == answer["lives"].lower[0.1]


def test_too_few_at_risk_bring_a_note_and_no_false_alarm(told):
    text, answer = told("alone-at-risk.csv")
    assert "Too few units were at risk before age 5.80" in text and not answer["misfit"]["bad"]
    fit = lfrps.fit(lfrps.read_lifetimes(FILES / "alone-at-risk.csv"), "weibull")
    axes = fit.plot(Figure().subplots(2, 2))
    curve = next(line for line in axes[0, 0].lines if line.get_label() == "Kaplan-Meier")
    assert_allclose(np.interp([10, 20, 30], *curve.get_data()), [0.84, 0.54, 0.33], atol=0.005)


def test_a_cured_fraction_is_not_reached(run):
    rng = np.random.default_rng(0)
    life = np.where(rng.random(400) < 0.12, 20 * rng.weibull(1.5, 400), np.inf)
    text = run(life, end=22)
    assert "median life is not reached" in text and "half fail by then" not in text


def test_a_life_below_the_first_bound_is_marked(told):
    rows = {"time": [0, 1, 2, 4, 8], "upper": [1, 2, 4, 8, np.inf], "count": [40, 20, 20, 12, 8]}
    text, answer = told(pd.DataFrame(rows))
    assert "10% fail by then. This is extrapolated beyond the data, which begin at 1." in text
    assert answer["lives"].note[[0.1, 0.5]].tolist() == ["beyond the data", ""]
    assert min(pair["earlier"] for pair in answer["risk"]) >= 1


def test_lives_count_from_the_first_entry_and_the_risk_has_one_account(told):
    entry = np.linspace(1, 5, 70)
    time = entry * (1 + stats.lomax(0.5).rvs(70, random_state=1))
    rows = pd.DataFrame({"entry": entry, "time": time.clip(max=900), "event": time < 900})
    text, answer = told(rows)
    b10 = answer["lives"].loc[0.1]
    left = lfrps.ensemble(rows).survival(b10.estimate, given=answer["start"]).estimate.item()
    assert b10.widened_lower >= answer["start"] >= 1 and left == pytest.approx(0.9)
    assert "risk of failure falls" in text and "Hazard shape" not in text


def test_a_warning_that_cannot_matter_is_left_out(told):
    rng = np.random.default_rng(0)
    entry = np.r_[0.02, rng.uniform(0.02, 300, 999)]
    time = 950 * ((entry / 950) ** 2 + rng.exponential(size=1000)) ** 0.5
    text, answer = told(pd.DataFrame({"entry": entry, "time": time}), "--model", "weibull", "lfr")
    assert answer["warnings"] == [] and "No unit was seen" not in text


def test_every_output_has_the_same_warnings(told):
    rng = np.random.default_rng(0)
    life = np.where(rng.random(80) < 0.5, rng.normal(10, 1, 80), rng.normal(40, 4, 80))
    rows = pd.DataFrame({"entry": 5.0, "time": life})
    (text, answer), together = told(rows), lfrps.ensemble(rows)
    assert answer["warnings"] == together.warnings and len(together.warnings) == 2
    first = " ".join(f"Warning: {words}" for words in together.warnings)
    assert text.startswith(first) and " ".join(str(together).split()).startswith(first)
    assert "fit well" not in text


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
    assert "median life is not reached: only 38% had failed by 0.600 hours" in text
    assert text.index("not reached") < text.index("extrapolated")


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


@pytest.mark.parametrize("option", ["--at=-1", "--age=nan", "--further=0", "--level=95"])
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


def test_a_report_is_handed_its_answer_with_nothing_left_to_trace(days, tmp_path, monkeypatch):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("x = analyse()")])
    analysis = analyse(pd.DataFrame({"time": days}), ["weibull", "lfr"], None, True)
    report._hand_over(notebook, analysis, tmp_path / "analysis")
    *_, answer = pickle.loads((tmp_path / "analysis").read_bytes())
    monkeypatch.setattr(intervals, "Region", lambda *_: pytest.fail("a region was traced again"))
    assert wording.findings(answer) and wording.tables(answer) and len(answer.curve)
