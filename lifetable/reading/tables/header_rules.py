"""What a header's words and symbol suggest. Every rule that fits gives points, and the values then weigh in.

Six points is a firm claim, and three a possibility that the values could make the winner.
"""

from lifetable.reading.header import Header, WordRule, claims_by, parse
from lifetable.reading.roles import AGE_END, DERIVED, EXPECTANCY, GROUP, LEFT_OUT, NET_MATERNITY
from lifetable.reading.rule import Points
from lifetable.reading.time_units import UNITS, unit_in
from lifetable.reading.trace import Evidence

SPREAD_WORDS = ("standard_error", "standard_deviation")
_DERIVED = " ".join(["derived", *SPREAD_WORDS])
_WORKED_OUT = f"{_DERIVED} expectancy net_maternity time_of_death"
_BIRTHS = "young fecundity"
_DEATH = "dying mortality death_rate taken"
_LIFE = "alive survival survivorship"
_ANY_MEASURE = f"{_BIRTHS} {_DEATH} {_LIFE} population"


_SURVIVAL = {"survival": 6.0, "survivorship": 3.0, "survival_into": 3.0, "survivors": 3.0}
WORD_RULES = (
    WordRule("life expectancy", ("expectancy",), {EXPECTANCY: 9}),
    WordRule("net maternity", ("net_maternity",), {NET_MATERNITY: 9}),
    WordRule("a worked column", (_DERIVED,), {DERIVED: 11}, "expectancy"),
    WordRule("time lived by those who die", ("time_of_death",), {"nax": 9}),
    WordRule("a duration", ("duration",), {"duration": 6}, f"{_BIRTHS} {_DEATH} {_LIFE}"),
    WordRule("a length or width", ("extent",), {"duration": 2}, "measurement"),
    WordRule("a length of time", ("extent", " ".join(UNITS)), {"duration": 6}, "measurement"),
    WordRule(
        "time in a stage", ("stage", f"time {' '.join(UNITS)}"), {"duration": 7}, f"{_ANY_MEASURE} count"
    ),
    WordRule("a stage", ("stage",), {"stage": 6}, f"{_ANY_MEASURE} duration extent count"),
    WordRule("young in total", ("young", "total whole_class"), {"young": 7}, "per_female mean"),
    WordRule(
        "young per female",
        ("young", "per_female mean rate per daughters"),
        {"fecundity": 6},
        "total whole_class",
    ),
    WordRule("young per female, said outright", (_BIRTHS, "per_female mean"), {"fecundity": 8}),
    WordRule(
        "young, without saying whose",
        ("young",),
        {"young": 4, "fecundity": 4},
        f"per_female mean {_DEATH} {_LIFE}",
    ),
    WordRule("fecundity", ("fecundity",), {"fecundity": 6, "young": 3}),
    WordRule("a central death rate", ("central", _DEATH), {"death_rate": 9}),
    WordRule("a death rate", ("death_rate",), {"mortality": 5, "death_rate": 5}),
    WordRule("mortality", ("mortality",), {"mortality": 6, "death_rate": 3, "deaths": 3, "survivorship": 1}),
    WordRule("a chance of dying", ("dying", "chance"), {"mortality": 7}),
    WordRule("a share that dies", ("dying", "share rate"), {"mortality": 6, "deaths": 3}),
    WordRule("deaths", ("dying",), {"deaths": 6}, f"chance share rate mortality {_BIRTHS}"),
    WordRule("animals taken", ("taken",), {"deaths": 4, "survivors": 4}, "rate share"),
    WordRule("survival to the next age", (_LIFE, "next"), {"survival": 8}, "count"),
    WordRule("survival from the age before", (_LIFE, "previous"), {"survival_into": 8}, "count"),
    WordRule(
        "survival from birth",
        (f"{_LIFE} chance share", "reaching"),
        {"survivorship": 8, "survival_into": 3},
        "count next",
    ),
    WordRule(
        "survival for a unit of time",
        (_LIFE, " ".join(f"per_{unit}" for unit in UNITS)),
        {"survival": 8},
        "count",
    ),
    WordRule("survivorship", ("survivorship",), {"survivorship": 6, "survival": 3}),
    WordRule(
        "a share alive", ("alive", "share"), {"survivorship": 6, "survival": 4, "survival_into": 4}, _BIRTHS
    ),
    WordRule("survival", ("survival",), _SURVIVAL, _BIRTHS),
    WordRule("a chance of living", ("alive", "chance rate"), _SURVIVAL, _BIRTHS),
    WordRule(
        "survivors",
        ("alive",),
        {"survivors": 6, "survivorship": 3, "survival": 3},
        f"share chance rate {_BIRTHS}",
    ),
    WordRule(
        "a population", ("population",), {"population": 6, "survivors": 3}, f"{_DEATH} {_LIFE} {_BIRTHS}"
    ),
    WordRule("a count", ("count",), {"survivors": 5, "population": 3}, f"{_DEATH} {_BIRTHS} population"),
    WordRule("a group", ("group place calendar",), {GROUP: 3}),
)

