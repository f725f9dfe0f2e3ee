"""Which column says what each row is, and so where each table in a block begins."""

from dataclasses import dataclass, field, replace

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.wording import plain
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in, is_named_age
from lifetable.reading.block import IGNORE, THE_REST, Block, is_data
from lifetable.reading.field import Field, headed_fields
from lifetable.reading.roles import AGE_END, CHOICES, DERIVED, GROUP, MEASURES, SPREADS, VALUES
from lifetable.reading.tables.estimate_cells import with_means
from lifetable.reading.tables.header_rules import SYMBOLS, header_evidence
from lifetable.reading.time_units import unit_in
from lifetable.reading.trace import Evidence
from lifetable.study.numbers import Mark, read_number

_ALIASES = {symbol: max(points, key=points.__getitem__) for symbol, points in SYMBOLS.items()} | {
    "x": "age",
    "births": "young",
}


@dataclass
class Part:
    """One of the tables that stand side by side in a block."""

    fields: list[Field]
    numbers: list[int]
    folded_in: dict[int, int] = field(default_factory=dict)
    """For a table printed in two halves: the column that each column of a later half continues."""

    def first(self, role: str) -> Field | None:
        return max(
            (each for each in self.fields if each.role == role),
            key=lambda each: (
                bool(each.chosen),
                role == "stage" and not each.column.holds_numbers,
                each.points(role),
            ),
            default=None,
        )

    @property
    def key(self) -> Field | None:
        return self.first("age") or self.first("stage") or self.first("duration")


def fields_of(block: Block, choices: tuple[tuple[str, str], ...] = (), mark: Mark = ".") -> list[Field]:
    """Each column, with what its header claims and what the kind of its cells allows."""
    pairs = by_role(choices)
    block, doubts = with_means(block, pairs, mark)
    fields = headed_fields(block, pairs, CHOICES, header_evidence, _kind_of_cells)
    for each in (each for each in fields if each.column.index in doubts):
        each.doubt = doubts[each.column.index]
        if each.chosen and each.chosen in SPREADS:
            each.doubt, each.chosen = each.chosen, None
    picks = [each for each in fields if each.chosen]
    _doubt_sex_letters(fields)
    for role in (role for role, name in pairs if name == THE_REST and role in CHOICES):
        for each in filter(is_unnamed, fields):
            each.chosen = role
    for pick in picks:
        _follow_choice(pick, fields)
    return fields


def by_role(choices: tuple[tuple[str, str], ...]) -> list[tuple[str, str]]:
    """A choice may give a symbol, such as lx, for its role."""
    return [(_ALIASES.get(role.lower(), role.lower()), name) for role, name in choices]


def is_unnamed(each: Field) -> bool:
    """A column of varying numbers whose header does not say what they are."""
    is_vague = all(claim.points < 3 or claim.reading == GROUP for claim in each.claims)
    could_be_rows = each.role == "age" or [read_number(cell) for cell in each.column.sample[:3]] == [1, 2, 3]
    is_years = any(reason.reading == "age" and reason.points < -2 for reason in each.evidence)
    return (
        is_vague
        and each.column.holds_numbers
        and len(set(each.column.sample)) > 1
        and not (each.chosen or could_be_rows or is_years)
    )


def _kind_of_cells(each: Field) -> list[Evidence]:
    cells = each.column.sample
    ages = [age for cell in cells if not is_named_age(cell) and (age := age_in(cell))]
    if not each.column.holds_numbers and not ages:
        found = [
            Evidence(role, -20, "it holds no numbers")
            for role in (*VALUES, "age", AGE_END, "duration", "nax")
        ]
        if (
            cells
            and (claimed := max(each.claimed("age"), 3 * each.header.says("time")))
            and not any(map(is_data, cells))
        ):
            found.append(Evidence("stage", claimed, "it holds names where ages would be"))
        return found
    found = []
    starts = [age.start for age in ages]
    if sum(age.unit is not None or age.open or age.end is not None for age in ages) > len(cells) / 2:
        found.append(Evidence("age", 3, "its cells are written as ages"))
    if (
        starts
        and min(starts) > CALENDAR_YEARS[0]
        and max(starts) < CALENDAR_YEARS[1]
        and (each.claimed("age") < 6)
    ):
        found.append(Evidence("age", -9, "it holds calendar years"))
    if len(cells) > 2 and len(set(cells)) == 1 and len(each.column.cells) <= len(cells) + 20:
        found.append(Evidence("age", -2, "it never changes"))
    if [read_number(cell) for cell in cells[:3]] == [1, 2, 3][: len(cells)]:
        found += [Evidence(role, -0.5, "it starts 1, 2, 3, as row numbers do") for role in ("age", "stage")]
    if each.claimed("age") and unit_in(each.header.text):
        found.append(Evidence("age", 0.25, "the header gives a unit"))
    return found


