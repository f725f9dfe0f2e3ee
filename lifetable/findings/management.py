"""Where to act, how much is needed, and why growth changed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lifetable.base.errors import UndefinedError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.search import just_enough
from lifetable.base.wording import duration, figure, listed, percent, plain, quoted, signed
from lifetable.findings.certainty import too_few
from lifetable.findings.finding import Finding
from lifetable.findings.verdict import in_its_year, verdict_of
from lifetable.study.study import Study
from lifetable.table.life_table import LifeTable, require_rate
from lifetable.whatif.changes import Change, Scenario
from lifetable.whatif.goal import Goal, goal_seek
from lifetable.whatif.operations import Rate
from lifetable.whatif.population import population_of
from lifetable.whatif.responses import apply_changes, contributions, sensitivities
from lifetable.whatif.sweep import Sweep
from lifetable.whatif.where import Where

# Elasticities within this share of the largest are tied with it.
_TIED = 1e-9
_CLOSE = 1e-5
_NO_EASING = "assume that the rates do not ease as numbers fall."
_NO_MARGIN = assumption(f"Limits on harvest and births leave no margin for bad years, and {_NO_EASING}")
_OVER_THE_YEARS = assumption(
    f"Limits on harvest and births hold in the long run, not in every run of years, and {_NO_EASING}"
)


def where_to_act(study: Study, *, by_stage: bool = False) -> Finding:
    """The rate to which λ is most elastic."""
    table, aim = study.table, study.forecast.aim
    ranked = sensitivities(table, by_stage=by_stage)
    largest = float(ranked["elasticity"].max())
    leaders = ranked[ranked["elasticity"] >= largest * (1 - _TIED)]
    names = [f"{rate} ({place})" for rate, place in zip(leaders["rate"], leaders["where"])]
    amount, effect = ("more", "raises") if aim == "more" else ("less", "lowers")
    sentence = (
        f"Growth responds most to {listed(names, 4)}: 1% {amount}{'' if len(names) == 1 else ' of any one'} "
        f"{effect} λ, the factor by which the population multiplies each {table.time_unit}, by about "
        f"{plain(largest, 2)}%."
    )
    found = Finding("where_to_act", sentence, names[0], {"elasticity": largest}, table.warnings)
    return in_its_year(found, study.comparison.outcomes[0])


def how_much(study: Study, goal: Goal) -> Finding:
    """A goal, with the notes that its change brings."""
    table, baseline = study.table, study.comparison.outcomes[0]
    figures = {"times": goal.times, "best_lambda": goal.best_lambda, "lambda": goal.target}
    notes = [note.after("With this change") for note in goal.notes if note not in table.summary.notes]
    if baseline.long_run and not (long_run := study.climate.long_run([goal.change])).fault:
        notes.append(
            warning(f"Over good and bad years, this change gives λ = {figure(math.exp(long_run.rate))}.")
        )
    answer = "out of reach" if goal.times is None else "reached"
    return in_its_year(
        Finding("how_much", goal.sentence, answer, figures, (*table.warnings, *notes)), baseline
    )


def _is_growing(study: Study) -> bool:
    require_rate(study.table)
    baseline = study.comparison.outcomes[0]
    if baseline.long_run and baseline.long_run.fault:
        raise UndefinedError(baseline.long_run.fault)
    return verdict_of(baseline).answer == "Growing"


def _share_to_stop_growth(study: Study, rates: Sequence[Rate], where: Mapping[str, Any]) -> float | None:
    """How far the rates must fall, in the years that the verdict is about. None if all is too little."""
    years_vary = study.comparison.outcomes[0].long_run
    if len(rates) == 1 and not years_vary:
        times = goal_seek(study.table, rates[0], **where).times
        return None if times is None else 1 - times

    def decline(share: float) -> float:
        changes = [Change(rate, times=1 - share, **where) for rate in rates]
        if years_vary:
            return -study.climate.long_run(changes).rate
        return 1 - (apply_changes(study.table, changes).summary.finite_rate or 0)

    return just_enough(decline, 0, 1, _CLOSE) if decline(1) >= 0 else None


def _notes_on_a_limit(study: Study) -> tuple[Note, ...]:
    baseline = study.comparison.outcomes[0]
    thin = too_few(study).get(baseline.name)
    doubt = warning(thin.sentence) if thin else verdict_of(baseline).doubt
    margin = _OVER_THE_YEARS if baseline.long_run else _NO_MARGIN
    return (*study.table.warnings, *filter(None, [doubt]), margin)


def harvest(study: Study, **where: Any) -> Finding:
    """The `remove_share` at the chosen ages that stops growth, and the `share` of survival that does."""
    table, baseline = study.table, study.comparison.outcomes[0]
    years = " over good and bad years" if baseline.long_run else ""
    if not _is_growing(study):
        finite_rate = figure(math.exp(baseline.growth_rate))
        sentence = f"λ is {finite_rate}{years}, so the population is not growing. No harvest is sustainable."
        doubts = filter(None, [verdict_of(baseline).doubt])
        figures = {"share": 0.0, "remove_share": 0.0}
        return Finding("harvest", sentence, "none", figures, (*table.warnings, *doubts))
    sparing = share = _share_to_stop_growth(study, ["survival"], where)
    young_may_be_spared = population_of(table).fixed_census == "pre"
    if young_may_be_spared:
        # A plan takes the young too, whose survival is inside the fertilities.
        share = _share_to_stop_growth(study, ["survival", "fecundity"], where)
    place = Where(**where).in_words()
    if share is None:
        sentence = f"Even taking every animal {place} leaves the population growing{years}."
        figures = {"share": 1.0, "remove_share": 1.0}
        return Finding("harvest", sentence, "all", figures, _notes_on_a_limit(study))
    sentence = (
        f"The largest sustainable harvest{years} is {percent(share)} of the animals {place}, "
        f"taken once {_how_often(table)}. Removing more than that makes a pest decline."
    )
    if young_may_be_spared and sparing and not math.isclose(sparing, share, abs_tol=2 * _CLOSE):
        sentence += f" If they breed first, and their young are spared, it is {percent(sparing)}."
    if verdict_of(baseline).doubt:
        sentence += " But it may be declining already, and then no harvest is sustainable."
    figures = {"share": 1.0 if sparing is None else sparing, "remove_share": share}
    return Finding("harvest", sentence, "some", figures, _notes_on_a_limit(study))


def _how_often(table: LifeTable) -> str:
    if not (table.timed and np.allclose(table.widths, table.widths[0])):
        return "in each age class"
    width = float(table.widths[0])
    return f"every {table.time_unit if width == 1 else duration(width, table.time_unit)}"


def birth_control(study: Study, **where: Any) -> Finding | None:
    """The share of births to prevent, to stop growth. None if the population is not growing."""
    if not _is_growing(study):
        return None
    share, place = _share_to_stop_growth(study, ["fecundity"], where), Where(**where).in_words()
    if share is None:
        answer, sentence = "not enough", f"Preventing every birth {place} would not stop its growth."
    else:
        answer = "enough"
        sentence = (
            f"By birth control alone, more than {percent(share)} of the births {place} must be prevented."
        )
    return Finding("birth_control", sentence, answer, {"share": share}, _notes_on_a_limit(study))


def trade_off(result: Sweep) -> Finding:
    """Whether a sweep holds a break-even line."""
    grows, declines = (result.rates > 0).any(), (result.rates < 0).any()
    figures = {"share_growing": float(np.mean(result.rates > 0))}
    if grows and declines:
        sentence = (
            "Every mix of the two changes on the dark line holds the population steady. It grows in the "
            "blue and declines in the orange."
        )
        return Finding("trade_off", sentence, "breaks even", figures)
    does = "grows everywhere" if grows else "does not grow anywhere"
    sentence = f"The population {does} in this range, so there is no break-even line. Widen the range."
    return Finding("trade_off", sentence, "always grows" if grows else "never grows", figures)


def why_it_changed(study: Study, scenario: Scenario, *, by_stage: bool = False) -> Finding:
    """The largest part of the difference that a what-if makes to r."""
    table = study.table
    parts, name = contributions(table, scenario, by_stage=by_stage), quoted(scenario.name)
    if parts.empty:
        return Finding("why_it_changed", f"{name} changes nothing that affects the growth rate r.")
    rate, place, part = max(parts.itertuples(index=False, name=None), key=lambda row: abs(row[-1]))
    before, after = table.summary.r, apply_changes(table, scenario).summary.r
    sentence = (
        f"{name} takes the growth rate r from {figure(before)} to {figure(after)} per {table.time_unit}. "
        f"The largest part is {rate} ({place}), at {signed(part)}. {scenario.caveat_in(study.step_word)}"
    ).strip()
    figures = {"r_before": before, "r_after": after, "contribution": float(part)}
    found = Finding("why_it_changed", sentence, f"{rate} ({place})", figures, table.warnings)
    return in_its_year(found, study.comparison.outcomes[0])
