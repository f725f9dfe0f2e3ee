"""From the lines of text over a run of data to a header and a name for each column."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, zip_longest

from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.block import Block, Column, carried_on, is_data
from lifetable.reading.header import parse
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.time_units import unit_in
from lifetable.study.ages import read_age
from lifetable.study.numbers import Cell, as_text, read_number

Recognise = Callable[[str], frozenset[str]]
"""The roles that a header could mean, not counting the name of a group."""
Line = list[str]
_ERA = re.compile(r"[^\d.,]*(1[5-9]|20)\d\d([^\d.,]+\d{2,4})?\D*")


def known_in(row: Sequence[Cell], recognise: Recognise) -> int:
    """How many different headers in a row are known."""
    texts = {cell for cell in row if isinstance(cell, str) and cell and not is_data(cell)}
    return sum(bool(recognise(text)) for text in texts)


def names_eras(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Years, or spans of them such as “1800-1899”, over headers that repeat; or one year after another."""
    if not all(_ERA.fullmatch(as_text(cell)) for cell in row if is_data(cell)):
        return False
    years = [read_number(cell) or 0 for cell in row[1:] if cell != ""]
    if len(years) > 2 and not is_data(row[0]) and all(later == one + 1 for one, later in pairwise(years)):
        return True
    return not any(map(is_data, below)) and bool(_repeated(list(map(as_text, below))))


def block_under(
    grid: Grid, band: range, main: int | None, recognise: Recognise, most: int | None = None
) -> Block:
    """The block under the rows `band`, of which `main` is the chief line; at `most` so many rows of it."""
    if main is None:
        return Block(_columns([], [], [], grid.rows[band.stop :][:most]), grid.numbers[band.stop :][:most])
    lines = {at: [" ".join(as_text(cell).split()) for cell in grid.rows[at]] for at in band}
    below = [at for at in range(main + 1, band.stop) if not _is_caption(lines[at], lines[main], recognise)]
    # What follows the last line of the header may be a caption or a spoilt row, and is judged as a row.
    start = max([main, *below]) + 1
    stop = None if most is None else band.stop + most
    rows, numbers = grid.rows[start:stop], grid.numbers[start:stop]
    own = _joined([lines[main], *(lines[at] for at in below)], recognise)
    if grid.separator:
        own = _fitted(own, rows, numbers)
    above = list(_lines_above(lines, main))
    names_at = _line_of_names({at: lines[at] for at in above}, own, recognise)
    above = [at for at in above if names_at is None or at >= names_at]
    headers, names = own, [""] * len(own)
    for at in above:
        headers = _described(headers, lines[at], recognise)
    if names_at is not None:
        names = _spread(lines[names_at], max(len(own), *map(len, rows[:1])))
        for at in _lines_above(lines, names_at):
            fuller = _under(lines[at], names)
            if len(set(zip(own, fuller))) > len(set(zip(own, names))) and _repeated(own):
                names, above = fuller, [*above, at]
    titles = [lines[at] for at in reversed(range(band.start, main)) if at not in above]
    return Block(
        _columns(own, headers, names, rows),
        numbers,
        header_rows=tuple(grid.numbers[at] for at in sorted([*above, main, *below])),
        title=next((next(filter(None, line)) for line in titles if _is_title(line)), ""),
    )


def _is_title(line: Line) -> bool:
    return bool(line[0]) and len(set(filter(None, line))) == 1


def _is_caption(line: Line, header: Line, recognise: Recognise) -> bool:
    """A lone text under the header, unless it is a unit, or the name that pandas gives its index."""
    texts = set(filter(None, line))
    if len(texts) > 1:
        return False
    text = texts.pop() if texts else ""
    names_the_index = text == line[0] and not header[0] and recognise(text)
    is_unit = text[:1] in ("(", "[", "<", "%") or (unit_in(text) and not re.search(r"\d", text))
    return not (names_the_index or is_unit or len(text) == 1)


def _joined(lines: list[Line], recognise: Recognise) -> Line:
    """Each column's lines as one text.

    A header also covers unknown ones below it to the right, if it is known or they need telling apart.
    """
    joined, covering = [], ""
    repeated = _repeated(lines[-1])
    for top, *lower in zip_longest(*lines, fillvalue=""):
        text = " ".join(dict.fromkeys(filter(None, [top, *lower])))
        covering = top or (covering if text and not recognise(text) else "")
        is_covered = not top and covering and (recognise(covering) or text in repeated)
        joined.append(f"{covering} {text}" if is_covered else text)
    return joined


