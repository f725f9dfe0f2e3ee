"""A matrix's e0. Those that die in a step live half of it, as in a life table."""

import numpy as np
import pytest

from lifetable import Matrix, MatrixTable
from lifetable.matrix.stack import stacked_figures


@pytest.mark.parametrize("step", [1, 5])
def test_a_constant_survival_has_a_closed_form(step):
    # The sum of sˣ (1 + s) / 2 is (1 + s) / (2 (1 − s)).
    table = MatrixTable(Matrix([[0.8]], [[0.3]], census="post", step=step))
    assert table.summary.e0 == pytest.approx(4.5 * step)


def test_gotellis_table_as_a_matrix():
    # lx is 1, 0.8, 0.4 and 0.1, so Lx is 0.9, 0.6, 0.25 and 0.05.
    fertility = np.zeros((4, 4))
    fertility[0] = [1.6, 1.5, 0.25, 0]
    table = MatrixTable(Matrix(np.diag([0.8, 0.5, 0.25], -1), fertility, census="post"))
    assert table.summary.e0 == pytest.approx(1.8)


def test_before_breeding_it_is_unknown():
    assert MatrixTable(Matrix([[0.8]], [[0.3]], census="pre")).summary.e0 is None


def test_a_stack_of_matrices_has_the_same_closed_form():
    survival = np.array([0.5, 0.8]).reshape(2, 1, 1)
    like = Matrix([[0.8]], [[0.3]], census="post", step=5)
    assert stacked_figures(survival, np.full((2, 1, 1), 0.3), like)["e0"] == pytest.approx([7.5, 22.5])
