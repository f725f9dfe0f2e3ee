"""A forecast's notes, limits and draws, mostly on populations so simple that every run is known."""

import math

import numpy as np
import pytest
from scipy import stats

from lifetable import (
    Action,
    Change,
    LifeTable,
    LifeTableError,
    Matrix,
    Scenario,
    forecast,
    leslie_matrix,
    project,
    quota,
)
from lifetable.forecast import engine, results
from lifetable.forecast.chance import ByChance
from lifetable.forecast.forecaster import check_work
from lifetable.forecast.options import ForecastOptions
from lifetable.forecast.projection import momentum, usual_steps
from lifetable.forecast.treated import Rates
from lifetable.forecast.years import Years
from lifetable.study.forecasting import lenient_forecast, with_options
from lifetable.study.study import NamedTable, as_study

# None die or are born, so every run is the same.
STILL = Matrix([[1]], [[0]])
HERD = Matrix([[0.8]], [[0.4]], census="post")
AGES = LifeTable([0, 1, 2], [1, 0.5, 0.25], [0, 1, 2], stages=["Young", "Adult", "Adult"])
ELDERS = Matrix([[0.3, 0], [0.1, 0.9]], [[0.2, 0], [0, 0]], census="post")
FROST = Scenario("Frost", [Change("survival", times=0.5)], on=False)


def brief(study, *plans, **options):
    return forecast(study, plans, **{"steps": 2, "runs": 5, "start": 100} | options)


@pytest.mark.parametrize(
    ("words", "study", "options", "said"),
    [
        ("is alike", HERD, {}, True),
        ("is alike", HERD, {"survival_sd": 0.1}, False),
        ("is alike", HERD, {"fecundity_cv": 0.1}, False),
        ("is alike", as_study(HERD).replace(scenarios=[FROST]), {"bad_year": "Frost"}, False),
        ("can halve", Matrix([[0.8]], [[0.4]]), {"survival_sd": 0.1}, True),
        ("can halve", Matrix([[0.8]], [[0.4]]), {}, False),
        ("can halve", HERD, {"survival_sd": 0.1}, False),
        ("above its ceiling", HERD, {"capacity": 99}, True),
        ("above its ceiling", HERD, {"capacity": 100}, False),
        ("above its ceiling", HERD, {"capacity": 99, "crowding": "births"}, False),
        ("uncrowded", HERD, {"capacity": 99, "crowding": "births"}, True),
        ("uncrowded", HERD, {"capacity": 99}, False),
        ("Crowding was not", HERD, {"crowding": "births"}, True),
        ("Crowding was not", HERD, {"crowding": "births", "capacity": 99}, False),
        ("Crowding was not", HERD, {}, False),
        ("correlation", HERD, {"correlation": 0.5, "survival_sd": 0.1}, True),
        ("correlation", HERD, {"correlation": 0.5, "fecundity_cv": 0.1}, True),
        ("correlation", AGES, {"correlation": 0.5, "survival_sd": [0, 0.1], "fecundity_cv": 0.1}, False),
        ("correlation", HERD, {}, False),
        ("but not its removals", as_study(HERD).replace(scenarios=[FROST]), {"bad_year": "Frost"}, False),
        (
            "but not its removals",
            as_study(HERD).replace(scenarios=[Scenario("Frost", [Action(remove=1)], on=False)]),
            {"bad_year": "Frost"},
            True,
        ),
        ("stable mix of ages", HERD, {}, True),
        ("at the start", HERD, {"start": [100]}, False),
        ("all newborn", STILL, {}, True),
        ("none past breeding", ELDERS, {}, True),
        ("held there", Matrix([[0]], [[1e12]]), {"steps": 9}, True),
        ("held there", Matrix([[0]], [[1e12]]), {"steps": 8}, False),
        ("SD was lowered", HERD, {"survival_sd": 0.39}, False),
        ("SD was lowered", STILL, {"survival_sd": 0.39}, False),
        (
            "SD was lowered",
            as_study(HERD).replace(scenarios=[Change("survival", set=0.9, to_step=1)]),
            {"survival_sd": 0.31},
            True,
        ),
    ],
)
def test_a_note_is_given_only_where_it_applies(words, study, options, said, monkeypatch):
    monkeypatch.setattr(engine, "_SETTLING", 0)
    monkeypatch.setattr(engine, "_LONG_RUN", 1)
    assert any(words in note for note in brief(study, **options).notes) == said


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        (HERD, {"survival_sd": 0.41}, "below 0.4 "),
        (Matrix([[0.5]], [[1]]), {"survival_sd": 0.5}, "below 0.5 "),
        (AGES, {"survival_sd": [0.1] * 4}, "each of the 2 "),
        (Matrix([[0.5]], [[0.5]]), {"capacity": 9, "crowding": "births"}, "can grow"),
        (STILL, {"capacity": 9, "crowding": "births"}, "undefined"),
        (ELDERS, {"counted": {"stage": "Stage 2"}}, "No counted animals"),
        (LifeTable(range(3), [9, 4, 0], [0, 3, 0]), {"start": [1, 1, 1]}, "counted at “2”"),
        (LifeTable(range(3), [9, 4, 0], [0, 3, 0]), {"counted": {"age": 2}}, "cannot be found"),
        (HERD, {"start": 0}, "is empty"),
        (HERD, {"bad_year": "Frost"}, "Add it"),
        (HERD, {"years": {"Wet": 1}}, "Choose from"),
        (HERD, {"years": {"My table": 0}}, "weight of 0"),
        (as_study(HERD).replace(scenarios=[Change("survival", 1, from_step=3)]), {}, "starts after"),
    ],
)
def test_a_forecast_that_cannot_be_run_says_why(study, options, words):
    with pytest.raises(LifeTableError, match=words):
        brief(study, **options)


