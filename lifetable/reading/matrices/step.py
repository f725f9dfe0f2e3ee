"""How long one step of a matrix lasts, which its rates cannot say but its caption or labels may."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.notes import Note, assumption, detail, warning
from lifetable.base.wording import duration, quoted, singular
from lifetable.reading.age_cells import age_in
from lifetable.reading.time_units import per_unit, unit_in, unit_of
from lifetable.reading.vocabulary import words
from lifetable.study.ages import Age

_LENGTH_AND_UNIT = re.compile(r"([1-9]\d*(?:\.\d+)?|0?\.\d*[1-9]\d*)[ -]+([^\W\d_]+)")
# Not a year, and not the end of a range.
_LENGTH = re.compile(r"(?<![\d.,–-])(?:[1-9]\d{0,2}(?:[.,]\d+)?|0?[.,]\d*[1-9])(?![\d%])")
_CLAUSE_END = re.compile(r"[;,.] (?!\d+(?:[.,]\d+)?(?:$|[ -]\D))|;")
# As in “Table 2.”, and a worksheet's “Step 2:”.
_NUMBERING = re.compile(r"^\w+ \d+[:.)] ")
_WORDS_TO_LENGTH = 3
_RESTS_ON = ("step", "time_unit")
_REMEDY = 'If that is wrong, set it under Options (--time-unit "2 years").'


class Step(NamedTuple):
    length: float
    unit: str
    notes: tuple[Note, ...] = ()


def step_of(ages: Sequence[Age], given_unit: str | None, corner: str, lines: Sequence[str]) -> Step:
    """`given_unit` is the user's, such as "week" or "5 years". `lines` are the captions, nearest first."""
    if given := _LENGTH_AND_UNIT.fullmatch(given_unit or ""):
        return Step(float(given[1]), singular(given[2]))
    clauses = [clause for line in lines for clause in _CLAUSE_END.split(_NUMBERING.sub("", line))]
    stated = next(filter(None, map(_stated, clauses)), None)
    if stated and singular(given_unit or stated.unit) == stated.unit:
        return stated
    named = [*(age.unit for age in ages), unit_in(corner)] if ages else []
    named += [per_unit(clause) for clause in clauses if words(clause).has("matrix", "step", "transition")]
    unit = given_unit or next(filter(None, named), "year")
    widths = np.diff([age.start for age in ages]) if ages else np.ones(1)
    if widths[0] <= 0 or not np.allclose(widths, widths[0]):
        text = f"The age classes differ in width, so one step was taken to be 1 {unit}. {_REMEDY}"
        return Step(1.0, unit, (warning(text, rests_on=_RESTS_ON),))
    length = float(widths[0])
    unread = [line for line in clauses if words(line).has("step") and unit_in(line) and not per_unit(line)]
    if unread and length == 1:
        text = f"The file says {quoted(unread[0])}, but one step was taken to be 1 {unit}. {_REMEDY}"
        return Step(1.0, unit, (warning(text, rests_on=_RESTS_ON),))
    if length == 1 and (given_unit or any(named)):
        return Step(1.0, unit)
    reason = "The file does not say how long a step is" if length == 1 else "All move up one age class a step"
    text = f"{reason}, so one step was taken to be {duration(length, unit)}. {_REMEDY}"
    return Step(length, unit, (assumption(text, rests_on=_RESTS_ON),))


def _stated(clause: str) -> Step | None:
    """As in “Projection interval: 4 years”, “5-year steps” or “Time step (days), 10”."""
    clause = re.sub(r"(?i)\bone\b(?![ -](time )?step)", "1", clause)
    said = words(clause)
    if not said.has("step"):
        return None
    step, found = said.position("step"), []
    for number in _LENGTH.finditer(clause):
        before, after = words(clause[: number.start()]), words(clause[number.end() :])
        distance = abs(len(before) - step)
        # The unit follows the number, or else stands between the word for a step and the number.
        near = [*after[:1], *(before[step + 1 :] if not after else ())]
        if (unit := next(filter(None, (unit_of(word, short=True) for word in near)), None)) is not None:
            found.append((distance, float(number[0].replace(",", ".")), unit))
    if not found or min(found)[0] > _WORDS_TO_LENGTH:
        return None
    _, length, unit = min(found)
    note = detail(f"One step is {duration(length, unit)}, as the file says.", rests_on=_RESTS_ON)
    return Step(length, unit, (note,))


def ages_of(labels: Sequence[str], rates: Floats) -> list[Age]:
    """The classes' ages, or nothing. Where some stay or go back, labels such as 10-20 may be sizes."""
    are_codes = any(re.fullmatch(r"[^\W\d_]\d+", label) for label in labels)
    ages = [] if are_codes or not all_move_up_one_class(rates) else list(map(age_in, labels))
    return [age for age in ages if age] if all(ages) else []


def all_move_up_one_class(rates: Floats) -> bool:
    """As in a Leslie matrix."""
    others = rates.copy()
    others[0], others[-1, -1] = 0, 0
    return len(rates) > 1 and not (others - np.diag(np.diag(others, -1), -1)).any()
