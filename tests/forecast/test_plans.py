"""Shares, gathers, treatments and targets, against closed forms and a model of single animals."""

import math
import random

import numpy as np
import pytest
from scipy import stats

from lifetable import (
    Action,
    Change,
    LifeTable,
    LifeTableError,
    Matrix,
    MatrixTable,
    Scenario,
    compare,
    enough,
    forecast,
    quota,
)
from lifetable.base.errors import LimitError
from lifetable.findings.forecast import how_many
from lifetable.findings.plans import how_much_of, recommendation, results_table
from lifetable.findings.verdict import verdict_of
from lifetable.forecast.options import ForecastOptions
from lifetable.study.link import decode_link, encode_link
from lifetable.study.study import as_study
from lifetable.study.study_file import parse_study, study_text
from lifetable.whatif.dial import Dial

# None die or are born, so only the plan changes anything.
STILL = Matrix([[1]], [[0]])
# Each female lives on with a chance of 0.8, and has 0.4 young.
HERD = Matrix([[0.8]], [[0.4]])
CATS = Matrix([[0, 0], [0.5, 0.7]], [[0.4, 1], [0, 0]], stages=["Young", "Adult"])
BARREN = [Change("fecundity", times=0)]


def plan(*parts, name="Plan"):
    return Scenario(name, parts)


def row(population, *parts, **options):
    return forecast(population, [plan(*parts)], **{"start": 100, "steps": 3, "runs": 20} | options).scenarios[
        1
    ]


def test_a_share_takes_the_recruits_too_and_is_counted_and_costed():
    found = row(HERD, Action(remove_share=0.5, cost=10))
    assert found.projected == pytest.approx(100 * 0.6 ** np.arange(4))
    assert (found.removed, found.cost) == pytest.approx((60 + 36 + 21.6, 1176))


def test_a_share_is_binomial():
    found = row(STILL, Action(remove_share=0.3, cost=2), steps=1, runs=20_000, target=75)
    assert found.chance == pytest.approx(stats.binom.sf(74, 100, 0.7), abs=0.01)
    assert (found.handled, found.spent) == pytest.approx((30, 60), rel=0.01)


def test_a_gather_takes_only_what_is_both_picked_and_counted():
    still = Matrix(np.eye(3), np.zeros((3, 3)), stages=list("abc"))
    options = {"start": [40, 30, 20], "counted": {"from_stage": "b"}, "steps": 1}
    assert row(still, Action(remove_to=35, to_stage="b"), **options).handled == 15
    assert row(still, Action(remove_to=5, to_stage="b"), **options).median[-1] == 20
    assert row(still, Action(remove_to=80), **options).handled == 0
    with pytest.raises(LifeTableError, match="only counted animals"):
        row(still, Action(remove_to=5, stage="a"), **options)


def test_actions_at_the_same_point_run_in_the_order_written():
    share, number = Action(remove_share=0.5), Action(remove=20)
    assert [row(STILL, *parts, steps=1).projected[1] for parts in ((share, number), (number, share))] == [
        30,
        40,
    ]


@pytest.mark.parametrize(
    ("lasts", "sizes"), [(None, [80, 96, 115.2]), (2, [80, 64, 76.8]), ("life", [80, 64, 51.2])]
)
def test_a_treatment_lasts_so_many_steps_this_one_included(lasts, sizes):
    found = row(HERD, Action(treat_share=1, to_step=1, lasts=lasts, effect=BARREN))
    assert found.projected[1:] == pytest.approx(sizes)


def test_none_has_two_treatments_at_once_and_no_more_are_treated_than_there_are():
    half, many = Action(treat_share=0.5, lasts=3, effect=BARREN), Action(treat=70, lasts=3, effect=BARREN)
    assert row(STILL, half, steps=3).removed == pytest.approx(50 + 25 + 12.5)
    assert row(STILL, half, many, steps=1).handled == 100