def _doubt_sex_letters(fields: list[Field]) -> None:
    """M beside F is far more often the two sexes than two kinds of births."""
    letters = [each for each in fields if each.header.text in ("M", "F", "m", "f")]
    if {each.header.text.upper() for each in letters} == {"M", "F"}:
        are_whole = not any((read_number(cell) or 0) % 1 for each in letters for cell in each.column.sample)
        doubt = Evidence("mortality", 1.5, "one sex beside the other does not say what it holds")
        for each in letters:
            each.claims = [] if are_whole else [doubt]


def _follow_choice(pick: Field, fields: list[Field]) -> None:
    """Columns with the very same header follow a choice. Its rivals for the same population give way."""
    for other in (other for other in fields if not other.chosen):
        if other.header.text == pick.header.text:
            if (
                pick.chosen in VALUES
                and other.header.text
                and other.is_twin_of(pick)
                and pick.claimed(pick.chosen)
            ):
                other.chosen = pick.chosen
        elif other.column.above == pick.column.above and other.points(other.role) >= 3:
            other.gave_way |= other.role == pick.chosen and pick.chosen not in (IGNORE, GROUP)
            if other.gave_way:
                other.evidence.append(Evidence(IGNORE, 30, "another column was chosen"))


def is_life_table(block: Block) -> bool:
    fields = fields_of(block)
    return Part(fields, []).key is not None and any(
        set(each.candidates[:2]) & set(MEASURES) and each.role in (*VALUES, DERIVED) for each in fields
    )


def parts_of(block: Block, fields: list[Field]) -> list[Part]:
    """Split wherever a second column of ages (or stages) starts a table that has survival of its own."""
    key = "age" if any(each.role == "age" for each in fields) else "stage"
    last_measure = max((each.column.index for each in fields if each.role in MEASURES), default=-1)
    parts = [Part([], block.numbers)]
    for each in fields:
        roles = {other.role for other in parts[-1].fields}
        if each.role == key and key in roles and roles & set(MEASURES) and each.column.index < last_measure:
            parts.append(Part([], block.numbers))
        parts[-1].fields.append(each)
    joined = parts[:1]
    for part in parts[1:]:
        if _carries_on(joined[-1], part):
            joined[-1] = _folded(joined[-1], part)
        else:
            joined.append(part)
    return joined


def _carries_on(left: Part, right: Part) -> bool:
    """The same headers, over ages that start where the others stop."""
    headers = [[each.claims for each in part.fields if each.role in VALUES] for part in (left, right)]
    ages = [
        [age.start for cell in key.column.cells if (age := age_in(cell))]
        if (key := part.first("age"))
        else []
        for part in (left, right)
    ]
    return headers[0] == headers[1] and all(ages) and min(ages[1]) > max(ages[0])


def _folded(left: Part, right: Part) -> Part:
    spare, fields, folded_in = list(right.fields), [], dict(left.folded_in)
    for each in left.fields:
        twin = next((other for other in spare if other.claims == each.claims), None)
        if twin:
            spare.remove(twin)
            folded_in[twin.column.index] = each.column.index
        more = twin.column.cells if twin else [""] * len(right.numbers)
        fields.append(replace(each, column=replace(each.column, cells=[*each.column.cells, *more])))
    return Part(fields, [*left.numbers, *right.numbers], folded_in)


def required_key(part: Part, block: Block) -> Field:
    """The column of ages or stages, or a question that offers those that could be."""
    if key := part.key:
        return key
    for each in part.fields:
        first = age_in(each.column.sample[0]) if each.column.sample else None
        if each.claimed("age") and first and first.start > CALENDAR_YEARS[0]:
            raise LifeTableError(
                f"{each.name} holds calendar years, from {plain(first.start)}. Add a column of ages, "
                "starting at 0."
            )
    choices = {}
    for each in (each for each in part.fields if not each.chosen and each.role not in VALUES):
        cells = each.column.sample[:4]
        ages = [age.start for cell in cells if (age := age_in(cell))]
        if (
            len(ages) > 1
            and ages == sorted(set(ages))
            and (len(ages) > 2 or (ages[0] in (0, 1) and not ages[1] % 1))
        ):
            choices[f"age={each.column.label}"] = f"{each.name} holds the ages"
        elif not ages and len(set(cells)) == len(cells) > 1:
            choices[f"stage={each.column.label}"] = f"{each.name} names the stages"
    raise AmbiguousError(
        f"It is not clear which column holds the ages. The columns are {block.headers()}. Say what each one "
        "holds, or add a column of ages.",
        "column",
        dict(list(choices.items())[:4]) or {"age=HEADER": ""},
    )
