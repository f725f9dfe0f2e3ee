"""Where a change stops: how far it can go, what it then says, and how it reads."""

import math

import numpy as np
import pytest

from lifetable import (
    Action,
    Change,
    LifeTable,
    LifeTableError,
    Matrix,
    MatrixTable,
    apply_changes,
    compare,
    contributions,
    goal_seek,
    sensitivities,
    sweep,
)
from lifetable.whatif.compare import LongRun
from lifetable.whatif.goal import response
from lifetable.whatif.operations import OPERATIONS
from lifetable.whatif.population import population_of
from lifetable.whatif.sweep import Sweep
from lifetable.whatif.where import Where, step_word
from tests.reference import PART_B

OPEN = LifeTable([0, 1, 2], [100, 40, 20], [0, 1, 2], open_survival=0.8)
LATE = LifeTable([1, 2, 3], [20, 15, 3], [1, 2, 4], born=100)
STAGED = LifeTable(None, [100, 40, 20], [0, 0, 9], stages=["Egg", "Larva", "Adult"])


def birds(census="pre", step=1):
    moves, births = [[0.1, 0], [0.3, 0.8]], [[0, 2], [0, 0]]
    return MatrixTable(Matrix(moves, births, stages=["Young", "Adult"], census=census, step=step))


@pytest.mark.parametrize(
    ("table", "rate", "where", "least", "most", "stopped"),
    [
        (PART_B, "survival", {"to_age": 1}, 0, 900 / 250, ""),
        (PART_B, "survival", {"age": 3}, 0, 1, ""),
        (PART_B, "mortality", {}, 0, 10, ""),
        (PART_B, "survivors", {"age": 2}, 10 / 250, 900 / 250, ""),
        (PART_B, "survivors", {"age": 3}, 0, 25, ""),
        (PART_B, "survivors", {"age": 4}, 1, 1, ""),
        (PART_B, "survivors", {"from_age": 1, "to_age": 2}, 10 / 250, 10 / 9, "rise"),
        (PART_B, "survivors", {}, 1e-9, 1e12, "rise"),
        (OPEN, "survival", {"age": 0}, 0, 2.5, ""),
        (OPEN, "survival", {"age": 2}, 0, 1.25, ""),
        (OPEN, "survival", {"from_age": 1}, 0, 1.25, "open class"),
        (OPEN, "mortality", {}, 1e-9, 5, ""),
        (OPEN, "mortality", {"age": 1}, 0, 2, ""),
        (LATE, "mortality", {}, 0, 1.25, ""),
        (LATE, "mortality", {"from_age": 1}, 0, 4, ""),
        (LATE, "survivors", {"age": 1}, 0.75, 5, ""),
        (LATE, "survivors", {"from_age": 1}, 1e-9, 5, "rise"),
        (LATE, "survivors", {"from_age": 2}, 0, 4 / 3, "rise"),
        (birds(), "survival", {}, 0, 2.5, ""),
        (birds(), "survival", {"stage": "Adult"}, 0, 1.25, ""),
        (birds(), "mortality", {}, 0, 5, ""),
        (MatrixTable(Matrix([[0, 0], [1, 0.5]], [[0, 1], [0, 0]])), "mortality", {}, 0, 2, ""),
        (LifeTable(range(3), [8, 8, 4], [0, 1, 1]), "mortality", {}, 0, 2, ""),
        (birds(), "mortality", {"stage": "Young"}, 0, 1 / 0.6, ""),
    ],
)
def test_a_multiplier_ends_where_a_chance_reaches_1_or_counts_meet(table, rate, where, least, most, stopped):
    reach = population_of(table).reach(Change(rate, times=1, **where))
    assert (reach.least, reach.most) == pytest.approx((least, most), rel=1e-6, abs=0)
    assert (stopped in reach.why_no_more, bool(reach.why_no_more)) == (True, bool(stopped))


@pytest.mark.parametrize(
    ("table", "rate", "options", "times", "best", "words"),
    [
        (PART_B, "fecundity", {}, 1, 1, "already"),
        (PART_B, "survival", {"target": 3, "to_age": 1}, 3.6, 2, "best possible"),
        (PART_B, "survivors", {"target": 3, "from_age": 1}, 10 / 9, math.sqrt(10 / 9), "start to rise"),
        (PART_B, "survivors", {"target": 0.1, "from_age": 1, "to_age": 2}, 0.04, 0.2, "start to rise"),
        (OPEN, "fecundity", {"target": 0.1, "from_age": 2}, 1e-9, 0.8, "already alive"),
        (OPEN, "survival", {"target": 0.1, "from_age": 1}, 0, 0.4, "best possible"),
    ],
)
def test_a_goal_says_how_far_it_got_and_what_stopped_it(table, rate, options, times, best, words):
    goal = goal_seek(table, rate, **options)
    assert (goal.change.times, goal.best_lambda) == pytest.approx((times, best), rel=1e-6, abs=0)
    assert (words in goal.sentence, goal.times) == (True, 1 if times == 1 else None)


