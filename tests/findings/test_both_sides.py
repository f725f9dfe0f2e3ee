"""Each branch of a finding, with a case on each side of the line at which its answer changes."""

import math
from dataclasses import replace

import numpy as np
import pytest

import lifetable
from lifetable import Action, Change, LifeTable, LifeTableError, Matrix, Scenario, compare, findings_for
from lifetable.findings import certainty, forecast, growth, management, survival
from lifetable.findings.comparison import columns_of, comparison_table, headline
from lifetable.findings.figures import MAIN, MEASURES
from lifetable.findings.plans import recommendation, results_table, share_of_runs
from lifetable.findings.verdict import verdict_of
from lifetable.forecast.options import ForecastOptions
from lifetable.forecast.quota import Quota
from lifetable.matrix.implied import MatrixTable
from lifetable.records.analysis import Analysis
from lifetable.records.frailty import Mixture
from lifetable.records.kaplan_meier import LogRank
from lifetable.records.laws import LAWS, Fit, Fits
from lifetable.study.forecasting import with_options
from lifetable.study.study import NamedTable, Settings, as_study
from tests.reference import PART_B

# None die or are born, so every run is the same.
STILL = Matrix([[1]], [[0]])
FROST = Scenario("Frost", [Change("fecundity", times=0.25)], on=False)


def annual(young, followed=40, **options):
    """R0 = λ = young / 2."""
    return LifeTable([0, 1], [followed, followed / 2], [0, young], **options)


def beside(table, other):
    return as_study(table, "Here").replace(populations=(NamedTable("There", as_study(other).data),))


def with_frost(table, chance, frost=FROST):
    study = as_study(table).replace(scenarios=[frost])
    return with_options(study, {"bad_year": "Frost", "bad_year_chance": chance})


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((None, None), ""),
        ((None, 2), "up to 2.000"),
        ((1, None), "1.000 or more"),
        ((0, 2), "0.000 to 2.000"),
    ],
)
def test_an_interval_in_words(interval, text):
    assert certainty.interval_text(interval) == text


@pytest.mark.parametrize(
    ("table", "key", "estimate", "declines"),
    [
        (annual(4), "r", math.log(2), True),
        (LifeTable(None, [40, 20], [0, 4]), "R0", 2, True),
        (LifeTable([0, 1], [40, 20]), "e0", 1, False),
    ],
)
def test_how_sure_falls_back_from_r_to_r0_to_e0(table, key, estimate, declines):
    found = certainty.how_sure(as_study(table))
    assert (found.answer, found.figures["estimate"]) == (key, pytest.approx(estimate))
    assert found.figures["lower"] < estimate < found.figures["upper"]
    assert ("declines in" in found.sentence) == declines
    with pytest.raises(LifeTableError, match="nothing to put"):
        certainty.how_sure(as_study(LifeTable(None, [40, 20])))


@pytest.mark.parametrize(
    ("other", "answer", "difference"),
    [
        (annual(4.4, 400), "could be chance", math.log(1.1)),
        (annual(6, 400), "differ", math.log(1.5)),
        (annual(2.8, 400), "differ", math.log(0.7)),
        (annual(6, 400, time_unit="week"), "differ", 1),
        (annual(0, 400), "could be chance", -2),
    ],
)
def test_populations_are_compared_by_r_or_else_by_r0(other, answer, difference):
    study = beside(annual(4, 400), other).replace(scenarios=[Change("fecundity", times=9)])
    (found,) = certainty.populations_differ(study)
    assert (found.answer, found.figures["difference"]) == (answer, pytest.approx(difference))
    assert found.figures["lower"] < difference < (found.figures["upper"] or math.inf)
    assert ("could be chance" in found.sentence) == (answer != "differ")


def test_populations_with_nothing_to_compare():
    rates, no_births = annual(4, 1), LifeTable([0, 1], [40, 20])
    for pair in ((rates, annual(4)), (annual(4), rates), (annual(4), no_births)):
        assert certainty.populations_differ(beside(*pair)) == []


def test_each_population_is_judged_by_its_own_animals():
    found = certainty.too_few(beside(annual(2.2, made_up=True), annual(2.2, 30)))
    assert [(name, each.sentence[:10]) for name, each in found.items()] == [("There", "30 animals")]
    assert found["There"].figures["R0_lower"] < 1 < found["There"].figures["R0_upper"]


@pytest.mark.parametrize(("young", "doubt"), [(4.2, True), (2.1, False), (9, False)])
def test_too_few_follows_the_long_run_rate(young, doubt):
    # Frost in half the years halves λ.
    found = certainty.too_few(with_frost(annual(young, 100), 0.5))
    assert ["good and bad" in each.sentence for each in found.values()] == [True] * doubt


