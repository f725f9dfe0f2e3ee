"""Which rows under a header are data, and which are totals, results, captions or another table.

A row with a full set of values is data, whatever its label, unless it is plainly the total of the others.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import Note, assumption, detail
from lifetable.base.wording import listed, quoted
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in, is_named_age
from lifetable.reading.field import Field
from lifetable.reading.roles import VALUES
from lifetable.reading.tables.header_rules import could_be
from lifetable.reading.tables.keys import Part
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, Mark, as_text, is_blank, read_number

_RESULT_SYMBOL = re.compile(r"(?i)[σ∑λ].*|[grt]c?\W*( .*)?")
_MISTYPED_AGE = re.compile(r"\S{0,3}\d\S{0,3}")
_ROWS_COMPARED = 20
_ROUNDED_TOTAL = 0.005


@dataclass
class Run:
    """The rows of one table, as positions in the part."""

    name: str = ""
    rows: list[int] = field(default_factory=list)


def is_summary(label: Cell) -> bool:
    """A label such as “Total”, “R(0)”, “Source: …” or “G = 2.4”."""
    text = as_text(label)
    said = words(text)
    named = bool(said) and not said[0].concepts.isdisjoint(("total", "mean", "remark", "r0", "e0", "result"))
    return named or bool(_RESULT_SYMBOL.fullmatch(text))


class Body:
    """Sorts a part's rows into `runs`. A row that could be data is kept, so that its fault is named."""

    def __init__(self, part: Part, key: Field, mark: Mark, header_row: int, *, one_table: bool) -> None:
        self._header_row = header_row
        self._part, self._key, self._mark, self._one_table = part, key, mark, one_table
        others = [each for each in part.fields if each is not key]
        named = [each for each in others if each.role in (*VALUES, "duration")]
        self._measures = named or [each for each in others if each.column.holds_numbers]
        distinct = dict.fromkeys(key.column.cells) if key.role == "age" else {}
        self.ages = {cell: age_in(cell, mark) for cell in distinct}
        self._last_age = max(
            (row for row, cell in enumerate(key.column.cells) if self.ages.get(cell)), default=-1
        )
        self.runs = [Run()]
        self._left_out: list[int] = []
        self._sort_rows()
        if not self.runs[0].rows:
            raise LifeTableError(f"No ages were found under {key.name}. Check which column holds the ages.")

    def _sort_rows(self) -> None:
        title, after_break, over = "", False, False
        for row, label in enumerate(self._key.column.cells):
            rows = self.runs[-1].rows
            if label == "" and all(map(is_blank, self._values(row))):
                continue
            over = over or self._starts_other_work(row, rows)
            if over:
                self._left_out.append(row)
            elif self._is_data(row, label, rows):
                if after_break and rows and not self._carries_on(rows[-1], row):
                    self.runs.append(Run(title))
                self.runs[-1].rows.append(row)
                after_break = False
            elif rows and self._is_header(row):
                over = self._starts_another_table(row)
                after_break = True
            else:
                self._left_out.append(row)
                texts = {cell for cell in (label, *self._values(row)) if not is_blank(cell)}
                if len(texts) == 1 and label in texts:
                    title, after_break = as_text(label), after_break or self._key.role == "age"
                # Under a row of names such as “R0, G, r” come results, and not more ages.
                over = (
                    bool(rows) and len(texts) > 1 and all(isinstance(t, str) and is_summary(t) for t in texts)
                )
        if self._key.role != "age":
            for run in self.runs:
                self._drop_footnotes(run)

    def _starts_other_work(self, row: int, above: list[int]) -> bool:
        """After an empty line, a heading over a projection or other sums, and not over a life table."""
        numbers, cells = self._part.numbers, self._key.column.cells
        if len(above) < 2 or self._key.role != "age" or numbers[row] - numbers[row - 1] < 2:
            return False
        is_heading = not self.ages.get(cells[row]) and bool(words(as_text(cells[row])).has("age", "time"))
        heads_columns = any(cell not in ("", cells[row]) for cell in self._values(row))
        return is_heading and heads_columns and not (is_summary(cells[row]) or self._is_header(row))

    def _values(self, row: int) -> list[Cell]:
        return [each.column.cells[row] for each in self._measures]

    def _numbers(self, row: int) -> int:
        return sum(read_number(cell, self._mark) is not None for cell in self._values(row))

    def _is_data(self, row: int, label: Cell, above: list[int]) -> bool:
        if age := self.ages.get(label):
            is_caption = (
                is_named_age(label) or (not above and age.start > CALENDAR_YEARS[0])
            ) and not self._numbers(row)
            return not is_caption
        numbers = self._numbers(row)
        if label == "":
            beside = [each.column.cells[row] for each in self._part.fields]
            labelled = any(isinstance(cell, str) and is_summary(cell) for cell in beside)
            return bool(numbers) and not labelled and not self._adds_up(row, above, all)
        if self._key.role == "age":
            return self._could_be_an_age(row, as_text(label), numbers)
        if not numbers:
            return not (is_summary(label) or self._is_header(row) or len({label, *self._values(row)}) == 1)
        if not is_summary(label):
            return True
        said = words(as_text(label))
        is_full = numbers >= min((self._numbers(other) for other in above[:_ROWS_COMPARED]), default=1)
        is_result = said.is_only("r0", "e0", "result") and len(self._measures) == 1
        is_total = said.is_only("total", "mean") and self._adds_up(row, above, any)
        return is_full and not is_result and not is_total

    def _could_be_an_age(self, row: int, label: str, numbers: int) -> bool:
        if is_summary(label):
            return False
        if not numbers:
            return row < self._last_age and bool(self.runs[-1].rows) and bool(_MISTYPED_AGE.fullmatch(label))
        return row < self._last_age or numbers == len(self._measures) or bool(_MISTYPED_AGE.fullmatch(label))

    def _adds_up(self, row: int, above: list[int], how_many: Callable[[list[bool]], bool]) -> bool:
        """Whether `any`, or `all`, of a row's numbers are the sums or the means of those above them."""
        matches = []
        for each in self._measures:
            if (figure := read_number(each.column.cells[row], self._mark)) is not None:
                total = sum(read_number(each.column.cells[other], self._mark) or 0 for other in above)
                close = np.isclose(figure, [total, total / max(len(above), 1)], rtol=_ROUNDED_TOTAL)
                matches.append(figure > 0 and bool(close.any()))
        return len(above) > 1 and how_many(matches)

    def _is_header(self, row: int) -> bool:
        texts = [as_text(cell) for cell in (self._key.column.cells[row], *self._values(row))]
        return (
            len(set(texts)) > 1
            and not self._numbers(row)
            and bool(could_be(texts[0]))
            and any(map(could_be, texts[1:]))
        )

    def _starts_another_table(self, row: int) -> bool:
        """Different headers end the table if its own was chosen. Otherwise the user must choose."""
        for each in (self._key, *self._measures):
            text = as_text(each.column.cells[row])
            if text not in each.header.text and could_be(text) != could_be(each.header.text):
                if self._one_table:
                    return True
                number = self._part.numbers[row]
                raise AmbiguousError(
                    f"Row {number} starts another table, with different headers. Which do you want?",
                    "header_row",
                    {str(self._header_row): "The first table", str(number): f"The table under row {number}"},
                )
        return False

    def _carries_on(self, before: int, row: int) -> bool:
        earlier, later = (self.ages.get(self._key.column.cells[at]) for at in (before, row))
        return bool(earlier and later and later.start > earlier.start)

    def _drop_footnotes(self, run: Run) -> None:
        """Under a table of stages, a line of text with no values is a footnote."""
        while run.rows and all(cell == "" for cell in self._values(run.rows[-1])):
            self._left_out.append(run.rows.pop())

    def notes(self) -> Iterator[Note]:
        def is_plain(row: int) -> bool:
            cells = (each.column.cells[row] for each in self._part.fields)
            return not self._numbers(row) or any(isinstance(cell, str) and is_summary(cell) for cell in cells)

        rows = sorted(self._left_out)
        if plain := [row for row in rows if is_plain(row)]:
            yield detail(f"Rows that are not part of the table were left out: {self._named(plain)}.")
        if doubtful := sorted(set(rows) - set(plain)):
            yield assumption(
                f"Rows with numbers were taken for totals or results, and left out: {self._named(doubtful)}."
            )

    def _named(self, rows: list[int]) -> str:
        def named(row: int) -> str:
            first = next(cell for each in self._part.fields if (cell := each.column.cells[row]) != "")
            return f"{self._part.numbers[row]} ({quoted(first)})"

        return listed(map(named, rows), 5)
