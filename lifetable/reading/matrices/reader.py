"""The matrices in a sheet, and a table's rates as a Leslie matrix."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lifetable.base import limits
from lifetable.base.cached import cached
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import Note, assumption, detail
from lifetable.base.wording import counted, listed, quoted
from lifetable.reading.matrices.assemble import Assembled, assemble
from lifetable.reading.matrices.errors import squares_of_errors, with_errors
from lifetable.reading.matrices.finding import squares_in
from lifetable.reading.matrices.notations import in_brackets, in_long_form, in_one_row_each
from lifetable.reading.matrices.populations import Named, chosen, named
from lifetable.reading.matrices.r_code import in_r_code
from lifetable.reading.matrices.sheet import Sheet
from lifetable.reading.matrices.square import Certainty, Place, Square, label_key
from lifetable.reading.options import ReadOptions
from lifetable.reading.sheets.grid import Grid
from lifetable.study.matrix_data import MatrixData, square_of
from lifetable.study.study import NamedTable
from lifetable.table.life_table import LifeTable

LESLIE_HELP = (
    "The fecundities become the top row as they stand. That is right only if they already include survival."
)
# How many rows a matrix may stand below the top of the sheet, or below the last one.
_SEARCHED = 200
_OPTIONS_USED = (
    *("kind", "sheet", "decimal", "time_unit", "birth_cells"),
    *("where", "header_row", "drop_rows", "corrections"),
)


class Candidate:
    """A sheet, searched for matrices. `grid` already has the user's corrections, and lacks dropped rows."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        self._grid, self._options = grid, options
        height = _SEARCHED + max(map(len, grid.rows[:_SEARCHED]), default=0)
        self._sheet = Sheet(grid, height, options.drop_rows)
        lines = _SEARCHED + limits.MATRIX_CLASSES
        self._squares = in_long_form(grid) or in_one_row_each(grid)
        self._squares = self._squares or list(in_r_code(grid, lines)) or list(in_brackets(grid, lines))
        self._is_laid_out = not self._squares
        while self._is_laid_out:
            self._squares = squares_in(self._sheet)
            if height >= len(grid.rows) or not self._sheet.taken[-_SEARCHED:].any() or not self._certainty:
                break
            height *= 4
            self._sheet = Sheet(grid, height, options.drop_rows)
        self.has_the_same_labels = self._certainty == Certainty.SURE
        """It is surely a matrix, whatever else it could be read as."""
        self.is_a_square_of_rates = self._certainty > Certainty.NONE
        """It could be one. If that is in doubt, `tables` asks."""

    @property
    def _certainty(self) -> Certainty:
        return max((square.certainty for square in self._squares), default=Certainty.NONE)

    def tables(self) -> list[NamedTable]:
        matrices, tables = self._matrices, []
        is_alone = len(named(self._squares)) == 1
        for each, matrix in matrices:
            data = with_errors(matrix, self._sheet, self._squares, is_alone=is_alone)
            notes = self._notes(has_errors=len(data.columns) > 1)
            tables.append(NamedTable(each.name, replace(data, notes=(*data.notes, *notes))))
        return tables

    @cached
    def _matrices(self) -> list[tuple[Named, Assembled]]:
        options = self._options
        if not self._squares:
            raise LifeTableError(
                "No matrix was found. It needs a square of rates, with a row and a column for each stage."
            )
        if self._certainty == Certainty.DOUBTFUL and options.kind != "matrix" and not options.birth_cells:
            raise AmbiguousError(
                "This square of numbers could be a matrix, or a small life table. Which is it?",
                "kind",
                {"matrix": "A matrix, with a row and a column for each stage", "cohort": "A life table"},
            )
        everything, matrices = named(self._squares), []
        lines = self._shared_lines()
        for each in chosen(everything, options):
            try:
                matrices.append((each, assemble(each.parts, lines, options, self._grid.separator)))
            except LifeTableError as error:
                if len(everything) > 1:
                    error.args = (f"{quoted(each.name)}: {error}",)
                raise
        return matrices

    def _shared_lines(self) -> list[str]:
        """The sheet's words, without the stages' names and the captions of later matrices."""
        sheet, stages = self._sheet, {label_key(label) for label in self._squares[0].top}
        own = {line for square in self._squares[1:] for line in square.caption}
        rows = np.flatnonzero((sheet.is_text & ~sheet.taken).any(axis=1)).tolist()
        lines = [sheet.line(row, range(sheet.width)) for row in rows[:_SEARCHED]]
        return [line for line in lines if line not in own and label_key(line) not in stages]

    def _notes(self, *, has_errors: bool) -> list[Note]:
        notes, options, sheet = [], self._options, self._sheet
        given = [
            name for name, value in vars(options).items() if value or (value == 0 and value is not False)
        ]
        if unused := [name.replace("_", " ") for name in given if name not in _OPTIONS_USED]:
            notes.append(assumption(f"This is a matrix, so these options were not used: {listed(unused)}."))
        if options.drop_rows:
            notes.append(detail(f"Row {listed(map(str, sorted(options.drop_rows)))} was left out, as asked."))
        read = {id(part) for each in named(self._squares) for part in each.parts}
        rows = np.flatnonzero((sheet.is_rate & ~sheet.taken).sum(axis=1) > 1).tolist()
        numbers = {sheet.row_numbers[row] for row in rows if self._is_laid_out and sheet.taken.any()}
        read |= set(map(id, squares_of_errors(self._squares)))
        numbers |= {square.first_row for square in self._squares if id(square) not in read}
        if numbers:
            which = "Any other numbers" if has_errors else "The numbers"
            notes.append(
                assumption(f"{which} outside the matrix, from row {min(numbers)} on, were not used.")
            )
        return notes

    @property
    def read_as(self) -> str:
        try:
            matrices = [matrix for _, matrix in self._matrices]
        except LifeTableError:
            return "A matrix, with a row and a column for each stage."
        data, what = matrices[0].data, "A matrix"
        if len(matrices) > 1:
            what = (
                f"{len(matrices)} matrices ({listed((quoted(each.name) for each, _ in self._matrices), 4)})"
            )
        sizes = listed(map(str, sorted({len(matrix.data.stages) for matrix in matrices})))
        way = "a row is “from” and a column is “to”"
        if not matrices[0].rows_are_from:
            way = "a column is “from” and a row is “to”"
        cells = sorted({cell for matrix in matrices for cell in matrix.data.birth_cells})
        births = "births are not yet marked"
        if cells and max(max(cell) for cell in cells) < len(data.stages):
            pairs = (
                f"from {quoted(data.stages[column])} to {quoted(data.stages[row])}" for row, column in cells
            )
            births = f"births are the {'cell' if len(cells) == 1 else 'cells'} {listed(pairs, 4)}"
        elif cells:
            births = f"births are in {counted(len(cells), 'cell')}"
        if cells and not all(matrix.data.fertility for matrix in matrices):
            births += ", but are not yet marked in every matrix"
        return f"{what} of {sizes} stages, in which {way}; {births}."

    @cached
    def marks(self) -> dict[Place, str]:
        """By row and column in the file, from 1: whether a cell is a "label", a "rate" or "births"."""
        marks = {place: "label" for square in self._squares for place in square.label_places}
        for square in self._squares:
            marks |= dict.fromkeys(_cells_of(square, turned=False), "rate")
        with suppress(LifeTableError):
            read = {place for each, _ in self._matrices for part in each.parts for place in part.label_places}
            marks = {place: mark for place, mark in marks.items() if place in read or place in self.cell_at}
            for each, matrix in self._matrices:
                for part in each.parts[1:] or each.parts:
                    for row, column in matrix.data.birth_cells:
                        place = part.place(column, row) if matrix.rows_are_from else part.place(row, column)
                        marks |= {place: "births"} if place else {}
        return marks

    @cached
    def cell_at(self) -> dict[Place, tuple[int, int]]:
        """For each rate's place in the file, its cell in the matrix, as `birth_cells_text` takes it."""
        cells: dict[Place, tuple[int, int]] = {}
        with suppress(LifeTableError):
            for each, matrix in self._matrices:
                for part in each.parts:
                    cells |= _cells_of(part, turned=matrix.rows_are_from)
        return cells


