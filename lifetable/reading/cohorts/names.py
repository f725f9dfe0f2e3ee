"""Which rows are one animal, and which columns divide the animals into treatments."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import listed, quoted
from lifetable.reading.block import Column
from lifetable.reading.cohorts.cells import Cells
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.field import Field
from lifetable.reading.vocabulary import name_key
from lifetable.study.numbers import as_text, is_blank

Key = tuple[str, ...]
# With more than this share of the rows repeated, a column is missing from the names.
_MANY_REPEATS = 0.1
_MOST_COLUMNS_TRIED = 8
# With two rows at more than this share of its ages, a name may be that of two animals.
_FEW_SECOND_LOOKS = 0.25
# An animal with more gaps than this was not visited to a timetable.
_MOST_GAPS = 2
MOST_LEVELS = 12
NO_TREATMENT = ("identity", "mother", "replicate", "vessel", "batch", "remark", "unrelated")


def keys(columns: Sequence[Column]) -> list[Key]:
    """Each row's cells, whatever their case, and with 3.0 the same as 3."""
    coded = []
    for column in columns:
        known = {cell: name_key(as_text(cell)).removesuffix(".0") for cell in set(column.cells)}
        coded.append([known[cell] for cell in column.cells])
    return list(zip(*coded))


def _repeats(columns: Sequence[Column]) -> int:
    rows = keys(columns)
    return len(rows) - len(set(rows))


def lives_in(found: CohortColumns, cells: Cells, notes: list[Note]) -> list[Life]:
    """One for each animal, with its rows and its name. This also settles `found.groups`."""
    animal, age = found.column("animal"), found.column("age")
    found.groups = [each for each in found.groups if each.chosen or _could_be_a_treatment(each, found)]
    if not animal:
        return [Life([row], cells.place(row).lower()) for row in range(len(found.block.numbers))]
    own = [animal, age] if age else [animal]
    extra = _missing_from_the_names(found, own)
    if not any(each.chosen for each in found.groups):
        new = [each for each in extra if not (each.header.says(*NO_TREATMENT) or _is_a_name(each, own))]
        found.groups += new
        for each in new:
            notes.append(assumption(f"The names start again for each {each.name}, so it was made a group."))
    varying = [each for each in found.groups if len(set(each.column.cells)) > 1]
    found.groups = [each for each in found.groups if each.chosen or each in varying] or found.groups[:1]
    found.naming = [*dict.fromkeys([*found.groups, *extra])]
    columns = [*(each.column for each in found.naming), animal]
    rows: dict[Key, list[int]] = defaultdict(list)
    for row, key in enumerate(keys(columns)):
        rows[key].append(row)
    if age:
        return [Life(own, _name(columns, own[0], cells)) for own in rows.values()]
    notes += _on_repeated_names([own for key, own in rows.items() if key[-1]], columns, cells)
    return [Life([row], _name(columns, row, cells)) for row in range(len(animal.cells))]


def _name(columns: list[Column], row: int, cells: Cells) -> str:
    if is_blank(columns[-1].cells[row]):
        return cells.place(row).lower()
    return quoted(", ".join(filter(None, (as_text(column.cells[row]) for column in columns))))


def _could_be_a_treatment(each: Field, found: CohortColumns) -> bool:
    """Not a measurement of each animal, nor one that is made at each visit, as a temperature may be."""
    levels = len(set(each.column.cells))
    animal, age = found.column("animal"), found.column("age")
    if not (animal and age):
        return levels <= max(len(each.column.cells) / 2, 2)
    others = [other.column for other in found.groups if other is not each]
    if _repeats([*others, animal, age]) > _repeats([each.column, *others, animal, age]):
        return True
    values = defaultdict(list)
    for key, cell in zip(keys([*others, animal]), each.column.cells):
        values[key].append(cell)
    comes_back = any(len(list(groupby(own))) > len(set(own)) for own in values.values())
    return not comes_back and max(len(set(own)) for own in values.values()) <= MOST_LEVELS


