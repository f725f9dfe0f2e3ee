"""What a row is. Simulated lives are written in every usual layout, and read back through the one door."""

import io
import random
from collections import Counter
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from scipy import stats

from lifetable import kaplan_meier
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from lifetable.reading.roles import RECORD_ROLES
from lifetable.records.analysis import analyse
from tests.driver import DATA


def read(text, *columns, leaning="ages", **options):
    choices = tuple(tuple(choice.split("=", 1)) for choice in columns)
    return inspect(text.replace(" / ", "\n").encode(), "sheet.csv", ReadOptions(choices, **options), leaning)


def lives(chance):
    """Whole ages at death, by sex. Each sex has one that died in its first year."""
    return {
        sex: [0, *(int(chance.weibullvariate(scale, 2)) for _ in range(chance.randrange(12, 40)))]
        for sex, scale in (("Female", chance.uniform(5, 12)), ("Male", chance.uniform(4, 9)))
    }


def one_by_one(ages, chance):
    rows = [(sex, age) for sex, own in ages.items() for age in own]
    return [rows[0], *chance.sample(rows[1:], len(rows) - 1)]


def stones(ages, chance):
    header = chance.choice(["Age at death", "Lifespan", "Longevity (years)", "age_at_death"])
    return ["Sex", header], one_by_one(ages, chance)


def stones_with_years(ages, chance):
    headers = chance.choice(
        [["Birth year", "Death year"], ["Born", "Died"], ["Year of birth", "Year of death"]]
    )
    rows = [
        (sex, born := chance.randrange(1800, 1950), born + age, age) for sex, age in one_by_one(ages, chance)
    ]
    width = chance.choice([3, 4])
    return ["Sex", *headers, "Age at death"][:width], [row[:width] for row in rows]


def stones_with_dates(ages, chance):
    def row(sex, age):
        born = date(1900, 1, 1) + timedelta(chance.randrange(9000))
        return sex, born.isoformat(), (born + timedelta(age * 365.25 + 100)).isoformat()

    return ["Sex", "Date of birth", "Date of death"], [row(*each) for each in one_by_one(ages, chance)]


def with_fates(ages, chance):
    header, dead = chance.choice([("Status", "dead"), ("Died", "yes"), ("event", 1), ("Censored", 0)])
    rows = [(f"A{n}", sex, age, dead) for n, (sex, age) in enumerate(one_by_one(ages, chance))]
    return ["ID", "Sex", chance.choice(["Age", "Time", "Years"]), header], rows


def visits(ages, chance):
    each = enumerate(one_by_one(ages, chance))
    rows = [(n, sex, at, int(at < age)) for n, (sex, age) in each for at in range(age + 1)]
    return ["Animal", "Sex", "Age", "Alive"], rows


def tally(ages, chance):
    rows = [(sex, at, own.count(at)) for sex, own in ages.items() for at in range(max(own) + 1)]
    return ["Sex", chance.choice(["Age", "x"]), chance.choice(["dx", "Deaths", "Number dying"])], rows


def wide_tally(ages, chance):
    oldest = max(map(max, ages.values()))
    rows = [(at, *(own.count(at) for own in ages.values())) for at in range(oldest + 1)]
    return ["Age", *(f"{sex} deaths" for sex in ages)], rows


def survivors(ages, chance):
    rows = [
        (sex, at, sum(age >= at for age in own)) for sex, own in ages.items() for at in range(max(own) + 2)
    ]
    return ["Sex", "Age", chance.choice(["Sx", "nx", "Number alive"])], rows


def a_column_each(ages, chance):
    longest = max(map(len, ages.values()))
    rows = zip(*([*chance.sample(own, len(own)), *[""] * (longest - len(own))] for own in ages.values()))
    form = chance.choice(["{}", "Age at death, {}"])
    return [form.format(sex) for sex in ages], list(rows)


