"""What the shape of a column's values says about it. A stray value is left to be reported by its row."""

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.reading.block import IGNORE
from lifetable.reading.field import Field, Scene
from lifetable.reading.roles import EXPECTANCY, MEASURES, RATES, VALUES
from lifetable.reading.rule import Points, Rules
from lifetable.reading.time_units import per_unit
from lifetable.reading.trace import MARGIN, total
from lifetable.study.roles import BIRTH_ROLES

_HIGHEST_DEATH_RATE = 1.5
_ADDS_UP = 0.005
# Old gravestones go back this far.
_YEARS = (1500, 2100)

VALUE_RULES = Rules()
rule = VALUE_RULES.add


def rises(values: Floats) -> bool:
    return bool((np.diff(values) > 0).any())


def _falls(values: Floats) -> bool:
    return values.size > 1 and not rises(values) and bool(values[0] > values[-1])


def _mostly_above_one(values: Floats) -> bool:
    return bool((values > 1).sum() > (values > 0).sum() / 2)


def holds_years(values: Floats) -> bool:
    return values.size > 2 and _YEARS[0] < values.min() <= values.max() < _YEARS[1] and not (values % 1).any()


def guessed_scale(role: str, values: Floats) -> float | None:
    """100 or 1,000, for rates that can only be meant per cent or per 1,000."""
    if role not in RATES or not _mostly_above_one(values):
        return None
    largest = np.nanmax(values)
    if largest <= 100:
        return 100
    return 1000 if largest <= 1000 and role == "mortality" else None


def _is_plainly_a_rate(field: Field) -> bool:
    return field.header.says("next") or bool(per_unit(field.header.text))


@rule("is never above 1, as a count would be")
def counts_are_above_one(field: Field, scene: Scene) -> Points:
    return {"survivors": -4, "population": -4} if field.known().max() <= 1 else {}


@rule("is above 1, which a chance cannot be")
def chances_are_at_most_one(field: Field, scene: Scene) -> Points:
    too_large = [role for role in (*RATES, "death_rate") if _mostly_above_one(field.known(role))]
    return {role: -4 if guessed_scale(role, field.known(role)) else -6 for role in too_large}


@rule("rises with age, which lx cannot")
def survivorship_never_rises(field: Field, scene: Scene) -> Points:
    goes_up = np.diff(field.known()) > 0
    if scene.kind == "static" or not goes_up.any():
        return {}
    could_be_a_slip = goes_up.sum() == 1 and goes_up.size > 3 and not goes_up[0]
    return {"survivorship": -1 if could_be_a_slip else -4}


@rule("starts at 1 and never rises, as lx does")
def survivorship_starts_at_one(field: Field, scene: Scene) -> Points:
    values = field.known("survivorship")
    return {"survivorship": 2} if values[0] == 1 and _falls(values) and not _is_plainly_a_rate(field) else {}


@rule("starts after birth and never rises, as lx would")
def survivorship_may_start_late(field: Field, scene: Scene) -> Points:
    values = field.known("survivorship")
    in_words_only = not (field.header.symbol or field.header.letter or _is_plainly_a_rate(field))
    return (
        {"survivorship": 2}
        if in_words_only and not scene.from_birth and values[0] < 1 and _falls(values)
        else {}
    )


@rule("is below 1 at birth, where lx is 1")
def survivorship_is_one_at_birth(field: Field, scene: Scene) -> Points:
    return {"survivorship": -1} if scene.from_birth and field.known("survivorship")[0] < 1 else {}


@rule("starts at a round number born")
def a_radix_starts_lx(field: Field, scene: Scene) -> Points:
    first = field.known()[0]
    is_radix = first > 1 and np.log10(first) % 1 == 0 and _falls(field.known())
    return {"survivorship": 2} if field.header.symbol == "Lx" and is_radix else {}


@rule("is exactly 1 at birth and then dips and recovers, as survival into each age does")
def survival_into_starts_at_one(field: Field, scene: Scene) -> Points:
    values = field.known("survival")
    dips = values.size > 2 and values[0] == 1 and values[1] < 1 and rises(values)
    return {"survival_into": 2} if dips and not field.header.says("next") else {}


@rule("starts at exactly 1, so nobody would die in the first class")
def a_first_rate_of_one_is_odd(field: Field, scene: Scene) -> Points:
    return {"survival": -1} if survival_into_starts_at_one(field, scene) else {}


@rule("does not start at 1, as survival into the first age would")
def survival_into_is_one_at_birth(field: Field, scene: Scene) -> Points:
    return {"survival_into": -1} if scene.from_birth and field.known("survival")[0] != 1 else {}


@rule("is far longer than any life in the table")
def expectancy_is_a_length_of_life(field: Field, scene: Scene) -> Points:
    too_long = scene.ages is not None and field.known()[0] > 20 * (scene.ages[-1] + 1)
    return {EXPECTANCY: -6} if too_long else {}


@rule("is given per so many born", puts_forward=True)
def survivors_per_thousand_are_lx(field: Field, scene: Scene) -> Points:
    per, values = field.header.per, field.known()
    if field.role != "survivors" or not per or values.max() > per:
        return {}
    return {"survivorship": 6} if values[0] < per or field.numbers.signed.any() else {}