def test_a_year_with_no_young_ends_an_annual():
    study = with_frost(annual(9, 1), 0.1, replace(FROST, changes=(Change("fecundity", times=0),)))
    found = growth.verdict(study.comparison.outcomes[0])
    assert (found.answer, found.figures["stochastic_r"]) == ("Declining", None)
    assert found.sentence.startswith("Dying out")


def test_the_harvest_of_an_annual_with_bad_years():
    study = with_frost(annual(8, 1), 0.5)
    for found in (management.harvest(study), management.birth_control(study)):
        assert found.figures["share"] == pytest.approx(0.5, abs=0.01)
        assert "long run" in found.notes[-1]
    assert "good and bad" in management.harvest(study).sentence
    assert management.birth_control(study, to_age=0).answer == "not enough"
    with pytest.raises(LifeTableError, match="not in the study"):
        management.harvest(with_options(study, {"bad_year": "Flood"}))


def test_the_harvests_figures_at_its_limits():
    none, every = management.harvest(as_study(annual(1))), management.harvest(as_study(annual(4)), from_age=1)
    assert none.figures == {"share": 0, "remove_share": 0}
    assert every.figures == {"share": 1, "remove_share": 1}
    assert "0.500, so" in none.sentence
    assert "no margin" in every.notes[-1]


def test_a_harvest_with_the_young_is_for_a_whole_step():
    study = as_study(Matrix([[0.75]], [[0.5]], step=2))
    assert "harvest is 20%" in management.harvest(study).sentence
    assert "too, it is" not in management.harvest(study, stage="Stage 1").sentence


@pytest.mark.parametrize(
    ("aim", "answer", "change", "words"),
    [
        ("more", "Triple", 3, "1% more of any one raises"),
        ("fewer", "Halve", 0.5, "1% less of any one lowers"),
    ],
)
def test_the_aim_turns_the_advice_round(aim, answer, change, words):
    plans = [Scenario(name, [Change("fecundity", times)]) for name, times in (("Triple", 3), ("Halve", 0.5))]
    found = growth.helps_most(compare(annual(4), plans), aim)
    assert found.answer == answer
    assert found.figures == pytest.approx({"r": math.log(2 * change), "r_change": math.log(change)})
    assert ("fewer" in found.sentence, "helps most" in found.sentence) == (aim == "fewer", True)
    assert words in management.where_to_act(with_options(as_study(annual(4)), {"aim": aim})).sentence
    others = [plan for plan in plans if plan.name != answer]
    assert growth.helps_most(compare(annual(4), [*others, Change("fecundity", 1)]), aim).answer == ""
    assert growth.helps_most(compare(annual(0), plans), aim) is None


def test_what_ifs_are_ranked_by_one_measure_if_the_years_reverse_any():
    study = as_study(annual(2.2, 1)).replace(scenarios=[Change("fecundity", times=4)])
    rates = growth.ranked_rates(with_options(study, {"fecundity_cv": 0.8}).comparison, "more")
    assert np.diff([*rates.values()]) == pytest.approx(-math.log(4))


def test_a_goal_carries_only_the_notes_that_its_change_brings():
    table = LifeTable([0, 1, 2], [100, 90, 20], [0, 0, 2])
    found = management.how_much(as_study(table), lifetable.goal_seek(table, "survival"))
    assert [note.partition(" was held")[0] for note in found.notes] == ["With this change: Survival"]


def test_breaking_even_is_neither_growth_nor_decline():
    change = Change("fecundity", times=1)
    found = [
        management.trade_off(lifetable.sweep(PART_B, change, span, change, [1]))
        for span in ([1, 2], [0.5, 1], [0.5, 0.9, 1, 1.1])
    ]
    assert [(each.answer, each.figures["share_growing"]) for each in found] == [
        ("always grows", 0.5),
        ("never grows", 0),
        ("breaks even", 0.25),
    ]


def test_which_findings_a_study_has():
    def topics(study):
        return [found.topic for found in findings_for(study)]

    table = LifeTable(range(3), [1, 0.5, 0.1], [0, 1, 2], stages=["Egg", "Adult", "Adult"])
    plans = [Change("fecundity", times=2), Change("fecundity", times=0), Scenario("Cull", [Action(remove=1)])]
    study = with_options(as_study(table).replace(scenarios=plans), {"runs": 10, "steps": 2})
    assert topics(study) == [
        *("verdict", "helps_most", "where_to_act", "harvest", "why_it_changed"),
        *("recommendation", "projected_size", "risk"),
        *("matrix_growth", "stage_growth", "settling", "momentum", "curve_type"),
    ]
    assert findings_for(study)[2].answer == "survival (Egg)"
    assert topics(LifeTable(None, [1, 0.5])) == ["verdict", "curve_type"]
    assert "momentum" not in topics(with_options(study, {"start": 0}))
    assert "risk" not in topics(with_options(study, {"counted": {"age": 9}}))


