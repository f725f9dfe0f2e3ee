"""What each column of a file of field records holds. Roles compete on points, as they do in a table."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from lifetable.base import limits
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.age_cells import age_in
from lifetable.reading.block import IGNORE, THE_REST, Block, is_data
from lifetable.reading.field import Field, headed_fields
from lifetable.reading.header import Header, WordRule, claims_by, parse
from lifetable.reading.records.at_risk import says_at_risk, shows_losses
from lifetable.reading.records.dates import holds_dates, holds_day_numbers, holds_years
from lifetable.reading.records.fates import holds_a_fate, holds_only_fates, is_yes_or_no
from lifetable.reading.roles import ALIASES, GROUP, RECORD_ROLES
from lifetable.reading.time_units import UNITS
from lifetable.reading.trace import Evidence
from lifetable.study.numbers import read_number

_WHEN = f"age time calendar {' '.join(UNITS)}"
_RULES = (
    WordRule("something else", ("unrelated measurement remark",), {IGNORE: 20}),
    WordRule("a number of animals", ("animals",), {"count": 15}),
    WordRule(
        "an animal's name", ("identity",), {"animal": 14}, f"{_WHEN} fate is_dead is_alive born exit followed"
    ),
    WordRule("first seen dead", ("first_dead",), {"first_dead": 12}, "censor censored"),
    WordRule("last seen alive", ("last_alive",), {"last_alive": 11}, "censored censor entry"),
    WordRule("birth", ("born",), {"born": 10}, "age"),
    WordRule("entry", ("entry",), {"entry": 9}),
    WordRule("exit", ("exit",), {"exit": 8}),
    WordRule("time followed", ("followed",), {"exit": 8}),
    WordRule("the date of death", ("date_of_death",), {"death": 7}),
    WordRule("the age or date of death", (_WHEN, "is_dead dying"), {"death": 7}, "fate"),
    WordRule("the time of its fate", (" ".join(UNITS), "fate"), {"exit": 6}),
    WordRule("time lived", (f"time {' '.join(UNITS)}", "alive survival"), {"exit": 6}),
    WordRule("censored", ("censored uncensored alive",), {"censored": 5}),
    WordRule("a censoring flag", ("censor",), {"censored": 3.5}),
    WordRule("a fate", ("fate dying",), {"died": 4}),
    WordRule("a group", ("group",), {"group": 3}),
    WordRule("an age or a time", ("age time",), {"exit": 2}),
    WordRule("a unit of time", (" ".join(UNITS),), {"exit": 1.5}),
)
_LETTERS = {"t": "exit", "e": "died", "l": "last_alive", "r": "first_dead", "u": "first_dead", "n": "count"}
_NEED_NUMBERS = ("entry", "last_alive", "born", "exit", "count")
_FROM_AND_TO = ("from_stage", "to_stage")
_MANY_VALUES = 10
_ROWS_OF_A_TALLY = 500
ENDINGS = ("exit", "last_alive", "death", "duration")
TIMES = (*ENDINGS, "entry", "first_dead")
FATES = ("died", "censored")
SAY_WHO_DIED = (*FATES, "death", "first_dead", "losses", "at_risk")
# Several columns may have these roles at once.
_SHAREABLE = (GROUP, "exit", IGNORE)
# The guesses that each choice displaces.
_RIVALS = {
    "exit": ("last_alive", "first_dead", "death"),
    "duration": ("exit",),
    "censored": ("died",),
    "died": ("censored",),
}
Roles = dict[str, Field]


def _claims(header: Header) -> list[Evidence]:
    """What stands in brackets, such as “(1 = dead)”, counts only if the rest says nothing."""
    for part in dict.fromkeys([header.text.partition("(")[0], header.text]):
        if found := list(_from_words(parse(part.replace("=", " ")))):
            return list({each.reading: each for each in sorted(found, key=lambda each: each.points)}.values())
    return []


def _from_words(header: Header) -> Iterator[Evidence]:
    yield from claims_by(_RULES, header)
    first = header.words[0].text.lower() if header.words else ""
    if header.words.position("count") == 0 < header.words.position("entry") < len(
        header.words
    ) and not header.says(*UNITS):
        yield Evidence(IGNORE, 9, "the header says a number of something")
    if first in _LETTERS and all(word.text.isdigit() and first == "t" for word in header.words[1:]):
        yield Evidence(_LETTERS[first], 8, f"the header is the letter {first}")
    if header.words.is_only("tally") or header.symbol.lower() in ("dx", "ndx"):
        yield Evidence("count", 15, "the header says a count")


def could_be(text: str) -> frozenset[str]:
    best = max(_claims(parse(text)), key=lambda each: each.points, default=None)
    return frozenset({best.reading} if best else ()) - {IGNORE}


def _kind_of_cells(each: Field) -> list[Evidence]:
    column, cells, found = each.column, each.column.sample, []
    claimed = {claim.reading: claim.points for claim in each.claims}
    if "died" in claimed and (_is_calendar(each) or holds_day_numbers(column)):
        role = "death" if each.header.says("dying", "is_dead") else "exit"
        found.append(Evidence(role, claimed["died"] + 1, "it holds dates"))
    if "count" in claimed and column.is_flat and (read_number(cells[0]) or 0) > _MANY_VALUES:
        found.append(Evidence("count", -20, "it is the same in row after row"))
    if "censored" in claimed and holds_dates(column):
        found.append(Evidence("last_alive", claimed["censored"] + 1, "it holds dates"))
    if not any(map(is_data, cells)) and not holds_dates(column):
        unfit = _NEED_NUMBERS if cells else set(claimed) - {"first_dead", "death"}
        found += [Evidence(role, -20, "it holds no numbers") for role in unfit if role in claimed]
    if GROUP in claimed and len({cell for cell in cells if (read_number(cell) or 0) % 1}) > _MANY_VALUES:
        found.append(Evidence(GROUP, -3, "it holds measurements"))
    elif GROUP in claimed and len(set(column.cells)) > limits.GROUPS:
        found.append(Evidence(GROUP, -3, "it has too many values to compare"))
    if {GROUP, "animal"} <= claimed.keys() and len(set(cells)) <= min(_MANY_VALUES, len(cells) / 2):
        found.append(Evidence("animal", -20, "it names a few groups, as a “Treatment ID” does"))
    if is_yes_or_no(column) and not claimed.keys().isdisjoint(FATES):
        found += [Evidence(role, -9, "it holds only yes or no") for role in (*TIMES, "born")]
    return found


def fields_of(block: Block, choices: Sequence[tuple[str, str]] = ()) -> list[Field]:
    """Each column with its evidence, including what the other columns say of it."""
    pairs = [(ALIASES.get(role, role), name) for role, name in choices]
    fields = headed_fields(block, pairs, RECORD_ROLES, _claims, _kind_of_cells)
    for role in (role for role, name in pairs if name == THE_REST):
        if not (rest := [each for each in fields if _may_hold_ages(each)]):
            raise LifeTableError(f"No column of numbers is left for {role}={THE_REST}. Name one instead.")
        for each in rest:
            each.chosen = role
    for rule in (
        _choices_displace_guesses,
        _dates_need_a_start,
        _unreadable_guesses_give_way,
        _ends_of_an_age,
        _tallies,
        _numbers_at_risk,
    ):
        rule(fields)
    return fields


def by_role(fields: list[Field]) -> Roles:
    """One column a role: the user's choice, or the one with the most points; of equals, the first."""
    ranked = sorted(fields, key=lambda each: (not each.chosen, -each.points(each.role), each.column.index))
    roles: Roles = {}
    for each in ranked:
        first = roles.setdefault(each.role, each)
        if each.chosen and first is not each and each.role not in _SHAREABLE:
            raise LifeTableError(
                f"{first.name} and {each.name} were both chosen as {quoted(RECORD_ROLES[each.role])}. "
                "Only one can be, so leave the other out."
            )
    roles.pop(IGNORE, None)
    return roles