def years_side_by_side(ages, chance):
    longest = max(map(len, ages.values()))
    pairs = [
        [
            *((born := chance.randrange(1800, 1900), born + age) for age in own),
            *[("", "")] * (longest - len(own)),
        ]
        for own in ages.values()
    ]
    headers = [f"{sex} {event} year" for sex in ages for event in ("birth", "death")]
    return headers, [(*one, *other) for one, other in zip(*pairs)]


LAYOUTS = [stones, stones_with_years, stones_with_dates, with_fates, visits, tally, wide_tally, survivors]
LAYOUTS += [years_side_by_side]


def written(layout, ages, chance):
    headers, rows = layout(ages, chance)
    if chance.random() < 0.3:
        headers, rows = [*headers, "Notes"], [[*row, chance.choice(["", "worn", "moss"])] for row in rows]
    separator = chance.choice(";\t" if "," in headers[0] + headers[1] else ",;\t")
    caption = chance.choice([[], ["St Mary's, spring survey".replace(",", "")], ["Class data", ""]])
    return "\n".join([*caption, *(separator.join(map(str, row)) for row in [headers, *rows])])


def check_both_views(reading, ages):
    """Each view against the lives themselves."""
    tables = reading.result().every_population
    groups = reading.survival().records.by_group()
    assert len(tables) == len(groups) == 2
    for sex, own in ages.items():
        (table,) = [each.data.table for each in tables if sex in each.name]
        (records,) = [part for name, part in groups.items() if sex in name]
        alive = [np.mean(np.array(own) >= at) for at in table.ages]
        assert table.survivorship == pytest.approx(alive)
        assert table.summary.figures()["e0"] == pytest.approx(np.mean(own) + 0.5)
        assert (sorted(np.floor(records.left)), records.died.all()) == (sorted(own), True)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_lives_read_the_same_in_any_layout_and_from_either_command(layout):
    for seed in range(8):
        chance = random.Random(seed)
        ages = lives(chance)
        text = written(layout, ages, chance)
        reading = read(text, leaning=chance.choice(["ages", "animals"]))
        assert reading.error is None, text
        check_both_views(reading, ages)
        assert not reading.result().table.warnings or layout is survivors


def test_a_column_of_ages_for_each_group_takes_one_answer():
    for seed in range(6):
        chance = random.Random(seed)
        ages = lives(chance)
        text = written(a_column_each, ages, chance)
        assert "exit=*" in read(text).error.choices, text
        check_both_views(read(text, "exit=*"), ages)


def test_a_tally_in_wide_classes_has_the_log_rank_test_of_its_animals():
    reading = inspect((DATA / "sheets" / "tally-of-deaths.csv").read_bytes(), "tally.csv")
    analysis = analyse(reading.survival().records, resamples=0)
    men, women = (np.repeat([1, 2, 3, 4], deaths) for deaths in ([9, 14, 37, 40], [5, 10, 25, 60]))
    assert analysis.test.p_value == pytest.approx(stats.logrank(men, women).pvalue)
    assert analysis.curves["Male"].median_range == (40, 60)


def test_a_year_splits_each_sex_into_two_eras():
    text = "Sex,Born,Died / F,1900,1949 / M,1900,1950 / f,1940,1951 / Male,1930,1931 / F,1890,1900"
    groups = read(text, splits=(("Died", "1950"),)).survival().records.by_group()
    assert {name: part.left.tolist() for name, part in groups.items()} == {
        "F, before 1950": [49, 10],
        "F, 1950 or later": [11],
        "Male, before 1950": [1],
        "Male, 1950 or later": [50],
    }
    assert "one side empty" in str(read(text, splits=(("Died", "2000"),)).error)


