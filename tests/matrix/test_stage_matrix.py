"""A matrix as the population."""

import io
import math

import numpy as np
import openpyxl
import pytest

from lifetable import (
    Action,
    Change,
    LifeTableError,
    Matrix,
    MatrixTable,
    Scenario,
    apply_changes,
    contributions,
    goal_seek,
    leslie_matrix,
    load_study,
    read_study,
    sensitivities,
    sweep,
)
from lifetable.charts.life_cycle import life_cycle
from lifetable.charts.tables import column_chart
from lifetable.export.workbook.book import workbook_bytes
from lifetable.findings.management import harvest
from lifetable.reading.reader import inspect
from lifetable.study.link import decode_link, encode_link
from lifetable.study.study import as_study
from tests.driver import DATA
from tests.reference import random_table

WHALE = load_study("killer-whale").table
TURTLE = read_study(DATA / "matrices" / "turtle-after-breeding.toml").table


@pytest.mark.parametrize("census", ["post", "pre"])
@pytest.mark.parametrize("seed", range(25))
def test_a_leslie_matrix_typed_back_in_gives_the_tables_figures(seed, census):
    table = random_table(seed, flow=False)
    table = table.replace(fecundity=table.fecundity * (table.ages > 0))
    model = leslie_matrix(table, census=census)
    typed = MatrixTable(Matrix(model.transitions, model.fertility, census=census, step=model.step)).summary
    assert (typed.R0, typed.G, typed.r) == pytest.approx((table.summary.R0, table.summary.G, table.summary.r))


@pytest.mark.parametrize("table", [WHALE, TURTLE])
def test_the_implied_table_adds_up_to_the_matrixs_figures(table):
    rows = table.replace().summary
    assert pytest.approx(table.summary.R0) == rows.R0
    assert (rows.G, rows.r) == pytest.approx((table.summary.G, table.summary.r), rel=0.01)


@pytest.mark.parametrize("table", [WHALE, TURTLE])
def test_elasticities_against_small_changes(table):
    for rate, stage, elasticity, _ in sensitivities(table).itertuples(index=False):
        nudged = apply_changes(table, [Change(rate, times=1 - 1e-6, stage=stage)])
        assert (table.summary.r - nudged.summary.r) / 1e-6 == pytest.approx(elasticity, abs=1e-5)


@pytest.mark.parametrize("table", [WHALE, TURTLE])
def test_goal_seek_sweeps_and_contributions(table):
    goal = goal_seek(table, "fecundity")
    assert goal.times == pytest.approx(1 / table.summary.R0)
    changes = [Change("survival", times=0.9), Change("fecundity", times=goal.times)]
    assert sweep(table, changes[0], [1], changes[1], [goal.times]).rates[0, 0] == pytest.approx(0, abs=1e-12)
    gained = apply_changes(table, changes).summary.r - table.summary.r
    assert contributions(table, changes)["contribution"].sum() == pytest.approx(gained)


def test_after_breeding_a_harvest_scales_the_whole_matrix():
    assert apply_changes(TURTLE, [Change("survival", times=0.9)]).summary.r == pytest.approx(
        TURTLE.summary.r + math.log(0.9)
    )


@pytest.mark.parametrize(
    "text",
    [
        "0,1.5\n0.4,0.5",
        "0;1,5\n0,4;0,5",
        "young\tadult\n0\t1.5\n0.4\t0.5",
        "young 0 1.5\nadult 0.4 0.5",
        '"young","adult"\n"young",0,1.5\n"adult",0.4,0.5',
        "Table 3. Yearly rates\nTo/from,1,2\n1,0,1.5\n2,0.4,0.5\nSource: a survey",
        "| | young | adult |\n|---|---|---|\n| young | - | 1.5 |\n| adult | 0.4 | 0.5 |",
    ],
)
def test_a_square_of_numbers_is_a_matrix(text):
    assert pytest.approx(0.4 * 1.5 / 0.5) == inspect(text.encode(), "m.csv").result().table.summary.R0