def _cells_of(square: Square, *, turned: bool) -> dict[Place, tuple[int, int]]:
    return {
        place: (column, row) if turned else (row, column)
        for row, cells in enumerate(square.cells)
        for column in range(len(cells))
        if (place := square.place(row, column))
    }


def as_leslie(table: LifeTable) -> MatrixData:
    """The fecundities as the top row, as they stand, and the survival rates below the diagonal."""
    if table.fecundity is None or not np.allclose(table.widths, table.widths[0]):
        raise LifeTableError("A Leslie matrix needs fecundities, and classes that are all equally wide.")
    size = int(np.count_nonzero(table.survivors))
    limits.check(size, limits.MATRIX_CLASSES, "classes for a matrix", "Use wider classes.")
    moves, births = np.diag(table.survival[: size - 1], -1), np.zeros((size, size))
    moves[-1, -1], births[0] = table.survival[size - 1], table.fecundity[:size]
    note = assumption(
        "The fecundities were taken as the top row of a Leslie matrix. That is right only if they already "
        "include survival."
    )
    stages = tuple(f"Age {table.label(row)}" if table.timed else table.label(row) for row in range(size))
    errors = {
        role: tuple(np.where(rates > 0, given, 0)[:size].tolist())
        for role, rates, given in (
            ("survival_se", table.survival, table.survival_se),
            ("fecundity_se", table.fecundity, table.fecundity_se),
        )
        if given is not None
    }
    return MatrixData(
        {"stage": stages, **errors},
        table.time_unit,
        notes=(note,),
        transitions=square_of(moves.tolist()),
        fertility=square_of(births.tolist()),
        step=float(table.widths[0]),
    )
