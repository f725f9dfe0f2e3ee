import numpy as np
import pytest

from lifetable.base.errors import AmbiguousError
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from tests.reading.as_records import inspect_records


def read(text, **options):
    return inspect_records(text.replace(" / ", "\n").encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "age,died / 1,1 / 2.5,0 / 4,1",
        "T,E / 1,1.0 / 2.5,0.0 / 4,1.0",
        "id,time,status / 7,1,dead / 8,2.5,Alive / 9,4,DEAD",
        "lifespan;event / 1;yes / 2,5;no / 4;yes",
        "exit,censored / 1,false / 2.5,TRUE / 4,false",
        "Ringing study / age (years),status (1 = dead) / 1,1 / 2.5,0 / 4,1 / Total,2",
        "age at death,last seen alive / 1, / ,2.5 / 4,3",
        "last alive,first dead / 1,1 / 2.5,NA / 4,4",
        "age,status (0=dead; 1=alive) / 1,0 / 2.5,1 / 4,0",
        "age,censor (1=dead) / 1,1 / 2.5,0 / 4,1",
        "age,not censored / 1,1 / 2.5,0 / 4,1",
        "age,right_censored / 1,False / 2.5,True / 4,False",
        "age_in,age_out,died / 0,1,1 / 1,2.5,0 / 3,4,1",
        "Age at tagging (months),Age at exit (years),died / 3,1,1 / 18,2.5,0 / 30,4,1",
        "left,right,status / 1,1,1 / 2.5,2.5,0 / 4,4,1",
        "DOB,DOD,last seen / 20000101,20001231, / 20000101,,20020702 / 20000101,20040101,",
        "born,died,last seen / 1900,1901, / 1900,,1902.5 / 1910,1914,",
        "survtime / 1 / 2.5+ / 4",
        "age,died,n / 1,1,1 / 2,1,0 / 2.5,0,1 / 4,1,1",
        "left,right / 1,1 / 2.5,Inf / 4,4",
        "birth year,exit,died / 2000,2001,1 / 2000,2002.5,0 / 2010,2014,1",
        "date of birth,date of death,last seen / 2000-01-01,2000-12-31, / 2000-01-01,,2002-07-02 / "
        "2000-01-01,2004-01-01,",
        "born,died,last seen alive / 01/01/2000,31/12/2000, / 01/01/2000,,02/07/2002 / 1 Jan 2000,1 Jan "
        "2004,",
        "born,exit date,died / 01/01/2000,12/31/2000,1 / 01/01/2000,07/02/2002,0 / 01/01/2000,01/01/2004,1",
    ],
)
def test_the_same_three_animals(text):
    reading = read(text)
    assert reading.error is None
    np.testing.assert_allclose(
        [reading.records.left, reading.records.right], [[1, 2.5, 4], [1, np.inf, 4]], atol=0.002
    )


@pytest.mark.parametrize(
    ("text", "answer", "died"),
    [
        ("time,status / 1,1 / 2,2", {"died_code": "2"}, [False, True]),
        ("time,fate / 1,eaten / 2,moved", {"died_code": "eaten"}, [True, False]),
        ("time,flag / 1,1 / 2,0", {"columns": [("censored", "flag")]}, [False, True]),
        ("born,death date / 01/02/2000,03/04/2001 / 01/02/2000,05/06/2002", {"dates": "mdy"}, [True, True]),
        ("born,death date / 2000-01-01,2001-01-01 / 2000-01-01,", {"ended": "2005-01-01"}, [True, False]),
        ("t0,t1,died / 0,2,1 / 1,3,0", {"columns": [("entry", "t0"), ("exit", "t1")]}, [True, False]),
        ("entry,follow-up,died / 5,2,1 / 1,3,0", {"columns": [("duration", "follow-up")]}, [True, False]),
        ("a,b / 1,1 / 2,0", {"columns": [("exit", "a"), ("died", "b")]}, [True, False]),
    ],
)
def test_what_is_ambiguous_is_asked(text, answer, died):
    assert isinstance(read(text).error, AmbiguousError)
    assert read(text, **answer).records.died.tolist() == died


def test_tagging_dates_are_late_entry_and_groups_ignore_case():
    text = (
        "born,tagged,died,sex / 2000-01-01,2000-01-11,2000-01-31,Male / 2000-01-01,,2000-01-05,male / "
        "2000-01-01,,2000-01-02,F"
    )
    records = read(text, time_unit="day").records
    assert (records.entry.tolist(), records.left.tolist(), records.names) == (
        [10, 0, 0],
        [30, 4, 1],
        ("Male", "F"),
    )


def test_impossible_rows_are_reported_and_those_left_out_are_counted():
    text = "entry,exit,died / 0,5,1 / 3,2,1 / 0,-1,0 / 0,,1 / 2,2,0 / 0,4x,1 / 0,3,"
    message = str(read(text).error)
    assert all(
        part in message
        for part in ("Row 3: it left the study before", "Row 4: an age is negative", "Row 7: “4x”")
    )
    reading = read(text, skip_impossible=True)
    assert len(reading.records) == 1
    assert sorted(np.concatenate(list(reading.left_out.values()))) == [3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("unit", "age"), [("year", 4), ("month", 48), ("week", 1461 / 7), ("day", 1461), ("hour", 1461 * 24)]
)
def test_four_calendar_years_in_each_unit(unit, age):
    assert read("born,died / 2001-03-05,2005-03-05", time_unit=unit).records.left == pytest.approx([age])