@pytest.mark.parametrize(
    ("name", "allowed", "refused"),
    [
        ("steps", [1], [0, 1.5]),
        ("runs", [1], [0]),
        ("seed", [0], [-1]),
        ("start", [0, 1e15], [-0.5, 2e15]),
        ("threshold", [0], [-0.5]),
        ("capacity", [0.5], [0]),
        ("survival_sd", [0, 0.5], [-0.1, 0.51]),
        ("fecundity_cv", [0, 10], [-0.1, 10.1]),
        ("correlation", [-1, 1], [-1.1, 1.1]),
        ("bad_year_chance", [0, 1], [-0.1, 1.1]),
        ("years", [{"A": 0, "B": 1}], [{"A": -0.5}]),
        ("aim", ["fewer"], ["less"]),
        ("crowding", ["births"], ["none"]),
    ],
)
def test_the_range_of_each_option(name, allowed, refused):
    for value in allowed:
        assert getattr(ForecastOptions(**{name: value}), name) == value
    for value in refused:
        with pytest.raises(LifeTableError, match=name):
            ForecastOptions(**{name: value})


def test_work_is_bounded_by_runs_steps_and_classes_together():
    check_work(10_000, 1000, 1)
    for work in ((10_000, 1001, 1), (1000, 1000, 10**6)):
        with pytest.raises(LifeTableError, match="runs × steps"):
            check_work(*work)


def test_a_year_needs_the_baselines_classes_and_a_failed_what_if_fails_alone():
    study = as_study(HERD).replace(populations=(NamedTable("Dry", as_study(Matrix([[0.8]], [[0.4]])).data),))
    with pytest.raises(LifeTableError, match="other classes"):
        brief(study, years={"Dry": 1})
    plans = [Change("survival", 1, from_step=3), Scenario("Last", [Change("survival", 0.5, from_step=2)])]
    result = lenient_forecast(with_options(study.replace(scenarios=plans), {"steps": 2, "runs": 5}))
    assert (len(result.failed), result.scenarios[1].projected.tolist()) == (1, pytest.approx([100, 120, 72]))


@pytest.mark.parametrize(
    ("options", "year", "mix", "varies"),
    [
        ({}, "an average year", False, False),
        ({"survival_sd": [0, 0.1]}, "an average year", False, True),
        ({"bad_year": "Frost"}, "a usual year", True, True),
        ({"bad_year": "Frost", "bad_year_chance": 0}, "an average year", False, False),
    ],
)
def test_what_counts_as_a_mix_of_years(options, year, mix, varies):
    climate = with_options(as_study(AGES), options).climate
    assert (climate.usual_year, climate.is_mix, climate.varies) == (year, mix, varies)


@pytest.mark.parametrize(("start", "threshold"), [(100, 20), (13, 3), (2, 1)])
def test_the_usual_threshold_is_a_fifth_of_the_start(start, threshold):
    assert brief(STILL, start=start).threshold == threshold
    assert not brief(STILL, start=start, threshold=start).starts_below


