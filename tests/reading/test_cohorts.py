"""Known animals, written down in the ways that laboratories do, must give their own figures."""

# A layout reads best on one line.
# ruff: noqa: E501

import io
import json
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

import openpyxl
import pytest

from lifetable import read_study
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.cli import main
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from lifetable.reading.reading import Reading
from lifetable.teaching.examples import blank_cohort_sheet
from tests.reading.written_cohorts import (
    DAYS,
    LAST_DAY,
    Mother,
    Rows,
    as_text,
    by_brood,
    by_date,
    by_day,
    by_visit,
    days_down,
    figures,
    later,
    simulated,
    two_lists,
)

SOME_LOST, ALL_DIE, STAGGERED = simulated(1), simulated(2, losses=False), simulated(3, staggered=True)
Layout = Callable[[list[Mother]], Rows]


def read(rows: Rows | bytes, /, **options: Any) -> Reading:
    options["columns"] = tuple(options.get("columns", {}).items())
    return inspect(rows if isinstance(rows, bytes) else as_text(rows), "", ReadOptions(**options))


def warnings_of(reading: Reading) -> list[str]:
    return [note for note in reading.survival().notes if note.kind == "warning"]


def check(reading: Reading, mothers: list[Mother], *, warns: str = "") -> None:
    """Each group has its own animals, R0, r and lifespan; with no warning but the one named."""
    got = []
    for each in reading.result().every_population:
        table = each.data.table
        got.append((len(table.cohort), table.summary.R0, table.summary.r, table.cohort.observed.lifespan[0]))
    groups = dict.fromkeys(each.group for each in mothers)
    assert got == [pytest.approx(figures([m for m in mothers if m.group == name])) for name in groups]
    assert reading.survival().records.died.sum() == sum(each.died for each in mothers)
    assert [warns in text for text in warnings_of(reading)] == [True] * bool(warns), warnings_of(reading)


def question(reading: Reading, option: str) -> AmbiguousError:
    error = reading.error
    assert isinstance(error, AmbiguousError), error or reading.read_as
    assert error.option == option, error
    return error


def workbook(**sheets: Rows) -> bytes:
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(saved)
    return saved.getvalue()


def died(each: Mother) -> int:
    return int(each.died)


def status(each: Mother, day: int = LAST_DAY) -> str:
    if day < each.exit or not (each.died or each.was_lost):
        return "alive"
    return "dead" if each.died else "lost"


def dead_by(each: Mother, day: int) -> int:
    return int(each.died and day >= each.exit)


def renamed(rows: Rows, **headers: str) -> Rows:
    return [[headers.get(cell, cell) for cell in rows[0]], *rows[1:]]


def with_totals(rows: Rows) -> Rows:
    """At the right, and under each treatment."""
    head, body = rows[0], [[*row, sum(cell or 0 for cell in row[3:])] for row in rows[1:]]

    def total(label: list[str], some: Rows) -> list[Any]:
        return [*label, *(sum(row[at] or 0 for row in some) for at in range(2, len(head) + 1))]

    first, second = body[:12], body[12:]
    return [
        [*head, "Total"],
        *first,
        total(["Control", "Total"], first),
        *second,
        total(["Mean", ""], second),
    ]


def written_once(rows: Rows, columns: int) -> Rows:
    """A name stands only in the first row that it is true of."""
    return [
        [*("" if row[: at + 1] == above[: at + 1] else row[at] for at in range(columns)), *row[columns:]]
        for above, row in zip([[], *rows], rows)
    ]


def marked(mothers: list[Mother], dead: str, lost: str) -> Rows:
    """The cell of the last day says what became of it."""
    rows = by_day(mothers)
    for row, each in zip(rows[1:], mothers):
        if each.died or each.was_lost:
            row[1 + each.exit] = (dead if each.died else lost).format(each.on(each.exit) or "").strip()
    return rows


def reordered(rows: Rows, key: Callable[[list[Any]], Any]) -> Rows:
    return [rows[0], *sorted(rows[1:], key=lambda row: (key(row), row[0]))]


