"""Simulated catches with a known survival rate, written in several ways and read back."""

import math

import numpy as np
import pytest

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from lifetable.study.data import TableData
from lifetable.study.study_file import parse_study

SURVIVAL = {"2011": 0.5, "2012": 0.6, "2013": 0.75}
AGES = range(6)
LIMB = "age,catch / 1,4 / 2,19 / 3,58 / 4,96 / 5,48 / 6,24 / 7,12"


def read(text, **options):
    return inspect(text.replace(" / ", "\n").encode(), "catch.csv", ReadOptions(**options))


def static(text, **options):
    return read(text, kind="static", **options).result().table


def down(counts, header="age,catch"):
    return " / ".join([header, *(f"{age},{count}" for age, count in counts)])


def simulated_catch(seed, survival, size, caught=(1,)):
    """Fish of a stationary stock, of which the gear holds the share `caught` at each of the first ages."""
    ages = np.arange(25)
    weights = survival**ages * np.pad(caught, (0, ages.size - len(caught)), constant_values=1)
    counts = np.random.default_rng(seed).multinomial(size, weights / weights.sum())
    return list(enumerate(np.trim_zeros(counts, "b").tolist()))


def test_a_catch_reads_the_same_with_its_empty_ages_left_out():
    with_gaps = 0
    for seed in range(25):
        counts = simulated_catch(seed, 0.65, 120)
        found = [(age, count) for age, count in counts if count]
        with_gaps += len(found) < len(counts)
        assert static(down(found)).counted.tolist() == [count for _, count in counts]
    assert with_gaps > 15


@pytest.mark.parametrize(
    "ages", [[0, 1, 5, 10, 15], [0, 1, 2, 3, 4, 5, 10, 15], [0, 1, 2, 3, 5, 10], [0, 2, 4, 6]]
)
def test_wide_classes_are_not_taken_for_skipped_ages(ages):
    widths = np.append(np.diff(ages), ages[-1] - ages[-2])
    table = static(down(zip(ages, widths * (200 - 10 * np.array(ages)))))
    assert table.survivorship == pytest.approx(1 - np.array(ages) / 20)


@pytest.mark.parametrize("ages", ["0 1 2 3 5", "0 1 2 4 6", "0+ 1+ 2+ 3+ 6+", "2 3 5 7 10"])
def test_a_gap_before_a_few_old_fish_is_no_class(ages):
    table = static(down(zip(ages.split(), [60, 30, 9, 4, 1])))
    assert set(table.widths) == {1}
    assert (table.counted.sum(), table.open_last) == (104, False)


def test_a_range_says_how_wide_it_is():
    assert static("age,catch / 0,80 / 1,40 / 2,20 / 3-6,24 / 7,4").survivors[3] == 24 / 4


@pytest.mark.parametrize("seed", range(5))
def test_the_answer_about_the_first_age_recovers_the_survival_rate(seed):
    text = down(simulated_catch(seed, 0.6, 20_000, caught=(0.02, 0.1, 0.4)))
    question = read(text, kind="static").error
    assert (question.option, list(question.choices)) == ("first_age", ["3", "4", "0"])
    table = static(text, first_age=3.0)
    assert table.ages[0] == 3
    assert table.survival[:3] == pytest.approx([0.6] * 3, abs=0.05)
    assert not any("climb" in note for note in table.summary.notes)


def test_a_column_for_each_year_is_named_before_the_first_age_is_asked_for():
    text = "Age,2011,2012 / 1,5,9 / 2,60,70 / 3,100,90 / 4,50,40 / 5,20,10"
    assert "survivors=*" in read(text, kind="static").error.choices
    assert read(text, kind="static", columns=(("survivors", "*"),)).error.option == "first_age"


def test_an_ordinary_count_is_seldom_asked_about():
    asked = [read(down(simulated_catch(seed, 0.85, 150)), kind="static").error for seed in range(40)]
    assert sum(error is not None for error in asked) <= 1


def test_a_rising_limb_has_no_curve_type_wherever_it_comes_from():
    ages, counts = [1, 2, 3, 4, 5, 6, 7], [40, 190, 580, 960, 480, 240, 120]
    typed = TableData({"age": tuple(map(str, ages)), "survivors": tuple(map(str, counts))}, kind="static")
    saved = parse_study(f'format = 1\n[table]\nkind = "static"\nage = {ages}\nsurvivors = {counts}')
    for table in (static(down(zip(ages, counts)), first_age=1), typed.table, saved.table):
        assert table.summary.curve_type is None
        assert [note.kind for note in table.summary.notes if "climb until age 4" in note] == ["warning"]
    assert static(down(zip(ages, counts)), first_age="4").summary.curve_type == "II"


def test_a_count_that_rises_only_because_the_stock_is_shrinking_has_no_limb():
    counts = [(age, 1000 * 0.8**age * 1.5**age) for age in range(4)]
    table = static(down(counts), growth_rate=-math.log(1.5))
    assert table.survival[:3] == pytest.approx([0.8] * 3)


