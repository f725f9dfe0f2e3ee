"""Columns of ages or dates in field records, as ages in one unit of time."""

from collections.abc import Callable
from contextlib import suppress
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import assumption, detail, warning
from lifetable.base.wording import listed, plural, quoted
from lifetable.reading.block import Column
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.columns import TIMES
from lifetable.reading.records.dates import (
    date_order,
    holds_dates,
    holds_day_numbers,
    holds_years,
    is_date,
    read_date_or_year,
)
from lifetable.reading.records.rows import KeptRows
from lifetable.reading.time_units import DAYS, unit_in
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, read_number, settle_mark

# A spreadsheet's day numbers lie above this, and calendar years below it.
_LATEST_YEAR = 3000
_EARLIEST_YEAR = 1000
# The order in which the columns' units count.
_BY_UNIT = ("exit", "entry", "last_alive", "first_dead", "death", "duration")


class Ages(NamedTuple):
    by_role: dict[str, Floats]
    """NaN where blank. "ended" is each animal's age when the study ended."""
    unit: str
    since: Column | None = None
    """The date of entry, where time runs from that and not from birth."""
    is_unit_assumed: bool = False


def read_ages(
    roles: dict[str, Column], options: ReadOptions, rows: KeptRows, *, one_author: bool, semicolons: bool
) -> Ages:
    """Roles that turn out to be of no use are taken out of `roles`."""
    columns = {role: column for role, column in roles.items() if role in (*TIMES, "born")}
    dated = {role: column for role, column in columns.items() if holds_dates(column)}
    if dated:
        dated |= {role: column for role, column in columns.items() if holds_years(column)}
    plain = {role: column for role, column in columns.items() if role not in dated}
    ages = _numbers(plain, options, rows, one_author, semicolons)
    if (ended := read_number(options.ended or "")) is not None and not is_date(options.ended or ""):
        ages["ended"] = np.full(rows.numbers.size, ended)
    calendar = _days_of(dated, options, rows)
    origin = "born" if "born" in roles else "entry"
    units = {role: unit for role in plain if role != "born" and (unit := unit_in(columns[role].header))}
    unit = options.time_unit or next((units[role] for role in _BY_UNIT if role in units), "year")
    per_unit = None
    if not dated and (years := _calendar_numbers(ages, origin, plain, rows)):
        calendar = {role: ages.pop(role) for role in years}
        units = {role: own for role, own in units.items() if role not in years}
        if np.nanmax(calendar[origin][rows.kept], initial=0) < _LATEST_YEAR:
            per_unit = _days(unit) / DAYS["year"]
    ages.pop("born", None)
    if "ended" in calendar:
        ages.pop("ended", None)
    has_spans = bool(set(calendar) - {origin, "ended"})
    is_unit_assumed = not (options.time_unit or units or has_spans)
    if is_unit_assumed:
        rows.notes.append(assumption("No unit of time is given, so years were assumed."))
    ages = _in_one_unit(ages, units, unit, roles, options, rows)
    if not has_spans:
        roles.pop("born", None)
        since = roles.pop("entry") if "entry" in calendar else None
        return Ages(ages, unit, since, is_unit_assumed)
    if origin not in calendar:
        first = next(column for role, column in dated.items() if role != origin)
        raise LifeTableError(
            f"{quoted(first.label)} holds dates, so a date of birth or of capture is needed too. Add that "
            "column, or give ages."
        )
    start = calendar.pop(origin)
    undated = np.isnan(start)
    ages |= {role: (values - start) / (per_unit or _days(unit)) for role, values in calendar.items()}
    if origin == "born" and "death" in calendar and "last_alive" in plain.keys() - calendar.keys():
        # Many a stone gives the date of death and the age, and no birth.
        is_aged = undated & ~np.isnan(calendar["death"] + ages["last_alive"])
        ages["death"][is_aged], undated = ages["last_alive"][is_aged], undated & ~is_aged
    rows.leave_out(f"{quoted(roles[origin].label)} is blank, so there is no date to count from", undated)
    if origin == "entry":
        return Ages(ages, unit, roles["entry"])
    rows.notes.append(detail(f"Ages were counted from {quoted(roles['born'].label)}."))
    return Ages(ages, unit)


