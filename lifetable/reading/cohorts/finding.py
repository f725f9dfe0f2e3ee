"""Whether a sheet holds a cohort, and where. Catches, wide life tables and field records can look alike."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lifetable.base.errors import LifeTableError
from lifetable.reading.block import Block, is_data
from lifetable.reading.cohorts.columns import CohortColumns, cohort_columns
from lifetable.reading.cohorts.days import FEWEST_DAYS, UNHEADED, day_in, heading, names_days, rise, turn_of
from lifetable.reading.cohorts.days_down import with_a_column_each
from lifetable.reading.cohorts.role_rules import could_be, is_a_bare_count
from lifetable.reading.cohorts.shapes import are_ragged, could_be_young, has_parts, values_of
from lifetable.reading.field import Field
from lifetable.reading.header import parse
from lifetable.reading.layout import Looking, find_block
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.dates import holds_dates, holds_years
from lifetable.reading.records.fates import holds_only_fates
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.time_units import UNITS
from lifetable.reading.trace import Trace
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, as_text, read_number

Row = Sequence[Cell]
_TOP = 30
# Where the visits are sorted by day, it takes many rows for an animal to come again.
_ROWS_WEIGHED = 12_000
_FEWEST_VISITS = 5
_NEARLY_ALL = 0.9
_CURVES = ("lx", "sx", "nx", "qx", "px", "gx", "dx")
_OF_A_TABLE = ("alive", "survival", "survivorship", "count", "tally", "dying", "mortality", "population")


def holds_a_cohort(grid: Grid, options: ReadOptions) -> bool:
    if not _may_give_young(grid, options):
        return False
    if _is_a_form(grid):
        return True
    try:
        block = find_cohort(grid.top(_ROWS_WEIGHED), options, Trace())
        found = cohort_columns(block, options.columns)
    except LifeTableError:
        return False
    # Calendar years mark a catch, or field records.
    has_years = any(holds_years(each.column) and each.header.says("calendar") for each in found.fields)
    if has_years and not (found.days and "animal" in found.single):
        return False
    if found.broods:
        return found.gives_lifespans or bool(found.groups or found.single.keys() & {"animal", "born"})
    return _are_animals(found) if found.days else _are_visits(found)


def _may_give_young(grid: Grid, options: ReadOptions) -> bool:
    """A quick look, which spares most other sheets the full one."""
    if options.columns or options.header_row:
        return True
    if _row_of_days(grid) or with_a_column_each(grid, insisted=False):
        return True
    texts = {cell for row in grid.rows[:_TOP] for cell in row if isinstance(cell, str)}
    headers = [text for text in texts if read_number(text) is None]
    roles = {role for text in headers for role in could_be(text)}
    numbered_ages = sum(bool(day_in(text)) and "age" in could_be(text) for text in headers)
    return (
        numbered_ages > 1
        or bool(roles & {"young", "duration"})
        or ("animal" in roles and any(map(is_a_bare_count, headers)))
    )


def find_cohort(grid: Grid, options: ReadOptions, trace: Trace) -> Block:
    if options.header_row is None:
        if block := with_a_column_each(grid, insisted=options.rows == "cohort"):
            trace.append("The days run down the side, with a column for each animal")
            return block
        options = replace(options, header_row=_row_of_days(grid))
    loose = grid
    if any(_stages_in(row) > 1 for row in grid.rows[:_TOP]):
        loose = replace(grid, separator="")  # Her young may run on past the last header.
    block, _ = find_block(loose, Looking(could_be, _names_enough), options, trace)
    return replace(block, semicolons=grid.separator == ";")


def _names_enough(block: Block) -> bool:
    roles = {role for column in block.columns for role in could_be(column.header)}
    return not block.turned and "animal" in roles and len(roles) > 2


def _stages_in(row: Row) -> int:
    return sum("duration" in could_be(cell) and not day_in(cell) for cell in row if isinstance(cell, str))


def _is_a_form(grid: Grid) -> bool:
    """Stages and then “Day 1”, “Day 2”, whether or not anything is filled in yet."""
    return any(_stages_in(row) > 1 and _days_in(row) and not _has_numbers(row) for row in grid.rows[:_TOP])


def _has_numbers(row: Row) -> bool:
    return any(read_number(cell) is not None for cell in row)


def _days_in(row: Row) -> list[str]:
    """Its longest series of days."""
    series = defaultdict(list)
    for text in filter(None, map(as_text, row)):
        if day := day_in(text):
            series[day.stem].append(text)
    days = max(series.values(), key=len, default=[])
    days.sort(key=turn_of)
    return days if len(set(days)) == len(days) >= FEWEST_DAYS and rise(days) else []


def _row_of_days(grid: Grid) -> int | None:
    """The number of a header whose days, being bare numbers or dates, would pass for a row of data."""
    header: Row = ()
    for row, number in zip(grid.rows[: min(_TOP, len(grid.rows) - 1)], grid.numbers):
        days = _days_in(row)
        labels = [cell for cell in row if cell != "" and as_text(cell) not in days]
        # Under a line that names the columns, it is that header's second line, or else a row of data.
        if header and len(days) <= len(header) - header.count(""):
            continue
        if header and set(labels) <= set(header):
            return number
        known = {label for label in map(as_text, labels) if could_be(label)}
        if days and (known or (labels and not _has_numbers(row))):
            return number
        if len(known) > 1 and not any(map(is_data, row)):
            header = row
    return None


def _are_animals(found: CohortColumns) -> bool:
    """Each row, with its young across the page, is an animal and not a sample."""
    if found.stages:
        # A matrix of stages has none of these, and may have other numbers beside it.
        return "animal" in found.single or "sex" in found.single or bool(found.groups)
    values = values_of(found.days)
    first = day_in(heading(found.days[0]))
    stem = first.stem if first else UNHEADED
    says_young = parse(found.days[0].header).says("young", "hatchlings")
    if not could_be_young(values) and not (says_young and "animal" in found.single):
        return False
    if stem != UNHEADED and not names_days(stem):
        # After a time and a status, x1, x2 and x3 are the covariates of a model.
        exit = found.single.get("exit")
        if has_parts(values) or (exit and not exit.claimed("exit")):
            return False
    if found.statuses or found.gives_lifespans or found.single.keys() & {"animal", "born"}:
        return True
    if has_parts(values):
        return False
    treatments = Counter(zip(*(each.column.cells for each in found.groups)))
    has_replicates = bool(treatments) and min(treatments.values()) >= FEWEST_DAYS
    return are_ragged(values) or (has_replicates and not words(stem).has("age"))


def _are_visits(found: CohortColumns) -> bool:
    """The same name comes at one age after another, with no counts of a whole group beside it."""
    animal, age = found.column("animal"), found.column("age")
    young = found.bare_count or found.single.get("young")
    if not (animal and age and young):
        return False
    names = list(zip(animal.cells, *(each.column.cells for each in found.groups)))
    entry = found.column("entry")
    others = [each for each in found.fields if each is not young or not is_a_bare_count(each.header.text)]
    if any(_counts_the_living(each, names) for each in others) or (entry and not holds_dates(entry)):
        return False
    if found.bare_count and not _ever_rises(young, names):
        return False
    visits = defaultdict(list)
    for name, when in zip(names, age.cells):
        visits[name].append(when)
    # A list of animals that ends early, beside a longer table, makes the last one seem to come again.
    if sum(len(own) > 1 for own in visits.values()) == 1 < len(visits) - 1:
        return False
    ages_a_name = len(set(zip(age.cells, animal.cells))) / len(set(animal.cells))
    if holds_dates(age):
        return ages_a_name >= 2
    series = [[read_number(cell) or 0 for cell in own] for own in visits.values()]
    rises = [later > one for own in series for one, later in pairwise(own)]
    if len(rises) < len(visits):
        # A temperature that is written down at each visit looks like a treatment.
        is_measured = any(each.header.says("measurement") for each in found.groups)
        return is_measured and ages_a_name >= _FEWEST_VISITS
    # Ages at death that merely share a replicate's number are in no order, and keep to no timetable.
    keeps_a_timetable = 1 < len(set(age.cells)) <= max(len(set(own)) for own in series) + 1
    return keeps_a_timetable or sum(rises) > _NEARLY_ALL * len(rises)


def _ever_rises(count: Field, names: list[tuple[Cell, ...]]) -> bool:
    """For most of the names. Counts of survivors never do, but for a slip."""
    series = defaultdict(list)
    for name, cell in zip(names, count.column.cells):
        if (number := read_number(cell)) is not None:
            series[name].append(number)
    rising = sum(any(later > one for one, later in pairwise(own)) for own in series.values())
    return rising > len(series) / 2


def _counts_the_living(each: Field, names: list[tuple[Cell, ...]]) -> bool:
    """Then the rows are those of a table of ages, with one table for each replicate."""
    header = each.header
    if header.symbol.lower() in _CURVES:
        return True
    is_so_headed = header.says(*_OF_A_TABLE) or header.text in ("N", "n")
    if not is_so_headed or header.says("young", "fecundity", "hatchlings", "brood", "time", *UNITS):
        return False
    if holds_only_fates(each.column) or {read_number(cell) for cell in each.column.sample} <= {0, 1, None}:
        return False
    # A lifespan or a share is the same in all of an animal's rows.
    return header.says("alive") or len(set(zip(names, each.column.cells))) > 2 * len(set(names))
