"""When each row's animals were last alive and first dead, and how many the row stands for."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import compress

import numpy as np

from lifetable.base import limits
from lifetable.base.arrays import Flags, Floats, Indices
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.base.notes import assumption, detail, warning
from lifetable.base.wording import plain, quoted
from lifetable.reading.block import Column
from lifetable.reading.options import ReadOptions
from lifetable.reading.records.fates import doubt_the_last_day, doubt_the_losses, read_fates
from lifetable.reading.records.groups import groups_of
from lifetable.reading.records.rows import KeptRows
from lifetable.reading.running_totals import may_be_a_running_total, only_grows
from lifetable.reading.vocabulary import words
from lifetable.records.analysis import Records
from lifetable.records.checks import impossible, never_at_risk
from lifetable.study.numbers import Mark, is_blank, read_number

# An age that someone has worked out from dates may be this far from ours, as a share.
_ROUNDING = 0.005
# Among this many lives, an age is doubted if it is this many times what nearly all the others reach.
_MANY_LIVES, _FAR_OLDER, _NEARLY_ALL = 20, 3, 0.99
# Up to this age a table has a class for each unit of time, however few live so long.
_FINE_CLASSES = 40
ALL_DIED = assumption("No column says whether each animal died, so every exit was taken as a death.")


@dataclass
class Lives:
    """Rows that cannot be used are struck from `rows`, with the reason."""

    roles: dict[str, Column]
    options: ReadOptions
    rows: KeptRows

    def each_row(self, ages: dict[str, Floats], groups: list[Column]) -> Records:
        rows = self.rows
        entry = ages.get("entry", np.zeros(rows.numbers.size))
        if blanks := int((np.isnan(entry) & rows.kept).sum()):
            text = f"Records with no entry age ({blanks:,}) were taken as followed from birth."
            rows.notes.append(assumption(text))
        entry = np.nan_to_num(entry)
        if "duration" in ages:
            ages["exit"] = np.round(entry + ages["duration"], 12)
        left, right = self._intervals(ages, entry) if "first_dead" in ages else self._exits(ages)
        rows.leave_out("an age is missing", np.isnan(left))
        for reason, which in impossible(left, right, entry).items():
            rows.leave_out(reason, which, fault=True)
        rows.leave_out(
            "it left at the age at which it entered, so was never at risk", never_at_risk(left, right, entry)
        )
        self._doubt_the_oldest(left)
        return Records(left, right, entry, *groups_of(groups, left.size), intervals="first_dead" in ages)

    def _doubt_the_oldest(self, exits: Floats) -> None:
        """One mistyped year would stretch the table's classes until all the other lives fit in the first."""
        ages = exits[self.rows.kept]
        if ages.size < _MANY_LIVES or "count" in self.roles:
            return
        usual = np.quantile(ages, _NEARLY_ALL, method="lower")
        if (are_odd := self.rows.kept & (exits > max(_FAR_OLDER * usual, _FINE_CLASSES))).any():
            text = (
                f"The age in row {self.rows.named(are_odd)} is as much as {plain(ages.max(), 3)}, where "
                f"nearly all are {plain(usual, 3)} or less. If it is a slip, it distorts the life table."
            )
            self.rows.notes.append(warning(text))

    def _intervals(self, ages: dict[str, Floats], entry: Floats) -> tuple[Floats, Floats]:
        seen, dead = ages["last_alive"], ages["first_dead"]
        # Beside an interval, a status can only tell an exact death from a loss at that age.
        with suppress(AmbiguousError):
            dead = np.where((seen == dead) & (self._fates() == 0), np.nan, dead)
        return np.where(np.isnan(seen) & ~np.isnan(dead), entry, seen), np.where(np.isnan(dead), np.inf, dead)

    def _exits(self, ages: dict[str, Floats]) -> tuple[Floats, Floats]:
        rows, blank = self.rows, np.full(self.rows.numbers.size, np.nan)
        seen, fates = ages.get("exit", ages.get("last_alive", blank)), self._fates()
        if "death" not in ages:
            if column := self.roles.get("died") or self.roles.get("censored"):
                unread = {column.cells[row] for row in np.flatnonzero(np.isnan(fates)).tolist()}
                rows.refuse_cells(
                    column, unread, "a way of saying whether it died (1 or 0, yes or no, dead or alive)"
                )
                rows.leave_out("whether it died is not given", np.isnan(fates))
                self._doubt_the_codes(seen, fates)
                if blanks := sum(map(is_blank, compress(column.cells, rows.kept))):
                    text = (
                        f"A blank under {quoted(column.label)} was taken as still alive, in {blanks:,} rows."
                    )
                    rows.notes.append(assumption(text))
            elif self.roles.keys().isdisjoint(("losses", "at_risk")):
                rows.notes.append(ALL_DIED)
            return seen, np.where(fates == 0, np.inf, seen)
        dead = ages["death"]
        rows.leave_out("it was seen alive after it died", seen > dead * (1 + _ROUNDING), fault=True)
        rows.leave_out("it died, but the age is missing", np.isnan(dead) & np.isnan(seen) & (fates == 1))
        left = np.where(np.isnan(dead), np.where(np.isnan(seen), ages.get("ended", blank), seen), dead)
        if self.options.ended and "ended" not in ages:
            raise LifeTableError(
                f"The end of the study, {quoted(self.options.ended)}, does not fit these columns. Give a "
                "date such as 2024-12-31 beside dates, and a number beside ages or years."
            )
        if (unknown := np.isnan(left) & rows.kept).any() and "last_alive" not in ages:
            self._leave_out_the_living(unknown)
        if not np.isnan(dead[rows.kept]).any():  # With an age for every animal, the fates alone say who died.
            self._doubt_the_codes(left, fates)
        return left, np.where(np.where(np.isnan(fates), ~np.isnan(dead), fates == 1), left, np.inf)

    def _doubt_the_codes(self, exits: Floats, fates: Floats) -> None:
        column, known = (
            self.roles.get("died") or self.roles.get("censored"),
            self.rows.kept & ~np.isnan(fates),
        )
        if column and self.options.died_code is None:
            self.rows.notes += doubt_the_last_day(column, exits[known], fates[known])
            if "died" not in self.roles:
                self.rows.notes += doubt_the_losses(column, exits[known], fates[known])

    def _leave_out_the_living(self, rows: Flags) -> None:
        if not self.options.skip_impossible:
            raise AmbiguousError(
                f"Row {self.rows.named(rows)} has no death. Leaving survivors out would bias the curve, so "
                "add a column for when each was last seen alive, or give the date (or age) at which the "
                "study ended. If they are only gaps in the record, leave them out (--skip-impossible).",
                "ended",
                {"DATE": ""},
            )
        self.rows.leave_out("no death is given", rows)
        text = (
            f"Those with no death ({rows.sum():,}) were left out. If they were alive, lives look too short."
        )
        self.rows.notes.append(warning(text))

    def _fates(self) -> Floats:
        if column := self.roles.get("died") or self.roles.get("censored"):
            return read_fates(column, self.rows.kept, "died" not in self.roles, self.options.died_code)
        return np.full(self.rows.numbers.size, np.nan)

    def counts(self, role: str, every_row: Records, *, otherwise: int) -> Indices:
        """How many animals each row stands for, or how many more were lost."""
        if not (column := self.roles.get(role)):
            return self.rows.kept.astype(np.intp) * otherwise
        # Unless the decimal mark is given, 1,250 and 1.250 both mean thousands, since animals are whole.
        marks: tuple[Mark, ...] = (self.options.decimal,) if self.options.decimal else (".", ",")
        known = {cell: max(read_number(cell, mark) or 0 for mark in marks) for cell in set(column.cells)}
        self.rows.refuse_cells(
            column,
            {c for c, n in known.items() if n % 1 or n < 0 or read_number(c) is None},
            "a whole number of animals",
        )
        counts = np.array([known[cell] for cell in column.cells]) * self.rows.kept
        limits.check(counts.sum(), *limits.ON_RECORDS)
        if unknown := {cell for cell in known if is_blank(cell) and any(map(str.isalpha, str(cell)))}:
            where = np.array([cell in unknown for cell in column.cells]) & self.rows.kept
            if where.any():
                text = (
                    f"{quoted(column.label)} is unknown in row {self.rows.named(where)}, and was taken as 0."
                )
                self.rows.notes.append(warning(text))
        if words(column.header).has("cumulative") or self._only_grows(column, counts, every_row):
            self.rows.notes.append(may_be_a_running_total(quoted(column.label)))
        self.rows.notes.append(
            detail(f"{quoted(column.label)} was taken as a number of animals in each row.")
        )
        return np.asarray(counts, dtype=np.intp)

    def _only_grows(self, column: Column, counts: Floats, every_row: Records) -> bool:
        blanks = set(filter(is_blank, set(column.cells)))
        given = np.flatnonzero(self.rows.kept & [cell not in blanks for cell in column.cells])
        by_group = given[np.argsort(every_row.group[given], kind="stable")]
        return only_grows(counts[by_group], every_row.left[by_group])
