"""Whether a grid of numbers by day looks like young, and not like survivors, sizes or a catch."""

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.reading.block import Column

_ANIMALS_WEIGHED = 200
_MOST_SLIPS = 5


def values_of(days: list[Column]) -> Floats:
    """Indexed [day, animal]."""
    return np.array([each.numbers(_ANIMALS_WEIGHED) for each in days])


def has_parts(values: Floats) -> bool:
    return bool(np.nansum(values % 1))


def could_be_young(values: Floats) -> bool:
    """Not survivors, which never rise; nor measurements, which are neither whole nor ever 0."""
    rises = (np.diff(values, axis=0) > 0).any()
    are_counts = (values == 0).any() or not has_parts(values)
    return bool(rises and are_counts and (values < -1).sum() < _MOST_SLIPS)


def are_ragged(values: Floats) -> bool:
    """Most have no young at first, and most stop before the last day."""
    return bool(np.isnan(values[-1]).mean() > 0.5 and (values[0] > 0).mean() < 0.5)
