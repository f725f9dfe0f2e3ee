"""Which plan meets the target, how surely, at what cost, and how much of it is enough."""

import math
from typing import NamedTuple

from lifetable.base.wording import duration, half_up, listed, percent, plain, quoted, whole
from lifetable.charts.forecasts import LEFT_ALONE
from lifetable.findings.finding import Finding
from lifetable.forecast.enough import Enough
from lifetable.forecast.results import Forecast, ScenarioForecast
from lifetable.whatif.changes import describe

_ODDS = {0.5: "half the time", 0.75: "3 times in 4", 0.8: "4 times in 5", 0.9: "9 times in 10"} | {
    0.95: "19 times in 20",
    0.99: "99 times in 100",
    1: "in every run",
}
# Between these, a chance is given in whole percents.
_RARE, _NEARLY_ALL = 0.01, 0.99
# A chance is clearly above what was asked if it is so many of the runs' standard errors above it.
_ERRORS_CLEAR = 2.5


def share_of_runs(share: float, runs: int) -> str:
    """Never "0%" or "100%", which would claim more than so many runs can show."""
    if share in (0, 1):
        return f"{'all' if share else 'none'} of {runs:,} runs"
    return f"{percent(share)} of {runs:,} runs"


def share_in_words(share: float) -> str:
    """A chance, with no more digits than runs can give."""
    if _RARE <= share <= _NEARLY_ALL:
        return f"{half_up(100 * share):.0f}%"
    return "under 1%" if share < _RARE else "over 99%"


def _chance(share: float, sure: float) -> str:
    """One that only just fails is not rounded up to the chance that was asked for."""
    if share in (0, 1):
        return "every run" if share else "no run"
    is_blurred = share < sure and share_in_words(share) == share_in_words(sure)
    return percent(share) if is_blurred else share_in_words(share)


def _in_runs(share: float, sure: float, runs: int) -> str:
    return share_of_runs(share, runs) if share in (0, 1) else f"{_chance(share, sure)} of runs"


def animals(count: float) -> str:
    """A forecast's size or cost, to no more figures than it deserves."""
    return whole(float(f"{half_up(count):.3g}"))


def how_surely(sure: float) -> str:
    return _ODDS.get(sure, f"in {percent(sure)} of runs")


def target_in_words(result: Forecast | Enough) -> str:
    size = whole(result.target) if result.target >= 100 else plain(result.target, 4)
    return f"{size} females or {result.aim}"


def question(result: Forecast) -> str:
    end = duration(result.times[-1], result.time_unit)
    if len(result.scenarios) == 1:
        return f"Left alone, are there {target_in_words(result)} in {end}, {how_surely(result.sure)}?"
    return (
        f"Which plan takes {animals(result.scenarios[0].projected[0])} females to {target_in_words(result)} "
        f"in {end}, {how_surely(result.sure)}?"
    )


def recommended(result: Forecast) -> str:
    """The plan's name. Nothing if it is too close to call, or if leaving them alone is best."""
    is_clear = len(result.leaders) == 1 and result.leaders[0] != result.scenarios[0].name
    return result.leaders[0] if is_clear else ""


def recommendation(result: Forecast, fastest: Finding | None = None) -> Finding:
    """`fastest` is what the growth rates say of the same plans, which is explained if it differs."""
    best = result.row(result.leaders[0])
    sentences = [_too_close(result) if len(result.leaders) > 1 else _the_choice(result, best)]
    if len(result.leaders) == 1 and best.spent and result.choice.rule != "harvest":
        sentences.append(f"It costs about {animals(best.spent)}.")
    sentences += [*_passed_over(result), *_on_the_joint_column(result)]
    if (
        fastest
        and fastest.answer
        and fastest.answer not in result.leaders
        and result.choice.rule == "best chance"
    ):
        end = duration(result.times[-1], result.time_unit)
        sentences.append(
            f"{quoted(fastest.answer)} has the best growth rate, but that does not win over {end}."
        )
    figures = {"chance": best.chance, "spent": best.spent, "handled": best.handled, "target": result.target}
    return Finding("recommendation", " ".join(sentences), recommended(result), figures, result.notes)