def _turn(each: Field, role: str, reason: str) -> None:
    """Give a role enough points to win."""
    each.evidence.append(Evidence(role, each.points(each.role) - each.points(role) + 1, reason))
    each.put_forward.add(role)


def _guessed(fields: list[Field], *roles: str) -> list[Field]:
    return [each for each in fields if not each.chosen and each.role in roles]


def _choices_displace_guesses(fields: list[Field]) -> None:
    for pick in fields:
        for rival in _guessed(fields, *_RIVALS.get(pick.chosen or "", ())):
            _turn(rival, IGNORE, "another column was chosen")
        if pick.chosen == "first_dead" and pick.header.says("end"):
            for start in (each for each in _guessed(fields, "entry") if each.header.says("start")):
                _turn(start, "last_alive", "it is the other end of the interval")


def _is_calendar(each: Field) -> bool:
    return holds_dates(each.column) or holds_years(each.column)


def _dates_need_a_start(fields: list[Field]) -> None:
    """A year of death is no age, unless there is a birth or a capture to count it from."""
    if any(each.role == "born" and each.column.sample for each in fields):
        return
    dated = [each for each in fields if each.role in TIMES and _is_calendar(each)]
    roles = {each.role for each in dated}
    if "entry" not in roles or len(roles) == 1:
        for each in _guessed(dated, *TIMES):
            _turn(each, IGNORE, "it holds dates, with none to count from")
    elif not any(each.chosen in TIMES and each not in dated for each in fields):
        for each in _guessed(fields, *TIMES):
            if each not in dated:
                _turn(each, IGNORE, "the dates give the time followed")


