"""What a row of a sheet is: an age class or stage, or an animal. The sheet's own evidence decides."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.age_cells import age_in
from lifetable.reading.block import Block
from lifetable.reading.cohorts.finding import holds_a_cohort
from lifetable.reading.field import Field
from lifetable.reading.layout import COMPLETE, Looking, find_block
from lifetable.reading.options import ReadOptions, Row
from lifetable.reading.records import columns as of_records
from lifetable.reading.records.dates import holds_dates, holds_years
from lifetable.reading.records.fates import holds_only_fates
from lifetable.reading.roles import ALIASES, CHOICES, COHORT_ROLES, MEASURES, RECORD_ROLES, VALUES
from lifetable.reading.sheets.grid import Grid
from lifetable.reading.tables import header_rules, keys
from lifetable.reading.time_units import UNITS
from lifetable.reading.trace import Evidence, Trace, total
from lifetable.study.numbers import read_number
from lifetable.study.roles import BIRTH_ROLES

ROWS: dict[Row, str] = {
    "ages": "An age class or stage",
    "animals": "An animal, or several alike",
    "visits": "A visit to an animal",
    "cohort": "An animal, with its young",
    "matrix": "A row of a matrix",
}
LOOKING: dict[Row, Looking] = {
    "ages": Looking(header_rules.could_be, keys.is_life_table),
    "animals": Looking(of_records.could_be, of_records.is_records),
}
# Enough of a long sheet to find its header, and to see what its rows are.
_ROWS_WEIGHED = 600
_FEWEST_IN_A_RUN = 3
_SHARED_ROLES = ("age", "duration", "group", "ignore")
_CLASS_WORDS = ("class", "group", "interval")
Reasons = Iterator[tuple[float, str]]


@dataclass(frozen=True)
class Rows:
    """What a sheet's rows were taken to be."""

    kind: Row
    layout_points: float
    """How plainly the sheet holds a block of such rows."""
    are_surely_animals: bool = False
    """They have fates, dates or young, so a square of 0s and 1s among their cells is no matrix."""


def settle_rows(grid: Grid, options: ReadOptions, leaning: Row, trace: Trace) -> Rows:
    """Each kind finds its own header, and the kind with more evidence wins. `leaning` only breaks a tie."""
    if _is_a_cohort(grid, options):
        trace.append("Each animal's young are given at each age, so it is a cohort followed one by one")
        return Rows("cohort", COMPLETE, are_surely_animals=True)
    stated = _stated(options)
    top = grid.top(_ROWS_WEIGHED)
    if options.header_row is not None:
        top = grid
    shared = tuple(choice for choice in options.columns if choice[0] in _SHARED_ROLES)
    weighers: dict[Row, Callable[[Block, tuple[tuple[str, str], ...]], Reasons]] = {
        "ages": _for_ages,
        "animals": _for_animals,
    }
    evidence: list[Evidence] = []
    blocks: dict[Row, Block] = {}
    layout: dict[Row, float] = dict.fromkeys(weighers, 0)
    for kind, weigh in weighers.items():
        try:
            blocks[kind], layout[kind] = find_block(top, LOOKING[kind], options, Trace())
            evidence += [Evidence(kind, points, reason) for points, reason in weigh(blocks[kind], shared)]
        except LifeTableError:
            continue  # If this kind wins all the same, reading it will say what is wrong.
    if stated:
        trace.append(f"The options say that the rows are {stated}")
        return Rows(stated, layout["ages" if stated in ("ages", "matrix") else "animals"])
    trace.weigh("A row is", evidence, weighers)
    best = max(weighers, key=lambda kind: (total(evidence, kind), kind == leaning))
    wants_animals = leaning == "animals" and not options.kind and "ages" in blocks
    if wants_animals and _may_tally_exact_deaths(blocks["ages"], shared):
        trace.append("Animals are wanted, and the rows may tally their deaths")
        best = "animals"
    is_sure = best == "animals" and min(total(evidence, best), layout[best]) >= COMPLETE
    return Rows(best, layout[best], is_sure)


def _is_a_cohort(grid: Grid, options: ReadOptions) -> bool:
    """This outranks the other kinds, either of which would misread such a sheet."""
    roles = {role for role, _ in options.columns}
    if options.rows or options.kind not in (None, "cohort"):
        return options.rows == "cohort"
    if roles & (COHORT_ROLES.keys() - CHOICES.keys()):
        return True
    if roles & (CHOICES.keys() - {*_SHARED_ROLES, "young"}):
        return False
    if "young" in roles and roles & {"animal", "alive", *of_records.FATES}:
        return True
    return holds_a_cohort(grid, options)


def _may_tally_exact_deaths(block: Block, choices: tuple[tuple[str, str], ...]) -> bool:
    """Counts that say neither alive nor dead; or deaths against visits, and not in classes of age."""
    fields = keys.fields_of(block, choices)
    key = keys.Part(fields, []).key
    values = [each for each in fields if each.role in VALUES and each.column.holds_numbers]
    if any(each.role == "deaths" for each in values):
        # Births beside the deaths do not change when those happened.
        values = [each for each in values if each.role not in BIRTH_ROLES]
    if not key or key.role != "age" or len(values) != 1:
        return False
    counts = values[0]
    as_animals = of_records.by_role(of_records.fields_of(block, choices))
    roles = {each.column.index: role for role, each in as_animals.items()}
    if roles.get(key.column.index) not in of_records.ENDINGS or roles.get(counts.column.index) != "count":
        return False
    if counts.header.text.casefold() == "n" or (
        counts.role != "deaths" and counts.header.words.is_only("tally")
    ):
        return read_number(counts.column.sample[-1]) != 0  # Counts that end on 0 are of the living.
    if counts.role != "deaths" or any(word in key.header.text.casefold() for word in _CLASS_WORDS):
        return False
    if not key.header.says("age"):
        return key.header.says("time", *UNITS)
    # An age 0 with no deaths in any group is the visit at which they were set up.
    at_first = [dead for age, dead in zip(key.column.cells, counts.column.cells) if read_number(age) == 0]
    return bool(at_first) and not any(map(read_number, at_first))


