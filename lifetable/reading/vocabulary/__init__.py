"""Words as data: one file a language, each listing the phrases for a set of concepts."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lifetable.study import units

# Chinese, Japanese and Korean put no spaces between words, so each character is a token of its own.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_TOKEN = re.compile(rf"[{_UNSPACED}]|[^\W\d_{_UNSPACED}]+|\d+|[%‰/×]")
_LONGEST_TEXT = 300
_SHORTEST_PART, _LONGEST_PART = 3, 15
_MEASURES = ("rate", "count", "chance", "share")


class Word(NamedTuple):
    """A word or phrase as it was written, with what it can mean; nothing, if it is unknown."""

    text: str
    concepts: frozenset[str]


class Words(tuple[Word, ...]):
    def has(self, *concepts: str) -> bool:
        """Whether any word means any of these."""
        return any(not word.concepts.isdisjoint(concepts) for word in self)

    def position(self, *concepts: str) -> int:
        """Where the first word that means one of these stands, or past the end."""
        return next((at for at, word in enumerate(self) if not word.concepts.isdisjoint(concepts)), len(self))

    def is_only(self, *concepts: str) -> bool:
        return len(self) == 1 and self.has(*concepts)


def folded(text: str) -> str:
    """Without case or accents, so that “ÂGE” is “age”."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


def name_key(name: str) -> str:
    """What two spellings of one name share: “Forêt” in either Unicode form and any case, or “Forêt.”."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def words(text: str) -> Words:
    """The text as whole words and phrases, in any of the languages."""
    tokens = [part for token in _tokens(text[:_LONGEST_TEXT]) for part in _parts(token)]
    return Words(_longest_matches(tokens, [folded(token) for token in tokens]))


def _tokens(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text)
    # ageClass and nAlive are two words each.
    return _TOKEN.findall(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=^n)(?=[A-Z][a-z]{2})", " ", text))


def _parts(token: str) -> list[str]:
    """“deathrate” is a known word run together with one for a rate or a count."""
    if len(token) < 2 * _SHORTEST_PART:
        return [token]
    known, key = phrases(), token.lower()
    for cut in range(_SHORTEST_PART, min(len(key) - _SHORTEST_PART, _LONGEST_PART) + 1):
        ends_in_a_measure = not known.get((key[cut:],), frozenset()).isdisjoint(_MEASURES)
        if ends_in_a_measure and (key[:cut],) in known and (folded(token),) not in known:
            return [token[:cut], token[cut:]]
    return [token]


def _longest_matches(tokens: list[str], keys: list[str]) -> Iterator[Word]:
    known, longest = phrases(), _longest_phrase()
    start = 0
    while start < len(tokens):
        ends = range(min(start + longest, len(tokens)), start, -1)
        end = next((end for end in ends if tuple(keys[start:end]) in known), start + 1)
        yield Word(_joined(tokens[start:end]), known.get(tuple(keys[start:end]), frozenset()))
        start = end


def _joined(tokens: list[str]) -> str:
    is_unspaced = tokens and re.match(f"[{_UNSPACED}]", tokens[0])
    return ("" if is_unspaced else " ").join(tokens)


@cache
def languages() -> dict[str, dict[str, list[str]]]:
    """The phrases for each concept, by language."""
    return {
        path.stem: {
            concept: [phrase.strip() for phrase in text.split(",")]
            for concept, text in tomllib.loads(path.read_text("utf-8")).items()
        }
        for path in sorted(Path(__file__).parent.glob("*.toml"))
    }


def _every_phrase() -> Iterator[tuple[str, str]]:
    """Each concept and phrase of the languages, and of the units of time, which typed ages need too."""
    for concepts in languages().values():
        for concept, listed in concepts.items():
            yield from ((concept, phrase) for phrase in listed)
    for prefix, names in (("", units.NAMES), ("short_", units.SHORT_NAMES)):
        for unit, text in names.items():
            yield from ((prefix + unit, phrase) for phrase in text.split(", "))


@cache
def phrases() -> dict[tuple[str, ...], frozenset[str]]:
    meanings: dict[tuple[str, ...], frozenset[str]] = {}
    for concept, phrase in _every_phrase():
        key = tuple(map(folded, _tokens(phrase)))
        meanings[key] = meanings.get(key, frozenset()) | {concept}
    return meanings


@cache
def spellings() -> frozenset[str]:
    """The phrases as `words` gives them, without case but with their accents."""
    return frozenset(_joined(_tokens(phrase)).casefold() for _, phrase in _every_phrase())


@cache
def _longest_phrase() -> int:
    return max(map(len, phrases()))