def _unreadable_guesses_give_way(fields: list[Field]) -> None:
    """Beside ages and coded fates, neither remarks nor dates with no year, such as 02-Nov, are needed."""
    has_ages = any(each.role == "exit" for each in fields)
    has_fates = any(each.role in FATES and is_yes_or_no(each.column) for each in fields)
    if not (has_ages and has_fates):
        return
    for each in _guessed(fields, "death", *FATES):
        column = each.column
        # Words that come again, such as “eaten”, may be the true fates.
        are_codes = each.role in FATES and len(set(column.sample)) < len(column.sample)
        if not (are_codes or column.holds_numbers or holds_dates(column) or holds_a_fate(column)):
            _turn(each, IGNORE, "none of it can be read, and other columns give the ages and fates")


def _ends_of_an_age(fields: list[Field]) -> None:
    """With no fate, a lowest and a highest age are the two ends of one age at death."""
    ages = [each for each in _guessed(fields, *TIMES) if each.header.says("age")]
    lows = [each for each in ages if each.header.says("start")]
    highs = [each for each in ages if each.header.says("end") and each not in lows]
    if not ages:
        numeric = [each for each in _guessed(fields, IGNORE) if each.column.holds_numbers]
        lows, highs = ([each for each in numeric if each.header.words.is_only(end)] for end in _FROM_AND_TO)
    low, high = next(iter(lows), None), next(iter(highs), None)
    if not (low and high) or any(each.role in FATES for each in fields):
        return
    if not low.claimed("entry") or _are_classes(low, high):
        _turn(low, "last_alive", "it is the lower end of an age at death")
        _turn(high, "first_dead", "it is the upper end of an age at death")


def _are_classes(low: Field, high: Field) -> bool:
    """The same few pairs come again and again, and do not overlap."""
    pairs = [(read_number(a), read_number(b)) for a, b in zip(low.column.sample, high.column.sample)]
    classes = sorted({(a, b) for a, b in pairs if a is not None and b is not None})
    return 1 < len(classes) < len(pairs) and all(one[1] <= later[0] for one, later in pairwise(classes))


