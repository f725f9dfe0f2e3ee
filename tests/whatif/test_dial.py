import numpy as np
import pytest

from lifetable import Action, Change, LifeTable, Scenario, apply_changes, goal_seek, load_study
from lifetable.findings.dial import verdicts
from lifetable.whatif.dial import Dial
from tests.reference import PART_B, random_table


def dial_of(*changes):
    return Dial(Scenario("Dial", changes))


def at(dial, table, *settings):
    return dial.variants(table, np.array(settings), ("R0", "r"))


def test_part_b_against_its_closed_form():
    dial = dial_of(Change("fecundity", times=0.5))
    times, even = dial.notches(PART_B)
    values = at(dial, PART_B, *times).values
    np.testing.assert_allclose(values["R0"], times, atol=1e-12)
    np.testing.assert_allclose(values["r"][1:], np.log(times[1:]) / 2, atol=1e-12)
    assert (dial.start, even, times[0], times[-1]) == (0.5, 1, 0, 2)


@pytest.mark.parametrize("young", [8, 40, 90])
def test_a_break_even_just_above_the_weakest_setting_that_can_apply(young):
    # R0 is young × 250 / 1,000, and no fewer than the 10 of age 3 can be alive at age 2.
    table = LifeTable(range(5), [1000, 900, 250, 10, 0], [0, 0, young, 0, 0])
    assert dial_of(Change("survivors", times=2, age=2)).notches(table)[1] == pytest.approx(4 / young)


def test_the_break_even_is_where_goal_seek_puts_it():
    table = load_study("loggerhead").table
    for rate in ("mortality", "fecundity"):
        _, even = dial_of(Change(rate, times=1, from_age=8)).notches(table)
        assert even == pytest.approx(goal_seek(table, rate, from_age=8).times)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(
    "changes",
    [
        [Change("mortality", times=0.9), Change("fecundity", times=0.8)],
        [Change("fecundity", add=0.3), Change("survival", set=0.5, age=0)],
        [Change("survival", set=0.5)],
        [Change("fecundity", shift=1)],
    ],
)
def test_a_release_gives_the_figures_that_the_drag_showed(seed, changes):
    table, dial = random_table(seed), dial_of(*changes)
    settings, _ = dial.notches(table)
    assert dial.start in settings
    dragged = at(dial, table, *settings)
    assert dragged.applies.any()
    for notch in np.flatnonzero(dragged.applies)[::20]:
        released = apply_changes(table, dial.moved_to(settings[notch], "year"))
        assert dragged.values["R0"][notch] == pytest.approx(released.summary.R0)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("rate", ["survival", "mortality", "fecundity"])
def test_the_break_even_replaces_itself_where_the_response_bends_too(seed, rate):
    table = LifeTable([0, 1, 2, 3], [100, 90 - seed, 40, 10], [0, 0.2, 1 + seed / 20, 0.5])
    for where in ({}, {"age": 1}):
        dial = dial_of(Change(rate, times=1, **where))
        changed = apply_changes(table, dial.at(dial.notches(table)[1]))
        assert changed.survivors @ changed.fecundity == pytest.approx(100, rel=1e-8)


def said(dial, *settings, year=""):
    return [verdict.words for verdict in verdicts(PART_B, dial.began, at(dial, PART_B, *settings), year)]


def test_what_is_said_on_each_side_of_the_break_even():
    assert said(dial_of(Change("survivors", age=2, times=2)), 0.5, 1, 2, 4) == [
        "Declining: halves every 2.0 years",
        "Stationary: just replaces itself",
        "Growing: doubles every 2.0 years",
        "Cannot apply at this strength",
    ]


def test_a_verdict_says_what_it_leaves_out():
    assert said(dial_of(Change("fecundity", times=0.5, every=2)), 0.5, 2) == ["Needs a forecast"] * 2
    assert said(dial_of(Change("fecundity", times=2)), 2, year="an average year") == [
        "Growing: doubles every 2.0 years, in an average year"
    ]


def test_the_figures_follow_the_last_phase():
    dial = dial_of(Change("fecundity", times=0.1, to_step=2), Change("fecundity", times=2, from_step=3))
    assert at(dial, PART_B, dial.start).values["R0"][0] == pytest.approx(2)


def test_a_name_stays_true():
    began = Scenario("Double survivors", [Change("survivors", age=2, times=2)])
    moved = Dial(began).moved_to(3, "year")
    assert (moved.name, moved.changes[0].times) == ("Double survivors (now × 3)", 3)
    assert Dial(moved).moved_to(1.5, "year").name == "Double survivors (now × 1.5)"
    assert Dial(began).moved_to(2, "year") == began
    automatic = Scenario("Lower fecundity by 50% at every age", [Change("fecundity", times=0.5)])
    assert Dial(automatic).moved_to(1.2, "year").name == "Raise fecundity by 20% at every age"


def test_animals_are_dialled_in_whole_numbers():
    dial = Dial(Scenario("Cull", actions=[Action(remove=10)]))
    assert dial.notches(PART_B)[0].tolist() == list(range(21))
    assert (dial.at(4).actions[0].remove, dial.in_words(4)) == (4, "4 females")
