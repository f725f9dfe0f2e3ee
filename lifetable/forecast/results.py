"""A forecast's results: a row for each scenario."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lifetable.base.arrays import Floats, defined
from lifetable.base.errors import LifeTableError, LimitError
from lifetable.base.frames import pd
from lifetable.base.notes import Note, assumption, said_once, warning
from lifetable.base.results import Plottable, Result
from lifetable.base.wording import duration, plain, quoted, whole
from lifetable.forecast import engine
from lifetable.forecast.choice import Choice, Ends, choose
from lifetable.forecast.forecaster import Forecaster, Progress, at_risk
from lifetable.forecast.options import Aim
from lifetable.whatif.changes import Scenario
from lifetable.whatif.compare import Outcome

# With the baseline gone in more runs than this, a ratio to it means nothing.
_MOST_EXTINCT = 0.05
# Over one round of a plan's actions, its chance may move this much without a warning.
_STEADY_CHANCE = 0.2
# A median that ends within this share of the start points neither way.
_LEVEL = 0.1
HELD = assumption("Some runs grew past any real number of animals, and were held there.")


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioForecast(Result):
    """One scenario. Each array has an entry for each time, from 0, and is in counted females."""

    name: str
    projected: Floats
    """With no chance at all, which is usually optimistic."""
    removed: float
    """Those taken or treated."""
    released: float
    shortfall: float
    cost: float
    """These four are totals along `projected`."""
    median: Floats
    lower: Floats
    upper: Floats
    """The 50th, 5th and 95th percentile of the runs."""
    risk: Floats
    """The share of runs that have ever been below the threshold; or, from a start below it, that are."""
    ratio: float | None
    """The median, over runs, of the final size over the baseline's in the same years."""
    stochastic_r: float | None
    """Long-run growth per unit of time, in its last phase, with no crowding and no numbers of animals."""
    notes: tuple[Note, ...]
    chance: float = 0.0
    """The share of runs that meet the target at the end."""
    handled: float = 0.0
    spent: float | None = 0.0
    """Means over the runs: the animals removed, released or treated, and the cost, if all of it was given."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each step."""
        columns = ("projected", "median", "lower", "upper", "risk")
        return pd.DataFrame({name: getattr(self, name) for name in columns}).rename_axis("step")

    def _headline(self) -> str:
        return f" for {quoted(self.name)}: a median of {plain(self.median[-1], 6)} at the end"


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Plottable):
    scenarios: tuple[ScenarioForecast, ...]
    """The baseline first."""
    times: Floats
    time_unit: str
    threshold: float
    runs: int
    aim: Aim
    notes: tuple[Note, ...]
    failed: dict[str, str] = field(default_factory=dict)
    """The reason, for each scenario that could not be run."""
    starts_below: bool = False
    target: float = 0.0
    sure: float = 0.9
    choice: Choice = field(default_factory=Choice)
    risk_matters: bool = True
    """It does not if fewer are wanted and no threshold was set."""

    @property
    def leaders(self) -> tuple[str, ...]:
        """The recommended plan, then any that these runs cannot tell from it."""
        return self.choice.leaders

    def row(self, name: str) -> ScenarioForecast:
        return next(each for each in self.scenarios if each.name == name)

    def to_frame(self) -> pd.DataFrame:
        """A row for each scenario, at the end."""
        totals = (
            "ratio",
            "removed",
            "released",
            "shortfall",
            "cost",
            "stochastic_r",
            "chance",
            "handled",
            "spent",
        )
        rows = [
            each.to_frame().iloc[-1].to_dict() | {name: getattr(each, name) for name in totals}
            for each in self.scenarios
        ]
        return pd.DataFrame(rows, pd.Index([each.name for each in self.scenarios], name="name"), dtype=float)

    def _headline(self) -> str:
        return f" over {duration(self.times[-1], self.time_unit)}, from {self.runs:,} runs"


