"""The baseline beside its scenarios, or several populations side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from lifetable.base import limits
from lifetable.base.cached import cached
from lifetable.base.errors import LifeTableError, LimitError, UndefinedError
from lifetable.base.frames import pd
from lifetable.base.names import unused_name
from lifetable.base.notes import Note, assumption, said_once, warning
from lifetable.base.results import Plottable
from lifetable.base.slips import expect, several
from lifetable.base.wording import listed, quoted
from lifetable.matrix.matrix import Census
from lifetable.table.growth import STATIONARY
from lifetable.table.life_table import LifeTable, as_table
from lifetable.table.summary import KEYS
from lifetable.whatif.changes import Action, Change, Changes, Scenario, as_scenarios
from lifetable.whatif.population import population_of
from lifetable.whatif.responses import apply_changes
from lifetable.whatif.where import step_word

BASELINE = "Baseline"
JOINT_NAMES = ("Both", "All together")
# A long-run rate within this many standard errors of 0 could be either side of it.
_STANDARD_ERRORS = 2


class LongRun(NamedTuple):
    """Growth per unit of time over good and bad years: −∞ if it dies out, and NaN with a `fault`."""

    rate: float
    error: float = 0.0
    fault: str = ""

    @property
    def direction(self) -> int:
        """1, −1, or 0 if it cannot be told from steady."""
        if not abs(self.rate) > max(_STANDARD_ERRORS * self.error, STATIONARY):
            return 0
        return 1 if self.rate > 0 else -1


class Variation(Protocol):
    """How a study's rates differ between years."""

    @property
    def is_mix(self) -> bool:
        """Whether some years have other mean rates than the baseline's."""

    @property
    def usual_year(self) -> str:
        """The name of the year that the baseline's rates belong to."""

    def long_run(self, phase: Sequence[Change | Action]) -> LongRun:
        """With these changes and shares at every step."""


@dataclass(frozen=True)
class Outcome:
    """One column of a comparison: a table, or the reason why there is none."""

    name: str
    table: LifeTable | None
    error: str | None = None
    scenario: Scenario | None = None
    is_joint: bool = False
    variation: Variation | None = field(default=None, repr=False, compare=False)

    judge: ClassVar[Callable[[Outcome], str]]
    """Verdicts stand above results, so `lifetable/__init__.py` hands down the function that gives them."""

    @property
    def verdict(self) -> str:
        return Outcome.judge(self)

    @property
    def figures(self) -> dict[str, float | None]:
        return self.table.summary.figures() if self.table else dict.fromkeys(KEYS)

    @property
    def changes(self) -> tuple[Change, ...]:
        """Those behind its figures."""
        return self.scenario.last_phase if self.scenario else ()

    @property
    def phase(self) -> tuple[Change | Action, ...]:
        """The same, with its shares."""
        return (*self.changes, *(self.scenario.last_shares if self.scenario else ()))

    @property
    def is_choice(self) -> bool:
        """A what-if that may be recommended. Those in the joint column may be alternatives."""
        return self.scenario is not None and not self.is_joint

    @cached
    def long_run(self) -> LongRun | None:
        """Growth over good and bad years where that counts: in a mix of them, or if it reverses r's sign."""
        if not (self.table and self.variation):
            return None
        found = self.variation.long_run(self.phase)
        rate = self.table.summary.r
        reverses = rate is not None and not found.fault and found.direction != np.sign(rate)
        return found if self.variation.is_mix or reverses else None

    @property
    def growth_rate(self) -> float:
        """The rate that counts, in its last phase: −∞ with no young, and NaN if there is none."""
        if self.long_run:
            return self.long_run.rate
        if self.figures["r"] is not None:
            return self.figures["r"]
        return -math.inf if self.figures["lambda"] == 0 else math.nan


