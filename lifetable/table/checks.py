"""What makes a life table valid. Each refusal names the age, the value and the remedy."""

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import as_given, plain, quoted
from lifetable.table.schedule import Schedule
from lifetable.table.standard_errors import check_errors

# Far beyond any real table, and small enough that no product in the sums overflows.
LARGEST = 1e50
SMALLEST = 1e-50


def validate(table: Schedule) -> None:
    check_ages(table.ages)
    for name in (
        "survivors",
        "fecundity",
        "nax",
        "stages",
        "counted",
        "at_risk",
        "survival_se",
        "fecundity_se",
    ):
        values = getattr(table, name)
        if values is not None and len(values) != table.ages.size:
            raise LifeTableError(
                f"There are {table.ages.size} ages but {len(values)} values of {name}. Give one for each age."
            )
    for name, values in (("number alive", table.survivors), ("fecundity", table.fecundity)):
        if values is not None and (bad := np.flatnonzero(~((values >= 0) & (values <= LARGEST)))).size:
            raise LifeTableError(
                f"The {name} at {table.place(bad[0])} is {plain(values[bad[0]]) or 'missing'}. "
                "Enter an ordinary number, of 0 or more."
            )
    _check_survivors(table)
    _check_options(table)
    _check_errors(table)


def check_ages(ages: Floats) -> None:
    limits.check(ages.size, *limits.ON_AGES)
    if ages.size < 2:
        raise LifeTableError("A life table needs at least two rows. Add another age.")
    if (bad := np.flatnonzero(~((ages >= 0) & (ages <= LARGEST)))).size:
        raise LifeTableError(
            f"The age in row {bad[0] + 1} is {plain(ages[bad[0]]) or 'missing'}. "
            "Enter an ordinary age, of 0 or more."
        )
    if (bad := np.flatnonzero(np.diff(ages) < SMALLEST)).size:
        before, age = plain(ages[bad[0]]), plain(ages[bad[0] + 1])
        raise LifeTableError(f"Age {age} comes after age {before}. List each age once, youngest first.")
    if 0 < ages[0] < SMALLEST:
        raise LifeTableError(f"The first age, {plain(ages[0])}, is too close to 0 to work with. Enter 0.")


def _check_survivors(table: Schedule) -> None:
    alive = table.survivors
    if alive[0] < SMALLEST:
        raise LifeTableError(f"Nobody is alive at {table.place(0)}. Enter how many the table starts with.")
    if (rises := np.flatnonzero(np.diff(alive) > 0)).size:
        row = rises[0]
        raise LifeTableError(
            f"Survivors rise from {plain(alive[row])} at {table.place(row)} to {plain(alive[row + 1])} at "
            f"{table.place(row + 1)}, but a cohort can only shrink. Correct one of the two, or, if all ages "
            "were counted at one time, choose the static kind of table under Options (--kind static)."
        )
    if table.born is not None and not alive[0] <= table.born <= LARGEST:
        raise LifeTableError(
            f"The number born ({as_given(table.born)}) must be at least the {plain(alive[0])} alive at "
            f"{table.place(0)}. Correct it, or leave it out."
        )


def _check_options(table: Schedule) -> None:
    if table.births not in ("pulse", "flow"):
        raise LifeTableError(f"births is {quoted(table.births)}. Use “pulse” or “flow”.")
    if table.kind not in ("cohort", "static", "period"):
        raise LifeTableError(f"kind is {quoted(table.kind)}. Use “cohort”, “static” or “period”.")
    if table.followed is not None and not (1 <= table.followed <= 1e12 and table.followed % 1 == 0):
        raise LifeTableError(f"The number followed is {table.followed}. Enter a whole number of 1 or more.")
    if table.at_risk is not None and not (
        ((table.at_risk >= 0) & (table.at_risk <= 1e12)).all() and table.at_risk.any()
    ):
        raise LifeTableError(
            "The number behind each survival rate must be above 0. Correct it, or leave it out."
        )
    if table.last_width is not None and not SMALLEST <= table.last_width <= LARGEST:
        raise LifeTableError(f"The last class is {as_given(table.last_width)} wide. Enter a width above 0.")
    if not table.timed and (table.open_last or table.births == "flow"):
        raise LifeTableError("An open last class and a flow of births need ages. Give each stage a duration.")
    if not 0 <= table.survival[-1] < 1:
        raise LifeTableError(
            f"The open class at {table.place(-1)} has a survival of {as_given(table.survival[-1])} at "
            "every step. It must be below 1, or nobody would ever die. Give it a survival rate of its own, "
            "or remove the “+”."
        )
    # Those who die in a closed last class may take longer about it than its nominal width.
    widest = np.append(table.widths[:-1], table.widths[-1] if table.survival[-1] else LARGEST)
    if (bad := np.flatnonzero((table.time_to_death < 0) | (table.time_to_death > widest))).size:
        raise LifeTableError(
            f"nax at {table.place(bad[0])} is {as_given(table.time_to_death[bad[0]])}. It is the time lived "
            f"in the class by those who die there: enter a number from 0 to {plain(table.widths[bad[0]])}."
        )


def _check_errors(table: Schedule) -> None:
    if table.survival_se is not None:
        # A closed last row leads nowhere, so its survival is set aside, and its SE with it.
        used = slice(None if table.open_last else -1)
        check_errors("survival", table.survival[used], table.survival_se[used], table.place)
    if table.fecundity_se is not None:
        if table.fecundity is None:
            raise LifeTableError("There are SEs of fecundity, but no fecundity. Add it, or leave them out.")
        check_errors("fecundity", table.fecundity, table.fecundity_se, table.place)