@pytest.mark.parametrize(
    ("text", "left", "right"),
    [
        ("id,age at death / 1,0-1 / 2,20-35 / 3,35-50 / 4,50+", [0, 20, 35, 50], [1, 35, 50, np.inf]),
        ("age / <1 / 1-4 / 5-9 / 10-14", [0, 1, 5, 10], [1, 5, 10, 15]),
        ("age / 0 / 1-4 / 5-9", [0, 1, 5], [1, 5, 10]),
        ("age / 0-4 / 5-9 / 20-24", [0, 5, 20], [5, 10, 25]),
        ("age at death / 2-6 / 7.5 / 6-8", [2, 7.5, 6], [6, 7.5, 8]),
        ("age at death,n / 0-2,2 / 2-4,1", [0, 0, 2], [2, 2, 4]),
    ],
)
def test_a_class_of_ages_at_death_is_an_interval(text, left, right):
    reading = read(text)
    assert (reading.records.left.tolist(), reading.records.right.tolist()) == (left, right)
    assert set(reading.roles.values()) & {"exit", "death", "age"}
    assert reading.records.intervals


def test_classes_keep_their_unit_and_are_refused_if_they_mix_units():
    assert read("age / 0-6 months / 6-12 months").time_unit == "month"
    assert read("id,age / 1,0-6 months / 2,6-12 months").time_unit == "month"
    assert "Row 2" in str(read("id,age / 1,0-6 months / 2,1-2 years").error)
    assert "“adult”" in str(read("id,age / 1,0-1 / 2,adult / 3,1-2").error)


def test_a_status_whose_ones_all_leave_on_the_last_day_is_asked_about():
    early, last = [3, 8, 12], [30] * 6

    def with_codes(header, for_early, for_last):
        rows = [*(f"{day},{for_early}" for day in early), *(f"{day},{for_last}" for day in last)]
        return " / ".join([f"time,{header}", *rows])

    assert list(read(with_codes("status", 0, 1)).error.choices) == ["0", "1"]
    assert read(with_codes("status", 0, 1), died_code="0").records.died.sum() == 3
    assert read(with_codes("status", 0, 1), died_code="1").records.died.sum() == 6
    assert read(with_codes("status", 1, 0)).records.died.sum() == 3
    assert read(with_codes("died", 0, 1)).records.died.sum() == 6
    assert read(with_codes("status (1 = dead)", 0, 1)).records.died.sum() == 6


@pytest.mark.parametrize("no_death", ["", "NA"])
@pytest.mark.parametrize("living", [1, 2, 30])
@pytest.mark.parametrize("header_row", [None, 1])
def test_survivors_at_the_top_are_no_part_of_the_header(no_death, living, header_row):
    rows = [f"bird_{'x' * at},F,{no_death}" for at in range(living)]
    text = " / ".join(["name,sex,day of death", *rows, "c,F,3", "d,M,4", "e,F,7"])
    assert "no death" in str(read(text, header_row=header_row).error)
    records = read(text, ended="9", header_row=header_row).records
    assert records.left.tolist() == [9] * living + [3, 4, 7]
    assert records.died.tolist() == [False] * living + [True] * 3


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Death date,Age,Event / 02-Nov,31,1 / 05-Nov,34,0 / 09-Nov,38,1", {}),
        ("days,censored,Status / 31,0,vial 4 dropped / 34,1, / 38,0,", {}),
        ("days,censor,Still alive / 31,1,vial 4 dropped / 34,0, / 38,1,", {"died_code": "1"}),
    ],
)
def test_a_column_that_cannot_be_read_gives_way_to_those_that_say_the_same(text, answer):
    records = read(text, **answer).records
    assert (records.left.tolist(), records.died.tolist()) == ([31, 34, 38], [True, False, True])


def test_it_does_not_give_way_if_only_its_blanks_show_who_lived():
    assert read("Death date,Age / 02-Nov,31 / ,34 / 09-Nov,38").error


def test_fates_in_words_are_no_remarks():
    text = "days,Fate,Survived winter / 31,eaten,0 / 340,moved,1 / 380,eaten,1"
    assert read(text).error.option == "died_code"


def test_a_few_values_under_a_treatment_id_are_groups():
    text = "Treatment.ID,Age,Event / fed,3,1 / fed,5,1 / fed,4,0 / starved,2,1 / starved,1,1 / starved,2,1"
    assert read(text).records.names == ("fed", "starved")


COLLARS = "ID,Capture date,{},Fate\n1,2019-01-01,2019-01-11,dead\n2,2019-01-05,2019-02-04,alive\n"


def test_the_last_date_of_a_tracked_animal_is_its_exit():
    found = inspect_records(COLLARS.format("Last date").encode(), ReadOptions(time_unit="day"))
    assert found.records.left.tolist() == [10, 30]


def test_a_date_under_an_unknown_header_is_offered_as_the_exit():
    data = COLLARS.format("Signal").encode()
    assert list(inspect_records(data).error.choices) == ["exit=Signal"]
    found = inspect_records(data, ReadOptions(time_unit="day", columns=(("exit", "Signal"),)))
    assert found.records.left.tolist() == [10, 30]


def test_dates_of_visits_with_none_to_count_from_are_refused_with_the_remedy():
    data = b"tag,date,status\na,2020-01-01,alive\na,2020-02-01,dead\nb,2020-01-01,alive\n"
    assert "“date” holds dates" in str(inspect_records(data).error)


@pytest.mark.parametrize(("header", "is_said"), [("lifespan", True), ("lifespan (days)", False)])
def test_years_that_were_only_assumed_are_said_back(header, is_said):
    reading = inspect(f"{header},status\n24,dead\n31,dead\n12,lost\n".encode(), "")
    assert reading.read_as.endswith("Times were taken as years.") == is_said
