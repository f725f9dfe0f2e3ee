"""A tally that gives the number at risk beside the deaths, as a Kaplan–Meier table does."""

import re

import numpy as np

from lifetable.base.arrays import Floats, Indices
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.block import Column
from lifetable.reading.field import Field
from lifetable.reading.records.rows import KeptRows

# “Days at risk” and “person-years at risk” are lengths of time, and do not match.
_HEADER = re.compile(r"(?i)((n|no|num|number|#)[ ._]*(at[ ._]*)?|at[ ._]*)risk(\s*\(.*\))?")


def says_at_risk(each: Field) -> bool:
    return bool(_HEADER.fullmatch(each.header.text.strip()))


def shows_losses(at_risk: Field, deaths: Field, ages: Field) -> bool:
    """The deaths fit within the number at risk, and leave some animals unaccounted for."""
    cells = np.array([each.column.numbers() for each in (at_risk, deaths, ages)])
    there, dead, age = cells[:, ~np.isnan(cells).any(axis=0)]
    if there.size < 2 or (there % 1).any() or (dead % 1).any():
        return False
    if dead[age == 0].any():  # None die at the very start, so these rows are classes and not times.
        return False
    goes_on = np.append(np.diff(age) > 0, False)
    lost = there - dead - np.where(goes_on, np.roll(there, -1), 0)
    # With none lost on the way, a “number” by age is an ordinary table's survivors.
    telling = lost[goes_on] if at_risk.header.says("count") else lost
    return bool(goes_on.any() and (lost >= 0).all() and telling.any())


def losses_from(
    column: Column, at_risk: Indices, deaths: Indices, ages: Floats, groups: Indices, rows: KeptRows
) -> Indices:
    """Those of each row that neither died nor are at risk in their group's next row."""
    lost = at_risk - deaths
    for group in np.unique(groups[rows.kept]):
        own = np.flatnonzero(rows.kept & (groups == group))
        own = own[np.argsort(ages[own], kind="stable")]
        lost[own[:-1]] -= at_risk[own[1:]]
    if (lost < 0).any():
        raise LifeTableError(
            f"In row {rows.named(lost < 0)}, {quoted(column.label)} is too small for the deaths there and "
            "the number at risk at the next age. Correct it, or say which column gives the groups."
        )
    return lost
