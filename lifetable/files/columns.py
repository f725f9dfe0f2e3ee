"""From a block's columns to tables: a role for each column, then the cells of each population."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from lifetable.core import limits
from lifetable.core.errors import AmbiguousError, LifeTableError
from lifetable.core.table import Births, Kind
from lifetable.core.wording import listed, plain, quoted
from lifetable.files import doubts
from lifetable.files.ages import read_age, unit_in
from lifetable.files.body import Run, data_runs
from lifetable.files.build import interpret
from lifetable.files.data import TableData
from lifetable.files.doubts import Field
from lifetable.files.headers import DERIVED, GROUP, SYMBOLS, Claim, claim
from lifetable.files.layout import IGNORE, SUMMARY, Block, is_data
from lifetable.files.numbers import Cell, Mark, as_text, is_blank, read_number
from lifetable.files.populations import populations, segments
from lifetable.files.roles import BIRTH_ROLES, KEY_ROLES, ROLES, SURVIVAL_ROLES
from lifetable.files.study import Population

_ALIASES = SYMBOLS | {"x": "age", "births": "young"}


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. `columns` holds (role, header) pairs; the rest are as in TableData."""

    columns: tuple[tuple[str, str], ...] = ()
    sheet: str | None = None
    decimal: Mark | None = None
    kind: Kind | None = None
    births: Births | None = None
    born: float | None = None
    female_share: float | None = None
    growth_rate: float | None = None
    followed: int | None = None
    time_unit: str | None = None

    def applied_to(self, data: TableData) -> TableData:
        given = {name: value for name, value in vars(self).items() if value is not None}
        return replace(
            data,
            **{name: value for name, value in given.items() if name not in ("columns", "sheet", "decimal")},
        )


