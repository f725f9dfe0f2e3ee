"""From a block whose rows are animals, or visits to them, to one record for each animal."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Floats, Indices
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import Note, assumption, detail, warning
from lifetable.base.wording import counted, listed, plain, quoted
from lifetable.reading.block import IGNORE, MADE, Block, Column
from lifetable.reading.field import Field
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.ages import read_ages
from lifetable.reading.records.animals import check_for_unnamed_animals, find_animals, one_row_each
from lifetable.reading.records.at_risk import losses_from
from lifetable.reading.records.columns import ENDINGS, FATES, SAY_WHO_DIED, by_role, fields_of, side_by_side
from lifetable.reading.records.dates import holds_dates, holds_years
from lifetable.reading.records.exits import take_age_classes, take_plus_signs
from lifetable.reading.records.footers import footers
from lifetable.reading.records.groups import groups_of, split_at, stacked
from lifetable.reading.records.leftovers import FEW_GROUPS, on_leftovers, on_other_deaths, possible_groups
from lifetable.reading.records.lives import Lives
from lifetable.reading.records.questions import check_roles
from lifetable.reading.records.rows import A_FOOTER, KeptRows
from lifetable.reading.roles import GROUP, RECORD_ROLES
from lifetable.reading.time_units import DAYS
from lifetable.reading.trace import Trace
from lifetable.reading.vocabulary import words
from lifetable.records.analysis import Records
from lifetable.study.numbers import read_number

_IN_A_SENTENCE = {
    "exit": "ages",
    "death": "death",
    "last_alive": "last seen alive",
    "first_dead": "first seen dead",
    "duration": "time followed",
    "born": "birth",
    "entry": "entry",
    "died": "fates",
    "censored": "fates",
    "count": "numbers",
    "losses": "losses",
    "at_risk": "losses",
}
# Nobody compares this many groups of one animal each.
_MANY_GROUPS = 4
# Fewer ages than this may be evenly spaced by chance.
_FEWEST_IN_A_RUN = 5
# In years. The oldest trees are about this old.
_LONGEST_LIFE = 5000


@dataclass(frozen=True)
class Animals:
    """The records that a sheet gives, with what qualifies them."""

    records: Records
    time_unit: str
    notes: tuple[Note, ...] = ()
    left_out: dict[str, Indices] = field(default_factory=dict)
    """The numbers of the rows that were left out, by reason."""
    since_entry: bool = False
    """Time runs from each animal's capture, so it is not age."""
    may_be_living: str = ""
    """The header of the ages, if nothing says that they are ages at death."""
    possible_groups: tuple[str, ...] = ()
    """The headers of unused columns that could divide them further."""


