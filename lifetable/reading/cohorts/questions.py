"""What the columns of a cohort's sheet leave open."""

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.wording import plain, quoted
from lifetable.reading.block import IGNORE
from lifetable.reading.cohorts.brood_columns import (
    go_back,
    other_days,
    says_a_time,
    says_young,
    undated_sizes,
    unexplained_pair,
)
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.doubts import MOSTLY, SEVERAL
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.field import Field
from lifetable.reading.records.fates import code_in, stated_codes, states_its_codes
from lifetable.reading.vocabulary import words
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


def check_the_broods(found: CohortColumns) -> None:
    """Numbered pairs are read unasked only if one says young, and the other alone could be their ages."""
    taken = {column.index for column in found.days}
    days = [each for each in found.fields if each.column.index in taken]
    if pair := unexplained_pair(days, found.spare):
        raise _what_are(*pair, f"{pair.when.name} and the like stand beside the young.")
    if not found.broods:
        return
    when, size = found.broods[0]
    if not says_young(size):
        raise AmbiguousError(
            f"{when.name} and {size.name} may be the day and the size of a first brood. What do {size.name} "
            "and the like hold?",
            "column",
            {
                f"young={size.column.label}": "The number of young in each brood",
                f"{IGNORE}={size.column.label}": "Something else",
            },
        )
    if not when.chosen and (rivals := other_days(found.broods, found.spare)):
        raise AmbiguousError(
            f"More than one column could say when the young under {size.name} were found. Say which.",
            "column",
            {f"exit={each.column.label}": f"{each.name} and the like" for each in (when, *rivals)},
        )
    if not (when.chosen or says_a_time(when)):
        raise _what_are(when, size, f"{when.name} and the like rise along a row, as a mother's ages would.")
    if undated := undated_sizes(found.broods, found.spare):
        raise LifeTableError(f"{undated[0].name} holds young, but no column gives their day. Add it.")
    if not when.chosen and go_back(found.broods):
        raise _what_are(when, size, f"{when.name} and the like do not rise along a row, as ages would.")


def _what_are(when: Field, size: Field, doubt: str) -> AmbiguousError:
    label = when.column.label
    choices = {
        f"exit={label}": "The mother's age at each brood",
        f"duration={label}": "The time since the brood before",
        f"young={label}": "The young of each day",
        f"{IGNORE}={label}": f"Something else: the number in {size.name} is the day",
    }
    return AmbiguousError(f"{doubt} What are they?", "column", choices)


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
    if die_at_the_end or lost >= max(SEVERAL, len(lives) / 2):
        raise AmbiguousError(
            f"What does a 1 under {status.name} mean? As it is usually read, {lost:,} of the "
            f"{len(lives):,} animals were lost before the study ended.",
            "column",
            _meanings_of_a_one(status),
        )


def check_the_status_is_a_fate(found: CohortColumns, died_code: str | None) -> None:
    """An “Infection status” or a “Mating status” is written in codes too."""
    for status in found.statuses:
        header = status.header
        has_a_strange_word = any(word.text.isalpha() and not word.concepts for word in header.words)
        is_vague = header.says("fate") and not header.says("is_dead", "alive", "gone")
        codes = {code_in(cell) for cell in status.column.sample} - {""}
        names_a_fate = any(words(code).has("is_dead", "is_alive") for code in codes if len(code) > 1)
        is_settled = status.chosen or died_code or names_a_fate or stated_codes(status.column.header, codes)
        if is_settled or not (has_a_strange_word and is_vague):
            continue
        leave_out = {f"{IGNORE}={status.column.label}": "It is something else: leave it out"}
        if codes <= {"0", "1"}:
            raise AmbiguousError(
                f"What does a 1 under {status.name} mean?", "column", _meanings_of_a_one(status) | leave_out
            )
        raise AmbiguousError(
            f"Does {status.name} say whether each animal died?",
            "column",
            {f"died={status.column.label}": "It does"} | leave_out,
        )


def _meanings_of_a_one(status: Field) -> dict[str, str]:
    return {
        f"died={status.column.label}": "The animal died",
        f"censored={status.column.label}": "It was lost, or still alive",
    }
