"""Where a sheet's squares of rates are. Each is bounded by its labels, or else by lines without numbers."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

import numpy as np

from lifetable.base.arrays import Flags, Floats
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in
from lifetable.reading.header import parse
from lifetable.reading.matrices.captions import part_named
from lifetable.reading.matrices.sheet import Sheet
from lifetable.reading.matrices.square import Certainty, Square, are_numbered, has_cycle, look_like_rates
from lifetable.reading.vocabulary import words

Area = tuple[range, range]
# What a worked sheet puts against the edge of a matrix.
_ASIDES = (
    *("total", "mean", "remark", "result", "r0", "derived", "count", "population", "start", "entry"),
    *("time", "calendar", "survival", "mortality", "dying", "fecundity", "share", "standard_error"),
)
_ASIDE_SYMBOLS = ("n", "t", "w", "v", "λ", "σ")
# What heads a column of a life table, and of a sheet of animals.
_OF_A_TABLE = ("alive", "survival", "survivorship", "dying", "mortality", "fecundity")
_OF_ANIMALS = ("identity", "entry", "exit", "fate", "followed", "censored", "count")
_ROUNDING = 0.011
# A wide sheet of words and numbers has many places where a matrix might start.
_MOST_CORNERS = 5_000


def squares_in(sheet: Sheet) -> list[Square]:
    """In reading order. If no block is square, the largest is returned, to be refused by its size."""
    labelled = list(_labelled(sheet))
    squares = sorted(
        [*labelled, *_outlined(sheet, labelled)], key=lambda square: square.place(0, 0) or (0, 0)
    )
    table_row = _life_table_row(sheet) if squares else None
    for square in squares if table_row else ():
        # A matrix that follows a life table was most likely worked out from it.
        if square.certainty < Certainty.SURE:
            square.certainty = Certainty.NONE
        elif table_row and table_row <= squares[0].first_row + 1:
            square.certainty = Certainty.LIKELY
    return squares


def _labelled(sheet: Sheet) -> Iterator[Square]:
    """Those with the same labels along the top and down the side."""
    text, rate = sheet.is_text, sheet.is_rate
    in_words = text[:-1, 1:] & text[1:, :-1] & ~text[1:, 1:]
    in_numbers = rate[:-1, 1:] & rate[1:, :-1] & (sheet.rates[:-1, 1:] == sheet.rates[1:, :-1])
    corners = in_words | (in_numbers & (~rate[:-1, :-1] | (sheet.rates[:-1, :-1] >= CALENDAR_YEARS[0])))
    for top, side in np.argwhere(corners)[:_MOST_CORNERS].tolist():
        if sheet.taken[top + 1, side + 1] or not (area := _under_labels(sheet, top, side)):
            continue
        for rows, columns in product(_repeats_below(sheet, *area), _repeats_beside(sheet, *area)):
            square = sheet.square(rows, columns, top, side)
            sheet.take(rows, columns, top, side)
            yield square


def _under_labels(sheet: Sheet, top: int, side: int) -> Area | None:
    along = _run(sheet.key(top, column) for column in range(side + 1, sheet.width))
    down = _run(sheet.key(row, side) for row in range(top + 1, min(top + len(along) + 3, sheet.height)))
    shared = set(along) & set(down)
    shared -= {key for key in shared if words(key).is_only("total")}
    if len(shared) < 2:
        return None
    rows = range(top + 1, top + 1 + max(map(down.index, shared)) + 1)
    columns = range(side + 1, side + 1 + max(map(along.index, shared)) + 1)
    # A stage that is misspelt, or is missing one way, must not be left out.
    while True:
        has_row = len(rows) < len(down) and rows.stop not in sheet.row_gaps
        has_column = len(columns) < len(along) and columns.stop not in sheet.column_gaps
        add_row = has_row and _is_stage(down[len(rows)], sheet, ([rows.stop], columns))
        add_column = has_column and _is_stage(along[len(columns)], sheet, (rows, [columns.stop]))
        if not (add_row or add_column):
            break
        if has_row and has_column and len(rows) == len(columns) and sheet.is_rate[rows.stop, columns.stop]:
            add_row = add_column = True
        rows, columns = range(rows[0], rows.stop + add_row), range(columns[0], columns.stop + add_column)
    area = np.ix_(rows, columns)
    if sheet.is_text[area].sum() >= sheet.is_rate[area].sum():
        return None
    if sheet.is_text[top, side + 1] or (
        along[: len(columns)] == down[: len(rows)] and _ends(sheet, rows, columns)
    ):
        return rows, columns
    return None


def _ends(sheet: Sheet, rows: range, columns: range) -> bool:
    """Numbers may match by chance, as ages 1, 2, 3 do under replicates 1, 2, 3. But then the ages go on."""
    side, rates = sheet.rates[:, columns[0] - 1], sheet.rates[np.ix_(rows, columns)]
    goes_on = rows.stop < sheet.height and side[rows[-1]] < side[rows.stop] < CALENDAR_YEARS[0]
    falls = (np.diff(side[rows]) <= 0).any()
    return not (goes_on or falls) and (look_like_rates(rates) or look_like_rates(rates.T))


def _run(keys: Iterator[str]) -> list[str]:
    """Up to the first that is empty or repeated."""
    run: dict[str, None] = {}
    for key in keys:
        if not key or key in run:
            break
        run[key] = None
    return list(run)


def _is_stage(label: str, sheet: Sheet, line: tuple[Sequence[int], Sequence[int]]) -> bool:
    """Whether a row or column at the edge holds rates, and not notes, totals or numbers of animals."""
    area = np.ix_(*line)
    if _is_aside(label) or not sheet.is_rate[area].any():
        return False
    rates = sheet.rates[area].ravel()
    are_counts = (rates[1:] > 1).any() and (rates.size > 2 or rates[0] >= 1)
    return not (are_counts or sheet.is_text[area].mean() >= 0.5)


def _is_aside(label: str) -> bool:
    said = words(label)
    if not said or age_in(label):
        return False
    return said.has(*_ASIDES) or said[0].text.lower() in _ASIDE_SYMBOLS


def _repeats_beside(sheet: Sheet, rows: range, columns: range) -> Iterator[range]:
    """The square's columns, and those of any that share the labels down its side."""
    top, again = rows[0] - 1, columns
    while all(sheet.key(top, at) == sheet.key(top, first) for at, first in zip(again, columns)):
        if (sheet.rates[np.ix_(rows, again)] > 1).all() and again != columns:
            return
        yield again
        again = range(again.stop, again.stop + len(columns))


