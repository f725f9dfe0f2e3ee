"""Slow, plain versions of the mathematics, and random tables, for checking the package against."""

import math

import numpy as np
from scipy.optimize import brentq

from lifetable import LifeTable

PART_B = LifeTable(ages=[0, 1, 2, 3, 4], survivors=[1000, 900, 250, 10, 0], fecundity=[0, 0, 4, 0, 0])


def euler_root(ages, maternity):
    pairs = [(age, math.log(young)) for age, young in zip(ages, maternity) if young > 0]
    return brentq(lambda r: np.logaddexp.reduce([log - r * age for age, log in pairs]), -200, 200, xtol=1e-15)


def written_out(table, steps=3000):
    """The same population as a closed table, with its open class repeated until nobody is left."""
    if not table.open_last:
        return table
    width, survival = table.widths[-1], table.survival[-1]
    later = np.arange(1, steps)
    return LifeTable(
        [*table.ages, *(table.ages[-1] + width * later)],
        [*table.survivors, *(table.survivors[-1] * survival**later)],
        [*table.fecundity, *[table.fecundity[-1]] * later.size],
        born=table.born,
        births=table.births,
    )


def random_table(seed, *, flow=None):
    """Any mix of uneven ages, a late start, an open class, births at age 0 and post-reproductive ages."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 9))
    gaps = random.integers(1, 4, size - 1) if random.random() < 0.4 else np.ones(size - 1)
    late = random.random() < 0.25
    ages = (np.append(0, np.cumsum(gaps)) + 2 * late) * random.choice([1, 0.5, 8])
    survivors = np.round(1000 * np.cumprod(np.append(1, random.uniform(0.4, 0.95, size - 1))), 1)
    fecundity = np.round(random.uniform(0.3, 3, size) * (random.random(size) < 0.6), 2)
    fecundity[0] = 0.2 * (random.random() < 0.2)
    fecundity[random.integers(1, size - 1)] += 0.5
    is_open = random.random() < 0.35
    if not is_open and random.random() < 0.5:
        survivors[-1] = 0
    return LifeTable(
        ages,
        survivors,
        fecundity,
        born=1250 if late else None,
        open_survival=round(random.uniform(0.2, 0.6), 2) if is_open else None,
        births="flow" if (random.random() < 0.25 if flow is None else flow) else "pulse",
    )