@dataclass
class Attempt:
    """One reading of a block. `roles` is filled in as far as it gets, so a refusal can still show them."""

    block: Block
    options: ReadOptions
    mark: Mark
    fields: list[Field] = field(default_factory=list)
    used: dict[int, str] = field(default_factory=dict)

    @property
    def roles(self) -> dict[int, str]:
        return self.used or {f.column.index: f.role for f in self.fields if f.role in (*ROLES, GROUP)}

    def run(self) -> list[Population]:
        self._claim_roles()
        found: list[Population] = []
        used: dict[int, str] = {}
        for part in segments(self.fields):
            notes: list[str] = []
            key = self._key(part)
            measures = [
                f.column
                for f in part
                if f.role in (*SURVIVAL_ROLES, "population", *BIRTH_ROLES, "duration") and f is not key
            ]
            runs = data_runs(self.block, key.column, key.role == "age", measures, self.mark, notes)
            for run in self._grouped(runs, part, key, used):
                found += self._read_run(run, part, key, list(notes), used)
                limits.check(len(found), limits.GROUPS, "tables in one file", "Keep only those to compare.")
        self.used = used
        spare = [quoted(column.label) for column in self.block.columns if column.index not in used]
        shared = [
            *self.block.notes,
            *([f"Columns that are not needed were left out: {listed(spare, 12)}."] if spare else []),
        ]
        return [Population(p.name, replace(p.data, notes=(*shared, *p.data.notes))) for p in found]

    def _claim_roles(self) -> None:
        choices = [(_ALIASES.get(role.lower(), role.lower()), name) for role, name in self.options.columns]
        chosen = self.block.chosen_roles(choices, [*ROLES, GROUP])
        sources = SURVIVAL_ROLES[:4]
        # A choice displaces the guesses that would otherwise win over it.
        displaced = set(chosen.values()) | {
            role
            for picked in chosen.values()
            if picked in sources
            for role in sources[: sources.index(picked)]
        }
        displaced |= {"fecundity"} if "young" in chosen.values() else set()
        for column in self.block.columns:
            said = claim(column.header) or Claim(IGNORE)
            role = chosen.get(column.index, said.role)
            cells = [
                cell for cell in column.cells[:200] if not is_blank(cell) and not SUMMARY.fullmatch(str(cell))
            ]
            if column.index not in chosen:
                if not any(map(is_data, cells)):
                    role = (
                        "stage"
                        if cells and role in ("age", "stage")
                        else GROUP
                        if role in (GROUP, "population")
                        else IGNORE
                    )
                role = (
                    DERIVED
                    if role in displaced and not self._has_own_ages(column.index, chosen, role)
                    else role
                )
            self.fields.append(Field(column, said, role, np.empty(0), column.index in chosen))

    def _has_own_ages(self, index: int, chosen: dict[int, str], role: str) -> bool:
        """Whether a column belongs to another table or treatment than the one a choice was made in."""
        columns = {column.index: column for column in self.block.columns}
        mine = columns[index]
        return (
            role != IGNORE
            and all(
                columns[other].above != mine.above or columns[other].header == mine.header
                for other, picked in chosen.items()
                if picked == role
            )
            and role in chosen.values()
        )

    def _key(self, part: list[Field]) -> Field:
        keys = [f for role in KEY_ROLES for f in part if f.role == role]
        measured = any(f.role in (*SURVIVAL_ROLES, "population") or f.symbol == "m" for f in part)
        if keys and measured:
            return keys[0]
        missing = [name for name, there in (("the ages", keys), ("the number alive", measured)) if not there]
        roles = [role for role, there in (("age", keys), ("survivors", measured)) if not there]
        raise AmbiguousError(
            f"It is not clear which column holds {' and which '.join(missing)}. The columns are "
            f"{self.block.headers()}. Say what each one holds.",
            "column",
            {f"{role}=HEADER": "" for role in roles},
        )

    def _grouped(self, runs: list[Run], part: list[Field], key: Field, used: dict[int, str]) -> list[Run]:
        """In long form, a column of names divides the rows among populations."""
        rows = runs[0].rows
        repeated = len({key.column.cells[row] for row in rows}) < len(rows)
        named = [
            f for f in part if f.role == GROUP or (f.role == DERIVED and f.claim == Claim("age", weak=True))
        ]
        named = [
            f for f in named if (f.chosen or repeated) and len({f.column.cells[row] for row in rows}) > 1
        ]
        if len(runs) > 1 or not named:
            return runs
        groups: dict[str, Run] = {}
        name = ""
        for row in rows:
            name = ", ".join(filter(None, (as_text(f.column.cells[row]) for f in named))) or name
            groups.setdefault(name, Run(name)).rows.append(row)
        used.update({f.column.index: GROUP for f in named})
        return list(groups.values())

    def _read_run(
        self, run: Run, part: list[Field], key: Field, notes: list[str], used: dict[int, str]
    ) -> list[Population]:
        limits.check(len(run.rows), limits.AGES, "ages", "Use wider age classes.")
        classes = (
            [read_age(key.column.cells[row], self.mark) for row in run.rows] if key.role == "age" else []
        )
        ages = np.array([age.start for age in classes if age]) if classes and all(classes) else None
        rows = run.rows if ages is None else [run.rows[i] for i in np.argsort(ages, kind="stable")]
        ages = None if ages is None else np.sort(ages)
        if ages is not None and key.claim.weak and not key.chosen and 1800 < ages[0] < 2200:
            raise LifeTableError(
                f"{quoted(key.column.label)} holds calendar years, from {plain(ages[0])}. Add a column of "
                "ages, starting at 0."
            )
        for each in part:
            wanted = each.role in ROLES and each.role not in ("age", "stage")
            each.values = np.array(
                [read_number(each.column.cells[row], self.mark) if wanted else None for row in rows],
                dtype=float,
            )
            each.values[np.abs(each.values) > 1e50] = np.nan
            doubts.apply_scale(each, notes)
        doubts.set_aside_lookalikes(part, ages)
        unit = self._unit(part, key) or next((age.unit for age in classes if age and age.unit), None)
        groups, found = populations(part, notes), []
        for name, members in groups:
            own = list(notes)
            doubts.check_population(members, ages, self.options.kind, own)
            name = ", ".join(filter(None, [run.name, name if len(groups) > 1 or not run.name else ""]))
            try:
                data = self._data(members, rows, unit, own)
            except LifeTableError as error:
                if type(error) is LifeTableError and (len(groups) > 1 or run.name):
                    raise LifeTableError(f"In {quoted(name)}: {error}") from None
                raise
            for role in data.columns:
                renamed = "population" if role == "survivors" else "survivors"
                source = next((f for f in members if f.role == role), None) or next(
                    f for f in members if f.role == renamed
                )
                used[source.column.index] = role
            found.append(Population(name, data))
        return found

    def _unit(self, part: list[Field], key: Field) -> str | None:
        texts = [key.column.header, *(f.column.header for f in part if f.role == "duration")]
        if key.role == "age":
            texts += [key.column.above] if re.match(r"(?i)age|time", key.column.above) else []
        else:
            texts += [f.column.header for f in part if f.role in ("survival", "mortality")]
        return next(filter(None, map(unit_in, texts)), None)

    def _data(self, members: list[Field], rows: list[int], unit: str | None, notes: list[str]) -> TableData:
        by_role = {f.role: f for f in reversed(members) if f.role in ROLES}
        measures = [f.column.cells for role, f in by_role.items() if role not in KEY_ROLES]
        size = len(rows)
        while size > 1 and all(is_blank(cells[rows[size - 1]]) for cells in measures):
            size -= 1
        if size < len(rows):
            # A rate leads to one more age; any ages after that belong to a longer table beside this one.
            size += not {"survivors", "survivorship", "deaths", "population"} & set(by_role)
            if size < len(rows):
                notes.append(
                    f"The table was taken to end before row {self.block.numbers[rows[size]]}, where its "
                    "values stop."
                )
        columns = {role: tuple(self._cell(f, row) for row in rows[:size]) for role, f in by_role.items()}
        births = " ".join(f.column.header.lower() for role, f in by_role.items() if role in BIRTH_ROLES)
        if self.options.female_share is None and re.search(
            r"both sexes|sons and daughters|males? (and|\+) females?", births
        ):
            raise AmbiguousError(
                "The young are of both sexes, but growth counts daughters only. Say what share is female.",
                "female_share",
                {"0.5": "Half are female", "1": "Count them all"},
            )
        if (
            self.options.female_share is None
            and re.search(r"offspring|young|eggs|litter|clutch", births)
            and "daughter" not in births
        ):
            notes.append(
                "The young were all counted as daughters. If they are of both sexes, state the female share."
            )
        numbers = tuple(self.block.numbers[row] for row in rows[:size])
        entered = TableData(
            columns,
            unit or "year",
            births="flow" if "flow" in births else None,
            notes=tuple(notes),
            rows=numbers,
        )
        return replace(interpret(self.options.applied_to(entered), self.mark)[0], rows=())

    def _cell(self, source: Field, row: int) -> Cell:
        """A number where the cell is one, so that nothing later has to guess at its commas."""
        cell = source.column.cells[row]
        if source.role == "stage":
            return as_text(cell)
        number = read_number(cell, self.mark)
        if number is None or (source.role == "age" and read_age(cell) is None):
            return cell
        return number if source.divisor == 1 else float(f"{number / source.divisor:.15g}")
