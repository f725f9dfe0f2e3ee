"""Telling the dead so far from those newly dead, in a table or in a tally of animals."""

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.notes import Note, warning

# Fewer rises than this could come with no fall by chance.
_FEWEST_RISES = 5


def only_grows(counts: Floats, ages: Floats) -> bool:
    """They never fall, except where the ages start again. Rows with no count are passed over."""
    given = ~np.isnan(counts)
    changes = np.diff(counts[given])[np.diff(ages[given]) > 0]
    return bool((changes >= 0).all() and np.count_nonzero(changes) >= _FEWEST_RISES)


def may_be_a_running_total(name: str) -> Note:
    return warning(f"{name} may be a running total, but was taken as the number in each row.")