@rule("counts ages at death", puts_forward=True)
def counts_of_ages_at_death_are_deaths(field: Field, scene: Scene) -> Points:
    is_bare_count = field.role == "survivors" and not (field.header.says("alive") or field.header.symbol)
    alone = not scene.beside(field, "deaths")
    return {"deaths": 8} if is_bare_count and alone and scene.key.header.says("dying") else {}


@rule("stands beside s in a table of stages, where g is the chance of growing on", puts_forward=True)
def g_beside_s_is_growth(field: Field, scene: Scene) -> Points:
    beside_s = any(other.header.text.lower() == "s" for other in scene.fields)
    return {IGNORE: 8} if field.header.text.lower() == "g" and beside_s and scene.key.role == "stage" else {}


@rule("adds up to the whole cohort, so it may be each age's share of the deaths")
def deaths_add_up(field: Field, scene: Scene) -> Points:
    values, whole = field.known(), field.header.per or 1
    adds_up = any(abs(values.sum() / size - 1) < _ADDS_UP and values[-1] < size for size in (1, whole))
    return {"deaths": 2} if adds_up and not field.header.symbol else {}


@rule("does not add up to a cohort, so it may be a rate", puts_forward=True)
def deaths_per_thousand_may_be_a_rate(field: Field, scene: Scene) -> Points:
    scaled = field.header.per or field.known().max() < 1
    if field.role != "deaths" or not scaled or deaths_add_up(field, scene) or field.header.symbol:
        return {}
    return {} if scene.beside(field, *MEASURES) else {"mortality": 5, "death_rate": 5}


@rule("holds fractions that add up to no cohort")
def deaths_are_counts_or_shares(field: Field, scene: Scene) -> Points:
    values = field.known()
    is_loose = values.max() <= 1 and (values % 1).any() and abs(values.sum() - 1) > _ADDS_UP
    return {"deaths": -2} if is_loose and not field.claimed("deaths") else {}


@rule("is for classes of one unit, in which the two kinds of death rate are nearly the same")
def a_death_rate_in_single_years_is_qx(field: Field, scene: Scene) -> Points:
    single = scene.widths is None or (scene.widths == 1).all()
    return {"mortality": 2} if single and field.header.says("death_rate") else {}


@rule("is above 0 from birth, so it may be a death rate, as in human tables")
def a_death_rate_is_never_zero(field: Field, scene: Scene) -> Points:
    values = field.known()
    could_be = scene.ages is not None and scene.from_birth and (values > 0).all()
    return (
        {"death_rate": 1}
        if could_be and field.claimed("fecundity") and np.median(values) < _HIGHEST_DEATH_RATE
        else {}
    )


@rule("is 0 at birth, which a death rate is not")
def a_death_rate_is_not_zero_at_birth(field: Field, scene: Scene) -> Points:
    return {"death_rate": -8} if not field.values("death_rate")[0] > 0 and field.claimed("fecundity") else {}


@rule("fits inside each class, as the time lived by those who die does")
def nax_fits_in_its_class(field: Field, scene: Scene) -> Points:
    if scene.widths is None or not scene.beside(field, *MEASURES):
        return {}
    values = field.values("nax")
    return {"nax": 4} if values[0] < scene.widths[0] and not (values > scene.widths)[:-1].any() else {}


@rule("is longer than most classes, which the time lived in them cannot be")
def nax_is_no_longer_than_its_class(field: Field, scene: Scene) -> Points:
    if scene.widths is None or field.header.symbol != "ax":
        return {}
    return {"nax": -4} if (field.values("nax") > scene.widths).mean() > 0.5 else {}


@rule("equals the gaps between the ages", puts_forward=True)
def a_width_is_the_gap_to_the_next_age(field: Field, scene: Scene) -> Points:
    could_be = field.header.letter.lower() == "n" or field.header.symbol == "nx" or field.claimed("duration")
    if scene.widths is None or not could_be or not scene.beside(field, *MEASURES):
        return {}
    return {"duration": 8} if np.allclose(field.values("duration")[:-1], scene.widths[:-1]) else {}


@rule("rises with age where the lx beside it does not, so it is a raw count", puts_forward=True)
def a_raw_count_gives_way_to_lx(field: Field, scene: Scene) -> Points:
    is_raw = field.role == "survivors" and scene.kind is None and rises(field.known())
    smoothed = any(_falls(other.known()) for other in scene.beside(field, "survivorship"))
    return {IGNORE: 8} if is_raw and smoothed else {}


@rule("holds calendar years")
def years_are_not_counts(field: Field, scene: Scene) -> Points:
    values, header = field.known(), field.header
    if not holds_years(values) or header.symbol or scene.beside(field, "population"):
        return {}
    if header.says("calendar") and not header.says("per", "count", "alive"):
        return dict.fromkeys(VALUES, -12)
    # A cohort of about 2,000 may look like years, but it falls.
    doubted = ("deaths", *BIRTH_ROLES) if _falls(values) else ("deaths", "survivors", *BIRTH_ROLES)
    return {} if header.says("count") else dict.fromkeys(doubted, -4.5)


def allows(field: Field, role: str) -> bool:
    """Nothing in the values speaks strongly against it."""
    against = total((reason for reason in field.evidence if reason.points < 0), role)
    if role == "survival_into" and against:
        return False
    return against > -MARGIN or (bool(guessed_scale(role, field.known(role))) and rises(field.known()))
