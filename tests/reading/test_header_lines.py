"""Headers several lines deep, as in a cemetery's tally of two sexes in two eras."""

import io

import openpyxl
import pytest

from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect

TALLY = ["0-9,10,8,2,1", "10-19,3,4,1,1", "20-29,5,7,3,1", "30-39,2,1,4,3"]
# Each column's sum, and its deaths weighted by the middles of their classes: 5, 15, 25 and 35.
DEATHS = [20, 20, 10, 6]
MEAN_AGES = [290 / 20, 310 / 20, 240 / 10, 150 / 6]
BY_ERA = ["Before 1950 Male", "Before 1950 Female", "After 1950 Male", "After 1950 Female"]
EACH_IS_DEATHS = ReadOptions((("deaths", "*"),))


def as_csv(headers):
    return "\n".join([*headers, *TALLY]).encode()


def with_merged_cells(headers):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for line in [*headers, *TALLY]:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    for cells in ["B1:C1", "D1:E1", *(["A1:A2"] if headers[0].startswith("Age") else [])]:
        book.active.merge_cells(cells)
    book.save(saved)
    return saved.getvalue()


def check(study, names):
    tables = [each.data.table for each in study.every_population]
    assert [each.name for each in study.every_population] == names
    assert [table.survivors[0] for table in tables] == DEATHS
    assert [table.summary.e0 for table in tables] == pytest.approx(MEAN_AGES)


@pytest.mark.parametrize("write", [as_csv, with_merged_cells])
@pytest.mark.parametrize(
    ("headers", "names"),
    [
        (["Age,Before 1950,,After 1950,", ",Male,Female,Male,Female"], BY_ERA),
        ([",Before 1950,,After 1950,", "Age,Male,Female,Male,Female"], BY_ERA),
        ([",<1950,,>1950,", "Age,M,F,M,F"], ["<1950 M", "<1950 F", ">1950 M", ">1950 F"]),
        (
            ["Age,1800-1899,,1900-1999,", ",Men,Women,Men,Women"],
            ["1800-1899 Men", "1800-1899 Women", "1900-1999 Men", "1900-1999 Women"],
        ),
        (
            ["Age,Male,,Female,", ",Early,Late,Early,Late"],
            ["Male Early", "Male Late", "Female Early", "Female Late"],
        ),
    ],
)
def test_one_answer_gives_four_groups_named_from_both_lines(write, headers, names):
    assert next(iter(inspect(write(headers), "lab").fault.choices)) == "deaths=*"
    check(inspect(write(headers), "lab", EACH_IS_DEATHS).result(), names)


def test_two_lines_of_names_may_stand_over_the_headers():
    headers = [",Before 1950,,After 1950,", ",Male,Female,Male,Female", "Age,Deaths,Deaths,Deaths,Deaths"]
    check(inspect(as_csv(headers), "lab").result(), BY_ERA)


@pytest.mark.parametrize("name", ["After 1950 Male", "Male (column 4)"])
def test_a_repeated_header_is_chosen_by_its_full_name_or_its_place(name):
    data = as_csv([",Before 1950,,After 1950,", "Age,Male,Female,Male,Female"])
    assert inspect(data, "lab", ReadOptions((("deaths", name),))).result().table.survivors[0] == 10
