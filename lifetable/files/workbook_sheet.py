"""One table as a worksheet. Every formula is stored with its value, so previews and readers see numbers."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lifetable.core.arrays import defined, log, ratio
from lifetable.core.table import LifeTable
from lifetable.core.wording import in_notation, plural
from lifetable.core.worked import worked_columns
from lifetable.files.study import Settings
from lifetable.files.workbook_changes import Linked, linked_columns
from lifetable.files.workbook_newton import NO_BIRTHS, STEPS, newton_cells
from lifetable.whatif.changes import describe
from lifetable.whatif.compare import Outcome

RESULTS = {"R0": "R0", "G": "G", "r_approx": "r, approximate", "r": "r, exact", "lambda": "λ", "e0": "e0"}
_RESULT_KEYS = [*RESULTS, "trend"]
# Counted from 0. The results and Newton steps stand to the left of the table.
_HEADER, _LEFT = 2, 3
Formula = str | Callable[[int], str]


class Formats:
    """How the whole workbook looks: its cell formats, and the study's notation and scale."""

    def __init__(self, book: Any, settings: Settings) -> None:
        self.settings = settings
        self.title = book.add_format({"bold": True, "font_size": 14})
        self.heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": "center"})
        self.number = book.add_format(
            {"num_format": "[>=0.001]0.0000;[<=-0.001]-0.0000;General", "align": "right"}
        )
        self.entry = book.add_format({"bg_color": "#FFF6D6", "align": "right"})
        self.working = book.add_format({"font_color": "#6B7280"})
        self.right = book.add_format({"align": "right"})

    def symbols(self, text: str) -> str:
        return in_notation(text, self.settings.notation)


