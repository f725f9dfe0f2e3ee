"""What the headers of a list of animals leave open."""

import numpy as np

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.wording import listed, plural, quoted
from lifetable.reading.age_cells import is_named_age
from lifetable.reading.block import IGNORE, THE_REST, Block
from lifetable.reading.field import Field
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.columns import ENDINGS, FATES, SAY_WHO_DIED, Roles, columns_of_ages
from lifetable.reading.records.dates import holds_dates, holds_years
from lifetable.reading.records.fates import is_yes_or_no, states_its_codes
from lifetable.reading.roles import RECORD_ROLES
from lifetable.reading.time_units import unit_in
from lifetable.study.numbers import as_text, read_number

_MOST_OFFERED = 4
_FEWEST_SUMS = 3
# Cohorts that were visited on different days may have more deaths than were counted on any one.
_TIMES_OVER = 2
# If more than this share leave before they enter, it is the reading that is wrong, and not the rows.
_TOO_MANY_IMPOSSIBLE = 0.2


def check_roles(
    block: Block, fields: list[Field], roles: Roles, spare: list[Field], options: ReadOptions
) -> None:
    guessed = {role: each for role, each in roles.items() if not each.chosen}
    if roles.keys().isdisjoint(ENDINGS):
        raise _where_are_the_ages(block, fields)
    if "first_dead" in roles and roles.keys().isdisjoint(("last_alive", "exit")):
        raise LifeTableError(
            "A column of ages first seen dead needs one of ages last seen alive. Add it, or mark the "
            "column as the age of death."
        )
    if "count" in roles:
        _refuse_running_totals(roles, spare)
    has_fates = not roles.keys().isdisjoint(SAY_WHO_DIED)
    for role in ("exit", "death"):
        if role in guessed and not (role == "exit" and roles.keys() & {"death", "first_dead"}):
            _check_rivals(guessed[role], spare, fields)
    if "exit" in guessed and "entry" in roles and roles.keys().isdisjoint(("death", "first_dead")):
        _check_the_clock(roles["entry"], guessed["exit"], has_fates=has_fates, has_birth="born" in roles)
    if (flag := guessed.get("censored")) and "died" not in roles and options.died_code is None:
        check_censoring_flag(flag)
    if not has_fates:
        if each := next((each for each in spare if is_yes_or_no(each.column)), None):
            raise _which_role(each, "may say whether each animal died", "died", "censored", IGNORE)
        if seen := guessed.get("last_alive"):
            raise _who_died(seen, [each for each in spare if each.column.holds_numbers])


def _refuse_running_totals(roles: Roles, spare: list[Field]) -> None:
    """No row's dead are new if they add up to the same with the living, or to far more than ever lived."""
    living = [each for each in spare if each.header.says("alive") and each.column.holds_numbers][:1]
    gone = [roles[role] for role in ("count", "losses") if role in roles]
    columns = np.nan_to_num([each.column.numbers() for each in (*living, *gone)])
    dead, everyone = columns[len(living)], columns.sum(axis=0)
    sums = everyone[dead > 0]
    if not living or sums.size <= _FEWEST_SUMS:
        return
    # The sum changes where another group starts, or where some animals are taken away.
    alike = max(np.unique(sums, return_counts=True)[1].max(), (np.diff(sums) == 0).sum())
    ages = next(roles[role] for role in ENDINGS if role in roles).column
    most_at_one_age = np.bincount(np.unique(ages.names(), return_inverse=True)[1], everyone).max()
    if alike > sums.size / 2 or (dead.sum() > _TIMES_OVER * most_at_one_age and not holds_dates(ages)):
        raise LifeTableError(
            f"{gone[0].name} is a running total, since beside {living[0].name} it counts the same animals in "
            "row after row. Give the number that died, and that were lost, since the visit before."
        )


def _all_are_ages(fields: list[Field]) -> dict[str, str]:
    if not (columns := columns_of_ages(fields)):
        return {}
    names = listed((each.name for each in columns), _MOST_OFFERED)
    return {f"exit={THE_REST}": f"Each of {names} is one group's ages at death"}