def _repeats_below(sheet: Sheet, rows: range, columns: range) -> Iterator[range]:
    """The square's rows, and those of any that share the labels along its top."""
    yield rows
    side = columns[0] - 1
    stages = [sheet.key(row, side) for row in rows]
    row = rows.stop
    while row < sheet.height:
        again = range(row, row + len(stages))
        if all(sheet.key(at, side) == stage for at, stage in zip(again, stages)):
            if not sheet.is_rate[again, columns[-1]].any() or (sheet.rates[np.ix_(again, columns)] > 1).all():
                return
            yield again
            row = again.stop
        elif [sheet.key(row, column) for column in columns] == stages:
            return  # The next square has labels of its own.
        elif (sheet.cells[row, columns] != "").sum() > 1 and not _is_aside(sheet.text(row, side)):
            return
        else:
            row += 1


def _outlined(sheet: Sheet, labelled: list[Square]) -> list[Square]:
    """Those that lines without numbers set apart. Empty lines are passed over if they leave no square."""
    whole = range(sheet.height), range(sheet.width)
    largest: list[Square] = []
    for gaps in ((sheet.row_gaps, sheet.column_gaps), ((), ())):
        areas = sorted(_blocks(sheet, *whole, gaps), key=lambda area: (area[0][0], area[1][0]))
        areas = [area for area in areas if not sheet.taken[np.ix_(*area)].any()]
        areas = [area for area in areas if min(map(len, area)) > 1] or areas[: len(areas) == 1]
        squares: list[Square] = []
        for area in areas:
            bounds = _trimmed(sheet, *area)
            square = sheet.square(*bounds)
            square.certainty = _certainty(square, leads=area == areas[0] or bool(squares or labelled))
            if square.certainty and all(_belongs_with(square, first) for first in (labelled or squares)[:1]):
                sheet.take(*bounds)
                squares.append(square)
            largest = [max([*largest, square], key=lambda each: each.rates.size)]
        if squares or labelled:
            return squares
    return largest


