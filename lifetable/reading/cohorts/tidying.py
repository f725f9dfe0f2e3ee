"""What people add to a cohort's sheet for the eye, and what they leave out: totals, names and years."""

from collections import Counter
from dataclasses import replace
from itertools import groupby, islice, pairwise
from string import ascii_letters, digits

from lifetable.base.cached import cached
from lifetable.base.notes import assumption, detail
from lifetable.base.wording import listed, quoted
from lifetable.reading.block import Block, Column
from lifetable.reading.cohorts.days import day_of_the_year, first_year
from lifetable.reading.cohorts.role_rules import TIMES, could_be
from lifetable.reading.records.dates import from_day_number, holds_dates, is_date
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, as_text, is_blank

_SUMMARIES = ("total", "mean", "standard_error", "standard_deviation", "remark")
_SAMPLE = 200
_UNIT_OF_PREFIX = {"d": "day", "day": "day", "w": "week", "wk": "week", "week": "week"}


class _Sparse(Column):
    """Where the visits are sorted by day, the first hundreds of rows may have no young and no deaths."""

    @cached
    def _filled(self) -> list[Cell]:
        return list(islice((cell for cell in self.cells if cell != "" and not is_blank(cell)), _SAMPLE))

    @property
    def sample(self) -> list[Cell]:
        return self._filled


def judged_by_filled_cells(block: Block) -> Block:
    sparse = (_Sparse(each.index, each.header, each.above, each.label, each.cells) for each in block.columns)
    return replace(block, columns=list(sparse))


def tidied(block: Block, names: list[Column], carried: list[Column], animal: Column | None) -> Block:
    """The same block if there is nothing to do. A blank in a `carried` column may continue the name above."""
    summaries = _summaries(block, names, animal)
    if summaries and len(summaries) < len(block.numbers):
        rows = listed((str(block.numbers[row]) for row in sorted(summaries)), 5)
        note = detail(f"Row {rows} is a total, a note or the header again, and was left out.")
        block = block.only([row for row in range(len(block.numbers)) if row not in summaries])
        block = replace(block, notes=[*block.notes, note])
    wanted = {column.index for column in carried}
    for column in block.columns:
        if column.index in wanted and _is_written_once(column):
            filled = replace(column, cells=column.names())
            note = assumption(f"A blank under {quoted(column.label)} was taken to continue the name above.")
            columns = [filled if each is column else each for each in block.columns]
            block = replace(block, columns=columns, notes=[*block.notes, note])
    return block


def with_dates(block: Block) -> Block:
    """Times that a spreadsheet has saved as counts of days, such as 46083, become dates; W3 is week 3."""
    columns = []
    for each in block.columns:
        is_a_time = not could_be(each.header).isdisjoint((*TIMES, "died"))
        if is_a_time and each.sample and all(map(from_day_number, each.sample)):
            dates = {cell: from_day_number(cell) or cell for cell in set(each.cells)}
            columns.append(replace(each, cells=[dates[cell] for cell in each.cells]))
        elif is_a_time and (unit := _UNIT_OF_PREFIX.get(_prefix_of(each))):
            numbers = [as_text(cell).lstrip(ascii_letters) for cell in each.cells]
            columns.append(replace(each, header=f"{each.header} ({unit})", cells=numbers))
        else:
            columns.append(each)
    return replace(block, columns=columns)


def _prefix_of(column: Column) -> str:
    """The letters that all its cells have before their numbers."""
    prefixes = {as_text(cell).rstrip(digits).casefold() for cell in column.sample}
    return prefixes.pop() if len(prefixes) == 1 < len(set(column.sample)) else ""


def with_years(block: Block) -> Block:
    """Dates such as 28-Apr, which is how a spreadsheet saves them, are put in one span of twelve months."""
    if any(holds_dates(column) or is_date(column.header) for column in block.columns):
        return block
    dated = [
        each for each in block.columns if each.sample and all(map(day_of_the_year, map(as_text, each.sample)))
    ]
    if not dated:
        return block
    days = {cell: day_of_the_year(as_text(cell)) for each in dated for cell in set(each.cells)}
    in_order = sorted({day for day in days.values() if day})
    # The experiment starts after the longest part of the year in which nothing happens.
    first = max(pairwise([in_order[-1] - 366, *in_order]), key=lambda pair: pair[1] - pair[0])[1]
    year = first_year(in_order, first)
    written = {cell: f"{cell} {year + (day < first)}" for cell, day in days.items() if day}
    columns = [
        replace(each, cells=[written.get(cell, cell) for cell in each.cells]) if each in dated else each
        for each in block.columns
    ]
    note = assumption("The dates have no year, so they were taken to fall within twelve months.")
    return replace(block, columns=columns, notes=[*block.notes, note])


def _summaries(block: Block, names: list[Column], animal: Column | None) -> set[int]:
    found = set()
    for column in (block.columns[0], *names):
        labels = {cell: times for cell, times in Counter(column.cells).items() if _is_a_label(cell, column)}
        if not labels:
            continue
        for row, cell in enumerate(column.cells):
            if cell in labels and not _names_an_animal(row, column, animal, labels[cell]):
                found.add(row)
    return found


def _is_a_label(cell: Cell, column: Column) -> bool:
    if not isinstance(cell, str) or not cell or cell[0].isdigit():
        return False
    said = words(cell)
    is_numbered = any(word.text.isdigit() for word in said)
    return cell == column.header or (said.position(*_SUMMARIES) == 0 < len(said) and not is_numbered)


def _names_an_animal(row: int, column: Column, animal: Column | None, times: int) -> bool:
    """A treatment or a line may be called “All” or “SD”. The label stands so many `times` in its column."""
    if animal and animal.index != column.index:
        name = animal.cells[row]
        return not is_blank(name) and not _is_a_label(name, animal) and times > 1
    return list(column.cells[max(row - 1, 0) : row + 2]).count(column.cells[row]) > 1


def _is_written_once(column: Column) -> bool:
    """Only at the head of each run of rows, as in a printed table."""
    if column.cells[0] == "" or column.cells.count("") < len(column.cells) / 2:
        return False
    runs = [len(list(run)) for cell, run in groupby(map(as_text, column.cells)) if cell]
    return max(runs) == 1
