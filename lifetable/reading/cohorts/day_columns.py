"""Which columns hold the young of one day after another."""

from lifetable.base.errors import LifeTableError
from lifetable.reading.block import IGNORE, THE_REST, Column
from lifetable.reading.cohorts.days import FEWEST_DAYS, UNHEADED, day_in, heading, names_days, series_among
from lifetable.reading.cohorts.stages import INSTAR, stages_among
from lifetable.reading.field import Field
from lifetable.reading.header import parse

# Columns such as E1, E2, E3 are taken for days only if there are this many.
_A_LONG_SERIES = 8


def days_among(fields: list[Field], insisted: bool, *, takes_the_rest: bool) -> list[Column]:
    chosen = [each.column for each in fields if each.chosen == "young"]
    if len(chosen) > 1:
        return chosen
    if chosen and not day_in(heading(chosen[0])):
        return _unheaded_after(chosen[0], fields)
    free = [each for each in fields if each.chosen in (None, "young") and not _is_an_instar(each)]
    series = series_among([each.column for each in free])
    unheaded = series.pop(UNHEADED, [])
    others = [each for each in fields if not _says_a_day(each) and each.column not in unheaded]
    stages = stages_among(others)
    has_stages = bool(stages)
    fewest = 1 if has_stages or takes_the_rest else FEWEST_DAYS
    plain = [own for stem, own in series.items() if names_days(stem) and len(own) >= fewest]
    # Young come after the stages. Before them, a lone “Egg 18” is a stage at 18 degrees.
    plain = [
        own
        for own in plain
        if takes_the_rest or len(own) >= FEWEST_DAYS or own[0].index > stages[0].column.index
    ]
    if plain:
        return max(plain, key=lambda own: (parse(own[0].header).says("young", "fecundity"), len(own)))
    if unheaded:
        before = [each for each in fields if each.column.index == unheaded[0].index - 1]
        if before and before[0].role == "young":
            return [before[0].column, *unheaded]  # “Eggs” over the first of many, as a merged cell is saved.
        # Before the stages, a column with no header numbers the rows.
        follows_stages = has_stages and unheaded[0].index > stages[-1].column.index
        if len(unheaded) >= fewest and (follows_stages or insisted or unheaded[0].header):
            return unheaded
    fewest = FEWEST_DAYS if insisted else _A_LONG_SERIES
    lettered = [own for stem, own in series.items() if len(stem) == 1 and len(own) >= fewest]
    if lettered or not takes_the_rest:
        return max(lettered, key=len, default=[])
    rest = [each.column for each in free if each.role in (IGNORE, "young") and each.column.holds_numbers]
    if not rest:
        raise LifeTableError(f"No columns are left for young={THE_REST}. Head them 1, 2, 3, or name one.")
    return rest


def _unheaded_after(first: Column, fields: list[Field]) -> list[Column]:
    unheaded = series_among([each.column for each in fields if not each.chosen]).get(UNHEADED)
    return [first, *unheaded] if unheaded and unheaded[0].index == first.index + 1 else []


def _says_a_day(each: Field) -> bool:
    day = day_in(heading(each.column))
    return bool(day and names_days(day.stem))


def _is_an_instar(each: Field) -> bool:
    return bool(INSTAR.fullmatch(each.header.text)) and not each.chosen
