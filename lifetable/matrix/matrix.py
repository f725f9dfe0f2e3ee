"""A projection matrix, A = U + F, and what follows from it (Caswell 2001, chapters 4, 5 and 9)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lifetable.base import limits
from lifetable.base.arrays import Flags, Floats, Indices, defined, floats, frozen, log, ratio
from lifetable.base.cached import cached
from lifetable.base.errors import LifeTableError
from lifetable.base.frames import pd
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.results import Result
from lifetable.base.wording import as_given, figure, listed, plain, quoted
from lifetable.matrix.algebra import largest_eigenvalue, leading_vector, reached
from lifetable.table.growth import trend
from lifetable.table.summary import outlasting

Census = Literal["post", "pre"]
# Printed rates are rounded, so a stage's survival may add up to a little over 1.
MOST_SURVIVAL = 1.01
_LARGEST_RATE = 1e12
_SAME, _STEADY = 1e-9, 1e-12
UNMARKED = (
    "It is not yet known which cells of the matrix are births, so R0, G and the what-ifs must wait. Mark "
    'them under the matrix, on Compare (--birth-cells top, or cells such as "1,3;2,3").'
)


class Matrix(Result):
    """A column is the stage now, and a row the stage one step later. Undefined results are None.

    transitions  U: staying, growing and shrinking. If `fertility` is None, the whole matrix.
    fertility    F: births. None until it is known which cells are births.
    census       After breeding ("post"), F includes the mother's survival. Before it ("pre"), the young's.

    >>> birds = Matrix([[0.3, 0], [0.4, 0.9]], [[0, 0.5], [0, 0]], stages=["Juvenile", "Adult"])
    >>> round(birds.net_reproductive_rate, 3), round(birds.finite_rate, 3)
    (2.857, 1.139)
    """

    step: float
    census: Census
    finite_rate: float
    """λ per step, of the stages that can still lead to a birth."""
    survival: Floats
    ages: Floats | None
    """The age of each class, if the classes are ages."""
    assumptions: tuple[Note, ...]
    births_known = True

    def __init__(
        self,
        transitions: ArrayLike,
        fertility: ArrayLike | None = None,
        *,
        stages: Sequence[str] | None = None,
        census: Census = "pre",
        step: float = 1.0,
        notes: Sequence[Note] = (),
    ) -> None:
        moves = floats(transitions, "transitions", (2,))
        births = np.zeros_like(moves) if fertility is None else floats(fertility, "fertility", (2,))
        labels = list(stages or (f"Stage {number}" for number in range(1, len(moves) + 1)))
        _check(moves, births, labels, births_known=fertility is not None)
        if census not in ("post", "pre") or not 0 < step < _LARGEST_RATE:
            raise LifeTableError("A matrix needs a census of “post” or “pre”, and a step above 0.")
        self._given = (frozen(moves), frozen(births), labels)
        self.census, self.step, self.assumptions = census, step, tuple(notes)
        self.births_known, self.ages = fertility is not None, None
        totals = moves.sum(axis=0)
        self.survival = frozen(np.where(np.abs(totals - 1) < _SAME, 1, totals))
        self.finite_rate = largest_eigenvalue(self._among(self.fertile))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def labels(self) -> list[str]:
        return list(self._given[2])

    @property
    def transitions(self) -> Floats:
        return self._given[0]

    @property
    def fertility(self) -> Floats:
        return self._given[1]

    @cached
    def matrix(self) -> Floats:
        return self.transitions + self.fertility

    def with_rates(self, transitions: Floats, fertility: Floats, notes: Sequence[Note] = ()) -> Matrix:
        return Matrix(
            transitions, fertility, stages=self.labels, census=self.census, step=self.step, notes=notes
        )

    def at_replacement(self, total: float) -> Matrix:
        """With the births divided by R0."""
        return self.with_rates(self.transitions, self.fertility / total)

    def times(self, steps: int) -> Floats:
        """The time at each census, from 0."""
        return np.asarray(np.round(np.arange(steps + 1) * self.step, 12), dtype=float)

    def advance(self, counts: Floats) -> Floats:
        """One step, for each row of `counts`."""
        return counts @ self.matrix.T

    @property
    def dominant_eigenvalue(self) -> float:
        return self.finite_rate

    @cached
    def fertile(self) -> Flags:
        """The stages that can still lead to a birth. Until the births are known, any may."""
        if not self.births_known:
            return np.ones(len(self), dtype=bool)
        return reached(self.transitions.T, self.fertility.sum(axis=0) > 0)

    @cached
    def _barren(self) -> Flags:
        """The other stages, as far as anyone gets to them."""
        return reached(self.matrix, self.fertile) & ~self.fertile

    def _among(self, stages: Flags) -> Floats:
        return self.matrix[np.ix_(stages, stages)]

    @cached
    def _lingering(self) -> float:
        """The share of the barren that is left after a step, over λ."""
        return largest_eigenvalue(self._among(self._barren)) / self.finite_rate

    @cached
    def _structure(self) -> Floats | None:
        """The right eigenvector, on any scale. It is NaN in barren stages that outlast the breeders."""
        if (breeders := leading_vector(self._among(self.fertile))) is None:
            return None
        shares, barren = np.zeros(len(self)), self._barren
        shares[self.fertile] = breeders
        if self._lingering > 1 - _SAME:
            shares[barren] = np.nan
        else:
            leaving = self.finite_rate * np.eye(barren.sum()) - self._among(barren)
            shares[barren] = np.linalg.solve(leaving, self.matrix[barren] @ shares)
        return shares

    @cached
    def usual_mix(self) -> Floats | None:
        """The stable distribution, with any stage that outlasts the breeders left empty."""
        if not self.finite_rate or self._structure is None:
            return None
        return np.asarray(np.nan_to_num(self._structure) / np.nansum(self._structure))

    @cached
    def _outlasting(self) -> list[str]:
        if not self.finite_rate or self._structure is None:
            return []
        return [label for label, share in zip(self.labels, self._structure) if np.isnan(share)]

    @property
    def stable(self) -> Floats | None:
        """The stable distribution, summing to 1."""
        return None if self._outlasting else self.usual_mix

    @cached
    def reproductive_value(self) -> Floats | None:
        """The left eigenvector, 1 in the first class that has any value."""
        if not self.finite_rate or (breeders := leading_vector(self._among(self.fertile).T)) is None:
            return None
        values = np.zeros(len(self))
        values[self.fertile] = breeders / breeders[np.flatnonzero(breeders)[0]]
        return values

    @cached
    def sensitivity(self) -> Floats | None:
        """∂λ/∂a for every entry a: v wᵀ / (v · w)."""
        if (values := self.reproductive_value) is None or self._structure is None:
            return None
        total = np.nansum(values * self._structure)
        return np.asarray(np.outer(values, self._structure) / total) if total else None

    @cached
    def elasticity(self) -> Floats | None:
        """∂ln λ/∂ln a for every entry a; they sum to 1."""
        if self.sensitivity is None:
            return None
        return np.asarray(np.nan_to_num(self.sensitivity) * self.matrix / self.finite_rate)

    @cached
    def _moduli(self) -> Floats:
        """The sizes of the fertile stages' eigenvalues over λ, largest last."""
        return np.asarray(np.sort(np.abs(np.linalg.eigvals(self._among(self.fertile)))) / self.finite_rate)

    @cached
    def period(self) -> int | None:
        """The number of steps in which the structure repeats: as many eigenvalues are as large as λ."""
        if not self.finite_rate:
            return None
        return 1 if self._structure is None else int((self._moduli > 1 - _SAME).sum())

    @cached
    def damping_ratio(self) -> float | None:
        """λ over the size of the next eigenvalue: the higher, the sooner the structure settles."""
        if self.stable is None:
            return None
        if self.period != 1:
            return 1.0
        second = max([self._lingering, *self._moduli[:-1]])
        return defined(1 / second) if second > _SAME else None

    @cached
    def time_spent(self) -> Floats | None:
        """N = (I − U)⁻¹: the steps spent in each stage. None if some individuals never die."""
        if not self.births_known or largest_eigenvalue(self.transitions) > 1 - _SAME:
            return None
        return np.asarray(np.maximum(np.linalg.inv(np.eye(len(self)) - self.transitions), 0))

    @cached
    def net_reproductive_rate(self) -> float | None:
        """R0, the dominant eigenvalue of F N."""
        return None if self.time_spent is None else largest_eigenvalue(self.fertility @ self.time_spent)

    @cached
    def newborn_mix(self) -> Floats:
        """n0, the eigenvector that goes with R0. Without one, newborns are in the first stage."""
        mix = None
        if self.time_spent is not None and self.net_reproductive_rate:
            mix = leading_vector(self.fertility @ self.time_spent)
        return np.eye(1, len(self))[0] if mix is None else mix

    @cached
    def generation_time(self) -> float | None:
        """G = step × Σ (F N² n0) / R0."""
        if self.time_spent is None or not self.net_reproductive_rate:
            return None
        weighted = self.fertility @ self.time_spent @ self.time_spent @ self.newborn_mix
        return float(self.step * weighted.sum() / self.net_reproductive_rate)

    def figure(self, key: str) -> float:
        """R0, G, r or e0, or NaN where there is none."""
        if key == "r":
            return 0.0 if abs(self.finite_rate - 1) < _STEADY else float(log(self.finite_rate)) / self.step
        if key == "e0" and self.time_spent is not None and self.census == "post":
            # On average, death comes halfway through the last step.
            return float((self.time_spent @ self.newborn_mix).sum() - 0.5) * self.step
        value = {"R0": self.net_reproductive_rate, "G": self.generation_time, "e0": None}[key]
        return math.nan if value is None else value

    @cached
    def young_per_breeder(self) -> Floats:
        """F, for each that breeds. After breeding those are the survivors, unless a stage has none."""
        return np.where(self.breeds_after_surviving, ratio(self.fertility, self.survival), self.fertility)

    @cached
    def breeds_after_surviving(self) -> Flags:
        return np.asarray((self.census == "post") & (self.survival > 0))

    @cached
    def newborn_classes(self) -> Indices:
        return np.flatnonzero(self.fertility.any(axis=1))

    @cached
    def _destinations(self) -> Floats:
        return ratio(self.transitions, self.survival, 0)

    @property
    def draws_per_step(self) -> int:
        return max(int(np.count_nonzero(self.matrix)), len(self))

    def expected_young(self, counts: Floats, survivors: Floats) -> Floats:
        """For each row of `counts`, in each of the `newborn_classes`."""
        breeders = np.where(self.breeds_after_surviving, survivors, counts)
        return np.asarray(breeders @ self.young_per_breeder[self.newborn_classes].T)

    def moved(self, survivors: Floats, share_out: Callable[[Floats, Floats], Floats]) -> Floats:
        """The survivors in their new classes. `share_out` is given them, and the shares that go to each."""
        return share_out(survivors, self._destinations)

    @cached
    def notes(self) -> tuple[Note, ...]:
        return (*self.assumptions, *self._notes_on_rates(), *self._notes_on_structure())

    def _notes_on_rates(self) -> Iterator[Note]:
        if not self.births_known:
            yield warning(UNMARKED)
            return
        if self.time_spent is None:
            yield assumption("Some individuals never die at these rates, so R0 and G are undefined.")
        if (over := self.survival > 1).any():
            scale = 1 / np.maximum(self.survival, 1)
            births = np.where(self.breeds_after_surviving, self.fertility * scale, self.fertility)
            capped = self.with_rates(self.transitions * scale, births).finite_rate
            if trend(capped) != trend(self.finite_rate):
                yield warning(
                    f"The survival of {listed(map(quoted, np.array(self.labels)[over]))} adds up to over 1. "
                    f"At 1, as a forecast takes it, λ is {figure(capped, 4)} and not "
                    f"{figure(self.finite_rate, 4)}. Enter the rates with more digits."
                )

    def _notes_on_structure(self) -> Iterator[Note]:
        if self.period and self.period > 1:
            yield assumption(
                f"The mix of classes cycles with period {self.period} for ever. It never settles to the "
                "stable distribution unless it starts there."
            )
        if self._outlasting:
            yield outlasting(self._outlasting)

    def to_frame(self) -> pd.DataFrame:
        """The matrix: a column is a stage now, and a row a stage one step later."""
        return pd.DataFrame(self.matrix, pd.Index(self.labels, name="stage"), self.labels, copy=True)

    def _headline(self) -> str:
        return f" of {len(self)} stages: λ = {figure(self.finite_rate)} per step of {plain(self.step)}"