def test_the_table_of_the_comparison_has_units_only_if_all_share_them():
    assert "G (years)" in comparison_table(beside(annual(4, 1), annual(6, 1)))
    mixed = beside(annual(4, 1), annual(6, 1, time_unit="week")).replace(settings=Settings(notation="nx"))
    assert comparison_table(mixed)["T"] == ["1.000", "1.000"]
    assert [column.time_unit for column in columns_of(mixed)] == ["year", "week"]
    assert len(comparison_table(as_study(LifeTable([0, 1], [1, 0.5])))) == 3
    assert [measure.key for measure in MAIN] == ["R0", "G", "r"]
    assert MEASURES["R0"].heading("year") == "R0"


def test_a_cull_needs_a_forecast_whatever_the_years():
    study = with_frost(annual(4, 1), 0.5).replace(scenarios=[FROST, Scenario("Cull", [Action(remove=1)])])
    found = verdict_of(study.comparison.outcomes[1])
    assert (found.words, found.follows_r, "usual year" in found.caveat) == ("Needs a forecast", False, True)


@pytest.mark.parametrize(
    ("model", "answer", "words"),
    [
        (Matrix([[0.5]], [[1]]), "at once", "one lifetime"),
        (Matrix([[0.5]], [[0]]), "never", "no stable"),
        (Matrix([[0, 0], [0.5, 0]], [[0, 1], [0, 0]]), "never", "never die away"),
    ],
)
def test_why_there_is_no_damping(model, answer, words):
    found = forecast.settling(model)
    assert (found.answer, words in found.sentence) == (answer, True)


def test_only_a_table_that_was_given_can_agree_with_its_matrix():
    for table, rate, agrees in ((annual(4), 2, True), (annual(0), 0, False)):
        found = forecast.matrix_growth(table, lifetable.leslie_matrix(table))
        assert (found.figures["lambda"], "agrees" in found.sentence) == (pytest.approx(rate), agrees)
    model = Matrix([[0.5]], [[1]])
    assert "agrees" not in forecast.matrix_growth(MatrixTable(model), model).sentence


def moved(**numbers):
    return [
        Scenario(name, [Action(release=number, cost=2) if number >= 0 else Action(remove=-number)])
        for name, number in numbers.items()
    ]


@pytest.mark.parametrize(
    ("plans", "options", "answer", "words"),
    [
        ([], {}, "", "10 females become about 10 (10 to 10) in 3 years."),
        (moved(A=-1), {}, "", "Only doing nothing ends at 10 females or more"),
        (moved(A=0), {}, "", "Doing nothing and “A” are too close"),
        (moved(A=1, B=1), {"target": 12}, "", "“A” and “B” are too close"),
        (moved(A=1, B=2), {"target": 20}, "B", "leaving about 16"),
        (moved(A=1, B=-4), {"aim": "fewer"}, "B", "leaving about 0"),
        (moved(A=1), {"start": 0}, "A", "there are no females"),
    ],
)
def test_the_outlook_of_a_population_without_luck(plans, options, answer, words):
    result = lifetable.forecast(STILL, plans, **{"start": 10, "steps": 3, "runs": 5} | options)
    found, advice = forecast.outlook(result), recommendation(result)
    assert (found.answer, advice.answer) == (answer, answer)
    assert words in f"{found.sentence} {advice.sentence}"
    assert not any("Every year is alike" in note for note in found.notes)


def test_the_outlook_of_a_population_that_dies_out():
    result = lifetable.forecast(Matrix([[0]], [[0]]), start=10, steps=3, runs=5)
    assert "10 females die out within 3 years" in forecast.outlook(result).sentence
    assert "falls below 2 within 3 years in all of 5 runs" in forecast.risk(result).sentence
    assert result.scenarios[0].ratio is None


def test_the_table_of_results_has_only_the_totals_in_use():
    result = lifetable.forecast(STILL, moved(A=2), start=10, steps=3, runs=5, threshold=15)
    assert list(results_table(result).values())[1:] == [
        ["every run", "every run"],
        ["10", "16"],
        ["10 to 10", "16 to 16"],
        ["", "6"],
        ["", "12"],
        ["every run", "no run"],
    ]
    assert "is still below 15 after 3 years" in forecast.risk(result).sentence
    assert share_of_runs(0.2, 5) == "20% of 5 runs"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "largest quota that holds the median size after 6 years at or above 50 is 4 females a year"),
        ({"question": "cull", "step": 2}, "smallest cull that brings the median size"),
        ({"step": 2}, "every 2 years"),
        ({"action": Action(remove=4, age=1)}, "quota at age 1 that"),
        ({"size": None, "risk": 0.1}, "falling below 9 within 6 years to 10%"),
        ({"size": None, "risk": 0}, "to 0%"),
        ({"outcome": "impossible"}, "not even one of 0"),
    ],
)
def test_a_quota_in_words(changes, words):
    quota = replace(Quota("quota", Action(remove=4), "found", 50, None, 9, 6, "year", 1, ()), **changes)
    found = forecast.how_many(quota)
    assert words in found.sentence
    assert found.figures["number"] == (None if "outcome" in changes else 4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no crowding"),
        ({"capacity": 9}, "a ceiling of 9"),
        ({"capacity": 9, "crowding": "births"}, "births falling"),
        ({"survival_sd": 0.1}, "SD 0.1"),
        ({"survival_sd": [0, 0.1]}, "each class"),
    ],
)
def test_the_plan_in_words(options, words):
    assert words in forecast.plan_in_words(ForecastOptions(**options))