def single_animals(chance, steps):
    """Each cat is a stage and the steps left of its treatment. Half the adults are darted for two."""
    cats, handled = [("Adult", 0)] * 30, 0
    for _ in range(steps):
        darted = [stage == "Adult" and not left and chance.random() < 0.5 for stage, left in cats]
        cats = [(stage, 2 if dart else left) for (stage, left), dart in zip(cats, darted)]
        young = sum((0.4 if stage == "Young" else 1) * (0.2 if left else 1) for stage, left in cats)
        older = [
            ("Adult", max(left - 1, 0))
            for stage, left in cats
            if chance.random() < (0.5 if stage == "Young" else 0.7)
        ]
        cats = older + [("Young", 0)] * chance.poisson(young)
        kept = [cat for cat in cats if chance.random() >= 0.1]
        cats, handled = kept, handled + sum(darted) + len(cats) - len(kept)
    return len(cats), handled


def test_the_runs_agree_with_a_model_of_single_animals():
    chance = np.random.default_rng(5)
    sizes, handled = np.transpose([single_animals(chance, 4) for _ in range(2500)])
    dart = Action(treat_share=0.5, stage="Adult", lasts=2, effect=[Change("fecundity", times=0.2)])
    found = row(CATS, dart, Action(remove_share=0.1), start=[0, 30], steps=4, runs=10_000, target=25)
    assert found.chance == pytest.approx((sizes >= 25).mean(), abs=0.035)
    assert (found.handled, found.projected[-1]) == pytest.approx((handled.mean(), sizes.mean()), rel=0.03)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_of_shares_settles_to_its_own_growth_rate(seed):
    chance = random.Random(seed)
    table = LifeTable([0, 1, 2, 3], [100, 70, 50, 40], [0, 0.5, 1.2, 1], open_last=True, open_survival=0.6)
    lasts, census = chance.choice([1, 2, 3, "life"]), chance.choice(["pre", "post"])
    effect = [Change("fecundity", times=chance.random()), Change("mortality", from_age=1, times=0.5)]
    scenario = plan(
        Action(treat_share=chance.random(), from_age=1, lasts=lasts, effect=effect),
        Action(remove_share=chance.random() / 3, from_age=chance.choice([1, 2])),
    )
    study = as_study(table if seed % 3 else CATS)
    if not seed % 3:
        scenario = plan(
            Action(treat_share=0.3, lasts=lasts, effect=effect[:1]), Action(remove_share=0.2, stage="Adult")
        )
    study = study.replace(scenarios=[scenario], settings=type(study.settings)(census=census))
    sizes = forecast(study, steps=300, runs=1).scenarios[1].projected
    assert study.comparison.outcomes[1].figures["r"] == pytest.approx(
        math.log(sizes[-1] / sizes[-2]), abs=1e-6
    )


def test_the_sterile_count_in_a_plans_growth_rate():
    column = compare(
        as_study(HERD).table, [plan(Action(treat_share=0.9, lasts="life", effect=BARREN))]
    ).outcomes[1]
    # The breeders fall to 0.1 × 1.2 a step, but the sterile only to 0.8.
    assert column.figures["r"] == pytest.approx(math.log(0.8))
    assert column.figures["R0"] == pytest.approx(0.04 / (1 - 0.08))


@pytest.mark.parametrize(
    ("action", "answer"),
    [
        (Action(remove_share=0.3), "Declining"),
        (Action(remove_share=0.3, to_step=1), ""),
        (Action(remove_share=0.3, every=2), ""),
        (Action(remove_to=50), ""),
        (Action(treat=5, effect=BARREN), ""),
    ],
)
def test_only_a_share_at_every_step_gets_a_verdict_from_r(action, answer):
    assert verdict_of(compare(as_study(HERD).table, [plan(action)]).outcomes[1]).answer == answer


def test_over_good_and_bad_years_a_share_counts_too():
    drought = Scenario("Drought", BARREN, on=False)
    options = ForecastOptions(bad_year="Drought", bad_year_chance=0.2)
    study = as_study(HERD).replace(scenarios=[plan(Action(remove_share=0.15)), drought], forecast=options)
    column = study.comparison.outcomes[1]
    assert column.long_run.rate == pytest.approx(
        0.8 * math.log(1.2) + 0.2 * math.log(0.8) + math.log(0.85), abs=0.003
    )
    assert (column.figures["r"] > 0, verdict_of(column).answer) == (True, "Declining")


