"""Questions in a student's words. Each answer says what it would give."""

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.wording import listed, plain
from lifetable.reading.block import IGNORE, THE_REST, Block
from lifetable.reading.field import Field
from lifetable.reading.roles import CHOICES, EXPECTANCY, LEFT_OUT, MEASURES, VALUES, in_a_sentence
from lifetable.reading.tables.contest import Contest
from lifetable.reading.tables.keys import is_unnamed
from lifetable.reading.tables.trial import Trial, outcome, tried
from lifetable.reading.tables.value_rules import allows, guessed_scale
from lifetable.study.roles import KEY_ROLES
from lifetable.table.schedule import Kind

_MOST_COLUMNS_OFFERED = 3
_COUNTS = ("deaths", "survivors")
_KINDS = {
    "static": "All ages were counted at one time",
    "period": "A population and its deaths in one period",
}
_FOR_ALL_AT_ONCE = ("survivors", "survivorship", "deaths", "mortality", "survival", "death_rate")


def about_column(contest: Contest, best: Trial, each: Field, rivals: list[str]) -> AmbiguousError:
    surviving = [best.roles[each], *rivals]
    allowed = [role for role in VALUES if allows(each, role)]
    roles = list(dict.fromkeys([*(role for role in surviving if role not in LEFT_OUT), *allowed, IGNORE]))
    answers = _answers(contest, best, each, roles, surviving)
    return AmbiguousError(
        f"What does {each.name} hold? {_doubt(contest, best, each, surviving)}", "column", answers
    )


def _doubt(contest: Contest, best: Trial, each: Field, surviving: list[str]) -> str:
    """Why the header cannot simply be believed."""
    headed = max(surviving, key=each.claimed)
    as_headed = contest.changed(best, each, headed)
    if as_headed.error and type(as_headed.error) is LifeTableError and headed in CHOICES:
        return f"It cannot be {in_a_sentence(headed)} as it stands. {as_headed.error}"
    for found in as_headed.evidence:
        if found.points < 0:
            return f"If its header is right, {found.reason}."
    for_a_rival = [
        found
        for found in each.evidence
        if found.reading in surviving and found.reading != headed and found.points > 0
    ]
    against = [found for found in each.evidence if found.reading == headed and found.points < 0]
    return next(
        (f"It {found.reason}." for found in (*for_a_rival, *against)), "Its header does not settle that."
    )


def about_survival(contest: Contest, best: Trial, block: Block) -> LifeTableError:
    """No header names survival, so every column that has no firm role is offered for it."""
    unnamed = [each for each in best.roles if is_unnamed(each)]
    lettered = [each for each in best.roles if each.is_a_letter and not each.chosen and each.known().size]
    choices = _all_at_once(contest, best, unnamed) if len(unnamed) > 1 else {}
    singly = list(dict.fromkeys([*unnamed, *lettered]))[:_MOST_COLUMNS_OFFERED]
    if len(unnamed) > 1 and all(map(_could_be_counts, unnamed)):
        names = listed((each.name for each in unnamed), 4)
        as_counts = {f"{role}={THE_REST}": f"Each of {names}: {CHOICES[role]}" for role in _COUNTS}
        if sum(map(_names_a_sex, unnamed)) > 1:  # A column for each sex is most often a cemetery's tally.
            choices, singly = as_counts | choices, []
        choices |= as_counts
    for each in singly:
        answers = _answers(contest, best, each, [role for role in MEASURES if allows(each, role)], [])
        choices |= {value: f"{each.name}: {label}" for value, label in answers.items()}
    expectancies = [each.name for each, role in best.roles.items() if role == EXPECTANCY]
    if expectancies and not choices:
        return LifeTableError(
            f"Life expectancy, under {listed(expectancies, 3)}, is not enough to make a life table, since "
            "its rounding hides the deaths at each age. Add a column for the number alive (lx), or for the "
            "chance of dying (qx)."
        )
    return AmbiguousError(
        "It is not clear which column holds the number alive, survival or mortality. The columns are "
        f"{block.headers()}. Say what each one holds.{_if_individuals(contest.sheets[0].key)}",
        "column",
        choices or {"survivors=HEADER": ""},
    )


def _if_individuals(key: Field) -> str:
    """Names of ages that come again and again may be those of skeletons, one a row."""
    names = key.column.sample
    if key.role != "stage" or not key.header.says("age") or len(set(names)) > len(names) / 2:
        return ""
    return f" If a row is one individual, write its {key.name} as a number, or as a range such as 20-39."


def _could_be_counts(each: Field) -> bool:
    """Whole numbers, or estimates that are too large to be percentages."""
    return not (each.known() % 1).any() or each.known().max() > 100


def _names_a_sex(each: Field) -> bool:
    return each.header.says("sex") or each.header.text.split()[-1:] in (["M"], ["F"])


def _all_at_once(contest: Contest, best: Trial, unnamed: list[Field]) -> dict[str, str]:
    """Columns of one shape, such as the two sexes, may each be a population."""
    answers = {}
    for role in _FOR_ALL_AT_ONCE:
        if all(allows(each, role) for each in unnamed):
            trial = contest.trial(best.roles | dict.fromkeys(unnamed, role))
            if not trial.error and len(trial.tables) > 1 and trial.sense >= 0:
                names = listed((each.name for each in unnamed), 3)
                answers[f"{role}={THE_REST}"] = f"Each of {names}: {CHOICES[role]}"
    return answers