WITH_FATES: dict[str, Layout] = {
    "D1": lambda m: by_day(m, Died=died),
    "bare numbers": lambda m: by_day(m, "{}", "NA", Status=status),
    "as R heads them": lambda m: by_day(m, "X{}", "NA", Alive=lambda e: "no" if e.died else "yes"),
    "Eggs day 1": lambda m: by_day(m, "Eggs day {}", Censored=lambda e: int(not e.died)),
    "names in letters": lambda m: [[r[0], f"A{r[1]}" if at else r[1], *r[2:]] for at, r in enumerate(by_day(m, "{}", Died=died))],
    "no names": lambda m: [[row[0], *row[2:]] for row in by_day(m, Died=died)],
    "a title": lambda m: [["Daphnia, spring 2023"], [], *by_day(m, "Day {}", Died=died)],
    "a title over numbers": lambda m: [["Neonates"], *by_day(m, "{}", Died=died)],
    "a caption over the days": lambda m: [["", "", "", "Day"], *by_day(m, "{}", Died=died)],
    "a header of two lines": lambda m: [["Treatment", "ID", "Died", "Day"], ["", "", "", *DAYS], *by_day(m, Died=died)[1:]],
    "totals": lambda m: with_totals(by_day(m, Died=died)),
    "the header again": lambda m: [*by_day(m[:12], Died=died), *by_day(m[12:], Died=died)],
    "each treatment written once": lambda m: written_once(by_day(m, Died=died), 1),
    "only deaths ticked": lambda m: by_day(m, Dead=lambda e: "x" if e.died else ""),
    "died and lost": lambda m: by_day(m, Died=died, Escaped=lambda e: int(e.was_lost)),
    "0s after death, and lifespans": lambda m: by_day(m, after=0, Lifespan=lambda e: e.exit, Died=died),
    "0s after death, and a time": lambda m: by_day(m, after=0, time=lambda e: e.exit, status=died),
    "the day of death": lambda m: by_day(m, **{"Day of death": lambda e: e.exit if e.died else ""}),
    "the day of death under Died": lambda m: by_day(m, Died=lambda e: e.exit if e.died else ""),
    "an unknown treatment": lambda m: renamed(by_day(m, Died=died), Treatment="Pond"),
    "a size beside": lambda m: by_day(m, Died=died, **{"Body size": lambda e: 1 + e.exit / 7}),
    "visits": lambda m: by_visit(m, Alive=lambda e, x: 1 - dead_by(e, x)),
    "visits with statuses": lambda m: by_visit(m, Status=status),
    "visits after the end": lambda m: by_visit(m, padded=True, Status=status, Eggs=lambda e, x: e.on(x, 0)),
    "blank visits after the end": lambda m: by_visit(m, padded=True, Died=lambda e, x: dead_by(e, x) if x <= e.exit else "NA"),
    "a 1 at death alone": lambda m: by_visit(m, Died=lambda e, x: dead_by(e, x) or ""),
    "blanks for no young": lambda m: by_visit(m, Died=dead_by, Eggs=lambda e, x: e.on(x) or ""),
    "a fate in every row": lambda m: by_visit(m, Status=lambda e, x: status(e)),
    "a fate in the first row": lambda m: by_visit(m, Died=lambda e, x: "" if x else died(e)),
    "censored in every row": lambda m: by_visit(m, Censored=lambda e, x: int(not e.died)),
    "censored in the last row": lambda m: by_visit(m, Censored=lambda e, x: int(x == e.exit and not e.died)),
    "lifespans in every row": lambda m: by_visit(m, padded=True, Lifespan=lambda e, x: e.exit, Died=lambda e, x: died(e)),
    "visits by day": lambda m: reordered(by_visit(m, Died=dead_by), lambda row: row[2]),
    "visits in no order": lambda m: reordered(by_visit(m, Died=dead_by), lambda row: (row[0], Random(str(row)).random())),
    "names written once": lambda m: written_once(by_visit(m, Died=dead_by), 2),
    "visits with an unknown treatment": lambda m: renamed(by_visit(m, Died=dead_by), Treatment="Pond"),
    "rows like a header of days": lambda m: by_visit(m, Treatment=lambda e, x: f"Diet {e.group}", Status=status),
    "names under any header": lambda m: renamed(by_visit(m, Died=dead_by), Female="Code", Eggs="Total offspring"),
    "statuses under any header": lambda m: by_day(m, Zustand=status),
    "a total under the visits": lambda m: [*by_visit(m, Died=dead_by), ["Total", 900, 3000, 700, 14]],
    "facts above the header": lambda m: [["Species", "Diet"], ["D. magna", 20], [], *by_day(m, "{}", Died=died)],
    "the last day": lambda m: by_day(m, after=0, Died=died, **{"Last day": lambda e: e.exit}),
    "a day and a month": lambda m: by_date(m, "%d/%m", Died=died),
    "nymphs": lambda m: renamed(by_visit(m, Died=dead_by), Eggs="Nymphs", Female="Aphid"),
    "the temperature at each visit": lambda m: by_visit(m, Died=dead_by, Temperature=lambda e, x: 20 + x % 3),
    "dates and days": lambda m: by_visit(m, Died=dead_by, Date=lambda e, x: e.date(x)),
    "dates alone": lambda m: by_visit(m, Died=dead_by, Day=None, Date=lambda e, x: e.date(x)),
    "dates for headers": lambda m: by_date(m, "%Y-%m-%d", Died=died),
    "dates with no year": lambda m: by_date(m, "%d-%b", Died=died),
    "dates as R heads them": lambda m: by_date(m, "X%m.%d.%Y", "NA", Died=died),
}  # fmt: skip
ALL_DYING: dict[str, Layout] = {
    "by day": by_day,
    "unnamed": lambda m: [[row[0], *row[2:]] for row in by_day(m)],
    "visits": by_visit,
    "visits blank after death": lambda m: by_visit(m, padded=True),
    "days down": days_down,
    "“dead” among the young": lambda m: by_visit(m, Eggs=lambda e, x: f"{e.on(x)} dead" if x == e.exit else e.on(x)),
    "days down, beside dates": lambda m: [[m[0].date(at) if at > 1 else "Date" * at, *row] for at, row in enumerate(days_down(m))],
    "days down, F1": lambda m: [["Eggs of each female"], *days_down(m, "F{0.number}")],
    "days down, numbered": lambda m: days_down(m, "{0.number}"),
    "days down, by treatment": lambda m: days_down(m, "{0.group} {0.number}", groups=False),
    "days down, with totals": lambda m: [
        [*row, "Total" if at == 1 else 9 * (at > 1) or ""] for at, row in enumerate([*days_down(m), ["Total", *[50] * 24]])
    ],
}  # fmt: skip
FROM_BIRTH: dict[str, Layout] = {
    "dates for headers": lambda m: by_date(m, "%d/%m/%Y", Born=lambda e: f"{e.born:%d/%m/%Y}", Died=died),
    "0s outside each life": lambda m: by_date(
        m, "%b_%d_%Y", 0, date_birth=lambda e: e.born, last_date=lambda e: "", Status=status,
        **{"End date": lambda e: e.date(e.exit)},
    ),
    "a date of death": lambda m: by_date(
        m, "%Y-%m-%d", DOB=lambda e: e.born, **{"Date of death": lambda e: e.date(e.exit) if e.died else ""}
    ),
    "visits": lambda m: by_visit(m, Day=None, Date=lambda e, x: e.date(x), Born=lambda e, x: e.born, Status=status),
    "dates with no year, over New Year": lambda m: by_visit(
        [each._replace(born=each.born - timedelta(90)) for each in m],
        Day=None, Date=lambda e, x: f"{e.date(x):%d-%b}", Born=lambda e, x: f"{e.born:%d-%b}", Status=status,
    ),
    "born written once": lambda m: by_visit(
        m, Day=None, Date=lambda e, x: e.date(x), Born=lambda e, x: "" if x else e.born, Status=status
    ),
    "days of the experiment": lambda m: by_visit(
        m, Day=lambda e, x: x + e.born.day, Status=status, **{"Day born": lambda e, x: e.born.day}
    ),
}  # fmt: skip


@pytest.mark.parametrize("layout", WITH_FATES)
def test_each_layout_gives_the_animals_own_figures(layout: str) -> None:
    mothers = simulated(len(layout), staggered=True)
    check(read(WITH_FATES[layout](mothers), development=0), mothers)


@pytest.mark.parametrize("layout", ALL_DYING)
def test_with_no_status_each_dies_where_its_records_stop(layout: str) -> None:
    rows = ALL_DYING[layout](ALL_DIE)
    question(read(rows), "development")
    check(read(rows, development=7), later(ALL_DIE, lambda _: 7))


