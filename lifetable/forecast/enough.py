"""How much of a plan is enough: the multiplier with which it just meets the target, as surely as is asked."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from lifetable.base.frames import pd
from lifetable.base.notes import Note
from lifetable.base.results import Result
from lifetable.base.search import just_enough
from lifetable.base.wording import plain, quoted
from lifetable.forecast import engine
from lifetable.forecast.forecaster import Forecaster, Progress
from lifetable.forecast.options import Aim
from lifetable.forecast.results import on_handling, spent_on
from lifetable.whatif.changes import Action, Scenario

Found = Literal["found", "none needed", "impossible", "unlimited", "fixed"]
# A search takes about so many tries, and ends within this share of its answer.
_TRIES, _CLOSE = 8, 0.004
# While the answer lies further on, the plan is multiplied or divided by these in turn.
_FURTHER = (2.0, 4.0, 16.0, 256.0, 65_536.0)
# A rate is not multiplied by more than this.
_MOST_RAISED = 1000
_DIGITS = 3


@dataclass(frozen=True, repr=False)
class Enough(Result):
    """`outcome` is "fixed" if the plan has nothing to multiply, as with a gather alone."""

    plan: Scenario
    """At the multiplier found; or, if there is none, at the one with the best chance."""
    times: float | None
    chance: float
    handled: float
    spent: float | None
    """These three are those of `plan`, as in a forecast."""
    outcome: Found
    is_largest: bool
    """The plan works against the aim, as a quota does where the aim is more."""
    target: float
    sure: float
    aim: Aim
    runs: int
    notes: tuple[Note, ...]

    @property
    def best_chance(self) -> float | None:
        return self.chance if self.times is None else None

    def to_frame(self) -> pd.DataFrame:
        """One row."""
        figures = {"times": self.times, "chance": self.chance, "best_chance": self.best_chance}
        figures |= {"handled": self.handled, "spent": self.spent}
        return pd.DataFrame([figures], dtype=float).assign(outcome=self.outcome)

    def _headline(self) -> str:
        return f" of {quoted(self.plan.name)}: {self.outcome if self.times is None else plain(self.times, 4)}"


class _Try(NamedTuple):
    chance: float
    margin: float
    """How far past the target the run lies that decides whether the plan is enough."""
    handled: float
    spent: float | None


def multiplied(plan: Scenario, times: float) -> Scenario:
    """Its actions' numbers and shares; or, in a plan of changes alone, their sizes. In round figures."""
    if plan.actions:
        return replace(plan, actions=tuple(_rounded(action.scaled(times), action) for action in plan.actions))
    changes = [
        change.with_amount(_amount(change.amount, change.operation.neutral, change.operation.least, times))
        if change.operation.scales
        else change
        for change in plan.changes
    ]
    return replace(plan, changes=tuple(changes))


def _rounded(action: Action, before: Action) -> Action:
    if action == before:
        return action
    is_whole = not (action.is_share or before.number % 1)
    return action.with_number(round(action.number) if is_whole else float(f"{action.number:.{_DIGITS}g}"))


def _amount(amount: float, neutral: float, least: float, times: float) -> float:
    if times == 1:
        return amount
    return max(round(neutral + float(f"{times * (amount - neutral):.{_DIGITS}g}"), 12), least)


def _most(plan: Scenario) -> float:
    """Past this multiplier nothing changes any more. It is 0 if nothing can be multiplied."""
    if plan.actions:
        scaled = [action for action in plan.actions if action.remove_to is None and action.number]
        return max((1 / each.number if each.is_share else _FURTHER[-1] for each in scaled), default=0)
    sizes = [
        (change.amount - change.operation.neutral, change.times is not None)
        for change in plan.changes
        if change.operation.scales and change.amount != change.operation.neutral
    ]
    return max(
        (-1 / size if is_times and size < 0 else _MOST_RAISED / abs(size) for size, is_times in sizes),
        default=0,
    )


def enough_of(forecaster: Forecaster, plan: Scenario, progress: Progress | None = None) -> Enough:
    """Every try meets the same years, so that the answer does not wander with chance."""
    forecaster.check_size([plan] * _TRIES)
    options, tries, most = forecaster.options, count(1), _most(plan)
    sign = 1 if options.aim == "more" else -1

    @cache
    def tried(scenario: Scenario) -> _Try:
        if progress:
            progress(1 - _TRIES / 2 / (next(tries) + _TRIES / 2))
        sizes, handled = forecaster.simulated(forecaster.timeline(scenario))
        ends, spent = sizes[-1], spent_on(scenario, handled, forecaster.steps)
        deciding = np.sort(sign * ends)[-math.ceil(options.sure * ends.size - 1e-9)]
        margin = sign * (math.log1p(sign * deciding) - math.log1p(forecaster.target))
        return _Try(
            chance=float(forecaster.meets(ends).mean()),
            margin=margin,
            handled=float(handled.sum(axis=0).mean()),
            spent=None if spent is None else float(spent.mean()),
        )

    def excess(times: float) -> float:
        return tried(multiplied(plan, times)).margin

    def projected(times: float) -> float:
        return float(
            engine.projected(forecaster.timeline(multiplied(plan, times), on_average=True)).sizes.sum()
        )

    is_largest = bool(most) and sign * projected(min(1, most)) < sign * projected(0)
    outcome, times = _search(excess, most, is_largest=is_largest)
    found = multiplied(plan, times)
    return Enough(
        plan=found,
        times=None if outcome in ("impossible", "fixed") else times,
        chance=tried(found).chance,
        handled=tried(found).handled,
        spent=tried(found).spent,
        outcome=outcome,
        is_largest=is_largest,
        target=forecaster.target,
        sure=options.sure,
        aim=options.aim,
        runs=options.runs,
        notes=(*forecaster.notes(), *on_handling([plan])),
    )


def _search(excess: Callable[[float], float], most: float, *, is_largest: bool) -> tuple[Found, float]:
    """Step away from the plan as it is until the answer is passed, and then close in on a log scale."""
    if not most:
        return "fixed", 1.0

    def is_past(times: float) -> bool:
        # More of a helpful plan meets the target from some point on, and of a harmful one up to some point.
        return (excess(times) >= 0) != is_largest

    near = min(1.0, most)
    go_down = is_past(near)
    ladder = (
        [near / each for each in _FURTHER] if go_down else [min(each, most) for each in (*_FURTHER, most)]
    )
    for far in ladder:
        if is_past(far) != go_down:
            break
        near = far
    else:
        if go_down and not is_past(0):
            return "found", 0.0 if is_largest else near
        if go_down:
            return "impossible" if is_largest else "none needed", 0.0
        return "unlimited" if is_largest else "impossible", most
    unmet, met = (far, near) if excess(near) >= 0 else (near, far)
    found = just_enough(lambda log: excess(math.exp(log)), math.log(unmet), math.log(met), _CLOSE)
    return "found", math.exp(found)
