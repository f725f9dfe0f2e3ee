"""Counts by age that are not what they seem: running totals, and counts against the middles of classes."""

import pytest

from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from tests.reading.as_records import inspect_records

SO_FAR = [0, 1, 3, 6, 10, 15, 19, 20]
EACH_DAY = [0, 1, 2, 3, 4, 5, 4, 1]


def sheet(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))]).encode()


def notes_both_ways(data):
    as_table = inspect(data, "", ReadOptions()).result().every_population[0].data.notes
    return [" ".join(notes) for notes in (as_table, inspect_records(data).notes)]


@pytest.mark.parametrize(("dead", "is_doubted"), [(SO_FAR, True), (EACH_DAY, False)])
@pytest.mark.parametrize("diets", ["a", "ab"])
def test_deaths_that_never_fall_from_visit_to_visit_may_be_a_running_total(dead, is_doubted, diets):
    data = sheet("diet,day,dead", sorted(diets * 8), [*range(1, 9)] * 2, dead * 2)
    assert ["running total" in text for text in notes_both_ways(data)] == [is_doubted] * 2


def test_a_missed_visit_does_not_hide_a_running_total():
    data = sheet("day,dead", range(1, 10), [*SO_FAR[:-1], "NA", 20])
    assert "running total" in " ".join(inspect_records(data).notes)


def test_deaths_may_well_rise_through_classes_of_age():
    data = sheet("Age,Deaths", range(0, 80, 10), SO_FAR)
    assert "running total" not in notes_both_ways(data)[0]


def test_a_running_total_is_refused_though_animals_are_taken_away_on_the_way():
    # Ten are removed for sampling after every third visit.
    dead = [1, 2, 2, 4, 7, 9, 8, 12, 15, "NA", 16]
    alive = [49, 48, 48, 36, 33, 31, 22, 18, 15, "NA", 4]
    assert "is a running total" in str(
        inspect_records(
            sheet("time,dead,alive", range(1, 12), dead, alive), ReadOptions(rows="animals")
        ).error
    )


@pytest.mark.parametrize(
    ("ages", "is_doubted"),
    [
        ([5, 15, 25, 35, 45, 55], True),
        ([2.5, 7.5, 12.5, 17.5, 22.5, 27.5], True),
        ([0, 2, 7, 12, 17, 22], True),
        ([0, 5, 15, 25, 35, 45], False),
        ([0, 1, 5, 10, 15, 20], False),
        ([0.5, 1.5, 2.5, 3.5, 4.5, 5.5], False),
        (["5-14", "15-24", "25-34", "35-44", "45-54", "55-64"], False),
    ],
)
def test_ages_that_may_be_the_middles_of_classes(ages, is_doubted):
    deaths = [9, 3, 5, 8, 12, 7]
    for data in (
        sheet("Age,Deaths", ages, deaths),
        sheet("Age,Deaths,Population", ages, deaths, [900, 950, 700, 750, 500, 80]),
    ):
        notes = inspect(data, "", ReadOptions()).result().every_population[0].data.notes
        assert any("middles" in note for note in notes) == is_doubted


@pytest.mark.parametrize("ages", [range(1, 9), [f"{age}-{age + 9}" for age in range(0, 80, 10)]])
@pytest.mark.parametrize("groups", ["Males,Females", "Old ground,New ground"])
@pytest.mark.parametrize("leaning", ["ages", "animals"])
def test_a_tally_under_age_at_death_is_no_list_of_animals_whichever_command_reads_it(ages, groups, leaning):
    data = sheet(f"Age at death,{groups}", ages, [9, 3, 5, 8, 12, 7, 4, 2], [6, 2, 4, 4, 9, 11, 8, 6])
    assert next(iter(inspect(data, "", ReadOptions(), leaning).error.choices)) == "deaths=*"
    answered = inspect(data, "", ReadOptions(columns=(("deaths", "*"),)), leaning)
    assert answered.read_as.startswith("100 deaths in 2 groups")


@pytest.mark.parametrize(
    ("lifespans", "is_doubted"), [([2, 3, 5, 8, 9, 12], True), ([8, 3, 5, 12, 9, 3], False)]
)
def test_whole_numbers_beside_each_lifespan_in_turn_may_count_the_animals(lifespans, is_doubted):
    found = inspect_records(sheet("Lifespan,Control", lifespans, [9, 3, 5, 8, 12, 7]))
    doubts = [note for note in found.notes if note.kind == "warning" and "“Control”" in note]
    assert bool(doubts) == is_doubted


def test_a_slip_that_a_life_table_is_refused_for_is_named_beside_its_survival_curve():
    found = inspect_records(sheet("AgeClass,dx", [0, 10, 20, 30, 10], [9, 3, 5, 8, 2]))
    assert [note.kind for note in found.notes if "Age 10 appears twice" in note] == ["warning"]