def test_a_start_by_stage_is_shared_out_as_in_the_stable_mix():
    # λ is 1, so the adults are as 2 to 1. Sixty of them have 30 survivors with 2 young each.
    assert brief(AGES, start=[0, 90], counted={"age": 1}).scenarios[0].projected[0] == pytest.approx(60)
    assert brief(AGES, start=[0, 90]).scenarios[0].projected[1] == pytest.approx(90)
    barren = AGES.replace(fecundity=[0, 0, 0])
    assert brief(barren, start=[0, 90], counted={"age": 1}).scenarios[0].projected[0] == 45


def test_ages_put_on_a_grid_belong_to_the_row_that_holds_them():
    uneven = LifeTable([0, 0.1, 0.3, 0.4], [1, 1, 1, 1], [0, 0, 0, 1])
    sizes = [brief(uneven, start=[1, 2, 4, 8, 16], counted={"age": age}) for age in uneven.ages]
    assert [each.scenarios[0].projected[0] for each in sizes] == [1, 6, 8, 16]


def test_totals_and_the_last_row_of_a_plan_that_runs_out():
    parts = [Action(remove=70, cost=2), Action(release=5, to_step=1), Change("survival", 1, cost=7, every=2)]
    result = brief(STILL, Scenario("Plan", parts), steps=3)
    last = result.to_frame().loc["Plan"].drop(["stochastic_r", "spent"]).to_dict()
    assert {name: value for name, value in last.items() if value} == {
        "risk": 1,
        "handled": 110,
        "removed": 105,
        "released": 5,
        "shortfall": 105,
        "cost": 224,
    }
    assert any("105 of the 210" in note for note in result.notes)


def test_a_ceiling_leaves_whole_animals_and_spares_the_uncounted():
    two = Matrix([[1, 0], [0, 1]], np.zeros((2, 2)))
    row = brief(two, start=[11, 50], capacity=10.5, counted={"stage": "Stage 1"}).scenarios[0]
    assert (row.projected[-1], row.median[-1]) == (10.5, 10)


@pytest.mark.parametrize(("gone", "ratio"), [(4, 1.5), (6, None)])
def test_a_ratio_needs_the_baseline_in_95_runs_of_100(gone, ratio):
    assert results._ratio(np.full(100, 1.5), 1.0 * (np.arange(100) >= gone)) == ratio


@pytest.mark.parametrize(
    ("young", "end", "warned"),
    [
        (0.21, 89, True),
        (0.21, 91, False),
        (0.19, 111, True),
        (0.19, 109, False),
        (0.2, 89, False),
        (0.2, 111, False),
    ],
)
def test_an_end_within_a_tenth_of_the_start_points_neither_way(young, end, warned):
    plan = Scenario("Plan", [Action(remove=1e13, to_step=1), Action(release=end * 1e9, to_step=1)])
    row = brief(Matrix([[0.8]], [[young]]), plan, start=1e11, steps=1).scenarios[1]
    assert bool(row.warnings) == warned


@pytest.mark.parametrize(("aim", "best"), [("more", "Baseline"), ("fewer", "Dip")])
def test_between_equal_ends_the_risk_decides(aim, best):
    dip = Scenario("Dip", [Action(remove=90, to_step=1), Action(release=90, from_step=2)])
    assert brief(STILL, dip, aim=aim).leaders == (best,)


@pytest.mark.parametrize(
    ("question", "target", "outcome", "number"),
    [
        ("quota", {"size": 80}, "found", 10),
        ("quota", {"size": 100}, "found", 0),
        ("quota", {"size": 101}, "impossible", 0),
        ("quota", {"size": 0}, "unlimited", 0),
        ("quota", {"risk": 0}, "found", 40),
        ("quota", {"risk": 1}, "unlimited", 0),
        ("cull", {"size": 80}, "found", 10),
        ("cull", {"size": 79}, "found", 11),
        ("cull", {"size": 100}, "none needed", 0),
        ("release", {"size": 102}, "found", 1),
        ("release", {"size": 1e14}, "impossible", 0),
    ],
)
def test_a_quota_without_luck_is_plain_arithmetic(question, target, outcome, number):
    shares = []
    found = quota(Matrix([[1]], [[0]], step=3), question, **target, steps=2, runs=3, progress=shares.append)
    assert (found.outcome, found.action.number, found.time) == (outcome, number, 6)
    assert (np.diff([0, *shares, 1]) > 0).all()


