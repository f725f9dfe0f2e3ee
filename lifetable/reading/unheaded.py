"""A sheet with no headers. Its columns get their roles from their places, and from the table's arithmetic."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import warning
from lifetable.base.wording import listed
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in
from lifetable.reading.block import IGNORE, THE_REST, Block, is_data
from lifetable.reading.field import Field, Numbers, Scene, headed_fields
from lifetable.reading.options import ReadOptions
from lifetable.reading.roles import CHOICES, DERIVED, MEASURES
from lifetable.reading.rule import Points, Rules, apply_rules
from lifetable.reading.tables.value_rules import rises
from lifetable.reading.trace import Evidence
from lifetable.study.numbers import as_text, read_number
from lifetable.study.roles import BIRTH_ROLES, KEY_ROLES, ROLES
from lifetable.table.life_table import LifeTable
from lifetable.table.worked import worked_columns

USUAL = ("age", "survivors", "fecundity")
_CURVES = ("survivors", "survivorship")
_HEADERS = {"age": "Age", "stage": "Stage", "survivors": "Number alive", "survivorship": "lx"} | {
    "fecundity": "Fecundity per female",
    IGNORE: "Working",
}
# A worksheet's columns are rounded, often to two decimals, and may be for 1, 100 or 1,000 born.
_ROUNDING, _CARRIED_ROUNDING = 0.0051, 0.01
_RADIXES = (1, 100, 1000)

UNHEADED_RULES = Rules()
rule = UNHEADED_RULES.add


def with_headers(block: Block, options: ReadOptions) -> Block:
    """The block with the headers that it lacks, and a warning; or a question about an unclear column.

    It is unchanged if it has headers, if the choices say all that is needed, or if it is no usual table.
    """
    if block.header_rows or any(name == THE_REST for _, name in options.columns):
        return block
    chosen = {block.find(name).label: role for role, name in options.columns}
    if not set(chosen.values()) <= {*CHOICES, IGNORE}:
        return block
    if set(chosen.values()) & set(KEY_ROLES) and set(chosen.values()) & set(MEASURES):
        return block
    roles = roles_of(block, chosen=chosen)
    guessed = {label: role for label, role in roles.items() if label not in chosen}
    if not roles or not _bears_out(block, guessed, options):
        return block
    if question := about_unnamed(block, roles):
        raise question
    columns = [replace(each, header=_HEADERS.get(guessed.get(each.label, ""), "")) for each in block.columns]
    taken = [f"{label.lower()} as {ROLES[role].noun}" for label, role in guessed.items() if role in ROLES]
    note = warning(f"There are no headers, so check this reading: {listed(taken)}.")
    is_a_guess = bool(set(guessed.values()) - {*KEY_ROLES, IGNORE})
    return replace(block, columns=columns, notes=[*block.notes, note] if is_a_guess else block.notes)


def roles_of(
    block: Block, editor: Sequence[str] = USUAL, chosen: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Roles by column label, without the unclear. The `editor`'s columns are the order that is expected."""
    labels = [column.label for column in block.columns]
    if block.header_rows or len(labels) < 2:
        return {}
    leading = [role for role in editor if role not in BIRTH_ROLES]
    if tuple(leading) != USUAL[:2]:
        return dict(zip(labels, editor)) if len(leading) <= len(labels) <= len(editor) else {}
    choices = [(role, label) for label, role in (chosen or {}).items()]
    fields = headed_fields(block, choices, CHOICES, lambda _: [], lambda each: _as_key(each, labels[0]))
    if fields[0].role not in KEY_ROLES:
        return {}
    for each in fields:
        each.numbers = Numbers.of(each.column, list(range(len(block.numbers))), ".")
    scene = Scene(fields, fields[0], _ages(fields[0]))
    apply_rules(UNHEADED_RULES, [each for each in fields[1:] if each.known().size], scene)
    renamed = {DERIVED: IGNORE, "fecundity": editor[-1] if editor[-1] in BIRTH_ROLES else "fecundity"}
    return {
        each.column.label: each.chosen or renamed.get(each.role, each.role)
        for each in fields
        if not _is_unclear(each)
    }


