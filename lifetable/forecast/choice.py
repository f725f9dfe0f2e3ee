"""Which plan to recommend, and whether the runs are enough to tell."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from lifetable.base.arrays import Flags, Floats, Indices, chunks
from lifetable.forecast.options import ForecastOptions

Rule = Literal["cheapest", "harvest", "best chance"]
# A plan is in the running if it is chosen in more than this share of so many resamples of the runs.
_IN_THE_RUNNING, _RESAMPLES = 0.025, 400
# 9 of 10 runs are 0.9, whatever binary fractions make of it.
_SLACK = 1e-12


class Ends(NamedTuple):
    """How each run of one plan ended."""

    size: Floats
    meets: Flags
    at_risk: Flags
    handled: Floats
    spent: Floats | None


@dataclass(frozen=True)
class Choice:
    leaders: tuple[str, ...] = ()
    """The recommended plan, then any that these runs cannot tell from it."""
    rule: Rule = "best chance"
    meeting: tuple[str, ...] = ()
    """Those that meet the target often enough, and are not passed over."""
    too_risky: tuple[str, ...] = ()
    """Those that fall below the user's threshold too often. They are passed over, unless all do."""
    among: tuple[str, ...] = ()
    """All that competed, which the joint column does not."""


def choose(plans: Mapping[str, Ends], options: ForecastOptions, *, is_harvest: bool) -> Choice:
    """All met the same years, so the runs are resampled together."""
    names, runs = list(plans), options.runs
    judged = _judge(list(plans.values()), np.arange(runs)[None], options, is_harvest)
    best, random, wins = int(judged.best[:, 0].argmax()), np.random.default_rng(0), np.zeros(len(names))
    for rows in chunks(_RESAMPLES if len(names) > 1 else 0, runs):
        picked = random.integers(runs, size=(rows.stop - rows.start, runs))
        wins += _judge(list(plans.values()), picked, options, is_harvest).best.sum(axis=1)
    rivals = [
        at for at in np.argsort(-wins).tolist() if at != best and wins[at] > _IN_THE_RUNNING * _RESAMPLES
    ]
    rule: Rule = "best chance"
    if judged.by_amount[0]:
        rule = "harvest" if is_harvest else "cheapest"
    return Choice(
        leaders=tuple(names[at] for at in (best, *rivals)),
        rule=rule,
        meeting=tuple(name for name, meets in zip(names, judged.meeting[:, 0]) if meets),
        too_risky=tuple(name for name, risky in zip(names, judged.too_risky[:, 0]) if risky),
        among=tuple(names),
    )


class _Judged(NamedTuple):
    """Indexed [plan, resample]; the last, by resample alone."""

    best: Flags
    meeting: Flags
    too_risky: Flags
    by_amount: Flags
    """Whether the cost or the take decided, and not the chance."""


def _judge(plans: list[Ends], picked: Indices, options: ForecastOptions, is_harvest: bool) -> _Judged:
    def means(values: list[Floats] | list[Flags]) -> Floats:
        return np.array([each[picked].mean(axis=1) for each in values])

    chance, risk = means([plan.meets for plan in plans]), means([plan.at_risk for plan in plans])
    too_risky = (risk > 1 - options.sure + _SLACK) & (options.threshold is not None)
    allowed = ~too_risky | too_risky.all(axis=0)
    meeting = allowed & (chance >= options.sure - _SLACK)
    if is_harvest:
        amount = means([plan.handled for plan in plans])
    else:
        blank = np.full(options.runs, np.nan)
        amount = -means([blank if plan.spent is None else plan.spent for plan in plans])
    by_amount = meeting.any(axis=0) & ~(meeting & np.isnan(amount)).any(axis=0)
    sign = 1 if options.aim == "more" else -1
    best = _highest(np.where(by_amount, amount, 0), np.where(by_amount, meeting, allowed))
    best = _highest(chance, best)
    if (best.sum(axis=0) > 1).any():  # Medians are slow, and only break ties.
        best = _highest(sign * np.array([np.median(plan.size[picked], axis=1) for plan in plans]), best)
    return _Judged(_highest(-sign * risk, best), meeting, too_risky, np.asarray(by_amount))


def _highest(merit: Floats, among: Flags) -> Flags:
    merit = np.where(among, merit, -np.inf)
    return np.asarray(among & (merit == merit.max(axis=0)))
