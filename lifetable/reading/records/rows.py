"""Which rows of a file of records are kept, and why each of the others is not."""

from collections.abc import Collection, Sequence

import numpy as np

from lifetable.base.arrays import Flags, Indices
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import quoted
from lifetable.reading.block import Column
from lifetable.study.numbers import Cell, is_blank

A_FOOTER = "it is a total or a note"


class KeptRows:
    """A row that is merely incomplete is left out with a note. One that is impossible is also a fault."""

    def __init__(self, numbers: Sequence[int]) -> None:
        self.numbers: Indices = np.array(numbers, dtype=np.intp)
        self.kept: Flags = np.ones(len(numbers), dtype=bool)
        self.left_out: dict[str, Indices] = {}
        self.notes: list[Note] = []
        self.faults: list[str] = []

    def named(self, rows: Flags) -> str:
        numbers = self.numbers[rows]
        more = f" and {numbers.size - 7:,} more" if numbers.size > 7 else ""
        return ", ".join(map(str, numbers[:7])) + more

    def leave_out(self, reason: str, rows: Flags, *, fault: bool = False) -> None:
        if not (rows := rows & self.kept).any():
            return
        self.kept &= ~rows
        self.left_out[reason] = np.append(self.left_out.get(reason, self.numbers[:0]), self.numbers[rows])
        self.notes.append(assumption(f"{rows.sum():,} left out (row {self.named(rows)}): {reason}."))
        if fault:
            self.faults.append(f"Row {self.named(rows)}: {reason}.")

    def refuse_cells(self, column: Column, unreadable: Collection[Cell], what: str) -> None:
        if wrong := {cell for cell in unreadable if not is_blank(cell)}:
            rows = np.array([cell in wrong for cell in column.cells]) & self.kept
            first = column.cells[int(np.argmax(rows))]
            self.leave_out(f"{quoted(first)} under {quoted(column.label)} is not {what}", rows, fault=True)
            filled = sum(not is_blank(cell) for cell in column.cells)
            if rows.sum() > filled / 2:
                text = f"Most of {quoted(column.label)} could not be read, so the rows left may mislead."
                self.notes.append(warning(text))