def run(forecaster: Forecaster, columns: Sequence[Outcome], progress: Progress | None = None) -> Forecast:
    """The first of `columns` is the baseline. One that cannot apply is listed in `failed`."""
    scenarios = [column.scenario or Scenario(column.name) for column in columns]
    forecaster.check_size(scenarios)
    releases = [action.release for scenario in scenarios for action in scenario.actions]
    if not (forecaster.start.any() or any(releases)):
        raise LifeTableError("The starting population is empty. Enter a number above 0, or add a release.")
    rows: list[ScenarioForecast] = []
    failed, ends = {}, {}
    for done, (column, scenario) in enumerate(zip(columns, scenarios)):

        def overall(share: float, done: int = done) -> None:
            if progress:
                progress((done + share) / len(columns))

        try:
            row, ends[column.name] = _forecast_of(forecaster, scenario, overall)
        except LifeTableError as error:
            if not rows or isinstance(error, LimitError):
                raise
            failed[column.name] = str(error)
            continue
        ratio = _ratio(ends[column.name].size, ends[columns[0].name].size)
        rows.append(replace(row, ratio=ratio, notes=(*row.notes, *_disagreement(column, row))))
    options = forecaster.options
    choices = {
        column.name: ends[column.name] for column in columns if column.name in ends and not column.is_joint
    }
    plans = [column.scenario for column in columns if column.name in choices and column.scenario]
    return Forecast(
        scenarios=tuple(rows),
        times=forecaster.model.times(forecaster.steps),
        time_unit=forecaster.table.time_unit,
        threshold=forecaster.threshold,
        runs=options.runs,
        aim=options.aim,
        notes=(*forecaster.notes(), *on_handling(plans), *said_once({row.name: row.notes for row in rows})),
        failed=failed,
        starts_below=forecaster.starts_below,
        target=forecaster.target,
        sure=options.sure,
        risk_matters=options.aim == "more" or options.threshold is not None,
        choice=choose(choices, options, is_harvest=options.aim == "more" and _only_take(plans)),
    )


def _only_take(plans: Sequence[Scenario]) -> bool:
    processes = {action.process for plan in plans for action in plan.actions}
    return processes == {"remove"} and all(plan.actions and not plan.changes for plan in plans)


def on_handling(plans: Sequence[Scenario]) -> Iterator[Note]:
    processes = {action.process for plan in plans for action in plan.actions}
    if processes - {"release"}:
        yield assumption(
            "No animals move in, and each female can be caught at the same cost. Handling both sexes would "
            "take about twice as many animals, and twice the money."
        )
    if "treat" in processes:
        yield assumption(
            "A treatment is given only to those not yet treated. It acts on the births of that same step, so "
            "start one that spares pregnancies a step later."
        )


def _forecast_of(
    forecaster: Forecaster, scenario: Scenario, progress: Progress
) -> tuple[ScenarioForecast, Ends]:
    timeline = forecaster.timeline(scenario)
    sizes, handled = forecaster.simulated(timeline, progress)
    projected, moved = engine.projected(forecaster.timeline(scenario, on_average=True))
    totals = list(zip(scenario.actions, moved[:, 0].tolist()))
    steps = range(1, forecaster.steps + 1)
    wanted = sum((action.remove or 0) * sum(map(action.is_due, steps)) for action in scenario.actions)
    taken = sum(total for action, total in totals if action.remove is not None)
    shortfall = max(round(wanted - taken, 9), 0.0)
    notes = [*_on_the_last_step(forecaster, scenario, sizes), *_on_releases(forecaster, scenario)]
    if shortfall:
        notes.append(
            assumption(f"Only {whole(taken)} of the {whole(wanted)} to be removed are there to take.")
        )
    if any(years.too_variable for years in timeline.years):
        notes.append(assumption("Where a survival cannot have the SD given, that SD was lowered."))
    if sizes.max() >= engine.CEILING:
        notes.append(HELD)
    lower, median, upper = np.quantile(sizes, (0.05, 0.5, 0.95), axis=1)
    below = at_risk(sizes, forecaster.threshold, forecaster.starts_below)
    spent = spent_on(scenario, handled, forecaster.steps)
    ends = Ends(sizes[-1].copy(), forecaster.meets(sizes[-1]), below[-1].copy(), handled.sum(axis=0), spent)
    row = ScenarioForecast(
        name=scenario.name,
        projected=projected[:, 0],
        removed=float(sum(total for action, total in totals if action.release is None)),
        released=float(sum(total for action, total in totals if action.release is not None)),
        shortfall=float(shortfall),
        cost=float(_cost(scenario, moved, steps)[0]),
        median=median,
        lower=lower,
        upper=upper,
        risk=below.mean(axis=1),
        ratio=None,
        stochastic_r=defined(forecaster.long_run((*scenario.last_phase, *scenario.last_shares)).rate),
        notes=tuple(notes),
        chance=float(ends.meets.mean()),
        handled=float(ends.handled.mean()),
        spent=None if spent is None else float(spent.mean()),
    )
    return row, ends


