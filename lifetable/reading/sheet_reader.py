"""Reading one sheet, once it is settled what its rows are."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain

from lifetable.base.errors import LifeTableError, LimitError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import counted, listed
from lifetable.reading import views
from lifetable.reading.block import IGNORE, Block
from lifetable.reading.cohorts.clutches import clutches_beside
from lifetable.reading.cohorts.columns import Choices, cohort_columns
from lifetable.reading.cohorts.doubts import on_unread_broods
from lifetable.reading.cohorts.finding import find_cohort
from lifetable.reading.cohorts.reader import CohortReader
from lifetable.reading.header import parse
from lifetable.reading.layout import corrected, find_block
from lifetable.reading.matrices.reader import Candidate, as_leslie
from lifetable.reading.options import ReadOptions, Row
from lifetable.reading.reading import Reading, study_of
from lifetable.reading.records.lives import ALL_DIED
from lifetable.reading.records.reader import RecordReader
from lifetable.reading.roles import GROUP, MEASURES
from lifetable.reading.row_kind import LOOKING
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.tables.printed import from_labels
from lifetable.reading.tables.reader import Attempt
from lifetable.reading.trace import Trace
from lifetable.reading.unheaded import with_headers
from lifetable.reading.unit_columns import with_units_in_headers
from lifetable.study.build import same_rates
from lifetable.study.numbers import Mark, settle_mark
from lifetable.study.study import NamedTable

_OF_TABLES = ("births", "born", "female_share", "growth_rate", "followed", "survival_per", "durations")
_OF_ANIMALS = ("dates", "died_code", "ended", "skip_impossible", "splits", "class_width", "carry_on")
_OF_COHORTS = ("development", "immature_survival", "at_end")
_NOT_OF_COHORTS = ("class_width", "carry_on", "first_age", "birth_cells", "ended")
_UNUSED: dict[Row, tuple[str, tuple[str, ...]]] = {
    "ages": ("a table of ages or stages", (*_OF_ANIMALS, *_OF_COHORTS, "birth_cells")),
    "animals": ("a list of animals", (*_OF_TABLES, *_OF_COHORTS, "birth_cells")),
    "cohort": ("a cohort", (*(name for name in _OF_TABLES if name != "female_share"), *_NOT_OF_COHORTS)),
}


def read_sheet(reading: Reading, grid: Grid, square: Candidate | None, notes: list[Note]) -> None:
    """Fill in `reading`, whose `row` says what to try. `notes` go before the sheet's own."""
    if square and reading.row == "matrix":
        _read_matrix(reading, square, notes)
        return
    could_be_a_matrix = bool(square and square.is_a_square_of_rates)
    try:
        if reading.row == "ages":
            _read_ages(reading, grid, notes, could_be_a_matrix=could_be_a_matrix)
        elif reading.row == "cohort":
            read_cohort(reading, grid, notes)
        else:
            _read_animals(reading, grid, notes)
    except LimitError:
        raise
    except LifeTableError:
        names_survival = not set(reading.roles.values()).isdisjoint(MEASURES)
        if not (square and could_be_a_matrix) or (names_survival and "age" in reading.roles.values()):
            raise
        _read_matrix(reading, square, notes)


def _unused(row: Row, options: ReadOptions) -> list[Note]:
    what, names = _UNUSED[row]
    if given := options.given(*names):
        return [assumption(f"This is {what}, so these options were not used: {listed(given)}.")]
    return []


def _read_matrix(reading: Reading, square: Candidate, notes: list[Note]) -> None:
    reading.row, reading.block, reading.roles, reading.square = "matrix", None, {}, square
    reading.trace.append("The cells are a square of rates, so they are read as a stage matrix.")
    reading.tables = study_of(square.tables(), reading.title, notes)
    reading.read_as = square.read_as


def _block(grid: Grid, row: Row, options: ReadOptions, trace: Trace) -> Block:
    return find_block(corrected(grid, options), LOOKING[row], options, trace)[0]


def _narrowed(block: Block, options: ReadOptions) -> Block:
    return with_units_in_headers(block.where(options.where), [name for _, name in options.columns])


def _read_ages(reading: Reading, grid: Grid, notes: list[Note], *, could_be_a_matrix: bool) -> None:
    options = reading.options
    as_table = replace(options, kind=None) if options.kind == "leslie" else options
    reading.block = _block(grid, "ages", options, reading.trace)
    reading.block = _narrowed(reading.block, options)
    # Headers are never guessed for what may be a matrix.
    headed = reading.block if could_be_a_matrix else with_headers(reading.block, options)
    tables = _tables(reading, headed, as_table)
    if options.kind == "leslie":
        tables = [NamedTable(each.name, as_leslie(each.data.table)) for each in tables]
        reading.read_as += " Its rates were taken as a Leslie matrix's."
    reading.tables = study_of(tables, reading.title, [*notes, *_unused("ages", options)])


