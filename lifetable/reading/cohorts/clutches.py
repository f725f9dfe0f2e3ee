"""A second sheet or file with a row for each clutch, joined to the animals by group and name."""

from contextlib import suppress

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, warning
from lifetable.base.wording import quoted
from lifetable.reading.block import Block, Column
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import Choices, CohortColumns, cohort_columns
from lifetable.reading.cohorts.finding import find_cohort
from lifetable.reading.cohorts.lives import Clutch, Life
from lifetable.reading.cohorts.names import Key, keys
from lifetable.reading.cohorts.starts import origin
from lifetable.reading.cohorts.visits import column_of_young, dated_young
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.trace import Trace
from lifetable.reading.vocabulary import name_key
from lifetable.study.numbers import as_text


def columns_beside_another(block: Block, choices: Choices) -> CohortColumns:
    """With those of the user's choices that name one of its own columns."""
    return cohort_columns(block, [choice for choice in choices if _has(block, choice[1])])


def _has(block: Block, name: str) -> bool:
    with suppress(LifeTableError):
        return bool(block.find(name))
    return False


def lists_clutches(found: CohortColumns) -> bool:
    """An animal, an age and young, with neither fates nor lifespans."""
    return found.single.keys() >= {"animal", "age", "young"} and not (found.statuses or found.gives_lifespans)


def lists_animals(found: CohortColumns) -> bool:
    """It names each animal, and says when it left or how long each of its stages took."""
    roles = found.single.keys()
    has_a_time = found.gives_lifespans or ("age" in roles and bool(found.statuses) and "young" not in roles)
    return "animal" in roles and not (found.days or found.broods) and (has_a_time or bool(found.stages))


def clutches_beside(animals: Block, grid: Grid, options: ReadOptions) -> tuple[Choices, CohortColumns]:
    """The user's choices that are left for the list of animals, and the columns of the clutches."""
    block = find_cohort(grid, ReadOptions(), Trace())
    block = block.where([each for each in options.where if _has(block, each[0])])
    of_clutches = [each for each in options.columns if _has(block, each[1])]
    left = [
        (role, name)
        for role, name in options.columns
        if (role, name) not in of_clutches or (role not in ("young", "age") and _has(animals, name))
    ]
    return left, cohort_columns(block, of_clutches)


def read_clutches(
    lives: list[Life], found: CohortColumns, laid: CohortColumns, options: ReadOptions, notes: list[Note]
) -> Floats:
    """Give each life its clutches. Returns their ages."""
    try:
        ages = _joined(lives, found, laid, options)
    except LifeTableError as error:
        error.args = (f"Among the clutches: {error}",)
        raise
    if {len(life.clutches) for life in lives} - {0} == {1}:
        notes.append(
            warning(
                f"No animal has a second clutch, so all its {laid.single['young'].name} were dated at its "
                f"{laid.single['age'].name}. If those are totals for its life, r is wrong: give a row for "
                "each clutch."
            )
        )
    return ages


def _joined(lives: list[Life], found: CohortColumns, laid: CohortColumns, options: ReadOptions) -> Floats:
    if not ("animal" in found.single and lists_clutches(laid)):
        raise LifeTableError("Both sheets need the animal's name, and this one its age and young. Add those.")
    cells, age = Cells(laid, options), laid.single["age"].column
    ours, theirs = _shared_names(found, laid)
    life_of = _by_key(lives, keys(ours), found.block)
    times, young = dated_young(column_of_young(laid), age, cells)
    starts = _starts(found, age, options)
    for row, key in enumerate(keys(theirs)):
        if key in life_of and young[row] > 0:
            life = life_of[key]
            if holds_dates(age):
                life.start, life.from_birth = life.first(starts), "born" in found.single
            place = f"{cells.place(row)} of the clutches"
            life.clutches.append(Clutch(float(times[row]) - life.start, float(young[row]), place))
        elif young[row] > 0 and not options.where:
            name = quoted(", ".join(as_text(column.cells[row]) for column in theirs))
            raise LifeTableError(
                f"{cells.place(row)} is of {name}, which is not among the animals. Add that animal, or "
                "correct the row."
            )
    return times


def _starts(found: CohortColumns, age: Column, options: ReadOptions) -> Floats:
    if not holds_dates(age):
        return np.empty(0)
    if not (column := origin(found)) or not holds_dates(column):
        raise LifeTableError(
            f"{quoted(age.label)} holds dates, so the list of animals needs a date of birth. Add that column."
        )
    return Cells(found, options).times(column)


def _shared_names(found: CohortColumns, laid: CohortColumns) -> tuple[list[Column], list[Column]]:
    """The columns that name an animal in both sheets."""
    others = {name_key(each.column.header): each.column for each in (*laid.groups, *laid.spare)}
    ours = [each.column for each in found.naming if name_key(each.column.header) in others]
    theirs = [others[name_key(column.header)] for column in ours]
    return [*ours, found.single["animal"].column], [*theirs, laid.single["animal"].column]


def _by_key(lives: list[Life], names: list[Key], block: Block) -> dict[Key, Life]:
    life_of: dict[Key, Life] = {}
    for life in lives:
        first = life_of.setdefault(names[life.rows[0]], life)
        if first is not life and names[life.rows[0]][-1]:
            raise LifeTableError(
                f"Rows {block.numbers[first.rows[0]]} and {block.numbers[life.rows[0]]} of the animals have "
                "the same name, so a clutch could be either's. Give both sheets the same treatments."
            )
    return life_of
