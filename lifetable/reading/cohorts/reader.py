"""From a cohort's columns to its animals, one step after another."""

import math
from collections import defaultdict

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Floats, Indices
from lifetable.base.errors import LifeTableError
from lifetable.base.notes import Note, assumption, warning
from lifetable.base.wording import listed, quoted
from lifetable.reading.cohorts import doubts, endings, questions
from lifetable.reading.cohorts.across import read_days, read_stages
from lifetable.reading.cohorts.broods import end_the_lives, read_broods
from lifetable.reading.cohorts.cells import Cells, settled
from lifetable.reading.cohorts.clutches import read_clutches
from lifetable.reading.cohorts.columns import CohortColumns
from lifetable.reading.cohorts.constants import development_of, shares_of
from lifetable.reading.cohorts.fates import fates_of_rows
from lifetable.reading.cohorts.followed import Followed
from lifetable.reading.cohorts.lives import Fate, Life
from lifetable.reading.cohorts.names import lives_in
from lifetable.reading.cohorts.role_rules import sex_in
from lifetable.reading.cohorts.visits import read_visits
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.groups import groups_of, split_at
from lifetable.reading.records.reader import Animals
from lifetable.study.numbers import is_blank
from lifetable.table.cohort import Animal

_IN_A_SENTENCE = {
    "age": "ages",
    "exit": "exits",
    "death": "deaths",
    "born": "birth",
    "died": "fates",
    "censored": "fates",
    "lost": "losses",
    "development": "development",
}
_MOST_NAMED = 12