def _tallies(fields: list[Field]) -> None:
    """A row for each day, with how many died and how many were lost, and not a row for each animal."""
    died = next(iter(_guessed(fields, "died")), None)
    lost = next((each for each in _guessed(fields, "censored") if each.header.says("censored")), None)
    if not died or died.header.says("fate") or any(each.role == "count" and each.chosen for each in fields):
        return
    if not any(each.role in ENDINGS for each in fields):
        return  # With no ages beside them, the numbers under “Women who died” are no counts.
    columns = [
        [read_number(cell) for cell in each.column.cells[:_ROWS_OF_A_TALLY]] for each in (died, lost) if each
    ]
    if any(number is not None and number % 1 for numbers in columns for number in numbers):
        return
    pairs = [pair for pair in zip(*columns) if None not in pair]
    are_not_opposites = bool(lost) and any(pair not in ((0, 1), (1, 0)) for pair in pairs)
    has_many_values = len(set(columns[0]) - {None}) > 3
    counts = _guessed(fields, "count")
    if has_many_values or (are_not_opposites and not counts):
        for each in (*counts, *(each for each in _guessed(fields, "censored") if each is not lost)):
            _turn(each, IGNORE, "the deaths are counted in another column")
        _turn(died, "count", "it holds numbers of animals")
        if lost:
            _turn(lost, "losses", "it holds numbers of animals")


def _numbers_at_risk(fields: list[Field]) -> None:
    """Where they fall by more than the deaths, the rest were lost."""
    chosen = [each for each in fields if each.chosen == "at_risk"]
    there = next(iter(chosen or [each for each in fields if not each.chosen and says_at_risk(each)]), None)
    others = [each for each in fields if each is not there]
    ages = next((each for each in others if each.role == "exit"), None)
    counts = [each for each in others if each.role == "count"]
    deaths = next(iter(counts or _guessed(others, "died")), None)
    if not (there and ages and deaths):
        return
    if not there.chosen:
        is_a_life_table = any(each.header.symbol or each.header.says("young", "fecundity") for each in others)
        has_losses = any(each.role == "losses" for each in others)
        if is_a_life_table or not shows_losses(there, deaths, ages):
            return
        _turn(there, IGNORE if has_losses else "at_risk", "it is the number left at each age")
    _turn(deaths, "count", "it holds numbers of animals")
    for each in _guessed(others, *TIMES, *FATES):
        if each is not ages:
            _turn(each, IGNORE, "the ages and the numbers say all")


def _may_hold_ages(each: Field) -> bool:
    column = each.column
    if each.chosen or each.role in ("animal", "count") or not any(map(age_in, column.sample)):
        return False
    numbers_rows = [read_number(cell) for cell in column.sample[:5]] == [1, 2, 3, 4, 5]
    is_first = column.index == 0
    return not ((numbers_rows and is_first) or holds_only_fates(column) or _is_calendar(each))


def columns_of_ages(fields: list[Field]) -> list[Field]:
    """Two or more columns that could each be one group's ages at death: none counts off the rows."""
    found = [each for each in fields if _may_hold_ages(each)]
    first = [age.start for cell in found[0].column.sample if (age := age_in(cell))] if found else []
    are_alike = len({each.role for each in found}) == 1 and not any(each.column.is_flat for each in found)
    return found if len(found) > 1 and are_alike and len(first) > 2 and first != sorted(set(first)) else []


def side_by_side(fields: list[Field], roles: Roles) -> list[Roles]:
    """The columns of each group, where the groups stand beside one another. Otherwise nothing."""
    exits = [each for each in fields if each.chosen == "exit"]
    twins = {
        role: [
            each
            for each in fields
            if each.role == role and each.claims == first.claims and _is_calendar(each) == _is_calendar(first)
        ]
        for role, first in roles.items()
        if role in (*TIMES, *FATES, "born")
    } | ({"exit": exits} if exits else {})
    count = max((len(twins[role]) for role in ENDINGS if role in twins), default=0)
    repeated = {role: own for role, own in twins.items() if len(own) == count}
    if count < 2 or (len(repeated) < 2 and len(exits) < 2):
        return []
    return [dict(zip(repeated, own)) for own in zip(*repeated.values())]


def is_records(block: Block) -> bool:
    roles = by_role(fields_of(block))
    return len(roles) >= min(2, len(block.columns)) and any(role in roles for role in ENDINGS)
