"""What each column of a file of field records holds, and what its codes for death mean."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from lifetable.core.arrays import Flags, Floats
from lifetable.core.errors import AmbiguousError
from lifetable.core.wording import listed, plain, quoted
from lifetable.files.dates import is_date
from lifetable.files.layout import Block, Column, is_data
from lifetable.files.numbers import Cell, is_blank, read_number

RECORD_ROLES = {
    "exit": "Age or date at exit (death or loss)",
    "died": "Whether it died",
    "censored": "Whether it was lost or still alive",
    "entry": "Age or date at entry (tagging)",
    "group": "Group",
    "last_alive": "Age or date last seen alive",
    "first_dead": "Age or date first seen dead",
    "born": "Date of birth",
    "death": "Age or date of death; blank if alive",
}
_WORDS = [
    (role, re.compile(rf"\b(?:{pattern})\b"))
    for role, pattern in (
        ("", r"id|tag (no|number)|ring (no|number)|cause|weight|mass|notes?|comments?"),
        ("first_dead", r"(first|found) .*dead|right|upper|^r$"),
        ("last_alive", r"last .*(alive|seen|sighting|observed)|left|lower|^l$"),
        ("born", r"birth ?(date|day)?|born|dob|hatch\w*|germinat\w*"),
        (
            "entry",
            r"entry|enter\w*|start|tag\w*|ring(ed|ing)|band(ed|ing)|marked|captured?|first seen|release\w*",
        ),
        ("exit", r"(age|time) .*(exit|or)|exit|life ?span|longevity|futime|survival time|^t$|stop|end"),
        ("death", r"(age|date|time|day) .*(death|died)|(death|died) .*(age|date|time|day)|dod"),
        ("censored", r"cens\w*|lost|alive|survived"),
        ("died", r"died|dead|death|event|status|fate|outcome|observed|^e$"),
        ("group", r"group|treatment|sex|site|species|population|cohort|strain|colony|arm"),
        ("exit", r"age|time|duration"),
        ("exit", r"days|weeks|months|years"),
    )
]
_DEAD = frozenset({"dead", "died", "death", "deceased", "killed", "d", "event"})
_ALIVE = frozenset({"alive", "living", "lost", "censored", "survived", "a", "c", "missing"})
_YES, _NO = (
    frozenset({"1", "yes", "y", "true", "t", "wahr", "vrai"}),
    frozenset({"0", "no", "n", "false", "f", "falsch", "faux"}),
)


def record_claim(header: str) -> tuple[int, str] | None:
    """How sure the header is (lower is surer), and the role it names."""
    words = " ".join(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:300]).lower()))
    for text in (
        " ".join(re.findall(r"[a-z]+", header.partition("(")[0].lower())) if "(" in header else "",
        words,
    ):
        found = next(
            ((rank, role) for rank, (role, pattern) in enumerate(_WORDS) if pattern.search(text)), None
        )
        if found:
            return found if found[1] else None
    return None


def assign_roles(block: Block, choices: Sequence[tuple[str, str]]) -> dict[str, Column]:
    """One column a role: the user's choice, or the surest header whose values fit."""
    chosen = block.chosen_roles(
        [("exit" if role == "age" else role, name) for role, name in choices], RECORD_ROLES
    )
    ranked = []
    for column in block.columns:
        rank, role = (
            (-1, chosen[column.index]) if column.index in chosen else record_claim(column.header) or (0, "")
        )
        sample = [cell for cell in column.cells[:500] if not is_blank(cell)]
        dated = bool(sample) and sum(map(is_date, sample)) > len(sample) / 2
        if rank >= 0 and role in ("died", "censored") and dated:
            role = "death" if role == "died" else "last_alive"
        elif (
            rank >= 0
            and role in ("entry", "last_alive", "born", "exit")
            and sample
            and not any(map(is_data, sample))
        ):
            continue
        if role in RECORD_ROLES and (sample or rank < 0 or role in ("first_dead", "death")):
            ranked.append((rank, role, column))
    roles = {role: column for _, role, column in sorted(ranked, key=lambda item: (-item[0], -item[2].index))}
    for role, rival in (
        ("exit", "last_alive"),
        ("exit", "first_dead"),
        ("exit", "death"),
        ("censored", "died"),
    ):
        if (
            role in roles
            and roles[role].index in chosen
            and rival in roles
            and roles[rival].index not in chosen
        ):
            del roles[rival]
    return roles


def read_fates(column: Column, kept: Flags, reverse: bool, died_code: str | None) -> Floats:
    """1 for a death, 0 for none, and NaN where the cell says neither."""
    words = {cell: _word(cell) for cell in dict.fromkeys(column.cells)}
    codes = {words[cell] for cell in set(compress(column.cells, kept))} - {""}
    if died_code is not None:
        meaning = {code: float(code == _word(died_code)) for code in codes}
        if _word(died_code) not in codes:
            raise _which_code(column, codes, f"{quoted(column.label)} never holds {quoted(died_code)}")
    elif "2" in codes and codes <= {"0", "1", "2"}:
        raise _which_code(
            column,
            codes,
            f"{quoted(column.label)} is coded {listed(sorted(codes))}, which programs use in different ways",
        )
    else:
        meaning = dict.fromkeys(_DEAD, 1.0) | dict.fromkeys(_ALIVE, 0.0)
        meaning |= dict.fromkeys(_YES, float(not reverse)) | dict.fromkeys(_NO, float(reverse))
        unknown = codes - set(meaning)
        # One stray cell is reported by its row; a code in regular use must be explained.
        if unknown and sum(words[cell] in unknown for cell in column.cells) > max(1, len(column.cells) / 10):
            raise _which_code(
                column, codes, f"{quoted(column.label)} holds {listed(map(quoted, sorted(unknown)))}"
            )
    values = {cell: meaning.get(word, np.nan) for cell, word in words.items()}
    return np.array([values[cell] for cell in column.cells])


def _word(cell: Cell) -> str:
    number = read_number(cell)
    return "" if is_blank(cell) else str(cell).strip().lower() if number is None else plain(number)


def _which_code(column: Column, codes: set[str], doubt: str) -> AmbiguousError:
    return AmbiguousError(
        f"{doubt}. Say which value means that it died.",
        "died_code",
        {code: f"{code} means died" for code in sorted(codes)[:6]},
    )