def _calendar_numbers(
    ages: dict[str, Floats], origin: str, columns: dict[str, Column], rows: KeptRows
) -> list[str]:
    """The roles that hold calendar years or a spreadsheet's day numbers, if the origin does."""
    years = [role for role, column in columns.items() if holds_years(column)]
    late = [role for role in ages if role in years or np.nanmin(ages[role], initial=np.inf) > _EARLIEST_YEAR]
    if origin not in late or not (origin in ("born", *years) or holds_day_numbers(columns[origin])):
        return []
    for role in years:
        is_a_slip = (ages[role] <= _EARLIEST_YEAR) | (ages[role] >= _LATEST_YEAR)
        rows.refuse_cells(columns[role], set(compress(columns[role].cells, is_a_slip)), "a year")
    return late


def _days_of(dated: dict[str, Column], options: ReadOptions, rows: KeptRows) -> dict[str, Floats]:
    """Each column of dates as day numbers. A lone one, with nothing to subtract, is not worth a question."""
    if len(dated) == 1 and not dated.keys().isdisjoint(("born", "entry")):
        return dict.fromkeys(dated, np.zeros(0))
    if not dated:
        return {}
    cells = chain(*(dict.fromkeys(column.cells) for column in dated.values()), [options.ended or ""])
    order = options.dates or date_order(cells)
    days = {
        role: _values(role, column, lambda cell: read_date_or_year(cell, order), "a date", rows)
        for role, column in dated.items()
    }
    if any(read_number(cell) and not is_date(cell) for column in dated.values() for cell in column.sample):
        rows.notes.append(assumption("Where only a year is given, its middle was taken as the date."))
    if (last_day := read_date_or_year(options.ended or "", order)) is not None:
        days["ended"] = np.full(rows.numbers.size, last_day)
    return days


def _in_one_unit(
    ages: dict[str, Floats],
    units: dict[str, str],
    unit: str,
    roles: dict[str, Column],
    options: ReadOptions,
    rows: KeptRows,
) -> dict[str, Floats]:
    if (
        "duration" in units
        and "entry" in ages
        and "entry" not in units
        and words(roles["entry"].header).has("age")
    ):
        units = units | {"entry": options.time_unit or "year"}
        if not options.time_unit and units["duration"] != "year":
            text = f"{quoted(roles['entry'].label)} gives no unit, and was taken to be in years."
            rows.notes.append(warning(f"{text} If it is not, state the time unit."))
    if len(set(units.values())) < 2:
        return ages
    text = f"The columns are in different units, so all were turned into {plural(unit)}."
    rows.notes.append(assumption(text))
    return ages | {role: ages[role] * _days(own) / _days(unit) for role, own in units.items()}


def _days(unit: str) -> float:
    if unit not in DAYS:
        raise LifeTableError(
            f"These records cannot be turned into {plural(unit)}. Choose from {listed(DAYS)} as the time "
            "unit."
        )
    return DAYS[unit]


def _numbers(
    columns: dict[str, Column], options: ReadOptions, rows: KeptRows, one_author: bool, semicolons: bool
) -> dict[str, Floats]:
    if not semicolons and options.decimal != ",":
        # A long file is nearly always bare digits, which NumPy reads many times faster.
        with suppress(ValueError):
            bare = {
                role: np.array(["nan" if cell in ("", "NA") else cell for cell in c.cells], dtype=float)
                for role, c in columns.items()
            }
            if not any(np.isinf(values).any() for values in bare.values()):
                return bare
    distinct = chain.from_iterable(dict.fromkeys(column.cells) for column in columns.values())
    mark, notes = settle_mark(
        distinct, lambda mark: mark, decimal=options.decimal, one_author=one_author, semicolons=semicolons
    )
    rows.notes += notes
    return {
        role: _values(role, column, lambda cell: read_number(cell, mark), "a number", rows)
        for role, column in columns.items()
    }


def _values(
    role: str, column: Column, read: Callable[[Cell], float | None], what: str, rows: KeptRows
) -> Floats:
    known = {cell: read(cell) for cell in dict.fromkeys(column.cells)}
    may_be_alive = role in ("first_dead", "death")
    rows.refuse_cells(
        column,
        {cell for cell, value in known.items() if value is None and not (may_be_alive and _says_alive(cell))},
        what,
    )
    return np.array([known[cell] for cell in column.cells], dtype=float)


def _says_alive(cell: Cell) -> bool:
    said = words(str(cell))
    return str(cell).lower() in ("inf", "∞") or (said.is_only("alive") and said.is_only("is_alive"))