def _missing_from_the_names(found: CohortColumns, own: list[Column]) -> list[Field]:
    """The one or two other columns that it takes to tell the animals apart, as when each tank has a no. 1."""
    columns = [*(each.column for each in found.groups), *own]
    size = len(found.block.numbers)
    if _repeats(columns) <= _MANY_REPEATS * size:
        return []
    few = [each for each in found.spare if 1 < len(set(each.column.cells)) <= size / 2]
    few = sorted(few, key=lambda each: len(set(each.column.cells)))[:_MOST_COLUMNS_TRIED]
    for count in (1, 2, 3):
        for some in combinations(few, count):
            if _repeats([*columns, *(each.column for each in some)]) <= _MANY_REPEATS * size / 10:
                return list(some)
    return []


def _is_a_name(each: Field, own: list[Column]) -> bool:
    """Nearly every value is one animal's, as with a code made of its treatment and its number."""
    return len(set(keys([each.column, own[0]]))) <= (1 + _MANY_REPEATS) * len(set(keys([each.column])))


def _on_repeated_names(rows: list[list[int]], columns: list[Column], cells: Cells) -> Iterator[Note]:
    if repeated := [_name(columns, own[0], cells) for own in rows if len(own) > 1]:
        yield warning(
            f"More than one row is named {listed(repeated, 3)}, and each was taken as an animal. If they "
            "are of different treatments, add a column that says which."
        )


def on_mistyped_names(visits: dict[Life, list[float]], found: CohortColumns) -> Iterator[Note]:
    """`visits` has each animal's days, in order."""
    names = keys([each.column for each in found.naming])
    groups: dict[Key, dict[Life, list[float]]] = defaultdict(dict)
    for life, days in visits.items():
        groups[names[life.rows[0]] if names else ()][life] = days
    pairs = [pair for own in groups.values() for pair in _strays(own, has_statuses=bool(found.statuses))]
    if pairs:
        said = listed(
            (f"{stray.name} has just the visits that {host.name} lacks" for stray, host in pairs), 3
        )
        yield warning(
            f"{said}. Each name was taken as an animal. If one is mistyped, correct it, or R0 is too low."
        )


def _strays(visits: dict[Life, list[float]], *, has_statuses: bool) -> Iterator[tuple[Life, Life]]:
    """Each animal that starts late, with another whose visits it would complete."""
    timetable = {day: at for at, day in enumerate(sorted({day for own in visits.values() for day in own}))}
    turns = {life: [timetable[day] for day in days] for life, days in visits.items()}
    with_a_gap: dict[tuple[int, int], Life] = {}
    stopping_before: dict[int, Life] = {}
    for life, own in turns.items():
        gaps = [(one + 1, later - 1) for one, later in pairwise(own) if later > one + 1]
        if len(gaps) <= _MOST_GAPS:
            with_a_gap |= dict.fromkeys(gaps, life)
        if life.fate in (Fate.ALIVE, Fate.UNSAID):
            stopping_before[own[-1] + 1] = life
    late = {life: own for life, own in turns.items() if own[0] > 0}
    for life, own in late.items():
        host = with_a_gap.get((own[0], own[-1]))
        # Where animals join on different days, one may well start as another stops.
        if not host and (len(late) == 1 < len(turns) - 1 or (has_statuses and len(own) == 1)):
            host = stopping_before.get(own[0])
        if host:
            yield life, host


def on_repeated_visits(
    lives: list[Life], ages: Sequence[float], young: Floats, cells: Cells
) -> Iterator[Note]:
    """A second look on a few days does no harm. On many it is another animal; with equal young, a copy."""
    said = []
    for life in lives:
        at_each_age = defaultdict(list)
        for row in life.rows:
            at_each_age[ages[row]].append(row)
        repeats = [rows for age, rows in at_each_age.items() if len(rows) > 1 and not math.isnan(age)]
        for rows in repeats:
            first, second = cells.place(rows[0]), cells.place(rows[1]).lower()
            said.append(f"{first} and {second} are both visits to {life.name} at the same age.")
            counts = [young[row] for row in rows if young[row] > 0]
            if len(repeats) > _FEW_SECOND_LOOKS * len(at_each_age) or len(set(counts)) < len(counts):
                raise LifeTableError(
                    f"{said[-1]} If they are two animals, add a column that tells them apart. Otherwise "
                    "correct or join the rows."
                )
    if said:
        yield warning(
            f"{said[0]} Wherever that is so ({len(said):,} in all), their young were added. If a name or a "
            "day is mistyped, correct it."
        )
