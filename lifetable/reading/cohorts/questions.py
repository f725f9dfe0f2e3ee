"""What the columns of a cohort's sheet leave open."""

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.wording import plain, quoted
from lifetable.reading.block import IGNORE
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.doubts import MOSTLY, SEVERAL
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.field import Field
from lifetable.reading.records.fates import states_its_codes
from lifetable.study.numbers import read_number


def check_each_is_one_animal(found: CohortColumns) -> None:
    if count := found.bare_count:
        leave_out = {f"{IGNORE}={count.column.label}": "Something else"} if "young" in found.single else {}
        raise AmbiguousError(
            f"The same {found.single['animal'].name} comes at one age after another. What does {count.name} "
            "count?",
            "column",
            {
                f"young={count.column.label}": "The young found at each visit",
                f"count={count.column.label}": "Animals that died or left at that age",
                f"survivors={count.column.label}": "Animals alive at that age",
                **leave_out,
            },
        )
    for each in found.spare:
        counts = [read_number(cell) or 0 for cell in each.column.sample]
        is_so_headed = each.claimed("count") or each.header.text in ("N", "n") or each.header.says("alive")
        is_a_count = is_so_headed and not each.header.says("young", "fecundity", "time", "day")
        if is_a_count and max(counts, default=0) > 1 and not any(count % 1 for count in counts):
            raise AmbiguousError(
                f"{each.name} may count the animals in a vial or a cage, up to {plain(max(counts))}. A "
                "cohort needs each animal's own young. For vials, give a row for each vial and age, with "
                "the number alive and the young in total.",
                "column",
                {f"{IGNORE}={each.column.label}": "It is something else: each row is one animal"},
            )


def check_the_choices_were_used(found: CohortColumns) -> None:
    roles = found.roles
    for each in found.fields:
        if each.chosen not in (None, IGNORE) and roles[each.column.index] == IGNORE:
            raise LifeTableError(
                f"{each.name} was chosen as {quoted(each.chosen)}, but beside the other columns it would not "
                "be used. Leave it out, or change one of the others."
            )


def check_for_rivals(found: CohortColumns) -> None:
    """Two dates of birth may be the animal's and its mother's; two lifespans, the adult's and the whole."""
    for role, what in (("born", "date of birth"), ("exit", "lifespan or date of exit")):
        used = found.single.get(role)
        if not used or used.chosen or (role == "exit" and found.stages):
            continue
        rivals = [
            each
            for each in found.spare
            if each.role == role
            and each.points(role) == used.points(role)
            and len(each.column.sample) == len(used.column.sample)
            and each.column.cells != used.column.cells
        ]
        if rivals:
            raise AmbiguousError(
                f"More than one column could be each animal's own {what}. Say which.",
                "column",
                {f"{role}={each.column.label}": f"It is {each.name}" for each in (used, *rivals)},
            )


def check_the_way_round(lives: list[Life], found: CohortColumns) -> None:
    """In a laboratory few are lost, and survivors leave on the last day. Otherwise 1 and 0 may be swapped."""
    if len(found.statuses) != 1:
        return
    status = found.statuses[0]
    is_vague = status.header.says("fate", "censored") and not status.header.says("is_dead", "alive", "gone")
    if status.chosen or not is_vague or states_its_codes(status.column):
        return
    dead = [life.reaches_the_end for life in lives if life.fate == Fate.DEAD]
    others = [life.reaches_the_end for life in lives if life.fate in (Fate.ALIVE, Fate.LOST)]
    lost = others.count(False)
    die_at_the_end = len(dead) >= SEVERAL and np.mean(dead) > MOSTLY and lost and not any(others)
    choices = {
        f"died={status.column.label}": "The animal died",
        f"censored={status.column.label}": "It was lost, or still alive",
    }
    if _may_be_another_status(status):
        choices[f"{IGNORE}={status.column.label}"] = "Neither: leave it out"
        raise AmbiguousError(f"What does a 1 under {status.name} mean?", "column", choices)
    if die_at_the_end or lost >= max(SEVERAL, len(lives) / 2):
        raise AmbiguousError(
            f"What does a 1 under {status.name} mean? As it is usually read, {lost:,} of the "
            f"{len(lives):,} animals were lost before the study ended.",
            "column",
            choices,
        )


def _may_be_another_status(status: Field) -> bool:
    """An “Infection status” or a “Mating status” is written in 1s and 0s too."""
    has_a_strange_word = any(word.text.isalpha() and not word.concepts for word in status.header.words)
    return has_a_strange_word and status.header.says("fate") and status.column.holds_numbers
