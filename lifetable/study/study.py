"""A study: a table, its scenarios, and how the dashboard shows them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypeVar

from lifetable.base import limits
from lifetable.base.cached import cached
from lifetable.base.errors import LifeTableError, LimitError
from lifetable.base.frames import pd
from lifetable.base.names import clean_fields, cleaned, distinct, unused_name
from lifetable.base.notes import Note
from lifetable.base.results import Plottable
from lifetable.base.slips import check_names, expect
from lifetable.base.wording import as_given, quoted
from lifetable.forecast.climate import Climate
from lifetable.forecast.options import ForecastOptions
from lifetable.matrix.implied import MatrixTable
from lifetable.matrix.matrix import Census, Matrix
from lifetable.records.experiment import Experiment, experiment_of
from lifetable.study.data import TableData, entered
from lifetable.study.matrix_data import from_matrix
from lifetable.table.life_table import LifeTable, as_table, natural_horizon
from lifetable.whatif.bootstrap import Spread, UncertainOutcome, Uncertainty, intervals_for
from lifetable.whatif.changes import Scenario, as_scenarios
from lifetable.whatif.compare import BASELINE, Comparison, Outcome, compare
from lifetable.whatif.where import step_word

# Over more, doubling and halving part by over a hundredfold, and the first chart needs a log axis.
_GENERATIONS_DRAWN = 2


@dataclass(frozen=True)
class Settings:
    """Choices on the page that travel with a study. None of them alters R0, G or r."""

    notation: Literal["Sx", "nx"] = "Sx"
    whole_cohort: bool = False
    start_size: float = 100.0
    """Only where the forecast has no start: see `Study.start`."""
    horizon: float | None = None
    """Only for the chart of steady growth, which otherwise looks as far ahead as the forecast."""
    log_size: bool | None = None
    """For Compare's chart. By default its axis is logarithmic if it spans over a hundredfold."""
    intervals: bool = False
    poisson_births: bool | None = None
    """Whether intervals allow for chance in the young counted. They do unless this is False."""
    census: Census = "post"
    """For a life table's matrix. A typed matrix has its own."""
    curve_counts: bool = False
    curve_log: bool = True
    curve_percent: bool = False
    overlays: tuple[str, ...] = ()
    unadjusted: bool = False
    """Whether the letters that compare cohorts go without Holm's adjustment."""

    def __post_init__(self) -> None:
        for name, value in (("start_size", self.start_size), ("horizon", self.horizon)):
            if value is not None and not 0 < value <= 1e15:
                raise LifeTableError(
                    f"The setting {name} is {as_given(value)}. Use an ordinary number above 0."
                )


@dataclass(frozen=True)
class View:
    """What the sender had in view, beyond the settings. The dashboard passes over what it cannot use."""

    page: str = ""
    curves: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The cells of the three survivorship curves, if they were edited."""
    choices: Mapping[str, str | float | bool] = field(default_factory=dict)
    """The controls that were moved from their defaults, by name."""


@dataclass(frozen=True)
class NamedTable:
    """Another table, shown beside the study's own."""

    name: str
    data: TableData

    def __post_init__(self) -> None:
        clean_fields(self, "name")

    @property
    def outcome(self) -> Outcome:
        try:
            return Outcome(self.name, self.data.table)
        except LifeTableError as error:
            return Outcome(self.name, None, str(error))