def test_a_shares_slider_breaks_even_where_the_closed_form_does():
    settings, even = Dial(plan(Action(remove_share=0.3))).notches(as_study(HERD).table)
    assert (settings[0], settings[-1], even) == pytest.approx((0, 1, 1 - 1 / 1.2))


def chosen(*plans, **options):
    return forecast(
        STILL, plans, **{"start": 100, "steps": 1, "runs": 200, "aim": "fewer", "target": 50} | options
    )


def cull(number, cost=None):
    return plan(Action(remove=number, cost=cost), name=f"{number} at {cost}")


@pytest.mark.parametrize(
    ("plans", "options", "leaders", "words"),
    [
        ([cull(60, 5), cull(90, 1), cull(10, 1)], {}, ["90 at 1"], "is the cheapest"),
        ([cull(60, 1), cull(90)], {}, ["90 at None"], "Give every plan a cost"),
        ([cull(10, 1), cull(20, 9)], {}, ["20 at 9"], "No plan ends at"),
        ([cull(60, 1)], {"target": 100}, ["Baseline"], "No plan is needed"),
        ([cull(60, 5), cull(90, 1)], {"threshold": 20}, ["60 at 5"], "“90 at 1” was passed over"),
        ([cull(10, 9), cull(30, 9), cull(60, 1)], {"aim": "more"}, ["30 at 9"], "takes the most"),
        ([cull(60, 3), plan(Action(remove=60, cost=3))], {}, ["60 at 3", "Plan"], "too close to call"),
    ],
)
def test_the_recommendation(plans, options, leaders, words):
    result = chosen(*plans, **options)
    assert list(result.leaders) == leaders
    assert words in recommendation(result).sentence


def test_a_chance_that_only_just_passes_is_too_close_to_call():
    # Of 100, 50 or fewer are left 9 times in 10 when each goes with a chance of 0.559.
    edge = plan(Action(remove_share=0.559, cost=1))
    assert set(chosen(edge, cull(60, 9)).leaders) == {"Plan", "60 at 9"}


def test_a_cost_that_was_not_given_is_blank_and_the_joint_column_is_never_chosen():
    study = as_study(STILL).replace(scenarios=[cull(30, 1), cull(31)], combine=True)
    result = forecast(study, start=100, steps=1, runs=5, aim="fewer", target=50)
    assert [each.spent for each in result.scenarios] == [0, 30, None, None]
    assert (results_table(result)["Cost"], result.leaders) == (["", "30", "", ""], ("31 at None",))


def test_a_chance_that_hangs_on_the_last_step_is_warned_of():
    def warned(every):
        found = row(HERD, Action(remove_to=100, every=every), steps=8, runs=200, aim="fewer", target=110)
        return any("hangs on" in note for note in found.warnings)

    assert (warned(4), warned(1)) == (True, False)


@pytest.mark.parametrize("aim", ["fewer", "more"])
def test_how_much_of_a_share_is_the_binomials_answer(aim):
    found = enough(STILL, plan(Action(remove_share=0.2)), start=1000, steps=1, target=500, aim=aim, runs=4000)
    share = found.plan.actions[0].remove_share
    chance = stats.binom.cdf(500, 1000, 1 - share) if aim == "fewer" else stats.binom.sf(499, 1000, 1 - share)
    assert (chance, found.times) == pytest.approx((0.91, share / 0.2), abs=0.025)
    assert (found.chance >= 0.9, found.is_largest) == (True, aim == "more")