def test_a_catch_that_rises_leads_to_the_static_kind():
    question = read(LIMB).error
    assert (question.option, list(question.choices)) == ("kind", ["static"])
    assert read(LIMB, first_age=4).result().table.survivorship.tolist() == [1, 0.5, 0.25, 0.125]
    assert not isinstance(read("age,alive / 0,100 / 1,50 / 2,60 / 3,5").error, AmbiguousError)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LIMB, {"first_age": 7}, "Fewer than two"),
        (LIMB, {"first_age": -1}, "0 or more"),
        (LIMB, {"first_age": math.nan}, "0 or more"),
        (LIMB, {"first_age": 4, "kind": "cohort"}, "static table"),
        ("stage,alive / egg,9 / larva,3", {"first_age": 1}, "no ages"),
        ("age,catch / 0,9 / 1,4 / 2,2 / 3,1 / 1e9,1", {"kind": "static"}, "limit"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(text, options, message):
    with pytest.raises(LifeTableError, match=message):
        read(text, **options).result()


def across(corner, heading, *, before="", after="", separator=","):
    lines = [[corner, *map(heading.format, AGES), *(["Total"] if after else [])]]
    for year, survival in SURVIVAL.items():
        counts = [round(3_200_000 * survival**age, 2) for age in AGES]
        lines.append([year, *map(str, counts), *([str(sum(counts))] if after else [])])
    return before + " / ".join(map(separator.join, lines)) + after


@pytest.mark.parametrize("heading", ["Age {}", "age{}", "Age_{}", "X{}", "A{}", "{}", "{}+", "Edad {}"])
@pytest.mark.parametrize(
    ("corner", "more"),
    [
        ("Year", {}),
        ("", {"separator": "\t"}),
        ("Year/Age", {"before": "Catch at age / ", "separator": ";"}),
        ("Sample", {"before": ",Age / ", "after": " / Total,9,9,9,9,9,9,54"}),
    ],
)
def test_ages_across_the_top(corner, heading, more):
    groups = read(across(corner, heading, **more), kind="static").result().every_population
    assert [group.name for group in groups] == list(SURVIVAL)
    for group, survival in zip(groups, SURVIVAL.values()):
        assert group.data.table.survivorship == pytest.approx([survival**age for age in AGES])


def test_one_year_can_be_picked_and_an_empty_cell_is_no_fish():
    text = "Year,Age 0,Age 1,Age 2,Age 3 / 2011,90,40,9,3 / 2012,8,4,,2"
    assert static(text, where=(("Year", "2012"),)).counted.tolist() == [8, 4, 0, 2]


def test_an_n_among_the_ages_or_the_numbers_makes_no_header():
    text = "Lake,Year,Age 0,Age 1,Age 2,n / Erie,2011,50,20,5,75 / ,2012,40,22,3,65 / Huron,2011,30,9,1,40"
    assert static(text).counted.tolist() == [50, 20, 5]
    text = "Year,Age 0,Age 1,Age 2 / 2011,n/a,20,5 / 2012,40,22,3 / 2013,30,9,1"
    assert "rise from 0 at age 0 to 20 at age 1" in str(read(text, kind="static").error)


def test_numbers_under_ages_are_asked_about_unless_something_says_what_they_are():
    question = read(across("Year", "Age {}")).error
    assert {"survivors=Values", "deaths=Values"} <= set(question.choices)
    table = read("Deaths / Site,Day 0,Day 1,Day 2 / North,5,3,2 / South,1,1,8").result().table
    assert (table.survivors.tolist(), table.time_unit) == ([10, 5, 2], "day")


@pytest.mark.parametrize(
    "text",
    [
        "Age,0,1,2 / lx,1,0.5,0.2 / mx,0,1,2",
        "Age,1,2,3 / 0,90,80,70 / 1,40,30,20",
        "Age,lx,Age 0,Age 1,Age 2 / 0,1,0,1,5 / 1,0.3,0.3,0,0 / 2,0.15,0,0.5,0 / 3,0,0,0,0",
        ",Age 1,Age 2,Age 3 / Juv,0,1,5 / Sub,0.3,0,0 / Ad,0,0.5,0",
        "id,Day 1,Day 2,Day 3 / a,4,5,6 / b,3,4,5",
        ",Age 0,Age 1,Age 2 / Age 0,0,1,5 / Age 1,0.3,0,0 / Age 2,0,0.5,0",
    ],
)
def test_other_tables_with_numbers_across_the_top_are_left_alone(text):
    block = read(text).block
    assert block is None or "Group" not in [column.header for column in block.columns]


@pytest.mark.parametrize(
    ("page", "header", "name"),
    [
        ("cp949", "연령,개체수", "한강"),
        ("cp932", "年齢,個体数", "琵琶湖"),
        ("gbk", "年龄,个体数", "太湖"),
        ("big5", "年齡,個體數", "日月潭"),
        ("cp1250", "Věk,catch", "Třeboň"),
        ("cp1251", "Возраст,catch", "Ока"),
        ("cp1252", "Âge,catch", "Rhône"),
        ("mac_roman", "Âge,catch", "Rhône"),
        ("mac_roman", "Edad (años),catch", "Miño"),
    ],
)
def test_the_code_page_is_the_one_that_makes_known_words(page, header, name):
    lines = [f"site,{header}", *(f"{site},{age},{64 >> age}" for site in (name, "B") for age in AGES)]
    study = inspect("\r\n".join(lines).encode(page), "", ReadOptions(kind="static")).result()
    assert study.title == name
    assert study.table.survival[:5].tolist() == [0.5] * 5


def test_a_dash_in_a_range_shows_the_code_page():
    table = inspect("age,deaths\r0–4,5\r5–9,3\r10–14,2".encode("mac_roman"), "").result().table
    assert (table.ages.tolist(), table.timed) == ([0, 5, 10], True)