def test_bare_ages_are_asked_about_and_the_living_are_a_standing_count():
    ages = [0] * 9 + [1] * 5 + [2] * 2 + [4]
    text = " / ".join(
        ["fish,age", *(f"F{n},{age}" for n, age in enumerate(random.Random(1).sample(ages, 17)))]
    )
    assert set(read(text).error.choices) == {"cohort", "static"}
    standing = read(text, kind="static")
    assert standing.result().table.counted.tolist() == [Counter(ages)[age] for age in range(5)]
    assert standing.read_as.startswith("17 living animals")
    with pytest.raises(LifeTableError, match="one cohort"):
        standing.survival()
    assert read(text, kind="cohort").result().table.survivors.tolist() == [17, 8, 3, 1, 1, 0]


def test_tracked_animals_are_timed_from_capture_and_a_blank_fate_is_alive():
    text = (
        "Capture date,Fate date,Fate,Age at capture / 2020-01-01,2020-01-11,dead,3 / "
        "2020-02-01,2020-02-21,,1 / 2020-03-01,2020-03-31,dead,2"
    )
    reading = read(text, time_unit="day")
    records = reading.survival().records
    assert (records.left.tolist(), records.died.tolist()) == ([10, 20, 30], [True, False, True])
    assert "not a life expectancy at birth" in reading.result().table.warnings[0]


def test_an_age_in_years_beside_days_tracked_is_put_on_one_clock():
    text = "Age at capture,Days,Fate / 2,365.25,dead / 1,730.5,alive / 4,36.525,dead"
    assert "duration=Days" in read(text).error.choices
    animals = read(text, "duration=Days", time_unit="year").survival()
    assert animals.records.left == pytest.approx([3, 3, 4.1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sex,Year of death / F,1983 / M,1990 / F,1961", "calendar years"),
        ("id,fate,time / 1,eaten,3 / 2,shot,4 / 3,alive,5 / 4,eaten,1", "Say which value"),
        ("day,alive,dead,lost / 1,9,1,0 / 2,7,2,1 / 3,5,4,1 / 4,2,7,1 / 5,0,9,1", "running total"),
        ("age_start,age_end / 20,35 / 30,45 / 1,4", "youngest that it can have been"),
        ("Female,Day,Eggs / 1,1,0 / 1,2,4 / 1,3,2 / 2,1,0 / 2,2,3 / 2,3,5", "count from birth"),
    ],
)
def test_what_would_be_absurd_is_asked_about_or_refused(text, words):
    assert words in str(read(text, leaning="animals").error)


def test_from_and_to_beside_a_name_are_the_ends_of_an_age_at_death():
    records = read("ID,from,to / a,20,40 / b,5,10 / c,30,50").survival().records
    assert (records.left.tolist(), records.right.tolist()) == ([20, 5, 30], [40, 10, 50])


def test_years_down_the_side_are_samples_whatever_the_corner_says():
    for text in (
        "Catch,3,4,5 / 1968,80,40,10 / 1969,50,20,5",
        "Year,Step,3,4,5 / 1968,1,80,40,10 / 1968,2,50,20,5",
    ):
        tables = read(text, kind="static").result().every_population
        assert [each.data.table.survivorship[1] for each in tables] == pytest.approx([0.5, 0.4])


def test_a_projection_under_a_table_is_no_part_of_it():
    text = "age,lx,mx / 0,1,0 / 1,0.5,2 / 2,0.2,1 /  / age class,1,2 / 0,200,200 / 1,0,100"
    assert pytest.approx(1.2) == read(text).result().table.summary.R0


def test_several_causes_of_death_take_one_answer():
    text = "id,fate,time / 1,eaten,3 / 2,shot,4 / 3,alive,5 / 4,eaten,1"
    assert "eaten;shot" in read(text).error.choices
    assert read(text, died_code="eaten;shot").survival().records.died.tolist() == [True, True, False, True]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,status,number at start / 3,dead,5 / 1,alive,9 / 2,dead,4", "may be a number of animals"),
        ("time,status,n / 3,dead,5 / 1,alive,n/a / 2,dead,4", "unknown in row 3"),
        ("Birth year,Death year,Age at death / 1900,1950,50 / 1900,1960,30 / 1910,1911,1", "in row 3"),
        (" / ".join(["time,censored", *(f"{day},{int(day > 1)}" for day in range(1, 12))]), "1s are deaths"),
    ],
)
def test_a_column_that_could_change_the_answer_is_warned_of(text, words):
    assert any(words in note and note.kind == "warning" for note in read(text).survival().notes)


