"""Draws from standard errors, against their stated moments and against one table or matrix at a time."""

import numpy as np
import pytest

from lifetable import Change, LifeTable, LifeTableError, Matrix, MatrixTable, Scenario, bootstrap, compare
from lifetable.whatif.bootstrap import intervals_for
from lifetable.whatif.population import population_of

SHRIKE = LifeTable(
    [0, 1, 2],
    [1, 0.3, 0.165],
    [0, 1.3, 1.8],
    open_survival=0.55,
    survival_se=[0.03, 0.015, 0.015],
    fecundity_se=[0, 0.3, 0.1],
)
COUNTS = LifeTable([0, 1, 2, 3], [200, 90, 30, 0], [0, 1.5, 2, 0])
MOVES, BIRTHS = [[0.2, 0, 0], [0.3, 0.4, 0.1], [0, 0.3, 0.7]], [[0, 0.4, 1.0], [0, 0, 0.2], [0, 0, 0]]
CHANGES = [
    Change("mortality", times=0.5, stage="Stage 2"),
    Change("fecundity", add=0.3, from_stage="Stage 2"),
    Change("survival", times=1.2, stage="Stage 3"),
]


def staged(census):
    model = Matrix(MOVES, BIRTHS, census=census)
    return MatrixTable(model, survival_se=[0.05, 0.04, 0.08], fecundity_se=[0, 0.1, 0.3])


def test_draws_have_the_mean_and_se_given_and_equal_neighbours_share_one():
    survival, fertility = population_of(SHRIKE).classes("post").drawn(())
    young = (fertility / survival)[:, :2]
    assert survival.mean(axis=0) == pytest.approx([0.3, 0.55, 0.55], abs=0.001)
    assert survival.std(axis=0) == pytest.approx([0.03, 0.015, 0.015], rel=0.03)
    assert young.mean(axis=0) == pytest.approx([1.3, 1.8], abs=0.01)
    assert young.std(axis=0) == pytest.approx([0.3, 0.1], rel=0.03)
    assert (survival[:, 1] == survival[:, 2]).all()
    assert abs(np.corrcoef(survival[:, 0], survival[:, 1])[0, 1]) < 0.04


@pytest.mark.parametrize("census", ["post", "pre"])
@pytest.mark.parametrize("table", [SHRIKE, COUNTS, staged("post")], ids=["SEs", "counts", "matrix"])
def test_a_forecast_meets_the_draws_behind_the_intervals(table, census):
    changes = [Change("survival", times=1.1), Change("fecundity", times=0.8)]
    classes = population_of(table).classes(census, [changes])
    moves, births = classes.drawn_matrices(changes, classes.drawn(changes))
    rates = np.log(np.abs(np.linalg.eigvals(moves + births)).max(axis=1))
    spread = intervals_for(compare(table, [Scenario("Both", changes)])).spreads[1]
    assert spread.intervals["r"] == pytest.approx(np.quantile(rates, [0.025, 0.975], method="inverted_cdf"))
    assert spread.declining == (rates < 0).mean()


@pytest.mark.parametrize("census", ["post", "pre"])
def test_each_drawn_matrix_is_changed_and_judged_as_a_typed_one_is(census):
    population = population_of(staged(census))
    classes = population.classes(census, count=40)
    (found,) = population.draws([CHANGES], 40, np.random.default_rng(0), True)
    for draw, parts in enumerate(zip(*classes.drawn_matrices((), classes.drawn(())))):
        changed = population_of(MatrixTable(Matrix(*parts, census=census))).changed(CHANGES).model
        assert classes.drawn(CHANGES).survival[draw] == pytest.approx(changed.survival)
        assert classes.drawn(CHANGES).fertility[draw] == pytest.approx(changed.fertility.sum(axis=0))
        for key, values in found.values.items():
            assert values[draw] == pytest.approx(changed.figure(key), nan_ok=True)


def test_after_breeding_a_drawn_survival_scales_the_fertility_too():
    for census, follows in (("post", True), ("pre", False)):
        table = MatrixTable(Matrix([[0.5]], [[0.6]], census=census), survival_se=[0.1])
        survival, fertility = population_of(table).classes(census).drawn(())
        assert fertility == pytest.approx(1.2 * survival if follows else 0.6)


def test_rates_alone_have_no_draws():
    for table in (
        SHRIKE.replace(survival_se=None, fecundity_se=[0, 0, 0]),
        MatrixTable(Matrix(MOVES, BIRTHS)),
    ):
        assert population_of(table).classes("post").drawn is None
        assert not population_of(table).has_errors


def test_counts_still_give_survival_its_doubt_beside_ses_of_fecundity():
    low, high = bootstrap(COUNTS.replace(fecundity_se=[0, 0.1, 0.1, 0])).spreads[0].intervals["e0"]
    assert (low, high) == pytest.approx(bootstrap(COUNTS).spreads[0].intervals["e0"], abs=0.01)


@pytest.mark.parametrize(
    ("errors", "message"),
    [
        ({"survival_se": [0.46, 0, 0]}, "survival at age 0 is 0.46.*below 0.458"),
        ({"survival_se": [0, -0.1, 0]}, "age 1 is -0.1.*negative"),
        ({"fecundity_se": [0.1, 0, 0]}, "fecundity at age 0 .*cannot vary"),
        ({"fecundity_se": [0, np.inf, 0]}, "fecundity at age 1"),
        ({"survival_se": [0.1]}, "3 ages but 1 values"),
    ],
)
def test_an_impossible_se_is_refused_by_place(errors, message):
    with pytest.raises(LifeTableError, match=message):
        SHRIKE.replace(**errors)


def test_an_open_class_with_no_survival_of_its_own_shares_the_draw_of_the_class_before():
    table = LifeTable([0, 1, 2], [1, 0.5, 0.4], [0, 1, 1], open_last=True, survival_se=[0.05, 0.1, 0])
    survival, _ = population_of(table).classes("post").drawn(())
    assert survival[:, 2] == pytest.approx(survival[:, 1])
    assert (survival[:, 2].mean(), survival[:, 2].std()) == pytest.approx((0.8, 0.1), abs=0.005)
