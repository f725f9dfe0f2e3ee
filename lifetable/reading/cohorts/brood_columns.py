"""Which columns give each brood's day and its size, as “Brood 1 day” and “Brood 1 young” do."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from lifetable.reading.block import IGNORE
from lifetable.reading.cohorts.numbered import Series, numbered_series, parts_of
from lifetable.reading.cohorts.role_rules import are_whole, holds_codes
from lifetable.reading.cohorts.shapes import values_of
from lifetable.reading.field import Field
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.time_units import UNITS
from lifetable.reading.vocabulary import words

_FEWEST_BROODS = 2
_MOSTLY = 0.8
_WHEN = ("age", "time", "calendar", *UNITS)
_YOUNG = ("young", "hatchlings", "fecundity")
_NO_TIME = (*_YOUNG, "born", "alive", "dying", "is_dead", "fate", "sex", "measurement", "extent")
_TIMED = ("age", "exit", "duration")


class Brood(NamedTuple):
    when: Field
    """The mother's age, the date, or the time since the brood before."""
    size: Field


def broods_among(fields: list[Field]) -> list[Brood]:
    """In order. These are the likeliest pairs, and `check_the_broods` asks about any that are not plain."""
    every = _series_among(fields)
    days = filter(_could_be_days, every)
    others = [own for own in every if not all(map(says_a_time, own.values()))]
    pairs = [
        _paired(when, size)
        for when, size in product(days, others)
        if when != size and _belong_together(when, size)
    ]
    for broods in pairs:
        _follow_the_first(broods)
    # A later brood may be left out alone.
    kept = ([each for each in broods if each.size.chosen != IGNORE] for broods in pairs)
    if fitting := [broods for broods in kept if broods and _could_be_broods(broods)]:
        return max(fitting, key=_plainness)
    for broods in pairs:
        _leave_out_the_other(broods)
    return []


def other_days(broods: list[Brood], spare: list[Field]) -> list[Field]:
    """The first column of each other series that could date the same broods."""
    numbers = {parts_of(each.size)[0] for each in broods}
    rivals = [own for own in _series_among(spare) if numbers <= own.keys()]
    return [own[min(own)] for own in rivals if all(map(says_a_time, own.values()))]


def undated_sizes(broods: list[Brood], spare: list[Field]) -> list[Field]:
    """Those that hold young, though their column of days is missing or empty."""
    stem = parts_of(broods[0].size)[1]
    return [each for each in spare if parts_of(each)[1] == stem and np.nansum(values_of([each.column]))]


def unexplained_pair(days: list[Field], spare: list[Field]) -> Brood | None:
    """The first of “Gap 1, Eggs 1, Gap 2, Eggs 2”, where nothing says that the numbers are days."""
    unknown = [each for each in spare if each.column.holds_numbers and not each.header.says(*_NO_TIME)]
    sizes = [each for each in days if says_young(each) and _could_be_a_size(each)]
    for size, when in product(_series_among(sizes), _series_among(unknown)):
        if size.keys() <= when.keys() and _stand_in_pairs(broods := _paired(when, size)):
            return broods[0]
    return None


def says_young(size: Field) -> bool:
    return size.chosen == "young" or size.header.says("brood", *_YOUNG)


def go_back(broods: list[Brood]) -> bool:
    """Ages do not. The days between broods do, and so do the young under “Day 1” and “Day 2”."""
    if all(holds_dates(each.when.column) for each in broods):
        return False
    days = values_of([each.when.column for each in broods])
    days[~(values_of([each.size.column for each in broods]) > 0)] = np.nan
    steps = np.diff(days, axis=0)
    steps = steps[~np.isnan(steps)]
    return bool(steps.size and (steps > 0).mean() <= _MOSTLY)


def _series_among(fields: list[Field]) -> list[Series]:
    return numbered_series(fields, _are_alike)


def _are_alike(each: Field, series: Series) -> bool:
    both = (each, series[min(series)])
    return all(map(says_a_time, both)) or all(says_young(one) and _could_be_a_size(one) for one in both)


def _paired(when: Series, size: Series) -> list[Brood]:
    return [Brood(when[number], size[number]) for number in sorted(size.keys() & when.keys())]


def _belong_together(when: Series, size: Series) -> bool:
    broods = _paired(when, size)
    if _stand_in_pairs(broods):
        return True
    if not size.keys() <= when.keys():
        return False
    if not (says_a_time(broods[0].when) or broods[0].when.chosen in ("age", "exit")):
        return False
    return says_young(broods[0].size) or (len(size) == len(when) and not go_back(broods))


def _stand_in_pairs(broods: list[Brood]) -> bool:
    """The instars N1 and N2 stand side by side, and not each beside a “Day 1” and a “Day 2”."""
    places = [sorted(each.column.index for each in brood) for brood in broods]
    return len(broods) >= _FEWEST_BROODS and all(one[1] < later[0] for one, later in pairwise(places))


def _leave_out_the_other(pairs: list[Brood]) -> None:
    """These are no broods, and neither series must be mistaken for the young of each day or for stages."""
    are_ages = says_a_time(pairs[0].when) and not go_back(pairs)
    for when, other in pairs:
        if when.chosen == "young":
            other.chosen = other.chosen or IGNORE
        elif are_ages:
            when.chosen = when.chosen or IGNORE


def _follow_the_first(broods: list[Brood]) -> None:
    """An answer about a column of the first brood holds for the others."""
    for brood in broods:
        for each, first in zip(brood, broods[0]):
            each.chosen = each.chosen or first.chosen


def _could_be_days(series: Series) -> bool:
    """By their headers; or, where those say little, by rising along a row as a mother's ages do."""
    first = series[min(series)]
    if first.chosen in _TIMED or all(map(says_a_time, series.values())):
        return True
    is_another = first.header.says("cumulative", "total", "measurement", "extent", "brood")
    if is_another or any(claim.reading != "young" for claim in first.claims):
        return False
    return (
        first.column.holds_numbers and not holds_codes(first.column) and not go_back(_paired(series, series))
    )


def says_a_time(each: Field) -> bool:
    if holds_dates(each.column):
        return True
    header = each.header
    # “Eggs day 2” counts young, but “Clutch 2 day” dates them.
    counts_young = header.says(*_YOUNG) and not header.says("brood")
    is_another = counts_young or header.says("measurement", "extent", "alive", "dying")
    return each.column.holds_numbers and header.says(*_WHEN, "short_day") and not is_another


def _could_be_a_size(each: Field) -> bool:
    if each.chosen:
        return each.chosen == "young"
    texts = [word.text.casefold() for word in each.header.words]
    # “Clutch 2 size” counts young, but “Size at clutch 2” measures their mother.
    measures = [text for text in texts if words(text).has("measurement", "extent")]
    if measures and (measures != ["size"] or "at" in texts):
        return False
    has_another_role = each.claims and not (measures or says_young(each))
    if has_another_role or each.header.says(*_WHEN, "total", "cumulative"):
        return False
    return each.column.holds_numbers and are_whole(each.column)


def _could_be_broods(broods: list[Brood]) -> bool:
    return all(when.chosen in (None, *_TIMED) and _could_be_a_size(size) for when, size in broods)


def _plainness(broods: list[Brood]) -> tuple[bool, ...]:
    when, size = broods[0]
    return bool(size.chosen), says_young(size), bool(when.chosen), says_a_time(when), not go_back(broods)
