"""What the codes in a column of fates mean."""

import re
from itertools import compress

import numpy as np

from lifetable.base.arrays import Flags, Floats
from lifetable.base.errors import AmbiguousError
from lifetable.base.notes import Note, warning
from lifetable.base.wording import listed, plain, quoted
from lifetable.reading.block import Column
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, is_blank, read_number

# A code that is in more than this share of the rows is in regular use, and no slip.
_STRAY = 0.1
# Fewer animals than this could leave on the last day by chance.
_A_CROWD = 5
_MOST_CODES = 12
_MOSTLY_LOST = 0.7


def code_in(cell: Cell) -> str:
    if is_blank(cell):
        return ""
    number = read_number(cell)
    return str(cell).strip().lower() if number is None else plain(number)


def _named_fate(code: str) -> float | None:
    """1 for a word that means dead, and 0 for one that means alive."""
    said = words(code)
    if said.is_only("is_dead"):
        return 1.0
    return 0.0 if said.is_only("is_alive") else None


def _answer(code: str) -> bool | None:
    said = words(code)
    if code == "1" or said.is_only("yes"):
        return True
    return False if code == "0" or said.is_only("no") else None


def is_yes_or_no(column: Column) -> bool:
    codes = {code_in(cell) for cell in column.sample}
    answers = {_answer(code) for code in codes}
    fates = {_named_fate(code) for code in codes if len(code) > 1}
    return len(codes) == 2 and (answers == {True, False} or fates == {0.0, 1.0})


def holds_a_fate(column: Column) -> bool:
    """Some cell says dead or alive, or yes or no."""
    return bool(usual_meanings({code_in(cell) for cell in set(column.cells)}, yes_means_alive=False))


def holds_only_fates(column: Column) -> bool:
    """Codes or words for dead and alive. A tally may hold only 0s and 1s too, but its header says so."""
    said, codes = words(column.header), {code_in(cell) for cell in column.sample}
    if not codes or said.has("tally", "count"):
        return False
    if said.has("fate", "censor", "censored"):
        return len(codes) <= _MOST_CODES and not (codes - {"0", "1", "2", "3"} and column.holds_numbers)
    return all(_answer(code) is not None or _named_fate(code) is not None for code in codes)


def states_its_codes(column: Column) -> bool:
    """In its header, or by using words such as “dead” or “yes”."""
    codes = {code_in(cell) for cell in column.sample}
    return bool(stated_codes(column.header, codes)) or not codes <= {"0", "1"}


def stated_codes(header: str, codes: set[str]) -> dict[str, float]:
    """A coding such as "0 = dead" in the header. Of two codes, one stated implies the other."""
    stated = {}
    for pair in re.findall(r"(\w+) ?[=:] ?(\w+)", header.lower()):
        for code, word in (pair, pair[::-1]):
            is_a_code = _named_fate(code) is None and (code in codes or code.isdigit())
            if is_a_code and (fate := _named_fate(word)) is not None:
                stated[code] = fate
    rest = codes - set(stated)
    if len(stated) == len(rest) == 1:
        stated[rest.pop()] = 1 - next(iter(stated.values()))
    return stated


