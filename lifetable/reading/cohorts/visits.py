"""A row for each visit to an animal."""

import math

import numpy as np

from lifetable.base.arrays import Flags, Floats
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import Note, warning
from lifetable.reading.block import Column
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.fates import not_dead, which_way_round
from lifetable.reading.cohorts.lives import Clutch, Fate, Life
from lifetable.reading.cohorts.marks import plain_marks, without_marks
from lifetable.reading.cohorts.names import on_mistyped_names, on_repeated_visits
from lifetable.reading.cohorts.starts import set_starts
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import is_blank, read_number

_MOST_OFFERED = 4
_NEARLY_ALL = 0.9
ONLY_CLUTCHES = warning(
    "Every row has young, so these may be clutches alone. Then each animal was taken to die at its last "
    "clutch, and any that never bred is missing. Add a sheet or file that lists every lifespan."
)


def column_of_young(found: CohortColumns) -> Column:
    """A column headed “Clutch” may only number them."""
    young = found.single.get("young")
    if young and (young.chosen or not _numbers_the_clutches(young.column)):
        return young.column
    others = [each for each in found.spare if each.column.holds_numbers]
    named = [each for each in others if each.role == "young"]
    if young and named:
        found.single["young"] = named[0]
        return named[0].column
    offered = [*others[:_MOST_OFFERED], *filter(None, [young])]
    choices = {f"young={each.column.label}": f"{each.name} holds them" for each in offered}
    raise AmbiguousError(
        "It is not clear which column holds the number of young. Say which.",
        "column",
        choices or {"young=HEADER": ""},
    )


def _numbers_the_clutches(column: Column) -> bool:
    if not words(column.header).has("brood"):
        return False
    numbers = np.array([read_number(cell) for cell in column.sample], dtype=float)
    follows_on = (np.diff(numbers) == 1) | (numbers[1:] == 1)
    return bool(follows_on.size and follows_on.mean() > _NEARLY_ALL and np.nanmax(numbers) > 1)


def dated_young(column: Column, age: Column, cells: Cells) -> tuple[Floats, Floats]:
    """Each row's age or date, and its young."""
    young, times = cells.young(column), cells.times(age)
    if (undated := np.isnan(times) & (young > 0)).any():
        raise LifeTableError(f"{cells.place(int(undated.argmax()))} has young, but no age or date. Enter it.")
    return times, young


def read_visits(
    lives: list[Life],
    found: CohortColumns,
    cells: Cells,
    fates: list[Fate],
    died_code: str | None,
    notes: list[Note],
) -> Floats:
    """Give each life its clutches, its exit and its fate. Returns the days of the visits."""
    age = found.single["age"].column
    times, young = dated_young(_take_the_marks(found, cells, fates), age, cells)
    when = times.tolist()
    notes += on_repeated_visits(lives, when, young, cells)
    visits = _visits_of_each(lives, when, young, fates, found)
    if not visits:
        return times
    _check_for_totals(list(visits.values()), young, found)
    firsts = [when[rows[0]] for rows in visits.values()]
    are_clutches = (young > 0).mean() > _NEARLY_ALL and not (young == 0).any()
    are_dates = holds_dates(age)
    set_starts([*visits], found, cells, firsts, are_dates=are_dates, has_zeros=not are_clutches, notes=notes)
    of_whole_lives = _are_of_whole_lives(list(visits.values()), fates, young, found, died_code)
    last_day = np.nanmax(times)
    for life, rows in visits.items():
        last = rows[-1] if of_whole_lives else _last_visit(rows, fates, young, found)
        life.exit = when[last] - life.start
        life.fate = fates[last]
        if of_whole_lives and life.fate == Fate.UNSAID:
            life.fate = fates[rows[0]]
        life.reaches_the_end = bool(when[last] == last_day)
        laid = [row for row in rows if young[row] > 0]
        life.clutches = [Clutch(when[row] - life.start, float(young[row]), cells.place(row)) for row in laid]
    if not are_clutches:
        notes += on_mistyped_names(
            {life: [when[row] for row in rows] for life, rows in visits.items()}, found
        )
    elif not (found.statuses or found.gives_lifespans):
        notes.append(ONLY_CLUTCHES)
    return times


