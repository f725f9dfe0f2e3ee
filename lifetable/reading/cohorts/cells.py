"""The cells of a cohort's sheet as numbers and as times. A cell that is neither is refused by place."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.block import Block, Column
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.days import as_date, heading
from lifetable.reading.cohorts.role_rules import TIMES
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.dates import date_order, holds_dates, is_date, read_date
from lifetable.reading.time_units import DAYS, unit_in
from lifetable.study.numbers import Cell, is_blank, read_number, settle_mark

# TWOSEX's files close each female's young with this.
_NO_MORE = -1
_LARGEST = 1e12


def settled(options: ReadOptions, sheets: Iterable[CohortColumns]) -> ReadOptions:
    """With the unit of time, and the one order of day and month that fits every date in the sheets."""
    dates: list[Cell] = []
    headers = []
    for found in sheets:
        times = [column for role in TIMES if (column := found.column(role))]
        times += [each.when.column for each in found.broods]
        dates += chain.from_iterable(dict.fromkeys(each.cells) for each in times if holds_dates(each))
        days = [as_date(heading(column)) for column in found.days]
        dates += filter(is_date, days)
        timed = [*found.days[:1], *(each.column for each in found.stages), *times]
        headers += [
            each.header for each in timed if not holds_dates(each) and each is not found.column("born")
        ]
    unit = options.time_unit or next(filter(None, map(unit_in, headers)), "day")
    return replace(options, time_unit=unit, dates=options.dates or date_order(dates))


class Cells:
    def __init__(self, found: CohortColumns, options: ReadOptions) -> None:
        self.block: Block = found.block
        self.unit = options.time_unit or "day"
        self._order = options.dates or "dmy"
        numeric = [*found.days, *(each.column for each in (*found.stages, *found.single.values()))]
        self._mark, self.notes = settle_mark(
            chain.from_iterable(dict.fromkeys(column.cells) for column in numeric),
            lambda mark: mark,
            decimal=options.decimal,
            semicolons=self.block.semicolons,
        )

    def place(self, row: int) -> str:
        return f"{'Column' if self.block.turned else 'Row'} {self.block.numbers[row]}"

    def refusal(self, row: int, column: Column, what: str) -> LifeTableError:
        return LifeTableError(
            f"{self.place(row)}: {quoted(column.cells[row])} under {quoted(column.label)} is not {what}. "
            "Correct it, or leave it blank."
        )

    def _values(self, column: Column, known: dict[Cell, float | None], what: str) -> Floats:
        filled = {cell: number for cell, number in known.items() if not is_blank(cell)}
        if bad := {cell for cell, number in filled.items() if number is None or abs(number) > _LARGEST}:
            raise self.refusal(next(at for at, cell in enumerate(column.cells) if cell in bad), column, what)
        return np.array([known[cell] for cell in column.cells], dtype=float)

    def numbers(self, column: Column, what: str) -> Floats:
        """NaN for a blank."""
        return self._values(column, {cell: read_number(cell, self._mark) for cell in set(column.cells)}, what)

    def young(self, column: Column) -> Floats:
        young = self.numbers(column, "a number of young")
        young[young == _NO_MORE] = np.nan
        if (young < 0).any():
            raise self.refusal(int(np.argmax(young < 0)), column, "a number of young")
        return young

    def date(self, cell: Cell) -> float | None:
        """In the unit of time, since a fixed day long ago."""
        day = read_date(cell, self._order)
        if day is not None and self.unit not in DAYS:
            raise LifeTableError(f"Dates cannot be counted in {quoted(self.unit)}. Use days as the unit.")
        return None if day is None else day / DAYS[self.unit]

    def times(self, column: Column) -> Floats:
        """Dates, ages or lengths of time, in the one unit."""
        if holds_dates(column):
            return self._values(column, {cell: self.date(cell) for cell in set(column.cells)}, "a date")
        own = unit_in(column.header) or self.unit
        scale = DAYS[own] / DAYS[self.unit] if own in DAYS and self.unit in DAYS else 1
        return self.numbers(column, "a number") * scale