def _belongs_with(square: Square, first: Square) -> bool:
    """It has as many stages, and some of the same labels both ways if the first has any."""
    pairs = ((square.top, first.top), (square.side, first.side))
    is_labelled_alike = all(set(own) & set(others) for own, others in pairs if others and first.side)
    return square.rates.shape == first.rates.shape and is_labelled_alike


def _blocks(sheet: Sheet, rows: range, columns: range, gaps: tuple[Collection[int], ...]) -> Iterator[Area]:
    """Cut along each row and column that has no rates, and cut the pieces again."""
    pieces = [(rows, columns)] if rows and columns else []
    while pieces:
        rows, columns = pieces.pop()
        area = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
        filled, first = sheet.is_rate[area] & ~sheet.taken[area], sheet.rates[area][:, 0]
        is_year = (filled.sum(axis=1) == 1) & (first >= CALENDAR_YEARS[0]) & (first <= CALENDAR_YEARS[1])
        bands = _stretches(rows, filled.any(axis=1) & ~is_year, gaps[0])
        strips = _stretches(columns, filled.any(axis=0), gaps[1])
        if bands != [rows]:
            pieces += [(band, columns) for band in bands]
        elif strips != [columns]:
            pieces += [(rows, strip) for strip in strips]
        else:
            yield rows, columns


def _stretches(lines: range, filled: Flags, gaps: Collection[int]) -> list[range]:
    stretches: list[range] = []
    for line in np.array(lines)[filled].tolist():
        if stretches and stretches[-1].stop == line and line not in gaps:
            stretches[-1] = range(stretches[-1].start, line + 1)
        else:
            stretches.append(range(line, line + 1))
    return stretches


def _trimmed(sheet: Sheet, rows: range, columns: range) -> tuple[range, range, int | None, int | None]:
    """A block without its row numbers and totals, and the row and column of its labels."""
    top, side = rows[0] - 1, columns[0] - 1
    # One text over every column is a merged caption.
    labels = {sheet.text(top, column) for column in columns if top >= 0 and sheet.is_text[top, column]}
    has_top = len(labels) > 1 and sheet.is_text[top, columns].mean() >= 0.5
    has_side = side >= 0 and sheet.is_text[rows, side].mean() > 0.5
    if has_top and not has_side:
        on_the_right = {sheet.key(row, columns.stop) for row in rows}
        if all(on_the_right) and on_the_right == {sheet.key(top, column) for column in columns}:
            has_side, side = True, columns.stop
    if has_top and len(columns) > len(rows) and are_numbered([sheet.text(row, columns[0]) for row in rows]):
        has_side, side, columns = True, columns[0], columns[1:]
    if (
        not has_top
        and len(rows) > len(columns) > 1
        and are_numbered([sheet.text(rows[0], c) for c in columns])
    ):
        has_top, top, rows = True, rows[0], rows[1:]
    while has_top and len(columns) < len(rows) and _is_blank_stage(sheet, top, rows, columns.stop):
        columns = range(columns[0], columns.stop + 1)
    rates = np.nan_to_num(sheet.rates[np.ix_(rows, columns)])
    without_sums = rows[: len(rows) - _ends_in_sums(rates)], columns[: len(columns) - _ends_in_sums(rates.T)]
    if len(without_sums[0]) == len(without_sums[1]):
        rows, columns = without_sums
    while len(columns) > len(rows) and has_top and _is_aside(sheet.text(top, columns[-1])):
        columns = columns[:-1]
    while len(rows) > len(columns) and has_side and _is_aside(sheet.text(rows[-1], side)):
        rows = rows[:-1]
    return rows, columns, top if has_top else None, side if has_side else None