def test_any_role_for_any_column_is_obeyed_or_refused():
    text = "id,born,entry,exit,status,n,site / a,1990,0,3,1,2,X / b,1991,1,4,0,1,Y / c,1992,0,2,1,3,X"
    obeyed = 0
    for column in read(text).block.columns:
        for role in RECORD_ROLES:
            reading = read(text, f"{role}={column.label}", rows="animals")
            if reading.animals:
                obeyed += 1
                assert reading.roles[column.index] == role
                assert role == "animal" or f"“{column.label}”" in reading.read_as, (role, column.label)
    assert obeyed > 20
    assert "A row is one or the other" in str(read(text, "survivors=n", "died=status").error)


def test_what_a_row_is_can_be_said():
    text = "age,n / 0,5 / 1,3 / 2,1"
    assert read(text).result().table.survivors.tolist() == [5, 3, 1]
    assert read(text, rows="animals", kind="cohort").result().table.survivors.tolist() == [9, 4, 1, 0]
    assert "cannot be visits" in str(read("age,died / 1,1 / 2,0", rows="visits").error)


def test_counts_that_cannot_be_survivors_give_a_survival_curve_with_a_warning():
    animals = read("age,n / 1,2 / 2,5 / 3,1", leaning="animals").survival()
    assert animals.records.left.tolist() == [1] * 2 + [2] * 5 + [3]
    assert "taken as deaths" in animals.notes[-1]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_sheet_that_fails_is_passed_over_with_a_warning_and_named_in_any_message():
    spoilt = [["Age", "Sx"], [0, 10], [1, "x"], [2, 2]]
    good = [["Age", "Sx"], [0, 8], [1, 4]]
    reading = inspect(workbook(Mine=spoilt, Example=good), "book.xlsx")
    assert (reading.sheet, "“Mine” was passed over" in reading.result().table.warnings[0]) == (
        "Example",
        True,
    )
    assert str(inspect(workbook(Notes=[["Hello"]], Mine=spoilt), "b.xlsx").error).startswith(
        "On the sheet “Mine”"
    )
    unclear = [["x", "px", "mx"], [0, 1, 0], [1, 0.5, 1], [2, 0.8, 1]]
    assert isinstance(inspect(workbook(Mine=unclear, Example=good), "b.xlsx").error, AmbiguousError)


def test_of_a_sheet_of_each_kind_a_command_takes_its_own():
    data = workbook(Raw=[["Lifespan"], [3], [1], [2]], Table=[["Age", "Sx"], [0, 8], [1, 4]])
    assert [inspect(data, "b.xlsx", None, leaning).sheet for leaning in ("ages", "animals")] == [
        "Table",
        "Raw",
    ]


@pytest.mark.parametrize(
    ("text", "deaths"),
    [
        ("age,n / 1,3 / 2,2 / 3,1", [1, 1, 1, 2, 2, 3]),
        ("time,freq / 3,3 / 7,2 / 8,1", [3, 3, 3, 7, 7, 8]),
        ("day,dead / 0,1 / 2,0 / 4,3 / 6,2", [0, 4, 4, 4, 6, 6]),
        ("Age (days),dead / 0,0 / 7,1 / 14,3 / 21,2", [7, 14, 14, 14, 21, 21]),
        ("age,deaths / 1,3 / 2,2 / 3,1 / 4+,2", [1, 1, 1, 2, 2, 3]),
        ("time,dead,at risk / 1,1,9 / 2,3,8 / 3,0,5 / 4,2,5", [1, 2, 2, 2, 4, 4]),
    ],
)
def test_a_tally_against_single_ages_or_visits_gives_deaths_at_just_those_ages(text, deaths):
    records = read(text, leaning="animals").survival().records
    assert records.left[records.died].tolist() == records.right[records.died].tolist() == deaths


