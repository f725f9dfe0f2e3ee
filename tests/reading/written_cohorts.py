"""Simulated cohorts with known animals, their figures by a plain calculation, and ways of writing them."""

import math
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import chain
from random import Random
from typing import Any, NamedTuple

Rows = list[list[Any]]
LAST_DAY = 24
DAYS = range(1, LAST_DAY + 1)


class Mother(NamedTuple):
    group: str
    number: int
    exit: int
    died: bool
    young: dict[int, int]
    born: date = date(2023, 3, 20)

    def on(self, day: int, after: Any = "") -> Any:
        return self.young.get(day, 0) if day <= self.exit else after

    def date(self, day: int) -> date:
        return self.born + timedelta(day)

    @property
    def was_lost(self) -> bool:
        return not self.died and self.exit < LAST_DAY


def simulated(seed: int, *, losses: bool = True, staggered: bool = False) -> list[Mother]:
    """Two treatments of 12. Without `losses`, every one dies before the last day but one."""
    random, mothers = Random(seed), []
    for group, clutch in (("Control", 9), ("Dosed", 5)):
        for number in range(1, 13):
            exit, died = random.randint(2, LAST_DAY - 2), True
            if number == 1:
                exit = LAST_DAY - (group == "Dosed")
            if losses and number in (2, 3):
                exit, died = LAST_DAY, False
            if losses and number in (4, 5):
                died = False
            young = {day: random.randint(1, clutch) for day in range(5, exit + 1) if random.random() < 0.6}
            born = date(2023, 3, 20 + staggered * random.randint(0, 6))
            mothers.append(Mother(group, number, exit, died, young, born))
    return mothers


def later(mothers: list[Mother], days: Callable[[Mother], int]) -> list[Mother]:
    return [
        each._replace(exit=each.exit + days(each), young={x + days(each): n for x, n in each.young.items()})
        for each in mothers
    ]


def figures(mothers: Sequence[Mother]) -> tuple[float, ...]:
    """The number of animals, R0, r by bisection, and the area under the Kaplan–Meier curve."""
    alive, lifespan, maternity = 1.0, 0.0, {}
    for age in range(1, max(each.exit for each in mothers) + 1):
        there = [each for each in mothers if each.exit >= age]
        maternity[age] = alive * sum(each.young.get(age, 0) for each in there) / len(there)
        lifespan += alive
        alive *= 1 - sum(each.died and each.exit == age for each in there) / len(there)
    low, high = -1.0, 3.0
    for _ in range(50):
        r = (low + high) / 2
        if sum(young * math.exp(-r * age) for age, young in maternity.items()) > 1:
            low = r
        else:
            high = r
    return len(mothers), sum(maternity.values()), low, lifespan


def by_day(
    mothers: list[Mother], heading: str = "D{}", after: Any = "", **own: Callable[[Mother], Any]
) -> Rows:
    """A row for each animal. `own` gives further columns."""
    return [
        ["Treatment", "ID", *own, *map(heading.format, DAYS)],
        *(
            [
                each.group,
                each.number,
                *(get(each) for get in own.values()),
                *(each.on(x, after) for x in DAYS),
            ]
            for each in mothers
        ),
    ]


def by_date(mothers: list[Mother], form: str, outside: Any = "", **own: Callable[[Mother], Any]) -> Rows:
    dates = [date(2023, 3, 20) + timedelta(day) for day in range(LAST_DAY + 7)]
    rows: Rows = [["Treatment", "ID", *own, *(day.strftime(form) for day in dates)]]
    for each in mothers:
        ages = [(day - each.born).days for day in dates]
        young = [each.on(age, outside) if age >= 0 else outside for age in ages]
        rows.append([each.group, each.number, *(get(each) for get in own.values()), *young])
    return rows


def by_visit(mothers: list[Mother], *, padded: bool = False, **own: Callable[[Mother, int], Any]) -> Rows:
    """A row for each visit. `own` gives further columns, or replaces these; None drops one."""
    columns: dict[str, Any] = {
        "Treatment": lambda each, day: each.group,
        "Female": lambda each, day: each.number,
        "Day": lambda each, day: day,
        "Eggs": lambda each, day: each.on(day),
    }
    columns = {header: get for header, get in (columns | own).items() if get}
    visits = [(each, day) for each in mothers for day in range((LAST_DAY if padded else each.exit) + 1)]
    return [list(columns), *([get(each, day) for get in columns.values()] for each, day in visits)]


def days_down(mothers: list[Mother], name: str = "Female {0.number}", *, groups: bool = True) -> Rows:
    above = [["", *(each.group if each.number == 1 else "" for each in mothers)]] if groups else []
    days = ([day, *(each.on(day) for each in mothers)] for day in DAYS)
    return [*above, ["Day", *map(name.format, mothers)], *days]


def by_brood(
    mothers: list[Mother], when: str, size: str, *, dated: bool = False, **own: Callable[[Mother], Any]
) -> Rows:
    """A row for each animal, with the day and the size of each brood."""
    numbers = range(1, max(len(each.young) for each in mothers) + 1)
    rows: Rows = [["Treatment", "ID", *own, *(header.format(n) for n in numbers for header in (when, size))]]
    for each in mothers:
        broods = [(each.date(day) if dated else day, young) for day, young in each.young.items()]
        rows.append([each.group, each.number, *(get(each) for get in own.values()), *chain(*broods)])
    return rows


def two_lists(mothers: list[Mother]) -> tuple[Rows, Rows]:
    animals = [[each.group, each.number, each.exit, int(each.died)] for each in mothers]
    clutches = [[each.group, each.number, *clutch] for each in mothers for clutch in each.young.items()]
    return [["Treatment", "ID", "Lifespan", "Died"], *animals], [
        ["Treatment", "ID", "Age", "Young"],
        *clutches,
    ]


def as_text(rows: Rows, separator: str = ",") -> bytes:
    width = max(map(len, rows))
    return "".join(
        separator.join(map(str, [*row, *[""] * (width - len(row))])) + "\n" for row in rows
    ).encode()
