"""Where a sheet's table is. Each line of text over numbers competes, and so does the sheet on its side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile, zip_longest

from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, assumption, detail
from lifetable.base.wording import listed
from lifetable.reading.ages_across import ages_across
from lifetable.reading.block import Block, is_data
from lifetable.reading.header_lines import Recognise, block_under, known_in, names_eras
from lifetable.reading.options import ReadOptions
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.trace import Evidence, Trace, total
from lifetable.study.numbers import Cell, is_blank

# How far down a header is looked for, how many lines it may have, and how many rows are enough to judge it.
_TOP = 200
_DEEPEST_HEADER = 8
_TRIAL_ROWS = 12
_MOST_ROWS_TO_TURN = 50
COMPLETE = 10


@dataclass(frozen=True)
class Looking:
    """What is being looked for: a life table, or records."""

    recognise: Recognise
    is_complete: Callable[[Block], bool]
    """Whether a block's headers name all that is needed, over values that could be that."""


@dataclass(frozen=True)
class _Candidate:
    grid: Grid
    band: range
    main: int | None
    run: int
    """How many rows of data follow without a break."""
    turned: bool = False

    @property
    def name(self) -> str:
        if self.main is None:
            return "no header"
        return "headers down the side" if self.turned else f"header in row {self.grid.numbers[self.main]}"


def corrected(grid: Grid, options: ReadOptions) -> Grid:
    """The grid with the user's corrections, and without the rows that they dropped."""
    if not (options.corrections or options.drop_rows):
        return grid
    rows = dict(zip(grid.numbers, grid.rows))
    for number in (*options.drop_rows, *(number for number, _, _ in options.corrections)):
        if number not in rows:
            raise LifeTableError(f"Row {number} is empty or past the end of the sheet. Check its number.")
    for number, column, text in options.corrections:
        if not 1 <= column <= max(map(len, grid.rows[:_TOP])) + 1:
            raise LifeTableError(f"There is no column {column} to correct. Check its number.")
        cells = [*rows[number], *[""] * (column - len(rows[number]))]
        rows[number] = [*cells[: column - 1], text.strip(), *cells[column:]]
    dropped = set(options.drop_rows)
    kept = {number: row for number, row in rows.items() if number not in dropped and row.count("") < len(row)}
    return replace(grid, rows=list(kept.values()), numbers=list(kept))


def find_block(grid: Grid, looking: Looking, options: ReadOptions, trace: Trace) -> tuple[Block, float]:
    """The best candidate's block, and its points. Of equals, the one nearest the top wins."""
    if options.header_row is None:
        candidates = [*_upright(grid, looking.recognise), *_on_its_side(grid)]
    else:
        candidates = [_under_row(grid, options.header_row)]
    if not candidates:
        raise LifeTableError(
            "No numbers were found. The table needs a row of headers, with a row of numbers under it for "
            "each age or animal."
        )
    evidence = [each for candidate in candidates for each in _weighed(candidate, looking)]
    ranked = sorted(candidates, key=lambda candidate: -total(evidence, candidate.name))
    trace.weigh("Layout", evidence, [candidate.name for candidate in ranked[:5]])
    best = ranked[0]
    is_settled = total(evidence, best.name) >= COMPLETE and not _is_headed_by_numbers(best)
    if not is_settled and (block := ages_across(grid, looking.recognise, options)):
        trace.append("A line of ages runs across the top, over rows that are samples, so that is taken.")
        block.notes.extend(_notes_on_rows(block, grid, options))
        return block, COMPLETE
    block = block_under(best.grid, best.band, best.main, looking.recognise)
    block = replace(block, turned=best.turned, semicolons=grid.separator == ";")
    block.notes.extend([*_notes_on_layout(best, grid), *_notes_on_rows(block, grid, options)])
    return block, total(evidence, best.name)


def _is_headed_by_numbers(candidate: _Candidate) -> bool:
    """A line of ages or numbers may pass for a header, if some cell of it is “n” or “n/a”."""
    if candidate.turned or candidate.main is None:
        return False
    return sum(map(is_data, candidate.grid.rows[candidate.main])) > 2


def _weighed(candidate: _Candidate, looking: Looking) -> Iterator[Evidence]:
    try:
        trial = block_under(candidate.grid, candidate.band, candidate.main, looking.recognise, _TRIAL_ROWS)
    except LifeTableError:
        # Its rows are ragged. If it wins all the same, that is reported.
        loose = replace(candidate.grid, separator="")
        trial = block_under(loose, candidate.band, candidate.main, looking.recognise, _TRIAL_ROWS)
    if looking.is_complete(trial):
        yield Evidence(candidate.name, COMPLETE, "its headers name all that is needed")
    elif not candidate.turned:
        known = sum(bool(looking.recognise(column.header)) for column in trial.columns)
        yield Evidence(candidate.name, min(known, 3), "headers that are known")
        yield Evidence(candidate.name, min(candidate.run, 50) / 10, "rows of numbers beneath it")


