"""Which squares are populations, what each is called, and which of them the user wants."""

from typing import NamedTuple

import numpy as np

from lifetable.base import limits
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import listed, quoted
from lifetable.reading.matrices.captions import part_named, title_of, without_part
from lifetable.reading.matrices.square import Square
from lifetable.reading.options import ReadOptions
from lifetable.reading.vocabulary import name_key, words

_ROUNDING = 0.0011
# Most SEs are less than this share of their rates, and most rates of another site are not.
_LARGEST_SPREAD = 0.5


class Named(NamedTuple):
    name: str
    parts: list[Square]
    """The whole matrix, or its transitions and then its births."""


def named(squares: list[Square]) -> list[Named]:
    squares = [squares[0], *(square for square in squares[1:] if not _is_worked_out(square, squares[0]))]
    populations = _joined([Named(name, [square]) for name, square in zip(_names(squares), squares)])
    if len(populations) == 1:
        return [populations[0]._replace(name="")]
    names = [each.name for each in populations]
    return [
        each._replace(name=f"{each.name or 'Matrix'} {at}")
        if not each.name or names.count(each.name) > 1
        else each
        for at, each in enumerate(populations, 1)
    ]


def _is_worked_out(square: Square, first: Square) -> bool:
    """Such as “Elasticities” or “Standard error”, but not “Stable site”."""
    if is_spread_of(square, first, "standard_error", "standard_deviation"):
        return True
    titles = [words(title) for title in (*square.caption[:1], square.corner) if words(title)]
    return any(said.has("sensitivity") or "derived" in said[-1].concepts for said in titles)


def is_spread_of(square: Square, first: Square, *kinds: str) -> bool:
    """It has a title such as “SE”, and is too small to be the matrix of a site in the south-east."""
    titles = (words(title) for title in (*square.caption[:1], square.corner))
    is_titled = any(said and not said[-1].concepts.isdisjoint(kinds) for said in titles)
    if not is_titled or square.rates.shape != first.rates.shape:
        return False
    filled = (square.rates > 0) & (first.rates > 0)
    return bool(filled.any() and np.median(square.rates[filled] / first.rates[filled]) < _LARGEST_SPREAD)


def _names(squares: list[Square]) -> list[str]:
    """The kind of title that tells most of them apart."""
    kinds = zip(*map(title_of, squares))
    return list(max(kinds, key=lambda titles: len(set(titles) - {""})))


def _joined(populations: list[Named]) -> list[Named]:
    """Transitions take the births that stand next to them. A square that is just their sum is left out."""
    joined = list(populations)
    for moves in (each for each in populations if part_named(each.name) == "U"):
        at = next(at for at, each in enumerate(joined) if each is moves)
        after, before = joined[at + 1 : at + 3], joined[max(at - 1, 0) : at]
        is_births_first = before and _are_births_of(before[0], moves)
        births = before if is_births_first else after[: 1 + all(_are_births_of(e, moves) for e in after)]
        if not births or not _are_births_of(births[0], moves):
            continue
        parts = [*moves.parts, *(each.parts[0] for each in births)]
        total = np.sum([part.rates for part in parts], axis=0)
        joined[at] = Named(without_part(moves.name), parts)
        joined = [each for each in joined if not any(each is one for one in births) and not _is(each, total)]
    return joined


def _are_births_of(births: Named, moves: Named) -> bool:
    """Not two whole matrices with names such as “Low survival” and “Low fecundity”."""
    young, surviving = births.parts[0].rates, moves.parts[0].rates
    if part_named(births.name) != "F" or young.shape != surviving.shape:
        return False
    in_both = np.count_nonzero((young != 0) & (surviving != 0))
    return bool(2 * in_both <= np.count_nonzero(surviving))


def _is(population: Named, total: np.ndarray) -> bool:
    rates = population.parts[0].rates
    is_whole = len(population.parts) == 1 and rates.shape == total.shape
    return is_whole and bool(np.allclose(rates, total, atol=_ROUNDING))


def chosen(populations: list[Named], options: ReadOptions) -> list[Named]:
    """Those that `header_row` and `where` leave."""
    if options.header_row is not None:
        rows = [each.parts[0].first_row for each in populations if each.parts[0].top]
        if options.header_row not in rows:
            remedy = f"Choose row {listed(map(str, dict.fromkeys(rows)))}, or" if rows else "It has none, so"
            raise LifeTableError(
                f"Row {options.header_row} holds no matrix's labels. {remedy} leave the header row out."
            )
        populations = [each for each in populations if each.parts[0].first_row >= options.header_row]
    for header in dict.fromkeys(header for header, _ in options.where):
        values = [value for other, value in options.where if other == header]
        for value in values:
            if not any(_matches(each, header, value) for each in populations):
                names = listed(quoted(each.name) for each in populations if each.name)
                remedy = f"Choose from {names}." if names else "There is only one, so leave that choice out."
                raise LifeTableError(f"No matrix here has {quoted(header)} of {quoted(value)}. {remedy}")
        populations = [each for each in populations if any(_matches(each, header, v) for v in values)]
    limits.check(len(populations), limits.GROUPS, "matrices", "Keep only some (--where Year=2001).")
    return populations


def _matches(population: Named, header: str, value: str) -> bool:
    """By the column of that header, or by a caption such as “2001” or “Year 2001”."""
    square = population.parts[0]
    tags = {name_key(key): name_key(tag) for key, tag in square.tags.items()}
    if any(tags):
        return tags.get(name_key(header)) == name_key(value)
    titles = {name_key(title) for title in (population.name, *title_of(square))} - {""}
    return not titles.isdisjoint(
        name_key(title) for title in (value, f"{header} {value}", f"{header}: {value}")
    )
