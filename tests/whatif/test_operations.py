"""The one table of operations serves every kind of population, the workbook and the study file."""

from dataclasses import dataclass, replace

import pytest

from lifetable import Action, Change, LifeTableError, Matrix, MatrixTable, Scenario, apply_changes
from lifetable.base.search import just_enough
from lifetable.whatif.operations import OPERATIONS, Verb
from tests.reference import PART_B

BIRDS = MatrixTable(Matrix([[0, 0], [0.25, 0.64]], [[0, 2], [0, 0]]))


@dataclass(frozen=True)
class WithPower(Change):
    power: float | None = None


def test_an_operation_that_is_not_in_the_table_is_refused():
    with pytest.raises(LifeTableError, match="exactly one of times, set, add and shift"):
        WithPower("survival", power=0.5)


def test_one_entry_in_the_table_serves_both_kinds(monkeypatch):
    words = Verb("", "Take {rate} to the power {size} {where}")
    power = replace(OPERATIONS["set"], result=lambda values, amount: values**amount, up=words)
    monkeypatch.setitem(OPERATIONS, "power", power)
    change = WithPower("survival", power=0.5)
    assert change.describe() == "Take survival to the power 0.5 at every age"
    assert apply_changes(BIRDS, change).model.survival.tolist() == [0.5, 0.8]
    assert apply_changes(PART_B, change).survivors[2] == pytest.approx(500)


@pytest.mark.parametrize(
    ("excess", "ends", "root"),
    [
        (lambda x: x**3 - 2, (0, 9), 2 ** (1 / 3)),
        (lambda x: 1.0 if x <= 3 else -1.0, (9, 0), 3),
        (lambda x: min(x - 4, 0), (0, 9), 4),
        (lambda x: float("inf") if x >= 5 else float("nan"), (0, 9), 5),
    ],
    ids=["smooth", "a jump, downwards", "level once it is enough", "undefined"],
)
def test_the_root_finder_ends_just_on_the_side_that_is_enough(excess, ends, root):
    found = just_enough(excess, *ends, 1e-9)
    assert (found, excess(found) >= 0) == (pytest.approx(root, abs=1e-8), True)


def test_a_scenario_made_from_another_keeps_its_actions():
    cull = Scenario("Cull", [Change("fecundity", times=0.5), Action(remove=3)])
    assert Scenario("More", [cull, Action(release=1)]).parts == (*cull.parts, Action(release=1))


@pytest.mark.parametrize(
    ("key", "amount", "wanted"),
    [("times", 3, 12), ("set", 3, 3), ("add", 3, 7), ("add", -3, 1), ("add", -9, 0)],
)
def test_an_operations_formula_does_what_its_arithmetic_does(key, amount, wanted):
    operation = OPERATIONS[key]
    assert eval(operation.formula.format(value=4, amount=amount), {"MAX": max}) == wanted
    assert operation.result(4, amount) == wanted