@pytest.mark.parametrize("target", [0, -0.5, math.inf])
def test_a_target_must_be_above_0(target):
    with pytest.raises(LifeTableError, match="above 0"):
        goal_seek(PART_B, "fecundity", target=target)


@pytest.mark.parametrize(
    ("rate", "goal", "ends"),
    [
        ("fecundity", 1, (0.5, 1.5)),
        ("fecundity", 2, (0.5, 2.5)),
        ("fecundity", 0.6, (0.4, 1.2)),
        ("fecundity", 5, (0, 7)),
        ("survivors", 3, (0.04, 3.6)),
    ],
)
def test_the_response_curve_spans_today_and_the_goal(rate, goal, ends):
    times, rates = response(PART_B, goal_seek(PART_B, rate, target=math.sqrt(goal), from_age=2, to_age=2))
    assert times[[0, -1]] == pytest.approx(ends)
    assert rates == pytest.approx(np.sqrt(times))


@pytest.mark.parametrize(
    ("table", "change", "words"),
    [
        (PART_B, Change("survivors", age=2, times=4), "age 2 would be 1,?000.*between 10 and 900"),
        (PART_B, Change("survivors", age=2, set=5), "age 2 would be 5,.*between 10 and 900"),
        (
            PART_B,
            Change("survivors", from_age=1, to_age=2, set=5),
            "age 2 would be 5,.*between 10 and 1,?000",
        ),
        (PART_B, Change("survivors", age=0, set=5), "at 900 or more"),
        (PART_B, Change("survivors", times=0), "Nobody would be alive"),
        (LATE, Change("survivors", age=3, set=16), "between 0 and 15"),
        (LATE, Change("survivors", age=2, set=2), "between 3 and 20"),
        (PART_B, Change("fecundity", shift=-2), "age 2 would move to age 0.*by 1 at most"),
        (OPEN, Change("fecundity", shift=-1), "age 1 would move to age 0.*as early"),
        (STAGED, Change("fecundity", shift=-2), "start of the table.*by 1 at most"),
        (LATE.replace(born=None), Change("fecundity", age=3, shift=-3), "start of the table.*by 2 at most"),
        (OPEN, Change("survival", age=2, set=1), "ever die"),
        (PART_B.replace(fecundity=None), Change("fecundity", times=2), "no fecundity"),
        (STAGED, Change("survival", age=1, times=1), "one of its stages"),
        (STAGED, Change("survival", from_age=1, times=1), "one of its stages"),
        (STAGED, Change("survival", stage="Pupa", times=1), "one of its stages"),
        (PART_B.replace(stages="aabbc"), Change("survival", stage="z", times=1), "one of its stages"),
        (PART_B.replace(stages="aabbc"), Change("survival", age=9, times=1), "its ages, 0 to 4"),
        (PART_B, Change("survival", stage="Egg", times=1), "its ages, 0 to 4"),
        (OPEN, Change("survival", from_age=3, to_age=2, times=1), "no row"),
        (LATE, Change("fecundity", age=0, set=1), "no row"),
        (birds(), Change("survival", age=1, times=1), "its stages"),
        (birds(), Change("survival", stage="Egg", times=1), "its stages"),
        (birds(), Change("survivors", times=1), "no counts"),
        (birds(), Change("fecundity", shift=1), "no counts"),
    ],
)
def test_a_refusal_gives_the_place_and_the_room_that_there_is(table, change, words):
    with pytest.raises(LifeTableError, match=words):
        apply_changes(table, change)


