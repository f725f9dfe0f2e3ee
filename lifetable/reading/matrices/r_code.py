"""Squares that are written as R code: `matrix(c(...), nrow = 3, byrow = TRUE)`."""

import math
import re
from collections.abc import Iterator

from lifetable.reading.matrices.notations import Rejoined
from lifetable.reading.matrices.square import Square
from lifetable.reading.sheets.grid import Grid
from lifetable.study.numbers import Cell

_CALL = re.compile(r"(?P<turned>\bt\(\s*)?\bmatrix\(\s*(?:data\s*=\s*)?c\((?P<rates>(?:[^()]|\([^()]*\))*)\)")
_RATE = re.compile(r"[^\s,](?:[^,\n]*[^\s,])?")
_NAMES = re.compile(r"dimnames\s*=\s*list\(\s*c\(([^()]*)\)")
_ASSIGNED_TO = re.compile(r"([\w.]+)\s*(?:<-|=)\s*$")
# The arguments of matrix() after its data, in the order in which R takes those without names.
_ARGUMENTS = ("nrow", "ncol", "byrow")
_BY_ROW = {"TRUE": True, "T": True, "FALSE": False, "F": False}


def in_r_code(grid: Grid, height: int) -> Iterator[Square]:
    if not any("matrix(" in str(cell) for row in grid.rows[:height] for cell in row[:4]):
        return
    code = Rejoined(grid, height)
    # Comments give way to spaces, so that every rate keeps its place.
    text = re.sub(r"#.*", lambda comment: " " * len(comment[0]), code.text)
    for call in _CALL.finditer(text):
        rates = list(_RATE.finditer(text, *call.span("rates")))
        arguments, after = _to_the_closing_bracket(text[call.end() :])
        given = _arguments(arguments)
        # A side such as length(stages) cannot be worked out, and is taken to fit.
        written = [given[side] for side in ("nrow", "ncol") if side in given]
        sides = {int(side) if side.isdecimal() else math.isqrt(len(rates)) for side in written}
        if len(rates) < 2 or not sides or sides & {1, len(rates)}:
            continue  # One row or column holds starting numbers.
        before = text[text.rfind("\n", 0, call.start()) + 1 : call.start()]
        by_row = _BY_ROW.get(given.get("byrow", "FALSE"))
        square = _square(code, rates, by_row=bool(by_row) != bool(call["turned"]))
        square.caption, size = _ASSIGNED_TO.findall(before), len(square.cells)
        if (names := _NAMES.search(arguments)) and len(stages := _RATE.findall(names[1])) == size:
            square.top = square.side = [stage.strip("\"'") for stage in stages]
        if size * size != len(rates) or sides != {size}:
            square.fault = (
                f"matrix() has {len(rates)} rates, and they and its nrow do not make a square. Give a row "
                "and a column for each stage."
            )
        elif by_row is None:
            square.fault = "It is not clear whether matrix() is filled by rows. Write byrow = TRUE or FALSE."
        elif _is_changed(square.caption, before, after):
            square.fault = "The code goes on to change the matrix. Print the result in R, and paste that."
        yield square


def _square(code: Rejoined, rates: list[re.Match[str]], *, by_row: bool) -> Square:
    size = math.isqrt(len(rates))
    lines = [rates[start : start + size] for start in range(0, size * size, size)]
    if not by_row:
        lines = [list(column) for column in zip(*lines)]
    cells: list[list[Cell]] = [[rate[0] for rate in line] for line in lines]
    return Square(cells, lambda row, column: code.place(lines[row][column].start()))


def _is_changed(names: list[str], before: str, after: str) -> bool:
    """By arithmetic on the call, or by a later line such as `A[1, 3] <- 2`. The code is never run."""
    if re.search(r"[+*/%^]\s*$", before) or re.match(r"[ )]*[-+*/%^]", after):
        return True
    assigned = r"(?<![\w.$]){}\s*(\[[^\]]*\]\s*(<-|=(?!=))|<-(?!\s*matrix\())"
    return any(re.search(assigned.format(re.escape(name)), after) for name in names)


def _to_the_closing_bracket(text: str) -> tuple[str, str]:
    """What is left of a call that is already open, and what follows it."""
    depth = 1
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return text[: bracket.start()], text[bracket.end() :]
    return text, ""


def _arguments(text: str) -> dict[str, str]:
    """By name. R lets a name be cut short, as in `nr = 3`."""
    while "(" in text and (flatter := re.sub(r"\([^()]*\)", "", text)) != text:
        text = flatter
    given: dict[str, str] = {}
    unnamed = []
    for argument in _RATE.findall(text):
        name, is_named, value = (part.strip() for part in argument.partition("="))
        if is_named:
            given |= {full: value for full in _ARGUMENTS if full.startswith(name)}
        else:
            unnamed.append(argument)
    return given | dict(zip([name for name in _ARGUMENTS if name not in given], unnamed))
