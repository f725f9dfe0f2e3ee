"""What is said of plans, from results written out by hand in which no two figures are alike."""

from dataclasses import replace

import numpy as np
import pytest

from lifetable.findings import plans
from lifetable.findings.finding import Finding
from lifetable.forecast.choice import Choice
from lifetable.forecast.results import Forecast, ScenarioForecast


def row(name, chance, median, handled=0, spent=0, risk=0):
    def from_300(end):
        return np.array([300, 299, end], dtype=float)

    totals = dict.fromkeys(("removed", "released", "shortfall", "cost"), 7)
    return ScenarioForecast(
        name=name,
        projected=from_300(median + 33),
        median=from_300(median),
        lower=from_300(median - 10),
        upper=from_300(median + 20),
        risk=np.array([0, 0, risk]),
        ratio=None,
        stochastic_r=None,
        notes=(),
        chance=chance,
        handled=handled,
        spent=spent,
        **totals,
    )


def result(*rows, leaders, rule="best chance", meeting="", too_risky="", alone=0):
    """Plans are named by a letter, and the baseline is 0. The runs' own error at 9 in 10 is 0.01."""
    choice = Choice(tuple(leaders), rule, tuple(meeting), tuple(too_risky))
    scenarios = (row("0", alone, 500), *rows)
    return Forecast(scenarios, np.array([0, 5, 10]), "year", 30, 900, "fewer", (), target=160, choice=choice)


A, B = row("A", 0.96, 120, 410, 8200, risk=0.25), row("B", 1, 60, 520, 9300)
GOAL = "160 females or fewer 9 times in 10"


@pytest.mark.parametrize(
    ("found", "answer", "words"),
    [
        (result(leaders="0", alone=0.5), "", "in 50% of runs. It needs a plan."),
        (result(leaders="0", alone=0.95, meeting="0"), "", "in 95% of runs. That is sure enough."),
        (result(row("A", 0, 240), leaders="A"), "A", "“A” comes closest, leaving about 240."),
        (result(row("A", 0.4, 240), leaders="A"), "A", "“A” comes closest, in 40% of runs."),
        (result(row("A", 0.898, 140), leaders="A"), "A", "in 89.8% of runs"),
        (result(A, B, leaders="A", meeting="A", rule="cheapest"), "A", f"Only “A” ends at {GOAL}."),
        (result(A, B, leaders="A", meeting="AB", rule="cheapest"), "A", "96% of runs. It costs about 8,200."),
        (result(A, B, leaders="B", meeting="AB", rule="harvest"), "B", "takes the most, about 520 females"),
        (result(A, B, leaders="B", meeting="AB"), "B", "in all of 900 runs, leaving about 60."),
        (result(A, B, leaders="0", too_risky="AB"), "", "No plan safely ends at"),
        (result(A, B, leaders="0", too_risky="AB"), "", "“A” and “B” were passed over, for falling below 30"),
        (result(A, B, leaders="B", too_risky="0AB"), "B", "Every choice falls below 30 in over 10% of runs."),
        (result(A, B, leaders="AB", meeting="AB"), "", "160 females or fewer in 96% and every run."),
        (result(row("A", 0.001, 240), leaders="0A"), "", "No plan clearly ends at"),
    ],
)
def test_the_recommendation_quotes_its_own_plans_figures(found, answer, words):
    said = plans.recommendation(found)
    assert said.answer == answer
    assert words in said.sentence