def _stated(options: ReadOptions) -> Row | None:
    """What the user has said outright, or by giving a column a role that only one kind of row has."""
    if options.kind == "matrix":
        return "matrix"
    if options.rows:
        return options.rows
    own = [(role, name) for role, name in options.columns if role not in _SHARED_ROLES]
    of_animals = [choice for choice in own if ALIASES.get(choice[0], choice[0]) in RECORD_ROLES]
    of_ages = [choice for choice in own if choice[0] in CHOICES]
    if of_animals and of_ages:
        raise LifeTableError(
            f"{quoted(of_ages[0][1])} was given a role in a table of ages, and {quoted(of_animals[0][1])} "
            "one in a list of animals. A row is one or the other, so change one of them."
        )
    if of_animals:
        return "animals"
    return "ages" if own or options.kind == "leslie" else None


def _for_ages(block: Block, choices: tuple[tuple[str, str], ...]) -> Reasons:
    fields = keys.fields_of(block, choices)
    key = keys.Part(fields, []).key
    values = [each for each in fields if _may_hold_values(each)]
    others = [each for each in values if each is not key]
    symbols = [each for each in values if each.header.symbol and each.role in VALUES]
    measures = [each for each in values if each.role in MEASURES]
    if key and not _counts_off_ages(key, [], has_measures=True):
        measures = [each for each in measures if not each.column.is_flat]
    if symbols:
        yield 8, f"{symbols[0].name} is a life table's symbol"
    elif key and measures:
        is_bare_count = all(each.header.words.is_only("tally") or each.is_a_letter for each in measures)
        yield (3 if is_bare_count else 6), f"{measures[0].name} gives survival by age"
    if key and key.chosen and others:
        yield 2, f"{key.name} was chosen, and stands beside other numbers"
    if key and key.role == "stage" and values:
        yield 3, f"{key.name} names stages"
    elif key and _counts_off_ages(key, others, has_measures=bool(measures)):
        # An animal has a weight as much as a class has a mean one, so that leaves the two kinds level.
        # Any other numbers outweigh a header such as “Age at death”, which a tally has too.
        points = 2 if all(map(_is_of_the_body, others)) else 5
        yield points, f"{key.name} goes up a class at a time, beside other numbers"


def _is_of_the_body(each: Field) -> bool:
    """A weight or a length. A “size” that only falls may be that of the cohort."""
    numbers = [number for cell in each.column.sample if (number := read_number(cell)) is not None]
    only_falls = numbers == sorted(numbers, reverse=True)
    return each.header.says("measurement", "extent") and each.role not in VALUES and not only_falls


def _may_hold_values(each: Field) -> bool:
    """Numbers, but neither years nor fates."""
    if not each.column.holds_numbers or holds_dates(each.column):
        return False
    if each.header.symbol:
        return True
    names_a_time = each.header.says("calendar", "age") or not each.header.says("count", "alive")
    return not (holds_only_fates(each.column) or (names_a_time and holds_years(each.column)))


def _counts_off_ages(key: Field, others: list[Field], *, has_measures: bool) -> bool:
    ages = [age.start for cell in key.column.sample if (age := age_in(cell))]
    run = next((at for at, (age, later) in enumerate(pairwise(ages), 1) if later <= age), len(ages))
    starts_again = len(ages) > run and ages[run] == ages[0]
    if run < 2 or (run < min(_FEWEST_IN_A_RUN, len(ages)) and not starts_again):
        return False
    if has_measures:
        return True
    is_regular = ages[0] == 0 or (run >= _FEWEST_IN_A_RUN and np.ptp(np.diff(ages[:run])) == 0)
    varying = [each for each in others if len(set(each.column.cells[:run])) > 1]
    if run < len(ages):
        # Days that start again beside nothing but young are visits to one female after another.
        varying = [each for each in varying if each.role not in BIRTH_ROLES]
    return bool(is_regular and varying)


def _for_animals(block: Block, choices: tuple[tuple[str, str], ...]) -> Reasons:
    fields = of_records.fields_of(block, choices)
    roles = of_records.by_role(fields)
    ending = next((roles[role] for role in of_records.ENDINGS if role in roles), None)
    if ending is None:
        if of_records.columns_of_ages(fields):
            yield 2, "several columns hold numbers in no order"
        return
    yield 2, f"{ending.name} could say when each animal left"
    fate = roles.get("died") or roles.get("censored")
    if fate and holds_only_fates(fate.column) and not fate.header.symbol:
        yield 10, f"{fate.name} says whether each died"
    if losses := roles.get("losses") or roles.get("at_risk"):
        yield 10, f"{losses.name} shows losses, which a life table has no column for"
    if holds_dates(ending.column) or ("born" in roles and holds_years(roles["born"].column)):
        yield 10, "it has dates of birth, or of leaving"
    if len(times := [roles[role] for role in of_records.TIMES if role in roles]) > 1:
        yield 2, "each row has two ages"
    if named := [each for each in times if each.header.says("dying", "exit", "followed")]:
        yield 2, f"{named[0].name} is an age at death or exit"
    if "animal" in roles:
        yield 3, f"{roles['animal'].name} names animals"