@pytest.mark.parametrize("layout", FROM_BIRTH)
def test_dates_of_birth_need_no_question(layout: str) -> None:
    check(read(FROM_BIRTH[layout](STAGGERED)), STAGGERED)


def test_a_date_of_emergence_is_no_birth() -> None:
    rows = by_date(STAGGERED, "%Y-%m-%d", Emerged=lambda each: each.born, Died=died)
    question(read(rows), "development")
    check(read(rows, development=9), later(STAGGERED, lambda _: 9))


def test_two_dates_of_birth_are_asked_about() -> None:
    births = {"Parent born": lambda each: each.date(-9), "Focal born": lambda each: each.born}
    rows = by_date(STAGGERED, "%Y-%m-%d", Died=died, **births)
    assert "born=Focal born" in question(read(rows), "column").choices
    check(read(rows, columns={"born": "Focal born"}), STAGGERED)


def test_a_workbooks_own_dates() -> None:
    rows = by_date(STAGGERED, "%Y-%m-%d", Born=lambda each: each.born, Died=died)
    rows[0][4:] = map(datetime.fromisoformat, rows[0][4:])
    check(read(workbook(Eggs=rows)), STAGGERED)


@pytest.mark.parametrize("layout", ["D1", "visits", "dates alone"])
def test_survival_has_one_record_an_animal_and_needs_no_development(layout: str) -> None:
    records = inspect(as_text(WITH_FATES[layout](SOME_LOST)), "", leaning="animals").survival().records
    assert list(zip(records.left, records.died)) == [(each.exit, each.died) for each in SOME_LOST]


def test_a_long_sheet_whose_first_hundreds_of_rows_have_no_young() -> None:
    mothers = [each._replace(number=each.number + 12 * seed) for seed in range(3) for each in simulated(seed)]
    rows = by_visit(mothers, Died=lambda e, x: dead_by(e, x) or "", Eggs=lambda e, x: e.on(x) or "")
    check(read(reordered(rows, lambda row: row[2]), development=0), mothers)


def test_a_choice_that_cannot_be_used_is_refused() -> None:
    rows, _ = staged([*STAGES, "Total"], lambda s: [*s, sum(s)])
    assert "would not be used" in str(read(rows, columns={"exit": "Total"}).error)


def test_several_factors_form_the_groups() -> None:
    mothers = [each._replace(group=f"{each.group}{each.number % 2}") for each in SOME_LOST]
    own = {"Treatment": lambda e, x: e.group[:-1], "Temperature": lambda e, x: 20 + 5 * (e.number % 2)}
    rows = by_visit(mothers, Female=lambda e, x: (e.number + 1) // 2, Status=status, **own)
    check(read(rows, development=0), mothers)


def test_a_column_that_may_be_a_treatment_is_named() -> None:
    rows = by_day(SOME_LOST, Died=died, Kairomone=lambda each: each.number % 2)
    check(read(rows, development=0), SOME_LOST, warns="Kairomone")


@pytest.mark.parametrize("layout", ["bare numbers", "visits with statuses"])
def test_a_mistyped_status_can_be_answered_either_way(layout: str) -> None:
    rows = WITH_FATES[layout](SOME_LOST)
    survivor = [row for row in rows if row[:2] == ["Control", 2]][-1]
    survivor[survivor.index("alive")] = "alve"
    asked = question(read(rows, development=0), "died_code")
    assert "alve" in str(asked)
    as_dead, as_alive = asked.choices
    check(read(rows, development=0, died_code=as_alive), SOME_LOST)
    dead = [SOME_LOST[0], SOME_LOST[1]._replace(died=True), *SOME_LOST[2:]]
    check(read(rows, development=0, died_code=as_dead), dead)


@pytest.mark.parametrize("rows", [by_day(SOME_LOST, censor=died), by_visit(SOME_LOST, censor=dead_by)])
def test_a_censor_column_is_asked_about(rows: Rows) -> None:
    assert "died=censor" in question(read(rows, development=0), "column").choices
    check(read(rows, development=0, columns={"died": "censor"}), SOME_LOST)


@pytest.mark.parametrize(("header", "role"), [("Censored", "died"), ("Status", "censored")])
def test_codes_that_would_make_most_animals_losses_are_asked_about(header: str, role: str) -> None:
    rows = by_day(SOME_LOST, **{header: lambda each: int(each.died == (role == "died"))})
    assert f"{role}={header}" in question(read(rows, development=0), "column").choices
    check(read(rows, development=0, columns={role: header}), SOME_LOST)


def test_a_status_whose_1_is_alive_is_asked_about() -> None:
    rows = by_visit(SOME_LOST, Status=lambda each, day: 1 - dead_by(each, day))
    question(read(rows, development=0), "died_code")
    check(read(rows, development=0, died_code="0"), SOME_LOST)


def test_words_in_the_cells_of_days() -> None:
    check(read(marked(SOME_LOST, "{} dead", "{} (lost)"), development=0, at_end="alive"), SOME_LOST)
    mothers = [
        each._replace(young={x: n for x, n in each.young.items() if x < each.exit}) for each in SOME_LOST
    ]
    rows = marked(mothers, "x", "mouldy")
    assert list(question(read(rows), "died_code").choices) == ["x;mouldy", "x"]
    check(read(rows, development=0, at_end="alive", died_code="x"), mothers)
    beside_a_status = [[*row, own] for row, own in zip(rows, ["Died", *map(died, mothers)])]
    check(reading := read(beside_a_status, development=0), mothers)
    assert any("mouldy" in note for note in reading.survival().notes)


def test_a_crowd_on_the_last_day_is_asked_about() -> None:
    mothers = [each._replace(exit=LAST_DAY, died=False) if each.number < 5 else each for each in ALL_DIE]
    for rows in (by_day(mothers), by_visit(mothers)):
        question(read(rows, development=0), "at_end")
        check(read(rows, development=0, at_end="alive"), mothers)
        check(read(rows, development=0, at_end="died"), [each._replace(died=True) for each in mothers])


def test_zeros_after_death_with_no_lifespan_are_not_taken_quietly() -> None:
    assert "0s" in str(question(read(by_day(ALL_DIE, after=0)), "at_end"))
    padded = [each._replace(exit=LAST_DAY) for each in ALL_DIE]
    check(read(by_day(ALL_DIE, after=0, Died=died), development=0), padded, warns="0s were typed")


def test_an_animal_that_is_left_out_is_named_with_the_reason() -> None:
    rows = by_day(ALL_DIE)
    rows[15][2:] = []
    reading = read(rows, development=0)
    check(reading, ALL_DIE[:14] + ALL_DIE[15:], warns="how long it lived: “Dosed, 3”")
    assert [numbers.tolist() for numbers in reading.survival().left_out.values()] == [[16]]


def test_development_as_a_column() -> None:
    def development(each: Mother) -> int:
        return 10 + each.number % 3 + 4 * (each.group == "Dosed")

    adults = later(ALL_DIE, development)
    check(read(by_day(ALL_DIE, Development=development)), adults)
    check(read(by_visit(ALL_DIE, Development=lambda e, x: "" if x else development(e))), adults)
    # Beside days that count from birth, it would be counted twice.
    rows = by_day(ALL_DIE, Development=lambda each: 4)
    question(read(rows), "column")
    check(read(rows, columns={"ignore": "Development"}, development=0), ALL_DIE)


def test_shares_with_decimal_commas() -> None:
    rows = by_day(ALL_DIE, **{"Sex ratio": lambda e: "0,6", "Immature survival (%)": lambda e: "87,5"})
    table = read(as_text(rows, ";"), development=10).result().table
    assert pytest.approx(figures(ALL_DIE[:12])[1] * 0.6 * 0.875) == table.summary.R0


def staged(
    headers: list[str], cells: Callable[[list[Any]], list[Any]], days: str = ""
) -> tuple[Rows, list[Mother]]:
    """`cells` turns an animal's days as egg, larva, pupa and adult into what stands under `headers`."""
    rows: Rows = [["Diet", "ID", *headers, "Sex", *map(days.format, DAYS)]]
    mothers = []
    for each in ALL_DIE:
        stages: list[Any] = [3, 8 + each.number % 4, 5, each.exit]
        sex, young = "F", each.young
        if each.number % 3 == 0:
            sex, young = "M", {}
        if each.number == 5:
            sex, young, stages = "N", {}, [3, 4, 0, 0]
        eggs = [each.on(day) for day in DAYS] if sex == "F" else []
        rows.append([each.group, each.number, *(cell or "" for cell in cells(stages)), sex, *eggs])
        mothers.append(
            each._replace(exit=sum(stages), young={sum(stages[:3]) + x: n for x, n in young.items()})
        )
    return rows, mothers


STAGES = ["Egg", "Larva", "Pupa", "Adult"]


@pytest.mark.parametrize("days", ["", "Day {}", "Eggs laid"])
@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        (STAGES, lambda s: s),
        (["N1", "N2", "N3", "Adult longevity"], lambda s: s),
        ([*STAGES[:3], "Preadult", "Adult", "Total"], lambda s: [*s[:3], s[3] and sum(s[:3]), s[3], sum(s)]),
        (["Egg", "L1", "L2", "Larva", *STAGES[2:]], lambda s: [s[0], 2, s[1] - 2, *s[1:]]),
        (["Development", "Adult"], lambda s: [sum(s[:3]), s[3]]),
        ([*STAGES[:3], "Longevity"], lambda s: s),
        ([*STAGES[:3], "Lifespan"], lambda s: [*s[:3], sum(s)]),
    ],
)
def test_stages_and_then_young(headers: list[str], cells: Any, days: str) -> None:
    rows, mothers = staged(headers, cells, days)
    check(read(rows), mothers)