def _upright(grid: Grid, recognise: Recognise) -> Iterator[_Candidate]:
    top = grid.rows[:_TOP]
    is_text = _lines_of_text(top)
    for at in range(len(top) - 1):
        follows_header = at > 0 and is_text[at - 1] and known_in(top[at - 1], recognise) > 1
        if not is_text[at] and not follows_header:
            is_text[at] = _heads_numbers(grid, at, recognise) or names_eras(top[at], top[at + 1])
    for first in range(len(top)):
        if is_text[first] or (first and not is_text[first - 1]):
            continue
        depth = len(list(takewhile(bool, reversed(is_text[:first]))))
        band = range(first - min(depth, _DEEPEST_HEADER), first)
        run = len(list(takewhile(lambda text: not text, is_text[first:])))
        yield _Candidate(grid, band, _chief_line(grid, band, recognise), run)


def _lines_of_text(rows: Sequence[Sequence[Cell]]) -> list[bool]:
    """Whether each could be part of a header. An animal that is still alive may have no number either."""
    is_text = [not any(map(is_data, row)) for row in rows]
    in_data = {each for row, text in zip(rows, is_text) if not text for each in enumerate(row)}
    numeric: list[int] = []
    for at, row in reversed(list(enumerate(rows))):
        if not is_text[at]:
            numeric = [column for column, cell in enumerate(row) if is_data(cell)]
        elif numeric and _only_lacks_its_numbers(row, numeric, in_data):
            is_text[at] = False
        else:
            numeric = []
    return is_text


def _only_lacks_its_numbers(row: Sequence[Cell], numeric: list[int], in_data: set[tuple[int, Cell]]) -> bool:
    """It heads no column of numbers, and has an NA in one, or a word that the rows of data have too."""
    over_numbers = [row[column] for column in numeric if column < len(row)]
    filled = {(column, cell) for column, cell in enumerate(row) if cell != ""}
    if len({cell for _, cell in filled}) < 2 or not all(map(is_blank, over_numbers)):
        return False
    return any(over_numbers) or not filled.isdisjoint(in_data)


def _heads_numbers(grid: Grid, at: int, recognise: Recognise) -> bool:
    """A header may hold dates or years, so long as it also has a known word over a number."""
    return any(
        isinstance(cell, str) and not is_data(cell) and is_data(beneath) and recognise(cell)
        for cell, beneath in zip(grid.rows[at], grid.rows[at + 1])
    )


def _chief_line(grid: Grid, band: range, recognise: Recognise) -> int | None:
    """The line with the most known headers, or failing that the most cells; of equals, the lowest."""

    def merit(at: int) -> tuple[bool, int, int]:
        row = grid.rows[at]
        return len(set(row) - {""}) > 1, known_in(row, recognise), at

    return max(band, key=merit, default=None)


def _on_its_side(grid: Grid) -> Iterator[_Candidate]:
    """Ages may run across the top, with the headers down the side."""
    if len(grid.rows) >= _MOST_ROWS_TO_TURN:
        return
    lines = [row if sum(map(is_data, row)) > 1 else () for row in grid.rows]
    columns = enumerate(zip_longest(*lines, fillvalue=""), 1)
    turned = {number: column for number, column in columns if any(cell != "" for cell in column)}
    if len(turned) > 2:
        yield _Candidate(
            Grid(list(turned.values()), list(turned), ""), range(1), 0, len(turned) - 1, turned=True
        )


def _under_row(grid: Grid, number: int) -> _Candidate:
    if number not in grid.numbers[:-1]:
        raise LifeTableError(
            f"Row {number} is empty, or has nothing under it. Choose another row as the header."
        )
    at = grid.numbers.index(number)
    is_text = _lines_of_text(grid.rows[at + 1 : at + _TOP])
    lines_below = takewhile(bool, is_text[:-1][: _DEEPEST_HEADER - 1])
    names_above = at > 0 and not any(map(is_data, grid.rows[at - 1]))
    return _Candidate(grid, range(at - names_above, at + 1 + len(list(lines_below))), at, 0)


def _notes_on_layout(best: _Candidate, grid: Grid) -> Iterator[Note]:
    if best.turned:
        yield detail("The table runs across the page, so each of its columns was read as a row.")
    else:
        over = zip(grid.numbers, grid.rows[: best.band.start])
        if skipped := [str(number) for number, row in over if sum(map(is_data, row)) > 1]:
            yield assumption(
                f"Row {listed(skipped, 5)} has numbers, but stands above the header and was left out."
            )


def _notes_on_rows(block: Block, grid: Grid, options: ReadOptions) -> Iterator[Note]:
    if hidden := [
        str(number)
        for number in grid.hidden_rows
        if number > max(block.header_rows, default=0) and number not in options.drop_rows
    ]:
        yield assumption(f"Row {listed(hidden, 5)} is hidden in the sheet, and was read like the others.")
    if options.drop_rows:
        yield detail(f"Row {listed(map(str, sorted(options.drop_rows)))} was left out, as asked.")
    if options.corrections:
        cells = listed(f"row {row}, column {column}" for row, column, _ in options.corrections)
        yield detail(f"Some cells were corrected after the file was read: {cells}.")