def cell_name(labels: Sequence[str], row: int, column: int) -> str:
    place = f"row {row + 1}, column {column + 1}"
    return f"The cell from {quoted(labels[column])} to {quoted(labels[row])} ({place})"


def _check(moves: Floats, births: Floats, labels: list[str], *, births_known: bool) -> None:
    limits.check(len(moves), limits.MATRIX_CLASSES, "stages in a matrix", "Merge some stages.")
    for name, part in (("transitions", moves), ("fertility", births)):
        if part.shape != (len(labels), len(labels)) or not labels:
            raise LifeTableError(
                f"The matrix of {name} has {part.shape[0]} rows and {part.shape[1]} columns, for "
                f"{len(labels)} stages. It must be square, with a row and a column for each stage."
            )
        if (impossible := np.argwhere(~((part >= 0) & (part <= _LARGEST_RATE)))).size:
            row, column = impossible[0]
            raise LifeTableError(
                f"{cell_name(labels, row, column)} is {as_given(part[row, column])}. "
                "A rate cannot be negative, or "
                "above a trillion. Correct it."
            )
    if len({label.strip().casefold() for label in labels} - {""}) < len(labels):
        raise LifeTableError("Two stages share a name, or one has none. Give each a name of its own.")
    if births_known and (too_high := np.flatnonzero(moves.sum(axis=0) > MOST_SURVIVAL)).size:
        column = too_high[0]
        raise LifeTableError(
            f"The survival of {quoted(labels[column])} (column {column + 1} of the transitions) adds up to "
            f"{plain(moves[:, column].sum(), 4)}, which is above 1. Correct it, or mark its births as births."
        )
