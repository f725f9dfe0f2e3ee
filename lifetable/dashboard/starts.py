"""What people do to a population: the starting points of a plan, and a short name for one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lifetable.base.wording import percent, plain
from lifetable.study.study import Study
from lifetable.table.life_table import LifeTable
from lifetable.whatif.changes import Action, Change, Scenario, describe
from lifetable.whatif.population import population_of
from lifetable.whatif.where import Where

Part = Change | Action


class Start(NamedTuple):
    """The amounts in `part` only fill the fields until the user's own are typed."""

    verb: str
    part: Part
    hint: str = ""


def _treatment(share: float, *effect: Change, for_life: bool = False) -> Action:
    return Action(treat_share=share, lasts="life" if for_life else None, effect=effect)


CULL, GATHER, RELEASE = "Cull or harvest", "Gather", "Release"
CONTRACEPTION, STERILISATION, PENNING = "Contraception", "Sterilisation", "Penning"
HEAD_STARTING, VACCINATION = "Head-starting", "Vaccination"
PROTECT, RATE = "Protect a stage", "Change a rate"
_OWN_FIGURES = "Replace these figures with your own. A share is of those not yet treated."
_PREGNANCIES = "A share is of those not yet treated. If it spares pregnancies, start it a {step} later."
STARTS = {
    CULL: Start("Cull", Action(remove_share=0.1)),
    GATHER: Start("Gather to", Action(remove_to=100), "It takes only females that are counted."),
    RELEASE: Start("Release", Action(release=10), "They all join the first age or stage that is picked."),
    CONTRACEPTION: Start("Contraception for", _treatment(0.5, Change("fecundity", times=0.1)), _PREGNANCIES),
    STERILISATION: Start(
        "Sterilise", _treatment(0.2, Change("fecundity", times=0), for_life=True), _PREGNANCIES
    ),
    PENNING: Start(
        "Pen", _treatment(0.5, Change("fecundity", times=2), Change("mortality", times=0.7)), _OWN_FIGURES
    ),
    HEAD_STARTING: Start("Head-start", _treatment(0.2, Change("mortality", times=0.5)), _OWN_FIGURES),
    VACCINATION: Start("Vaccinate", _treatment(0.5, Change("mortality", times=0.8)), _OWN_FIGURES),
    PROTECT: Start("Protect", Change("mortality", times=0.8)),
    RATE: Start("", Change("mortality", times=0.9)),
}
_NOW = re.compile(r" \(now [^()]*\)$")
_NUMBERED = re.compile(r" \(\d+\)$")
_MOST_NAMED = 2


def first_part(kind: str, study: Study) -> Part:
    """Aimed at the likeliest classes. It costs what it does in another plan; a gather is that same gather."""
    part, table = STARTS[kind].part, study.every_population[0].outcome.table
    alike = [own for plan in study.scenarios for own in plan.actions if kind_of(own, plan.name) == kind]
    if kind == GATHER:
        return alike[0] if alike else replace(part, **study.forecast.counted.where)
    if table and kind in (HEAD_STARTING, PROTECT):
        part = replace(part, **_likeliest(table, young=kind == HEAD_STARTING).where)
    if table and kind == RELEASE:
        part = replace(part, **_adults(table).where)
    return replace(part, cost=alike[0].cost) if alike else part


def _likeliest(table: LifeTable, *, young: bool) -> Where:
    population = population_of(table)
    if population.stages:
        return Where(stage=population.stages[0 if young else -1])
    first, *later = population.ages
    return Where(from_age=later[0]) if later and not young else Where(age=first)


def _adults(table: LifeTable) -> Where:
    """One class that breeds. Left to every class, a release would be all of newborns."""
    population = population_of(table)
    if census := population.fixed_census:
        births = population.matrix(census).fertility.sum(axis=0)
        return Where(stage=population.stages[int(births.argmax())])
    if not population.ages:
        return Where()
    first_breeding = int(np.argmax(table.columns["lxbx"] > 0))
    return Where(age=float(table.ages[first_breeding]))


