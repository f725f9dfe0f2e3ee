"""A header taken apart: its words, its symbol, and what it says of scale."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from lifetable.reading.trace import Evidence
from lifetable.reading.vocabulary import Word, Words, words

# l(x), l_x, l.x, Q (X, N), S_a and l(t) are all a letter and its subscript.
_SUBSCRIPT = re.compile(
    r"(?<![^\W\d_])([^\W\d_xX]) ?(?:[(\[{_.]{1,2} ?[xX]|[(\[{_]{1,2}[ait](?=[)\]}]|$| ))(?![^\W\d_])"
)
_SYMBOL = re.compile(r"(?i)n?[abcdefgklmnpqrstuvμ]x|llx|asfr")
_PRODUCT = re.compile(r"(?i)x?(l[ x]*[mbf]x?|[mb]x ?lx)x?")
_SIZES = {"hundred": 100, "thousand": 1000, "million": 10**6}
_MULTIPLES = {"thousands": 1000, "millions": 10**6}
# Words of these concepts may be part of a population's name.
_NAMING = frozenset({"group", "place", "sex", "calendar"})
# Words that mean no more than these, which only a cohort's sheet has a use for, are names anywhere else.
_ALSO_NAMES = frozenset(
    {"life_stage", "adult", "immature", "factor", "mother", "mothers", "gone", "development"}
    | {"replicate", "vessel", "batch", "brood", "hatchlings", "emergence"}
)


@dataclass(frozen=True)
class Header:
    text: str
    words: Words
    symbols: tuple[str, ...]
    """In their own case, since Lx is not lx."""

    def says(self, *concepts: str) -> bool:
        return self.words.has(*concepts)

    @property
    def symbol(self) -> str:
        return self.symbols[0] if self.symbols else ""

    @property
    def letter(self) -> str:
        """A lone letter that stands for a symbol, as in “N”, “S wet” or “Number (n)”."""
        if bracketed := re.search(r"\(([^\W\d_])\)\s*$", self.text):
            return bracketed[1]
        first = self.words[0].text if self.words else ""
        first = first if len(self.words) < 4 or first in ("x", "X") else ""
        return first if len(first) == 1 and first.isalpha() else ""

    @property
    def factors(self) -> set[str]:
        """The letters that a product such as x·lx·mx multiplies; nothing if it is no product."""
        letters = {symbol.lower().removeprefix("n")[0] for symbol in self.symbols if symbol.lower() != "llx"}
        texts = [word.text.lower() for word in self.words]
        run_together = next((text for text in texts if _PRODUCT.fullmatch(text) and len(text) > 3), None)
        if run_together:
            letters = {"l", "m"} | ({"x"} if run_together.count("x") > 2 else set())
        weighted = (
            "l" in letters
            and bool({"x", "e"} & {*texts[:1], *texts[-1:]})
            and not self.says("age", "alive", "reaching")
        )
        if len(letters) > 1 or weighted:
            return letters | ({"x"} if weighted else set())
        return set()

    @property
    def per(self) -> float | None:
        """The 1,000 in “per 1,000”, and 100 for a percentage."""
        for before, word in pairwise(self.words):
            if (before.text == "/" or "per" in before.concepts) and (size := _size(word)):
                return size
        signs = {word.text for word in self.words}
        if "‰" in signs:
            return 1000
        return 100 if "%" in signs or self.says("percent") else None

    @property
    def multiple(self) -> float | None:
        """The 1,000 in “thousands”, “× 1,000” or “'000”."""
        for before, word in pairwise(self.words):
            if before.text in ("x", "X", "×") and (size := _size(word)):
                return size
        named = next((size for concept, size in _MULTIPLES.items() if self.says(concept)), None)
        return named or (1000 if re.search(r"(?<!\d)'000", self.text) else None)

    @property
    def any_size(self) -> float | None:
        """A power of ten anywhere in it, as in “1000qx”."""
        return next(filter(None, map(_size, self.words)), None)

    @property
    def name(self) -> str:
        """What it says besides its role: “Type I” in “Sx: Type I”."""
        return " ".join(word.text for word in self.words if self._is_name(word))

    def _is_name(self, word: Word) -> bool:
        if word.text in self.symbols or word.text in "%‰/×":
            return False
        is_capital = len(word.text) == 1 and word.text.isupper() and word.text != "X"
        return is_capital or word.concepts <= _ALSO_NAMES or not word.concepts.isdisjoint(_NAMING)


def parse(text: str) -> Header:
    # What follows “=” or stands in “lx (Sx/S0)” only defines the column.
    own = re.sub(r"^(\W*[A-Za-z]\W?x\W*) \(.*/.*", r"\1", text.partition("=")[0] or text)
    own = re.sub(r"^(\w) ([xX])$", r"\1\2", unicodedata.normalize("NFKC", own[:300]).strip())
    own = re.sub(r"(?<=\d)[,. ](?=000\b)", "", _SUBSCRIPT.sub(r"\1x ", own))
    said = words(re.sub(r"(?<![\d.])(10{0,2})[kK](?![^\W_])", r"\g<1>000", own))
    symbols = (word.text for word in said if _SYMBOL.fullmatch(word.text))
    return Header(text, said, tuple(dict.fromkeys(symbols)))


def _size(word: Word) -> float | None:
    if re.fullmatch(r"10{2,6}", word.text):
        return float(word.text)
    return next((size for concept, size in _SIZES.items() if concept in word.concepts), None)


class WordRule(NamedTuple):
    """Points for some roles, if a header has the right words."""

    name: str
    needs: tuple[str, ...]
    """Each entry lists concepts, of which the header must have one."""
    gives: dict[str, float]
    unless: str = ""

    def fits(self, header: Header) -> bool:
        blocked = header.says(*self.unless.split())
        return not blocked and all(header.says(*concepts.split()) for concepts in self.needs)


def claims_by(rules: Iterable[WordRule], header: Header) -> list[Evidence]:
    return [
        Evidence(role, points, f"the header says {rule.name}")
        for rule in rules
        if rule.fits(header)
        for role, points in rule.gives.items()
    ]
