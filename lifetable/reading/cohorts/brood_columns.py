"""Which columns give each brood's day and its size, as “Brood 1 day” and “Brood 1 young” do."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lifetable.reading.cohorts.role_rules import are_whole
from lifetable.reading.cohorts.shapes import values_of
from lifetable.reading.field import Field
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.time_units import UNITS
from lifetable.reading.vocabulary import words

_FEWEST_BROODS = 2
_MOSTLY = 0.8
_CARDINALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_SPELT = {word: number for series in (_CARDINALS, _ORDINALS) for number, word in enumerate(series, 1)}
_WHEN = ("age", "time", "calendar", *UNITS)
_YOUNG = ("young", "hatchlings", "fecundity")


class Brood(NamedTuple):
    when: Field
    """The mother's age, or the date."""
    size: Field


def broods_among(fields: list[Field]) -> list[Brood]:
    """In order. None at all, unless each brood has just one day and one size."""
    whens, sizes = defaultdict(list), defaultdict(list)
    for each in fields:
        if (number := _number_in(each)) is None:
            continue
        if _could_be_a_day(each):
            whens[number].append(each)
        elif _could_be_a_size(each):
            sizes[number].append(each)
    numbers = sorted(sizes)
    if len(numbers) < _FEWEST_BROODS or any(len(whens[n]) != 1 or len(sizes[n]) != 1 for n in numbers):
        return []
    broods = [Brood(whens[n][0], sizes[n][0]) for n in numbers]
    return broods if _follow_each_other(broods) else []


def _number_in(each: Field) -> int | None:
    parts = re.findall(r"\d+|[a-z]+", " ".join(word.text for word in each.header.words).casefold())
    numbers = [
        int(part) if part.isdigit() else _SPELT[part] for part in parts if part.isdigit() or part in _SPELT
    ]
    return numbers[0] if len(numbers) == 1 else None


def _could_be_a_day(each: Field) -> bool:
    if each.chosen not in (None, "age", "exit"):
        return False
    # “Eggs day 2” counts young, but “Clutch 2 day” dates them.
    counts_young = each.header.says(*_YOUNG) and not each.header.says("brood")
    return holds_dates(each.column) or (
        each.column.holds_numbers and each.header.says(*_WHEN) and not counts_young
    )


def _could_be_a_size(each: Field) -> bool:
    if each.chosen:
        return each.chosen == "young"
    header = each.header
    texts = [word.text.casefold() for word in header.words]
    # “Clutch 2 size” counts young, but “Size at clutch 2” measures their mother.
    measures = [text for text in texts if words(text).has("measurement", "extent")]
    if header.says(*_WHEN, "total", "cumulative") or (measures and (measures != ["size"] or "at" in texts)):
        return False
    return header.says("brood", *_YOUNG) and each.column.holds_numbers and are_whole(each.column)


def _follow_each_other(broods: list[Brood]) -> bool:
    """As ages do. The days between broods do not, nor do the young under “Day 1” and “Day 2”."""
    if all(holds_dates(each.when.column) for each in broods):
        return True
    days = values_of([each.when.column for each in broods])
    days[~(values_of([each.size.column for each in broods]) > 0)] = np.nan
    steps = np.diff(days, axis=0)
    steps = steps[~np.isnan(steps)]
    return bool(steps.size and (steps > 0).mean() > _MOSTLY)