@pytest.mark.parametrize(
    ("parts", "options", "outcome", "amount"),
    [
        ([Action(remove=7)], {"aim": "fewer", "target": 40}, "found", 30),
        ([Action(remove=9000)], {"aim": "fewer", "target": 40}, "found", 30),
        ([Action(release=1)], {"target": 900}, "found", 400),
        ([Action(remove=7)], {"target": 40}, "found", 30),
        ([Action(remove=7)], {"target": 101}, "impossible", 0),
        ([Action(remove=7)], {"aim": "fewer", "target": 100}, "none needed", 0),
        ([Action(remove_share=0.2)], {"target": 0}, "unlimited", 1),
        ([Action(remove_to=70)], {"aim": "fewer", "target": 40}, "fixed", 70),
        ([Action(treat_share=0.2, effect=BARREN)], {"aim": "fewer", "target": 40}, "impossible", 1),
    ],
)
def test_how_much_in_whole_animals(parts, options, outcome, amount):
    found = enough(STILL, plan(*parts), start=100, steps=2, runs=10, **options)
    assert (found.outcome, found.plan.actions[0].number) == (outcome, pytest.approx(amount, rel=0.01))
    assert (found.times is None) == (outcome in ("impossible", "fixed")) == (found.best_chance is not None)
    assert "runs" in how_much_of(found).sentence


@pytest.mark.parametrize(
    ("cost", "spent", "words"), [(5, 300, "runs, and costs about 300."), (None, None, "runs.")]
)
def test_how_much_says_what_that_amount_costs(cost, spent, words):
    # From 100 to 40 in two steps takes 60, whatever the plan began at.
    found = enough(STILL, plan(Action(remove=7, cost=cost)), start=100, steps=2, aim="fewer", target=40)
    assert (found.handled, found.spent) == (60, spent)
    assert how_much_of(found).sentence.endswith(words)


def test_how_much_of_a_change_multiplies_its_percentage():
    found = enough(HERD, plan(Change("fecundity", times=0.9)), start=1e8, steps=1, aim="fewer", runs=50)
    assert (found.times, found.plan.changes[0].times) == pytest.approx((5, 0.5), rel=0.01)


def test_the_other_rule_for_crowding_is_worked_out_and_a_median_says_its_chance():
    options = {"start": 1000, "capacity": 1000, "steps": 40, "runs": 100}
    assert (
        "hangs on how crowding works"
        in enough(HERD, plan(Action(remove=20)), target=400, **options).warnings[0]
    )
    found = quota(HERD, size=400, **options)
    assert "hangs on how crowding works" in found.warnings[0]
    assert 0.5 <= found.chance < 0.7
    assert "of runs" in how_many(found).sentence


@pytest.mark.parametrize(
    ("action", "words"),
    [
        ("remove_share = 35", "share from 0 to 1"),
        ("remove = 1, remove_to = 3", "exactly one"),
        ("treat_share = 0.2", "no effect"),
        ('treat = 2, effect = [{ rate = "fecundity", times = 1 }]', "no effect"),
        ('treat = 2, lasts = 0, effect = [{ rate = "fecundity", times = 0 }]', "lasts is"),
        ('treat = 2, lasts = "ever", effect = [{ rate = "fecundity", times = 0 }]', "life"),
        ('treat = 2, effect = [{ rate = "fecundity", times = 0, every = 2 }]', "no steps or cost"),
        ("remove = 2, lasts = 2", "Only a treatment"),
    ],
)
def test_a_bad_action_is_refused_by_place(action, words):
    text = (
        f'format = 3\n[matrix]\ntransitions = [[1]]\n[[scenario]]\nname = "Mine"\nactions = [{{ {action} }}]'
    )
    with pytest.raises(LifeTableError, match=f"Scenario 1, “Mine”.*{words}"):
        parse_study(text)


def test_a_treatment_past_the_limit_is_refused_at_once():
    with pytest.raises(LimitError, match="1,000"):
        row(CATS, Action(treat=1, lasts=10**9, effect=BARREN))


@pytest.mark.parametrize(
    ("action", "options", "version"),
    [
        (Action(remove=3), {}, 2),
        (Action(remove=3), {"target": 5, "sure": 0.8, "uncertain_rates": False}, 3),
        (Action(remove_to=0), {}, 3),
        (Action(treat_share=0.2, stage="Adult", lasts="life", cost=4, effect=BARREN), {}, 3),
        (Action(treat=2, lasts=3, effect=[Change("mortality", stage="Adult", times=0.5)]), {}, 3),
    ],
)
def test_a_plan_is_saved_whole_in_the_lowest_format_that_holds_it(action, options, version):
    study = as_study(CATS).replace(scenarios=[plan(action)], forecast=ForecastOptions(**options))
    assert study_text(study).startswith(f"format = {version}")
    for back in (parse_study(study_text(study)), decode_link(encode_link(study))):
        assert (back.scenarios, back.forecast) == (study.scenarios, study.forecast)