SYMBOLS: dict[str, Points] = {
    "sx": {"survivors": 5, "survival": 3, "survivorship": 3, "survival_into": 1},
    "nx": {"survivors": 5, "population": 3},
    "ax": {"survivors": 5, "nax": 3},
    "lx": {"survivorship": 6},
    "Lx": {"survivorship": 4, DERIVED: 4},
    "gx": {"survival": 6, "survivorship": 3, "survival_into": 3},
    "px": _SURVIVAL | {"population": 3},
    "npx": {"survival": 6},
    "mx": {"fecundity": 5, "death_rate": 3},
    "Bx": {"fecundity": 6, "young": 3},
    "fx": {"young": 6, "fecundity": 3},
    "ex": {EXPECTANCY: 6},
    "Ex": {EXPECTANCY: 6, "population": 3},
    "Kx": {DERIVED: 4, "population": 3},
    "nmx": {"death_rate": 6},
    "nax": {"nax": 6},
    "nbx": {"young": 6},
    **{symbol: {"mortality": 6} for symbol in ("qx", "nqx")},
    **{symbol: {"deaths": 6} for symbol in ("dx", "ndx")},
    **{symbol: {"population": 6} for symbol in ("nnx", "nkx")},
    **{symbol: {"fecundity": 6} for symbol in ("bx", "nfx", "asfr")},
    **{symbol: {DERIVED: 6} for symbol in ("kx", "tx", "vx", "cx", "ux", "rx", "μx", "nlx", "ntx", "llx")},
}
# Textbooks give these several meanings, so the words beside them count for more than they do.
_TWO_FACED = ("sx", "nx", "ax", "px", "mx", "fx")
_WORDS_AGREE = 2
_AGE_LETTERS = {"x": 5, "t": 3, "a": 3}
_MEASURE_LETTERS = "snlgpqdbmfek"


def header_evidence(header: Header) -> list[Evidence]:
    """For each role, the strongest reason that the header gives."""
    if factors := header.factors:
        role = (
            NET_MATERNITY
            if len(factors) == 2
            and "l" in factors
            and factors & set("mbf")
            and not header.says(*_DERIVED.split())
            else DERIVED
        )
        return [Evidence(role, 12, "the header is a product")]
    worded = _from_words(header)
    found = [*worded, *_from_symbol(header, {each.reading for each in worded} - {GROUP, "age"})]
    if not any(each.reading != GROUP for each in found):
        found += _from_hints(header)
    strongest = {each.reading: each for each in sorted(found, key=lambda each: each.points)}
    return list(strongest.values())


def could_be(text: str) -> frozenset[str]:
    """The roles that a header could mean, of those that a table uses."""
    evidence = header_evidence(parse(text))
    worked_out = max((each.points for each in evidence if each.reading in LEFT_OUT), default=0)
    return frozenset(each.reading for each in evidence if each.points >= worked_out) - {*LEFT_OUT, GROUP}


def _from_words(header: Header) -> list[Evidence]:
    if _names_ages(header):
        if header.says("end") and not header.says("start"):
            return [Evidence(AGE_END, 6, "the header says where each class ends")]
        return [Evidence("age", 6, "the header says age")]
    said = header.words
    if said.position("chance", "share") < said.position("age") < said.position("dying") < len(said):
        # “Probability of age at death” is of the whole cohort, but “Share of age class dying” is qx.
        return [Evidence(role, 6, "the header says a share that dies") for role in ("mortality", "deaths")]
    return claims_by(WORD_RULES, header)


def _names_ages(header: Header) -> bool:
    """“Age at death” does, but not “Deaths by age”, nor “Age-specific survival”."""
    said = header.words
    measures = f"{_ANY_MEASURE} {_WORKED_OUT} count chance share duration extent".split()
    rates = f"fecundity survival survivorship mortality death_rate {_WORKED_OUT} extent".split()
    has_symbol = any(symbol.lower() != "ax" for symbol in header.symbols)
    return said.position("age") < said.position(*measures) and not said.has(*rates) and not has_symbol


def _from_symbol(header: Header, worded: set[str]) -> list[Evidence]:
    found = []
    for role, points in _symbol_points(header.symbol).items():
        if worded:
            doubted = header.symbol.lower() in _TWO_FACED and role not in worded
            points += -_WORDS_AGREE if doubted else _WORDS_AGREE
        found.append(Evidence(role, points, f"the symbol is {header.symbol}"))
    return found


def _symbol_points(symbol: str) -> Points:
    return SYMBOLS.get(symbol) or SYMBOLS.get(symbol.lower(), {})


def _from_hints(header: Header) -> list[Evidence]:
    """What is left when there is no known word or symbol: a lone letter, or a unit of time."""
    if header.says("measurement"):
        return []
    letter, unit = header.letter, unit_in(header.text)
    # T1 and T2 are tanks or treatments, though T alone may be time.
    is_a_name = letter.lower() == "a" or header.text[1:].isdigit()
    if letter.lower() in _AGE_LETTERS and (not is_a_name or header.text == "a"):
        return [Evidence("age", _AGE_LETTERS[letter.lower()], f"the header is the letter {letter}")]
    first = header.words[0].concepts if header.words else frozenset()
    if "time" in first or (unit and not first.isdisjoint((*UNITS, "short_day"))):
        return [Evidence("age", 3, "the header names a time")]
    if letter and letter.lower() in _MEASURE_LETTERS:
        return [
            Evidence(role, points, f"the header is the letter {letter}")
            for role, points in _symbol_points(f"{letter}x").items()
        ]
    return []
