"""Projecting a starting population through the Leslie matrix of each scenario."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lifetable.core import limits
from lifetable.core.arrays import Floats, floats
from lifetable.core.errors import LifeTableError
from lifetable.core.leslie import Census, Leslie, from_rates
from lifetable.core.table import LifeTable
from lifetable.whatif.apply import Edit, with_room
from lifetable.whatif.changes import Change

# No real population comes near this; stopping here keeps every product finite.
CEILING = 1e100


def scenario_matrices(
    table: LifeTable, plans: Sequence[Sequence[Change]], *, census: Census = "post"
) -> list[Leslie]:
    """A matrix for each list of changes (empty for the baseline), all on the same classes.

    One starting population then suits them all, and any of them can be another's bad year.
    """
    roomy = with_room(table, plans)
    return [from_rates(Edit.of(table, plan, roomy).batch, census) for plan in plans]


def checked_start(model: Leslie, start: ArrayLike, steps: int) -> Floats:
    limits.check(steps, limits.STEPS, "steps", "Look less far ahead.")
    counts = floats(start, "start")
    if steps < 1 or counts.size != len(model):
        raise LifeTableError(
            f"Give a starting number for each of the {len(model)} classes, and at least one step."
        )
    if (bad := np.flatnonzero(~((counts >= 0) & (counts <= 1e15)))).size:
        raise LifeTableError(
            f"The starting number at age {model.labels[bad[0]]} must be from 0 to 1e15. Correct it."
        )
    if not counts.any():
        raise LifeTableError("The starting population is empty. Enter a number above 0 for at least one age.")
    return counts


def project(model: Leslie, start: ArrayLike, steps: int) -> Floats:
    """The number in each class at steps 0 to `steps`, one row a step; NaN once the total passes 1e100."""
    counts = np.full((min(max(steps, 0), limits.STEPS) + 1, len(model)), np.nan)
    counts[0] = checked_start(model, start, steps)
    for step in range(steps):
        following = model.advance(counts[step])
        if not following.sum() < CEILING:
            break
        counts[step + 1] = following
    return counts


def momentum(model: Leslie, start: ArrayLike) -> float | None:
    """The final size over the present one, if fecundity were scaled at once to just replace the population.

    None where the population has no births, or cycles and so has no final size.
    """
    counts = checked_start(model, start, 1)
    if model.period != 1:
        return None
    # R0 of the matrix: lifetime recruits of one individual in the first class.
    alive = np.append(1, np.cumprod(model.survival[:-1]))
    if model.loop:
        alive[-model.loop :] /= 1 - model.survival[-model.loop :].prod()
    steady = replace(model, young=model.young / (alive @ model.top_row), finite_rate=1.0)
    if steady.reproductive_value is None or steady.stable is None:
        return None
    return float(
        steady.reproductive_value @ counts / (steady.reproductive_value @ steady.stable) / counts.sum()
    )


def whole_animals(counts: Floats) -> Floats:
    """Counts rounded so that their total is kept."""
    return np.asarray(np.diff(np.rint(np.cumsum(counts)), prepend=0))