@pytest.mark.parametrize(
    ("table", "change", "words"),
    [
        (PART_B, Change("fecundity", age=1, times=2), "does nothing"),
        (PART_B, Change("fecundity", age=4, set=2), "does nothing"),
        (PART_B, Change("fecundity", to_age=1, add=0.5), ""),
        (LATE.replace(fecundity=[0, 0.5, 0]), Change("fecundity", times=0), ""),
        (PART_B, Change("fecundity", shift=1), ""),
        (PART_B, Change("fecundity", shift=2), "are lost"),
        (OPEN, Change("fecundity", shift=2), ""),
        (PART_B, Change("survival", age=0, set=1), ""),
        (PART_B, Change("survival", age=0, set=0), ""),
        (PART_B, Change("survival", to_age=2, times=1.2), "0 to 1 at age 0."),
        (PART_B, Change("mortality", to_age=2, times=1.1), "0 to 1 at age 2."),
        (STAGED, Change("survival", times=2.2), "at stage Larva."),
        (PART_B, Change("survival", times=0.5), ""),
        (PART_B, Change("survival", set=0.5), "past age 3"),
        (PART_B, Change("survival", age=3, times=2), "past age 3"),
        (PART_B, Change("survivors", from_age=3, set=0.5), "past age 3"),
        (birds(), Change("survival", times=1.5), "held"),
        (birds(), Change("survival", stage="Young", times=1.5), ""),
    ],
)
def test_a_change_has_a_note_only_if_it_could_not_do_as_asked(table, change, words):
    notes = [note for note in apply_changes(table, change).notes if "never die" not in note]
    assert [words in note for note in notes] == ([True] if words else [])


def test_a_count_changed_in_an_open_class_carries_its_later_steps():
    for table in (OPEN, OPEN.replace(ages=[1, 2, 3], born=100)):
        last = table.ages[-1]
        for first, total in ((last, 0.4 + 1), (last + 1, 0.4 + 0.4 + 0.8), (last - 1, 0.2 + 1)):
            changed = apply_changes(table, Change("survivors", from_age=first, times=0.5))
            assert pytest.approx(total) == changed.summary.R0


def test_the_number_behind_each_rate_is_kept_while_the_rows_are():
    tagged = OPEN.replace(ages=[1, 2, 3], born=200, at_risk=9)
    assert apply_changes(tagged, Change("survival", times=0.5)).at_risk.tolist() == [9] * 3
    assert apply_changes(tagged, Change("survival", age=5, times=0.5)).at_risk is None


def test_variants_of_a_late_table_have_its_own_rows():
    keys = ["lx", "lxbx", "e0"]
    found = population_of(LATE).variants([Change("survivors", age=2, times=1)], [np.array([0.5, 9])], keys)
    assert (found.ages.tolist(), found.applies.tolist()) == ([1, 2, 3], [True, False])
    np.testing.assert_allclose(found.values["lx"], [[0.2, 0.075, 0.03], [np.nan] * 3])
    np.testing.assert_allclose(found.values["lxbx"][0], [0.2, 0.15, 0.12])
    assert np.isnan(found.values["e0"]).all()


@pytest.mark.parametrize("census", ["pre", "post"])
def test_changes_to_a_matrix_against_its_cells(census):
    after_breeding = census == "post"
    for change, moves, births in [
        (
            Change("mortality", stage="Adult", times=3),
            [[0.1, 0], [0.3, 0.4]],
            [0, 1 if after_breeding else 2],
        ),
        (Change("survival", stage="Young", set=0.8), [[0.2, 0], [0.6, 0.8]], [0, 2]),
        (Change("fecundity", set=3), [[0.1, 0], [0.3, 0.8]], [1.2, 2.4] if after_breeding else [3, 3]),
    ]:
        model = apply_changes(birds(census), change).model
        np.testing.assert_allclose(model.transitions, moves)
        np.testing.assert_allclose(model.fertility, [births, [0, 0]])


