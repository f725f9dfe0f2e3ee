"""Animals as life tables, and life tables as animals, so that any command works on either kind of sheet."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Floats
from lifetable.base.errors import AmbiguousError, LifeTableError, UndefinedError
from lifetable.base.notes import Note, assumption, once, warning
from lifetable.base.wording import duration, plain, quoted
from lifetable.reading.block import Block, Column
from lifetable.reading.cohorts.followed import Followed
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.reader import Animals
from lifetable.records.analysis import EVERYONE, Records
from lifetable.records.curve import SurvivalCurve
from lifetable.study.data import entered, from_cohort
from lifetable.study.numbers import Cell
from lifetable.study.study import NamedTable, Study
from lifetable.table.sample import counts_real_animals


def starting_at(animals: Animals, age: float | None) -> Animals:
    """The cure for a thin start."""
    if not age:
        return animals
    kept = animals.records.starting_at(age)
    text = f"{len(animals.records) - len(kept):,} that were not followed past age {plain(age)} are left out."
    return replace(animals, records=kept, notes=(*animals.notes, assumption(text)))


def tables_of(animals: Animals, options: ReadOptions) -> list[NamedTable]:
    """A life table for each group, all in the same classes."""
    if animals.may_be_living:
        raise AmbiguousError(
            f"Is {quoted(animals.may_be_living)} the age at which each died, or its age when it was caught?",
            "kind",
            {"cohort": "They died at those ages", "static": "They were alive, and each was aged once"},
        )
    curves = {name: part.curve() for name, part in animals.records.by_group().items()}
    width = options.class_width or _round_width(animals.records, curves.values())
    classes = (
        f"The life table has classes of {duration(width, animals.time_unit)}, with deaths at their middle."
    )
    notes = [*animals.notes, assumption(classes)]
    if animals.since_entry:
        notes.append(
            warning("These “ages” are times since capture, so e0 is not a life expectancy at birth.")
        )
    tables = []
    for name, curve in curves.items():
        try:
            table = curve.to_life_table(width, open_last=options.carry_on, time_unit=animals.time_unit)
        except LifeTableError as error:
            error.args = (f"In {quoted(name)}: {error}",) if len(curves) > 1 else error.args
            raise
        data = replace(entered(table), notes=once([*notes, *table.notes]))
        tables.append(NamedTable("" if name == EVERYONE else name, data))
    return tables


def tables_of_cohorts(followed: Followed, animals: Animals) -> list[NamedTable]:
    return [
        NamedTable("" if name == EVERYONE else name, from_cohort(cohort, animals.time_unit, animals.notes))
        for name, cohort in followed.cohorts(animals.time_unit).items()
    ]


def _round_width(records: Records, curves: Iterable[SurvivalCurve]) -> float:
    """Ages in whole units give no finer classes than that."""
    width = max(curve.natural_width for curve in curves)
    return width if (records.left % 1).any() else max(width, 1)


def standing_count(animals: Animals, width: float | None) -> Block:
    """Living animals, each aged once, tallied by age for the reader of tables."""
    records, width = animals.records, width or 1
    if not records.died.all() or records.entry.any() or records.intervals:
        raise LifeTableError(
            "A standing count needs one age for each living animal, but these records also say when each "
            "entered, died or was lost. Leave those columns out, or read them as a cohort."
        )
    rows: list[tuple[Cell, ...]] = []
    for name, part in records.by_group().items():
        classes = np.floor(part.left / width + 1e-9)
        limits.check(np.ptp(classes), *limits.ON_AGES)
        counts = np.bincount((classes - classes.min()).astype(int))
        rows += [(name, float((classes.min() + at) * width), float(count)) for at, count in enumerate(counts)]
    headers = ("Group", "Age", "Number counted")
    columns = [
        Column(at, header, "", header, cells) for at, (header, cells) in enumerate(zip(headers, zip(*rows)))
    ]
    return Block(columns if len(records.names) > 1 else columns[1:], list(range(1, len(rows) + 1)))


def animals_of(study: Study) -> Animals:
    """The animals that a table of counts stands for."""
    parts = [_lives(each) for each in study.every_population]
    left, right, entry = (np.concatenate(arrays) for arrays in zip(*parts))
    group = np.repeat(np.arange(len(parts)), [part[0].size for part in parts])
    names = tuple(each.name for each in study.every_population) if study.populations else (EVERYONE,)
    records = Records(
        left, right, entry, group, names, intervals=bool((right[right < np.inf] > left[right < np.inf]).any())
    )
    notes: list[Note] = [note for each in study.every_population for note in each.data.notes]
    if not all(counts_real_animals(each.data.table) for each in study.every_population):
        text = (
            "These counts may be made up or scaled to a round number. If so, limits and tests mean nothing."
        )
        notes.append(warning(text))
    return Animals(records, study.table.time_unit, once(notes))


def _lives(population: NamedTable) -> tuple[Floats, Floats, Floats]:
    """When each was last alive, first dead, and first followed."""
    table, is_a_tally = population.data.table, "deaths" in population.data.columns
    if table.kind != "cohort" or table.scaled or not table.timed or (table.survivors % 1).any():
        raise UndefinedError(
            "A survival curve with limits needs the whole numbers of one cohort that lived or died at each "
            f"age, and {quoted(population.name)} holds something else. Its curve is the lx of its life table."
        )
    limits.check(table.survivors[0], *limits.ON_RECORDS)
    dying = -np.diff(table.survivors, append=0).astype(int)
    ends = table.ages + table.widths
    if is_a_tally and _are_exact(population):
        ends = table.ages.copy()
    if table.open_last or not is_a_tally:
        ends[-1] = np.inf  # Those in the last row were last seen alive.
    entry = 0 if is_a_tally else table.ages[0]
    return np.repeat(table.ages, dying), np.repeat(ends, dying), np.full(dying.sum(), entry, dtype=float)


def _are_exact(population: NamedTable) -> bool:
    """Deaths against single ages, or against the days of visits, and not in wider classes from birth."""
    table = population.data.table
    cells = population.data.columns.get("age", ())
    # Text is a range, except that “4+” may end a list of single ages.
    has_ranges = not cells or any(isinstance(cell, str) for cell in cells[:-1])
    return not has_ranges and bool(table.ages[0] > 0 or (table.widths <= 1).all())