def _repeated(line: Line) -> set[str]:
    return {text for text, count in Counter(line).items() if text and count > 1}


def _under(line: Line, names: Line) -> Line:
    """Each name after the text that spans it, as a sex is under an era."""
    return [f"{over} {name}".strip() for over, name in zip(_spread(line, len(names)), names)]


def _lines_above(lines: dict[int, Line], main: int) -> Iterator[int]:
    """Upwards from the chief line, as far as the title."""
    at = main - 1
    while at in lines and not _is_title(lines[at]):
        yield at
        at -= 1


def _spread(line: Line, width: int) -> Line:
    """Each text carried to the right, over the blanks that it spans."""
    return carried_on([*line, *[""] * (width - len(line))])


def _line_of_names(lines: dict[int, Line], own: Line, recognise: Recognise) -> int | None:
    """The line that tells repeated headers apart; or else one that holds nothing but names."""
    repeated = _repeated(own)

    def pairs(line: Line) -> int:
        return len({pair for pair in zip(own, _spread(line, len(own))) if pair[0] in repeated})

    if lines and pairs(lines[best := max(lines, key=lambda at: pairs(lines[at]))]) > len(repeated):
        return best
    for at, line in lines.items():
        texts = set(filter(None, line[1:]))
        if len(texts) > 1 and not any(map(recognise, texts)):
            return at
    return None


def _described(headers: Line, line: Line, recognise: Recognise) -> Line:
    """The headers with what a line above adds to them, wherever it does not contradict them."""
    described = []
    for header, over, spanning in zip_longest(headers, line, _spread(line, len(headers)), fillvalue=""):
        mine, theirs = recognise(header), recognise(over)
        if header and not mine and not parse(header).symbol and recognise(spanning):
            addition = spanning
        else:
            agrees = mine & theirs or (not theirs and over[:1] in ("(", "["))
            addition = over if agrees or (theirs and not header) else ""
        described.append(header if addition in header else f"{addition} {header}".strip())
    return described


def _fitted(header: Line, rows: list[Sequence[Cell]], numbers: list[int]) -> Line:
    """The header over its columns. A row of text with extra cells has a separator inside a number."""
    sample = rows[:50]
    if len(sample) > 1 and all(
        len(row) == len(header) + 1 and row[0] == str(n) for n, row in enumerate(sample, 1)
    ):
        keys = [read_age(row[1]) for row in sample]
        starts = [key.start for key in keys if key]
        could_be_split = all(is_data(cell) for row in sample for cell in row[1:])
        is_an_age = len(header) > 1 and _is_age(header[0]) and starts and starts != sorted(set(starts))
        if not (is_an_age and could_be_split):
            return ["", *header]  # R leaves its row names without a header.
    for number, row in zip(numbers, rows):
        if len(row) > len(header) and is_data(row[0]) and is_data(row[len(header)]):
            raise LifeTableError(
                f"Row {number} has {len(row)} values under {len(header)} headers: "
                f"{quoted(' | '.join(map(str, row)))}. If a number holds a comma or a space, put it in "
                "quotes or remove it; otherwise add the missing header."
            )
    return header


def _is_age(header: str) -> bool:
    return bool(re.match(r"(?i)age|x\b", header))


def _transposed(rows: list[Sequence[Cell]]) -> Iterator[list[Cell]]:
    for index in range(max(map(len, rows), default=0)):
        yield [row[index] if index < len(row) else "" for row in rows]


def _columns(own: Line, headers: Line, names: Line, rows: list[Sequence[Cell]]) -> list[Column]:
    found = [
        (index, short or header, header, name, cells)
        for index, (short, header, name, cells) in enumerate(
            zip_longest(own, headers, names, _transposed(rows), fillvalue="")
        )
        if not isinstance(cells, str) and cells.count("") < len(cells)
    ]
    counts = Counter(short for _, short, *_ in found)
    with_names = Counter((name, short) for _, short, _, name, _ in found)

    def label(index: int, short: str, name: str) -> str:
        if not short:
            return f"Column {index + 1}"
        if counts[short] == 1:
            return short
        if name and with_names[name, short] == 1:
            return f"{name} {short}"
        return f"{short} (column {index + 1})"

    return [
        Column(index, header, name, label(index, short, name), cells)
        for index, short, header, name, cells in found
    ]
