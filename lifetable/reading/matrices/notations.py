"""Squares that are not laid out as such: in a program's brackets, a row for each cell, or all in one row."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice, product
from math import isqrt

from lifetable.base import limits
from lifetable.base.wording import quoted
from lifetable.reading.matrices.square import (
    Certainty,
    Place,
    Square,
    has_cycle,
    is_unknown,
    label_key,
    look_like_rates,
)
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.vocabulary import words
from lifetable.study.matrix_data import rate_in
from lifetable.study.numbers import Cell, as_text

_ROWS_TO_HEADER = 20
# Where the same pairs come back more often than this, the rows are animals.
_MOST_MATRICES = 500
# NumPy puts each row in brackets. MATLAB puts all in one pair, with a line or a semicolon for each row.
_BRACKETS = re.compile(r"(?P<nested>(?:\[[^\[\]]*\][\s,;]*){2,})|\[[^\[\]]*\]")
_TOKEN = re.compile(r"[^\s,;\[\]]+|[;\n\]]")
_SUBSCRIPTS = re.compile(r"[Aa][_.\[(]?([1-9])[_.,]?([1-9])[\])]?")
_GROUPS = ("group", "place", "calendar")


class Rejoined:
    """Code as it was typed. Its cells were cut at a separator that means something else there."""

    def __init__(self, grid: Grid, height: int) -> None:
        self._places: list[Place] = []
        pieces = []
        for number, row in zip(grid.numbers, grid.rows[:height]):
            for column, cell in enumerate(row, 1):
                self._places.append((number, column))
                pieces.append(as_text(cell) + ("\n" if column == len(row) else grid.separator or " "))
        self.text, self._ends = "".join(pieces), list(accumulate(map(len, pieces)))

    def place(self, position: int) -> Place:
        """The cell that holds this position in the text."""
        return self._places[bisect_right(self._ends, position)]


def in_brackets(grid: Grid, height: int) -> Iterator[Square]:
    rows = grid.rows[:height]
    if not any("[" in str(cell) for row in rows[:_ROWS_TO_HEADER] for cell in row[:2]):
        return
    code = Rejoined(grid, height)
    text, last_end = code.text, 0
    for found in _BRACKETS.finditer(text):
        lines: list[list[re.Match[str]]] = [[]]
        for token in _TOKEN.finditer(text, *found.span()):
            if token[0] not in ";\n]":
                lines[-1].append(token)
            elif token[0] == "]" or not found["nested"]:
                lines.append([])
        lines = list(filter(None, lines))
        before, last_end = text[last_end : found.start()].split("\n"), found.end()
        follows_numbers = "=" not in before[-1] and re.search(r"\d[\s,;]*$", before[-1])
        if len(lines) < 2 or len(lines[0]) < 2 or follows_numbers:
            continue
        at = [[code.place(token.start()) for token in line] for line in lines]
        names = [re.sub(r"\s*(=|<-|\w*\.?\w+\(\[?$).*|^[\s#%\]);,]+|\[$", "", line) for line in before]
        yield from _from_lines([[token[0] for token in line] for line in lines], at, names)


def _from_lines(lines: list[list[Cell]], at: list[list[Place]], before: list[str]) -> Iterator[Square]:
    width = max(map(len, lines))
    cells = [[*line, *[""] * (width - len(line))] for line in lines]
    square = Square(cells, lambda row, column: at[row][min(column, len(at[row]) - 1)])
    square.caption = list(filter(None, reversed(before)))
    if short := [number for number, line in enumerate(lines, 1) if len(line) < width]:
        square.fault = f"Row {short[0]} of the matrix has fewer than {width} rates. Add what is missing."
    if not look_like_rates(square.rates):
        square.certainty = Certainty.DOUBTFUL
    if all(rate_in(cell) is not None or is_unknown(cell) for cell in lines[0]) and (
        short or square.is_square
    ):
        yield square


def in_one_row_each(grid: Grid) -> list[Square]:
    """Under a11, a12 and so on, where a21 is row 2, column 1. The columns before those name each matrix."""
    for at, header in enumerate(grid.rows[:_ROWS_TO_HEADER]):
        columns = {
            (int(found[1]) - 1, int(found[2]) - 1): column
            for column, cell in enumerate(header)
            if isinstance(cell, str) and (found := _SUBSCRIPTS.fullmatch(cell))
        }
        size = isqrt(len(columns))
        if size < 2 or columns.keys() != set(product(range(size), repeat=2)) or _has_ages(header):
            continue
        squares = list(islice(_unfolded(grid, at, columns), _MOST_MATRICES + 1))
        if len(squares) <= _MOST_MATRICES and squares and look_like_rates(squares[0].rates):
            return squares
    return []


def _has_ages(header: Sequence[Cell]) -> bool:
    """Beside a10, a11 is an age. Beside a column of days, it names a tank or a plot."""
    texts = [as_text(cell).lower() for cell in header]
    return "a10" in texts or any(words(text).has("age", "time", "day", "week") for text in texts)


def _unfolded(grid: Grid, at: int, columns: dict[tuple[int, int], int]) -> Iterator[Square]:
    header, stages = grid.rows[at], range(isqrt(len(columns)))
    tags = dict.fromkeys(map(as_text, header[: min(columns.values())]), "")
    for number, short in zip(grid.numbers[at + 1 :], grid.rows[at + 1 :]):
        row = [*short, *[""] * (len(header) - len(short))]
        if all(row[column] in ("", header[column]) for column in columns.values()):
            continue  # A note, or the header again.
        cells = [[row[columns[to, source]] for source in stages] for to in stages]
        places = {cell: (number, column + 1) for cell, column in columns.items()}
        # A site may be written only on its first row.
        tags = {name: as_text(cell) or above for (name, above), cell in zip(tags.items(), row)}
        yield Square(cells, _finder(places), tags=tags)


def _finder(places: dict[tuple[int, int], Place]) -> Callable[[int, int], Place | None]:
    return lambda row, column: places.get((row, column))


def in_long_form(grid: Grid) -> list[Square]:
    """Under headers such as from, to and rate. A cell that is not listed is 0."""
    for at, row in enumerate(grid.rows[:_ROWS_TO_HEADER]):
        said = [words(as_text(cell)) for cell in row[:_ROWS_TO_HEADER]]
        froms = [column for column, header in enumerate(said) if header.has("from_stage")]
        tos = [column for column, header in enumerate(said) if header.has("to_stage")]
        if len(froms) == len(tos) == 1 and froms != tos:
            return _LongForm(grid, at, froms[0], tos[0]).squares()
    return []


class _LongForm:
    def __init__(self, grid: Grid, header: int, source: int, target: int) -> None:
        self._headers = list(map(as_text, grid.rows[header]))
        self._grid, self._header, self._source, self._target = grid, header, source, target
        self._rows: dict[int, Sequence[Cell]] = {}
        self._stages: dict[str, str] = {}
        self._loose_ends: list[str] = []

    def squares(self) -> list[Square]:
        others = [
            at for at, name in enumerate(self._headers) if name and at not in (self._source, self._target)
        ]
        if self._having(others, "identity", "fate"):
            return []
        groups = self._having(others, *_GROUPS)
        values = self._having(others, "rate", "chance", "transition", "entry_of_matrix")
        values = values or [
            at for at in others if at not in groups and not words(self._headers[at]).has("count")
        ]
        values = [at for at in values if at not in self._having(others, "derived") and self._holds_rates(at)]
        if not values or not self._list_stages(values[0]):
            return []
        groups = [at for at in groups if at not in values]
        squares = self._grouped(groups, values)
        for other in (at for at in others if at not in (*groups, *values)):
            # Where a cell is listed twice, a column with an unknown header may tell the matrices apart.
            if any(square.fault for square in squares) and (split := self._grouped([*groups, other], values)):
                squares = split if all(has_cycle(square.rates) for square in split) else squares
        for square in squares if self._loose_ends else ():
            square.fault = (
                f"The stage {quoted(self._loose_ends[0])} is not under both “from” and “to”. Check its "
                "spelling, or add a row from it to itself, with a rate of 0."
            )
        # Ages from and to, in a table or for each animal, never lead back.
        return squares if any(has_cycle(square.rates) for square in squares) else []

    def _having(self, columns: list[int], *concepts: str) -> list[int]:
        return [at for at in columns if words(self._headers[at]).has(*concepts)]

    def _holds_rates(self, column: int) -> bool:
        """A third or more of the first few are chances."""
        rows = self._grid.rows[self._header + 1 : self._header + 201]
        rates = [rate_in(row[column]) for row in rows if len(row) > column]
        return 3 * sum(0 < (rate or 0) < 1 for rate in rates) >= max(sum(rate != 0 for rate in rates), 1)

    def _list_stages(self, value: int) -> bool:
        """Whether “from” and “to” name the same few stages."""
        names: tuple[dict[Cell, None], ...] = ({}, {})
        for number, row in zip(self._grid.numbers[self._header + 1 :], self._grid.rows[self._header + 1 :]):
            row = [*row, *[""] * (len(self._headers) - len(row))]
            if (
                "" not in (row[self._source], row[self._target])
                and row[self._target] != self._headers[self._target]
            ):
                self._rows[number] = row
                names[0][row[self._source]] = names[1][row[self._target]] = None
            size = max(map(len, names))
            if size > limits.MATRIX_CLASSES or len(self._rows) > _MOST_MATRICES * size**2:
                return False
        sources, targets = ({label_key(as_text(name)): as_text(name) for name in each} for each in names)
        stages = sources | targets | sources
        self._stages = {key: stages[key] for key in self._in_order(list(stages), value)}
        one_way = (stages[key] for key in stages if (key in sources) != (key in targets))
        self._loose_ends = [name for name in one_way if not words(name).has("dying")]
        return 2 * len(sources.keys() & targets.keys()) > len(stages)

    def _in_order(self, stages: list[str], value: int) -> list[str]:
        """By their numbers, or else as they are listed, but with the newborn first."""
        numbers = {int(found[0]): stage for stage in stages if (found := re.search(r"\d{1,9}", stage))}
        if len(numbers) == len(stages):
            return [numbers[number] for number in sorted(numbers)]
        first = next((stage for stage in stages if words(stage).has("young", "newborn")), None)
        largest = max(self._rows.values(), key=lambda row: rate_in(row[value]) or 0)
        if (rate_in(largest[value]) or 0) > 1:
            first = label_key(as_text(largest[self._target]))
        return sorted(stages, key=lambda stage: stage != first)

    def _grouped(self, groups: list[int], values: list[int]) -> list[Square]:
        members: dict[tuple[str, ...], list[int]] = {}
        tag = ("",) * len(groups)
        for number, row in self._rows.items():
            # A year may be written only on its first row.
            tag = tuple(as_text(row[at]) or above for at, above in zip(groups, tag))
            members.setdefault(tag, []).append(number)
        if len(members) * len(values) * len(self._stages) ** 2 > limits.CELLS:
            return []
        squares = []
        for tag, numbers in members.items():
            for value in values:
                squares.append(self._square(numbers, value))
                squares[-1].tags = {self._headers[at]: name for at, name in zip(groups, tag)}
                squares[-1].tags |= {"": self._headers[value]} if len(values) > 1 else {}
        return squares

    def _square(self, numbers: list[int], value: int) -> Square:
        position = {key: at for at, key in enumerate(self._stages)}
        names = {self._rows[number][at] for number in numbers for at in (self._source, self._target)}
        stage = {name: position[label_key(as_text(name))] for name in names}
        places: dict[tuple[int, int], Place] = {}
        square = Square([[""] * len(position) for _ in position], _finder(places))
        square.top = square.side = list(self._stages.values())
        square.label_places = [
            (self._grid.numbers[self._header], at + 1) for at in (self._source, self._target)
        ]
        for number in numbers:
            source, target = self._rows[number][self._source], self._rows[number][self._target]
            cell = stage[target], stage[source]
            if cell in places and not square.fault:
                square.fault = (
                    f"Rows {places[cell][0]} and {number} both give the rate from {quoted(source)} to "
                    f"{quoted(target)}. Keep one, or add a column that names each one's year or site."
                )
            places[cell], square.cells[cell[0]][cell[1]] = (number, value + 1), self._rows[number][value]
            square.label_places += [(number, self._source + 1), (number, self._target + 1)]
        return square