def about_unnamed(block: Block, roles: Mapping[str, str]) -> AmbiguousError | None:
    """With no headers, an unclear column is never guessed at, nor left out unasked."""
    unnamed = [column for column in block.columns if column.label not in roles]
    if block.header_rows or not roles or not unnamed:
        return None
    label, cells = unnamed[0].label, ", ".join(map(as_text, unnamed[0].sample[:3]))
    if set(roles.values()) & set(MEASURES):
        offered = [role for role in BIRTH_ROLES[:1] if role not in roles.values()]
    elif any((read_number(cell) or 0) > 1 for cell in unnamed[0].sample):
        offered = ["survivors", "deaths"]
    else:
        offered = ["survivorship", "survival", "mortality"]
    choices = {f"{role}={label}": ROLES[role].label for role in offered}
    return AmbiguousError(
        f"There are no headers. What does {label.lower()} ({cells}…) hold?",
        "column",
        choices | {f"{IGNORE}={label}": "Leave it out"},
    )


def _bears_out(block: Block, guessed: Mapping[str, str], options: ReadOptions) -> bool:
    """Two rows show no pattern, and counts that rise may be deaths or a population."""
    rows = list(range(len(block.numbers)))
    counts = [Numbers.of(each, rows, ".") for each in block.columns if guessed.get(each.label) == "survivors"]
    return len(rows) > 2 and (options.kind == "static" or not any(rises(each.values) for each in counts))


def _as_key(each: Field, first_label: str) -> list[Evidence]:
    if each.column.label != first_label:
        return []
    if not any(map(is_data, each.column.sample)):
        names_repeat = len(set(each.column.sample)) < len(each.column.sample)
        return [] if names_repeat else [Evidence("stage", 4, "it comes first, and holds names")]
    ages = _ages(each)
    ages = ages[~np.isnan(ages)]
    are_ages = ages.size > 1 and (np.diff(ages) >= 0).all() and ages[0] < CALENDAR_YEARS[0]
    return [Evidence("age", 4, "it comes first, and never falls")] if are_ages else []


def _ages(key: Field) -> Floats:
    return np.array([age.start if (age := age_in(cell)) else np.nan for cell in key.column.cells])


def _is_unclear(each: Field) -> bool:
    return each.role == IGNORE and not each.chosen


@rule("comes second, and is a count or falls from 1", puts_forward=True)
def survivors_follow_the_ages(field: Field, scene: Scene) -> Points:
    values = field.known()
    if field is not scene.fields[1] or scene.beside(field, *MEASURES):
        return {}
    if (values > 1).any():
        return {"survivors": 4}
    # Other shares may be survival from each age to the next, and 1s and 0s alone may be fates.
    is_lx = values[0] == 1 and not rises(values) and (values % 1).any()
    return {"survivorship": 4} if is_lx else {}


@rule("is worked out from the columns before it", puts_forward=True)
def worked_columns_follow_from_the_others(field: Field, scene: Scene) -> Points:
    earlier = scene.fields[1 : scene.fields.index(field)]
    curve = next((each for each in earlier if each.role in _CURVES), None)
    if curve is None:
        return {}
    others = [each.values(IGNORE) for each in earlier if each is not curve]
    worked = _worked_out(scene, curve.values(IGNORE), others)
    return {DERIVED: 4} if any(_matches(field.values(IGNORE), each) for each in worked) else {}


@rule("is the one column left, and cannot be another survival curve", puts_forward=True)
def the_column_left_over_is_births(field: Field, scene: Scene) -> Points:
    values = field.known()
    is_alone = [each for each in scene.fields if _is_unclear(each)] == [field]
    could_be_survivors = values[0] > 0 and not rises(values)
    is_wanted = scene.beside(field, *_CURVES) and not scene.beside(field, *BIRTH_ROLES)
    return {"fecundity": 4} if is_alone and is_wanted and not could_be_survivors else {}


def _worked_out(scene: Scene, alive: Floats, others: list[Floats]) -> Iterator[Floats]:
    """The columns of the worked table, and the products of lx or Sx with each of the `others`."""
    ages = np.arange(alive.size) if scene.ages is None or np.isnan(scene.ages).any() else scene.ages
    with suppress(LifeTableError):  # Nothing follows from survivors that make no table.
        table = LifeTable(ages, alive)
        worked = worked_columns(table.batch)
        yield from (worked[symbol] for symbol in ("qx", "gx", "kx", "ex"))
        for born in (*_RADIXES, alive[0]):
            yield from (born * worked[symbol] for symbol in ("lx", "dx", "Lx", "Tx"))
        for product in (other * each for other in others for each in (table.survivorship, alive)):
            yield from (product, ages * product)


def _matches(column: Floats, worked: Floats) -> bool:
    both = np.isfinite(column) & np.isfinite(worked)
    is_close = np.isclose(column[both], worked[both], rtol=_CARRIED_ROUNDING, atol=_ROUNDING)
    return bool(np.count_nonzero(column[both]) and is_close.all())
