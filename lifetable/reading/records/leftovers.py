"""Accounting for the columns that a list of animals did not use."""

from collections.abc import Collection, Iterator

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.notes import Note, assumption, detail, warning
from lifetable.base.wording import listed
from lifetable.reading.block import Column
from lifetable.reading.field import Field
from lifetable.reading.records.dates import holds_dates, holds_years
from lifetable.reading.records.rows import A_FOOTER, KeptRows
from lifetable.reading.time_units import unit_in
from lifetable.study.numbers import is_blank

# An age in whole years may be this far from the difference of two years or dates.
_ROUNDING = 1.001
_ROWS_COMPARED = 5000
# A column that nobody chose may give groups to compare, if it has no more values than this.
FEW_GROUPS = 5


def on_leftovers(
    spare: list[Field], used: Collection[str], ages: Floats, rows: KeptRows, *, are_bare_ages: bool
) -> Iterator[Note]:
    """A warning for each that could change the answer, beside the `used` roles and the ages, in years."""
    harmless, unknown = [], []
    numeric = [each for each in spare if each.column.holds_numbers and not each.chosen]
    young = [each.name for each in numeric if each.header.says("young", "fecundity")]
    clocks = [each.name for each in numeric if each.header.words.is_only("age", "time", "day", "week")]
    if young and clocks and set(used) == {"exit"}:
        yield warning(
            f"{clocks[0]} and {young[0]} were left out, and each row was taken as one whole life. If a row "
            "is a visit that counts young, say which columns hold the animal, its age and its young."
        )
    for each in spare:
        if each.chosen or not each.column.holds_numbers:
            harmless.append(each.name)
        elif doubt := _doubt(each, used, ages, rows):
            yield warning(f"{each.name} was left out, but {doubt}.")
        elif each.claims or _numbers_the_rows(each) or holds_years(each.column):
            harmless.append(each.name)
        else:
            unknown.append(each.name)
    left_out = f"Columns of numbers were left out: {listed(unknown, 12)}."
    if unknown and are_bare_ages:
        yield warning(f"{left_out} Nothing says that the ages are at death, so check that none of these is.")
    elif unknown:
        yield assumption(left_out)
    if harmless:
        yield detail(f"Columns left out: {listed(harmless, 12)}.")


def on_other_deaths(spare: list[Field], deaths: Column, rows: KeptRows) -> Iterator[Note]:
    """Where each stage has its own column of deaths, the one that was used misses some."""
    is_a_footer = np.isin(rows.numbers, rows.left_out.get(A_FOOTER, ()))
    for each in spare:
        says_death = each.claimed("death") or each.role == "death"
        if each.chosen or not says_death or not (each.column.holds_numbers or holds_dates(each.column)):
            continue
        pairs = zip(deaths.cells, each.column.cells)
        missed = np.array([is_blank(used) and not is_blank(own) for used, own in pairs]) & ~is_a_footer
        if missed.any():
            yield warning(
                f"{each.name} was left out, but it alone gives a death in row {rows.named(missed)}. Put all "
                "the deaths in one column."
            )


def possible_groups(spare: list[Field]) -> tuple[str, ...]:
    """The columns in which a few words come again and again, as an era or a sex does."""
    found = []
    for each in spare:
        cells = each.column.sample
        is_words = not each.column.holds_numbers and not each.header.says("remark", "identity")
        if is_words and not each.chosen and 1 < len(set(cells)) <= min(FEW_GROUPS, len(cells) / 2):
            found.append(each.column.label)
    return tuple(found)


def _numbers_the_rows(each: Field) -> bool:
    return bool((np.diff(each.column.numbers(_ROWS_COMPARED)) == 1).all())


def _lists_each_age_once(used: Collection[str], ages: Floats, rows: KeptRows) -> bool:
    """In order, and with no fates, as a tally does."""
    return set(used) <= {"exit", "death"} and bool((np.diff(ages[rows.kept]) > 0).all())


def _doubt(each: Field, used: Collection[str], ages: Floats, rows: KeptRows) -> str:
    header, values = each.header, each.column.numbers(_ROWS_COMPARED)
    if (
        each.header.says("measurement", "unrelated", "remark")
        or each.claimed("animal")
        or holds_years(each.column)
        or _numbers_the_rows(each)
    ):
        return ""
    if header.says("young", "fecundity") or each.column.is_flat:
        return ""
    are_counts = not np.nansum(values % 1) and np.nanmax(values) > 1
    is_one_animal = "animal" in used or "born" in used
    says_a_count = each.claimed("count") or header.symbol or header.says("count", "tally")
    if are_counts and not is_one_animal and (says_a_count or _lists_each_age_once(used, ages, rows)):
        return "it may be a number of animals. Each row was counted once, so say if that is what it holds"
    is_an_age = header.says("age") and each.role in ("exit", "death")
    if "born" in used and is_an_age and unit_in(header.text) in (None, "year"):
        differs = np.zeros(ages.size, dtype=bool)
        differs[: values.size] = np.abs(values - ages[: values.size]) > _ROUNDING
        if (differs := differs & rows.kept).any():
            return f"it differs from the age that the dates give, in row {rows.named(differs)}"
    return ""