@pytest.mark.parametrize(
    ("chance", "rivals", "rule", "words"),
    [
        (0.92, 0.93, "cheapest", "Add a margin, or follow “B” at about 900."),
        (0.92, 0.93, "harvest", "Take a little less, or follow “B”."),
        (0.93, 0.99, "cheapest", "“A” and “B” are too close to call"),
        (0.91, 0.92, "cheapest", "“A” is the cheapest, at about 400, but only just"),
        (0.91, 0.92, "cheapest", "Add a margin."),
        (0.92, 0.93, "best chance", "“A” and “B” are too close to call"),
    ],
)
def test_a_plan_only_just_passes_if_it_is_within_two_and_a_half_errors(chance, rivals, rule, words):
    both = row("A", chance, 120, 50, spent=400), row("B", rivals, 110, 40, spent=900)
    assert words in plans.recommendation(result(*both, leaders="AB", meeting="AB", rule=rule)).sentence


@pytest.mark.parametrize(
    ("fastest", "rule", "is_explained"),
    [
        ("A", "best chance", True),
        ("B", "best chance", False),
        ("", "best chance", False),
        ("A", "cheapest", False),
    ],
)
def test_a_better_growth_rate_is_explained_only_where_the_chance_chose_another(fastest, rule, is_explained):
    said = plans.recommendation(result(A, B, leaders="B", meeting="AB", rule=rule), Finding("", "", fastest))
    assert ("has the best growth rate, but that does not win over 10 years" in said.sentence) == is_explained


@pytest.mark.parametrize(("joint_chance", "is_explained"), [(1, True), (0.5, False)])
def test_a_joint_column_that_alone_meets_the_target_is_explained(joint_chance, is_explained):
    found = result(row("A", 0.03, 240), row("J", joint_chance, 60), leaders="A")
    sentence = plans.recommendation(replace(found, choice=replace(found.choice, among=("0", "A")))).sentence
    assert sentence.startswith("No plan ends at")
    assert ("“J” meets the target, but competes only if" in sentence) == is_explained


def test_the_table_has_each_plans_figures_at_the_end():
    assert plans.results_table(result(A, B, leaders="A")) == {
        "Plan": ["Left alone", "A", "B"],
        "Meets the target": ["no run", "96%", "every run"],
        "Females in 10 years": ["500", "120", "60"],
        "Range (9 in 10 runs)": ["490 to 520", "110 to 140", "50 to 80"],
        "Females handled": ["", "410", "520"],
        "Cost": ["", "8,200", "9,300"],
        "Ever below 30": ["no run", "25%", "no run"],
    }


@pytest.mark.parametrize(
    ("leaders", "meeting", "marked"), [("A", "AB", ["A"]), ("A", "", []), ("AB", "AB", [])]
)
def test_a_plan_is_marked_only_if_it_leads_alone_and_meets_the_target(leaders, meeting, marked):
    rows = plans.plan_rows(result(A, B, leaders=leaders, meeting=meeting))
    assert [each.name for each in rows if each.is_recommended] == marked


def test_the_question_names_the_start_the_target_and_the_end():
    goal = "160 females or fewer in 10 years, 9 times in 10?"
    assert plans.question(result(leaders="0")) == f"Left alone, are there {goal}"
    assert plans.question(result(A, leaders="A")) == f"Which plan takes 300 females to {goal}"


@pytest.mark.parametrize(
    ("share", "words"),
    [(0.009, "under 1%"), (0.01, "1%"), (0.125, "13%"), (0.99, "99%"), (0.991, "over 99%")],
)
def test_a_chance_is_in_whole_percents_from_1_to_99(share, words):
    assert plans.share_in_words(share) == words


@pytest.mark.parametrize(
    ("rule", "handled", "spent", "is_tied"),
    [
        ("cheapest", 40, 400, True),
        ("cheapest", 50, 900, False),
        ("harvest", 50, 900, True),
        ("harvest", 40, 400, False),
    ],
)
def test_neither_of_two_equal_plans_is_the_cheapest_or_takes_the_most(rule, handled, spent, is_tied):
    both = row("A", 0.91, 120, 50, 400), row("B", 0.91, 120, handled, spent)
    said = plans.recommendation(result(*both, leaders="AB", meeting="AB", rule=rule))
    assert said.sentence.startswith("“A” and “B” are too close to call") == is_tied