@pytest.mark.parametrize(
    ("p_value", "expected", "answer", "words"),
    [
        (0.049, 5, "differ", "p = 0.049"),
        (0.05, 5, "could be chance", "p = 0.05"),
        (0.001, 4.9, "too few", "p = 0.001"),
        (0.0009, 9, "differ", "p < 0.001"),
    ],
)
def test_the_log_rank_verdict_at_its_limits(p_value, expected, answer, words):
    found = survival.groups_differ(Analysis({}, LogRank(1, 1, p_value, expected), (), ()))
    assert (found.answer, words in found.sentence) == (answer, True)


@pytest.mark.parametrize(("second", "tied"), [(11.9, True), (12, False)])
def test_laws_within_2_of_the_best_are_as_good(second, tied):
    found = survival.best_law(Fits((Fit(LAWS[0], "", aic=second), Fit(LAWS[1], "", aic=10)), ()))
    assert (found.answer, "but Constant cannot" in found.sentence) == ("Gompertz", tied)
    assert found.sentence.count("Gompertz") == 1


def test_a_median_that_is_a_range_or_not_reached():
    def sentence(curve):
        return survival.median_survival(Analysis({"All": curve}, None, (), ()), "day").sentence

    boxed, alive = lifetable.turnbull([1.234], [4.567]), lifetable.kaplan_meier([1], [0])
    assert sentence(boxed).endswith("is between 1.23 and 4.57 days.")
    assert sentence(alive).endswith("not reached.")


@pytest.mark.parametrize(
    ("survivors", "name", "answer", "words"),
    [
        ([1, 0.5, 0.25], "Type II", "II", "In Type II,"),
        ([1, 0.5, 0.25], "Type I", "II", "under “Type I” is closest to Type II"),
        ([1, 0.5, 0.25], "Voles", "II", "Voles is closest"),
        ([8, 6, 5], "Voles", "too few", "looks like"),
        ([8, 6, 0], "Voles", "", "too few ages"),
    ],
)
def test_a_curves_type_is_said_under_its_name(survivors, name, answer, words):
    found = survival.curve_type(LifeTable(range(3), survivors), name)
    assert (found.answer, words in found.sentence) == (answer, True)


def test_the_slope_of_a_mixtures_hazard():
    found = [survival.hidden_frailty(Mixture(4, 1, ageing, 0.25)) for ageing in (1, 27 / 16)]
    assert [(each.answer, each.figures["slope"]) for each in found] == [
        ("falls", -11 / 16),
        ("does not fall", 0),
    ]


@pytest.mark.parametrize("bad_years", [False, True])
def test_what_is_said_of_the_baseline_does_not_depend_on_the_other_columns(bad_years):
    def said(study):
        study = with_options(study, {"steps": 2, "runs": 20})
        found = [
            *findings_for(study),
            management.how_much(study, lifetable.goal_seek(study.table, "survival")),
        ]
        about_others = (
            "helps_most",
            "why_it_changed",
            "populations_differ",
            "projected_size",
            "recommendation",
        )
        return [(each.sentence, each.figures) for each in found if each.topic not in about_others]

    alone = with_frost(annual(2.6), 0.1 * bad_years).replace(title="Here")
    others = alone.replace(
        scenarios=[FROST, Change("fecundity", times=0.1)],
        populations=(NamedTable("There", as_study(annual(0.5, 400)).data),),
    )
    assert said(others) == said(alone)
    why = management.why_it_changed(others, others.scenarios[1])
    assert why.sentence.startswith("For a usual year") == bad_years
    assert "“Here” by" in certainty.populations_differ(others)[0].sentence


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (LifeTable([0, 1], [10, 5], [0, 3]), ["R0", "G", "r"]),
        (LifeTable(None, [10, 5], [0, 3]), ["R0"]),
        (LifeTable([0, 1], [10, 5]), ["e0"]),
    ],
)
def test_the_headline_is_the_main_figures_that_there_are_or_else_life_expectancy(table, keys):
    assert [measure.key for measure in headline(as_study(table))] == keys
