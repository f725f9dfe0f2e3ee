"""Reading field records, one row an individual, through the same grid and header finder as tables."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from lifetable.core import limits
from lifetable.core.arrays import Flags, Floats, Indices
from lifetable.core.errors import AmbiguousError, LifeTableError
from lifetable.core.wording import listed, plural, quoted
from lifetable.files.ages import unit_in
from lifetable.files.dates import DAYS, Order, date_order, is_date, read_date
from lifetable.files.grid import Source
from lifetable.files.layout import Block, Column, choose_block
from lifetable.files.numbers import Cell, Mark, as_text, is_blank, read_number, settle_mark
from lifetable.files.record_columns import assign_roles, read_fates, record_claim
from lifetable.records.analysis import EVERYONE, Records
from lifetable.records.checks import impossible, never_at_risk

_TIMES = ("exit", "entry", "last_alive", "first_dead", "death")
_FOOTER = re.compile(r"(?i)(totals?|sum|mean|average|median|count|notes?|source)\b")


@dataclass(frozen=True)
class RecordOptions:
    columns: tuple[tuple[str, str], ...] = ()
    sheet: str | None = None
    decimal: Mark | None = None
    dates: Order | None = None
    died_code: str | None = None
    ended: str | None = None
    """The age or date at which those with no death were last known to be alive."""
    time_unit: str | None = None
    skip_impossible: bool = False


@dataclass
class RecordReading:
    """Records or an error; each column's role; and the rows left out, by reason."""

    records: Records | None = None
    error: LifeTableError | None = None
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    block: Block | None = None
    roles: dict[int, str] = field(default_factory=dict)
    time_unit: str = "year"
    left_out: dict[str, Indices] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def inspect_records(data: bytes, options: RecordOptions | None = None) -> RecordReading:
    """Read a file of records without raising."""
    options, reading = options or RecordOptions(), RecordReading()
    try:
        source = Source(data, limits.RECORDS, "records", "Analyse a sample, or one group at a time.")
        reading.sheets = source.sheets
        reading.block, reading.sheet = choose_block(source, options.sheet, record_claim)
    except LifeTableError as error:
        reading.error = error
        return reading
    return read_block(reading, options)


def read_block(reading: RecordReading, options: RecordOptions, *, one_author: bool = True) -> RecordReading:
    """Read the records in `reading.block`, which may come from a file or from the editor."""
    try:
        if reading.block is not None:
            _Reader(reading, reading.block, options, one_author).read()
    except LifeTableError as error:
        reading.error = error
    return reading


