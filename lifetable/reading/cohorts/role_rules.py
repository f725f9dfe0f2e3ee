"""The points that a header and its cells give to each role in a cohort's sheet."""

import re
from collections import Counter
from functools import lru_cache

from lifetable.reading.block import IGNORE, Column
from lifetable.reading.field import Field
from lifetable.reading.header import Header, WordRule, claims_by, parse
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.records.fates import holds_only_fates
from lifetable.reading.roles import GROUP
from lifetable.reading.time_units import UNITS
from lifetable.reading.trace import Evidence
from lifetable.reading.vocabulary import words
from lifetable.study.numbers import Cell, as_text, is_blank, read_number

CONSTANTS = ("development", "immature_survival", "female_share")
_UNITS = " ".join(UNITS)
_WHEN = f"age time calendar {_UNITS}"
_FATE = "fate is_dead is_alive"
_RULES = (
    WordRule("something else", ("unrelated remark",), {IGNORE: 20}),
    WordRule("a measurement", ("measurement",), {IGNORE: 20}, "factor"),
    WordRule("an animal's name", ("identity",), {"animal": 14}, f"{_WHEN} {_FATE} born exit group factor"),
    WordRule("a mother", ("mother replicate vessel",), {"animal": 4}, f"{_WHEN} {_FATE} young exit share"),
    WordRule(
        "a number of animals", ("animals mothers",), {"count": 5}, f"{_WHEN} young fecundity exit identity"
    ),
    WordRule("birth", ("born",), {"born": 10}, "age"),
    WordRule("the start", ("entry emergence",), {"entry": 9}),
    WordRule("a lifespan", ("exit followed",), {"exit": 8}, "tally"),
    WordRule("time lived", (_WHEN, "alive survival last_alive gone censored"), {"exit": 8}),
    WordRule("the last day", (_WHEN, "end"), {"exit": 6}, "young fecundity hatchlings brood life_stage"),
    WordRule("the date of death", ("date_of_death",), {"death": 7}),
    WordRule("the age or date of death", (_WHEN, "dying mortality"), {"death": 7}, "fate"),
    WordRule("alive or lost", ("censored uncensored alive survival gone",), {"censored": 5}, "young"),
    WordRule("a censoring flag", ("censor",), {"censored": 3.5}),
    WordRule("a fate", ("fate dying mortality",), {"died": 4}, "young"),
    WordRule("young", ("young fecundity",), {"young": 6}, "total cumulative age rate dying calendar"),
    WordRule("young", ("hatchlings brood",), {"young": 4.5}, f"total cumulative dying {_WHEN}"),
    WordRule("the day of a brood", ("brood", _UNITS), {"age": 7}, "per per_female"),
    WordRule("young in total", ("young", "total"), {"young": 4.5}, "cumulative"),
    WordRule("a stage of life", ("life_stage",), {"duration": 4}, "age total"),
    WordRule("the sex", ("which_sex",), {"sex": 8}, "share"),
    WordRule("the time of development", ("development",), {"development": 9}, "rate"),
    WordRule("immature survival", ("immature", "survival"), {"immature_survival": 10}),
    WordRule("the female share", ("female_share",), {"female_share": 10}),
    WordRule("a treatment", ("group factor",), {GROUP: 3}, "which_sex"),
    WordRule("an age or a time", (_WHEN,), {"age": 2}),
)
_NEED_NUMBERS = ("young", "duration", "count", *CONSTANTS)
TIMES = ("age", "exit", "death", "born", "entry")
_SEXES = {"f": "F", "♀": "F", "m": "M", "♂": "M"} | dict.fromkeys(("n", "u", "?", "j", "unknown"), "N")


def sex_in(cell: Cell) -> str | None:
    """F, M, N for one that died too young to tell, or nothing for a blank. None if it is none of those."""
    if is_blank(cell):
        return ""
    said = words(as_text(cell))
    if said.is_only("sex"):
        return "F" if said[0].text[0] in "fFwW" or said.has("mother") else "M"
    return "N" if said.is_only("immature", "life_stage") else _SEXES.get(as_text(cell).casefold())


def claims_of(header: Header) -> list[Evidence]:
    """What stands in brackets, such as “(1 = dead)”, counts only if the rest says nothing."""
    outside = re.sub(r"(?<=[a-z])ID$", " ID", header.text.partition("(")[0].strip())
    for part in (parse(outside), header):
        if claims := {each.reading: each for each in claims_by(reversed(_RULES), part)}:
            return list(claims.values())
    if header.text.casefold().strip(".") in ("no", "nr", "#", "number"):
        return [Evidence("animal", 2, "the header says a number")]
    return []


@lru_cache(maxsize=2048)
def could_be(text: str) -> frozenset[str]:
    return frozenset(claim.reading for claim in claims_of(parse(text))) - {IGNORE}


def is_a_bare_count(text: str) -> bool:
    return text in ("N", "n") or (words(text).is_only("tally") and not words(text).has("dying"))


def kind_of_cells(each: Field) -> list[Evidence]:
    column, claimed = each.column, {claim.reading for claim in each.claims}
    if claimed <= {IGNORE}:
        return [Evidence("died", 3, "it says dead or alive")] if _says_fates(column) else []
    unfit: list[str] = []
    found = []
    has_dates = holds_dates(column)
    if has_dates:
        unfit += _NEED_NUMBERS
    elif not column.holds_numbers:
        unfit += [*_NEED_NUMBERS, *TIMES]
    elif not each.header.says(*_WHEN.split()):
        unfit += ["born", "entry"]  # A number under “Hatched” counts eggs.
    if "sex" in claimed and sum(sex_in(cell) is None for cell in column.sample) >= len(column.sample) / 2:
        unfit.append("sex")
    if claimed & {"died", "censored"}:
        if holds_only_fates(column):
            unfit += TIMES
        elif has_dates or (column.holds_numbers and not holds_codes(column)):
            unfit += ["died", "censored"]
            if not claimed & {"exit", "death"} and (has_dates or are_whole(column)):
                role = "death" if each.header.says("dying") else "exit"
                found.append(Evidence(role, 4, "it holds ages or dates, unless they are counts"))
    return [*found, *(Evidence(role, -20, "its cells do not fit that") for role in unfit if role in claimed)]


def _says_fates(column: Column) -> bool:
    """In whole words, whatever its header."""
    cells = Counter(cell for cell in column.sample if isinstance(cell, str) and cell[1:].isalpha())
    plain = sum(count for cell, count in cells.items() if words(cell).is_only("is_dead", "is_alive", "gone"))
    return plain > len(column.sample) / 2 and any(words(cell).is_only("is_dead") for cell in cells)


def holds_codes(column: Column) -> bool:
    return {read_number(cell) for cell in column.sample} <= {0, 1, 2, None}


def are_whole(column: Column) -> bool:
    return not any((read_number(cell) or 0) % 1 for cell in column.sample)
