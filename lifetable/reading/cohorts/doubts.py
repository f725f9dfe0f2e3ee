"""What may be wrong with a cohort's sheet that could be read."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.notes import Note, detail, warning
from lifetable.base.wording import duration, listed, quoted
from lifetable.reading.block import IGNORE, Block
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.days import names_a_brood
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.cohorts.names import MOST_LEVELS, NO_TREATMENT
from lifetable.reading.cohorts.stages import is_adult
from lifetable.reading.field import Field
from lifetable.reading.records.fates import code_in
from lifetable.reading.time_units import DAYS
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import is_blank, read_number
from lifetable.table.cohort import Animal

# Visits are far apart if the usual gap is over a day, and over this share of the mothers' mean age.
_FAR_APART = 0.12
# So many animals do not behave alike by chance.
SEVERAL = 5
MOSTLY = 0.7
Groups = dict[str, list[Life]]


def on_the_fates(lives: list[Life], found: CohortColumns) -> Iterator[Note]:
    dead = [life for life in lives if life.fate == Fate.DEAD]
    lost = [life for life in lives if life.fate != Fate.DEAD and not life.reaches_the_end]
    if not found.statuses:
        return
    are_mostly_lost = len(lost) >= max(SEVERAL, MOSTLY * len(lives))
    if are_mostly_lost or (lost and not dead and "lost" not in found.single):
        yield warning(
            f"By {found.statuses[0].name}, {len(lost):,} of the {len(lives):,} were lost before the study "
            f"ended, and {len(dead):,} died. If those that stop early died, say which value means that, or "
            "leave the column out."
        )
    has_lifespans = found.stages or found.gives_lifespans
    at_the_end = sum(life.reaches_the_end for life in dead)
    if not has_lifespans and at_the_end >= max(3, MOSTLY * len(dead)):
        yield warning(
            f"{at_the_end:,} of the {len(dead):,} that died have records to the last day, so they were taken "
            "to die then. If 0s were typed after death, survival and lifespans are too high: blank the 0s, "
            "or add a column of lifespans."
        )


def on_the_young(animals: list[Animal], visits: Floats, unit: str) -> Iterator[Note]:
    clutches = np.array([clutch for animal in animals for clutch in animal.young])
    gaps = np.diff(np.unique(visits[~np.isnan(visits)]))
    if not (gaps.size and clutches.size):
        return
    if not clutches[:, 0].min():
        yield warning("Some young are at age 0, which makes r too high. Check what the ages count from.")
    gap, mothers_age = float(np.median(gaps)), np.average(clutches[:, 0], weights=clutches[:, 1])
    if gap * DAYS.get(unit, 1) > 1.001 and gap > _FAR_APART * mothers_age:
        yield warning(
            f"The visits are about {duration(gap, unit)} apart. Young are dated at the visit that found "
            "them, which makes r too low."
        )
    series = [[number for _, number in animal.young] for animal in animals if len(animal.young) > 3]
    steps = [later - one for own in series for one, later in pairwise(own)]
    if len(series) >= SEVERAL and min(steps) >= 0 and sum(step > 0 for step in steps) > len(steps) / 4:
        yield warning(
            "No animal's young ever fall from one visit to the next. If they are running totals, R0 and r "
            "are far too high: enter the young since the visit before. If they are the ages at each brood, "
            "add a column beside each for its size."
        )


def on_the_columns(groups: Groups, found: CohortColumns) -> Iterator[Note]:
    animal = found.single.get("animal")
    if animal and animal.header.says("vessel") and not animal.chosen:
        yield warning(
            f"Each {animal.name} was taken as one animal. If it held several, R0 and r are too high, since "
            "these are the young of them all."
        )
    for each in found.spare:
        is_a_rival = "young" in found.single and each.role == "young" and not found.single["young"].chosen
        if is_a_rival and not (each.header.words.is_only("brood") or each.header.says("total")):
            yield warning(f"The young are from {found.single['young'].name}. {each.name} was left out.")
        elif _could_be_a_share(each, groups):
            yield warning(
                f"{each.name} was left out. If it is the immature survival or the female share, say so, or "
                "R0 and r are too high."
            )
    if beside := [each.name for each in found.spare if _could_be_a_stage(each, found)]:
        yield warning(
            f"Beside the stages, {listed(beside)} was left out. If that is the time in a stage, say so, or "
            "the ages are too low."
        )
    if flags := [each.name for each in found.spare if _flags_a_few(each, groups, found)]:
        yield warning(
            f"Some animals are marked under {listed(flags)}, and were read like the others. If the mark "
            "means that they were lost, say so."
        )
    if pooled := [each.name for each in possible_treatments(groups, found)]:
        yield warning(
            f"Animals that differ in {listed(pooled)} were pooled. If that is a treatment, make it a group."
        )
    if found.spare:
        yield detail(f"Columns left out: {listed((each.name for each in found.spare), 12)}.")


def _levels(each: Field, groups: Groups) -> list[Counter[object]]:
    """How many animals of each group have each value. Nothing, if it changes within an animal."""
    levels = []
    for lives in groups.values():
        values = [{each.column.cells[row] for row in life.rows} for life in lives]
        if any(len(own) > 1 for own in values):
            return []
        levels.append(Counter[object](cell for own in values for cell in own if not is_blank(cell)))
    return levels


def _flags_a_few(each: Field, groups: Groups, found: CohortColumns) -> bool:
    """A 1 or an x for some animals, and a blank for the rest; or a remark such as “escaped”."""
    codes = {code_in(cell) for cell in set(each.column.cells)}
    if codes in ({"", "1"}, {"", "x"}, {"", "yes"}):
        return bool(_levels(each, groups))
    dead = (life for own in groups.values() for life in own if life.fate == Fate.DEAD)
    on_the_dead = {code_in(each.column.cells[row]) for life in dead for row in life.rows}
    remarks = (code for code in on_the_dead if code[:1].isalpha())
    return not found.statuses and any(words(code).has("gone", "censored") for code in remarks)


def _could_be_a_stage(each: Field, found: CohortColumns) -> bool:
    if not found.stages or each.claims or not each.column.holds_numbers or each.header.says("total", "batch"):
        return False
    is_before = each.column.index == found.stages[0].column.index - 1 and each.column.index > 0
    is_after = each.column.index == found.stages[-1].column.index + 1 and not is_adult(found.stages[-1])
    return is_before or is_after


def _could_be_a_share(each: Field, groups: Groups) -> bool:
    numbers = {read_number(cell) or 0 for cell in each.column.sample}
    if numbers <= {1} or not all(0 < number <= 1 for number in numbers):
        return False
    levels = _levels(each, groups)
    return bool(levels) and all(len(own) == 1 for own in levels)


def possible_treatments(groups: Groups, found: CohortColumns) -> Iterator[Field]:
    """The columns left out that divide some group into a few parts, each of several animals."""
    animals = sum(map(len, groups.values()))
    for each in found.spare:
        if each.header.says(*NO_TREATMENT, "which_sex", "total") or each.role not in (IGNORE, "group", "age"):
            continue
        levels = _levels(each, groups)
        overall = sum(levels, Counter[object]())
        is_filled = overall.total() >= MOSTLY * animals
        has_few = len(overall) <= MOST_LEVELS and min(overall.values(), default=0) >= 3
        if is_filled and has_few and any(len(own) > 1 for own in levels):
            yield each


def on_unread_broods(block: Block) -> Iterator[Note]:
    """For a list of animals with a column for each brood, which says nothing of when they came."""
    broods = [each for each in block.columns if names_a_brood(each.header) and each.holds_numbers]
    if len(broods) > 2:
        yield warning(
            f"The young under {quoted(broods[0].label)} and the like were not used. For R0 and r, give a row "
            "for each brood, with the animal, its age and its young."
        )
