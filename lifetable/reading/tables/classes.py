"""The steps that match survival, births and nax to how long each class or stage lasts."""

import re
from dataclasses import replace

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import assumption, warning
from lifetable.base.wording import plain, plural, quoted
from lifetable.reading.age_cells import age_in, is_named_age
from lifetable.reading.field import Field
from lifetable.reading.tables.draft import Draft
from lifetable.reading.tables.spans import durations_of, span_evidence
from lifetable.reading.time_units import per_unit
from lifetable.reading.trace import total
from lifetable.study.ages import Age
from lifetable.study.numbers import as_text, is_blank
from lifetable.table.survivorship import chained

# In a class wider than this, a time lived can be told from a fraction of the class.
_WIDE = 2
# A nax of this share of every wide class is a fraction of it, and not a time.
_LEAST_FRACTION = 0.2
# By a class's width, how far into it people put its middle: 5-9 is written as 7 or 7.5.
_MIDDLES = {5: (2, 2.5), 10: (4.5, 5)}
_FEWEST_MIDDLES = 4


def doubt_middles(draft: Draft) -> Draft:
    """Deaths are counted within a class, so a sheet may name the class by its middle."""
    ages, written = draft.sheet.ages, draft.sheet.classes
    if ages is None or ages.size < _FEWEST_MIDDLES or any(age.end for age in written) or draft.unit != "year":
        return draft
    if draft.values.keys().isdisjoint(("deaths", "death_rate")):
        return draft
    last = ages[-_FEWEST_MIDDLES:]
    width = last[1] - last[0]
    offset = last[0] % width if width else 0
    if (np.diff(last) != width).any() or offset not in _MIDDLES.get(width, ()):
        return draft
    if offset == 5 and ages[0] != offset:
        return draft  # 0, 1, 5, 15, 25 are where the usual classes of a census start.
    start = last[0] - offset
    text = (
        f"Ages such as {plain(last[0])} and {plain(last[1])} may be the middles of classes. A life table "
        "takes them as the starts, so lives would be too long. If they are middles, write each class as a "
        f"range, such as {plain(start)}-{plain(start + width - 1)}."
    )
    return draft.noting(warning(text, rests_on=["ages"]))


def take_durations(draft: Draft) -> Draft:
    if draft.options.durations is None:
        return draft
    lengths, rows = re.findall(r"[\d.]+\+?", draft.options.durations), len(draft.sheet.rows)
    if draft.sheet.key.role != "stage" or len(lengths) != rows:
        raise AmbiguousError(
            "Durations need a table of stages, and one number for each: there are "
            f"{rows} rows and {len(lengths)} durations.",
            "durations",
            {"LIST": ""},
        )
    return draft.with_cells("duration", lengths)


def named_classes_as_stages(draft: Draft) -> Draft:
    """Ages that give way to names, as in “0-1, 2-3, prime, old”, are stages if a column has their widths."""
    sheet = draft.sheet
    if sheet.key.role != "age" or sheet.classes:
        return draft
    labels = sheet.cells(sheet.key)
    ages = [age_in(label, sheet.mark) for label in labels]
    names = [label for label, age in zip(labels, ages) if not age]
    if not all(is_named_age(name) and not is_blank(name) for name in names):
        return draft
    if "duration" in draft.sources and _are_widths(draft, draft.sources["duration"], ages):
        return replace(draft, columns={"stage": [as_text(label) for label in labels]})
    spare = [each for each in sheet.part.fields if each is not sheet.key and not each.chosen]
    for each in spare:
        if each not in draft.sources.values() and _are_widths(draft, each, ages):
            raise AmbiguousError(
                f"{quoted(names[0])} is a name and not an age, so each class needs a duration. Does "
                f"{each.name} hold them? If not, write that class as a range of ages.",
                "column",
                {f"duration={each.column.label}": f"{each.name} is how long each class lasts"},
            )
    return draft


def _are_widths(draft: Draft, column: Field, ages: list[Age | None]) -> bool:
    """Added up from birth, its numbers lead to every age that is given, and there is one beyond 0."""
    widths = draft.sheet.numbers(column).values[:-1]
    given = [(age.start, start) for age, start in zip(ages, np.append(0, np.cumsum(widths))) if age]
    if not (widths > 0).all() or not all(np.isclose(age, start) for age, start in given):
        return False
    return column.role == "duration" or any(age > 0 for age, _ in given)


def open_last_stage(draft: Draft) -> Draft:
    """A last duration such as “>12” or “12 ou mais” is written as 12+."""
    if "duration" not in draft.values or "age" in draft.columns:
        return draft
    *earlier, last = draft.sheet.cells(draft.sources["duration"])
    length = age_in(last, draft.sheet.mark)
    if not (length and length.open):
        return draft
    numbers = draft.values["duration"].tolist()
    cells = [cell if np.isnan(number) else number for cell, number in zip(earlier, numbers)]
    return draft.with_cells("duration", [*cells, f"{as_text(length.start)}+"])


