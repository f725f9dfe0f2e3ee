"""One reading of a whole table, tried out: what it gives, and how much sense that makes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lifetable.base.errors import IncompleteError, LifeTableError, LimitError
from lifetable.base.notes import Note
from lifetable.base.wording import plain, plural, quoted
from lifetable.reading.options import ReadOptions, Span
from lifetable.reading.roles import MEASURES
from lifetable.reading.tables.assemble import Assembly, assemble
from lifetable.reading.tables.choices import given_way
from lifetable.reading.tables.populations import Members, Roles, populations
from lifetable.reading.tables.printed import Printed
from lifetable.reading.tables.sheet_table import SheetTable
from lifetable.reading.trace import Evidence
from lifetable.table.growth import trend
from lifetable.table.life_table import LifeTable
from lifetable.table.sense import dead_before_breeding

# Hardly any real population has an R0 outside these.
_LIKELY_R0 = (0.02, 200)
_SAME_FIGURE = 0.002
PRINTED_POINTS = 4
RESULT = "result"


class NoSurvivalError(LifeTableError):
    """Under this reading no column gives survival."""


@dataclass
class Trial:
    roles: Roles
    span: Span | None
    tables: list[tuple[str, Assembly]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    error: LifeTableError | None = None
    evidence: list[Evidence] = field(default_factory=list)

    @property
    def sense(self) -> float:
        return sum(each.points for each in self.evidence)

    def gives_the_same_as(self, other: "Trial") -> bool:
        if self.error or other.error or len(self.tables) != len(other.tables):
            return False
        return all(
            _alike(mine.table, theirs.table) for (_, mine), (_, theirs) in zip(self.tables, other.tables)
        )


def outcome(table: LifeTable) -> str:
    """What a table gives, in a few words."""
    if (total := table.summary.R0) is not None:
        return f"{trend(total).lower()}, R0 {plain(total, 2 if total < 0.95 or total > 10 else 3)}"
    if table.timed:
        left = plain(float(table.batch.life_expectancy[0, 0]), 3)
        return f"no births, life expectancy {left} {plural(table.time_unit)}"
    return f"no births, {plain(100 * table.survivorship[-1], 2)}% reach the last stage"


def tried(
    sheets: list[SheetTable], roles: Roles, span: Span | None, options: ReadOptions, labels: list[Printed]
) -> Trial:
    """`labels` are the results that are typed beside the table."""
    trial = Trial(roles, span)
    try:
        if not set(roles.values()) & set(MEASURES):
            raise NoSurvivalError("No column would give survival.")
        set_aside = given_way(roles, options.kind)
        groups = populations({each: roles[each] for each in roles if each not in set_aside}, trial.notes)
        for sheet in sheets:
            for name, members in groups:
                name = ", ".join(
                    filter(None, [sheet.name, name if len(groups) > 1 or not sheet.name else ""])
                )
                try:
                    trial.tables.append((name, assemble(_own_rows(sheet, members), members, options, span)))
                except LifeTableError as error:
                    if (
                        type(error) in (LifeTableError, IncompleteError)
                        and name
                        and len(groups) * len(sheets) > 1
                    ):
                        top = min(sheet.part.numbers[row] for row in sheet.rows)
                        raise LifeTableError(f"In {quoted(name)}, from row {top}: {error}") from None
                    raise
    except LimitError:
        raise
    except LifeTableError as error:
        trial.error = error
        return trial
    first = trial.tables[0][1]
    if len(trial.tables) == 1:
        first.printed = list({each.key: each for each in (*first.printed, *labels)}.values())
    trial.evidence = list(result_evidence(first.table, first.printed))
    return trial


def _own_rows(sheet: SheetTable, members: Members) -> SheetTable:
    """Tables that close at different ages give an age two rows, such as 3+ and 3. Each fills only one."""
    if sheet.ages is None or np.diff(sheet.ages).all():
        return sheet
    is_blank = np.isnan([sheet.numbers(each).values for each in members.values()]).all(axis=0)
    is_shared = np.array([np.count_nonzero(sheet.ages == age) > 1 for age in sheet.ages])
    kept = np.flatnonzero(~(is_blank & is_shared))
    rows, classes = [sheet.rows[at] for at in kept], [sheet.classes[at] for at in kept]
    return replace(sheet, rows=rows, classes=classes, _numbers={}) if rows else sheet


def result_evidence(table: LifeTable, printed: list[Printed]) -> Iterator[Evidence]:
    total = table.summary.R0
    if dead_before_breeding(table):
        yield Evidence(RESULT, -3, "everyone would be dead before the ages that breed")
    elif total and not _LIKELY_R0[0] <= total <= _LIKELY_R0[1]:
        yield Evidence(RESULT, -2, f"R0 would be {plain(total, 2)}, which is very rare")
    for each in printed:
        if each.matches(table):
            yield Evidence(RESULT, PRINTED_POINTS, f"it gives the {each.key} that the file prints")


def _alike(one: LifeTable, other: LifeTable) -> bool:
    def figures(table: LifeTable) -> list[float | None]:
        return [
            table.summary.R0,
            table.summary.G,
            float(table.batch.life_expectancy[0, 0]),
            float(table.from_birth),
        ]

    return all(
        mine == theirs
        or (mine is not None and theirs is not None and math.isclose(mine, theirs, rel_tol=_SAME_FIGURE))
        for mine, theirs in zip(figures(one), figures(other))
    )