@pytest.mark.parametrize(
    "asked",
    [
        {},
        {"size": 1, "risk": 0.1},
        {"size": -0.5},
        {"size": math.inf},
        {"risk": -0.1},
        {"risk": 1.1},
        {"question": "cull", "risk": 0.1},
        {"question": "harvest", "size": 1},
    ],
)
def test_a_quota_needs_one_possible_target(asked):
    with pytest.raises(LifeTableError, match="size"):
        quota(STILL, **asked)


def test_progress_rises_evenly_to_the_end():
    shares = []
    study = with_options(as_study(STILL).replace(scenarios=[Change("survival", 1)]), {"steps": 20, "runs": 4})
    lenient_forecast(study, shares.append)
    assert shares == pytest.approx(np.arange(1, 21) / 20)


def test_the_usual_number_of_steps_is_three_generations_from_20_to_100():
    for age, steps in ((2, 20), (16, 50), (60, 100)):
        table = LifeTable(np.arange(age + 1) * 10, np.ones(age + 1), np.eye(age + 1)[age])
        assert usual_steps(table, leslie_matrix(table)) == steps


def test_a_projection_at_its_limits():
    np.testing.assert_allclose(project(Matrix([[0]], [[1e12]]), [1e15], 8)[-2:, 0], [1e99, np.nan])
    assert project(HERD, [0.5], 1)[1] == pytest.approx(0.6)
    for start, steps in (([-0.5], 1), ([2e15], 1), ([0], 1), ([1], 0), ([1, 1], 1), (5, 1)):
        with pytest.raises(LifeTableError, match="start"):
            project(HERD, start, steps)
    assert momentum(HERD, [7]) == pytest.approx(1)
    assert momentum(Matrix([[0.5, 0], [0.1, 1]], [[1, 0], [0, 0]]), [1, 1]) is None


def test_vast_numbers_are_expected_numbers_beside_small_ones_that_are_drawn():
    chance, counts = ByChance(np.random.default_rng(1)), np.tile([[4e12, 8e12], [4, 8]], (2000, 1))
    destinations = np.array([[0.25, 0], [0.75, 1]])
    for found, wanted in (
        (chance.surviving(counts, np.array([0.5, 0.25])), [2, 2]),
        (chance.moving(counts, destinations), [1, 11]),
        (chance.born(counts), [4, 8]),
        (chance.taken(counts, counts.sum(axis=1) / 4), [1, 2]),
    ):
        assert (found[::2] == 1e12 * np.array(wanted)).all()
        assert found[1::2].mean(axis=0) == pytest.approx(wanted, rel=0.05)
        assert found[1::2].std(axis=0).min() > 0.5


@pytest.mark.parametrize(("mean", "given", "spread"), [(0.8, 0.1, 0.1), (0.3, 0.2, 0.2), (0.9, 0.4, 0.285)])
def test_a_years_rates_are_beta_and_gamma(mean, given, spread):
    year = Years([Matrix([[mean]], [[1]])], np.ones(1), given, 0.5).draw(np.random.default_rng(1), 100_000)
    assert (year.survival.mean(), year.survival.std()) == pytest.approx((mean, spread), abs=0.004)
    assert stats.kstest(year.fertility, stats.gamma(4, scale=0.25).cdf).statistic < 0.007


def test_the_long_run_rate_and_its_error_are_per_unit_of_time():
    kinds = [Matrix([[0]], [[young]], step=2) for young in (1, math.e)]
    found = engine.long_run(
        Years([Rates([kind]) for kind in kinds], np.array([0.5, 0.5])), np.random.default_rng(1)
    )
    assert found.rate == pytest.approx(0.25, abs=0.004)
    assert found.error == pytest.approx(0.25 / math.sqrt(300 * 200), rel=0.15)


@pytest.mark.parametrize(("wanted", "shortfall"), [(30, 0), (50, 0), (50.25, 0.5)])
def test_there_is_a_shortfall_only_if_the_animals_run_out(wanted, shortfall):
    result = brief(STILL, Scenario("Plan", [Action(remove=wanted)]))
    assert [each.shortfall for each in result.scenarios] == [0, shortfall]
    assert any("there to take" in note for note in result.notes) == bool(shortfall)


def test_a_part_with_no_cost_adds_nothing_to_the_projections_cost():
    parts = [Action(remove=10, cost=3), Action(release=5), Change("survival", times=1)]
    plan = brief(STILL, Scenario("Plan", parts)).scenarios[1]
    assert (plan.cost, plan.spent) == (2 * 10 * 3, None)