def read_fates(column: Column, kept: Flags, yes_means_alive: bool, died_code: str | None) -> Floats:
    """1 for a death, 0 for none, and NaN where the cell says neither."""
    written = {cell: code_in(cell) for cell in dict.fromkeys(column.cells)}
    codes = {written[cell] for cell in set(compress(column.cells, kept))} - {""}
    if died_code is not None:
        deaths = {code_in(died_code)} & codes or set(map(code_in, died_code.split(";")))
        meaning = {code: float(code in deaths) for code in codes}
        if not deaths <= codes:
            raise _which_code(codes, f"{quoted(column.label)} never holds {quoted(died_code)}")
    elif stated := stated_codes(column.header, codes):
        meaning = stated
    elif "2" in codes and codes <= {"0", "1", "2"}:
        coded = listed(sorted(codes))
        raise _which_code(
            codes, f"{quoted(column.label)} is coded {coded}, which programs use in different ways"
        )
    else:
        meaning = usual_meanings(codes, yes_means_alive ^ words(column.header).has("not", "uncensored"))
        unknown = codes - set(meaning)
        uses = sum(written[cell] in unknown for cell in column.cells) if unknown else 0
        # A word that comes again is a fate. Leaving its rows out as slips would bias the curve.
        are_words = all(code[0].isalpha() for code in unknown) and uses > len(unknown)
        if are_words or uses > max(1, _STRAY * len(column.cells)):
            raise _which_code(codes, f"{quoted(column.label)} holds {listed(map(quoted, sorted(unknown)))}")
    if _only_ends_are_written(codes):
        meaning[""] = 0.0
    values = {cell: meaning.get(code, np.nan) for cell, code in written.items()}
    return np.array([values[cell] for cell in column.cells])


def _only_ends_are_written(codes: set[str]) -> bool:
    """Words for what became of some, and none for being alive. Then that is what a blank means."""
    are_words = not any(_answer(code) is not None or read_number(code) is not None for code in codes)
    return are_words and not any(words(code).is_only("alive") for code in codes)


def doubt_the_losses(column: Column, exits: Floats, fates: Floats) -> list[Note]:
    """Many files keep the 1s for deaths under a header that says “censored”."""
    lost_early = int(((fates == 0) & (exits < np.nanmax(exits, initial=0))).sum())
    is_flag = words(column.header).has("censored") and not states_its_codes(column)
    if not is_flag or lost_early < max(_MOSTLY_LOST * fates.size, _A_CROWD):
        return []
    text = (
        f"By {quoted(column.label)}, {lost_early:,} of the {fates.size:,} were lost before the study ended. "
        "If its 1s are deaths, as in many files, say that this column is whether each died."
    )
    return [warning(text)]


def doubt_the_last_day(column: Column, exits: Floats, fates: Floats) -> list[Note]:
    """Survivors all leave when a study ends. If most “deaths” fall just then, the codes may be reversed.

    A bare status is asked about. A header that says “died” is believed, with a warning.
    """
    said = words(column.header)
    if not said.has("fate", "dying") or fates.all():
        return []
    last = np.nanmax(exits, initial=0)
    at_the_end, ones = fates[exits == last], int(fates.sum())
    is_a_crowd = at_the_end.size >= _A_CROWD and at_the_end.all() and at_the_end.size > ones / 2
    if not is_a_crowd or states_its_codes(column):
        return []
    doubt = (
        f"{at_the_end.size:,} of the {ones:,} with a 1 leave together at the last age, {plain(last, 6)}, "
        "as survivors would."
    )
    if said.has("dying"):
        remedy = "If it is the 0s that died, say so (--died-code 0)."
        return [warning(f"A 1 under {quoted(column.label)} was taken as a death, but {doubt} {remedy}")]
    raise AmbiguousError(
        f"Which value under {quoted(column.label)} means that an animal died? It is usually 1, but {doubt}",
        "died_code",
        {
            "0": f"0 means died: {fates.size - ones:,} deaths in {fates.size:,} rows",
            "1": f"1 means died: {ones:,} deaths in {fates.size:,} rows",
        },
    )


def usual_meanings(codes: set[str], yes_means_alive: bool) -> dict[str, float]:
    meaning = {}
    for code in codes:
        if (answer := _answer(code)) is not None:
            meaning[code] = float(answer != yes_means_alive)
        elif (fate := _named_fate(code)) is not None:
            meaning[code] = fate
    return meaning


def _which_code(codes: set[str], doubt: str) -> AmbiguousError:
    others = sorted(code for code in codes if _named_fate(code) != 0)
    choices = {code: f"{code} means died" for code in (others or sorted(codes))[:6]}
    if 1 < len(others) < len(codes):
        choices[";".join(others)] = f"Each of {listed(others, 6)} means died"
    return AmbiguousError(f"{doubt}. Say which value means that it died.", "died_code", choices)
