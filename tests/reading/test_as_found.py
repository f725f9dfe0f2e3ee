"""Made-up sheets with the slips and habits that real ones have."""

import pytest

from lifetable.base.errors import LifeTableError
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect

STONES = [(1800 + 3 * at, 20 + 2 * at) for at in range(30)]


def read(text, *columns, leaning="ages", **options):
    choices = tuple(tuple(choice.split("=", 1)) for choice in columns)
    return inspect(text.replace(" / ", "\n").encode(), "sheet.csv", ReadOptions(choices, **options), leaning)


def sheet(header, rows):
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


def warned(notes):
    return " ".join(note for note in notes if note.kind == "warning")


def test_a_mistyped_year_of_death_is_an_impossible_record():
    rows = [(f"{born}-03-14", f"{born + age}-05-20") for born, age in STONES]
    text = sheet("Born,Died", [*rows, ("1902-01-15", "9175-02-16")])
    assert "Row 32" in str(read(text).error)
    assert len(read(text, skip_impossible=True).survival().records) == 30


def test_a_year_of_0_is_unknown_and_does_not_hide_the_other_years():
    rows = [(born, born + age) for born, age in STONES]
    text = sheet("birth,death", [*rows, *[(0, 1890)] * 6, (185, 1901), (1850, 19011)])
    assert "“0” under “birth” is not a year" in str(read(text).error)
    assert read(text, skip_impossible=True).survival().records.left.tolist() == [age for _, age in STONES]


def test_a_stone_with_an_age_needs_no_birth():
    text = "Born,Died,Age / 1820,1890,70 / ,1875,3 / 1851,1899,48 / ,1860,61"
    records = read(text).survival().records
    assert (records.left.tolist(), records.died.all()) == ([70, 3, 48, 61], True)


def test_one_life_far_longer_than_the_rest_is_doubted():
    ages = [(age,) for _, age in reversed(STONES)]
    assert "row 32" in warned(read(sheet("Age at death", [*ages, (740,)])).survival().notes)
    assert not warned(read(sheet("Age at death", [*ages, (104,)])).survival().notes)


def test_survivors_are_not_taken_for_deaths_while_a_question_stands():
    header = "Age,Number of individuals entering,Offspring produced / x,S(x),B(x)"
    text = f"{header} / 1,400,0 / 2,300,450 / 3,200,700 / 4,100,380 / 5,20,30"
    with pytest.raises(LifeTableError, match="What does"):
        read(text, leaning="animals").survival()


def test_a_tally_of_deaths_may_still_give_an_age_twice():
    assert len(read("age,dx / 1,3 / 2,5 / 3,2 / 1,4 / 2,6", leaning="animals").survival().records) == 20


def test_other_working_under_a_table_is_left_out():
    table = "Age,Sx,mx / 0,80,0 / 1,40,2 / 2,10,4"
    working = "What if each had one more?,, / ,, / Age,new value,ratio / 1,2.5,1.3 / 2,2.7,1.1"
    assert pytest.approx(1.5) == read(f"{table} / ,, / {working}").result().table.summary.R0


def test_a_catch_may_have_a_column_for_each_sex_and_gaps():
    text = "age,numF,numM / 2,60,71 / 3,31,NA / 4,,12 / 5,4,3"
    assert "survivors=*" in read(text).error.choices
    assert "static" in read(text, "survivors=*").error.choices
    females, males = read(text, "survivors=*", kind="static").result().every_population
    assert females.data.table.counted.tolist() == [60, 31, 0, 4]
    assert "numM" in warned(males.data.notes)
    assert "numF" not in warned(females.data.notes)


def test_counts_under_names_are_offered_together_even_if_they_rise():
    assert "survivors=*" in read("age,Upper,Lower / 1,12,30 / 2,45,52 / 3,20,19 / 4,6,8").error.choices


def test_an_open_age_may_be_written_with_a_p():
    text = "Year,Age1,Age2,Age3,Age4P / 2001,900,400,150,90 / 2002,800,420,170,80"
    table = read(text, kind="static").result().table
    assert (table.ages.tolist(), table.open_last) == ([1, 2, 3, 4], True)


def test_years_may_head_the_columns_of_a_catch():
    text = ",2001,2002,2003 / 1,900.5,700.2,810.9 / 2,400.1,720.7,300.3 / 3,150.4,170.6,90.8"
    assert "survivors=*" in read(text, "age=1").error.choices
    study = read(text, "age=1", "survivors=*", kind="static").result()
    assert [each.name for each in study.every_population] == ["2001", "2002", "2003"]


def test_tanks_t1_and_t2_are_not_times():
    text = "day,T1,T2,T3 / 0,20,20,18 / 1,18,19,18 / 2,11,15,9 / 3,4,2,1"
    assert "survivors=*" in read(text).error.choices


def test_running_totals_are_refused_whatever_other_fates_are_counted():
    plates = (
        [(20, 0, 0, 0), (15, 2, 1, 2), (8, 6, 1, 5), (1, 10, 2, 7), (0, 10, 2, 8), *[(0, 9, 2, 9)] * 2],
        [(30, 0, 0, 0), (25, 4, 0, 1), (9, 17, 1, 3), (2, 23, 1, 4), (1, 22, 1, 6), *[(0, 19, 1, 10)] * 2],
    )
    rows = [(day, *own[day]) for day in range(7) for own in plates]
    text = sheet("day,alive,dead,censored,burst", rows)
    assert "running total" in str(read(text).error)


