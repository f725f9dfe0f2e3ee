"""The day from which each animal's age counts, where the sheet gives dates or days of the experiment."""

from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import quoted
from lifetable.reading.block import Column
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.lives import Life
from lifetable.reading.header import parse
from lifetable.reading.records.dates import holds_dates


def origin(found: CohortColumns) -> Column | None:
    """Each animal's birth, or else its emergence or the start of its records."""
    return found.column("born") or found.column("entry")


def set_starts(
    lives: list[Life],
    found: CohortColumns,
    cells: Cells,
    firsts: list[float],
    *,
    are_dates: bool,
    has_zeros: bool,
    notes: list[Note],
) -> None:
    """`firsts` gives the day of each animal's first record."""
    column = origin(found)
    timed = found.timed
    are_ages = not are_dates and parse(timed.header).says("age")
    if column and holds_dates(column) == are_dates and not are_ages:
        starts = cells.times(column)
        for life in lives:
            life.start = life.first(starts)
            life.from_birth = "born" in found.single
        notes.append(assumption(f"Ages were counted from {quoted(column.label)}."))
    elif are_dates:
        # Where a day with no young has a 0, a blank at the start is a day before the animal was there.
        is_staggered = has_zeros and len(set(firsts)) > 1
        earliest = min(firsts)
        for life, first in zip(lives, firsts):
            life.start = first if is_staggered else earliest
        whose = "its own first date" if is_staggered else "the first date"
        notes.append(assumption(f"Each animal's age counts from {whose}, as age 0."))
    elif are_ages:
        for life in lives:
            life.from_birth = "born" in found.single and not parse(timed.header).says("adult")
    elif column and len(set(column.cells)) > 1:
        notes.append(
            warning(
                f"The animals differ in {quoted(column.label)}, and the days were taken as each one's own "
                "age. If they are days of the experiment, give dates in their place."
            )
        )
