"""A column for each age and a row for each year or sample, as in catch at age, made into one long table."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from lifetable.base.notes import Note, assumption, detail
from lifetable.base.wording import listed, quoted
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in
from lifetable.reading.block import Block, Column, carried_on, is_data
from lifetable.reading.header_lines import Recognise
from lifetable.reading.options import ReadOptions
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, as_text, read_number

Row = Sequence[Cell]
_TOP = 20
_FEWEST_AGES = 3
_COUNTS, _UNKNOWN = "Number counted", "Values"
_ROUNDING = 0.02
# Programs write “Age 3” as age_3, Age.3, A3 or X3.
_PREFIX = re.compile(r"^(?:[AaXx]|([^\W\d_]{2,}))[._-]?(?=\d)")
_PLUS = re.compile(r"(?i)(?<=\d)[._]?p(lus)?$")  # And 9+ as 9P.


def ages_across(grid: Grid, recognise: Recognise, options: ReadOptions) -> Block | None:
    """The long table, if some line is a run of ages over rows that are samples."""
    if "survivors" not in recognise(_COUNTS):
        return None  # It is not a life table that is looked for.
    if options.header_row is None:
        lines = range(min(len(grid.rows) - 1, _TOP))
    else:
        lines = range(at := grid.numbers.index(options.header_row), at + 1)
    for at in lines:
        if span := _span_of_ages(grid.rows[at], grid.rows[at + 1], recognise):
            return _long_table(grid, at, span, recognise, options)
        if sum(map(is_data, grid.rows[at])) >= _FEWEST_AGES:
            break
    return None


def _as_age(heading: Cell) -> Cell:
    return _PLUS.sub("+", _PREFIX.sub(r"\1 ", heading).strip()) if isinstance(heading, str) else heading


def _are_numbers(cells: Row) -> bool:
    return all(read_number(cell) is not None for cell in cells)


def _names_a_year(labels: Row) -> bool:
    return any(CALENDAR_YEARS[0] < (read_number(cell) or 0) < CALENDAR_YEARS[1] for cell in labels)


def _span_of_ages(line: Row, below: Row, recognise: Recognise) -> range | None:
    """The columns that are headed by rising ages."""
    ages = [age_in(_as_age(cell)) for cell in line]
    first = next((column for column, age in enumerate(ages) if age), len(ages))
    starts = [age.start for age in takewhile(bool, ages[first:]) if age]
    span, gaps = range(first, first + len(starts)), np.diff(starts)
    if len(span) < _FEWEST_AGES or (gaps <= 0).any() or starts[-1] > CALENDAR_YEARS[0]:
        return None
    if _are_numbers(line[first : span.stop - 1]):
        # Bare numbers may as well be a row of data, unless they mostly go up evenly beside a fitting corner.
        fits = first > 0 and (_names_a_year(below[:first]) or recognise(as_text(line[first - 1])) <= {"age"})
        if not fits or (gaps == gaps[0]).mean() <= 0.5:
            return None
    return span


def _long_table(grid: Grid, at: int, span: range, recognise: Recognise, options: ReadOptions) -> Block | None:
    head = grid.rows[at]
    padded = {
        number: [*row, *[""] * (span.stop - len(row))]
        for number, row in zip(grid.numbers[at + 1 :], grid.rows[at + 1 :])
    }
    rows = {number: row for number, row in padded.items() if _is_a_sample(row, span)}
    naming = [column for column in range(span.start) if any(row[column] != "" for row in rows.values())]
    if not _are_samples(head, list(rows.values()), span, naming, recognise):
        return None
    if options.kind is None and _could_be_a_matrix(list(rows.values()), span):
        return None
    columns = []
    for column in naming:
        names = carried_on(as_text(row[column]) for row in rows.values())
        label = as_text(head[column])
        label = label if label and not words(label).has("age", "count") else "Sample"
        columns.append(Column(column, "Group", "", label, [name for name in names for _ in span]))
    captions = [as_text(cell) for line in grid.rows[:at] for cell in line if cell != ""]
    ages = [_as_age(head[column]) for column in span]
    columns.append(
        Column(span.start, _header_of_ages(captions, head[: span.start]), "", "Age", ages * len(rows))
    )
    cells = [row[column] for row in rows.values() for column in span]
    notes = _notes(head[span.stop :], [number for number in padded if number not in rows])
    header = _header_of_values([*captions, *map(as_text, head[: span.start])], recognise, options)
    if _are_shares(list(rows.values()), span) and header in (_COUNTS, _UNKNOWN):
        header = _COUNTS
        whole = sum(read_number(cell) or 0 for cell in cells) / len(rows)
        scale = 100 if whole < 2 else 1
        cells = [cell if (share := read_number(cell)) is None else round(share * scale, 9) for cell in cells]
        notes.append(
            assumption("Each row adds up to a whole, so its values were read as percentages counted.")
        )
    columns.append(Column(span.start + 1, header, "", header, cells))
    return Block(
        columns,
        [number for number in rows for _ in span],
        header_rows=(grid.numbers[at],),
        turned=True,
        semicolons=grid.separator == ";",
        notes=notes,
    )


def _is_a_sample(row: Row, span: range) -> bool:
    is_summary = any(words(as_text(cell)).is_only("total", "mean") for cell in row[: span.start])
    return not is_summary and any(read_number(row[column]) is not None for column in span)


def _are_samples(head: Row, rows: list[Row], span: range, naming: list[int], recognise: Recognise) -> bool:
    """The rows are not animals, ages or columns such as lx and mx, and no other table stands beside them."""
    before, after = (
        [recognise(as_text(cell)) for cell in cells] for cells in (head[: span.start], head[span.stop :])
    )
    if rows and all(_names_a_year(row[: span.start]) for row in rows) and not any(after):
        return not _names_a_year(head) and len({tuple(row[: span.start]) for row in rows}) == len(rows)
    if any(roles - {"age"} for roles in before) or any("age" in roles for roles in after):
        return False
    if not naming:
        return len(rows) == 1
    if all(read_number(row[column]) in (0, 1, None) for row in rows for column in span):
        return False
    corner, labels = words(as_text(head[naming[-1]])), [row[naming[-1]] for row in rows]
    headers = [cell for cell in labels if recognise(as_text(cell)) - {"age"}]
    if corner.has("identity") or len(headers) > len(labels) / 2:
        return False
    ages = [age for cell in labels if (age := age_in(_as_age(cell))) and age.start < CALENDAR_YEARS[0]]
    says_samples = corner.has("group", "place") or not _are_numbers(head[span.start : span.stop - 1])
    is_numbered = bool(corner) and not corner.has("age") and says_samples and _are_numbers(labels)
    return is_numbered or len(ages) <= len(rows) / 2


def _are_shares(rows: list[Row], span: range) -> bool:
    """Each row adds up to one whole sample."""
    sums = np.array([sum(read_number(row[column]) or 0 for column in span) for row in rows])
    return len(rows) > 1 and any(np.allclose(sums, whole, rtol=_ROUNDING) for whole in (1, 100))


def _could_be_a_matrix(rows: list[Row], span: range) -> bool:
    below_the_top = [read_number(row[column]) or 0 for row in rows[1:] for column in span]
    return len(rows) == len(span) and max(below_the_top) <= 1


def _header_of_ages(captions: list[str], corner: Row) -> str:
    """A heading over the ages, such as “Age (months)”, gives their unit."""
    for text in map(as_text, (*corner, *captions)):
        said = words(text)
        if (
            said.position("age") == 0
            and said
            and all(word.concepts for word in said)
            and not said.has("calendar")
        ):
            return text
    return "Age"


def _header_of_values(captions: list[str], recognise: Recognise, options: ReadOptions) -> str:
    """What a caption says that the numbers are. If none does, the reader goes on to ask."""
    for caption in captions:
        if recognise(caption) - {"age", "age_end", "stage", "duration"}:
            return caption
    return _COUNTS if options.kind == "static" or options.first_age is not None else _UNKNOWN


def _notes(later_headings: Row, rows_left_out: list[int]) -> list[Note]:
    notes = [detail("The ages run across the page, so each row was read as a table of its own.")]
    if spare := [quoted(cell) for cell in later_headings if cell != ""]:
        are_totals = all(words(as_text(cell)).has("total") for cell in later_headings if cell != "")
        text = f"Columns that are not headed by an age were left out: {listed(spare, 12)}."
        notes.append(detail(text) if are_totals else assumption(text))
    if rows_left_out:
        notes.append(detail(f"Row {listed(map(str, rows_left_out), 5)} is no sample, and was left out."))
    return notes
