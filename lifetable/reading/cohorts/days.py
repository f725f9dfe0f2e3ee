"""Headers that stand for a day: 7, D7, “Eggs day 7” or a date."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lifetable.reading.age_cells import CALENDAR_YEARS, age_in
from lifetable.reading.block import Column
from lifetable.reading.records.dates import MONTHS, from_day_number, is_date, read_date
from lifetable.reading.time_units import UNITS
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import read_number

FEWEST_DAYS = 3
DATE, UNHEADED = "<date>", "<none>"
_TIMES = ("age", "time", *UNITS, *(f"short_{unit}" for unit in UNITS))
_YOUNG = ("young", "fecundity", "hatchlings")
_ONE_NUMBER = re.compile(r"(\D{0,40}?)(\d{1,4})(\D{0,40})")
# A day and a month with no year, such as 20/03 or 20.03.
_IN_FIGURES = re.compile(r"\d\d?/\d\d?|\d\d?\.\d\d?\.")
_LEAP_YEAR, _LEAP_DAY = 2000, 60
_MOST_DAYS_APART = 31


class Day(NamedTuple):
    stem: str
    """What the header says besides its number, which all the days of one series share."""
    number: float | None = None


@lru_cache(maxsize=2048)
def day_in(header: str) -> Day | None:
    if not header or header.startswith("Unnamed: "):  # As pandas names a blank header.
        return Day(UNHEADED)
    if not re.search(r"\d", header):
        return None
    if is_date(as_date(header)) or day_of_the_year(header) is not None or _IN_FIGURES.fullmatch(header):
        return Day(DATE)
    stem = " ".join(re.findall(r"[^\W\d_]+", header)).casefold()
    if age := age_in(header):
        # The young of days 3-4 are found on day 4.
        return Day(stem, age.end or age.start) if age.start < CALENDAR_YEARS[0] else None
    found = _ONE_NUMBER.fullmatch(header)
    return Day(stem, float(found[2])) if found and int(found[2]) < CALENDAR_YEARS[0] else None


def as_date(header: str) -> str:
    """R puts an X before a header that starts with a figure, and a spreadsheet may save a count of days."""
    bare = re.sub(r"^X(?=\d)", "", header)
    return from_day_number(bare) or bare


@lru_cache(maxsize=2048)
def day_of_the_year(header: str) -> float | None:
    """For a date with a month's name and no year, such as 10-Apr. It counts from 1, in a leap year."""
    if not re.search(r"[A-Za-z]{3}", header):
        return None
    day = read_date(f"{header} {_LEAP_YEAR}", "dmy")
    return None if day is None else day - date(_LEAP_YEAR, 1, 1).toordinal() + 1


def with_named_months(headers: Sequence[str]) -> list[str]:
    """Dates such as 20/03 as 20 Mar, with day and month in whichever order keeps the visits closest."""
    if not all(map(_IN_FIGURES.fullmatch, headers)):
        return list(headers)
    readings = []
    for order in ("dmy", "mdy"):
        days = [read_date(f"{header.rstrip('.')}/{_LEAP_YEAR}", order) for header in headers]
        if None not in days:
            readings.append([date.fromordinal(int(day or 0)) for day in days])
    closest = min(readings, key=lambda own: sum((b - a).days % 366 for a, b in pairwise(own)), default=[])
    return [f"{day.day} {MONTHS[day.month - 1]}" for day in closest] or list(headers)


def first_year(days: Sequence[float | None], first: float) -> int:
    """Any year will do for dates that have none, so long as it has a 29 February only if they do."""
    if _LEAP_DAY not in days:
        return _LEAP_YEAR + 1
    return _LEAP_YEAR if first <= _LEAP_DAY else _LEAP_YEAR - 1


def with_a_year(headers: Sequence[str], year: int) -> list[str]:
    """Dates in full. One with no year follows the one before it."""
    dates, before = [], 0.0
    for header in map(as_date, headers):
        if is_date(header) or (day := day_of_the_year(header)) is None:
            dates.append(header)
            continue
        if day < before:
            year += 1
        dates.append(f"{header} {year}")
        before = day
    return dates


def heading(column: Column) -> str:
    """Its own line of the header, without a caption such as “Date” that stands over it."""
    own = re.sub(r" \(column \d+\)$", "", column.label)
    return own if column.header else ""


@lru_cache(maxsize=256)
def names_days(stem: str) -> bool:
    """It says days or young, or nothing at all. A third brood is not on the third day."""
    said = words(stem)
    if names_a_brood(stem) and not said.has(*_TIMES):
        return False
    allowed = (*_TIMES, *_YOUNG, "count", "filler", "adult", "per", "alive")
    is_all_known = all(
        not word.concepts.isdisjoint(allowed) or word.text in ("n", "t", "on") for word in said
    )
    counts_the_living = said.has("alive") and not said.has(*_YOUNG)
    is_plain = not said or (said.has(*_TIMES, *_YOUNG))
    return stem == DATE or (is_plain and is_all_known and not counts_the_living)


def names_a_brood(text: str) -> bool:
    """Word by word, since “clutch size” together means fecundity."""
    return any(words(part).has("brood") for word in words(text) for part in word.text.split())


def series_among(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """The columns that share each stem, in the order of their days."""
    series: dict[str, list[Column]] = defaultdict(list)
    repeats = Counter(map(heading, columns))
    for column in columns:
        # A workbook gives the text of a merged cell, such as “Eggs”, for each column that it covers.
        is_merged = repeats[heading(column)] >= FEWEST_DAYS and words(heading(column)).has(*_YOUNG)
        if day := Day(UNHEADED) if is_merged else day_in(heading(column)):
            series[day.stem].append(column)
    if UNHEADED in series:
        series[UNHEADED] = _longest_run(series[UNHEADED], columns)
    for own in series.values():
        own.sort(key=lambda column: turn_of(heading(column)))
    return {stem: own for stem, own in series.items() if own and rise([heading(each) for each in own])}


def turn_of(header: str) -> float:
    """To sort by, since programs put D10 before D2. Bare numbers stay put: out of order, they may be data."""
    day = day_in(header)
    return day.number or 0 if day and day.stem and names_days(day.stem) else 0


def _longest_run(some: list[Column], columns: Sequence[Column]) -> list[Column]:
    """Of those with no header, which may also hold row numbers or remarks."""
    wanted = {column.index for column in some if column.holds_numbers}
    runs: list[list[Column]] = [[]]
    for column in columns:
        if column.index in wanted:
            runs[-1].append(column)
        else:
            runs.append([])
    return max(reversed(runs), key=len)


def rise(headers: Sequence[str]) -> bool:
    numbers = [day.number for header in headers if (day := day_in(header)) and day.number is not None]
    # Large counts are no dates, unless each follows closely on the last.
    counts = [read_number(header) or 0 for header in headers if from_day_number(header)]
    are_close = all(0 < later - one <= _MOST_DAYS_APART for one, later in pairwise(counts))
    return are_close and all(one < later for one, later in pairwise(numbers))