def test_a_small_table_is_not():
    assert not inspect(b"0,1,0\n1,0.5,1\n2,0.2,1", "t.csv").is_matrix
    assert not inspect(b"age,lx,bx\n0,1,0\n1,0.5,1\n2,0.2,1", "t.csv").is_matrix


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",a,b,c\na,0,1,2\nb,0.5,0,0", "2 rows and 3 columns"),
        (",a,b\na,0,1\nb,-0.5,0", "from “a” to “b” .* negative"),
        (",a,b\na,0,1\nb,O.5,0", "row 2, column 1.*Type a number"),
        (",a,b\nb,0,1\na,0.5,0", "same order"),
        (
            "format = 2\n[matrix]\ntransitions = [[0.7, 0], [0.6, 0.5]]\nfertility = [[0, 1], [0, 0]]",
            "“Stage 1”.* 1.3",
        ),
        ("format = 2\n[matrix]\ntransitions = [[0.7, 0], [0.6]]", "1 numbers in row 2"),
    ],
)
def test_bad_matrices_name_the_cell(text, words):
    with pytest.raises(LifeTableError, match=words):
        inspect(text.encode(), "m.csv").result().table  # noqa: B018


def test_marking_the_births_gives_r0_and_outlasts_a_link():
    teasel = read_study(DATA / "matrices" / "teasel.csv")
    assert decode_link(encode_link(teasel)).table.summary.R0 is None
    marked = teasel.replace(data=teasel.data.with_births([(row, 5) for row in (0, 2, 3, 4)]))
    assert pytest.approx(14.37900046) == decode_link(encode_link(marked)).table.summary.R0


def test_names_stay_text_in_the_diagram_and_the_workbook():
    study = load_study("killer-whale")
    names = ('a"]; x -> y [', "{=1+1}", "=2+2", "<b>")
    study = study.replace(data=study.data.edited(columns={"stage": names}), scenarios=())
    assert life_cycle(study.table.model).data["text"][:4].tolist() == list(names)
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(study)))["Baseline"]
    assert [(cell.value, cell.data_type) for cell in sheet[1][1:]] == [(name, "s") for name in names]
    np.testing.assert_allclose([cell.value for cell in sheet[2][1:]], [0, 0.0043, 0.1132, 0])


def test_a_harvest_before_breeding_opens_on_the_share_that_a_plan_could_take():
    # λ solves (λ − 0.3)(λ − 0.9) = 0.2, and is 1.1385. Sparing the young, (1 − 0.3s)(1 − 0.9s) = 0.2s.
    sentence = harvest(as_study(Matrix([[0.3, 0], [0.4, 0.9]], [[0, 0.5], [0, 0]]))).sentence
    assert sentence.startswith("The largest sustainable harvest is 12.2%")
    assert sentence.endswith("their young are spared, it is 14.5%.")


@pytest.mark.parametrize("census", ["pre", "post"])
@pytest.mark.parametrize("where", [{}, {"stage": "J"}, {"stage": "A"}])
def test_a_plan_that_takes_the_sustainable_harvest_holds_the_population_steady(census, where):
    study = as_study(Matrix([[0.3, 0], [0.4, 0.9]], [[0, 0.5], [0, 0]], stages=["J", "A"], census=census))
    share = harvest(study, **where).figures["remove_share"]
    plan = Scenario("Harvest", actions=[Action(remove_share=share, **where)])
    assert apply_changes(study.table, plan).summary.r == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("amount", [{"remove": 5}, {"release": 5}, {"remove_to": 50}])
def test_an_action_on_a_stage_that_is_not_there_cannot_apply_in_the_comparison_either(amount):
    study = as_study(Matrix([[0.3, 0], [0.4, 0.9]], [[0, 0.5], [0, 0]], stages=["J", "A"]))
    plans = [Scenario(stage, actions=[Action(**amount, stage=stage)]) for stage in ("A", "Calf")]
    _, there, missing = study.replace(scenarios=plans).comparison.outcomes
    assert not there.error
    assert "nothing in stage “Calf”" in missing.error


def test_an_open_class_draws_no_rise_in_old_age():
    young = column_chart({"A": (WHALE, 0)}, "lxbx").data["y"]
    assert young[-1] < young[-10]
