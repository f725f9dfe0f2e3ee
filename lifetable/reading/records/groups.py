"""Which group each row of a list of animals is in."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Indices
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import listed, plain, quoted
from lifetable.reading.block import MADE, Block, Column
from lifetable.reading.header import parse
from lifetable.reading.records.dates import holds_dates, holds_years, read_date, read_date_or_year
from lifetable.reading.vocabulary import name_key, words
from lifetable.records.analysis import EVERYONE
from lifetable.study.numbers import Cell, as_text, is_blank, read_number

NO_GROUP = "No group"


def groups_of(columns: Sequence[Column], size: int) -> tuple[Indices, tuple[str, ...]]:
    """A number for each row, and each number's name. Several columns give a group for each combination."""
    codes, names = np.zeros(size, dtype=np.intp), [""]
    for column in columns:
        own, own_names = _coded(column)
        pairs, codes = np.unique(codes * len(own_names) + own, return_inverse=True)
        what = f"groups in {listed(quoted(each.label) for each in columns)}"
        limits.check(pairs.size, limits.GROUPS, what, "Leave a column out, or merge some.")
        parts = [(names[pair // len(own_names)], own_names[pair % len(own_names)]) for pair in pairs.tolist()]
        names = [", ".join(filter(None, each)) for each in parts]
    return codes, tuple(name or EVERYONE for name in names)


def _coded(column: Column) -> tuple[Indices, list[str]]:
    """“Male”, “male” and “Male.” are one group, under its first spelling."""
    spellings: dict[str, str] = {}
    names = {
        cell: spellings.setdefault(name_key(as_text(cell)), as_text(cell) or NO_GROUP)
        for cell in dict.fromkeys(column.cells)
    }
    in_full = _initials_in_full(spellings.values())
    names = {cell: in_full.get(name, name) for cell, name in names.items()}
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names.values()))}
    return np.array([numbers[names[cell]] for cell in column.cells], dtype=np.intp), list(numbers)


def _initials_in_full(names: Collection[str]) -> dict[str, str]:
    """“M” beside “Male” is the same sex."""
    sexes = {name[0].casefold(): name for name in names if words(name).is_only("sex")}
    return {name: sexes[name.casefold()] for name in names if name.casefold() in sexes}


def split_at(column: Column, text: str) -> Column:
    """Two groups from a column of numbers, or of dates by their year: those below a value, and the rest."""
    if (value := read_number(text)) is None:
        raise LifeTableError(f"{quoted(column.label)} cannot be split at {quoted(text)}. Give a number.")
    are_dates = holds_dates(column)
    if are_dates or holds_years(column):
        below, rest = f"before {plain(value)}", f"{plain(value)} or later"
    else:
        below, rest = f"{column.label} under {plain(value)}", f"{column.label} {plain(value)} or more"

    def side(cell: Cell) -> str:
        number = _year(cell) if are_dates else read_number(cell)
        if number is None:
            return ""
        return below if number < value else rest

    sides = {cell: side(cell) for cell in set(column.cells)}
    if not {below, rest} <= set(sides.values()):
        raise LifeTableError(
            f"Splitting {quoted(column.label)} at {plain(value)} leaves one side empty. Choose a value "
            "within its range."
        )
    return replace(column, cells=[sides[cell] for cell in column.cells])


def _year(cell: Cell) -> float | None:
    day = read_date_or_year(cell, "dmy") or read_date(cell, "mdy")
    return date.fromordinal(int(day)).year if day else None


def stacked(block: Block, groups: Sequence[Sequence[Column]]) -> tuple[Block, Column]:
    """Groups that stand side by side, put one under another in the first's columns; and their names."""
    filled = [
        [row for row, cells in enumerate(zip(*(each.cells for each in own))) if not all(map(is_blank, cells))]
        for own in groups
    ]
    long = block.only([row for rows in filled for row in rows])
    cells = {
        alike[0].index: [each.cells[row] for each, rows in zip(alike, filled) for row in rows]
        for alike in zip(*groups)
    }
    columns = [replace(each, cells=cells.get(each.index, each.cells)) for each in long.columns]
    names = [name for name, rows in zip(_names(groups), filled) for _ in rows]
    return replace(long, columns=columns), Column(MADE, "", "", "the headers", names)


def _names(groups: Sequence[Sequence[Column]]) -> list[str]:
    """What tells their headers apart."""
    firsts = [own[0] for own in groups]
    ways = [
        [each.above for each in firsts],
        [parse(each.header).name if len(groups[0]) > 1 else each.header for each in firsts],
        [f"{each.above} {each.header}".strip() for each in firsts],
    ]
    distinct = (names for names in ways if all(names) and len(set(names)) == len(names))
    return next(distinct, [each.label for each in firsts])
