"""What is said of an experiment, given its estimates and their letters."""

import pytest

from lifetable.findings.experiment import experiment_table, treatments_differ
from lifetable.records.experiment import Estimate, Experiment, Treatment
from lifetable.table.cohort import Animal, Cohort
from tests.reference import PART_B

BARREN = (None, None, "")


def experiment(*rates):
    """Treatments A, B and so on, each from its r, SE and letters."""
    cohort = Cohort((Animal(1),) * 12)
    treatments = {
        name: Treatment(cohort, PART_B, {"r": Estimate(value, se, (None, None), letters)})
        for name, (value, se, letters) in zip("ABCD", rates)
    }
    return Experiment(treatments, "day", 40, adjusted=True)


@pytest.mark.parametrize(
    ("rates", "answer", "words"),
    [
        ([(0.1, 0.01, "b"), (0.3, 0.01, "a")], "differ", "“B” grows faster than “A”."),
        (
            [(-0.2, 0.01, "ab"), (-0.1, 0.01, "a"), (-0.3, 0.01, "b")],
            "differ",
            "“B” grows faster than “C”, but cannot be told from “A”.",
        ),
        ([(0.3, 0.2, "ab"), (0.2, 0.01, "a"), (0.1, 0.01, "b")], "differ", "“A” has the highest r"),
        ([(0.3, 0.2, "a"), (0.2, 0.2, "a")], "could be chance", "2 treatments cannot be told apart"),
        ([(0.3, 0.01, ""), BARREN], "", "no young in “B”"),
        ([BARREN, BARREN, BARREN], "", "no young in “A”, “B” and “C”"),
    ],
)
def test_which_treatments_differ(rates, answer, words):
    found = treatments_differ(experiment(*rates))
    assert found.answer == answer
    assert words in found.sentence


@pytest.mark.parametrize("rates", [[BARREN], [(0.3, 0.01, "")], [(0.3, None, ""), (0.1, None, "")]])
def test_with_nothing_to_compare_nothing_is_said(rates):
    assert treatments_differ(experiment(*rates)) is None


@pytest.mark.parametrize(
    ("rates", "cells"),
    [
        ([(0.31416, 0.0123, "a"), (0.1, 0.25, "b")], ["0.314 ± 0.012 a", "0.100 ± 0.250 b"]),
        ([(3141.6, 271.8, "")], ["3,142 ± 272"]),
        ([(0.5, 1e-9, "")], ["0.500000 ± 0.000000"]),
        ([(0.31416, None, ""), BARREN], ["0.31", ""]),
    ],
)
def test_a_row_has_the_decimals_for_two_figures_of_its_smallest_se(rates, cells):
    _, *columns = experiment_table(experiment(*rates))
    assert [column for _, column in columns] == [["12", cell] for cell in cells]