# One class that only survives or dies, so a run's size shows the rate that it drew.
UNSURE = MatrixTable(Matrix([[0.8]], [[0]]), survival_se=[0.05])
MANY = 10**7


def spread_of_log_size(steps, **options):
    """From the band that holds 90% of runs."""
    found = forecast(UNSURE, start=MANY, steps=steps, runs=4000, **options).scenarios[0]
    return math.log(found.upper[-1] / found.lower[-1])


def test_a_run_keeps_the_rates_that_it_drew():
    shape = 0.8 * 0.2 / 0.05**2 - 1
    lowest, highest = stats.beta.ppf([0.05, 0.95], 0.8 * shape, 0.2 * shape)
    # Drawn afresh at each step, the spread would grow only as the square root of the steps.
    assert spread_of_log_size(9) == pytest.approx(9 * math.log(highest / lowest), rel=0.06)
    assert spread_of_log_size(9, uncertain_rates=False) < 0.01


def test_years_vary_about_the_rates_that_a_run_drew():
    rates, years = spread_of_log_size(4), spread_of_log_size(4, survival_sd=0.1, uncertain_rates=False)
    assert spread_of_log_size(4, survival_sd=0.1) == pytest.approx(math.hypot(rates, years), rel=0.1)


def test_every_plan_meets_the_same_drawn_rates():
    result = forecast(UNSURE, [plan(Action(remove_share=0.5))], start=MANY, steps=2, runs=500, aim="fewer")
    nothing, culled = result.scenarios
    assert (culled.lower[-1], culled.upper[-1]) == pytest.approx(
        (nothing.lower[-1] / 4, nothing.upper[-1] / 4), rel=0.005
    )


def test_rates_cannot_be_uncertain_without_errors():
    with pytest.raises(LifeTableError, match="standard errors"):
        forecast(HERD, start=100, uncertain_rates=True)


def test_a_solved_plan_is_said_to_be_cheapest_but_marginal():
    options = {"start": 100, "steps": 1, "aim": "fewer", "target": 60}
    solved = enough(STILL, plan(Action(remove_share=0.2, cost=10), name="Cull"), **options).plan
    dear = plan(Action(remove=60, cost=100), name="Dear")
    found = recommendation(forecast(STILL, [solved, dear], **options))
    assert found.sentence.startswith("“Cull” is the cheapest, at about 4")
    assert found.sentence.endswith("Add a margin, or follow “Dear” at about 6,000.")
    assert found.answer == ""


def test_a_plan_that_also_changes_a_rate_is_no_harvest():
    mixed = plan(Action(remove=30, cost=1), Change("survival", times=0.99, cost=1))
    assert chosen(cull(10, 1), cull(30, 1), aim="more").choice.rule == "harvest"
    assert chosen(cull(10, 1), mixed, aim="more").choice.rule == "cheapest"


@pytest.mark.parametrize(
    ("change", "target", "outcome", "amount"),
    [
        # λ is 0.8 + the fecundity, which is 0.4 before the change.
        (Change("fecundity", times=0.9), 0.7, "impossible", 0),
        (Change("fecundity", add=-0.05), 1, "found", -0.2),
    ],
)
def test_a_change_is_taken_as_far_as_it_can_go(change, target, outcome, amount):
    found = enough(HERD, plan(change), start=1e8, target=target * 1e8, steps=1, aim="fewer", runs=50)
    assert (found.outcome, found.plan.changes[0].amount) == (outcome, pytest.approx(amount, abs=0.002))


def test_an_amount_shows_as_its_multiplier_or_as_why_there_is_none():
    def shown(target):
        return repr(enough(STILL, plan(Action(remove=10)), start=100, steps=1, runs=5, target=target))

    assert float(shown(80).removeprefix("<Enough of “Plan”: ").removesuffix(">")) == pytest.approx(
        2, abs=0.05
    )
    assert shown(101) == "<Enough of “Plan”: impossible>"
