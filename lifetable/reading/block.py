"""A header, and the columns beneath it. Tables and field records share this."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, detail
from lifetable.base.wording import listed, quoted
from lifetable.reading.age_cells import age_in, is_named_age
from lifetable.reading.vocabulary import name_key
from lifetable.study.numbers import Cell, as_text, estimate_parts, is_blank, read_number

IGNORE = "ignore"
THE_REST = "*"
"""In place of a header: every column of numbers whose header does not say what they are."""
MADE = -1
"""The index of a column that is worked out, and is not in the file."""
_DATE = re.compile(
    r"\d+[-/._ ][^\W_]+[-/._ ]\d+|[A-Za-z]{3,9}[-/._ ]\d\d?(st|nd|rd|th)?[-/._, ]{1,2}\d{2,4}$"
)
# Enough cells to tell what a column holds.
_SAMPLE = 200
_FEWEST_TO_BE_FLAT = 20
_NEARLY_ALL = 0.8


def is_data(cell: Cell) -> bool:
    """A number, an age or a date."""
    if cell == "" or is_named_age(cell):
        return False
    if len(estimate_parts(cell)) == 2:
        return True  # A rate with its SE.
    return read_number(cell) is not None or bool(_DATE.match(str(cell))) or age_in(cell) is not None


def carried_on(texts: Iterable[str]) -> list[str]:
    """Each blank filled with the text before it."""
    last = ""
    return [last := text or last for text in texts]


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    """Every line of its header that says what it holds."""
    above: str
    """The name written over the header, such as that of a treatment."""
    label: str
    """What messages call it: its own header, made unique."""
    cells: Sequence[Cell]

    @property
    def sample(self) -> list[Cell]:
        return [cell for cell in self.cells[:_SAMPLE] if not is_blank(cell)]

    @property
    def holds_numbers(self) -> bool:
        """Some of it, at least: a column with one number among slips of the pen must still be reported."""
        return any(read_number(cell) is not None for cell in self.sample)

    @property
    def is_flat(self) -> bool:
        """Nearly every cell repeats the one above, as a fact about a whole site or year does."""
        cells = self.sample
        repeats = sum(cell == above for above, cell in pairwise(cells))
        return len(cells) >= _FEWEST_TO_BE_FLAT and repeats >= _NEARLY_ALL * len(cells)

    def numbers(self, most: int | None = None) -> Floats:
        """Its first cells, or all, with NaN where there is no number."""
        return np.array([read_number(cell) for cell in self.cells[:most]], dtype=float)

    def names(self) -> list[str]:
        """Each cell as the name of a group. A blank continues the name above, as in a printed table."""
        return carried_on(map(as_text, self.cells))


@dataclass(frozen=True)
class Block:
    """The columns that hold anything, with every row from the header down."""

    columns: list[Column]
    numbers: list[int]
    """Each row's number in the file."""
    header_rows: tuple[int, ...] = ()
    title: str = ""
    turned: bool = False
    """The table runs across the page, so `numbers` are those of the file's columns."""
    semicolons: bool = False
    notes: list[Note] = field(default_factory=list)

    def find(self, name: str) -> Column:
        """A column by its header, by the start of a long header, or by its position from 1."""
        wanted = name_key(name)
        for matches in (
            [column for column in self.columns if column.label == name.strip()],
            [
                column
                for column in self.columns
                if wanted in (name_key(column.label), name_key(column.header))
            ],
            [column for column in self.columns if str(column.index + 1) == wanted],
            [column for column in self.columns if wanted.endswith(f" (column {column.index + 1})")],
            [column for column in self.columns if name_key(column.label).startswith(f"{wanted} ")],
        ):
            if len(matches) == 1:
                return matches[0]
        raise LifeTableError(f"No single column is headed {quoted(name)}. The columns are {self.headers()}.")

    def headers(self) -> str:
        return listed((quoted(column.label) for column in self.columns), 12)

    def chosen_roles(self, choices: Sequence[tuple[str, str]], roles: Collection[str]) -> dict[int, str]:
        """The user's (role, header) pairs, by column index."""
        for role, _ in choices:
            if role not in roles and role != IGNORE:
                raise LifeTableError(
                    f"{quoted(role)} is not a role for a column. Use {listed([*roles, IGNORE], 30)}."
                )
        return {self.find(name).index: role for role, name in choices if name != THE_REST}

    def only(self, rows: Sequence[int]) -> "Block":
        columns = [replace(column, cells=[column.cells[row] for row in rows]) for column in self.columns]
        return replace(self, columns=columns, numbers=[self.numbers[row] for row in rows])

    def where(self, conditions: Sequence[tuple[str, str]]) -> "Block":
        """Only the rows that match. Several values for one header are alternatives."""
        wanted: dict[int, list[str]] = {}
        for header, value in conditions:
            wanted.setdefault(self.find(header).index, []).append(value)
        block = self
        for index, values in wanted.items():
            block = block._matching(index, values)
        return block

    def _matching(self, index: int, values: list[str]) -> "Block":
        column = next(column for column in self.columns if column.index == index)
        names = column.names()
        keys = {name: _value_key(name) for name in dict.fromkeys(names)}
        for value in values:
            if _value_key(value) not in keys.values():
                offered = listed(map(quoted, filter(None, keys)), 12)
                raise LifeTableError(
                    f"{quoted(column.label)} is never {quoted(value)} here. It holds {offered}."
                )
        chosen = set(map(_value_key, values))
        note = detail(
            f"Only the rows where {quoted(column.label)} is {listed(map(quoted, values))} were read."
        )
        filled = [replace(each, cells=names) if each is column else each for each in self.columns]
        whole = replace(self, columns=filled, notes=[*self.notes, note])
        return whole.only([row for row, name in enumerate(names) if keys[name] in chosen])


def _value_key(text: str) -> object:
    number = read_number(text)
    return name_key(text) if number is None else number