class RecordReader:
    """One reading of a block. Its `shown` roles and `rows` can be shown even after a refusal."""

    def __init__(self, block: Block, options: ReadOptions, trace: Trace) -> None:
        self.block, self.options, self.trace = block, options, trace
        self.rows = KeptRows(block.numbers)
        self.shown: dict[int, str] = {}
        self.roles: dict[str, Column] = {}
        self.are_visits = False
        self.read_as = ""
        self._fields: list[Field] = []
        self._groups: list[Column] = []

    def run(self, *, one_author: bool = True) -> Animals:
        limits.check(len(self.block.numbers), *limits.ON_RECORDS)
        self._give_roles()
        sources = dict(self.roles)
        self.rows.notes += take_age_classes(self.roles)
        take_plus_signs(self.roles)
        ages, unit, since, is_unit_assumed = read_ages(
            self.roles, self.options, self.rows, one_author=one_author, semicolons=self.block.semicolons
        )
        for role in ("born", "entry"):
            if role in sources and role not in self.roles and sources[role] is not since:
                self._put_aside(sources.pop(role))
        lives = Lives(self.roles, self.options, self.rows)
        every_row = lives.each_row(ages, self._groups)
        records = self._each_animal(every_row, lives)
        self.read_as = self._said_back(records, sources)
        if is_unit_assumed and not any(words(column.header).has("age") for column in sources.values()):
            # A bare “time” or “lifespan” is as often in days.
            self.read_as += " Times were taken as years."
        spare = [each for each in self._fields if self.shown[each.column.index] == IGNORE]
        years = every_row.left * DAYS.get(unit, 1) / DAYS["year"]
        bare_ages = "" if self.options.kind else self._bare_ages(sources)
        notes = [
            *self.block.notes,
            *self._on_the_clock(since),
            *self._on_absurd_ages(years[self.rows.kept]),
            *self._on_lone_animals(records),
            *self._on_a_run_of_ages(records, sources),
            *on_leftovers(spare, sources, years, self.rows, are_bare_ages=bool(bare_ages)),
            *self.rows.notes,
            *self._unused_options(),
        ]
        if "death" in sources and not self._is_stacked:
            notes += on_other_deaths(spare, sources["death"], self.rows)
        groups = possible_groups(spare)
        return Animals(records, unit, tuple(notes), self.rows.left_out, bool(since), bare_ages, groups)

    def _give_roles(self) -> None:
        fields = self._fields = fields_of(self.block, self.options.columns)
        for each in fields:
            self.trace.weigh(f"Column {each.name}", each.every_reason, each.candidates)
        roles = by_role(fields)
        beside = side_by_side(fields, roles)
        used = {*roles.values(), *(each for own in beside for each in own.values())}
        for each in fields:
            self.shown[each.column.index] = each.role if each.chosen or each in used else IGNORE
        spare = [each for each in fields if not each.chosen and each not in used]
        check_roles(self.block, fields, roles, spare, self.options)
        self.roles = {role: each.column for role, each in roles.items() if role != GROUP}
        self._settle_rivals()
        self.rows.leave_out(A_FOOTER, footers(self.block, self.roles))
        if beside:
            self._stack([[each.column for each in own.values()] for own in beside])
        self._groups += self._shown_as(GROUP)
        self._groups += [split_at(self.block.find(name), value) for name, value in self.options.splits]

    @property
    def _is_stacked(self) -> bool:
        """Groups that stood side by side were put one under another, so the rows are not the sheet's."""
        return any(column.index == MADE for column in self._groups)

    def _shown_as(self, role: str) -> list[Column]:
        return [column for column in self.block.columns if self.shown[column.index] == role]

    def _shown_like(self, column: Column) -> list[Column]:
        return self._shown_as(self.shown[column.index])

    def _settle_rivals(self) -> None:
        """Where two columns say the same thing, one is used."""
        roles = self.roles
        if "exit" in roles and roles.keys() & {"first_dead", "death"}:
            exit = roles.pop("exit")
            if roles.setdefault("last_alive", exit) is not exit:
                self._put_aside(exit)
        overruled = {
            "censored": "died",
            "exit": "duration",
            "last_alive": "duration" if "duration" in roles else "exit",
            "death": "first_dead",
            "at_risk": "losses",
        }
        if "at_risk" in roles and not roles.keys() >= {"exit", "count"}:
            self._put_aside(roles.pop("at_risk"))
        for role, stronger in overruled.items():
            if role in roles and stronger in roles:
                self._put_aside(roles.pop(role))

    def _put_aside(self, column: Column) -> None:
        """A guess is dropped, but the user's own choice is refused."""
        each = next(each for each in self._fields if each.column.index == column.index)
        if each.chosen:
            raise LifeTableError(
                f"{each.name} was chosen as {quoted(RECORD_ROLES[each.chosen])}, but beside the other "
                "columns it would not be used. Leave it out, or change one of the others."
            )
        self.shown[column.index] = IGNORE

    def _stack(self, groups: list[list[Column]]) -> None:
        before = self.rows
        kept = self.block.only(np.flatnonzero(before.kept).tolist())
        by_index = {column.index: column for column in kept.columns}
        self.block, names = stacked(kept, [[by_index[each.index] for each in own] for own in groups])
        columns = {column.index: column for column in self.block.columns}
        self.roles = {role: columns[column.index] for role, column in self.roles.items()}
        self.rows, self._groups = KeptRows(self.block.numbers), [names]
        self.rows.notes, self.rows.left_out = before.notes, before.left_out

    def _each_animal(self, every_row: Records, lives: Lives) -> Records:
        rows = self.rows
        counts = lives.counts("count", every_row, otherwise=1)
        losses = lives.counts("losses", every_row, otherwise=0)
        at_risk = lives.counts("at_risk", every_row, otherwise=0)
        if rows.faults and not self.options.skip_impossible:
            raise AmbiguousError(
                f"{' '.join(rows.faults[:4])} Correct the file, or leave such rows out.",
                "skip_impossible",
                {"yes": "Leave those rows out"},
            )
        if column := self.roles.get("at_risk"):
            losses = losses_from(column, at_risk, counts, every_row.left, every_row.group, rows)
        if not (counts + losses).any():
            raise LifeTableError(
                f"No usable records remain. {' '.join(rows.notes[-3:])} Enter an age for each animal."
            )
        kept = np.repeat(np.arange(counts.size), counts)
        if losses.any():
            both = every_row.only(np.append(kept, np.repeat(np.arange(losses.size), losses)))
            return replace(both, right=np.where(np.arange(len(both)) < kept.size, both.right, np.inf))
        if "count" in self.roles or every_row.intervals or self._is_stacked or self.options.rows == "animals":
            return every_row.only(kept)
        return self._visits_joined(every_row.only(kept), kept)

    def _visits_joined(self, records: Records, kept: Indices) -> Records:
        undecided = [each.column for each in self._fields if not each.chosen]
        spare = [column for column in undecided if self.shown[column.index] == IGNORE]
        if not (name := self.roles.get("animal")):
            check_for_unnamed_animals(records, kept, spare)
            self._check_not_visits("No column names the animals")
            return records
        is_chosen = name not in undecided or self.options.rows == "visits"
        animals, extra = find_animals(records, kept, name, spare, chosen=is_chosen)
        if np.unique(animals).size == animals.size:
            self._check_not_visits(f"No two rows have the same {quoted(name.label)}")
            return records
        if len(extra) == 1 and not self._groups and len(set(extra[0].cells)) <= FEW_GROUPS:
            self._groups, self.shown[extra[0].index] = extra, GROUP
            group, names = groups_of(extra, self.rows.numbers.size)
            records = replace(records, group=group[kept], names=names)
        has_fates = not self.roles.keys().isdisjoint(SAY_WHO_DIED)
        lives = one_row_each(records, animals, has_fates=has_fates)
        same = listed(quoted(column.label) for column in (name, *extra))
        when = "the first visit that found it dead" if has_fates else "its last visit"
        text = f"Rows with the same {same} were taken as visits to one animal, which died at {when}."
        self.rows.notes.append(assumption(text))
        self.are_visits = True
        return lives

    def _check_not_visits(self, reason: str) -> None:
        if self.options.rows == "visits":
            raise LifeTableError(f"{reason}, so the rows cannot be visits. Say which column names them.")

    def _bare_ages(self, sources: dict[str, Column]) -> str:
        column = sources.get("exit")
        if not column or sources.keys() & {*FATES, "losses", "at_risk", "entry", "born"} or self.are_visits:
            return ""
        said = words(f"{column.header} {self.block.title}")
        chosen = {role for role, _ in self.options.columns}
        if "exit" in chosen or "censored" in self.roles or said.has("dying", "exit", "followed", "survival"):
            return ""
        return column.label if "age" in chosen or said.has("age") else ""

    def _said_back(self, records: Records, sources: dict[str, Column]) -> str:
        deaths, groups = int(records.died.sum()), np.unique(records.group).size
        said = counted(len(records), "death" if deaths == len(records) else "individual")
        if groups > 1:
            said += f" in {groups} groups"
        if deaths < len(records):
            said += f", of which {deaths:,} died"
        if self.are_visits:
            said += f", from {counted(int(self.rows.kept.sum()), 'visit')}"
        elif "count" in sources:
            said += ", tallied"
        elif not self._is_stacked:
            said += ", one a row"
        parts = [
            f"{noun} from {listed((quoted(each.label) for each in self._shown_like(sources[role])), 4)}"
            for role, noun in _IN_A_SENTENCE.items()
            if role in sources
        ]
        if named := [quoted(column.label) for column in self._groups if column.index != MADE]:
            parts.append(f"groups from {listed(named)}")
        return f"{said}; {', '.join(parts)}."

    def _on_the_clock(self, since: Column | None) -> Iterator[Note]:
        if since:
            yield assumption(f"With no date of birth, time runs from {quoted(since.label)}, and is not age.")
        elif "born" not in self.roles:
            for column in (self.roles[role] for role in ENDINGS if role in self.roles):
                if holds_years(column):
                    first = plain(read_number(column.sample[0]))
                    yield warning(
                        f"{quoted(column.label)} looks like calendar years, such as {first}, not ages."
                    )
        for name, value in self.options.splits:
            yield detail(f"The groups were split where {quoted(self.block.find(name).label)} is {value}.")

    def _on_absurd_ages(self, years: Floats) -> Iterator[Note]:
        if (usual := np.median(years)) > _LONGEST_LIFE:
            yield warning(
                f"Half of the ages are {usual:,.0f} years or more. Check that they are ages, and state their "
                "unit."
            )

    def _on_lone_animals(self, records: Records) -> Iterator[Note]:
        if _MANY_GROUPS <= len(records) == np.unique(records.group).size:
            yield warning(
                f"Each of the {len(records):,} groups has one animal, so the sheet was probably misread. If "
                "a row is a day, with the deaths beside it, say which column holds that number."
            )

    def _on_a_run_of_ages(self, records: Records, sources: dict[str, Column]) -> Iterator[Note]:
        """Animals seldom die one at each age, and in order."""
        if sources.keys() != {"exit"} or self.options.rows:
            return
        says_death = words(sources["exit"].header).has("dying", "exit", "followed")
        steps = np.diff(records.left)
        if not says_death and len(records) >= _FEWEST_IN_A_RUN and steps[0] > 0 and (steps == steps[0]).all():
            yield warning(
                f"{quoted(sources['exit'].label)} goes up in even steps, as a table's ages do, but each row "
                "was taken as one death. If a row is an age class, say which column holds the number alive."
            )

    def _unused_options(self) -> Iterator[Note]:
        options, roles = self.options, self.roles
        if options.died_code is not None and roles.keys().isdisjoint(FATES):
            yield assumption(
                "The code for a death was not used, since no column says whether each animal died."
            )
        if options.ended and "death" not in roles:
            yield assumption(
                "The end of the study was not used, since no column gives an age or date of death."
            )
        if options.dates and not any(map(holds_dates, roles.values())):
            yield assumption("The order of day and month was not used, since there are no dates.")
