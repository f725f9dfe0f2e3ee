"""The life table: immutable, and valid by construction."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifetable.base.arrays import floats, frozen, round_up
from lifetable.base.cached import cached
from lifetable.base.errors import LifeTableError, UndefinedError
from lifetable.base.frames import pd
from lifetable.base.notes import Note, as_notes, still_true
from lifetable.base.results import Plottable
from lifetable.base.slips import check_names, check_numbers, expect
from lifetable.table import checks
from lifetable.table.batch import Batch
from lifetable.table.cohort import Cohort
from lifetable.table.schedule import Births, Kind, Schedule
from lifetable.table.standard_errors import as_errors
from lifetable.table.summary import Summary, summarise, why_no_rate
from lifetable.table.worked import worked_columns

_HOW_TO_GET_ONE = {
    "Study": "Pass study.table, and study.scenarios for its what-ifs.",
    "DataFrame": "Pass read_study(frame).table.",
    "SurvivalCurve": "Pass curve.to_life_table().",
    "Comparison": "Pass one of comparison.tables.",
    "Matrix": "Pass MatrixTable(matrix).",
    "Leslie": "Pass the table that the matrix was made from.",
    "": "Pass one table first: LifeTable(ages, survivors, fecundity), or read_study(path).table.",
}


@dataclass(frozen=True, eq=False, init=False, repr=False)
class LifeTable(Schedule, Plottable):
    """How many are alive at each age (Sx), and how many daughters each has there (bx).

    ages           The start of each class, increasing, at any spacing. None for stages of unknown length.
    survivors      Sx, which cannot rise.
    fecundity      bx, daughters per female per class. Without it, growth is undefined.
    born           The number born, where that is not the first Sx.
    open_last      The last class carries on for ever, as in "7+".
    open_survival  Its survival at each step; by default that of the class before.
    last_width     The last class's width; by default that of the class before.
    nax            Mean time lived in a class by those who die in it; half its width by default or where NaN.
    births         "pulse" at the start of a class, or a "flow" through it.
    stages         A name for each row.
    kind           How the data were gathered. It converts nothing: `read_study` does that.
    counted        The raw counts behind a static table.
    followed       How many animals were really followed, for intervals and AIC.
    scaled         Sx is on an arbitrary scale, so it says nothing of how many were followed.
    at_risk        How many animals each survival rate rests on, if not one cohort: a number, or one a row.
    made_up        The counts are of no real animals, so nothing is said of their being too few.
    growth_rate    The known r for which a static table's counts were corrected.
    survival_se    The standard error of each row's survival to the next (gx); 0 or NaN where it has none.
    fecundity_se   The same for bx. Intervals then come from these, and not from counts.
    cohort         The animals behind it, if followed one by one. They are dropped if the rates change.
    notes          Assumptions already made in preparing the data.

    >>> table = LifeTable(ages=[0, 1, 2, 3], survivors=[500, 400, 200, 50], fecundity=[0, 2, 3, 1])
    >>> table.summary
    <Summary: R0 = 2.900, G = 1.483, r = 0.776, e0 = 1.800>
    """

    def __init__(
        self,
        ages: ArrayLike | None,
        survivors: ArrayLike | None = None,
        fecundity: ArrayLike | None = None,
        *,
        born: float | None = None,
        open_last: bool = False,
        open_survival: float | None = None,
        last_width: float | None = None,
        nax: ArrayLike | None = None,
        births: Births = "pulse",
        stages: Sequence[str] | None = None,
        time_unit: str = "year",
        kind: Kind = "cohort",
        counted: ArrayLike | None = None,
        followed: int | None = None,
        scaled: bool = False,
        at_risk: ArrayLike | None = None,
        made_up: bool = False,
        growth_rate: float | None = None,
        survival_se: ArrayLike | None = None,
        fecundity_se: ArrayLike | None = None,
        notes: Sequence[str] = (),
        cohort: Cohort | None = None,
    ) -> None:
        if survivors is None:
            raise LifeTableError(
                "A table needs ages and survivors, as in LifeTable([0, 1, 2], [100, 40, 0]). For a "
                "DataFrame or a file, use read_study(source).table."
            )
        check_numbers(born=born, open_survival=open_survival, last_width=last_width, followed=followed)
        alive = frozen(floats(survivors, "survivors"))
        optional = {"fecundity": fecundity, "nax": nax, "counted": counted, "at_risk": at_risk}
        if at_risk is not None and np.ndim(at_risk) == 0:
            optional["at_risk"] = np.full(alive.size, at_risk)
        vars(self).update(
            {
                name: None if value is None else frozen(floats(value, name))
                for name, value in optional.items()
            },
            ages=frozen(np.arange(alive.size) if ages is None else floats(ages, "ages")),
            timed=ages is not None,
            survivors=alive,
            born=born,
            open_last=open_last or open_survival is not None,
            open_survival=open_survival,
            last_width=last_width,
            births=births,
            stages=None if stages is None else tuple(stages),
            time_unit=time_unit,
            kind=kind,
            followed=followed,
            scaled=scaled,
            made_up=made_up,
            growth_rate=growth_rate,
            survival_se=as_errors(survival_se, "survival_se"),
            fecundity_se=as_errors(fecundity_se, "fecundity_se"),
            notes=as_notes(notes),
        )
        checks.validate(self)
        is_its_own = cohort and not (self.open_last or self.born or self.has_errors)
        rates = (self.ages, self.survivorship, self.fecundity)
        vars(self)["cohort"] = cohort if cohort and is_its_own and cohort.gives(*rates) else None

    @property
    def has_rows(self) -> bool:
        """False only for a matrix that implies no life table."""
        return True

    def _headline(self) -> str:
        return f" of {len(self)} classes: {self.summary.verdict}"

    def _notes(self) -> tuple[Note, ...]:
        return self.summary.notes

    def replace(self, **changes: Any) -> LifeTable:
        """A copy with some arguments changed, validated afresh."""
        arguments = {field.name: getattr(self, field.name) for field in fields(self)}
        if not arguments.pop("timed"):
            arguments["ages"] = None
        check_names(changes, arguments, "argument")
        if not changes.get("open_last", True) and changes.get("open_survival") is None:
            arguments["open_survival"] = None
        arguments["notes"] = still_true(self.notes, changes)
        return LifeTable(**arguments | changes)

    @cached
    def batch(self) -> Batch:
        fecundity = frozen(np.zeros(len(self))) if self.fecundity is None else self.fecundity
        return Batch(
            self, self.survivors[None], self.survival[None], fecundity[None], self.fecundity is not None
        )

    @cached
    def summary(self) -> Summary:
        """R0, G, r, λ, e0, the verdict and the notes."""
        return summarise(self.batch)

    @property
    def columns(self) -> Mapping[str, Any]:
        """The worked table's columns by symbol, per newborn."""
        return dict(self._columns)

    @cached
    def _columns(self) -> dict[str, Any]:
        return worked_columns(self.batch)

    def unrolled(self, steps: int) -> LifeTable:
        """The same population, with `steps` more steps of its open class written out as rows."""
        if not (self.open_last and steps):
            return self
        later = np.arange(1, steps + 1)
        return self.replace(
            ages=np.append(self.ages, self.ages[-1] + later * self.widths[-1]),
            survivors=np.append(self.survivors, self.survivors[-1] * self.survival[-1] ** later),
            fecundity=None if self.fecundity is None else np.pad(self.fecundity, (0, steps), "edge"),
            nax=None if self.nax is None else np.pad(self.nax, (0, steps), "edge"),
            stages=self.stages and self.stages + self.stages[-1:] * steps,
            open_survival=float(self.survival[-1]),
            counted=None,
            at_risk=None,
            survival_se=None,
            fecundity_se=None,
            notes=self.notes,
        )

    def to_frame(self, *, whole_cohort: bool = False) -> pd.DataFrame:
        """The worked table, NaN where undefined. `whole_cohort` scales dx, Lx and Tx to the number born."""
        return pd.DataFrame(worked_columns(self.batch, whole_cohort=whole_cohort))