class CohortReader:
    """One reading of a sheet. With `laid`, the sheet lists the animals, and that one their clutches."""

    def __init__(self, found: CohortColumns, options: ReadOptions, laid: CohortColumns | None) -> None:
        self.found, self.laid = found, laid
        self.options = settled(options, [laid, found] if laid else [found])
        self.cells = Cells(found, self.options)
        self.notes: list[Note] = [*found.block.notes, *self.cells.notes]
        self.left_out: dict[str, Indices] = {}
        self.data_rows = set(found.block.numbers)
        self.read_as = ""

    def run(self) -> tuple[Animals, Followed]:
        found, cells, options = self.found, self.cells, self.options
        limits.check(len(found.block.numbers), *limits.ON_RECORDS)
        self._check_the_layout()
        questions.check_the_broods(found)
        questions.check_the_status_is_a_fate(found, options.died_code)
        lives = lives_in(found, cells, self.notes)
        questions.check_each_is_one_animal(found)
        questions.check_for_rivals(found)
        visits = self._read_the_young(lives)
        endings.read_lifespans(lives, found, cells)
        if found.broods:
            end_the_lives(lives, found, self.notes)
        questions.check_the_choices_were_used(found)
        lives = self._usable(lives)
        if options.died_code is None:
            questions.check_the_way_round(lives, found)
            endings.doubt_deaths_on_the_last_day(lives, found)
        endings.keep_young_within_lives(lives, found, options, self.notes)
        endings.settle_the_unsaid(lives, options.at_end, self.notes)
        self.notes += doubts.on_the_fates(lives, found)

        groups = self._grouped(lives)
        lives = [life for own in groups.values() for life in own]
        each = list(map(self._animal, lives, development_of(lives, found, cells, options)))
        self.notes += doubts.on_the_young(each, visits, cells.unit)
        self.notes += doubts.on_the_columns(groups, found)
        followed = self._as_followed(groups, each)
        self.read_as = f"{followed.in_words(cells.unit)}; {self._columns_used()}."
        possible = tuple(one.column.label for one in doubts.possible_treatments(groups, found))
        animals = Animals(
            followed.records, cells.unit, tuple(self.notes), self.left_out, possible_groups=possible
        )
        return animals, followed

    def _check_the_layout(self) -> None:
        found = self.found
        if self.laid:
            found.single.pop("young", None)
            if age := found.single.pop("age", None):
                found.single.setdefault("exit", age)
        elif not (found.days or found.broods or found.stages or found.single.keys() >= {"animal", "age"}):
            raise LifeTableError(
                "No animal's young were found. Fill in a row for each animal, with its days in each stage "
                "and its young under Day 1, Day 2 and so on. Or give a row for each visit, with columns for "
                "the animal, its age and its young."
            )

    def _read_the_young(self, lives: list[Life]) -> Floats:
        """Each layout in its own way. Returns the days on which the animals were visited."""
        found, cells, died_code = self.found, self.cells, self.options.died_code
        fates = fates_of_rows(found, died_code)
        if "age" in found.single:
            return read_visits(lives, found, cells, fates, died_code, self.notes)
        for life in lives:
            life.fate = fates[life.rows[0]]
        visits = np.empty(0)
        if found.days:
            visits = read_days(lives, found, cells, died_code, self.notes)
        if found.broods:
            visits = read_broods(lives, found, cells, self.notes)
        if found.stages:
            read_stages(lives, found, cells, self.notes)
        if self.laid:
            visits = read_clutches(lives, found, self.laid, self.options, self.notes)
            if found.stages:
                self.notes.append(assumption("The ages of the clutches were taken to count from birth."))
        return visits

    def _usable(self, lives: list[Life]) -> list[Life]:
        """Any other is named, with the reason."""
        kept = []
        gone: dict[str, list[Life]] = defaultdict(list)
        animal = self.found.column("animal")
        unnamed = {life for life in lives if animal and is_blank(animal.cells[life.rows[0]])}
        for life in lives:
            if math.isnan(life.start):
                gone["it has no date to count its age from"].append(life)
            elif math.isnan(life.exit):
                gone["nothing says how long it lived"].append(life)
            elif life.exit < 0:
                gone["it left before it was born"].append(life)
            elif len(unnamed) < len(lives) / 2 and life in unnamed:
                gone["it has no name, and may be a total"].append(life)
            else:
                kept.append(life)
        if not kept:
            raise LifeTableError(
                f"No animal can be used, since {next(iter(gone))}. Enter each one's days in each stage, or "
                "its young day by day, with 0 for a day with none."
            )
        for reason, own in gone.items():
            numbers = [self.found.block.numbers[row] for life in own for row in life.rows]
            self.left_out[reason] = np.array(numbers, dtype=np.intp)
            self.data_rows -= set(numbers)
            names = listed((life.name for life in own), _MOST_NAMED)
            self.notes.append(warning(f"Left out, since {reason}: {names}."))
        return kept

    def _grouped(self, lives: list[Life]) -> dict[str, list[Life]]:
        block = self.found.block
        columns = [each.column for each in self.found.groups]
        columns += [split_at(block.find(name), value) for name, value in self.options.splits]
        codes, names = groups_of(columns, len(block.numbers))
        groups: dict[str, list[Life]] = defaultdict(list)
        for life in lives:
            groups[names[codes[life.rows[0]]]].append(life)
        return dict(groups)

    def _animal(self, life: Life, development: float) -> Animal:
        young: dict[float, float] = defaultdict(float)
        for clutch in life.clutches:
            young[round(clutch.age + development, 6)] += clutch.young
        adult_at = development or None
        if self.found.stages:
            adult_at = None if life.adult_at is None else life.adult_at + development
        return Animal(
            exit=round(float(life.exit + development), 6),
            died=life.fate == Fate.DEAD,
            young=tuple(sorted(young.items())),
            sex=self._sex(life),
            adult_at=adult_at,
            durations=life.durations,
        )

    def _sex(self, life: Life) -> str:
        if not (column := self.found.column("sex")):
            return ""
        # It may be known only at the later visits.
        row = next((row for row in reversed(life.rows) if not is_blank(column.cells[row])), life.rows[0])
        if (sex := sex_in(column.cells[row])) is None:
            raise self.cells.refusal(row, column, "F, M, or N for one that died young")
        return sex or ("N" if self.found.stages and life.adult_at is None else "")

    def _as_followed(self, groups: dict[str, list[Life]], each: list[Animal]) -> Followed:
        found, animals = self.found, iter(each)
        is_told = self.options.development is not None or "development" in found.single
        is_shown = any(life.from_birth for own in groups.values() for life in own)
        return Followed(
            {name: [next(animals) for _ in own] for name, own in groups.items()},
            tuple(stage.column.label for stage in found.stages),
            shares_of(groups, found, self.cells, self.options),
            from_birth=is_told or is_shown or bool(found.stages),
        )

    def _columns_used(self) -> str:
        found = self.found
        parts = []
        if found.days:
            parts.append(f"young from {quoted(found.days[0].label)} to {quoted(found.days[-1].label)}")
        elif found.broods:
            first, last = found.broods[0], found.broods[-1]
            times = "the times between them" if found.gives_gaps else "their days"
            parts.append(f"young from {first.size.name} to {last.size.name}")
            parts.append(f"{times} from {first.when.name} to {last.when.name}")
        elif young := (self.laid or found).single.get("young"):
            parts.append(f"young from {young.name}")
        if found.stages:
            parts.append(f"stages from {listed((stage.name for stage in found.stages), 10)}")
        elif found.days and not found.gives_lifespans:
            parts.append("exits from the last filled cell")
        parts += [
            f"{noun} from {found.single[role].name}"
            for role, noun in _IN_A_SENTENCE.items()
            if role in found.single
        ]
        if found.groups:
            parts.append(f"groups from {listed(group.name for group in found.groups)}")
        return ", ".join(parts)
