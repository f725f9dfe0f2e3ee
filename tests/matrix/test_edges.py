"""Matrices at their limits, and the closed forms of a Leslie matrix against plain linear algebra."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lifetable import LifeTable, LifeTableError, Matrix, MatrixTable, leslie_matrix, stage_matrix
from lifetable.matrix.implied import cohort_curves

ALTERNATE = {"ages": [0, 1, 2], "survivors": [1, 0.5, 0.4], "last_width": 2, "open_survival": 0.36}


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize("census", ["pre", "post"])
@pytest.mark.parametrize(
    ("table", "period"),
    [
        (LifeTable(**ALTERNATE, fecundity=[0, 1, 3]), 1),
        (LifeTable(**ALTERNATE, fecundity=[0, 0, 3]), 2),
        (LifeTable(**ALTERNATE, fecundity=[0, 3, 0]), 1),
        (LifeTable(**ALTERNATE | {"last_width": 3}, fecundity=[0, 0, 3]), 1),
        (LifeTable([0, 1, 2], [1, 0.5, 0.4], [0, 0, 3], open_survival=0), 2),
        (LifeTable([0, 1, 3, 4], [1, 0.5, 0.4, 0.1], [0.2, 0, 3, 1]), 1),
        (LifeTable([2, 3, 4], [0.5, 0.4, 0.1], [1, 3, 0], born=1), 1),
    ],
)
def test_a_leslie_matrix_agrees_with_its_eigenvalues(table, period, census):
    model = leslie_matrix(table, census=census)
    plain = Matrix(model.transitions, model.fertility, census=census)
    assert model.period == plain.period == period
    assert says(model, "cycles") == (period > 1)
    for name in ("finite_rate", "stable", "reproductive_value", "net_reproductive_rate", "sensitivity"):
        assert getattr(model, name) == pytest.approx(getattr(plain, name)), name
    sizes = np.sort(np.abs(np.linalg.eigvals(model.matrix)))
    assert model.dominant_eigenvalue == pytest.approx(sizes[-1])
    assert model.damping_ratio == pytest.approx(sizes[-1] / sizes[-2])


@pytest.mark.parametrize("census", ["pre", "post"])
def test_a_leslie_matrix_says_what_was_done_to_the_table(census):
    even, looped = LifeTable(range(3), [1, 0.5, 0], [0.5, 1, 0]), LifeTable(**ALTERNATE, fecundity=[0, 1, 3])
    models = [leslie_matrix(table, census=census) for table in (even, looped)]
    assert [(says(each, "even grid"), says(each, "1 − b0")) for each in models] == [
        (False, True),
        (True, False),
    ]
    assert models[1].labels == ["0", "1", "2+", "3+"][census == "pre" :]


def test_a_leslie_matrix_with_no_births_or_nobody_to_count():
    model = leslie_matrix(LifeTable([0, 1], [1, 0.5], [0, 0]))
    assert (model.period, model.stable, model.reproductive_value, model.dominant_eigenvalue) == (
        None,
    ) * 3 + (0,)
    with pytest.raises(LifeTableError, match="no animals"):
        leslie_matrix(LifeTable([0, 1], [1, 0], [0, 1]), census="pre")


@pytest.mark.parametrize(
    ("allowed", "refused"),
    [
        ({"transitions": [[1.01]]}, {"transitions": [[1.011]]}),
        ({"transitions": [[3]], "fertility": None}, {"transitions": [[-0.5]], "fertility": None}),
        ({"fertility": [[1e12]]}, {"fertility": [[2e12]]}),
        ({"step": 0.5}, {"step": 0}),
        ({"census": "post"}, {"census": "mid"}),
        ({"stages": ["a"]}, {"stages": [" "]}),
        ({}, {"fertility": [[1, 1]]}),
    ],
)
def test_a_matrix_is_allowed_up_to_its_limits(allowed, refused):
    usual = {"transitions": [[0.5]], "fertility": [[1]]}
    Matrix(**usual | allowed)
    with pytest.raises(LifeTableError):
        Matrix(**usual | refused)


@pytest.mark.parametrize(
    ("census", "young", "capped"), [("post", 0.5, None), ("post", 0.99, None), ("pre", 0.995, "0.9975")]
)
def test_a_survival_rounded_to_over_1_is_warned_of_only_if_it_changes_the_verdict(census, young, capped):
    # λ² = survival × young.
    model = Matrix([[0, 0], [1.01, 0]], [[0, young], [0, 0]], census=census)
    assert [f"λ is {capped} " in note for note in model.warnings] == ([True] if capped else [])


def test_after_breeding_a_capped_survival_takes_its_births_with_it():
    # λ² = 0.5 × 2.01, or that over 1.01 if the young go with their mothers' survival.
    moves, births = [[0, 0, 0], [0.5, 0, 0], [0, 1.01, 0]], [[0, 2.01, 0], [0, 0, 0], [0, 0, 0]]
    assert [len(Matrix(moves, births, census=census).warnings) for census in ("post", "pre")] == [1, 0]


def test_what_is_undefined_for_a_matrix():
    immortal, unmarked = Matrix([[1]], [[0.5]]), Matrix([[1.5]])
    for model, words in ((immortal, "never die"), (unmarked, "which cells")):
        table = MatrixTable(model)
        assert (table.summary.finite_rate, table.summary.R0, table.summary.G) == (
            pytest.approx(1.5),
            None,
            None,
        )
        assert [words in note for note in table.summary.notes] == [True]
        with pytest.raises(LifeTableError, match=words):
            table.to_frame()
    twins = Matrix(np.eye(2) / 2, np.eye(2))
    assert (twins.stable, twins.reproductive_value, twins.elasticity, twins.period) == (None, None, None, 1)
    assert twins.newborn_mix.tolist() == [1, 0]


def test_a_stage_that_nobody_reaches_does_not_outlast_the_rest():
    model = Matrix([[0.2, 0], [0, 0.9]], [[0.3, 0], [0, 0]])
    assert (model.stable.tolist(), model.warnings) == ([1, 0], ())


@pytest.mark.parametrize("census", ["pre", "post"])
def test_the_table_that_one_stage_implies(census):
    model = Matrix([[0.5]], [[2]], census=census, step=3)
    table, is_pre = MatrixTable(model), census == "pre"
    # 0.5⁸ is the first share under 0.005, and one more row holds the rest.
    assert table.ages.tolist() == [3 * (age + is_pre) for age in range(10)]
    assert table.survivors == pytest.approx(0.5 ** np.arange(10))
    assert table.fecundity[:3] == pytest.approx([2, 2, 2] if is_pre else [0, 4, 4])
    assert (table.survival[-1], table.batch.net_reproductive_rate[0]) == pytest.approx((0.5, 4))
    assert (table.summary.G, table.summary.r) == pytest.approx((6, math.log(2.5) / 3))
    np.testing.assert_allclose(
        cohort_curves(model, 3), [[1, 0.5, 0.25], [2, 1, 0.5] if is_pre else [0, 2, 1]]
    )
    assert says(table.summary, f"here {3 * math.log(4) / math.log(2.5):.4g} years")
    assert (says(table.summary, "before breeding"), says(table.summary, "mothers who die")) == (is_pre, False)
    assert "at best" not in table.summary.verdict


def test_the_implied_table_goes_on_while_births_are_to_come():
    table = MatrixTable(Matrix([[0, 0], [0.001, 0.5]], [[0, 100], [0, 0]]))
    assert table.survivors[1:] == pytest.approx(0.001 * 0.5 ** np.arange(10))


def test_mothers_that_breed_and_die_are_counted_a_step_before():
    table = MatrixTable(Matrix([[0, 0], [0.5, 0]], [[0, 4], [0, 0]], census="post"))
    assert table.columns["lxbx"][:3] == pytest.approx([0, 0, 2])
    assert says(table.summary, "at age 2 are of mothers who die")


def test_a_matrix_keeps_its_rates_when_only_its_labels_change():
    table = MatrixTable(Matrix([[0.5]], [[2]])).replace(time_unit="day", notes=["Mine"], made_up=True)
    assert (table.model.finite_rate, table.notes, table.made_up) == (2.5, ("Mine",), True)


@pytest.mark.parametrize(
    "changes",
    [{"stages": None}, {"ages": None}, {"fecundity": None}, {"ages": [1, 2, 3]}, {"ages": [0, 0.9, 2]}],
)
def test_where_there_is_no_stage_matrix(changes):
    assert (
        stage_matrix(LifeTable(range(3), [1, 0.5, 0.2], [0, 1, 1], stages="abb").replace(**changes)) is None
    )


@pytest.mark.parametrize(
    ("ages", "survivors", "options", "matrix"),
    [
        # Two years in which none die, then an open stage.
        ([0, 2], [1, 1], {"open_survival": 0.25}, [[0.5, 2], [0.5, 0.5]]),
        ([0, 1], [1, 0.5], {"open_survival": 0.25}, [[0, 3], [0.5, 0.25]]),
        ([0, 2], [1, 0.25], {}, [[1 / 3, 3], [1 / 6, 0]]),
    ],
)
def test_stage_matrices_by_hand(ages, survivors, options, matrix):
    found = stage_matrix(LifeTable(ages, survivors, [0, 3], stages="ab", **options))
    np.testing.assert_allclose(found.matrix, matrix)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_an_implied_table_follows_a_cohort_of_several_stages(census):
    moves, births = np.array([[0.1, 0], [0.3, 0.6]]), np.array([[0.5, 3], [0.25, 1.5]])
    model = Matrix(moves, births, census=census)
    table = MatrixTable(model)
    cohort = np.array([np.linalg.matrix_power(moves, age) @ [2 / 3, 1 / 3] for age in range(200)])
    young = np.append([0] * (census == "post"), cohort @ [0.75, 4.5])
    rows = len(table) - 1
    np.testing.assert_allclose(cohort_curves(model, rows), [cohort.sum(axis=1)[:rows], young[:rows]])
    assert table.columns["lxbx"] == pytest.approx([*young[:rows], young[rows:].sum()])
    assert table.columns["Tx"][0] == pytest.approx(cohort.sum() - 0.5)


def test_a_long_lived_fast_grower_has_a_stable_distribution():
    # λ is 50, so the oldest are 100⁻²⁹⁹ as many as the newborn.
    model = leslie_matrix(LifeTable(range(300), 0.5 ** np.arange(300), 100 * np.eye(300)[1]))
    assert model.stable[:2] == pytest.approx([0.99, 0.0099])


def test_a_reproductive_value_too_large_to_hold_is_undefined():
    model = leslie_matrix(LifeTable([0, 1, 2], [1, 0.5, 0.25], [0, 1, 0]))
    unreached = replace(model, survival=np.array([0, 1, 1]), young=np.array([0, 0, 1e200]), finite_rate=1e-99)
    assert unreached.reproductive_value is None


@pytest.mark.parametrize(("survival", "step"), [(0.5, 0.5), (None, 2)])
def test_the_grid_holds_the_last_width_only_if_the_class_repeats(survival, step):
    table = LifeTable([0, 2, 4], [1, 0.5, 0.2], [0, 1, 2], last_width=1.5, open_survival=survival)
    model = leslie_matrix(table)
    assert model.step == step
    assert np.abs(np.linalg.eigvals(model.matrix)).max() == pytest.approx(math.exp(table.summary.r * step))


def test_editing_a_frame_leaves_its_matrix_alone():
    table = LifeTable([0, 1], [1, 0.5], [0, 3], stages="ab")
    for model in (stage_matrix(table), leslie_matrix(table), Matrix([[0.5]], [[1]])):
        assert not np.shares_memory(model.to_frame().to_numpy(), model.matrix)


@pytest.mark.parametrize(("oldest", "last"), [(999, {}), (990, {"last_width": 10, "open_survival": 0.5})])
def test_a_grid_may_have_a_thousand_classes_with_those_of_the_last_row(oldest, last):
    def classes(age):
        return len(leslie_matrix(LifeTable([0, 1, age], [10, 5, 1], [0, 2, 1], **last)))

    assert classes(oldest) == 1000
    with pytest.raises(LifeTableError, match="Too many classes"):
        classes(oldest + 1)