class _Reader:
    def __init__(
        self, reading: RecordReading, block: Block, options: RecordOptions, one_author: bool
    ) -> None:
        self.reading, self.block, self.options, self.one_author = reading, block, options, one_author
        limits.check(
            len(block.numbers), limits.RECORDS, "records", "Analyse a sample, or one group at a time."
        )
        self.roles = assign_roles(block, options.columns)
        if "exit" in self.roles and ("first_dead" in self.roles or "death" in self.roles):
            self.roles.setdefault("last_alive", self.roles.pop("exit"))
        reading.roles = {column.index: role for role, column in self.roles.items()}
        reading.notes += block.notes
        self.numbers = np.array(block.numbers, dtype=np.intp)
        self.kept = np.ones(self.numbers.size, dtype=bool)
        self.faults: list[str] = []

    def read(self) -> None:
        if not {"exit", "last_alive", "death"} & set(self.roles):
            raise AmbiguousError(
                "It is not clear which column holds the age at exit, or the age last seen alive. The "
                f"columns are {self.block.headers()}. Say what each one holds.",
                "column",
                {"exit=HEADER": "", "died=HEADER": ""},
            )
        self._leave_out("it is a total or a note", self._footers())
        ages = self._ages()
        entry = ages.get("entry", np.zeros(self.numbers.size))
        if blanks := int((np.isnan(entry) & self.kept).sum()):
            self.reading.notes.append(
                f"Records with no entry age ({blanks:,}) were taken as followed from birth."
            )
        entry = np.nan_to_num(entry)
        left, right = self._ends(ages, entry)
        self._leave_out("an age is missing", np.isnan(left))
        for reason, rows in impossible(left, right, entry).items():
            self._leave_out(reason, rows, fault=True)
        self._leave_out(
            "it left at the age at which it entered, so was never at risk", never_at_risk(left, right, entry)
        )
        if self.faults and not self.options.skip_impossible:
            raise AmbiguousError(
                f"{' '.join(self.faults[:4])} Correct the file, or leave such rows out.",
                "skip_impossible",
                {"yes": "Leave those rows out"},
            )
        if not self.kept.any():
            raise LifeTableError(
                f"No usable records remain. {' '.join(self.reading.notes[-3:])} Enter an age for each animal."
            )
        group, names = self._groups()
        spare = [
            quoted(column.label) for column in self.block.columns if column.index not in self.reading.roles
        ]
        self.reading.notes += (
            [f"Columns that are not needed were left out: {listed(spare, 12)}."] if spare else []
        )
        self.reading.records = Records(left, right, entry, group, names, "first_dead" in self.roles).only(
            self.kept
        )

    def _footers(self) -> Flags:
        rows = np.zeros(self.numbers.size, dtype=bool)
        for column in (self.block.columns[0], *(self.roles[role] for role in _TIMES if role in self.roles)):
            rows[-20:] |= [bool(_FOOTER.match(str(cell))) for cell in column.cells[-20:]]
        return rows

    def _ages(self) -> dict[str, Floats]:
        """Each column of ages or dates as ages, with NaN where it is blank."""
        columns = {role: column for role, column in self.roles.items() if role in (*_TIMES, "born")}
        dated = {role for role, column in columns.items() if _mostly_dates(column.cells)}
        numeric = {role: column for role, column in columns.items() if role not in dated}
        unit = self.options.time_unit or next(
            filter(None, (unit_in(c.header) for c in numeric.values())), "year"
        )
        self.reading.time_unit = unit
        distinct = chain.from_iterable(dict.fromkeys(column.cells) for column in numeric.values())
        mark, notes = settle_mark(
            distinct,
            lambda mark: mark,
            decimal=self.options.decimal,
            one_author=self.one_author,
            semicolons=self.block.semicolons,
        )
        self.reading.notes += notes
        ages = {
            role: self._values(column, lambda cell: read_number(cell, mark), "a number", mark == ".")
            for role, column in numeric.items()
        }
        ended = read_number(self.options.ended or "", mark)
        born = ages.pop("born", None)
        if dated - {"born"}:
            if "born" not in dated:
                raise LifeTableError(
                    f"{quoted(columns[min(dated)].label)} holds dates, so a date of birth is needed too. "
                    "Add that column, or give ages."
                )
            if unit not in DAYS:
                raise LifeTableError(
                    f"Dates cannot be turned into {plural(unit)}. Choose {listed(DAYS)} as the time unit."
                )
            order = self.options.dates or date_order(
                chain(
                    *(dict.fromkeys(columns[role].cells) for role in sorted(dated)),
                    [self.options.ended or ""],
                )
            )
            days = {
                role: self._values(columns[role], lambda cell: read_date(cell, order), "a date")
                for role in sorted(dated)
            }
            birth = days.pop("born")
            if (last_day := read_date(self.options.ended or "", order)) is not None:
                days["ended"], ended = np.full(birth.size, last_day), None
            ages |= {role: (values - birth) / DAYS[unit] for role, values in days.items()}
            self._leave_out("the date of birth is missing", np.isnan(birth))
            self.reading.notes.append(f"Dates were turned into ages in {plural(unit)}.")
        elif (
            born is not None
            and np.nanmax(born, initial=0) > 1000
            and all(np.nanmin(v, initial=np.inf) > 1000 for v in ages.values())
        ):
            # Calendar years, or a spreadsheet's day numbers.
            scale = 1 if np.nanmax(born) < 3000 else DAYS.get(unit, 1)
            ages = {
                role: (values - born) / scale
                for role, values in (
                    ages | ({} if ended is None else {"ended": np.full(born.size, ended)})
                ).items()
            }
            self._leave_out("the date of birth is missing", np.isnan(born))
            self.reading.notes.append(f"Ages were counted from {quoted(self.roles['born'].label)}.")
        elif "born" in self.roles:
            del self.reading.roles[self.roles["born"].index]
        if ended is not None:
            ages.setdefault("ended", np.full(self.numbers.size, ended))
        return ages

    def _ends(self, ages: dict[str, Floats], entry: Floats) -> tuple[Floats, Floats]:
        blank = np.full(entry.size, np.nan)
        dead = ages.get("first_dead", ages.get("death"))
        if "first_dead" in ages:
            if "last_alive" not in ages:
                raise LifeTableError(
                    "A column of ages first seen dead needs one of ages last seen alive. Add it, or mark "
                    "the column as the age of death."
                )
            left = np.where(
                np.isnan(ages["last_alive"]) & ~np.isnan(ages["first_dead"]), entry, ages["last_alive"]
            )
            return left, np.where(np.isnan(ages["first_dead"]), np.inf, ages["first_dead"])
        seen = ages.get("exit", ages.get("last_alive", blank))
        fates = self._fates(needed=dead is None)
        if dead is None:
            return seen, np.where(fates == 1, seen, np.inf)
        self._leave_out("it was seen alive after it died", seen > dead, fault=True)
        self._leave_out("it died, but the age is missing", np.isnan(dead) & np.isnan(seen) & (fates == 1))
        left = np.where(np.isnan(dead), np.where(np.isnan(seen), ages.get("ended", blank), seen), dead)
        if (unknown := np.isnan(left) & self.kept).any() and ("last_alive" not in ages or self.options.ended):
            raise AmbiguousError(
                f"Row {listed(map(str, self.numbers[unknown][:1000]))} has no death. Leaving survivors out "
                "would bias the curve, so add a column for when each was last seen alive, or give the "
                "date (or age) at which the study ended.",
                "ended",
                {"DATE": ""},
            )
        return left, np.where(np.where(np.isnan(fates), ~np.isnan(dead), fates == 1), left, np.inf)

    def _fates(self, *, needed: bool) -> Floats:
        role = "died" if "died" in self.roles else "censored"
        if role in self.roles:
            column = self.roles[role]
            fates = read_fates(column, self.kept, role == "censored", self.options.died_code)
            if needed:
                self._unreadable(
                    column,
                    np.isnan(fates),
                    "a way of saying whether it died (1 or 0, yes or no, dead or alive)",
                )
                self._leave_out("whether it died is not given", np.isnan(fates))
            return fates
        if not needed:
            return np.full(self.numbers.size, np.nan)
        decided = {self.block.find(name).index for _, name in self.options.columns} | set(self.reading.roles)
        for column in (column for column in self.block.columns if column.index not in decided):
            if {as_text(cell).lower() for cell in column.cells[:500]} in (
                {"0", "1"},
                {"yes", "no"},
                {"true", "false"},
                {"dead", "alive"},
            ):
                choices = {
                    "died": "Whether it died",
                    "censored": "Whether it was lost",
                    "ignore": "Something else",
                }
                raise AmbiguousError(
                    f"No header says whether each animal died, but {quoted(column.label)} may. Say what it "
                    "holds.",
                    "column",
                    {f"{role}={column.label}": label for role, label in choices.items()},
                )
        self.reading.notes.append(
            "No column says whether each animal died, so every exit was taken as a death."
        )
        return np.ones(self.numbers.size)

    def _groups(self) -> tuple[Indices, tuple[str, ...]]:
        if "group" not in self.roles:
            return np.zeros(self.numbers.size, dtype=np.intp), (EVERYONE,)
        column = self.roles["group"]
        # "Male" and "male" are one group, under its first spelling.
        spellings: dict[str, str] = {}
        names = {
            cell: spellings.setdefault(
                " ".join(as_text(cell).casefold().split()), as_text(cell) or "No group"
            )
            for cell in dict.fromkeys(column.cells)
        }
        limits.check(
            len(spellings),
            limits.GROUPS,
            f"groups in {quoted(column.label)}",
            "Leave that column out, or merge some.",
        )
        codes = {name: code for code, name in enumerate(dict.fromkeys(spellings.values()))}
        return np.array([codes[names[cell]] for cell in column.cells], dtype=np.intp), tuple(codes)

    def _values(
        self, column: Column, read: Callable[[Cell], float | None], what: str, plain_numbers: bool = False
    ) -> Floats:
        def value(cell: Cell) -> float | None:
            # Most cells are bare digits, which need none of the slower reading.
            if (
                plain_numbers
                and isinstance(cell, str)
                and len(cell) < 40
                and cell.replace(".", "", 1).isdecimal()
            ):
                return float(cell)
            return read(cell)

        known = {cell: value(cell) for cell in dict.fromkeys(column.cells)}
        values = np.array([known[cell] for cell in column.cells], dtype=float)
        self._unreadable(column, np.isnan(values), what)
        return values

    def _unreadable(self, column: Column, missing: Flags, what: str) -> None:
        ending = self.reading.roles.get(column.index) in ("first_dead", "death")
        still_alive = ("inf", "∞", "alive") if ending else ()
        wrong = {
            cell
            for cell in {column.cells[row] for row in np.flatnonzero(missing).tolist()}
            if not is_blank(cell) and str(cell).lower() not in still_alive
        }
        if not wrong:
            return
        rows = np.array([cell in wrong for cell in column.cells]) & self.kept
        if rows.any():
            self._leave_out(
                f"{quoted(column.cells[int(np.argmax(rows))])} under {quoted(column.label)} is not {what}",
                rows,
                fault=True,
            )

    def _leave_out(self, reason: str, rows: Flags, *, fault: bool = False) -> None:
        if not (rows := rows & self.kept).any():
            return
        self.kept &= ~rows
        numbers = self.numbers[rows]
        self.reading.left_out[reason] = np.append(self.reading.left_out.get(reason, numbers[:0]), numbers)
        where = (
            listed(map(str, numbers))
            if numbers.size < 9
            else f"{', '.join(map(str, numbers[:7]))} and {numbers.size - 7:,} more"
        )
        self.faults += [f"Row {where}: {reason}."] if fault else []
        self.reading.notes.append(f"{numbers.size:,} left out (row {where}): {reason}.")


def _mostly_dates(cells: Sequence[Cell]) -> bool:
    sample = [cell for cell in islice((cell for cell in cells if cell != ""), 200) if not is_blank(cell)]
    return sum(map(is_date, sample)) > len(sample) / 2
