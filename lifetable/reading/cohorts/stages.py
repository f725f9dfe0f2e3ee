"""The columns that say how long each animal spent in each stage of its life."""

import re

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.reading.field import Field

# Larval and nymphal instars are often headed L1 or N2.
INSTAR = re.compile(r"[LN][ ._]?\d")
_ROWS_COMPARED = 200


def stages_among(fields: list[Field]) -> list[Field]:
    """From the first column that names a stage to the last. “Eggs” with no stage after it are young."""
    if chosen := [each for each in fields if each.chosen == "duration"]:
        guessed = stages_among([each for each in fields if not each.chosen])
        return sorted([*chosen, *guessed], key=lambda each: each.column.index)
    named = [at for at, each in enumerate(fields) if _names_a_stage(each)]
    while named and fields[named[-1]].header.says("young"):
        named.pop()
    if not named:
        return []
    stop = named[-1] + 1
    while stop < len(fields) and fields[stop].header.words.is_only("sex") and _may_be_a_stage(fields[stop]):
        stop += 1  # Adult life may be under “Female” and “Male”.
    stages: list[Field] = []
    for each in filter(_may_be_a_stage, fields[named[0] : stop]):
        if not _adds_up(each, stages):
            stages.append(each)
    if len(stages) == 1 and is_adult(stages[0]):
        stages[:0] = [each for each in fields if each.claimed("development") and _may_be_a_stage(each)][:1]
    return stages if len(stages) > 1 else []


def is_adult(stage: Field) -> bool:
    return stage.header.says("adult", "sex") and not stage.header.says("development", "to")


def _names_a_stage(each: Field) -> bool:
    is_so_headed = each.claimed("duration") or INSTAR.fullmatch(each.header.text)
    return bool(is_so_headed) and _may_be_a_stage(each)


def _may_be_a_stage(each: Field) -> bool:
    is_another = each.header.says("total", "measurement", "survival", "which_sex", "count", "identity", "age")
    return each.column.holds_numbers and not each.chosen and not is_another


def _lengths(each: Field) -> Floats:
    lengths = each.column.numbers(_ROWS_COMPARED)
    return np.abs(lengths)


def _adds_up(each: Field, earlier: list[Field]) -> bool:
    """It is mostly the sum of the stages just before it, as “Larva” may be of the instars."""
    own = _lengths(each)
    is_filled = ~np.isnan(own)
    for first in range(len(earlier) - 1):
        sums = np.nansum([_lengths(stage) for stage in earlier[first:]], axis=0)
        agrees = np.isclose(own, sums)[is_filled]
        if agrees.size > 2 and agrees.mean() > 0.9:
            return True
    return False
