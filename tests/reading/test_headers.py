"""Headers that say more than a role: a scale, a period of time, or whose young these are."""

import pytest

from lifetable.base.errors import AmbiguousError
from lifetable.reading.reader import inspect


def read(text):
    return inspect(text.replace(" / ", "\n").encode(), "table.csv")


LOGGERHEAD = (
    "Age (yr),Annual survival,Fecundity / <1,0.6747,0 / 1-7,0.7857,0 / 8-15,0.6758,0 / 16-21,0.7425,0 / "
    "22,0.8091,127 / 23,0.8091,4 / 24-54,0.8089,80"
)


@pytest.mark.parametrize(
    ("text", "figure", "value"),
    [
        (
            "Stage,Number observed at start of each stage ax,Eggs produced in each stage Fx / "
            "Eggs,44000,- / Adults,1300,22617",
            "R0",
            22617 / 44000,
        ),
        (
            "x,ax,Seeds produced in each class,Seeds per surviving individual mx / 0,100,0,0 / 1,50,200,4",
            "R0",
            2,
        ),
        ("x,nx,Number of fledglings produced by all females / 0,100,0 / 1,50,200", "R0", 2),
        ("x,nx,Eggs per original individual,Fec / 0,100,0,0 / 1,50,2,4", "R0", 2),
        ("Age,lx,Births per 1000 women / 0,1,0 / 1,0.9,500 / 2,0.8,500", "R0", 0.85),
        ("Age,lx,Fecundity (thousands) / 0,1,0 / 1,0.001,2.5", "R0", 2.5),
        ("x,Survivors (%),bx / 0,100,0 / 1,50%,4 / 2,0.1,3", "R0", 2.003),
        ("x,Survivors per 1000 born,mx / 1,830,1 / 2,500,2 / 3,100,2", "R0", 2.03),
        ("Age,Population (thousands),Deaths / 0,100,0 / 1+,900,9000", "e0", 101),
        ("Age,Deaths per 1000 / 0,500 / 1,250 / 2,250", "e0", 1.25),
        ("x,100qx / 0,50 / 1,50 / 2,100", "e0", 1.25),
        (LOGGERHEAD, "R0", 0.36720871042),
        ("Age,Annual survival,Fecundity / 0,0.5,0 / 1-4,0.8,0 / 5,0,10", "R0", 2.048),
        ("Stage,Duration (days),Stage survival,Fecundity / Egg,4,0.5,0 / Adult,1,0,10", "R0", 5),
        ("Age,lx,Daughters per year / 0,1,0 / 5,1,0.2 / 10,1,0", "G", 7.5),
        ("Age at death,Count / 0,50 / 1,30 / 2,20", "e0", 1.2),
        ("Age,Number killed / 0,50 / 1,30 / 2,20", "e0", 1.2),
        ("Day,Cumulative mortality (%) / 0,0 / 1,50 / 2,75 / 3,100", "e0", 1.25),
        ("X,x,Sx,bx / 1,0,100,0 / 2,1,50,4", "G", 1),
        ("Age class,Age (days),Sx,bx / 1,0,100,0 / 2,10,50,4", "G", 10),
        ("Age,nMx,nqx,lx,nLx,ex / 0,0.1053,0.1,1000,950,9.95 / 1+,0.1,1,900,9000,10", "e0", 9.95),
        ("Age,lx,ax / 0,1000,0.4 / 5,500,0.5 / 10,0,0.5", "e0", 0.5 * 5 + 0.5 * 2 + 0.5 * 2.5),
        ("Age,Px,Dx / 0,1000,0 / 1+,2000,200", "e0", 11),
        ("Age,No. of females,bx / 0-,100,0 / 1-,50,4", "G", 1),
        ("Age,nAlive,bx / 0+,100,0 / 1+,50,4", "R0", 2),
        ("     x  Sx bx / [1,] 0 100  0 / [2,] 1  50  4", "R0", 2),
        ("      Sx   bx / age / 0    100  0.0 / 1     50  4.0", "R0", 2),
        ("Temp,x,Sx,bx / 20,0,10,0 / 20,1,5,4 / 25,0,10,0 / 25,1,8,5", "R0", 2),
    ],
)
def test_a_header_is_taken_at_its_word(text, figure, value):
    assert read(text).result().table.summary.figures()[figure] == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "Age,Deaths per 1000 / 0,500 / 1,500 / 2,1000",
        "Age,Death rate / 0,0.01 / 1,0.001 / 5+,0.02",
        "Age,Proportion surviving / 0,0.4 / 1,0.6 / 2,0.25",
        "Age,Count,Fecundity / 0,500,0 / 1,400,800",
        "Age,Nx,Dx / 0,1000,10 / 1+,2000,200",
    ],
)
def test_a_header_with_two_meanings_is_asked_about(text):
    assert isinstance(read(text).error, AmbiguousError)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Day,Cumulative deaths / 0,0 / 1,5 / 2,10", "running total"),
        ("Age (months),Annual survival / 0,0.5 / 6,0.5", "is per year"),
    ],
)
def test_what_cannot_be_converted_is_refused(text, said):
    assert said in str(read(text).error)


def test_a_printed_life_expectancy_that_differs_is_pointed_out():
    notes = read("x,Sx,ex / 0,100,2.0 / 1,50,1.0").result().table.notes
    assert any("life expectancy of 2, but" in note and "1.000" in note for note in notes)


def test_the_chance_of_each_age_at_death_is_not_the_ages():
    text = ",Prob death in X,Prob age of death / <1 year,0.2,0.2 / 1-4 years,0.5,0.4 / 5-9 years,1,0.4"
    study = read(text).result()
    assert not study.populations
    assert study.table.ages.tolist() == [0, 1, 5]
    assert study.table.survivors / study.table.survivors[0] == pytest.approx([1, 0.8, 0.4])


def test_a_count_may_be_blank_only_once_all_have_died():
    table = read("Age,lx,qx / 0,100,0.6 / 1,40,1 / 2,,1 / 3,0,1").result().table
    assert table.summary.e0 == pytest.approx((70 + 20) / 100)
    assert "Row 4" in str(read("Age,lx,qx / 0,100,0.6 / 1,40,0.5 / 2,,1 / 3,0,1").fault)