@dataclass(frozen=True, repr=False)
class Comparison(Plottable):
    """The first outcome is the baseline."""

    baseline: LifeTable
    outcomes: tuple[Outcome, ...]

    @property
    def tables(self) -> dict[str, LifeTable]:
        """The outcomes that have a table, by name."""
        return {outcome.name: outcome.table for outcome in self.outcomes if outcome.table}

    @property
    def scenarios(self) -> list[Scenario]:
        """The scenarios that could be applied, the joint one included."""
        return [outcome.scenario for outcome in self.outcomes if outcome.table and outcome.scenario]

    def differences(self, outcome: Outcome) -> dict[str, float | None]:
        """Each figure minus the baseline's. Across time units, only R0 can be compared."""
        same_unit = outcome.table is not None and outcome.table.time_unit == self.baseline.time_unit
        changes: dict[str, float | None] = dict.fromkeys(KEYS)
        for key, before in self.baseline.summary.figures().items():
            after = outcome.figures[key]
            if before is not None and after is not None and (same_unit or key == "R0"):
                is_same = math.isclose(after, before, rel_tol=1e-11, abs_tol=1e-14)
                changes[key] = 0.0 if is_same else after - before
        return changes

    @cached
    def ranking(self) -> list[tuple[str, float]]:
        """Names with their exact r, highest first, among the tables in the baseline's time unit."""
        rates = [
            (name, rate)
            for name, table in self.tables.items()
            if (rate := table.summary.intrinsic_rate) is not None
            and table.time_unit == self.baseline.time_unit
        ]
        return sorted(rates, key=lambda pair: -round(pair[1], 12))

    @cached
    def steady_rates(self) -> dict[str, float]:
        """The growth rate of each column that keeps to one, in the baseline's time unit."""
        rates = {
            column.name: column.growth_rate
            for column in self.outcomes
            if column.table
            and column.table.time_unit == self.baseline.time_unit
            and not (column.scenario and column.scenario.caveat)
        }
        return {name: rate for name, rate in rates.items() if not math.isnan(rate)}

    @cached
    def notes(self) -> tuple[Note, ...]:
        """Every column's notes, each said once, and those on the comparison itself."""
        return (
            *said_once({name: table.summary.notes for name, table in self.tables.items()}),
            *self._own_notes(),
        )

    def _own_notes(self) -> Iterator[Note]:
        for scenario in self.scenarios:
            if caveat := scenario.caveat_in(step_word(self.baseline)):
                yield assumption(f"For {quoted(scenario.name)}, {caveat}")
        tables = self.tables
        if len(units := {table.time_unit for table in tables.values()}) > 1:
            yield warning(
                f"The tables use different time units ({listed(sorted(units))}), so only R0 compares "
                "directly."
            )
        for (high, rate), (low, lower) in combinations(self.ranking, 2):
            first, second = (tables[name].summary.approximate_rate for name in (high, low))
            if first is not None and second is not None and rate > lower + 1e-9 and first < second - 1e-9:
                yield assumption(
                    f"The approximation ln R0 / G ranks {quoted(low)} above {quoted(high)}, but the exact r "
                    "ranks them the other way. Trust the exact r."
                )
                return

    def to_frame(self) -> pd.DataFrame:
        """One row a column of the comparison, indexed by name."""
        rows = [
            outcome.figures
            | {f"{key}_change": value for key, value in self.differences(outcome).items()}
            | {"time_unit": (outcome.table or self.baseline).time_unit, "verdict": outcome.verdict}
            for outcome in self.outcomes
        ]
        frame = pd.DataFrame(rows, index=pd.Index([outcome.name for outcome in self.outcomes], name="name"))
        return frame.astype(dict.fromkeys(frame.columns[:-2], float))

    def _headline(self) -> str:
        return f" of {listed((quoted(outcome.name) for outcome in self.outcomes), 4)}"


def compare(
    table: LifeTable,
    scenarios: Changes | Iterable[LifeTable] | LifeTable = (),
    *,
    combine: bool = False,
    name: str = BASELINE,
    others: Sequence[Outcome] = (),
    census: Census = "post",
) -> Comparison:
    """The table, then each scenario that is on, then `others`. One that cannot apply carries its reason.

    With `combine`, two or more scenarios also get a joint column, "Both" or "All together".
    Other tables may stand in place of scenarios. A share of a life table is taken at the `census`.

    >>> halve = Scenario("Halve fecundity", [Change("fecundity", times=0.5)])
    >>> compare(load_study("part-b").table, [halve]).to_frame()["R0"].to_dict()
    {'Baseline': 1.0, 'Halve fecundity': 0.5}
    """
    table, given = as_table(table), several(scenarios)
    tables = [item for item in given if isinstance(item, LifeTable)]
    others = [*others, *(Outcome(f"Table {number}", other) for number, other in enumerate(tables, 2))]
    scenarios = as_scenarios(item for item in given if not isinstance(item, LifeTable))
    limits.check(len(scenarios), limits.SCENARIOS, "scenarios", "Remove some.")
    outcomes = [Outcome(name, table)]
    active = [scenario for scenario in scenarios if scenario.on]
    joint = None
    if combine and len(active) > 1:
        changes = tuple(change for scenario in active for change in scenario.changes)
        actions = tuple(action for scenario in active for action in scenario.actions)
        active.append(joint := Scenario(JOINT_NAMES[len(active) > 2], changes, actions=actions))

    def unused(wanted: str) -> str:
        return unused_name(wanted, [outcome.name for outcome in outcomes])

    for scenario in active:
        named = replace(scenario, name=unused(scenario.name))
        column = Outcome(named.name, None, scenario=named, is_joint=scenario is joint)
        try:
            outcomes.append(replace(column, table=_last_phase(table, scenario, census)))
        except LifeTableError as error:
            outcomes.append(replace(column, error=str(error)))
    for other in several(others):
        other = expect(other, Outcome, "List other tables with the scenarios: compare(table, [other]).")
        outcomes.append(Outcome(unused(other.name), other.table, other.error))
    return Comparison(table, tuple(outcomes))


def _last_phase(table: LifeTable, scenario: Scenario, census: Census) -> LifeTable:
    """The earlier phases must be able to apply too, and so must the actions that R0, G and r leave out."""
    if left_out := [action for action in scenario.actions if action not in scenario.last_shares]:
        # A table with no matrix still has its figures. It is the forecast that says why it cannot run.
        with suppress(UndefinedError, LimitError):
            classes = population_of(table).classes(census, [scenario.picks])
            for action in left_out:
                classes.picked(action)
                if action.effect:
                    classes.matrix(action.effect)
    for start in sorted({change.from_step or 1 for change in scenario.changes}):
        phase = tuple(change for change in scenario.changes if change.is_due(start))
        if phase != scenario.last_phase:
            apply_changes(table, phase)
    return apply_changes(table, scenario, census=census)