def _named(result: Forecast, name: str) -> str:
    return "doing nothing" if name == result.scenarios[0].name else quoted(name)


def _first_upper(text: str) -> str:
    return text[0].upper() + text[1:]


def _goal(result: Forecast | Enough) -> str:
    return f"{target_in_words(result)} {how_surely(result.sure)}"


def _the_choice(result: Forecast, best: ScenarioForecast) -> str:
    choice, name = result.choice, _named(result, best.name)
    chance = _in_runs(best.chance, result.sure, result.runs)
    if len(result.scenarios) == 1:
        verdict = "That is sure enough" if choice.meeting else "It needs a plan"
        return f"Left alone, it ends at {target_in_words(result)} in {chance}. {verdict}."
    if not choice.meeting:
        safely = " safely" if any(result.row(name).chance >= result.sure for name in choice.too_risky) else ""
        nearest = f"in {chance}" if best.chance else f"leaving about {animals(best.median[-1])}"
        return f"No plan{safely} ends at {_goal(result)}. {_first_upper(name)} comes closest, {nearest}."
    if best is result.scenarios[0] and choice.rule == "cheapest":
        return f"No plan is needed: left alone, it ends at {target_in_words(result)} in {chance}."
    if len(choice.meeting) == 1:
        return f"Only {name} ends at {_goal(result)}. It does so in {chance}."
    if choice.rule == "harvest":
        return (
            f"{_first_upper(name)} takes the most, about {animals(best.handled)} females, and still ends at "
            f"{target_in_words(result)} in {chance}."
        )
    if choice.rule == "cheapest":
        return (
            f"{_first_upper(name)} is the cheapest plan that ends at {_goal(result)}. It does so in {chance}."
        )
    return (
        f"{_first_upper(name)} does best: it ends at {target_in_words(result)} in {chance}, leaving about "
        f"{animals(best.median[-1])}. Give every plan a cost to find the cheapest."
    )


def _only_just(result: Forecast) -> str:
    """As after a plan is solved: it would win outright, but its chance is within the runs' own error."""
    best, rival = (result.row(name) for name in result.leaders[:2])
    error = math.sqrt(result.sure * (1 - result.sure) / result.runs)
    if result.choice.rule == "best chance" or best.chance - result.sure >= _ERRORS_CLEAR * error:
        return ""
    is_tied = best.handled == rival.handled if result.choice.rule == "harvest" else best.spent == rival.spent
    if is_tied:
        return ""
    first, other = _first_upper(_named(result, best.name)), _named(result, rival.name)
    if result.choice.rule == "harvest":
        merit, remedy = "takes the most", "Take a little less"
    else:
        merit, remedy = f"is the cheapest, at about {animals(best.spent or 0)},", "Add a margin"
        other += f" at about {animals(rival.spent or 0)}"
    if rival.chance - result.sure >= _ERRORS_CLEAR * error:
        remedy += f", or follow {other}"
    return (
        f"{first} {merit} but only just ends at {_goal(result)}, which is too close to call from "
        f"{result.runs:,} runs. {remedy}."
    )


def _too_close(result: Forecast) -> str:
    if sentence := _only_just(result):
        return sentence
    names = _first_upper(listed((_named(result, name) for name in result.leaders), 3))
    chances = listed((_chance(result.row(name).chance, result.sure) for name in result.leaders), 3)
    opening = "" if result.choice.meeting else f"No plan clearly ends at {_goal(result)}. "
    return (
        f"{opening}{names} are too close to call from {result.runs:,} runs. They end at "
        f"{target_in_words(result)} in {chances}."
    )