def _take_the_marks(found: CohortColumns, cells: Cells, fates: list[Fate]) -> Column:
    """The column of young, once any “dead” or “lost” in it has been moved to `fates`."""
    written = column_of_young(found)
    column, marks = without_marks(written)
    known = plain_marks(set(marks.values()))
    for row, word in marks.items():
        if word not in known:
            raise cells.refusal(row, written, "a number of young")
        if fates[row] == Fate.UNSAID:
            fates[row] = Fate.DEAD if known[word] else not_dead(word)
    return column


def _visits_of_each(
    lives: list[Life], when: list[float], young: Floats, fates: list[Fate], found: CohortColumns
) -> dict[Life, list[int]]:
    """Its rows in order of time, for each animal that has any."""
    visits = {}
    for life in lives:
        if rows := sorted((row for row in life.rows if not math.isnan(when[row])), key=when.__getitem__):
            visits[life] = rows
    if len({when[rows[-1]] for rows in visits.values()}) > 1:
        return visits
    # A sheet that was once a column a day has rows for every animal to the end, blank after its death.
    has_a_record = ~np.isnan(young) | _has_a_status(found)
    for rows in visits.values():
        if all(fates[row] == Fate.LOST for row in rows):
            # That marks the animal, and does not show that it was there at each visit.
            has_a_record[rows] = ~np.isnan(young[rows])
    return {life: own for life, rows in visits.items() if (own := _between_blanks(rows, has_a_record))}


def _check_for_totals(animals: list[list[int]], young: Floats, found: CohortColumns) -> None:
    column = found.single["young"]
    mothers = [young[rows] for rows in animals if len(rows) > 2 and (young[rows] > 0).any()]
    if len(mothers) > 2 and not column.chosen and all((own == own[0]).all() for own in mothers):
        raise LifeTableError(
            f"{column.name} is the same at every visit to an animal, so it may be her total. Say which "
            "column holds the young found at each visit."
        )


def _has_a_status(found: CohortColumns) -> Flags:
    written = np.zeros(len(found.block.numbers), dtype=bool)
    for each in found.statuses:
        written |= np.array([not is_blank(cell) for cell in each.column.cells])
    return written


def _between_blanks(rows: list[int], has_a_record: Flags) -> list[int]:
    filled = np.flatnonzero(has_a_record[rows])
    return rows[filled[0] : filled[-1] + 1] if filled.size else []


def _are_of_whole_lives(
    animals: list[list[int]], fates: list[Fate], young: Floats, found: CohortColumns, died_code: str | None
) -> bool:
    """Whether a status says what became of the animal in the end, and not what that visit found."""
    main = found.column("died") or found.column("censored")
    dying = [rows for rows in animals if any(fates[row] == Fate.DEAD for row in rows)]
    from_the_start = [rows for rows in dying if fates[rows[0]] == Fate.DEAD]
    lay_later = any((young[rows[1:]] > 0).any() for rows in from_the_start)
    if not main or not lay_later or len(from_the_start) <= len(dying) / 2:
        return False
    written = [{main.cells[row] for row in rows if not is_blank(main.cells[row])} for rows in from_the_start]
    if all(len(codes) == 1 for codes in written):
        for rows in from_the_start:
            fates[rows[-1]] = Fate.DEAD  # It may be written in the first row alone.
        return True
    if died_code is None:
        raise which_way_round(
            main, "As it was read, most are dead at their first visit, and then have young."
        )
    return False


def _last_visit(rows: list[int], fates: list[Fate], young: Floats, found: CohortColumns) -> int:
    """The first that found it dead; or the first that missed it, if it never turned up again."""
    only_flags_losses = "lost" in found.single and len(found.statuses) == 1
    if not only_flags_losses:
        for row in rows:
            if fates[row] == Fate.DEAD:
                return row
    at = len(rows) - 1
    while at and fates[rows[at]] == fates[rows[at - 1]] == Fate.LOST and not young[rows[at]] > 0:
        at -= 1
    if any(fates[row] != Fate.LOST for row in rows):
        return rows[at]
    return rows[-1]  # It is flagged in every row, as one that was lost in the end.
