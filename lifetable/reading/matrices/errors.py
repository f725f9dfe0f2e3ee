"""Standard errors that stand beside a matrix: one for each stage, or a square with one for each cell."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import listed, quoted
from lifetable.reading.header import Header, parse
from lifetable.reading.matrices.assemble import Assembled
from lifetable.reading.matrices.populations import is_spread_of
from lifetable.reading.matrices.sheet import Sheet
from lifetable.reading.matrices.square import Square, label_key, rates_of
from lifetable.study.matrix_data import MatrixData
from lifetable.study.numbers import Cell, is_blank, read_number
from lifetable.study.roles import ROLES

_REMEDY = "Give one for each stage, under “Survival SE” and “Fecundity SE”."
_WORDS = {"survival_se": ("survival",), "fecundity_se": ("fecundity", "young")}
Errors = dict[str, tuple[Cell, ...]]
Heading = tuple[int, int, Header]
"""Its row and column in the sheet, and what it says."""


def squares_of_errors(squares: list[Square]) -> list[Square]:
    return [square for square in squares[1:] if is_spread_of(square, squares[0], "standard_error")]


def with_errors(matrix: Assembled, sheet: Sheet, squares: list[Square], *, is_alone: bool) -> MatrixData:
    """Its data, with the sheet's SEs or a warning that they were not used."""
    data, of_cells = matrix.data, squares_of_errors(squares)
    headings = list(_headings(sheet, len(data.stages)))
    if not (of_cells or headings):
        return data
    errors: Errors = {}
    if not is_alone:
        why_not = "the file has several matrices. Put each in a file of its own."
    elif not data.fertility:
        why_not = "it is not yet known which cells are births. Mark those first (--birth-cells)."
    elif headings:
        errors = _of_stages(sheet, headings, data.stages)
        why_not = f"it is not clear whose they are. {_REMEDY}"
    else:
        errors = _of_cells(of_cells[0], matrix)
        why_not = f"those of several cells do not settle the SE of their sum. {_REMEDY}"
    note: Note = warning(f"The standard errors in the file were not used, since {why_not}")
    if errors:
        nouns = listed(ROLES[role].noun for role in errors)
        note = assumption(f"Each stage's {nouns} came from beside the matrix.")
    return replace(data, columns={**data.columns, **errors}, notes=(*data.notes, note))


def _headings(sheet: Sheet, size: int) -> Iterator[Heading]:
    """The cells such as “Survival SE” that start a line of numbers, outside any square."""
    is_spare = sheet.is_rate & ~sheet.taken
    for row, column in np.argwhere(sheet.is_text & ~sheet.taken).tolist():
        below, after = is_spare[row : row + size + 1, column], is_spare[row, column : column + size + 1]
        if (below.any() or after.any()) and (header := parse(sheet.text(row, column))).says("standard_error"):
            yield row, column, header


def _of_stages(sheet: Sheet, headings: list[Heading], stages: list[str]) -> Errors:
    """Under or after each heading, in line with the stages' names. Nothing, if any is unclear."""
    errors: Errors = {}
    keys = list(map(label_key, stages))
    for row, column, header in headings:
        below, after = (range(start + 1, start + 1 + len(keys)) for start in (row, column))
        if any([sheet.key(at, side) for at in below] == keys for side in range(column)):
            cells = [sheet.text(at, column) for at in below]
        elif any([sheet.key(top, at) for at in after] == keys for top in range(row)):
            cells = [sheet.text(row, at) for at in after]
        else:
            return {}
        roles = [role for role, concepts in _WORDS.items() if header.says(*concepts)]
        if len(roles) != 1 or roles[0] in errors:
            return {}
        errors[roles[0]] = tuple(_error(cell, header) for cell in cells)
    return errors


def _error(cell: str, header: Header) -> float:
    if is_blank(cell):
        return 0.0
    if (number := read_number(cell)) is None:
        raise LifeTableError(f"{quoted(cell)}, under {quoted(header.text)}, is not a number. Correct it.")
    return number if cell.endswith("%") else number / (header.per or 1)


def _of_cells(square: Square, matrix: Assembled) -> Errors:
    """A stage's survival is the sum of its column, so its SE is known only if that is one cell."""
    data = matrix.data
    errors = np.nan_to_num(square.rates.T if matrix.rows_are_from else square.rates)
    moves, births = rates_of(data.transitions) > 0, rates_of(data.fertility or ()) > 0
    if errors.shape != moves.shape or (moves & births).any():
        return {}
    if max(moves.sum(axis=0).max(), births.sum(axis=0).max()) > 1:
        return {}
    return {
        role: tuple((errors * cells).sum(axis=0).tolist())
        for role, cells in (("survival_se", moves), ("fecundity_se", births))
    }