def spent_on(scenario: Scenario, handled: Floats, steps: int) -> Floats | None:
    """In each run. A cost that was left blank is not taken for 0."""
    is_costed = all(part.cost is not None for part in scenario.parts)
    return _cost(scenario, handled, range(1, steps + 1)) if is_costed else None


def _cost(scenario: Scenario, handled: Floats, steps: range) -> Floats:
    """For each run: so much an animal for actions, and so much a step for changes."""
    for_changes = sum((change.cost or 0) * sum(map(change.is_due, steps)) for change in scenario.changes)
    return np.asarray(np.array([action.cost or 0 for action in scenario.actions]) @ handled + for_changes)


def _on_the_last_step(forecaster: Forecaster, scenario: Scenario, sizes: Floats) -> Iterator[Note]:
    """Just before a gather few runs meet the target, and just after it all do."""
    last = forecaster.steps
    rounds = [part.every or 1 for part in scenario.parts if (part.to_step or last) > last - (part.every or 1)]
    rounds += [2 for part in scenario.parts if part.from_step == last]
    span = min(max(rounds, default=1), last)
    chances = forecaster.meets(sizes[-span:]).mean(axis=1)
    if np.ptp(chances) > _STEADY_CHANCE:
        lately = duration(span * forecaster.model.step, forecaster.table.time_unit)
        yield warning(
            f"Its chance hangs on when the forecast ends. Over the last {lately} it runs from "
            f"{chances.min():.0%} to {chances.max():.0%}.",
            in_short="The chance hangs on when the forecast ends, since the work is not done at every step.",
        )


def _on_releases(forecaster: Forecaster, scenario: Scenario) -> Iterator[Note]:
    """One that picks no class puts its animals among the youngest, which is seldom meant."""
    if any(action.release and action.is_everywhere for action in scenario.actions):
        yield assumption(
            f"The animals released all join the first class, {quoted(forecaster.model.labels[0])}. If they "
            "are older, pick their age or stage."
        )


def _ratio(final: Floats, baseline: Floats) -> float | None:
    alive = baseline > 0
    return None if 1 - alive.mean() > _MOST_EXTINCT else defined(np.median(final[alive] / baseline[alive]))


def _disagreement(column: Outcome, row: ScenarioForecast) -> Iterator[Note]:
    """Where the growth rate and the forecast point opposite ways."""
    start, end, rate = row.projected[0], row.median[-1], column.growth_rate
    if start and rate > 0 and end < (1 - _LEVEL) * start:
        ways = "points up, but the forecast ends lower than it starts"
    elif start and rate < 0 and end > (1 + _LEVEL) * start:
        ways = "points down, but the forecast ends higher than it starts"
    else:
        return
    yield warning(
        f"The growth rate {ways}. Go by the forecast: a rate leaves out the starting mix, luck, crowding, "
        "timing, and animals removed or released."
    )
