"""The formulas, with one table's numbers put in."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.wording import figure, plain
from lifetable.findings.figures import MEASURES
from lifetable.table.life_table import LifeTable
from lifetable.table.worked import worked_columns

SYMBOLS = {
    "lxbx": "lx·bx",
    "xlxbx": "x·lx·bx",
    "euler": "exp(−rx)·lx·bx",
    "cumulative_hazard": "−ln(lx)",
    "lambda": "λ",
    "r_approx": "approximate r",
}


class Step(NamedTuple):
    key: str
    formula: str
    numbers: str
    result: str

    @property
    def symbol(self) -> str:
        return SYMBOLS.get(self.key, self.key)


def row_steps(table: LifeTable, row: int, *, whole_cohort: bool = False) -> list[Step]:
    """How each defined cell of one row is worked out."""
    columns = worked_columns(table.batch, whole_cohort=True) if whole_cohort else table.columns
    v = {key: _short(values[row]) for key, values in columns.items() if key != "stage"}
    name, after = ("Sx", "S(next)") if whole_cohort else ("lx", "l(next)")
    now, following = v[name], _short(columns[name][row] - columns["dx"][row])
    n, at, gx = _short(table.widths[row]), _short(table.birth_ages[row]), _short(table.survival[row])
    is_open = table.open_last and row == len(table) - 1 and table.survival[row] > 0
    tail, tail_numbers = (" / (1 − gx)", f" / (1 − {gx})") if is_open else ("", "")
    lived = (f"width × ({name} + {after}) / 2{tail}", f"{n} × ({now} + {following}) / 2{tail_numbers}")
    if table.nax is not None:
        lived = (
            f"(width × {after} + nax × dx){tail}",
            f"({n} × {following} + {v['nax']} × {v['dx']}){tail_numbers}",
        )
    if is_open and table.kind == "period":
        lived = (f"{name} / the death rate", f"{now} / {_short(1 / columns['ex'][row])}")
    exposure = "lx" if table.births == "pulse" else "(Lx per newborn / width)"
    age, mean_age = "x" if table.births == "pulse" else "(x + width / 2)", at
    if is_open:
        age = "the mean age in the open class"
        if columns["lxbx"][row] > 0:
            mean_age = _short(columns["xlxbx"][row] / columns["lxbx"][row])
    steps = {
        "lx": (
            "Sx / S0" if table.born is None else "Sx / the number born",
            f"{v['Sx']} / {_short(table.cohort_size)}",
        ),
        "dx": (f"{name} − {after}", f"{now} − {following}"),
        "qx": (f"dx / {name}", f"{v['dx']} / {now}"),
        "gx": (f"{after} / {name}", f"{following} / {now}"),
        "kx": (f"log10({name} / {after})", f"log10({now} / {following})"),
        "Lx": lived,
        "Tx": ("the sum of Lx from here on", _added(columns["Lx"][row:])),
        "ex": (f"Tx / {name}", f"{v['Tx']} / {now}"),
        "hazard": ("−ln(gx) / width", f"−ln({gx}) / {n}"),
        "lxbx": (
            f"{exposure} × bx{tail}",
            f"{_short(table.batch.exposure[0, row])} × {v['bx']}{tail_numbers}",
        ),
        "xlxbx": (f"{age} × lx·bx", f"{mean_age} × {v['lxbx']}"),
    }
    return [Step(key, *step, figure(columns[key][row], 4)) for key, step in steps.items() if v[key]]


def growth_steps(table: LifeTable) -> list[Step]:
    """How each defined headline figure is worked out."""
    figures, columns, unit = table.summary.figures(), table.columns, table.time_unit
    v = {key: _short(value) for key, value in figures.items()}
    breeding = np.flatnonzero(columns["lxbx"] > 0)
    terms = [f"{_short(columns['lxbx'][row])} exp(−{_short(table.birth_ages[row])}r)" for row in breeding[:8]]
    if table.open_last and columns["lxbx"][-1] > 0:
        last = (
            f"{_short(table.batch.exposure[0, -1] * columns['bx'][-1])} exp(−{_short(table.birth_ages[-1])}r)"
        )
        terms = [
            *terms[: breeding.size - 1],
            f"{last} / (1 − {_short(table.survival[-1])} exp(−{_short(table.widths[-1])}r))",
        ]
    equation = " + ".join([*terms[:7], "…"] if breeding.size > 8 else terms)
    steps = {
        "R0": ("Σ lx·bx", _added(columns["lxbx"][breeding])),
        "G": ("Σ x·lx·bx / R0", f"{_short(columns['xlxbx'].sum())} / {v['R0']}"),
        "r_approx": ("ln(R0) / G", f"ln({v['R0']}) / {v['G']}"),
        "r": ("(what makes Σ exp(−rx)·lx·bx equal to 1)", f"(what makes {equation} equal to 1)"),
        "lambda": ("exp(r)", f"exp({v['r'] or '−∞'})"),
        "e0": ("T0 / l0", f"{_short(columns['Tx'][0])} / {_short(columns['lx'][0])}"),
    }
    return [
        Step(key, formula, numbers, f"{figure(figures[key], 4)} {MEASURES[key].unit_in(unit)}".strip())
        for key, (formula, numbers) in steps.items()
        if v[key]
    ]


def _short(value: float | None) -> str:
    return plain(value, 5)


def _added(values: Floats) -> str:
    terms: Iterable[str] = (
        map(_short, values) if values.size <= 8 else [*map(_short, values[:5]), "…", _short(values[-1])]
    )
    return " + ".join(terms) or "0"