def test_visits_that_were_taken_for_lives_get_a_warning():
    rows = [(week, box, 3 + (week * box) % 5, 7 - (week == box)) for week in (1, 2, 3) for box in (1, 2, 3)]
    assert "visit" in warned(read(sheet("week,box,eggs,days_alive", rows), rows="animals").survival().notes)


def test_a_bare_age_beside_unknown_numbers_gets_a_warning():
    text = "Name,Age crowned,Reign / Ada,31,22 / Bo,12,40 / Cy,45,3 / Di,19,17"
    assert "Reign" in warned(read(text, leaning="animals").survival().notes)


def test_the_day_of_a_first_clutch_is_not_a_number_of_young():
    rows = [
        (1, "dead", 9, 7),
        (2, "alive", 21, 8),
        (3, "dead", 15, 8),
        (1, "dead", 12, 9),
        (2, "dead", 6, ""),
    ]
    rows = [(*row, 3 + at) for at, row in enumerate([*rows, (3, "alive", 21, 7)])]
    text = sheet("rep,fate,day_fate,day_clutch1,day_moult", rows)
    assert read(text, "ignore=rep").survival().records.left.tolist() == [9, 21, 15, 12, 6, 21]
    assert read(text).row != "cohort"


def test_visits_may_be_numbered_w1_w2_and_so_on():
    rows = [(female, f"W{week}", female + week) for female in (1, 2, 3) for week in range(1, female + 3)]
    table = read(sheet("female,day,offspring", rows), development=0).result().table
    assert (table.time_unit, table.summary.R0) == ("week", pytest.approx(sum(row[2] for row in rows) / 3))


def test_a_stray_point_does_not_split_a_group_and_a_lone_row_is_named():
    text = "Sex,Age,dx / Female.,0,4 / Female,10,2 / Female,20,7 / Male,0,5 / Male,10,3 / Male,20,1"
    assert len(read(text).result().every_population) == 2
    assert "“Femal”" in str(read(text.replace("Female.", "Femal")).error)


def test_deaths_in_a_second_column_are_not_dropped_quietly():
    rows = [(1, "2022-07-05", "", ""), (2, "", "2022-08-15", ""), (3, "2022-07-09", "", "")]
    rows = [(*row, "2022-07-01") for row in [*rows, (4, "", "", "2022-08-30")]]
    text = sheet("ID,Larval death date,Adult death date,Last seen,Born", rows)
    doubt = warned(read(text).survival().notes)
    assert "“Adult death date”" in doubt
    assert "row 3" in doubt
    assert not warned(read(text, "ignore=Adult death date").survival().notes)


def test_a_second_column_that_repeats_the_deaths_is_harmless():
    rows = [(born, born + age, age) for born, age in STONES]
    assert not warned(read(sheet("Born,Year of death,Age at death", rows)).survival().notes)
    with_a_mean = sheet("Born,Year of death,Age at death", [*rows, ("Mean", "", 49)])
    assert not warned(read(with_a_mean).survival().notes)


def test_skipping_most_of_a_column_is_doubted():
    def with_deaths(*deaths):
        rows = [*((at, death, "") for at, death in enumerate(deaths)), (8, "", 30), (9, "", 34)]
        return read(sheet("ID,Day of death,Last seen", rows), skip_impossible=True).survival().notes

    assert "“Day of death”" in warned(with_deaths("3-Jul", "9-Jul", "11-Jul", 12))
    assert not warned(with_deaths("3-Jul", 9, 11, 12))


def test_ages_that_nothing_lives_to_are_doubted():
    ages = [(age * 1000,) for _, age in reversed(STONES)]
    assert "49,000 years" in warned(read(sheet("Lifespan", ages)).survival().notes)
    assert not warned(read(sheet("Lifespan (hours)", ages)).survival().notes)


def test_ages_in_words_are_named_as_the_reason_for_refusing():
    rows = [(("infant", "adult", "mature")[at % 3], "FM"[at % 2], 60 + 37 * at % 50) for at in range(12)]
    text = sheet("Age category,Sex,Depth", rows)
    assert "write its “Age category” as a number" in str(read(text).error)
    assert "“Age category” holds words, such as “infant”" in str(read(text, rows="animals").error)


def test_eggs_after_the_stages_are_no_stage():
    rows = [(at, "F", 3, 9 + at, 3, 20 + at, 5, 7 + at, 8) for at in range(1, 7)]
    header = "ID,Sex,Egg,Larva,Adult,Eggs,Day 1,Day 2,Day 3"
    records = read(sheet(header, rows)).survival().records
    assert records.left.tolist() == [15 + at for at in range(1, 7)]


def test_counts_of_eggs_are_not_the_lengths_of_stages():
    sacs = ",".join(f"live young in egg sac {sac},dead eggs in egg sac {sac}" for sac in (1, 2, 3))
    counts = [(at, 90 + at, 4, 70 - at, at, 30, 2, 190, 196 + at) for at in range(1, 9)]
    text = sheet(f"mother,{sacs},total live in egg sacs,total eggs", counts)
    with pytest.raises(LifeTableError):
        read(text).survival()
