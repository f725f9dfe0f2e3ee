"""A matrix as R code, and with standard errors beside it."""

import pytest

from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect

RATES = [[0, 0.2, 0.6], [0.55, 0, 0], [0, 0.75, 0.85]]
BY_ROW = "c(0, 0.2, 0.6, 0.55, 0, 0, 0, 0.75, 0.85)"
BY_COLUMN = "c(0,0.55,0,0.2,0,0.75,0.6,0,0.85)"
SCRIPT = """library(popbio)
A <- matrix(
  c(0,    0.2,  0.6,  # births (per female)
    0.55, 0,    0,
    0,    3/4,  0.85),
  nrow = length(stages), byrow = T,
  dimnames = list(c("Chick", "Immature", "Adult"), c("Chick", "Immature", "Adult"))
)
n0 <- matrix(c(10, 20, 30), ncol = 1)
lambda(A)
"""
BIRDS = "Stage,Chick,Immature,Adult\nChick,0,0.2,0.6\nImmature,0.55,0,0\nAdult,0,0.75,0.85\n"
CELL_ERRORS = "Chick,Immature,Adult\nChick,0,0.02,0.1\nImmature,0.05,0,0\nAdult,0,0.04,0.03\n"


def read(text, **options):
    return inspect(text.encode(), "m.txt", ReadOptions(**options))


def warnings_of(study):
    return [note for note in study.data.notes if note.kind == "warning"]


@pytest.mark.parametrize(
    "code",
    [
        SCRIPT,
        f"A <- matrix({BY_ROW}, nrow=3, byrow=TRUE)",
        f"matrix({BY_ROW}, 3, 3, TRUE)",
        f"A = matrix(data = {BY_COLUMN}, ncol = 3)",
        f"matrix({BY_COLUMN},nr=3,byrow=F)",
        f"A <- t(matrix({BY_ROW}, nrow=3))",
    ],
)
def test_r_code_gives_the_matrix_that_r_would(code):
    assert read(code).result().table.model.matrix.tolist() == RATES


def test_r_code_names_its_stages_and_its_matrices():
    assert read(SCRIPT).result().data.stages == ["Chick", "Immature", "Adult"]
    both = read(f"wet <- matrix({BY_COLUMN}, 3)\ndry <- matrix({BY_COLUMN}, 3)").result()
    assert [each.name for each in both.every_population] == ["wet", "dry"]


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("matrix(c(0, 2 * 0.5, 0.5, 0.7), 2)", "“2 * 0.5”"),
        ("matrix(c(0, 2, 1, 0.5, 0.7, 0), nrow = 2)", "6 rates"),
        (f"matrix({BY_ROW}, 3, byrow = flag)", "byrow"),
        (f"matrix({BY_COLUMN}, 3) / 2", "change"),
        (f"A <- matrix({BY_COLUMN}, 3)\nA[1, 3] <- 2", "change"),
        (f"A <- matrix({BY_ROW}, 3)\nA <- t(A)", "change"),
    ],
)
def test_r_code_that_would_have_to_be_run_is_refused(code, said):
    assert said in str(read(code).fault)


@pytest.mark.parametrize(
    "text",
    [
        "Stage,Chick,Immature,Adult,Survival SE,Fecundity SE\nChick,0,0.2,0.6,0.05,\n"
        "Immature,0.55,0,0,0.04,0.02\nAdult,0,0.75,0.85,0.03,0.1",
        f"{BIRDS}Survival SE (%),5,4,3\nFecundity SE,,0.02,0.1",
        f"{BIRDS}\nStage,Survival SE,Fecundity SE\nChick,0.05,\nImmature,0.04,0.02\nAdult,0.03,0.1",
        f"{BIRDS}\nStandard errors\nStage,{CELL_ERRORS}",
        f"{BIRDS}\nSE,{CELL_ERRORS}",
    ],
)
def test_standard_errors_beside_a_matrix_go_to_their_stages(text):
    study = read(text).result()
    assert not study.populations and not warnings_of(study)
    assert study.table.model.matrix.tolist() == RATES
    assert study.data.columns["survival_se"] == (0.05, 0.04, 0.03)
    assert study.data.columns["fecundity_se"] == (0, 0.02, 0.1)


@pytest.mark.parametrize(
    "text",
    [
        f"{BIRDS}SE,0.05,0.04,0.03",
        f"{BIRDS}\nStage,Survival SE\nAdult,0.03\nChick,0.05\nImmature,0.04",
        f"{BIRDS.replace('0.55,0,0', '0.55,0.1,0')}\nSE,{CELL_ERRORS}",
        f"{BIRDS.replace('Chick,0,', 'Chick,0.1,')}\nSE,{CELL_ERRORS}",
    ],
)
def test_standard_errors_that_cannot_be_placed_are_not_dropped_quietly(text):
    study = read(text).result()
    assert not study.populations and warnings_of(study)
    assert list(study.data.columns) == ["stage"]


def test_a_site_in_the_south_east_is_no_square_of_errors():
    study = read(f"NW\n{BIRDS}\nSE\n{BIRDS.replace('0.85', '0.7')}").result()
    assert [each.name for each in study.every_population] == ["NW", "SE"]