@dataclass(frozen=True, repr=False)
class Study(Plottable):
    data: TableData
    title: str = "My table"
    source: str = ""
    description: str = ""
    scenarios: tuple[Scenario, ...] = ()
    combine: bool = False
    populations: tuple[NamedTable, ...] = ()
    settings: Settings = field(default_factory=Settings)
    view: View = field(default_factory=View)
    forecast: ForecastOptions = field(default_factory=ForecastOptions)

    def __post_init__(self) -> None:
        scenarios = as_scenarios(self.scenarios)
        limits.check(len(scenarios), limits.SCENARIOS, "scenarios in a study", "Remove some.")
        limits.check(len(self.populations), limits.GROUPS, "tables to compare", "Remove some.")
        clean_fields(self, "title", "source", "description")
        object.__setattr__(self, "scenarios", _named_apart(scenarios))
        object.__setattr__(self, "populations", _named_apart(self.every_population)[1:])
        for scenario in scenarios:
            limits.check(
                len(scenario.parts), limits.CHANGES, "changes in one scenario", "Use ranges of ages."
            )

    def replace(self, **changes: Any) -> Study:
        """A copy with some parts changed, as in `study.replace(scenarios=[cull], title="Deer")`."""
        check_names(changes, (field.name for field in fields(self)), "part of a study called")
        return replace(self, **changes)

    def renamed(self, position: int, name: str) -> Study:
        """With another name for one of `every_population`, by which the forecast's years go too."""
        populations = list(self.every_population)
        before = populations.pop(position)
        name = unused_name(cleaned(name), [other.name for other in populations])
        populations.insert(position, replace(before, name=name))
        years = {
            name if year == before.name else year: weight for year, weight in self.forecast.years.items()
        }
        return replace(
            self,
            title=populations[0].name,
            populations=tuple(populations[1:]),
            forecast=replace(self.forecast, years=years),
        )

    def with_scenario(self, position: int, scenario: Scenario) -> Study:
        """In place of the one at `position`, or after the last. A bad year follows a change of name."""
        scenarios, forecast = list(self.scenarios), self.forecast
        before = scenarios.pop(position).name if position < len(scenarios) else ""
        name = unused_name(scenario.name, [BASELINE, *(other.name for other in scenarios)])
        scenarios.insert(position, replace(scenario, name=name))
        if before == forecast.bad_year:
            forecast = replace(forecast, bad_year=name)
        return replace(self, scenarios=tuple(scenarios), forecast=forecast)

    @property
    def table(self) -> LifeTable:
        """The baseline. Raises LifeTableError if what was entered is not yet a valid table."""
        return self.data.table

    @property
    def step_word(self) -> str:
        """What to call a step of its forecast, also while the table cannot be built."""
        return step_word(self.every_population[0].outcome.table)

    @property
    def every_population(self) -> tuple[NamedTable, ...]:
        return (NamedTable(self.title, self.data), *self.populations)

    @cached
    def comparison(self) -> Comparison:
        """The baseline, the scenarios that are on, and the other populations."""
        name = self.title if self.populations and self.title.strip() else BASELINE
        others = [population.outcome for population in self.populations]
        result = compare(
            self.table,
            self.scenarios,
            combine=self.combine,
            name=name,
            others=others,
            census=self.settings.census,
        )
        result = replace(result, outcomes=tuple(map(self._with_its_draws, result.outcomes)))
        if not self.climate.varies:
            return result
        own = len(result.outcomes) - len(others)
        varying = [replace(outcome, variation=self.climate) for outcome in result.outcomes[:own]]
        return replace(result, outcomes=(*varying, *result.outcomes[own:]))

    def _with_its_draws(self, column: Outcome) -> Outcome:
        studied = self.table if column.scenario else column.table
        if not (column.table and studied and studied.has_errors):
            return column
        given = {part.name: getattr(column, part.name) for part in fields(column)}
        return UncertainOutcome(**given, spread_of=self.spread_of)

    def spread_of(self, name: str) -> Spread | None:
        """The intervals of one column of the comparison, if it has any within the limits."""
        with suppress(LimitError):
            return next((spread for spread in self.uncertainty.spreads if spread.name == name), None)
        return None

    @cached
    def climate(self) -> Climate:
        years = [population.outcome for population in self.every_population]
        return Climate(
            self.table,
            years,
            self.scenarios,
            self.forecast,
            self.settings.census,
            self.settings.poisson_births is not False,
        )

    @cached
    def uncertainty(self) -> Uncertainty:
        """The one set of draws behind every interval, and every doubt, about this study."""
        return intervals_for(self.comparison, self.settings.poisson_births, self.settings.census)

    @cached
    def experiment(self) -> Experiment | None:
        """Those of its populations that were followed one by one, compared."""
        tables = {each.name: each.outcome.table for each in self.every_population}
        followed = {name: table for name, table in tables.items() if table and table.cohort}
        return experiment_of(followed, adjust=not self.settings.unadjusted) if followed else None

    @property
    def start(self) -> float | Sequence[float]:
        """The females now, for every chart and forecast: a number, or one for each row or stage."""
        return self.settings.start_size if self.forecast.start is None else self.forecast.start

    @property
    def horizon(self) -> float:
        """How far ahead steady growth is drawn, in units of time."""
        if self.forecast.steps and not self.settings.horizon:
            with suppress(LifeTableError):
                return self.forecast.steps * self.climate.classes.baseline.step
        return self.settings.horizon or natural_horizon(self.table, _GENERATIONS_DRAWN)

    def checked(self) -> Study:
        """Itself, or a refusal if what was entered is not a valid table."""
        as_table(self.table)
        return self

    def to_frame(self) -> pd.DataFrame:
        """The comparison."""
        return self.comparison.to_frame()

    def _headline(self) -> str:
        parts = {
            "rows": max(map(len, self.data.columns.values()), default=0),
            "what-ifs": len(self.scenarios),
            "other tables": len(self.populations),
        }
        return f" {quoted(self.title)}; " + ", ".join(
            f"{name}: {count:,}" for name, count in parts.items() if count
        )

    def _notes(self) -> tuple[Note, ...]:
        return self.comparison.notes


Named = TypeVar("Named", Scenario, NamedTable)


def _named_apart(items: Sequence[Named]) -> tuple[Named, ...]:
    names = distinct(item.name for item in items)
    return tuple(item if item.name == name else replace(item, name=name) for item, name in zip(items, names))


def as_study(given: Study | LifeTable | Matrix, title: str = Study.title) -> Study:
    if isinstance(given, MatrixTable):
        return Study(from_matrix(given.model, given.time_unit, **given.stage_errors), title)
    if isinstance(given, LifeTable | Matrix):
        return Study(entered(given) if isinstance(given, LifeTable) else from_matrix(given), title)
    return expect(given, Study, "Pass one study, table or matrix first.")