def test_twosexs_negative_durations_and_closing_marks() -> None:
    rows, mothers = staged(STAGES, lambda s: s if s[3] else [s[0], -s[1], 0, 0])
    lines = [[cell for cell in row[7:] if cell != ""] for row in rows]
    ragged = [[*row[:7], *eggs, *([-1] if eggs else [])] for row, eggs in zip(rows, lines)]
    check(read("\n".join(",".join(map(str, row)) for row in ragged).encode()), mothers)


def test_a_stage_that_is_not_known_is_named() -> None:
    rows, mothers = staged(["Incubation", *STAGES[1:]], lambda s: s)
    assert any("Incubation" in text for text in warnings_of(read(rows)))
    check(read(rows, columns={"duration": "Incubation"}), mothers)


def test_stages_with_decimal_commas() -> None:
    rows, mothers = staged(STAGES, lambda s: ["2,5", f"{s[1]},5", *s[2:]])
    check(read(as_text(rows, ";")), mothers)


def test_the_blank_sheet() -> None:
    blank = blank_cohort_sheet()
    assert "Fill in" in str(read(blank).error)
    rows, mothers = staged(STAGES, lambda s: s)
    blank[1:9] = rows[1:9]
    check(read(blank), mothers[:8], warns="“Control, 9”")
    # Before any has laid, it still gives survival.
    blank[1:9] = [row[:4] for row in rows[1:9]]
    assert len(read(blank).survival().records) == 8


def test_two_sheets_in_either_order() -> None:
    animals, clutches = two_lists(SOME_LOST)
    check(read(workbook(Animals=animals, Clutches=clutches), development=0), SOME_LOST)
    check(read(workbook(Notes=[["Simulated"]], A=clutches, B=animals), development=0), SOME_LOST)


def test_clutches_by_date_and_under_another_name() -> None:
    animals, clutches = two_lists(STAGGERED)
    animals = [[*row, born] for row, born in zip(animals, ["Born", *(each.born for each in STAGGERED)])]
    clutches = [["Treatment", "ID", "Clutch", "Date", "NB"]]
    for each in STAGGERED:
        clutches += [[*each[:2], at, each.date(x), n] for at, (x, n) in enumerate(each.young.items(), 1)]
    assert list(question(read(animals, clutches=as_text(clutches)), "column").choices) == [
        "young=NB",
        "young=Clutch",
    ]
    check(read(animals, clutches=as_text(clutches), columns={"young": "NB"}), STAGGERED)