def _where_are_the_ages(block: Block, fields: list[Field]) -> LifeTableError:
    dated = [each for each in fields if not each.chosen and holds_dates(each.column)]
    starts = [each for each in dated if each.claimed("entry") or each.claimed("born")]
    if starts and (ends := [each for each in dated if each not in starts][:_MOST_OFFERED]):
        return AmbiguousError(
            f"Time runs from {starts[0].name}. Which column says when each animal died, or was last seen?",
            "column",
            {f"exit={each.column.label}": f"{each.name} does" for each in ends},
        )
    for each in fields:
        cells = each.column.sample
        if each.header.says("age") and not each.chosen and cells and all(map(is_named_age, cells)):
            return LifeTableError(
                f"{each.name} holds words, such as {quoted(cells[0])}, and not ages. Write each as a number, "
                "or as a range such as 20-39."
            )
    for each in fields:
        is_a_time = any(each.claimed(role) for role in (*ENDINGS, "died"))
        is_a_year = is_a_time and not each.chosen and holds_years(each.column)
        if is_a_year or (each in dated and each not in starts):
            return LifeTableError(
                f"{each.name} holds dates or calendar years, such as {as_text(each.column.sample[0])}, and "
                "not ages. Add a column of ages, or of dates of birth or capture to count from."
            )
    if each_a_group := _all_are_ages(fields):
        return AmbiguousError(
            "No column is headed as an age. If each holds one group's ages at death, say so. Otherwise say "
            "what each one holds.",
            "column",
            each_a_group,
        )
    return AmbiguousError(
        "It is not clear which column holds the age at exit, or the age last seen alive. The "
        f"columns are {block.headers()}. Say what each one holds.",
        "column",
        {"exit=HEADER": "", "died=HEADER": ""},
    )


def _check_rivals(exit: Field, spare: list[Field], fields: list[Field]) -> None:
    rivals = [
        each
        for each in spare
        if each.role == exit.role
        and each.points(each.role) == exit.points(exit.role)
        and each.column.sample
        and (exit.role == "exit" or not any(other.role == "born" for other in fields))
    ]
    if rivals:
        one = {
            f"exit={each.column.label}": f"{each.column.label} is the age at exit" for each in (exit, *rivals)
        }
        is_alone = not any(each.role in FATES and is_yes_or_no(each.column) for each in fields)
        raise AmbiguousError(
            "More than one column could be the age at exit. Say which, and mark the other as the "
            "entry if that is what it is.",
            "column",
            (_all_are_ages(fields) if is_alone else {}) | one,
        )


def _check_the_clock(entry: Field, exit: Field, *, has_fates: bool, has_birth: bool) -> None:
    """Whether the exit is an age, like the entry, or a time since then."""
    if holds_dates(entry.column) and not has_birth:
        return
    if exit.header.says("age"):
        if not has_fates and entry.header.says("start") and exit.header.says("end"):
            raise AmbiguousError(
                f"Is {entry.name} the age at which each animal was first followed, or the youngest that it "
                "can have been when it died?",
                "column",
                {
                    f"first_dead={exit.column.label}": "It died between the two ages",
                    f"exit={exit.column.label}": "It was followed from the one age, and died at the other",
                },
            )
        return
    units = [unit_in(each.header.text) for each in (entry, exit)]
    entry_unit = units[0] or ("year" if entry.header.says("age") else units[1])
    in_another_unit = units[1] not in (None, entry_unit) and not exit.header.says("exit")
    if exit.header.says("followed", "alive", "survival") or in_another_unit or _often_earlier(exit, entry):
        unit = f", in {plural(units[1])}," if units[1] else ""
        raise AmbiguousError(
            f"{exit.name}{unit} may be counted from birth, or from {entry.name}. Say what it holds.",
            "column",
            {
                f"exit={exit.column.label}": RECORD_ROLES["exit"],
                f"duration={exit.column.label}": RECORD_ROLES["duration"],
                f"{IGNORE}={entry.column.label}": f"Leave {entry.name} out, for survival since entry",
            },
        )


def _often_earlier(exit: Field, entry: Field) -> bool:
    size = len(exit.column.sample)
    left, entered = exit.column.numbers(size), entry.column.numbers(size)
    is_vague = not exit.header.says("exit")
    return bool(is_vague and (left < entered).sum() > max(_TOO_MANY_IMPOSSIBLE * size, 1))


def _who_died(seen: Field, numeric: list[Field]) -> AmbiguousError:
    labels = [each.column.label for each in numeric[:_MOST_OFFERED]]
    ends = {f"first_dead={label}": f"{label} is when it was first seen dead" for label in labels}
    return AmbiguousError(
        f"{seen.name} says when each animal was last seen alive, but no column says which died.",
        "column",
        ends | {f"exit={seen.column.label}": "Every animal died at that age"},
    )


def check_censoring_flag(flag: Field) -> None:
    """Programs disagree on whether a “cens” of 1 is a death or a loss."""
    column = flag.column
    if flag.header.says("censor") and not flag.header.says("censored") and not states_its_codes(column):
        ones, rows = sum(read_number(cell) == 1 for cell in column.cells), len(column.cells)
        raise AmbiguousError(
            f"What does a 1 under {flag.name} mean? Files differ.",
            "column",
            {
                f"died={column.label}": f"The animal died: {ones:,} deaths in {rows:,} rows",
                f"censored={column.label}": f"It was lost or alive: {rows - ones:,} deaths in {rows:,} rows",
            },
        )


def _which_role(each: Field, doubt: str, *roles: str) -> AmbiguousError:
    choices = {f"{role}={each.column.label}": RECORD_ROLES.get(role, "Something else") for role in roles}
    return AmbiguousError(f"{quoted(each.column.label)} {doubt}. Say what it holds.", "column", choices)