def with_birth_row(table: LifeTable) -> LifeTable:
    """A table that starts late with a known number born, given a class from age 0 to its start."""
    if not (table.timed and table.born and table.ages[0] > 0):
        return table
    first = {"ages": 0.0, "survivors": table.born, "fecundity": 0.0, "nax": np.nan}
    given = {field.name: getattr(table, field.name) for field in fields(table)}
    longer = {
        name: frozen(np.append(value, given[name]))
        for name, value in first.items()
        if given[name] is not None
    }
    stages = table.stages and (f"Before {table.place(0)}", *table.stages)
    # It is valid if the table is, and may be one row past the limit, so it is not checked again.
    whole = object.__new__(LifeTable)
    vars(whole).update(
        given,
        **longer,
        born=None,
        stages=stages,
        counted=None,
        at_risk=None,
        survival_se=None,
        fecundity_se=None,
        last_width=float(table.widths[-1]),
    )
    return whole


def as_table(table: object) -> LifeTable:
    return expect(table, LifeTable, _HOW_TO_GET_ONE.get(type(table).__name__, _HOW_TO_GET_ONE[""]))


def require_rate(table: LifeTable) -> float:
    """The exact r, or an UndefinedError that says why there is none."""
    if (rate := as_table(table).summary.intrinsic_rate) is None:
        raise UndefinedError(why_no_rate(table.batch) or "No young are born, so there is no growth rate.")
    return rate


def natural_horizon(table: LifeTable, generations: int = 3) -> float:
    """How far to look ahead unless told: so many generations, rounded up to 1, 2, 5, 10 and so on."""
    generation = table.summary.generation_time or float(max(table.ages[-1], 3 * table.widths[0]))
    return round_up(generations * generation)