def match_survival(draft: Draft) -> Draft:
    """A survival rate is either for each step of time, or for its whole class."""
    if not (role := draft.rates):
        return draft
    sheet, rates, widths = draft.sheet, draft.sources[role], draft.widths()
    survival = draft.values[role] if role == "survival" else 1 - draft.values[role]
    if not widths:
        return _check_untimed_stages(draft, role, survival[-1]) if sheet.key.role == "stage" else draft
    like_stages = bool(sheet.stages) or any(age.end for age in sheet.classes)
    spans = tuple(
        span_evidence(rates, widths, draft.unit, by_duration=not sheet.classes, like_stages=like_stages)
    )
    if not spans:
        return draft
    draft, own_unit = replace(draft, spans=spans), per_unit(rates.header.text) or draft.unit
    span = draft.span or ("step" if total(spans, "step") >= total(spans, "class") else "class")
    if span == "step" and (sheet.classes or own_unit != draft.unit):
        return _classes_as_stages(draft, role, own_unit)
    if span == "step" or sheet.classes:
        return draft
    if (bad := np.flatnonzero(~((survival >= 0) & (survival <= 1))[:-1])).size:
        number = sheet.part.numbers[sheet.rows[bad[0]]]
        raise LifeTableError(f"Row {number}: {rates.name} must be a number from 0 to 1. Correct it.")
    how = "is for each whole stage, so it was multiplied along to give lx."
    return draft.turned_to_lx(role, chained(survival), how)


def _check_untimed_stages(draft: Draft, role: str, last_survival: float) -> Draft:
    rates = draft.sources[role]
    if (unit := per_unit(rates.header.text)) and draft.span != "class":
        raise AmbiguousError(
            f"{rates.name} is for one {unit}, so the result depends on how many {plural(unit)} each stage "
            "lasts. Give each stage's duration, such as 1, 3, 1+, where + means that the last has no "
            "set end.",
            "durations",
            {"LIST": ""},
        )
    if last_survival > 0 and draft.span is None and draft.births:
        text = (
            f"{rates.name} was taken as the chance of getting through each whole stage, with adults "
            "breeding once. If it is for each year, R0 is wrong: give the duration of each stage."
        )
        return draft.noting(warning(text, rests_on=["ages", "survivors"]))
    return draft


def _classes_as_stages(draft: Draft, role: str, unit: str) -> Draft:
    """With survival for each step, classes of several steps are stages, which the study expands."""
    classes = draft.sheet.classes
    if unit != draft.unit or classes[0].start or any(age.start % 1 for age in classes):
        raise LifeTableError(
            f"{draft.sources[role].name} is per {unit}, but the classes are not whole {plural(unit)} from "
            "age 0. Give the survival from each age to the next, under a header such as gx."
        )
    columns = dict(draft.columns)
    ages = columns.pop("age")
    columns.setdefault("stage", [f"Age {as_text(age)}" for age in ages])
    return replace(draft, columns=columns).with_cells("duration", durations_of(classes))


def match_births(draft: Draft) -> Draft:
    """A fertility rate is for each unit of time, and so is spread through a wider class."""
    if "age" not in draft.columns or "fecundity" not in draft.values or not (gaps := draft.widths()):
        return draft
    header, fecundity = draft.sources["fecundity"].header, draft.values["fecundity"]
    says_per_unit = per_unit(header.text) == draft.unit or header.symbol.lower() in ("asfr", "nfx")
    beside_death_rates = bool({"death_rate", "population"} & set(draft.values)) and header.says("rate")
    widths = np.append(gaps, gaps[-1])
    if not (says_per_unit or beside_death_rates) or (widths[fecundity > 0] == 1).all():
        return draft
    draft = replace(draft, births_flow=True).with_values("fecundity", fecundity * widths)
    return draft.noting_on("fecundity", f"is per {draft.unit}, so it was multiplied by each class's width.")


def match_nax(draft: Draft) -> Draft:
    if "age" not in draft.columns or "nax" not in draft.values:
        return draft
    nax, gaps = draft.values["nax"][:-1], np.array(draft.widths())
    wide = gaps > _WIDE
    if not (wide.any() and (nax <= 1).all() and (nax[wide] > _LEAST_FRACTION).all()):
        return draft
    draft = draft.with_cells("nax", [*(nax * gaps).tolist(), ""])
    return draft.noting_on("nax", "was read as a fraction of each class, and multiplied by its width.")


def time_open_class(draft: Draft) -> Draft:
    """Only the publisher's own life expectancy says how long an open class lasts."""
    if "age" not in draft.columns or draft.expectancy is None or not draft.expectancy[-1] > 0:
        return draft
    classes, nax, time_left = draft.sheet.classes, draft.values.get("nax"), float(draft.expectancy[-1])
    if draft.births or "population" in draft.values or (nax is not None and not np.isnan(nax[-1])):
        return draft
    if not (classes and classes[-1].open):
        # It is open all the same if everyone dies there, but later than its width would allow.
        widths, dying = draft.widths(), draft.values.get("mortality")
        if not (widths and dying is not None and dying[-1] == 1 and time_left > widths[-1]):
            return draft
        last = f"{as_text(float(classes[-1].start))}+"
        text = f"The last row was read as {last}, since its life expectancy is longer than one class."
        draft = draft.with_cells("age", [*draft.columns["age"][:-1], last])
        draft = draft.noting(assumption(text, rests_on=["ages"]))
    if nax is not None:
        return draft.with_values("nax", np.append(nax[:-1], time_left))
    earlier = draft.columns.get("nax", [""] * len(draft.sheet.rows))[:-1]
    return draft.with_cells("nax", [*earlier, time_left])
