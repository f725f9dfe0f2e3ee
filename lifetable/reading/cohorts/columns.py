"""What each column of a cohort's sheet holds. Roles compete on points, as they do in a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lifetable.base.errors import LifeTableError
from lifetable.base.wording import quoted
from lifetable.reading.block import IGNORE, THE_REST, Block, Column
from lifetable.reading.cohorts.brood_columns import Brood, broods_among
from lifetable.reading.cohorts.day_columns import days_among
from lifetable.reading.cohorts.days import day_in
from lifetable.reading.cohorts.role_rules import (
    CONSTANTS,
    TIMES,
    are_whole,
    claims_of,
    holds_codes,
    is_a_bare_count,
    kind_of_cells,
)
from lifetable.reading.cohorts.stages import stages_among
from lifetable.reading.cohorts.tidying import judged_by_filled_cells, tidied, with_dates, with_years
from lifetable.reading.field import Field, headed_fields
from lifetable.reading.records.dates import holds_dates
from lifetable.reading.roles import COHORT_ROLES, GROUP, RECORD_ROLES

Choices = Sequence[tuple[str, str]]
_ROLES = (*COHORT_ROLES, GROUP, "animal", "age", "exit", "death", "born", "entry", "died", "censored")
_OTHER_NAMES = {"alive": "censored", "last_alive": "exit"}
_FEWEST_UNNAMED = 5
_NAMES = ("identity", "mother", "replicate")


@dataclass
class CohortColumns:
    block: Block
    """Without its totals, and with names carried down."""
    fields: list[Field]
    days: list[Column] = field(default_factory=list)
    """A column of young for each day."""
    broods: list[Brood] = field(default_factory=list)
    """Or a day and a size for each brood."""
    stages: list[Field] = field(default_factory=list)
    groups: list[Field] = field(default_factory=list)
    naming: list[Field] = field(default_factory=list)
    """The groups, and any other columns that it takes beside its own name to tell an animal apart."""
    single: dict[str, Field] = field(default_factory=dict)
    """The roles that only one column can have. "age" and "young" are those of a visit."""

    def column(self, role: str) -> Column | None:
        return self.single[role].column if role in self.single else None

    @property
    def timed(self) -> Column:
        """The column whose header says what the days of the young are."""
        return self.broods[0].when.column if self.broods else self.column("age") or self.days[0]

    @property
    def gives_gaps(self) -> bool:
        """Each brood's time counts from the brood before."""
        return bool(self.broods) and self.broods[0].when.chosen == "duration"

    @property
    def gives_lifespans(self) -> bool:
        return "exit" in self.single or "death" in self.single

    @property
    def statuses(self) -> list[Field]:
        """The columns that say whether each died, is alive or was lost."""
        return [self.single[role] for role in ("died", "censored", "lost") if role in self.single]

    @property
    def bare_count(self) -> Field | None:
        """Where nothing counts young, a “Count” or “N” beside an animal's name and age, which may be them."""
        animal, young = self.single.get("animal"), self.single.get("young")
        # The 1s and 0s under “Laid” only say whether she did.
        are_counted = young and (young.chosen or not holds_codes(young.column))
        if not animal or "age" not in self.single or are_counted:
            return None
        if animal.header.says("vessel", "replicate", "batch"):
            return None
        counts = (each for each in self.spare if is_a_bare_count(each.header.text))
        return next((each for each in counts if each.column.holds_numbers), None)

    @property
    def roles(self) -> dict[int, str]:
        """By column index, as they are offered to the user."""
        roles = dict.fromkeys((column.index for column in self.block.columns), IGNORE)
        shown_as = {"age": "exit", "lost": "censored"}
        roles |= {each.column.index: shown_as.get(role, role) for role, each in self.single.items()}
        roles |= {column.index: "young" for column in self.days}
        for when, size in self.broods:
            roles |= {
                when.column.index: "duration" if self.gives_gaps else shown_as["age"],
                size.column.index: "young",
            }
        roles |= {each.column.index: "duration" for each in self.stages}
        return roles | {each.column.index: GROUP for each in self.groups}

    @property
    def spare(self) -> list[Field]:
        """Those that have no role, unless the user left them out."""
        roles = self.roles
        return [each for each in self.fields if roles[each.column.index] == IGNORE and not each.chosen]


