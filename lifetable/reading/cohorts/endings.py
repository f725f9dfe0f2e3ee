"""When and how each life ended, once its young are read: lifespans, the last day, and young after death."""

import math
from dataclasses import replace

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import AmbiguousError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import plain, whole
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.cohorts.stages import is_adult
from lifetable.reading.cohorts.starts import origin
from lifetable.reading.field import Field
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import as_text

# With no fates, so many ending together on the last day, and this share of all, may have been alive.
_A_CROWD, _SHARE_AT_THE_END = 3, 0.2
_ROUNDING = 1e-6


def read_lifespans(lives: list[Life], found: CohortColumns, cells: Cells) -> None:
    """A column of lifespans outranks the last filled cell, which may be a 0 typed after death."""
    for role in ("exit", "death"):
        if not (each := found.single.get(role)):
            continue
        ages = None if any(map(is_adult, found.stages)) else _ages_in(each, lives, found, cells)
        if ages is None:
            del found.single[role]
            continue
        # Those born later are younger on the last day.
        ends = np.round(ages + np.nan_to_num([life.start for life in lives]), 6)
        for life, age, is_last in zip(lives, ages.tolist(), (ends == np.nanmax(ends, initial=0)).tolist()):
            if not math.isnan(age):
                life.exit, life.reaches_the_end = age, is_last
            if role == "death" and life.fate == Fate.UNSAID:
                life.fate = Fate.ALIVE if math.isnan(age) else Fate.DEAD
            elif (
                each.header.says("gone", "censored") and not each.header.says("is_dead", "exit") and age >= 0
            ):
                life.fate = Fate.LOST


def _ages_in(each: Field, lives: list[Life], found: CohortColumns, cells: Cells) -> Floats | None:
    """None for dates with none to count from."""
    alive = {
        cell for cell in set(each.column.cells) if words(as_text(cell)).is_only("alive", "gone", "censored")
    }
    column = replace(each.column, cells=["" if cell in alive else cell for cell in each.column.cells])
    times = cells.times(column)
    ages: Floats = np.array([life.first(times) for life in lives])
    starts: Floats = np.array([life.start for life in lives])
    start = origin(found)
    if not holds_dates(column):
        # The day of death is a day of the experiment, as those of birth and of the young are.
        on_the_same_clock = start and not holds_dates(start) and not each.header.says("age", "exit")
        return ages - starts if on_the_same_clock else _with_development(ages, lives, found)
    if start and holds_dates(start):
        dates = cells.times(start)
        starts = np.array([life.first(dates) for life in lives])
    return ages - starts if starts.any() else None


def _with_development(ages: Floats, lives: list[Life], found: CohortColumns) -> Floats:
    """After stages that stop short of adulthood, a “Longevity” may be the adult's alone."""
    if not found.stages:
        return ages
    development = np.array([sum(life.durations) for life in lives])
    last_young = np.array([max((each.age for each in life.clutches), default=0) for life in lives])
    is_too_short = ages < np.maximum(development, last_young)
    return ages + development if is_too_short.sum() > (ages >= 0).sum() / 4 else ages


def is_a_crowd(some: int, lives: list[Life]) -> bool:
    return some >= max(_A_CROWD, _SHARE_AT_THE_END * len(lives))


def doubt_deaths_on_the_last_day(lives: list[Life], found: CohortColumns) -> None:
    """If all that are not “Censored” run to the last day, that column marks only mishaps, and no deaths."""
    dead = [life for life in lives if life.fate == Fate.DEAD]
    flag = found.single.get("lost")
    is_the_only_status = flag and flag.column.holds_numbers and len(found.statuses) == 1
    if is_the_only_status and all(life.reaches_the_end for life in dead):
        for life in dead:
            life.fate = Fate.UNSAID


def settle_the_unsaid(lives: list[Life], at_end: str | None, notes: list[Note]) -> None:
    """An animal of which nothing is said died at its exit, unless that may be where the study stopped."""
    unsaid = [life for life in lives if life.fate == Fate.UNSAID]
    at_the_end = [life for life in unsaid if life.reaches_the_end]
    if at_end is None and is_a_crowd(len(at_the_end), lives):
        zeros = ""
        if len(at_the_end) == len(lives):
            zeros = " If 0s were typed after death, blank them or add a column of lifespans."
        raise AmbiguousError(
            f"{len(at_the_end):,} of the {len(lives):,} animals end on the last day, and nothing says "
            f"whether they died. Did they die then, or did the study stop?{zeros}",
            "at_end",
            {"alive": "They were still alive", "died": "They died then"},
        )
    for life in unsaid:
        life.fate = Fate.ALIVE if life.reaches_the_end and at_end == "alive" else Fate.DEAD
    if at_end and not at_the_end:
        notes.append(
            assumption("What became of those at the end was not used, since the sheet says so itself.")
        )
    if dead := sum(life.fate == Fate.DEAD and not life.durations for life in unsaid):
        notes.append(
            assumption(f"Nothing says what became of {dead:,}, so each was taken to die at its exit.")
        )


def keep_young_within_lives(
    lives: list[Life], found: CohortColumns, options: ReadOptions, notes: list[Note]
) -> None:
    """Visits after a death are passed over. Any other young outside a life are a slip in one of two cells."""
    outside = []
    for life in lives:
        outside += [(life, each) for each in life.clutches if not 0 <= each.age <= life.exit + _ROUNDING]
        within = [each for each in life.clutches if 0 <= each.age <= life.exit + _ROUNDING]
        life.clutches = [each._replace(age=min(each.age, life.exit)) for each in within]
    if not outside:
        return
    life, clutch = outside[0]
    fault = f"{clutch.place} has young at age {plain(clutch.age)}, but the life of {life.name} "
    fault += "starts at 0." if clutch.age < 0 else f"ends at {plain(life.exit)}."
    are_later_visits = "age" in found.single and not found.gives_lifespans
    if not (options.skip_impossible or (are_later_visits and clutch.age >= 0)):
        raise AmbiguousError(
            f"{fault} Correct one of the two, or leave such young out.",
            "skip_impossible",
            {"yes": "Leave those young out"},
        )
    total = sum(each.young for _, each in outside)
    notes.append(warning(f"{fault} In all, {whole(total)} such young were left out."))
