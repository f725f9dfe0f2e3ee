"""A row for each animal, with the day and the size of each of its broods across the page."""

import math

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, warning
from lifetable.base.wording import listed
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.endings import is_a_crowd
from lifetable.reading.cohorts.lives import Clutch, Fate, Life
from lifetable.reading.cohorts.starts import origin, set_starts
from lifetable.reading.cohorts.visits import dated_young
from lifetable.reading.records.dates import holds_dates

_MOST_NAMED = 3


def read_broods(lives: list[Life], found: CohortColumns, cells: Cells, notes: list[Note]) -> Floats:
    """Give each life its clutches. Returns their days."""
    first, last, start = found.broods[0], found.broods[-1], origin(found)
    are_dates = holds_dates(first.when.column)
    if are_dates and not (start and holds_dates(start)):
        raise LifeTableError(
            f"{first.when.name} holds dates, so each animal needs a date of birth. Add that column."
        )
    if not found.gives_gaps:
        set_starts(lives, found, cells, [], are_dates=are_dates, has_zeros=False, notes=notes)
    days, uncounted = [], []
    elapsed = np.zeros(len(found.block.numbers))
    for brood in found.broods:
        times, young = dated_young(brood.size.column, brood.when.column, cells)
        if found.gives_gaps:
            times = elapsed = elapsed + times
            if (undated := np.isnan(times) & (young > 0)).any():
                raise LifeTableError(
                    f"{cells.place(int(undated.argmax()))} has young under {brood.size.name}, but the time "
                    "to an earlier brood is missing. Enter it."
                )
        days.append(times[young > 0])
        for life in lives:
            row = life.rows[0]
            if young[row] > 0:
                life.clutches.append(
                    Clutch(float(times[row]) - life.start, float(young[row]), cells.place(row))
                )
            elif times[row] > 0 and math.isnan(young[row]):
                uncounted.append(life.name)
    if uncounted:
        names = listed(dict.fromkeys(uncounted), _MOST_NAMED)
        notes.append(warning(f"A brood of {names} has a day but no size, and was left out. R0 is too low."))
    if is_a_crowd(len(days[-1]), lives):
        notes.append(
            warning(
                f"The broods stop at {last.size.name}. If the animals had more, R0 and r are at least this."
            )
        )
    return np.concatenate(days)


def end_the_lives(lives: list[Life], found: CohortColumns, notes: list[Note]) -> None:
    """Those with no lifespan. A survivor lived to the sheet's last day, and any other to its last brood."""
    days = [life.start + age for life in lives for age in (life.exit, *(each.age for each in life.clutches))]
    last_day = float(np.nanmax(days, initial=0))
    cut_short = 0
    for life in lives:
        if not math.isnan(life.exit):
            continue
        if life.fate == Fate.ALIVE:
            life.exit, life.reaches_the_end = last_day - life.start, True
        elif life.clutches or not found.gives_lifespans:
            # One that never bred must still count, or R0 would be too high.
            life.exit = max((each.age for each in life.clutches), default=0)
            cut_short += 1
    if cut_short:
        notes.append(
            warning(
                f"Nothing says how long {cut_short:,} of the {len(lives):,} lived, so each was taken to "
                "leave at its last brood, or at once if it had none. Survival and lifespans are too low: add "
                "each one's lifespan."
            )
        )