class TableSheet:
    """Formulas are written with names in braces: {Sx} is this row, {Sx+} the next, {Sx-} the one before,
    {Sx:} the whole column, {Sx0} and {Sx$} its first and last cell, and {@R0} a named cell at the left."""

    def __init__(
        self, sheet: Any, formats: Formats, outcome: Outcome, table: LifeTable, baseline: "TableSheet | None"
    ) -> None:
        self.sheet, self.formats, self.outcome, self.table, self.baseline = (
            sheet,
            formats,
            outcome,
            table,
            baseline,
        )
        self.columns: dict[str, tuple[str, Formula | None, Sequence[Any], Any]] = {}
        self.cells: dict[str, tuple[str, str | None, Any]] = {}
        total = table.summary.net_reproductive_rate
        self.trend = (
            ""
            if total is None
            else "Stationary"
            if abs(total - 1) <= 1e-9
            else "Growing"
            if total > 1
            else "Declining"
        )
        self.changes = outcome.scenario.changes if outcome.scenario else ()

    def write(self) -> None:
        self._define_results()
        self._define_columns()
        self._place = {key: _LEFT + position for position, key in enumerate(self.columns)}
        self._rows = {key: _HEADER + 1 + position for position, key in enumerate(self.cells)}
        sheet = self.sheet
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 1, 14)
        sheet.set_column(2, 2, 3)
        sheet.set_column(_LEFT, _LEFT + len(self.columns), 12)
        sheet.freeze_panes(_HEADER + 1, 0)
        sheet.write_string(0, 0, "Life table", self.formats.title)
        sheet.write_string(0, 1, self.outcome.name, self.formats.title)
        if self.changes:
            sheet.write_string(
                1,
                0,
                "Note: this sheet follows the baseline's. " + describe(self.changes),
            )
        sheet.write_row(_HEADER, 0, ["Results", "Value"], self.formats.heading)
        for key, (label, formula, value) in self.cells.items():
            look = (
                self.formats.number
                if key in _RESULT_KEYS
                else self.formats.working
                if formula
                else self.formats.entry
            )
            sheet.write_string(
                self._rows[key],
                0,
                self.formats.symbols(label),
                None if key in _RESULT_KEYS else self.formats.working,
            )
            self._put(self._rows[key], 1, formula and self._resolved(formula, 0), value, look)
        for key, (heading, column_formula, values, look) in self.columns.items():
            sheet.write_string(_HEADER, self._place[key], self.formats.symbols(heading), self.formats.heading)
            for row, value in enumerate(values):
                text = column_formula(row) if callable(column_formula) else column_formula
                self._put(
                    _HEADER + 1 + row, self._place[key], text and self._resolved(text, row), value, look
                )

    def add_chart(self, chart: Any) -> None:
        self.sheet.insert_chart(_HEADER + 2 + len(self.table), _LEFT, chart)

    def result(self, key: str) -> str:
        """A named cell, as another sheet refers to it."""
        return f"'{self.sheet.name}'!$B${self._rows[key] + 1}"

    def cell(self, key: str, row: int) -> str:
        return f"'{self.sheet.name}'!{self._address(key, row)}"

    def span(self, key: str, rows: int) -> list[Any]:
        return [self.sheet.name, _HEADER + 1, self._place[key], _HEADER + rows, self._place[key]]

    def _define_results(self) -> None:
        table, figures = self.table, self.outcome.figures
        timed = "" if table.timed else "FALSE(),"
        fine = '{@check}=""'
        formulas = {
            "R0": f'IF(AND({fine},COUNT({{bx:}})>0),SUM({{mat:}}),"")',
            "G": f'IF(AND({timed}N({{@R0}})>0),SUM({{xmat:}})/{{@R0}},"")',
            "r_approx": 'IF(N({@G})>0,IF(ABS({@R0}-1)<=1E-9,0,LN({@R0})/{@G}),"")',
            "r": f'IF({{@solvable}},IF(ABS({{@R0}}-1)<=1E-9,0,{{@step{STEPS}}}),"")',
            "lambda": 'IF(ISNUMBER({@r}),IF({@r}<700,EXP({@r}),""),IF(AND(ISNUMBER({@R0}),N({@R0})=0),0,""))',
            "e0": f'IF(AND({timed}{fine},{{x0}}=0),{{ex0}},"")',
        }
        self.cells = {key: (label, formulas[key], figures[key]) for key, label in RESULTS.items()}
        self.cells["trend"] = (
            "Trend",
            'IF({@check}<>"",{@check},IF(ISNUMBER({@R0}),IF(ABS({@R0}-1)<=1E-9,"Stationary",IF({@R0}>1,"Growing","Declining")),""))',
            self.trend,
        )
        base = self.baseline
        self.cells["born"] = (
            "Cohort size",
            base.result("born") if base and table.born else None if table.born else "N({Sx0})",
            table.cohort_size,
        )
        own = (
            None
            if table.open_survival is not None
            else f"IF(N({{Sx#{len(table) - 2}}})>0,N({{Sx$}})/{{Sx#{len(table) - 2}}},0)"
        )
        self.cells["open"] = (
            "Carried on past the end",
            own if table.open_last else "0",
            float(table.survival[-1]),
        )

    def _define_columns(self) -> None:
        table, formats, last = self.table, self.formats, len(self.table) - 1
        whole = formats.settings.whole_cohort
        worked, scale = (
            worked_columns(table.replace(kind="cohort"), whole_cohort=whole),
            ("*{@born}" if whole else ""),
        )
        timed, number, batch = table.timed, formats.number, table.batch

        def column(
            key: str, heading: str, formula: Formula | None, values: Any = None, look: Any = number
        ) -> None:
            self.columns[key] = (heading, formula, worked[key] if values is None else values, look)

        def ends(middle: str, end: str) -> Formula:
            return lambda row: end if row == last else middle

        ages: list[Any] = list(table.ages)
        ages[-1] = table.label(-1) if table.open_last else ages[-1]
        if timed:
            column("age", f"Age x ({plural(table.time_unit)})", None, ages, formats.right)
        if table.stages or not timed:
            column(
                "stage", "Stage", None, table.stages or [table.label(row) for row in range(len(table))], None
            )
        steps, alive, young, carried, failed = (
            linked_columns(self.baseline, self.changes)
            if self.baseline
            else Linked({}, "", "", "", "FALSE()")
        )
        column("Sx", "Sx", alive, look=None if alive else formats.entry)
        column(
            "bx",
            "bx (flow)" if table.births == "flow" else "bx",
            young,
            look=None if young else formats.entry,
        )
        if carried and table.open_last:
            self.cells["open"] = (self.cells["open"][0], carried, self.cells["open"][2])
        column("lx", "lx", "IF({@born}>0,N({Sx})/{@born},0)")
        column("dx", "dx", "({lx}-{next})" + scale)
        column("qx", "qx", 'IF({lx}>0,1-{next}/{lx},"")')
        column("gx", "gx", 'IF({lx}>0,{next}/{lx},"")')
        column("kx", "kx", 'IF(AND({lx}>0,{next}>0),LOG10({lx}/{next}),"")')
        repeats = "/MAX(1-{@open},1E-12)"
        if timed:
            if table.nax is not None:
                column("nax", "nax", None, table.time_to_death, formats.entry)
            lived = "({n}*{next}+" + ("{nax}" if table.nax is not None else "{n}/2") + "*({lx}-{next}))"
            column("Lx", "Lx", ends(lived + scale, lived + scale + repeats))
            column("Tx", "Tx", ends("{Lx}+{Tx+}", "{Lx}"))
        column("ex", "ex", "IF({lx}>0,{Tx}/({lx}" + scale + '),"")' if timed else '""')
        column("mat", "lx·bx", ends("{once}", "{once}" + repeats), batch.maternity[0])
        column(
            "xmat",
            "x·lx·bx",
            ends("{at}*{mat}", "({at}+{n}*{@open}" + repeats + ")*{mat}") if timed else '""',
            batch.weighted_ages[0] if timed else worked["ex"],
        )
        once, working = (batch.exposure * batch.fecundity)[0], formats.working
        column(
            "x",
            "Working: start",
            (lambda row: "" if table.open_last and row == last else "{age}") if timed else None,
            table.ages,
            working,
        )
        column(
            "n",
            "Width" if timed else "Working: step",
            ends("{x+}-{x}", "" if table.last_width else "{n-}"),
            table.widths,
            working,
        )
        column(
            "next",
            "Working: l(next)",
            ends("{lx+}", "{lx}*{@open}"),
            table.survivorship * table.survival,
            working,
        )
        flow = table.births == "flow"
        column("at", "Working: time of birth", "{x}+{n}/2" if flow else "{x}", table.birth_ages, working)
        column(
            "once",
            "Working: births in one step",
            (f"{lived}/{{n}}" if flow else "{lx}") + "*N({bx})",
            once,
            working,
        )
        counts = (once > 0) & (table.birth_ages > 0)
        logs = np.where(counts, log(once), NO_BIRTHS)
        column(
            "log",
            "Working: its log",
            f"IF(AND({{once}}>0,{{at}}>0),LN({{once}}),{NO_BIRTHS:G})",
            logs,
            working,
        )
        column(
            "floor",
            "Working: least r",
            f"IF({{at}}>0,{{log}}/{{at}},{NO_BIRTHS:G})",
            ratio(logs, table.birth_ages, NO_BIRTHS),
            working,
        )
        wrong = 'OR(NOT(ISNUMBER({Sx})),N({Sx})<0,N({bx})<0,AND(ISTEXT({bx}),{bx}<>""),N({Sx})>%s*(1+1E-12))'
        column(
            "bad",
            "Working: impossible",
            lambda row: "IF(" + wrong % ("N({Sx-})" if row else "{@born}") + ",1,0)",
            np.zeros(last + 1),
            working,
        )
        for key, (heading, formula, values) in steps.items():
            column(key, heading, formula, values, working)
        self.cells["check"] = (
            "Check",
            f'IF(OR(SUM({{bad:}})>0,{{@born}}<=0,{{@open}}>=1),"Check Sx and bx: Sx must be numbers '
            f'that never rise",IF({failed},"The change cannot apply",""))',
            "",
        )
        self.cells |= newton_cells(table, logs)

    def _address(self, key: str, row: int) -> str:
        from xlsxwriter.utility import xl_col_to_name

        return f"${xl_col_to_name(self._place[key])}{_HEADER + 2 + row}"

    def _resolved(self, formula: str, row: int) -> str:
        last = len(self.table) - 1

        def address(found: re.Match[str]) -> str:
            key, where = found[2], found[3] or ""
            if found[1]:
                return f"$B${self._rows[key + where] + 1}"
            if where == ":":
                return f"{self._address(key, 0)}:{self._address(key, last)}"
            rows = {"": row, "+": row + 1, "-": row - 1, "0": 0, "$": last}
            return self._address(key, rows[where] if where in rows else int(where[1:]))

        return re.sub(r"\{(@?)([A-Za-z_]+(?:\d+_)?)([-+:$]|#?\d+)?\}", address, formula)

    def _put(self, row: int, column: int, formula: str | None, value: Any, look: Any) -> None:
        value = defined(value) if isinstance(value, float) else value
        if formula:
            self.sheet.write_formula(row, column, f"={formula}", look, "" if value is None else value)
        elif isinstance(value, str):
            self.sheet.write_string(row, column, value, look)
        else:
            self.sheet.write(row, column, value, look)