def test_a_matrix_whose_adults_breed_and_die():
    annual = MatrixTable(Matrix([[0, 0], [0.5, 0]], [[0, 8], [0, 0]], census="post"))
    totals = [apply_changes(annual, Change(rate, times=0.5)).summary.R0 for rate in ("survival", "mortality")]
    assert totals == pytest.approx([1, 6])
    found = population_of(annual).variants([Change("survival", times=1)], [np.array([0.5])], ["R0", "lxbx"])
    assert (found.values["R0"][0], found.values["lxbx"].sum()) == pytest.approx((1, 1))
    assert sensitivities(annual)["elasticity"].tolist() == pytest.approx([0.5] * 3)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_a_matrixs_slopes_are_per_unit_of_time(census):
    table, small = birds(census, step=2), 1e-6
    for rate, stage, _, slope in sensitivities(table).itertuples(index=False):
        change = Change(rate, stage=stage, add=small)
        moved = apply_changes(table, change).summary
        assert slope == pytest.approx((moved.finite_rate - table.summary.finite_rate) / small, rel=1e-4)
    changes = [Change("survival", times=0.5), Change("fecundity", times=3)]
    total = apply_changes(table, changes).summary.r - table.summary.r
    assert contributions(table, changes)["contribution"].sum() == pytest.approx(total)


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (Action(remove=5), "Remove 5, every year"),
        (Action(release=1, age=2, to_step=1), "Release 1 at age 2, in year 1"),
        (Action(release=0, from_age=2, to_age=2, from_step=2), "Release 0 at age 2, from year 2"),
        (Action(remove=5, from_age=1, to_age=2, every=2), "Remove 5 at ages 1 to 2, every 2 years"),
        (Action(remove=5, to_age=0, from_step=2, to_step=4), "Remove 5 up to age 0, in years 2 to 4"),
        (Action(remove=5, from_stage="a", to_stage="b", to_step=2), "stages “a” to “b”, in years 1 to 2"),
        (Action(remove=5, from_stage="a"), "from stage “a” on"),
        (Action(remove=5, to_stage="b"), "up to stage “b”"),
        (Change("survival", add=-0.25), "Subtract 0.25 from survival"),
        (Change("survival", add=0.25), "Add 0.25 to survival"),
        (Change("survival", times=1), "Raise survival by 0%"),
        (Change("survival", set=0.5), "Set survival to 0.5 "),
        (Change("fecundity", shift=-1), "1 age class earlier"),
        (Change("fecundity", shift=2), "2 age classes later"),
    ],
)
def test_a_part_in_words(part, words):
    assert words in part.describe(step="year")


@pytest.mark.parametrize(
    ("when", "due", "limited", "lasting"),
    [
        ({}, [1, 2, 3, 4, 5], False, True),
        ({"from_step": 1, "every": 1}, [1, 2, 3, 4, 5], False, True),
        ({"from_step": 2}, [2, 3, 4, 5], True, True),
        ({"from_step": 2, "every": 3}, [2, 5], True, False),
        ({"from_step": 3, "to_step": 3}, [3], True, False),
    ],
)
def test_when_a_part_is_due(when, due, limited, lasting):
    part = Action(remove=1, **when)
    assert ([*filter(part.is_due, range(1, 6))], part.is_limited, part.is_lasting) == (due, limited, lasting)


@pytest.mark.parametrize(
    "arguments",
    [
        {"remove": -0.5},
        {"release": 1},
        {"from_step": 0},
        {"every": 1.5},
        {"from_step": 3, "to_step": 2},
        {"cost": -math.inf},
        {"age": math.inf},
        {"age": 1, "to_age": 2},
        {"from_age": 1, "stage": "a"},
        {"stage": "a", "to_stage": "b"},
        {"age": 1, "from_stage": "b"},
    ],
)
def test_an_action_that_cannot_be_meant_is_refused(arguments):
    with pytest.raises(LifeTableError):
        Action(**{"remove": 1} | arguments)


@pytest.mark.parametrize("amount", [{"times": -0.5}, {"set": -0.5}, {"shift": 1.5}])
def test_an_amount_just_out_of_range_is_refused(amount):
    with pytest.raises(LifeTableError):
        Change("fecundity", **amount)


def test_ranges_hold_both_ends_whatever_the_rounding():
    table = LifeTable([0, 0.1 + 0.2, 0.7 + 0.1, 0.9], [9, 4, 2, 1], stages="abbc")
    for where in (Where(from_age=0.3, to_age=0.8), Where(from_stage=" B", to_stage="b")):
        assert where.rows(table).tolist() == [False, True, True, False]
    assert [Where(age=age).rows(table).sum() for age in (0.3, 0.8)] == [1, 1]
    uneven = LifeTable([0, 1, 3], [9, 4, 1])
    assert [step_word(each) for each in (PART_B, uneven, STAGED, None)] == ["year", "step", "step", "step"]


@pytest.mark.parametrize(("rate", "direction"), [(0.021, 1), (0.02, 0), (-0.019, 0), (-0.021, -1)])
def test_a_long_run_rate_needs_two_standard_errors(rate, direction):
    assert LongRun(rate, 0.01).direction == direction


def test_only_r0_compares_across_units_of_time():
    more = PART_B.replace(fecundity=[0, 0, 16, 0, 0])
    result = compare(PART_B, [more, more.replace(time_unit="week"), PART_B.replace(fecundity=None)])
    assert result.ranking == [("Table 2", pytest.approx(math.log(2))), ("Baseline", 0)]
    assert result.steady_rates == dict(result.ranking)
    changes = result.differences(result.outcomes[2])
    assert {key: change for key, change in changes.items() if change is not None} == {"R0": 3}
    assert (len(result.warnings), len(compare(PART_B, more).warnings)) == (1, 0)
    assert result.to_frame()["time_unit"].tolist() == ["year", "year", "week", "year"]