def _passed_over(result: Forecast) -> list[str]:
    """Only those that would otherwise have been in the running are named."""
    best, too_risky = result.row(result.leaders[0]), result.choice.too_risky
    fate = f"below {plain(result.threshold)} in over {percent(1 - result.sure)} of runs"
    if best.name in too_risky:
        return [f"Every choice falls {fate}."] if len(result.scenarios) > 1 else []
    rivals = [name for name in too_risky if result.row(name).chance >= min(best.chance, result.sure)]
    if not rivals:
        return []
    names = _first_upper(listed((_named(result, name) for name in rivals), 3))
    return [f"{names} {'was' if len(rivals) == 1 else 'were'} passed over, for falling {fate}."]


def _on_the_joint_column(result: Forecast) -> list[str]:
    """Where it meets the target, its row would seem to contradict the sentence."""
    choice, last = result.choice, result.scenarios[-1]
    is_joint = bool(choice.among) and last.name not in choice.among
    if not is_joint or last.chance < result.sure or len(choice.meeting) > 1:
        return []
    return [f"{quoted(last.name)} meets the target, but competes only if you add it as a plan of its own."]


class PlanRow(NamedTuple):
    """One plan's results in words. A cost that was not given is blank."""

    name: str
    label: str
    chance: str
    median: str
    range: str
    handled: str
    cost: str
    is_recommended: bool


def plan_rows(result: Forecast) -> list[PlanRow]:
    """As the page, the command line and the report show them. One that only comes closest is not marked."""
    rows = []
    for each in result.scenarios:
        is_baseline = each is result.scenarios[0]
        is_best = result.leaders == (each.name,) and len(result.scenarios) > 1
        rows.append(
            PlanRow(
                name=each.name,
                label=LEFT_ALONE if is_baseline else each.name,
                chance=_chance(each.chance, result.sure),
                median=animals(each.median[-1]),
                range=f"{animals(each.lower[-1])} to {animals(each.upper[-1])}",
                handled=animals(each.handled) if each.handled else "",
                cost="" if each.spent is None or is_baseline else animals(each.spent),
                is_recommended=is_best and each.name in result.choice.meeting,
            )
        )
    return rows


def results_table(result: Forecast) -> dict[str, list[str]]:
    """Columns that no plan has anything in are left out."""
    rows, end = plan_rows(result), duration(result.times[-1], result.time_unit)
    columns = {
        "Plan": [row.label for row in rows],
        "Meets the target": [row.chance for row in rows],
        f"Females in {end}": [row.median for row in rows],
        "Range (9 in 10 runs)": [row.range for row in rows],
        "Females handled": [row.handled for row in rows],
        "Cost": [row.cost for row in rows],
    }
    if result.risk_matters:
        columns[risk_heading(result)] = [_chance(each.risk[-1], 0) for each in result.scenarios]
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def risk_heading(result: Forecast) -> str:
    return f"{'Still' if result.starts_below else 'Ever'} below {plain(result.threshold)}"


def how_much_of(found: Enough, step: str = "step") -> Finding:
    """Every answer states its chance."""
    name, what = quoted(found.plan.name), describe(found.plan.parts, step)
    chance, goal = _in_runs(found.chance, found.sure, found.runs), _goal(found)
    extreme = "most" if found.is_largest else "least"
    best = "Even with none of it" if found.is_largest else "Even at its strongest"
    cost = f", and costs about {animals(found.spent)}" if found.spent else ""
    sentence = {
        "found": f"{what}. That is the {extreme} that ends at {goal}. It does so in {chance}{cost}.",
        "none needed": f"Even with its amounts at 0, {name} ends at {target_in_words(found)} in {chance}.",
        "unlimited": f"However far it is taken, {name} ends at {target_in_words(found)} in {chance}.",
        "impossible": f"No amount of {name} ends at {goal}. {best}, that is met in {chance}.",
        "fixed": f"{name} meets the target in {chance}. It has no amount to solve for: to try another, edit "
        "the plan.",
    }[found.outcome]
    figures = {"times": found.times, "chance": found.chance, "best_chance": found.best_chance}
    figures |= {"handled": found.handled, "spent": found.spent}
    return Finding("enough", sentence, found.outcome, figures, found.notes)