def cohort_columns(block: Block, choices: Choices, *, insisted: bool = False) -> CohortColumns:
    """If it is `insisted` that this is a cohort, any series of numbered columns will do for its days."""
    pairs = [(_OTHER_NAMES.get(role, role), name) for role, name in choices]
    for role, name in pairs:
        if role in RECORD_ROLES and role not in _ROLES:
            raise LifeTableError(
                f"{quoted(name)} was chosen as {quoted(RECORD_ROLES[role])}, but a cohort has one exit for "
                "each animal. Leave that column out; or read the rows as animals, for survival alone."
            )
    block = with_years(with_dates(judged_by_filled_cells(block)))
    first = _with_roles(block, pairs, insisted)
    names = [each.column for each in first.fields if each.role in (GROUP, "animal")]
    carried = [each.column for each in first.groups]
    if "age" in first.single and (animal := first.column("animal")):
        carried.append(animal)
    tidy = tidied(block, names, carried, first.column("animal"))
    return first if tidy is block else _with_roles(tidy, pairs, insisted)


def _with_roles(block: Block, choices: Choices, insisted: bool) -> CohortColumns:
    fields = headed_fields(block, choices, _ROLES, claims_of, kind_of_cells)
    found = CohortColumns(block, fields)
    rest = _take_the_young(found, insisted, takes_the_rest=("young", THE_REST) in choices)
    is_across = bool(found.days or found.broods)
    age = None if is_across else _age_of_a_visit(rest)
    stages, animal = stages_among(rest), _animal(rest)
    # Beside a name that comes again and again, “Eggs” and “Larvae” are young, and not stages.
    if age and (not stages or (animal and _distinct(animal) <= len(block.numbers) / 2)):
        found.single = _named(age=age, young=_best(rest, "young"))
    else:
        found.stages = stages
    rest = [each for each in rest if each not in found.stages and each not in found.single.values()]
    found.single |= _named(animal=_animal(rest), **_fates(rest))
    for role in ("sex", "born", "entry", "exit", "death", *CONSTANTS):
        found.single |= _named(**{role: _best(rest, role)})
    if is_across and not found.gives_lifespans:
        found.single |= _named(exit=_time_beside_a_fate(rest, found))
    development = found.single.get("development")
    if found.stages and development and not development.chosen:
        del found.single["development"]  # The stages already hold it.
    groups = [each for each in rest if each.role == GROUP]
    found.groups = [each for each in groups if each.chosen] or [
        each for each in groups if not _is_daily(each, found)
    ]
    if "animal" not in found.single:
        found.single |= _named(animal=_names_without_saying(found))
    return found


def _take_the_young(found: CohortColumns, insisted: bool, *, takes_the_rest: bool) -> list[Field]:
    """Those across the page, by day or else by brood. Returns the other columns."""
    broods = [] if takes_the_rest else broods_among(found.fields)
    rest = [each for each in found.fields if not any(each in brood for brood in broods)]
    found.days = days_among(rest, insisted, takes_the_rest=takes_the_rest)
    # After stages, a brood's day could count from birth or from adulthood.
    if broods and not (found.days or stages_among(rest)):
        found.broods = broods
        return rest
    taken = {column.index for column in found.days}
    return [each for each in found.fields if each.column.index not in taken]


def _is_daily(each: Field, found: CohortColumns) -> bool:
    """Among the days, “Prey 7” is what she ate on one of them, and no treatment."""
    is_among_them = bool(found.days) and each.column.index > found.days[0].index
    return is_among_them and each.column.holds_numbers and bool(day_in(each.header.text))