def _is_blank_stage(sheet: Sheet, top: int, rows: range, column: int) -> bool:
    """A label over empty cells, as for a last stage that none survive."""
    label = sheet.text(top, column)
    return bool(label and not _is_aside(label) and (sheet.cells[rows, column] == "").all())


def _ends_in_sums(rates: Floats) -> bool:
    """The last row adds up the others. Its last cell may be blank."""
    is_sum = np.abs(rates[:-1].sum(axis=0) - rates[-1]) < _ROUNDING
    return bool(len(rates) > 2 and is_sum[:-1].all() and rates[-1].all() == is_sum[-1] and rates[-1, 0])


def _certainty(square: Square, *, leads: bool) -> Certainty:
    """For a square without the same labels both ways. It `leads` if no other kind of block comes first."""
    top, side, rates = square.top, square.side, np.nan_to_num(square.rates, nan=0.5)
    if not square.is_square or len(rates) < 2 or _are_headers([square.corner, *top]) or _are_headers(side):
        return Certainty.NONE
    is_named = any(words(line).has("matrix") or part_named(line) for line in square.caption)
    could_be_ages = (np.diff(rates[:, 0]) > 0).all() and rates[-1, 0] >= 1
    are_ages = could_be_ages and len(rates) > 2 and not (rates[:, 0] % 1).any()
    last = age_in(square.cells[-1][0])
    are_ages |= bool(last and (last.open or last.end))
    is_by_age = are_numbered(side) and words(square.corner).has("age", "time", "calendar", "day", "identity")
    if are_ages or not (leads or is_named) or (is_by_age and not are_numbered(top)):
        return Certainty.NONE
    if is_named and (np.diag(rates)[1:] <= 1).all():
        return Certainty.SURE
    if could_be_ages or not look_like_rates(rates):
        could_be_rates = has_cycle(rates) and (np.diag(rates)[1:] <= 1).all()
        return Certainty.DOUBTFUL if could_be_rates else Certainty.NONE
    # Programs number the columns that have no names, and leave the corner empty.
    if are_numbered(top) and len(top[0]) <= len("[,1]") and not square.corner and _ever_rises(rates):
        return Certainty.SURE
    return Certainty.LIKELY


def _ever_rises(rates: Floats) -> bool:
    """As a column of survivors cannot."""
    return bool((np.diff(rates, axis=0) > 0).any())


def _are_headers(labels: Sequence[str]) -> bool:
    """Two or more name what a table or a sheet of animals holds."""
    headers = map(parse, labels[:20])
    known = [h.symbol or h.says(*_OF_A_TABLE, *_OF_ANIMALS) or h.words.is_only("age") for h in headers]
    return sum(map(bool, known)) > 1


def _life_table_row(sheet: Sheet) -> int | None:
    """The number of the first row that heads a life table, outside the squares."""
    heads_numbers = (sheet.is_text & ~sheet.taken)[:-2] & (sheet.is_rate & ~sheet.taken)[2:]
    for row in np.flatnonzero(heads_numbers.sum(axis=1) > 1).tolist():
        headers = [parse(sheet.text(row, column)) for column in np.flatnonzero(heads_numbers[row]).tolist()]
        if any(header.symbol[:1] not in "vc" or header.says(*_OF_A_TABLE) for header in headers):
            return sheet.row_numbers[row]
    return None