@pytest.mark.parametrize(("rate", "slope"), [("fecundity", -1), ("mortality", 1)])
def test_the_break_even_line_runs_in_order_whichever_way_it_slopes(rate, slope):
    table, grid = LifeTable([0, 1], [1, 0.5], [0, 2]), np.linspace(0.5, 1.5, 5)
    across, up = sweep(table, Change(rate, times=1), grid, Change("fecundity", times=1), grid).break_even().T
    assert (across if slope < 0 else 2 - across) * up == pytest.approx(np.ones(up.size))
    assert up.size > 4
    assert (np.diff(across) > 0).all()
    assert (slope * np.diff(up) > 0).all()


@pytest.mark.parametrize(
    ("first", "second", "up"), [("set", "times", 1), ("times", "set", 1), ("times", "times", -0.5)]
)
def test_a_sweep_needs_multipliers(first, second, up):
    with pytest.raises(LifeTableError, match="multipliers"):
        sweep(PART_B, Change("survival", **{first: 1}), [1], Change("fecundity", **{second: 1}), [up])
    assert sweep(PART_B, Change("survival", 1), [0], Change("fecundity", 1), [1]).rates == -math.inf


@pytest.mark.parametrize(
    ("change", "last"),
    [
        (Change("survival", times=0.5), 2),
        (Change("survival", to_age=1, times=0.5), 2),
        (Change("survival", to_age=0, times=0.5), 2),
        (Change("survival", age=2, times=0.5), 2),
        (Change("survival", to_age=3, times=0.5), 4),
        (Change("survival", to_age=3.5, times=0.5), 4),
        (Change("survival", from_age=2.5, times=0.5), 3),
        (Change("survival", from_age=4, times=0.5), 4),
        (Change("survival", to_age=1100, times=0.5), 2),
        (Change("fecundity", shift=2), 4),
        (Change("fecundity", from_age=4, shift=-1), 4),
    ],
)
def test_an_open_class_is_written_out_only_as_far_as_a_change_needs(change, last):
    assert apply_changes(OPEN, change).ages[-1] == last


def test_a_year_that_loses_a_whole_class_keeps_the_rates_of_the_older_ones():
    classes = population_of(OPEN).classes("post")
    assert classes.matrix([Change("survivors", from_age=1, set=0)]).survival.tolist() == [0, 0.5, 0.8]


def test_classes_have_room_for_the_plan_that_reaches_furthest():
    plans = [[], [Where(age=5)], [Where(age=3)]]
    classes = population_of(OPEN).classes("post", plans)
    assert classes.picked(Where(age=5)).tolist() == [False] * 5 + [True, False]


def test_only_a_multiplier_is_typed_as_a_percentage():
    typed = {key: operation.typed_per_unit for key, operation in OPERATIONS.items()}
    assert typed == {"times": 100, "set": 1, "add": 1, "shift": 1}
    assert all(operation.usual > 0 for operation in OPERATIONS.values())


@pytest.mark.parametrize(("across", "up"), [([1, 2, 3], [4, 5]), ([4, 5, 6], [1, 2]), ([1, 2, 9], [4, 5])])
@pytest.mark.parametrize("slope", [1, -1])
def test_an_upright_stretch_of_the_break_even_line_is_in_order(across, up, slope):
    # It runs up the middle column for two rows, and then slants to one side.
    rates = np.array([[-1, -1, -1], [0, 0, -1], [1, 1, 1]])[:, ::slope]
    line = Sweep(np.array(across), np.array([*up, up[1] + 1]), rates).break_even()
    assert (slope * np.diff(line[:, 1]) > 0).all()


@pytest.mark.parametrize(
    ("lasts", "words"), [(None, "for 1 year,"), (3, "for 3 years,"), ("life", "for life,")]
)
def test_a_treatment_says_how_long_it_lasts(lasts, words):
    assert words in Action(treat=5, lasts=lasts, effect=[Change("fecundity", times=0)]).describe("year")


def test_a_sweep_is_bounded_by_its_cells_and_ages_together(monkeypatch):
    def rates(across, up):
        return sweep(
            PART_B, Change("survival", 1), np.ones(across), Change("fecundity", 1), np.ones(up)
        ).rates

    monkeypatch.setattr("lifetable.base.limits.WORK", 3 * 4 * len(PART_B))
    assert rates(3, 4).shape == (3, 4)
    for larger in ((4, 4), (3, 5)):
        with pytest.raises(LifeTableError, match="coarser grid"):
            rates(*larger)
