"""One population's columns, under one reading, as the cells of a study."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import assumption, detail, warning
from lifetable.base.wording import plain
from lifetable.reading.options import ReadOptions, Span
from lifetable.reading.roles import EXPECTANCY, MEASURES, NET_MATERNITY, VALUES
from lifetable.reading.running_totals import may_be_a_running_total, only_grows
from lifetable.reading.tables import classes
from lifetable.reading.tables.draft import COUNTED, Draft
from lifetable.reading.tables.populations import Members
from lifetable.reading.tables.printed import Printed, from_columns
from lifetable.reading.tables.sheet_table import SheetTable
from lifetable.reading.tables.standing import as_standing_count
from lifetable.reading.tables.value_rules import guessed_scale
from lifetable.reading.time_units import UNITS, per_unit, unit_in, unit_of_ages
from lifetable.study.build import interpret
from lifetable.study.data import TableData
from lifetable.study.numbers import Cell, is_blank
from lifetable.study.roles import BIRTH_ROLES, ROLES
from lifetable.table.life_table import LifeTable


@dataclass
class Assembly:
    draft: Draft
    data: TableData
    table: LifeTable
    printed: list[Printed]


def assemble(sheet: SheetTable, members: Members, options: ReadOptions, span: Span | None) -> Assembly:
    sources = {role: each for role, each in members.items() if role in ROLES}
    checks = {role: sheet.numbers(each).values for role, each in members.items() if role not in ROLES}
    draft = Draft(sheet, options, span, checks.get(EXPECTANCY), sources, sheet.key_columns)
    for step in (
        _scale,
        _fill_empty_counts,
        _find_timing_of_births,
        _undo_running_totals,
        _doubt_rising_deaths,
        _find_unit,
        classes.doubt_middles,
        classes.take_durations,
        classes.named_classes_as_stages,
        classes.open_last_stage,
        classes.match_survival,
        classes.match_births,
        classes.match_nax,
        classes.time_open_class,
        _check_sexes,
    ):
        draft = step(draft)
    columns = {**draft.columns, **{role: list(_cells(draft, role)) for role in draft.values}}
    numbers = [sheet.part.numbers[row] for row in sheet.rows]
    size = _length(columns, len(numbers))
    if size < len(numbers):
        text = f"The table was taken to end before row {numbers[size]}, where its values stop."
        draft = draft.noting(detail(text))
    entered = TableData(
        {role: tuple(cells[:size]) for role, cells in columns.items()},
        draft.unit,
        births="flow" if draft.births_flow else None,
        rows=tuple(numbers[:size]),
    )
    data, table = interpret(as_standing_count(replace(entered, **options.for_table), draft), sheet.mark)
    printed = list(from_columns(draft.expectancy, checks.get(NET_MATERNITY)))
    return Assembly(draft, replace(data, rows=()), table, printed)


def _scale(draft: Draft) -> Draft:
    """Undo a scale such as “per 1,000”, whether the header states it or the values show it."""
    for role, each in draft.sources.items():
        numbers = draft.sheet.numbers(each)
        values, divisor = numbers.scaled(each.header, role), numbers.divisor(each.header, role)
        if guess := guessed_scale(role, values):
            values, divisor = values / guess, divisor * guess
        draft = draft.with_values(role, values)
        if divisor > 1:
            draft = draft.noting_on(role, f"was divided by {plain(divisor)}.")
        elif divisor < 1:
            draft = draft.noting_on(role, f"was multiplied by {plain(1 / divisor)}.")
    return draft


def _fill_empty_counts(draft: Draft) -> Draft:
    """A blank count is 0 after a qx of 1, and at an age that a catch has none of."""
    is_certain = np.atleast_1d(draft.values.get("mortality", 0)) == 1
    is_after_all_died = np.cumsum(is_certain) > is_certain
    for role in draft.values.keys() & {"survivors", "survivorship"}:
        counts, cells = draft.values[role], draft.sheet.cells(draft.sources[role])
        is_empty = np.array(list(map(is_blank, cells)))
        if role == "survivors" and draft.options.kind == "static" and is_empty.any():
            says_unknown = any(str(cell)[:1].isalpha() for cell in dropwhile(is_blank, reversed(cells)))
            note = warning if says_unknown else assumption
            text = f"An empty cell, a dash or NA under {draft.sources[role].name} was read as a count of 0."
            draft = draft.with_values(role, np.where(is_empty, 0, counts)).noting(note(text))
        elif (is_after_all_died & (counts == 0)).any():  # With no 0 among them, the table just ends.
            draft = draft.with_values(role, np.where(is_after_all_died & is_empty, 0, counts))
    return draft


def _find_timing_of_births(draft: Draft) -> Draft:
    return replace(draft, births_flow=bool(draft.births and draft.births.header.says("flow")))


def _undo_running_totals(draft: Draft) -> Draft:
    """A cumulative share dead is 1 − lx. Other running totals are left out, or refused if alone."""
    for role in ("mortality", "deaths", *BIRTH_ROLES):
        if role not in draft.sources or not draft.sources[role].header.says("cumulative"):
            continue
        values, family = draft.values[role], BIRTH_ROLES if role in BIRTH_ROLES else MEASURES
        if any(other != role and other in family for other in draft.sources):
            draft = draft.without(role)
        elif role == "mortality" and values[0] == 0 and np.nanmax(values) <= 1:
            how = "is the share that has died, so it was taken from 1 to give lx."
            draft = draft.turned_to_lx(role, 1 - values, how)
        else:
            raise LifeTableError(
                f"{draft.sources[role].name} is a running total. Give the figure for each age on its "
                "own, or leave the column out."
            )
    return draft


def _doubt_rising_deaths(draft: Draft) -> Draft:
    """Deaths may rise through wide classes of age, but seldom do from each visit to the very last."""
    key, ages = draft.sheet.key.header, draft.sheet.ages
    are_visits = key.says("time", *UNITS) and not key.says("age")
    if ages is None or not are_visits or draft.values.keys() & set(MEASURES) != {"deaths"}:
        return draft
    if only_grows(draft.values["deaths"], ages):
        return draft.noting(may_be_a_running_total(draft.sources["deaths"].name))
    return draft


def _find_unit(draft: Draft) -> Draft:
    durations, by_age = draft.sources.get("duration"), draft.sheet.key.role == "age"
    unit = draft.options.time_unit or draft.sheet.unit
    if not unit and durations:
        unit = unit_of_ages(durations.header.text)
    if not unit and draft.rates:
        header = draft.sources[draft.rates].header.text
        unit = per_unit(header) if by_age else unit_in(header) or per_unit(header)
    if unit:
        return replace(draft, unit=unit)
    if by_age or durations or draft.options.durations:
        text = "No unit of time is given, so years were assumed."
        return draft.noting(assumption(text, rests_on=["time_unit"]))
    return draft


def _check_sexes(draft: Draft) -> Draft:
    if draft.options.female_share is not None or not draft.births:
        return draft
    header = draft.births.header
    if header.says("both_sexes"):
        raise AmbiguousError(
            "The young are of both sexes, but growth counts daughters only. Say what share is female.",
            "female_share",
            {"0.5": "Half are female", "1": "Count them all"},
        )
    if (header.says("young") or header.symbol.lower() == "asfr") and not header.says("daughters"):
        text = "The young were all counted as daughters. If they are of both sexes, state the female share."
        return draft.noting(assumption(text, rests_on=["female_share"]))
    return draft


def _cells(draft: Draft, role: str) -> Iterator[Cell]:
    """Numbers where there are any, so that nothing later has to guess at commas."""
    source = draft.sources[role]
    as_typed = draft.sheet.numbers(source).values.tolist()
    for cell, value, typed in zip(draft.sheet.cells(source), draft.values[role].tolist(), as_typed):
        if math.isnan(value):
            yield cell
        else:
            yield value if value == typed else float(f"{value:.15g}")


def _length(columns: Mapping[str, Sequence[Cell]], size: int) -> int:
    """Ages that go on after the values stop belong to a longer table beside this one."""
    measures = set(columns) & set(VALUES)
    filled = size
    while filled > 1 and all(is_blank(columns[role][filled - 1]) for role in measures):
        filled -= 1
    leads_to_one_more_age = not {*COUNTED, "deaths", "survival_into"} & measures
    return min(filled + leads_to_one_more_age, size)