def kind_of(part: Part, name: str = "") -> str:
    """A study does not keep how a part began, so that is told from what it does, or from its plan's name."""
    if isinstance(part, Change):
        return (
            PROTECT if part.rate == "mortality" and (part.times or 1) < 1 and _says(name, PROTECT) else RATE
        )
    if part.process != "treat":
        return {"release": RELEASE, "remove_to": GATHER}.get(part.key, CULL)
    rates = {change.rate for change in part.effect}
    if "fecundity" not in rates:
        return HEAD_STARTING if _says(name, HEAD_STARTING) else VACCINATION
    if len(rates) > 1 or any((change.times or 0) > 1 for change in part.effect):
        return PENNING
    return STERILISATION if part.lasts == "life" else CONTRACEPTION


def _says(name: str, kind: str) -> bool:
    return STARTS[kind].verb.casefold() in name.casefold()


def _amount(part: Part) -> str:
    if isinstance(part, Action):
        return percent(part.number) if part.is_share else plain(part.number)
    sign = "+" if part.amount > 0 else ""
    return part.operation.beside_dial.format(amount=plain(part.amount, 3), sign=sign)


def _in_short(kind: str, part: Part) -> str:
    if isinstance(part, Action):
        return f"{STARTS[kind].verb} {_amount(part)}"
    if kind == PROTECT:
        place = part.stage or re.sub("^(at|in) ", "", part.in_words())
        return f"Protect {place} by {percent(1 - part.amount)}"
    return replace(part, from_step=None, to_step=None, every=None).describe()


def short_name(parts: Sequence[Part], kinds: Sequence[str]) -> str:
    """Such as "Cull 60%, then 25%"."""
    named = sorted(zip(kinds, parts), key=lambda each: isinstance(each[1], Action))
    name = _in_short(*named[0])
    if len(named) > _MOST_NAMED:
        return f"{name} and {len(named) - 1} more"
    for kind, part in named[1:]:
        first_kind, first = named[0]
        follows = first.to_step is not None and (part.from_step or 1) > first.to_step
        words = _in_short(kind, part)
        if isinstance(part, Action) and kind == first_kind:
            words = _amount(part)
        elif isinstance(part, Action) and part.effect:
            words = kind
        name += f"{', then' if follows else ' and'} {words[0].lower()}{words[1:]}"
    return name


def _automatic_name(plan: Scenario, name: str) -> str:
    return short_name(plan.parts, [kind_of(part, name) for part in plan.parts]) if plan.parts else ""


def own_name(plan: Scenario, step: str) -> str:
    """Empty for a name that was only made from its parts, so that it is made afresh when they change."""
    name = _NUMBERED.sub("", _NOW.sub("", plan.name))
    return "" if name in (describe(plan.parts, step), _automatic_name(plan, plan.name)) else plan.name


def name_after_edit(typed: str, before: Scenario | None, parts: Sequence[Part], kinds: Sequence[str]) -> str:
    """A name such as "Trap a third (now 42%)" follows its amounts."""
    if before and typed == before.name and _NOW.search(typed) and tuple(parts) != before.parts:
        return _with_amounts(typed, parts)
    return typed or short_name(parts, kinds)


def with_true_name(solved: Scenario, before: Scenario, step: str) -> Scenario:
    """A plan at other amounts, under a name that says so."""
    if not own_name(before, step):
        return replace(solved, name=_automatic_name(solved, before.name))
    moved = [part for part, was in zip(solved.parts, before.parts) if part != was]
    return replace(solved, name=_with_amounts(before.name, moved)) if moved else solved


def _with_amounts(name: str, parts: Sequence[Part]) -> str:
    return f"{_NOW.sub('', name)} (now {', '.join(map(_amount, parts))})"