def _named(**roles: Field | None) -> dict[str, Field]:
    return {role: each for role, each in roles.items() if each}


def _best(fields: list[Field], role: str) -> Field | None:
    """The user's choice, or the one with the most points; of equals, the fullest, and then the first."""
    having = [each for each in fields if each.role == role]
    return max(having, key=lambda each: (bool(each.chosen), each.points(role), _fullness(each)), default=None)


def _fullness(each: Field) -> int:
    return len(each.column.sample) if each.role in TIMES else 0


def _distinct(each: Field) -> int:
    return len(set(each.column.cells))


def _animal(fields: list[Field]) -> Field | None:
    """Of “Plate” and “Worm”, the one that tells more of them apart."""
    having = [each for each in fields if each.role == "animal"]
    chosen = [each for each in having if each.chosen]
    naming = [each for each in having if each.header.text.endswith("ID") or each.header.says(*_NAMES)]
    plain = [each for each in naming if not each.header.says("vessel", "batch")]
    return max(
        chosen or plain or having, key=lambda each: (_distinct(each), each.points("animal")), default=None
    )


def _names_without_saying(found: CohortColumns) -> Field | None:
    """Beside ages and whole numbers of young, the one column left may name the animals."""
    age, young = found.column("age"), found.column("young")
    if not (age and young and are_whole(young)) or len(found.spare) != 1 or found.spare[0].claims:
        return None
    columns = (age, *(each.column for each in (*found.spare, *found.groups)))
    is_each_once = len(set(zip(*(column.cells for column in columns)))) == len(age.cells)
    return found.spare[0] if is_each_once and _distinct(found.spare[0]) >= _FEWEST_UNNAMED else None


def _fates(fields: list[Field]) -> dict[str, Field | None]:
    """One column says whether each died or is alive, and another may flag those that were lost."""
    flags = [each for each in fields if each.role == "censored" and _flags_losses(each)]
    died = _best(fields, "died")
    alive = _best([each for each in fields if each not in flags], "censored")
    if died and (died.chosen or not (alive and alive.chosen)):
        alive = None
    elif alive:
        died = None
    if died or alive:
        # Beside that, a bare “censor” says the same in one coding or the other.
        flags = [each for each in flags if each.chosen or each.header.says("censored", "gone")]
    return {"died": died, "censored": alive, "lost": _best(flags, "censored")}


def _flags_losses(each: Field) -> bool:
    return each.header.says("censored", "censor", "gone") and not each.header.says("alive")


def _age_of_a_visit(fields: list[Field]) -> Field | None:
    """An age before a date, unless it hardly varies, as the age of the animal's own mother does."""
    for each in fields:
        is_a_lifespan = each.header.says("exit", "followed", "dying", "survival")
        if each.chosen == "age" or (each.chosen == "exit" and not is_a_lifespan):
            return each
    having = [each for each in fields if each.role == "age"]
    numbers = [each for each in having if not holds_dates(each.column)]
    most = max(map(_distinct, numbers), default=0)
    numbers = [each for each in numbers if 2 * _distinct(each) > most]
    dates = [each for each in having if holds_dates(each.column)]
    ages = [each for each in numbers if each.header.says("age")]
    has_births = any(each.role == "born" and holds_dates(each.column) for each in fields)
    ranked = [*ages, *dates, *numbers] if has_births else [*ages, *numbers, *dates]
    return next(iter(ranked), None)


def _time_beside_a_fate(fields: list[Field], found: CohortColumns) -> Field | None:
    """Where a row is a whole life, a bare “Age” or “Time” beside a status is when it ended."""
    for each in fields:
        if each.chosen == "age" or (each.role == "age" and found.statuses and len(each.header.words) == 1):
            return None if holds_dates(each.column) and not each.chosen else each
    return None