def _tables(reading: Reading, block: Block, options: ReadOptions) -> list[NamedTable]:
    """The block under each decimal mark that it could have. The attempt that counts is shown in `reading`."""
    attempts: list[tuple[Attempt, list[NamedTable] | LifeTableError]] = []

    def attempt(mark: Mark) -> list[NamedTable]:
        trial = Attempt(block, options, mark, from_labels(reading.grid, mark) if reading.grid else [])
        try:
            attempts.append((trial, tables := trial.run()))
        except LifeTableError as error:
            attempts.append((trial, error))
            raise
        return tables

    outcome: object = None
    try:
        cells = chain.from_iterable(column.cells for column in block.columns)
        tables, notes = settle_mark(
            cells, attempt, decimal=options.decimal, semicolons=block.semicolons, alike=_alike
        )
        outcome = tables
    except LifeTableError as error:
        outcome = error
        raise
    finally:
        if attempts:  # The block may be refused before any is made.
            shown = next((trial for trial, result in attempts if result is outcome), attempts[0][0])
            reading.roles, reading.data_rows, reading.read_as = shown.roles, shown.data_rows, shown.read_as
            reading.trace += shown.trace
    return [NamedTable(each.name, replace(each.data, notes=(*notes, *each.data.notes))) for each in tables]


def _alike(ones: list[NamedTable], others: list[NamedTable]) -> bool:
    return len(ones) == len(others) and all(
        same_rates(a.data.table, b.data.table) for a, b in zip(ones, others)
    )


def _read_animals(reading: Reading, grid: Grid, notes: list[Note]) -> None:
    options = reading.options
    reading.block = _block(grid, "animals", options, reading.trace)
    reading.block = _narrowed(reading.block, options)
    reader = RecordReader(reading.block, options, reading.trace)
    try:
        animals = reader.run()
    finally:
        reading.roles, reading.data_rows = reader.shown, reader.rows.numbers[reader.rows.kept]
    reading.row, reading.read_as = "visits" if reader.are_visits else "animals", reader.read_as
    if options.kind in ("period", "leslie"):
        raise LifeTableError(f"A list of animals cannot be read as {options.kind}. Leave the kind out.")
    if options.kind != "static":
        doubts = [*_on_bare_counts(reader, options), *on_unread_broods(reading.block)]
        animals = replace(animals, notes=(*notes, *animals.notes, *_unused("animals", options), *doubts))
        reading.animals = views.starting_at(animals, options.first_age)
        return
    alive = counted(len(animals.records), "living animal")
    reading.read_as = f"{alive}, each aged once and tallied by age;{reader.read_as.partition(';')[2]}"
    tally = views.standing_count(animals, options.class_width)
    of_the_tally = replace(options, columns=(), decimal=".", time_unit=animals.time_unit)
    own = [note for note in animals.notes if note != ALL_DIED]
    reading.tables = study_of(_tables(Reading(), tally, of_the_tally), reading.title, [*notes, *own])


def read_cohort(reading: Reading, grid: Grid, notes: list[Note], clutches: Grid | None = None) -> None:
    """With `clutches`, the grid lists the animals alone."""
    options, laid = reading.options, None
    reading.row = "cohort"
    reading.block = find_cohort(corrected(grid, options), options, reading.trace)
    reading.block = block = _narrowed(reading.block, options)
    choices: Choices = options.columns
    if clutches:
        choices, laid = clutches_beside(block, clutches, options)
    found = cohort_columns(block, choices, insisted=True)
    reading.roles = found.roles
    reader = CohortReader(found, options, laid)
    try:
        animals, reading.followed = reader.run()
    finally:
        reading.roles, reading.data_rows = found.roles, reader.data_rows
    reading.animals = replace(animals, notes=(*notes, *animals.notes, *_unused("cohort", options)))
    reading.read_as = reader.read_as


def _on_bare_counts(reader: RecordReader, options: ReadOptions) -> list[Note]:
    """A warning, if neither the headers nor the user say that the counts are of deaths."""
    if not {"exit", "count"} <= set(reader.shown.values()) <= {"exit", "count", GROUP, IGNORE}:
        return []
    headers = [parse(each.header) for each in reader.block.columns if reader.shown[each.index] != IGNORE]
    says_deaths = any(
        each.says("dying", "exit", "followed") or "dx" in each.symbol.lower() for each in headers
    )
    if (
        says_deaths
        or options.kind
        or options.rows
        or any(role in ("count", "exit") for role, _ in options.columns)
    ):
        return []
    remedy = "If they are of the living, give their column the role “survivors”."
    return [warning(f"The counts were taken as deaths at each age. {remedy}")]


def read_as_a_tally(reading: Reading, grid: Grid) -> None:
    """Bare counts beside ages, if they cannot be one cohort's survivors, may be its deaths."""
    other = Reading(reading.options, reading.title, reading.sheets, reading.sheet, grid, "animals")
    with suppress(LifeTableError):
        _read_animals(other, grid, [])
    if not (other.animals and other.block):
        return
    counts = [parse(each.header) for each in other.block.columns if other.roles[each.index] == "count"]
    if counts and counts[0].symbol.lower() in ("", "dx", "ndx") and not counts[0].says("alive"):
        # A dx belongs to a life table, so what is wrong with that table is wrong here too.
        doubts = [warning(f"Each row was added as it stands. {reading.fault}")] if counts[0].symbol else []
        reading.animals = replace(other.animals, notes=(*doubts, *other.animals.notes))
        reading.read_as = other.read_as
