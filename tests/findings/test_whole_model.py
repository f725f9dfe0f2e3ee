"""Conclusions follow the whole model: its years, its phases, its barren stages and the runs' own error."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from lifetable import (
    Action,
    Change,
    LifeTable,
    LifeTableError,
    Matrix,
    MatrixTable,
    Scenario,
    apply_changes,
    findings_for,
    forecast,
    goal_seek,
    quota,
    sensitivities,
    stage_matrix,
)
from lifetable.findings import management
from lifetable.findings.comparison import columns_of
from lifetable.findings.forecast import how_many
from lifetable.findings.plans import recommendation, results_table
from lifetable.study.data import TableData
from lifetable.study.forecasting import with_options
from lifetable.study.matrix_data import from_matrix
from lifetable.study.study import NamedTable, as_study
from tests.reference import PART_B

# λ is the larger root of λ² = 0.7 λ + 0.125, below the 0.96 at which the old survive.
ELDERS = Matrix(
    [[0, 0, 0], [0.5, 0.7, 0], [0, 0.1, 0.96]],
    [[0, 0.25, 0], [0, 0, 0], [0, 0, 0]],
    stages=["Calf", "Breeder", "Old"],
    census="post",
)
BREEDERS = (0.7 + math.sqrt(0.49 + 0.5)) / 2


def one_class(survival, young, **options):
    """After breeding, so that a change to survival multiplies λ = survival + young."""
    return with_options(as_study(Matrix([[survival]], [[young]], census="post"), "Good"), options)


def with_dry_years(study, survival, young, share):
    dry = NamedTable("Dry", from_matrix(Matrix([[survival]], [[young]], census="post")))
    return with_options(study.replace(populations=(dry,)), {"years": {"Good": 1 - share, "Dry": share}})


def by_topic(study):
    return {found.topic: found for found in findings_for(study)}


def test_a_mix_of_years_that_declines_has_no_harvest():
    found = by_topic(with_dry_years(one_class(0.9, 0.2), 0.5, 0.2, 0.5))
    assert (found["verdict"].answer, found["harvest"].answer) == ("Declining", "none")
    assert found["verdict"].figures["stochastic_r"] == pytest.approx(math.log(1.1 * 0.7) / 2, abs=0.003)
    assert found["verdict"].figures["lambda"] == pytest.approx(1.1)
    assert all("a year like “Good”" in found[topic].sentence for topic in ("verdict", "matrix_growth"))
    assert "birth_control" not in found


def test_a_mix_of_years_that_grows_has_a_smaller_harvest():
    found = by_topic(with_dry_years(one_class(0.9, 0.6), 0.5, 0.4, 0.25))
    assert found["harvest"].figures["share"] == pytest.approx(1 - 1.5**-0.75 * 0.9**-0.25, abs=0.003)
    kept = brentq(lambda kept: (0.9 + 0.6 * kept) ** 3 * (0.5 + 0.4 * kept) - 1, 0, 1)
    assert found["birth_control"].figures["share"] == pytest.approx(1 - kept, abs=0.005)


def test_a_bad_year_in_the_study_files_form_counts_in_every_column():
    what_ifs = [Scenario("Frost", [Change("survival", times=0.5)], on=False), Change("survival", times=1.25)]
    study = one_class(0.6, 0.5).replace(scenarios=what_ifs)
    frost = {"bad_year": {"scenario": "Frost", "chance": 0.3}}
    expected = [math.log(1.1 * times) + 0.3 * math.log(0.5) for times in (1, 1.25)]
    rates = [row.stochastic_r for row in forecast(study, steps=1, counted={}, **frost).scenarios]
    assert rates == pytest.approx(expected, abs=0.004)
    study = with_options(study, frost)
    assert [column.verdict.answer for column in columns_of(study)] == ["Declining", "Growing"]
    assert by_topic(study)["helps_most"].figures["r"] == rates[1]
    assert study.to_frame()["verdict"].iloc[0].startswith("Declining")


@pytest.mark.parametrize("wrong", [{"scenario": "Frost"}, {"name": "Frost", "chance": 0.1}, 0.3])
def test_a_bad_year_in_no_known_form_is_refused(wrong):
    with pytest.raises(LifeTableError, match="bad_year"):
        forecast(PART_B, bad_year=wrong)


@pytest.mark.parametrize(("spread", "answer"), [(0.1, "Growing"), (0.8, "Declining")])
def test_variation_counts_only_where_it_reverses_the_verdict(spread, answer):
    # An annual: λ is 1.1 times a gamma draw.
    found = by_topic(with_options(as_study(Matrix([[0]], [[1.1]])), {"fecundity_cv": spread}))["verdict"]
    assert found.answer == answer
    expected = math.log(1.1) + stats.gamma(spread**-2, scale=spread**2).expect(math.log)
    assert found.figures.get("stochastic_r") == (pytest.approx(expected, abs=0.01) if expected < 0 else None)


def test_years_that_balance_are_too_close_to_steady_and_a_missing_year_gives_no_verdict():
    even = with_dry_years(one_class(0.75, 0.5), 0.4, 0.4, 0.5)
    assert columns_of(even)[0].verdict.words.startswith("Stationary: too close")
    verdict = columns_of(one_class(0.75, 0.5, years={"Wet": 1}))[0].verdict
    assert (verdict.answer, verdict.tone, "“Wet” is not in the study" in verdict.caveat) == ("", "none", True)


def test_a_goal_for_one_year_says_what_the_mix_makes_of_it():
    study = with_dry_years(one_class(0.75, 0.5), 0.4, 0.4, 0.5)
    found = management.how_much(study, goal_seek(study.table, "survival"))
    assert found.figures["times"] == pytest.approx(0.8)
    assert float(found.warnings[0].rpartition(" ")[2][:-1]) == pytest.approx(0.8, abs=0.003)


def halve(**when):
    return Change("fecundity", times=0.5, **when)


@pytest.mark.parametrize(
    ("parts", "total", "answer", "words"),
    [
        ([halve(to_step=2), Change("fecundity", times=3, from_step=3)], 3, "Growing", "(from year 3)"),
        ([halve(), Change("fecundity", times=3, from_step=3)], 1.5, "Growing", "(from year 3)"),
        ([halve(to_step=1)], 0.5, "", "always in force"),
        ([halve(every=2), Change("fecundity", times=3, from_step=2)], 3, "", "(from year 2)"),
        ([halve(to_step=4), Action(remove=5, from_step=5)], 1, "", "removed"),
    ],
)
def test_a_plans_figures_are_those_of_its_last_phase(parts, total, answer, words):
    plan = Scenario("Plan", parts)
    column = columns_of(as_study(PART_B).replace(scenarios=[plan]))[1]
    assert column.outcome.figures["R0"] == apply_changes(PART_B, plan).summary.R0 == pytest.approx(total)
    assert (column.verdict.answer, words in column.verdict.caveat) == (answer, True)


def test_an_earlier_phase_that_cannot_apply_fails_its_plan():
    plan = Scenario("Plan", [Change("survivors", age=2, times=9, to_step=1), halve(from_step=2)])
    assert "would rise" in as_study(PART_B).replace(scenarios=[plan]).comparison.outcomes[1].error


def test_a_rate_that_points_the_other_way_from_its_forecast_is_warned_of():
    plans = [Scenario("Once", [Change("survival", times=0.7, to_step=1)]), Change("survival", times=0.7)]
    rows = forecast(one_class(0.75, 0.5), plans, start=1000, steps=10).scenarios
    assert rows[1].projected[-1] == pytest.approx(1000 * 0.7 * 1.25**10)
    assert [len(row.warnings) for row in rows] == [0, 1, 0]
    assert "points up" in forecast(one_class(0.75, 0.5), start=1000, capacity=500).scenarios[0].warnings[0]


def test_a_barren_stage_sets_neither_the_rate_nor_the_advice_nor_the_start():
    table = MatrixTable(ELDERS)
    assert table.summary.finite_rate == pytest.approx(BREEDERS)
    assert "“Old”" in table.warnings[0]
    assert sensitivities(table).loc[0, "where"] == "Breeder"
    assert goal_seek(table, "survival", to_stage="Breeder").times == pytest.approx(1 / BREEDERS)
    row = forecast(ELDERS, start=100, counted={"to_stage": "Breeder"}, fecundity_cv=0.01).scenarios[0]
    assert row.projected[5] == pytest.approx(100 * BREEDERS**5)
    assert row.stochastic_r == pytest.approx(math.log(BREEDERS), abs=1e-4)
    calves, breeders = np.array([0.25, BREEDERS]) / (0.25 + BREEDERS)
    assert forecast(ELDERS, start=1).scenarios[0].projected[1] == pytest.approx(
        0.5 * calves + 1.05 * breeders
    )


def test_a_barren_stage_that_does_not_outlast_the_rest_is_in_the_stable_mix():
    thriving = ELDERS.with_rates(ELDERS.transitions, 4 * ELDERS.fertility)
    values, vectors = np.linalg.eig(thriving.matrix)
    order = np.argsort(np.abs(values))
    np.testing.assert_allclose(thriving.stable, vectors[:, order[-1]] / vectors[:, order[-1]].sum())
    assert thriving.damping_ratio == pytest.approx(values[order[-1]] / 0.96)
    assert not thriving.warnings


def test_the_same_holds_in_a_life_table_and_its_stage_matrix():
    table = LifeTable([0, 1, 2], [100, 50, 40], [0, 1, 0], open_survival=0.9, stages=["Calf", "Cow", "Old"])
    assert table.summary.finite_rate == pytest.approx(0.5)
    assert stage_matrix(table).finite_rate == pytest.approx(math.sqrt(0.5))
    assert "never breed" in table.warnings[0]
    assert not table.replace(open_survival=0.4).warnings
    assert forecast(table, start=100, counted={"to_age": 1}).scenarios[0].projected[3] == pytest.approx(12.5)


@pytest.mark.parametrize("stay_dead", [1, 0])
def test_the_dead_are_left_out_of_a_matrix(stay_dead):
    moves = [[0, 0, 0], [0.5, 0.8, 0], [0.5, 0.2, stay_dead]]
    summary = as_study(Matrix(moves, [[0, 1, 0], [0, 0, 0], [0, 0, 0]], census="post")).table.summary
    assert (summary.R0, summary.e0) == pytest.approx((2.5, 3))
    assert any("holds the dead" in note for note in summary.notes)
    assert len(as_study(ELDERS).table.model) == 3


def test_a_reintroductions_risk_is_that_of_being_below_at_the_time():
    release = Scenario("Release", actions=[Action(release=20, to_step=1)])
    study = one_class(0.5, 0, start=0, steps=2, threshold=10, runs=20_000)
    result = forecast(study, [release])
    assert result.scenarios[1].risk == pytest.approx([1, 0, stats.binom.cdf(9, 20, 0.5)], abs=0.012)
    assert "Still below 10" in results_table(result)
    found = quota(study, "release", risk=0.2)
    assert (found.action.release, "still being below 10" in how_many(found).sentence) == (8, True)


@pytest.mark.parametrize(("start", "warned"), [([1000, 4], True), ([0, 5], False), ([5000, 0], False)])
def test_a_start_with_few_breeders_is_warned_of(start, warned):
    # One egg in 2,000 lives to breed within the step, or in the last start, one in 1,000.
    survival = 0.001 if start[0] > 1000 else 0.0005
    fish = Matrix([[0, 0], [survival, 0.8]], [[400 * survival, 320], [0, 0]], census="post")
    assert any("breeding age" in note for note in forecast(fish, start=start, steps=1).warnings) == warned


def test_alternatives_are_not_beaten_by_both():
    culls = [Scenario(f"Cull {share}%", [Change("survival", times=1 - share / 100)]) for share in (20, 30)]
    found = by_topic(
        one_class(0.75, 0.5, aim="fewer", start=1000, steps=5).replace(scenarios=culls, combine=True)
    )
    assert found["helps_most"].answer == found["projected_size"].answer == "Cull 30%"


@pytest.mark.parametrize(("times", "answer"), [(1.203, ""), (1.5, "B")])
def test_no_winner_is_named_within_the_runs_own_error(times, answer):
    plans = [
        Scenario("A", [Change("fecundity", times=1.2)]),
        Scenario("B", [Change("fecundity", times=times)]),
    ]
    for seed in range(5):
        found = recommendation(forecast(one_class(0.6, 0.4), plans, start=70, steps=10, runs=200, seed=seed))
        assert (found.answer, "too close to call" in found.sentence) == (answer, not answer)


def test_a_better_rate_that_loses_within_the_forecast_is_explained():
    # Only the old are there, and they soon die. Their births count at once; the young's only after the end.
    table = LifeTable([0, 1, 2, 3], [100, 90, 80, 70], [0, 0, 1, 0.5], made_up=True)
    plans = [Scenario("Young", [Change("fecundity", age=2, times=3)]), Change("fecundity", age=3, times=2)]
    found = by_topic(
        with_options(as_study(table), {"start": [0, 0, 500, 0], "steps": 1}).replace(scenarios=plans)
    )
    assert found["helps_most"].answer == "Young" != found["projected_size"].answer
    assert "“Young” has the best growth rate" in found["recommendation"].sentence


@pytest.mark.parametrize("young", np.arange(2.9, 3.3, 0.02).round(2))
def test_too_few_is_said_exactly_when_the_interval_holds_0(young):
    study = as_study(
        TableData({"age": (0, 1, 2), "survivors": (40, 20, 0), "fecundity": (0, young, 0)}).table
    )
    found = by_topic(study)
    assert ("too_few" in found) == (found["how_sure"].figures["lower"] <= 0)
    assert bool(found["harvest"].warnings) == ("too_few" in found)
    assert (columns_of(study)[0].verdict.tone == "doubtful") == ("too_few" in found)


def test_a_columns_interval_does_not_depend_on_which_what_ifs_are_on():
    study = as_study(LifeTable([0, 1, 2], [40, 20, 9], [0, 1, 2], open_survival=0.5))
    more = study.replace(scenarios=[Change("survival", from_age=2, to_age=90, times=0.5)])
    assert more.uncertainty.spreads[0] == study.uncertainty.spreads[0]


def test_a_matrix_stays_when_its_time_unit_changes():
    annual = MatrixTable(Matrix([[0, 0], [0.5, 0]], [[0, 4], [0, 0]], census="post"))
    assert annual.replace(time_unit="week").summary.verdict == "Growing: doubles every 2.0 weeks"
    assert "without the matrix" in annual.replace(born=2).warnings[0]


def test_variation_that_leaves_the_verdict_standing_adds_nothing_to_it():
    # λ is 1.25, and so doubles the population in ln 2 / ln 1.25 years.
    (column,) = columns_of(one_class(0.75, 0.5, fecundity_cv=0.1))
    assert str(column.verdict) == "Growing: doubles every 3.1 years"
