"""Dates as people write them, asking when day and month cannot be told apart."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from itertools import islice

from lifetable.base.errors import AmbiguousError
from lifetable.base.wording import quoted
from lifetable.reading.block import Column
from lifetable.reading.options import Order
from lifetable.reading.time_units import unit_in
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, as_text, is_blank, read_number

_CELLS_TRIED = 100
_YEARS = (1400, 2200)
_FIRST_DAY_NUMBER = 10_000
_DAY_ZERO = datetime(1899, 12, 30)
# From 1990 to 2050.
_RECENT_DAY_NUMBERS = (32_874, 54_789)
# A slip of the pen should not hide what a column holds.
_NEARLY_ALL = 0.9
# Among this many years, a 0 stands for one that is unknown.
_MANY_YEARS = 20
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_COMPACT = re.compile(r"^([12]\d{3})(\d\d)(\d\d)$")
_DATE = re.compile(
    r"(?:[a-z]+day,? )?(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,_ ]{1,2}(\d{1,2}|[a-z]{3,9})(?:st|nd|rd"
    r"|th)?[-/.,_ ]{1,2}(\d{1,4})(?:[ t](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(am|pm|z)?)?"
)


def read_date(cell: Cell, order: Order) -> float | None:
    """The date as a number of days, or None. `order` only decides dates written in figures, year last."""
    found = _DATE.fullmatch(_COMPACT.sub(r"\1-\2-\3", as_text(cell).strip().lower()))
    if not found:
        return None
    first, second, third = found.group(1, 2, 3)
    if first.isdigit() and len(first) > 2:
        year, month, day = first, second, third
    elif first.isalpha() or (order == "mdy" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    try:
        # A two-figure year is the latest that is not in the future.
        full = int(year) if len(year) > 2 else date.today().year - (date.today().year - int(year)) % 100
        days = date(
            full, int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1, int(day)
        ).toordinal()
    except ValueError:
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.group(4, 5, 6))
    if found[7] in ("am", "pm"):
        hours = hours % 12 + 12 * (found[7] == "pm")
    if len(year) not in (2, 4) or full >= _YEARS[1]:
        return None
    return days + (hours + (minutes + seconds / 60) / 60) / 24


def read_date_or_year(cell: Cell, order: Order) -> float | None:
    """Among dates, as on gravestones, a year alone stands for its middle."""
    year = read_number(cell)
    if year and not year % 1 and is_year(year):
        return date(int(year), 7, 2).toordinal()
    return read_date(cell, order)


def is_year(number: float) -> bool:
    return _YEARS[0] < number < _YEARS[1]


def is_date(cell: Cell) -> bool:
    return bool(read_date(cell, "dmy") or read_date(cell, "mdy"))


def holds_dates(column: Column) -> bool:
    cells = list(islice((cell for cell in column.cells if cell != "" and not is_blank(cell)), _CELLS_TRIED))
    dates = sum(map(is_date, cells))
    return (
        bool(dates)
        and sum(read_date_or_year(cell, "dmy") is not None or is_date(cell) for cell in cells)
        > len(cells) / 2
    )


def holds_years(column: Column) -> bool:
    """Calendar years, unless the header says that they are days or hours."""
    if unit_in(column.header) not in (None, "year"):
        return False
    numbers = [number for cell in column.sample if (number := read_number(cell)) is not None]
    years = sum(map(is_year, numbers))
    unknown = numbers.count(0) if years >= _MANY_YEARS else 0
    return bool(numbers) and years >= _NEARLY_ALL * (len(numbers) - unknown)


def holds_day_numbers(column: Column) -> bool:
    """Dates that a spreadsheet has saved as its count of days, such as 43479."""
    numbers = [number for cell in column.sample if (number := read_number(cell)) is not None]
    return bool(numbers) and min(numbers) > _FIRST_DAY_NUMBER and words(column.header).has("calendar")


def from_day_number(cell: Cell) -> str | None:
    """The date that a spreadsheet would save as this count of days, if it is a recent one."""
    days = read_number(cell)
    if days is None or not _RECENT_DAY_NUMBERS[0] <= days <= _RECENT_DAY_NUMBERS[1]:
        return None
    return f"{_DAY_ZERO + timedelta(days):%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def date_order(cells: Iterable[Cell]) -> Order:
    """The one order that fits every date."""
    proof: dict[Order, Cell] = {}
    doubtful: Cell = ""
    for cell in cells:
        day_first, month_first = read_date(cell, "dmy"), read_date(cell, "mdy")
        if (day_first is None) != (month_first is None):
            proof.setdefault("mdy" if day_first is None else "dmy", cell)
        elif day_first != month_first:
            doubtful = doubtful or cell
    if len(proof) == 1 or not (proof or doubtful):
        return next(iter(proof), "dmy")
    doubt = f"In {quoted(doubtful)}, the day and the month cannot be told apart"
    if proof:
        doubt = f"{quoted(proof['dmy'])} has the day first, but {quoted(proof['mdy'])} has the month first"
    raise AmbiguousError(
        f"{doubt}. Say which comes first.",
        "dates",
        {"dmy": "The day comes first", "mdy": "The month comes first"},
    )
