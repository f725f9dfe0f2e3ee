"""What people write in place of an age at exit: “3+” for one still alive, and “20-35” for a class."""

from collections.abc import Mapping
from dataclasses import replace

from lifetable.base.notes import Note, assumption
from lifetable.base.wording import plain, quoted
from lifetable.reading.age_cells import CALENDAR_YEARS, age_in
from lifetable.reading.block import MADE, Column
from lifetable.reading.time_units import unit_in
from lifetable.study.ages import Age
from lifetable.study.numbers import Cell, read_number


def take_age_classes(roles: dict[str, Column]) -> list[Note]:
    """A class of ages at death, as from a skull or a tooth, becomes an interval."""
    role = "exit" if "exit" in roles else "death"
    if role not in roles or not {"died", "censored", "losses", "at_risk", "born", "last_alive"}.isdisjoint(
        roles
    ):
        return []
    column = roles[role]
    if (example := next(filter(_is_a_class, column.sample), None)) is None:
        return []
    ages = {cell: age for cell in dict.fromkeys(column.cells) if (age := age_in(cell))}
    units = {unit for unit in (unit_in(column.header), *(age.unit for age in ages.values())) if unit}
    if len(units) > 1:
        return []
    starts, ends = {cell: age.start for cell, age in ages.items()}, _ends(ages)
    made = replace(roles.pop(role), index=MADE, header=" ".join([column.header, *units]))
    roles["last_alive"] = replace(made, cells=[starts.get(cell, cell) for cell in column.cells])
    roles["first_dead"] = replace(made, cells=[ends.get(cell, "") for cell in column.cells])
    text = (
        f"Each class under {quoted(column.label)} was taken as a death at some age within it: "
        f"{quoted(example)} is between {plain(starts[example])} and {plain(read_number(ends[example]))}."
    )
    return [assumption(text)]


def _is_a_class(cell: Cell) -> bool:
    age = age_in(cell)
    # “03-2001” is a month, and no class of ages.
    return bool(age and age.end and age.end < CALENDAR_YEARS[0])


def _ends(ages: Mapping[Cell, Age]) -> dict[Cell, Cell]:
    """Classes such as 1-4 and 5-9 run up to the next one. Classes such as 1-5 and 5-10 end as written."""
    starts = {age.start for age in ages.values()}
    written = {age.end for age in ages.values() if age.end and age.end not in starts}
    meeting = {age.end for age in ages.values() if age.start and age.end in starts}
    are_completed_units = not meeting and any(end + 1 in starts for end in written)

    def end(age: Age) -> Cell:
        if age.open:
            return ""
        # “Under 1” meets the next class in either way of writing.
        runs_on = are_completed_units and age.end not in starts
        return (age.end or age.start) + (1 if runs_on else 0)

    return {cell: end(age) for cell, age in ages.items()}


def take_plus_signs(roles: dict[str, Column]) -> None:
    """Statisticians write 3+ for one that was still alive at 3."""
    column = roles.get("exit")
    if column and {"died", "censored"}.isdisjoint(roles):
        lost = [isinstance(cell, str) and cell.endswith("+") for cell in column.cells]
        if any(lost):
            cells = [str(cell)[:-1] if plus else cell for cell, plus in zip(column.cells, lost)]
            roles["exit"] = replace(column, cells=cells)
            roles["censored"] = Column(MADE, "", "", "", [float(plus) for plus in lost])