@pytest.mark.parametrize(
    "text",
    [
        "Age class,dx / 0,0 / 20,1 / 40,3",
        "Sex,Age,dx / F,0,0 / F,20,1 / F,40,3 / M,0,2 / M,20,1 / M,40,3",
    ],
)
def test_a_tally_in_classes_stays_so_though_no_child_died(text):
    records = read(text, leaning="animals").survival().records
    assert set(records.right - records.left) == {20}


def test_bare_counts_that_fall_are_deaths_with_a_warning_unless_they_are_shown_to_be_of_the_living():
    falling = "day,n / 0,5 / 1,3 / 2,1"
    assert read(falling, leaning="animals").survival().notes[-1].kind == "warning"
    for text, *choices in (
        [falling, "survivors=n"],
        [f"{falling} / 3,0"],
        [falling.replace(",n", ",alive")],
        ["age,n,bx / 0,5,0 / 1,3,2 / 2,1,1"],
    ):
        records = read(text, *choices, leaning="animals").survival().records
        assert records.left.tolist() == [0, 0, 1, 1, 2]
        assert records.died.sum() == (5 if text.endswith("3,0") else 4)


def test_columns_headed_by_who_died_are_all_offered_as_ages():
    text = "Women who died,Men who died / 62,50 / 0,63 / 69,2 / 45,65 / 2,1"
    offer = read(text).error.choices["exit=*"]
    assert "“Women who died” and “Men who died”" in offer


def test_dates_saved_as_a_spreadsheets_day_numbers_are_still_dates():
    text = "Capture date,Fate date,Fate / 43479,43489,dead / 43500,43520,alive / 43400,43430,dead"
    animals = read(text, time_unit="day").survival()
    assert (animals.records.left.tolist(), animals.since_entry) == ([10, 20, 30], True)


def test_a_full_stop_makes_no_group_and_an_unused_column_of_a_few_words_is_offered_as_one():
    text = "Name,Sex,Era,Notes,Lifespan / Al,M.,old,worn,3 / Bo,M,new,worn,9 / Cy,F,old,ok,4 / Di,F,new,ok,2"
    animals = read(text).survival()
    assert (len(animals.records.names), animals.possible_groups) == (2, ("Era",))
    assert read(text, "ignore=Era").survival().possible_groups == ()


def test_a_cohort_first_counted_at_two_enters_then_and_a_round_number_is_doubted():
    assert set(read("age,Sx / 2,37 / 3,20 / 4,6").survival().records.entry) == {2}
    for first, is_doubted in ((1000, True), (937, False)):
        notes = read(f"age,Sx / 0,{first} / 1,412 / 2,63").survival().notes
        assert any(note.kind == "warning" for note in notes) == is_doubted


def test_a_curve_started_later_is_of_those_who_lived_past_that_age():
    records = read("Lifespan / 1 / 5 / 3 / 8", first_age=2).survival().records
    assert (records.left.tolist(), set(records.entry)) == ([5, 3, 8], {2})


def test_the_longest_lived_group_sets_the_classes_of_all():
    study = read("Sex,Lifespan / F,98 / F,3 / F,60 / M,9 / M,2 / M,4").result()
    assert [each.data.table.widths[0] for each in study.every_population] == [5, 5]


def test_an_age_on_the_edge_of_a_class_is_counted_in_it():
    text = "fish,age / a,0.3 / b,0.1 / c,0.2 / d,0.1 / e,0.2 / f,0.1"
    assert read(text, kind="static", class_width=0.1).result().table.counted.tolist() == [3, 2, 1]


