"""From a square as it is written to a matrix: its stages, its direction, its step and its births."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Floats
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import Note, assumption, detail, warning
from lifetable.base.wording import quoted
from lifetable.matrix.matrix import MOST_SURVIVAL, cell_name
from lifetable.reading.age_cells import age_in
from lifetable.reading.matrices.births import LEFT, TOP, items_of, marked_cells
from lifetable.reading.matrices.captions import census_in, says_rows_are_from, without_direction
from lifetable.reading.matrices.square import Square, are_numbered, label_key
from lifetable.reading.matrices.step import ages_of, all_move_up_one_class, step_of
from lifetable.reading.options import ReadOptions
from lifetable.reading.time_units import unit_in
from lifetable.reading.vocabulary import words
from lifetable.study.matrix_data import MatrixData, numbered_stages, rate_in, square_of
from lifetable.study.numbers import Mark, settle_mark


class Assembled(NamedTuple):
    data: MatrixData
    rows_are_from: bool


def assemble(
    parts: Sequence[Square], lines: Sequence[str], options: ReadOptions, separator: str
) -> Assembled:
    """`parts` is one whole matrix, or its transitions and then its births. `lines` are the sheet's words."""
    square, lines = parts[0], [*parts[0].caption, parts[0].corner, *lines]
    stages = _stages(square)
    if any(_stages(part) != stages for part in parts[1:]):
        raise LifeTableError("The transitions and the births have different stages. Give both the same ones.")
    written, notes = settle_mark(
        chain.from_iterable(row for part in parts for row in part.cells),
        lambda mark: [_numbers(part, mark) for part in parts],
        decimal=options.decimal,
        semicolons=separator == ";",
    )
    whole = np.array(written, dtype=float).sum(axis=0)
    is_turned, on_direction = _direction(np.nan_to_num(whole), says_rows_are_from(square, lines), options)
    for part, numbers in zip(parts, written):
        _refuse_unknown(part, numbers, stages, is_turned=is_turned)
    moves, *births = (np.array(part).T if is_turned else np.array(part) for part in written)
    rates = moves + sum(births)
    labels = square.top if square.top and all(map(age_in, square.top)) else stages
    step = step_of(ages_of(labels, rates), options.time_unit, square.corner, lines)
    census = census_in(lines)
    data = MatrixData({"stage": tuple(stages)}, step.unit, census=census or "pre", step=step.length)
    if births and not options.birth_cells:
        fertility, taken = (
            rates - moves if len(births) > 1 else births[0],
            "Births were taken from their own square",
        )
    else:
        fertility, taken = _births(rates, stages, options, by_age=_is_by_age(labels, rates, square, lines))
        moves = rates - fertility
    if fertility.any():
        data = replace(data, fertility=square_of(fertility.tolist()))
        when = "after" if census == "post" else "before"
        text = f"{taken}, and the census as {when} breeding{', as the file says' if census else ''}."
        is_known = census and (births or options.birth_cells)
        notes += ((detail if is_known else assumption)(text, rests_on=["census"]),)
    notes = (*on_direction, *notes, *step.notes)
    return Assembled(replace(data, transitions=square_of(moves.tolist()), notes=notes), is_turned)


def _stages(square: Square) -> list[str]:
    rows, columns = square.rates.shape
    if square.fault or rows != columns:
        raise LifeTableError(
            square.fault
            or f"This matrix has {rows} rows and {columns} columns of rates. It must be square, with a row "
            "and a column for each stage. Add what is missing, or set other numbers apart by an empty line."
        )
    limits.check(rows, limits.MATRIX_CLASSES, "stages in a matrix", "Merge some stages.")
    top, side = ([without_direction(label) for label in labels] for labels in (square.top, square.side))
    along = {label_key(label): at for at, label in enumerate(top)}
    for at, label in enumerate(side):
        if along.get(label_key(label), at) != at and not are_numbered(side):
            raise LifeTableError(
                f"Row {at + 1} of the matrix is {quoted(label)}, but column {at + 1} is {quoted(top[at])}. "
                "Put the stages in the same order both ways."
            )
    are_row_numbers = are_numbered(side) and side[0].isdigit()
    for labels in (top, side) if are_row_numbers else (side, top):
        if labels and all(labels) and labels[0] not in ("[,1]", "V1"):
            return labels
    return list(numbered_stages(rows))


def _numbers(square: Square, mark: Mark) -> list[list[float | None]]:
    known = {cell: rate_in(cell, mark) for cell in set().union(*square.cells)}
    return [[known[cell] for cell in row] for row in square.cells]


def _refuse_unknown(
    square: Square, numbers: list[list[float | None]], stages: list[str], *, is_turned: bool
) -> None:
    for row, cells in enumerate(numbers):
        if None in cells and (place := square.place(row, column := cells.index(None))):
            name = cell_name(stages, column, row) if is_turned else cell_name(stages, row, column)
            raise LifeTableError(
                f"{name} is {quoted(square.cells[row][column])}, in row {place[0]} of the file. Type a "
                "number, or 0 if none go that way."
            )


def _top_row_could_be_births(rates: Floats) -> bool:
    """What is left is no more than survival."""
    return bool((rates[1:].sum(axis=0) <= MOST_SURVIVAL).all())


def _direction(written: Floats, labelled_from: bool, options: ReadOptions) -> tuple[bool, list[Note]]:
    """Whether the rows are “from”. The labels say, unless the rates contradict them."""
    given = items_of(options.birth_cells)
    fits, fits_turned = _top_row_could_be_births(written), _top_row_could_be_births(written.T)
    if LEFT in given or (labelled_from and (fits_turned or not fits)):
        return True, [assumption("The file's rows are “from”, so the matrix was turned to make them “to”.")]
    if labelled_from and not given and written[0, 1:].max(initial=0) <= MOST_SURVIVAL:
        raise AmbiguousError(
            "The labels say that a row is “from”, but then a stage's survival would be above 1. Which way "
            "does this matrix run?",
            "birth_cells",
            {TOP: "A column is “from”, and the top row is births", LEFT: "A row is “from”"},
        )
    remedy = "If a row is “from”, the matrix must be turned round (--birth-cells left)."
    if labelled_from and not given:
        return False, [warning(f"The labels suggest that a row is “from”, but the rates do not. {remedy}")]
    if fits_turned and not fits and not given and written[1:, 0].max() > MOST_SURVIVAL:
        return False, [warning(f"A column was taken as “from”, but the first looks like births. {remedy}")]
    return False, []


def _is_by_age(labels: Sequence[str], rates: Floats, square: Square, lines: Sequence[str]) -> bool:
    """Plain numbers may be those of stages, and any matrix of two stages has a Leslie matrix's shape."""
    ages = ages_of(labels, rates)
    if ages and any(words(text).has("age") or unit_in(text) for text in (square.corner, *labels)):
        return True
    is_implied = any(age.end for age in ages) or any(words(line).has("leslie") for line in lines)
    return is_implied and len(rates) > 2 and all_move_up_one_class(rates)


def _births(rates: Floats, stages: list[str], options: ReadOptions, *, by_age: bool) -> tuple[Floats, str]:
    """All 0 if they are not known. Nobody stays the same age, but in a stage the top left may be staying."""
    births = np.zeros_like(rates)
    if options.birth_cells:
        for cell in marked_cells(options.birth_cells, stages, rates):
            births[cell] = rates[cell]
        return births, "Births were taken as marked"
    if (by_age or not rates[0, 0]) and _top_row_could_be_births(rates):
        births[0] = rates[0]
    return births, "The top row of the matrix was taken as births"
