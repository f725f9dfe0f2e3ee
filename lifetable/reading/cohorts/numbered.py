"""Columns that are headed alike but for a number, as “Day of first brood” and “Day of 2nd brood” are."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from lifetable.reading.field import Field

_CARDINALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_SPELT = {word: number for series in (_CARDINALS, _ORDINALS) for number, word in enumerate(series, 1)}
_ENDINGS = ("st", "nd", "rd", "th")
Series = dict[int, Field]
"""The columns, by their numbers."""


def parts_of(each: Field) -> tuple[int | None, str]:
    """The one number in its header, and the other words."""
    parts = re.findall(r"\d+|[^\W\d_]+", " ".join(word.text for word in each.header.words).casefold())
    numbers = [int(part) if part.isdecimal() else _SPELT.get(part) for part in parts]
    stem = " ".join(part for part, n in zip(parts, numbers) if n is None and part not in _ENDINGS)
    found = [number for number in numbers if number is not None]
    return found[0] if len(found) == 1 else None, stem


def numbered_series(fields: list[Field], could_join: Callable[[Field, Series], bool]) -> list[Series]:
    parts = {each: parts_of(each) for each in fields}
    numbered = [(each, number, stem) for each, (number, stem) in parts.items() if number is not None and stem]
    uses = Counter(stem for _, _, stem in numbered)
    by_stem: dict[str, Series] = defaultdict(dict)
    for each, number, stem in sorted(numbered, key=lambda own: uses[own[2]] == 1):
        # One that is headed like no other may be mistyped, and then fills a gap in a series of its kind.
        lacking = (name for name, own in by_stem.items() if number not in own and could_join(each, own))
        by_stem[next(lacking, stem) if uses[stem] == 1 else stem][number] = each
    return [own for own in by_stem.values() if len(own) > 1]