@pytest.mark.parametrize("between", [[], ["--clutches"]])
def test_two_files(between: list[str], tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    first, second = tmp_path / "animals.csv", tmp_path / "clutches.csv"
    for path, rows in zip((first, second), two_lists(SOME_LOST)):
        path.write_bytes(as_text(renamed(rows, Treatment="pond", ID="rep")))
    assert main(["compare", str(first), *between, str(second), "--development", "0", "--json"]) == 0
    dosed = json.loads(capsys.readouterr().out)["scenarios"][1]
    assert [dosed[key] for key in ("animals", "R0", "r", "lifespan")] == pytest.approx(
        figures(SOME_LOST[12:])
    )


def test_clutches_alone_are_doubted() -> None:
    reading = read(two_lists(ALL_DIE)[1], development=0, at_end="died")
    assert any("clutches alone" in text for text in warnings_of(reading))


def test_running_totals_are_doubted() -> None:
    rows = by_visit(ALL_DIE, Eggs=lambda each, day: sum(each.on(x) for x in range(day + 1)))
    assert any("running totals" in text for text in warnings_of(read(rows, development=0)))


def test_vials_are_not_taken_quietly_for_animals() -> None:
    for header in ("Females", "N", "Number of flies"):
        question(read(by_day(ALL_DIE, **{header: lambda each: 10}), development=0), "column")
    question(read(by_visit(ALL_DIE, Females=lambda each, day: 5), development=0), "column")
    check(read(renamed(by_day(ALL_DIE), ID="Vial"), development=0), ALL_DIE, warns="Vial")
    counted = by_visit(ALL_DIE, Alive=lambda each, day: 30 - day)
    assert read(counted).row == "ages"
    assert "several animals" in str(read(counted, columns={"alive": "Alive", "young": "Eggs"}).error)


def spoilt(rows: Rows, row: int, column: int, cell: Any) -> Rows:
    return [
        [cell if (at, own) == (row - 1, column - 1) else old for own, old in enumerate(line)]
        for at, line in enumerate(rows)
    ]


@pytest.mark.parametrize(
    ("rows", "place", "remedy"),
    [
        (spoilt(by_day(ALL_DIE), 2, 5, "1O"), "Row 2: “1O” under “D3”", "Correct it"),
        (spoilt(by_day(ALL_DIE), 2, 5, "?"), "Row 2: “?” under “D3”", "leave it blank"),
        (spoilt(by_day(ALL_DIE), 2, 5, -4), "Row 2: “-4” under “D3”", "Correct it"),
        (spoilt(days_down(ALL_DIE), 5, 2, "1O"), "Column 2: “1O”", "Correct it"),
        (by_visit(ALL_DIE, Eggs=lambda e, x: sum(e.young.values())), "“Eggs” is the same", "Say which"),
        (
            [*by_visit(ALL_DIE), *by_visit(ALL_DIE[:1], Eggs=lambda e, x: 0)[1:]],
            "Row 2 and row",
            "add a column",
        ),
        (
            [
                *by_visit(ALL_DIE),
                ["Control", 1, 5, ALL_DIE[0].young[9]],
                ["Control", 1, 9, ALL_DIE[0].young[9]],
            ],
            "Row 11 and row",
            "join the rows",
        ),
        (spoilt(by_brood(ALL_DIE, "Day {}", "Brood {}"), 2, 3, ""), "Row 2 has young", "Enter it"),
        (by_brood(ALL_DIE, "Date {}", "Brood {}", dated=True), "“Date 1” holds dates", "Add that column"),
        (spoilt(spoilt(by_visit(ALL_DIE), 9, 3, ""), 9, 4, 7), "Row 9", "Enter it"),
        (spoilt(by_day(ALL_DIE, Lifespan=lambda e: e.exit), 2, 3, 6), "Row 2 has young", "Correct one"),
        (spoilt(by_day(ALL_DIE, Development=lambda e: 20), 3, 3, ""), "Row 3", "Correct it"),
        (spoilt(staged(STAGES, lambda s: s)[0], 3, 7, "G"), "Row 3: “G” under “Sex”", "F, M"),
    ],
)
def test_a_slip_is_refused_by_place_with_a_remedy(rows: Rows, place: str, remedy: str) -> None:
    with pytest.raises(LifeTableError) as refusal:
        read(rows).result()
    assert place in str(refusal.value)
    assert remedy in str(refusal.value)


def test_a_clutch_with_no_animal_is_refused_by_row() -> None:
    animals, clutches = two_lists(SOME_LOST)
    error = read(animals, clutches=as_text(spoilt(clutches, 4, 2, 99)), development=0).error
    assert "Row 4 is of “Control, 99”" in str(error)


def look_alikes() -> dict[str, Rows]:
    random = Random(4)

    def some(most: int, count: int) -> list[int]:
        return [random.randint(0, most) for _ in range(count)]

    catch, ages, animals = [0, 40, 90, 50, 20, 9, 4, ""], range(8), range(1, 31)
    return {
        "a catch by year": [["Year", *ages], *([2000 + year, *catch] for year in range(6))],
        "a catch by year and sex": [["Year", "Sex", *ages], *([2000 + n // 2, "FM"[n % 2], *catch] for n in range(8))],
        "a catch with ages down": [["Age", *range(2001, 2008)], *([x, *[catch[x]] * 7] for x in ages)],
        "survivors by tank": [["Day", *(f"Tank {n}" for n in range(1, 7))], *([x, *[20 - 2 * x] * 6] for x in ages)],
        "survivors across": [["Replicate", *map("Day {}".format, ages)], *([n, *range(9, 1, -1)] for n in range(4))],
        "a Leslie matrix": [["Age", 1, 2, 3, 4], [1, 0, 2, 3, 1], [2, 0.5, 0, 0, 0], [3, 0, 0.6, 0, 0], [4, 0, 0, 0.4, 0]],
        "a matrix of stages": [["", *STAGES], *([name, *(0.2 * n for n in some(2, 4))] for name in STAGES)],
        "covariates": [["id", "time", "status", "x1", "x2", "x3"], *([n, n + 3, n % 2, *some(5, 3)] for n in animals)],
        "weights": [["ID", "Lifespan", *map("Weight {}".format, ages)], *([n, n + 3, *some(50, 8)] for n in animals)],
        "sizes by day": [["ID", "Lifespan", *map("Day {}".format, ages)], *([n, n + 9, *(x + 0.3 for x in ages)] for n in animals)],
        "broods": [["ID", "Lifespan", *map("Clutch {}".format, (1, 2, 3))], *([n, n + 3, *some(9, 3)] for n in animals)],
        "sizes at each brood": [["ID", "Lifespan", *(f"{what} at clutch {n}" for n in (1, 2) for what in ("Age", "Size"))], *([n, n + 20, 8, 900 + n, 11, 990 + n] for n in animals)],
        "clutch sizes": [["ID", "Lifespan", *map("Clutch size {}".format, (1, 2, 3))], *([n, n + 3, *some(9, 3)] for n in animals)],
        "lengths at each age": [["ID", "Lifespan", *(f"{what} {n}" for n in (1, 2, 3) for what in ("Age", "Length"))], *([n, n + 20, 4, 1.1, 8, 1.9, 11, 2.4] for n in animals)],
        "stages at 18 degrees, beside a table by day": [["Insect", "Egg_18", "Larva_18", "Pupa_18", "Days"], *([*([n, *some(20, 3)] if n < 8 else [""] * 4), n] for n in animals)],
        "all her eggs": [["Host", "Rep", "Age", "Died", "Eggs"], *(["ABC"[n % 3], n // 3, *some(60, 1), 1, n] for n in animals)],
        "unknown treatments": [["Worms", "Rep", "Age", "Died", "Eggs"], *(["ABC"[n % 3], n // 3, *some(60, 1), 1, n] for n in animals)],
        "deaths in each vial": [["Rep", "Day", "Deaths", "Eggs"], *([n // 6, n % 6, *some(9, 2)] for n in range(30))],
        "nests": [["Bird", "Year", "Age", "Eggs"], *([n // 3, 2000 + n % 3, 1 + n % 3, 4] for n in animals)],
        "a table for each replicate": [["Rep", "Age", "lx", "Fecundity"], *([n // 5, n % 5, 1 - n % 5 / 5, 2] for n in range(15))],
    }  # fmt: skip


@pytest.mark.parametrize("name", look_alikes())
def test_other_sheets_are_not_cohorts(name: str) -> None:
    assert read(look_alikes()[name]).row != "cohort"


@pytest.mark.parametrize(("name", "first"), [("broods", "Clutch 1"), ("clutch sizes", "Clutch size 1")])
def test_a_column_for_each_brood_is_not_dropped_quietly(name: str, first: str) -> None:
    assert first in warnings_of(read(look_alikes()[name]))[0]


def a_sheet_each(layout: Layout, mothers: list[Mother]) -> dict[str, Rows]:
    """Without the column of treatments."""
    groups = dict.fromkeys(each.group for each in mothers)
    return {name: [row[1:] for row in layout([m for m in mothers if m.group == name])] for name in groups}


@pytest.mark.parametrize(
    "layout", [lambda own: by_day(own, Status=status), lambda own: by_visit(own, Status=status)]
)
def test_each_sheet_of_a_workbook_is_a_treatment(layout: Layout) -> None:
    book = workbook(Notes=[["Simulated"]], **a_sheet_each(layout, SOME_LOST))
    reading = read(book, development=0)
    check(reading, SOME_LOST)
    assert [each.name for each in reading.result().every_population] == ["Control", "Dosed"]
    assert reading.read_as.startswith("24 animals")
    check(read(book, development=0, sheet="Dosed"), SOME_LOST[12:])


def test_a_sheet_with_no_young_is_a_treatment_and_one_of_survival_is_not() -> None:
    sheets = a_sheet_each(by_day, ALL_DIE)
    header = sheets["Control"][0]
    barren, living = ([header, *([name, *days] for name in (1, 2, 3))] for days in ([0, 0, 0], [1, 1, 0]))
    reading = read(workbook(High=barren, **sheets, Check=living), development=0, at_end="died")
    assert [each.name for each in reading.result().every_population] == ["High", "Control", "Dosed"]
    assert any("“Check” was left out" in text for text in warnings_of(reading))


def test_a_fault_on_a_later_sheet_is_named_and_a_correction_is_for_the_first() -> None:
    sheets = a_sheet_each(by_day, ALL_DIE)
    sheets["Control"][2][1] = -5
    check(read(workbook(**sheets), development=0, corrections=((3, 2, "0"),)), ALL_DIE)
    sheets["Dosed"][2][1] = -5
    assert "On “Dosed”: Row 3" in str(read(workbook(**sheets), corrections=((3, 2, "0"),)).error)


def test_the_odd_statuses_of_several_sheets_are_asked_about_together() -> None:
    sheets = a_sheet_each(lambda own: by_day(own, Status=status), SOME_LOST)
    sheets["Control"][-1][1], sheets["Dosed"][-1][1] = "daed", "deda"
    book = workbook(**sheets)
    answers = {label: code for code, label in question(read(book), "died_code").choices.items()}
    check(read(book, development=0, died_code=answers["Each of them means died"]), SOME_LOST)


@pytest.mark.parametrize("header", ["Count", "N"])
@pytest.mark.parametrize("more", [{}, {"Status": status}])
def test_a_bare_count_at_each_visit_is_asked_about(header: str, more: dict[str, Any]) -> None:
    rows = renamed(by_visit(ALL_DIE, **more), Eggs=header)
    assert f"young={header}" in question(read(rows), "column").choices
    check(read(rows, development=0, columns={"young": header}), ALL_DIE)
    assert read(rows, columns={"count": header}).row != "cohort"
    assert read(rows, columns={"survivors": header}).row == "ages"


def test_survivors_under_a_bare_count_are_not_asked_about() -> None:
    rows = [["ID", "Age", "N"], *([name, age, 30 - 10 * age] for name in "ABC" for age in range(4))]
    assert len(read(rows).result().every_population) == 3


@pytest.mark.parametrize("day", [3, ALL_DIE[0].exit])
def test_a_mistyped_name_is_named(day: int) -> None:
    rows = by_visit(ALL_DIE)
    rows[1 + day][1] = 111
    (said,) = warnings_of(read(rows, development=0))
    assert said.startswith("“Control, 111” has just the visits that “Control, 1” lacks")


def test_dates_saved_as_counts_of_days() -> None:
    def count(day: Any) -> int:
        return 45005 + (day - ALL_DIE[0].born).days

    rows = by_date(STAGGERED, "%F", Born=lambda each: count(each.born), Status=status)
    rows[0][4:] = range(45005, 45001 + len(rows[0]))
    check(read(rows), STAGGERED)
    visits = by_visit(STAGGERED, Day=None, Date=lambda each, day: count(each.date(day)), Status=status)
    check(read(visits, development=0), STAGGERED)


def test_four_animals_with_two_stages_and_two_days() -> None:
    sheet = b"ID,Egg,Adult,Sex,Day 1,Day 2\n1,4,2,F,5,3\n2,5,2,F,4,6\n3,4,3,M,,\n4,3,,N,,\n"
    summary = read(sheet).result().table.summary
    assert pytest.approx((18 / 4, (5 * 5 + 6 * 7 + 7 * 6) / 18)) == (summary.R0, summary.G)


@pytest.mark.parametrize("heading", ["D{}", "{}"])
@pytest.mark.parametrize("rows", [None, "cohort"])
def test_numbers_down_the_side_are_not_days_if_those_run_across(heading: str, rows: str | None) -> None:
    sheet = a_sheet_each(lambda own: by_day(own, heading, Status=status), SOME_LOST)["Control"]
    check(read(sheet, development=0, rows=rows), SOME_LOST[:12])


def lifespan(each: Mother) -> int:
    return each.exit


@pytest.mark.parametrize(
    ("when", "size"),
    [
        ("Day{}", "Eggs{}"),
        ("Age at clutch {}", "Clutch {} size"),
        ("Day_{}brood", "Amount_{}brood"),
        ("Clutch{}Day", "Clutch{}"),
    ],
)
def test_a_day_and_a_size_for_each_brood(when: str, size: str) -> None:
    check(read(by_brood(SOME_LOST, when, size, Lifespan=lifespan, Died=died), development=0), SOME_LOST)


@pytest.mark.parametrize(("when", "size"), [("age{}", "size{}"), ("Day {}", "N {}"), ("d{}", "n{}")])
def test_sizes_that_do_not_say_young_are_asked_about(when: str, size: str) -> None:
    rows, first = by_brood(SOME_LOST, when, size, Lifespan=lifespan, Died=died), size.format(1)
    assert set(question(read(rows), "column").choices) == {f"young={first}", f"ignore={first}"}
    check(read(rows, columns={"young": first}, development=0), SOME_LOST)
    assert read(rows, columns={"ignore": first}).row != "cohort"


def test_just_two_broods_that_do_not_say_young() -> None:
    rows = [["ID", "age1", "size1", "age2", "size2"], [1, 8, 10, 11, 20], [2, 9, 6, 12, 8], [3, 8, 4]]
    assert "young=size1" in question(read(rows), "column").choices
    summary = read(rows, columns={"young": "size1"}, development=0).result().table.summary
    assert pytest.approx((48 / 3, (8 * 14 + 9 * 6 + 11 * 20 + 12 * 8) / 48)) == (summary.R0, summary.G)


def with_gaps(when: str) -> Rows:
    """Each brood's day counts from the brood before."""
    rows = by_brood(SOME_LOST, when, "Eggs{}", Lifespan=lifespan, Died=died)
    for row in rows[1:]:
        row[4::2] = [day - before for before, day in pairwise([0, *row[4::2]])]
    return rows


@pytest.mark.parametrize("when", ["Days{}", "Brood {} days", "Gap{}"])
def test_days_between_broods_are_asked_about(when: str) -> None:
    rows, first = with_gaps(when), when.format(1)
    assert f"duration={first}" in question(read(rows), "column").choices
    reading = read(rows, columns={"duration": first}, development=0)
    check(reading, SOME_LOST)
    assert list(reading.roles.values())[4:8] == ["duration", "young"] * 2


def test_a_missing_gap_leaves_the_later_broods_undated() -> None:
    rows = with_gaps("Days{}")
    rows[1][4:6] = "", ""
    assert "Row 2 has young under “Eggs2”" in str(read(rows, columns={"duration": "Days1"}).error)


@pytest.mark.parametrize(("when", "size"), [("Seen", "Eggs"), ("laid", "eggs"), ("t", "n"), ("x", "y")])
def test_numbers_that_rise_beside_each_count_are_asked_about(when: str, size: str) -> None:
    rows = by_brood(SOME_LOST, when + "{}", size + "{}", Lifespan=lifespan, Died=died)
    question(read(rows), "column")
    columns = {"young": f"{size}1"}
    assert f"exit={when}1" in question(read(rows, columns=columns), "column").choices
    check(read(rows, columns=columns | {"exit": f"{when}1"}, development=0), SOME_LOST)


def padded(rows: Rows) -> Rows:
    return [[*row, *[""] * (len(rows[0]) - len(row))] for row in rows]


def test_all_the_ages_and_then_all_the_sizes() -> None:
    pairs = padded(by_brood(SOME_LOST, "age{}", "size{}", Lifespan=lifespan, Died=died))
    rows = [[*row[:4], *row[4::2], *row[5::2]] for row in pairs]
    assert "young=size1" in question(read(rows), "column").choices
    check(read(rows, columns={"young": "size1"}, development=0), SOME_LOST)


@pytest.mark.parametrize("young", [0, 4])
def test_a_last_brood_with_no_days(young: int) -> None:
    head, *body = padded(by_brood(SOME_LOST, "Day{}", "Eggs{}", Lifespan=lifespan, Died=died))
    reading = read([[*head, "Day17", "Eggs17"], *([*row, "", young] for row in body)], development=0)
    if young:
        assert "“Eggs17” holds young" in str(reading.error)
    else:
        check(reading, SOME_LOST)


def test_eggs_beside_the_chosen_young_are_no_stages() -> None:
    rows = beside_each_day("Day {}")
    check(read(rows, columns={"young": f"Day {DAYS[0]}"}, development=0), SOME_LOST)


def beside_each_day(header: str) -> Rows:
    head, *body = by_day(SOME_LOST, "Eggs {}", Died=died)
    return [
        [*head[:3], *(text for day in DAYS for text in (f"Eggs {day}", header.format(day)))],
        *([*row[:3], *(cell for young in row[3:] for cell in (young, young))] for row in body),
    ]


def test_other_counts_may_stand_beside_the_young_of_each_day() -> None:
    check(read(beside_each_day("Hatched {}"), development=0), SOME_LOST)
    for header in ("Prey {}", "Hours {}"):
        columns = {"ignore": header.format(DAYS[0])}
        check(read(beside_each_day(header), columns=columns, development=0), SOME_LOST)


def test_two_days_for_each_brood_are_asked_about() -> None:
    head, *body = padded(by_brood(SOME_LOST, "Hatch day {}", "Eggs {}", Lifespan=lifespan, Died=died))
    more = [f"Moult day {n + 1}" for n in range(len(head[4::2]))]
    rows = [[*head, *more], *([*row, *(day and day - 2 for day in row[4::2])] for row in body)]
    assert set(question(read(rows), "column").choices) == {"exit=Hatch day 1", "exit=Moult day 1"}
    check(read(rows, columns={"exit": "Hatch day 1"}, development=0), SOME_LOST)


def test_one_odd_header_does_not_undo_the_broods() -> None:
    rows = by_brood(
        SOME_LOST,
        "Day {}",
        "Eggs {}",
        Age_at_first_clutch=lambda e: min(e.young, default=""),
        Lifespan=lifespan,
        Died=died,
    )
    check(read(renamed(rows, **{"Day 3": "Days 3", "Eggs 2": "Egg 2"}), development=0), SOME_LOST)


def test_broods_by_date() -> None:
    rows = by_brood(
        STAGGERED, "date{}", "nymphs{}", dated=True, Born=lambda e: e.born, Lifespan=lifespan, Died=died
    )
    check(read(rows), STAGGERED)


def test_with_broods_one_that_has_no_day_of_death_lived_to_the_end() -> None:
    mothers = [each for each in SOME_LOST if not each.was_lost]
    rows = by_brood(mothers, "Day {}", "Brood {}", Death_day=lambda e: e.exit if e.died else "")
    check(read(rows, development=0), mothers)


def test_with_broods_and_no_lifespans_those_that_never_bred_still_count() -> None:
    head = ["ID", "Day of first brood", "First brood", "Day of second brood", "Second brood"]
    reading = read(
        [head, [1, 8, 10, 11, 20], [2, 9, 6, 12, 8], [3, 8, 4, 12, 12], [4], [5, 9]], development=0
    )
    assert pytest.approx(60 / 5) == reading.result().every_population[0].data.table.summary.R0
    uncounted, only_two, too_short = warnings_of(reading)
    assert "“5”" in uncounted
    assert "“Second brood”" in only_two
    assert "5 of the 5" in too_short


@pytest.mark.parametrize("order", [sorted(DAYS, key=str), DAYS[::-1]])
def test_days_in_any_order(order: list[int]) -> None:
    rows = [[*row[:3], *(row[2 + day] for day in order)] for row in by_day(SOME_LOST, Died=died)]
    check(read(rows, development=0), SOME_LOST)


def test_a_count_beside_a_flag_of_laying_is_asked_about() -> None:
    rows = by_visit(
        SOME_LOST,
        Eggs=None,
        Laid=lambda e, x: int(e.on(x) > 0),
        Count=lambda e, x: e.on(x) or "",
        Dead=dead_by,
    )
    assert {"young=Count", "ignore=Count"} <= set(question(read(rows), "column").choices)
    check(read(rows, columns={"young": "Count"}, development=0), SOME_LOST)


def test_a_second_look_on_one_day_adds_its_young() -> None:
    rows = by_visit(ALL_DIE)
    at = next(at for at, row in enumerate(rows) if at and row[3] > 2)
    rows[at : at + 1] = [[*rows[at][:3], 1], [*rows[at][:3], rows[at][3] - 1]]
    check(read(rows, development=0), ALL_DIE, warns=f"Row {at + 1} and row {at + 2}")


def test_a_code_for_each_animal_is_no_treatment() -> None:
    rows = by_visit(
        SOME_LOST,
        Female=None,
        Rep=lambda e, x: e.number % 4,
        ref=lambda e, x: f"{e.group}.{e.number}",
        Dead=dead_by,
    )
    check(read(rows, development=0), SOME_LOST)


@pytest.mark.parametrize("codes", [(0, 1, 1), (0, 1, 2), ("control", "exposed", "infected")])
def test_a_status_of_something_else_is_asked_about(codes: tuple[Any, ...]) -> None:
    rows = by_day(ALL_DIE, InfectionStatus=lambda e: codes[e.number % 3])
    assert "ignore=InfectionStatus" in question(read(rows), "column").choices
    check(read(rows, columns={"ignore": "InfectionStatus"}, development=0), ALL_DIE)


def test_a_final_count_is_no_lifespan() -> None:
    rows = renamed(by_visit(ALL_DIE), Eggs="final_egg_count")
    check(read(rows, development=0), ALL_DIE)


def test_a_column_that_marks_only_mishaps() -> None:
    """It stands in all of an animal's rows, which run on to the end."""
    mothers = [each._replace(exit=LAST_DAY, died=False) if each.died else each for each in SOME_LOST]
    rows = by_visit(mothers, padded=True, Censored=lambda e, x: int(e.was_lost))
    columns = {"censored": "Censored"}
    question(read(rows, columns=columns), "at_end")
    check(read(rows, columns=columns, development=0, at_end="alive"), mothers)


def test_totals_on_a_second_sheet_are_doubted() -> None:
    totals = [
        [each.group, each.number, min(each.young), sum(each.young.values())] for each in ALL_DIE if each.young
    ]
    book = workbook(
        Lives=two_lists(ALL_DIE)[0], Traits=[["Treatment", "ID", "Age at maturity", "Fecundity"], *totals]
    )
    assert any("“Age at maturity”" in text for text in warnings_of(read(book, development=0)))


def test_row_numbers_before_stages_are_not_young() -> None:
    rows = [
        ["", "ID", "Pupa length", "Pupa width", "Lifespan"],
        *([n, n + 40, 5.9, 3.4, 20 + n % 7] for n in range(1, 31)),
    ]
    assert read(rows).row != "cohort"


def test_a_name_is_no_count_of_animals() -> None:
    rows = renamed(by_day(SOME_LOST, Died=died), ID="adults_id")
    check(
        read(
            [[*row, row[1] if at else "tag_id"] for at, row in enumerate(rows)],
            columns={"animal": "tag_id"},
            development=0,
        ),
        SOME_LOST,
    )


@pytest.mark.parametrize(("last_cell", "is_doubted"), [("lost", False), ("", True)])
def test_a_remark_on_an_animal_that_is_already_lost_needs_no_warning(last_cell, is_doubted, tmp_path):
    rows = ["1,0,4,6,2,", "2,1,5,,,", f"3,0,3,{last_cell},,escaped", "4,2,2,7,,"]
    (path := tmp_path / "flies.csv").write_text("\n".join(["Female,D1,D2,D3,D4,Notes", *rows]))
    doubts = read_study(path, development=10).table.warnings
    assert any("marked under “Notes”" in note for note in doubts) == is_doubted