def test_dates_split_by_their_year_and_a_year_alone_is_its_middle():
    text = "Born,Died / 1949-12-01,1949-12-31 / 1949-12-01,1950-01-01 / 1951,1951-07-12"
    groups = read(text, splits=(("Died", "1950"),), time_unit="day").survival().records.by_group()
    assert {name: part.left.tolist() for name, part in groups.items()} == {
        "before 1950": [30],
        "1950 or later": [31, 10],
    }


def test_births_beside_a_tally_of_visits_do_not_move_its_deaths():
    text = "Age,deaths,litter size / 0,0,0 / 7,2,4 / 14,1,3 / 21,1,2"
    records = read(text, leaning="animals").survival().records
    assert records.left.tolist() == records.right.tolist() == [7, 7, 14, 21]


def test_ages_that_go_up_beside_a_weight_are_animals_if_those_are_wanted():
    animals = read("age,weight / 1,20 / 2,18 / 3,22 / 4,11 / 5,9", leaning="animals").survival()
    assert animals.records.right.tolist() == [1, 2, 3, 4, 5]
    assert any(note.kind == "warning" for note in animals.notes)
    assert read("age,size / 1,90 / 2,41 / 3,22 / 4,11 / 5,9", leaning="animals").row == "ages"


@pytest.mark.parametrize("header", ["age,died", "age at death,death"])
def test_deaths_that_all_fall_on_the_last_day_are_believed_with_a_warning(header):
    def animals(rows):
        return read(" / ".join([header, *rows]), leaning="animals").survival()

    doubted = animals(["91,0", "105,0", *["140,1"] * 8])
    assert doubted.records.died.sum() == 8
    assert [note.kind for note in doubted.notes].count("warning") == 1
    assert all(note.kind != "warning" for note in animals(["91,1", "105,1", *["140,0"] * 8]).notes)


# The 6-MP arm of Freireich et al. (1963), and its estimate in Klein and Moeschberger (2003), section 4.2.
RISK_TABLE = [(6, 21, 3), (7, 17, 1), (10, 15, 1), (13, 12, 1), (16, 11, 1), (22, 7, 1), (23, 6, 1)]
ESTIMATE = [0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448]


@pytest.mark.parametrize("leaning", ["ages", "animals"])
@pytest.mark.parametrize(
    ("header", "choices"),
    [
        ("time,n.risk,n.event", []),
        ("Week,At risk,Dead", []),
        ("Age,Number at risk,Deaths", []),
        ("time,left,gone", ["exit=time", "at_risk=left", "count=gone"]),
    ],
)
def test_the_number_at_risk_gives_the_losses(header, choices, leaning):
    rows = [",".join(map(str, row)) for row in RISK_TABLE]
    records = read(" / ".join([header, *rows]), *choices, leaning=leaning).survival().records
    curve = kaplan_meier(records.left, records.died).to_frame().query("deaths > 0")
    assert (len(records), curve.survival.tolist()) == (21, pytest.approx(ESTIMATE, abs=6e-4))


def test_each_group_has_its_own_numbers_at_risk():
    rows = "A,1,10,1 / A,3,8,1 / A,4,5,1 / B,2,12,1 / B,5,11,1 / B,6,7,1"
    groups = read(f"strata,time,n.risk,n.event / {rows}").survival().records.by_group()
    assert {name: (len(part), part.died.sum()) for name, part in groups.items()} == {
        "A": (10, 3),
        "B": (12, 3),
    }
    with pytest.raises(LifeTableError, match=r"In row 2, 4, “n.risk” is too small.*gives the groups"):
        read(f"zone,time,n.risk,n.event / {rows}", "ignore=zone").survival()


@pytest.mark.parametrize("rows", ["0,50,2 / 5,45,5 / 10,30,30", "1,50,5 / 2,45,15 / 3,30,10"])
def test_a_number_at_risk_in_age_classes_or_with_no_losses_stays_a_table(rows):
    assert read(f"age,number at risk,deaths / {rows}").row == "ages"