def about_deaths(contest: Contest, best: Trial) -> AmbiguousError | None:
    """A column was said to be a population, and none is known to hold its deaths."""
    roles = set(best.roles.values())
    if "deaths" in roles or not any(each.chosen == "population" for each in best.roles):
        return None
    spare = [each for each in best.roles if is_unnamed(each)][:_MOST_COLUMNS_OFFERED]
    choices = {
        value: f"{each.name}: {label}"
        for each in spare
        for value, label in _answers(contest, best, each, ["deaths"], ["deaths"]).items()
    }
    return (
        AmbiguousError("Which column holds the deaths in that population?", "column", choices)
        if choices
        else None
    )


def about_kind(contest: Contest, best: Trial) -> AmbiguousError | None:
    """Counts that were chosen rise, or have gaps. That is no fault if they were all made at one time."""
    is_chosen = any(each.chosen == "survivors" for each in best.roles)
    if not is_chosen or contest.options.kind or isinstance(best.error, AmbiguousError):
        return None
    kind: Kind = "period" if "deaths" in best.roles.values() else "static"
    options = replace(contest.options, kind=kind)
    error = tried(contest.sheets, best.roles, best.span, options, contest.labels).error
    if error and not isinstance(error, AmbiguousError):
        return None
    return AmbiguousError(str(best.error), "kind", {kind: _KINDS[kind]})


def about_span(trials: list[Trial]) -> AmbiguousError:
    valid = [trial for trial in trials if not trial.error]
    draft = valid[0].tables[0][1].draft
    rates = draft.sources[draft.rates or "survivorship"]
    noun = "mortality" if valid[0].roles[rates] == "mortality" else "survival"
    # In a class of one step, both answers would be true.
    wide = [rate for rate, width in zip(rates.known(), draft.widths()) if width != 1]
    example = wide[0] if wide else rates.known()[:2][-1]
    spans = {
        "step": f"for each {draft.unit}",
        "class": f"for the whole {'stage' if draft.sheet.stages else 'class'}",
    }
    readings = " or ".join(
        f"{spans[str(trial.span)]} ({outcome(trial.tables[0][1].table)})" for trial in valid
    )
    failed = "".join(
        f" It cannot be {spans[str(trial.span)]}. {trial.error}" for trial in trials if trial.error
    )
    return AmbiguousError(
        f"Is {plain(example, 4)}, under {rates.name}, the {noun} {readings}?{failed}",
        "survival_per",
        {str(trial.span): spans[str(trial.span)].capitalize() for trial in valid},
    )


def _answers(
    contest: Contest, best: Trial, each: Field, roles: list[str], surviving: list[str]
) -> dict[str, str]:
    """A long shot is offered only if what it gives is new and makes sense."""
    answers = {}
    given: list[Trial] = []
    for role in roles:
        trial = contest.changed(best, each, role)
        waits_for_deaths = role == "population" and sum(map(is_unnamed, best.roles)) > 1
        if role == "population" and not waits_for_deaths and "deaths" not in best.roles.values():
            continue
        is_long_shot = role not in surviving and role != IGNORE
        if is_long_shot and not trial.error and (trial.sense < 0 or any(map(trial.gives_the_same_as, given))):
            continue
        given.append(trial)
        label = "Leave it out" if role == IGNORE else CHOICES[role]
        if scale := guessed_scale(role, each.known(role)):
            label += f", per {scale:,.0f}"
        answers[f"{role}={_with_twins(each, best)}"] = label
    return answers


def _with_twins(each: Field, best: Trial) -> str:
    """Its header, or a pattern such as “px *” that also covers the columns that are headed like it."""
    twins = [
        other.column.label
        for other, role in best.roles.items()
        if other.is_twin_of(each) and role == best.roles[each] and role in VALUES and not other.chosen
    ]
    if len({other.header.text for other in best.roles if other.column.label in twins}) < 2:
        return each.column.label
    start, end = _shared_start(twins), _shared_start([label[::-1] for label in twins])[::-1]
    labels = (
        [other.column.label for other in best.tables[0][1].draft.sheet.part.fields] if best.tables else []
    )
    fitting = [label for label in labels if label.startswith(start) and label.endswith(end)]
    return f"{start}{THE_REST}{end}" if fitting == twins and start + end else each.column.label


def _shared_start(texts: list[str]) -> str:
    return "".join(letters[0] for letters in takewhile(lambda letters: len(set(letters)) == 1, zip(*texts)))


def previewed(question: AmbiguousError, preview: Callable[[str, str], str]) -> LifeTableError:
    """The question with what each answer gives, and without those that are refused or lead back to it.

    `preview` reads the file again with one more choice of a role and a header.
    """
    if not all(question.choices.values()):
        return question
    answers, refusals = {}, {}
    for answer, label in question.choices.items():
        role, _, name = answer.partition("=")
        try:
            answers[answer] = f"{label}: {preview(role, name)}"
        except AmbiguousError as following:
            if str(following) != str(question):
                answers[answer] = label
        except LifeTableError as refusal:
            refusals[answer] = refusal
            # The ages come first, whatever is then found wrong with the rest.
            if role in KEY_ROLES:
                answers[answer] = label
    # A gap in a tally must be named, and not hidden behind a question on what else it could be.
    has_a_faulty_tally = f"deaths={THE_REST}" in refusals and list(answers) == [f"survivors={THE_REST}"]
    if refusals and (not answers or has_a_faulty_tally):
        return next(iter(refusals.values()))
    return AmbiguousError(str(question), question.option, answers)
