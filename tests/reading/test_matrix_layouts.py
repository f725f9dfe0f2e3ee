"""Simulated matrices, written in many ways and read back. The true figures come from numpy alone."""

import random
import time
from fractions import Fraction

import numpy as np
import pytest

from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.reading.matrices.births import birth_cells_text
from lifetable.reading.matrices.reader import Candidate
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from lifetable.reading.sheets.grid import Grid, Source

NAMES = [
    ["Egg", "Larva", "Pupa", "Young adult", "Adult", "Old"],
    ["seed", "seedling", "small", "medium", "large", "flowering"],
    ["A1", "A2", "A3", "A4", "A5", "A6"],
    ["Stage 1", "Stage 2", "Stage 3", "Stage 4", "Stage 5", "Stage 6"],
    ["Cría", "Joven", "Subadulto", "Adulto", "Viejo", "Senil"],
    ["1", "2", "3", "4", "5", "6"],
]
BIRDS = ",Chick,Immature,Adult\nChick,0,0.2,0.6\nImmature,0.55,0,0\nAdult,0,0.75,0.85\n"
PLANT = ",Seed,Rosette,Tall\nSeed,0.3,0,9\nRosette,0.1,0.4,2\nTall,0,0.3,0.5\n"
YEARS = "Year,Stage,Young,Adult\n2001,Young,0,0.6\n2001,Adult,0.5,0.9\n2002,Young,0,0.2\n2002,Adult,0.4,0.7"


def read(text, **options):
    return inspect(text.encode(), "m.txt", ReadOptions(**options))


def candidate(text, **options):
    return Candidate(Source(text.encode(), 10**6, "rows", "").grid(), ReadOptions(**options))


def models(study):
    return [study.table.model, *(each.data.table.model for each in study.populations)]


def simulated(chance, size):
    """Births in the top row, and a chance of moving on or staying."""
    rates = np.zeros((size, size))
    for stage in range(size - 1):
        rates[stage + 1, stage] = chance.randint(5, 55) / 100
        rates[stage + 1, stage + 1] = chance.choice([0, chance.randint(5, 44) / 100])
        rates[0, stage + 1] = chance.choice([0, chance.randint(1, 90) / 10])
    rates[0, -1] = chance.randint(11, 400) / 10
    return rates


def texts(rates, zero="0"):
    return [[f"{rate:g}" if rate else zero for rate in row] for row in rates]


def labelled(rates, names, corner="", zero="0"):
    return [[corner, *names], *([name, *row] for name, row in zip(names, texts(rates, zero)))]


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    left = [*left, *[[]] * (len(right) - len(left))]
    return [[*row, *[""] * (width - len(row)), *more] for row, more in zip(left, [*right, *[[]] * len(left)])]


def projection(rates, names):
    counts = [np.linalg.matrix_power(rates, year) @ np.full(len(rates), 20) for year in range(8)]
    return [["Year", *names], *([str(year), *(f"{n:.1f}" for n in row)] for year, row in enumerate(counts))]


def with_column(rows, cells):
    return [[*row, cell] for row, cell in zip(rows, cells)]


def long_form(rates, names):
    return [[names[j], names[i], f"{rates[i, j]:g}"] for j, i in np.argwhere(rates.T)]


def numbered(rates, prefix, first=1):
    numbers = [str(first + at) for at in range(len(rates))]
    return [["", *(prefix + n for n in numbers)], *([n, *row] for n, row in zip(numbers, texts(rates)))]


ONE = {
    "labelled": labelled,
    "with a corner": lambda a, names: labelled(a, names, "Stage"),
    "blanks": lambda a, names: labelled(a, names, zero=""),
    "dashes": lambda a, names: labelled(a, names, zero="-"),
    "bare": lambda a, names: texts(a),
    "write.csv": lambda a, names: numbered(a, "V"),
    "pandas": lambda a, names: numbered(a, "", 0),
    "no row names": lambda a, names: [row[1:] for row in numbered(a, "V")],
    "to, from": lambda a, names: labelled(a, names, "To\\From"),
    "from, to": lambda a, names: labelled(a.T, names, "From\\To"),
    "to above": lambda a, names: [["", "To"], *labelled(a.T, names)],
    "from above": lambda a, names: [["", "From stage"], *labelled(a, names, "To stage")],
    "fractions": lambda a, names: [
        ["", *names],
        *([n, *(str(Fraction(cell)) for cell in row)] for n, row in zip(names, texts(a))),
    ],
    "notes": lambda a, names: with_column(labelled(a, names), ["Notes", *["guess"] * 6]),
    "starting numbers": lambda a, names: with_column(labelled(a, names), ["N0", *["40"] * 6]),
    "totals": lambda a, names: [*labelled(a, names), ["Total", *texts([a.sum(axis=0)])[0]]],
    "both totals": lambda a, names: labelled(
        np.block([[a, a.sum(axis=1)[:, None]], [a.sum(axis=0), a.sum()]]), [*names, "Total"]
    ),
    "projection below": lambda a, names: [*labelled(a, names), [], *projection(a, names)],
    "projection beside": lambda a, names: beside(labelled(a, names), projection(a, names)),
    "in a corner": lambda a, names: beside([["Projection matrix"], *texts(a)], projection(a, names)),
    "off the corner": lambda a, names: beside([["My lab"]], [[], [], *labelled(a, names)]),
    "with elasticities": lambda a, names: [
        *labelled(a, names),
        [],
        ["Elasticities"],
        *labelled((a > 0) / 10, names),
    ],
    "long": lambda a, names: [["from", "to", "rate"], *long_form(a, names)],
}
SEVERAL = {
    "stacked": lambda a, b, names: [["2001"], *labelled(a, names), [], ["2002"], *labelled(b, names)],
    "stacked and bare": lambda a, b, names: [["2001"], *texts(a), [], ["2002"], *texts(b)],
    "in the corners": lambda a, b, names: [*labelled(a, names, "2001"), *labelled(b, names, "2002")],
    "side by side": lambda a, b, names: beside(
        [["2001"], *labelled(a, names)], [["2002"], *labelled(b, names)]
    ),
    "with one side": lambda a, b, names: beside(
        [["", "2001"], *labelled(a, names)], [["2002"], names, *texts(b)], gap=0
    ),
    "a column of years": lambda a, b, names: [
        ["Year", "Stage", *names],
        *([year, *row] for year, each in (("2001", a), ("2002", b)) for row in labelled(each, names)[1:]),
    ],
    "long": lambda a, b, names: [
        ["year", "from", "to", "value"],
        *([year, *row] for year, each in (("2001", a), ("2002", b)) for row in long_form(each, names)),
    ],
}


def as_file(rows, chance):
    separator = chance.choice(",;\t")
    caption = chance.choice(["", "", "Table 2. Rates from 1998 to 2004\n", "Simulated data\n\n"])
    text = "\n".join(map(separator.join, rows))
    if separator == ";":
        text = text.replace(".", ",")
    return caption + text + chance.choice(["", "\n", "\n\nSource: a simulation"])


def assert_same(model, rates, text):
    assert model.finite_rate == pytest.approx(np.abs(np.linalg.eigvals(rates)).max()), text
    np.testing.assert_allclose(model.matrix, rates, err_msg=text)
    np.testing.assert_allclose(model.fertility[0], rates[0], err_msg=text)


@pytest.mark.parametrize("layout", ONE)
def test_a_matrix_is_read_back_without_a_question(layout):
    chance = random.Random(layout)
    for names in NAMES * 2:
        rates = simulated(chance, chance.randint(2, 6))
        text = as_file(ONE[layout](rates, names[: len(rates)]), chance)
        reading = read(text)
        assert reading.study, f"{reading.error}\n{text}"
        (model,) = models(reading.study)
        assert_same(model, rates, text)
        assert (model.step, model.census) == (1, "pre"), text


@pytest.mark.parametrize("layout", SEVERAL)
def test_each_year_is_a_population(layout):
    chance = random.Random(layout)
    for names in NAMES:
        size = chance.randint(2, 6)
        years = simulated(chance, size), simulated(chance, size)
        text = as_file(SEVERAL[layout](*years, names[:size]), chance)
        study = read(text).study
        assert study and [study.title, *(each.name for each in study.populations)] == ["2001", "2002"], text
        for model, rates in zip(models(study), years):
            assert_same(model, rates, text)
        assert_same(read(text, where=(("Year", "2002"),)).result().table.model, years[1], text)


def printed_by_r(rates, top, side):
    rows = [["", *top], *([name, *(f"{rate:.2f}" for rate in row)] for name, row in zip(side, rates))]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(" ".join(map(str.rjust, row, widths)) for row in rows)


PRINTED = {
    "R": lambda a, n: printed_by_r(a, [f"[,{i}]" for i in n], [f"[{i},]" for i in n]),
    "R, named above": lambda a, n: printed_by_r(a, [f"A{i}" for i in n], [f"[{i},]" for i in n]),
    "R, named": lambda a, n: "> A\n" + printed_by_r(a, NAMES[1][: len(a)], NAMES[1]),
    "write.table": lambda a, n: "\n".join(" ".join(filter(None, row)) for row in numbered(a, "V")),
    "NumPy print": lambda a, n: str(a),
    "NumPy repr": lambda a, n: repr(a),
    "Python": lambda a, n: f"A = np.array({a.tolist()})",
    "MATLAB": lambda a, n: f"A = [{'; '.join(map(' '.join, texts(a)))}];",
    "MATLAB, commas": lambda a, n: f"L = [{';'.join(map(','.join, texts(a)))}]",
    "MATLAB, lines": lambda a, n: "A = [" + "\n     ".join(map(" ".join, texts(a))) + "];\nn = [10; 20]",
    "fractions": lambda a, n: "\n".join(" ".join(str(Fraction(cell)) for cell in row) for row in texts(a)),
}


@pytest.mark.parametrize("notation", PRINTED)
def test_what_programs_print(notation):
    chance = random.Random(notation)
    for size in [2, 3, 4, 5, 6] * 2:
        rates = simulated(chance, size)
        text = PRINTED[notation](rates, range(1, size + 1))
        reading = read(text)
        assert reading.study, f"{reading.error}\n{text}"
        assert_same(reading.study.table.model, rates, text)
        assert reading.study.table.model.step == 1 and not reading.study.table.warnings


@pytest.mark.parametrize(
    ("caption", "step", "unit", "census"),
    [
        ("Projection interval: 4 years", 4, "year", "pre"),
        ("Time step (days),10", 10, "day", "pre"),
        ("Time step,0.5,years", 0.5, "year", "pre"),
        ("Table 2. A 50-year projection in 5-year steps", 5, "year", "pre"),
        ("Monthly projection matrix; post-breeding census", 1, "month", "post"),
        ("Time step: one week", 1, "week", "pre"),
        ("Step 2: 10 years of growth", 1, "year", "pre"),
        ("Calving interval: 3 years", 1, "year", "pre"),
        ("Post-breeding survival over 12 years", 1, "year", "pre"),
        ("Censo post-reproductivo", 1, "year", "post"),
    ],
)
@pytest.mark.parametrize("is_above", [True, False])
def test_a_caption_gives_the_step_and_the_census(caption, step, unit, census, is_above):
    data = read(f"{caption}\n{BIRDS}" if is_above else f"{BIRDS}\n{caption}").result().data
    assert (data.step, data.time_unit, data.census, data.table.warnings) == (step, unit, census, ())


def test_the_users_step_wins_and_one_that_cannot_be_read_is_warned_of():
    assert read(f"Time step: 4 years\n{BIRDS}", time_unit="2 days").result().data.step == 2
    assert "“Time step: four years”" in read(f"Time step: four years\n{BIRDS}").result().table.warnings[0]


@pytest.mark.parametrize("cell", ["NA", "?", "nan", "#N/A", "..."])
@pytest.mark.parametrize(
    "text", [BIRDS, "0,0.2,0.6\n0.55,0,0\n0,0.75,0.85", "[0 0.2 0.6; 0.55 0 0; 0 0.75 0.85]"]
)
def test_an_unknown_rate_is_refused_by_place(text, cell):
    assert f"(row 3, column 2) is “{cell}”" in str(read(text.replace("0.75", cell)).error)


def test_an_unknown_rate_is_refused_in_the_editor_too():
    data = read(BIRDS).result().data
    with pytest.raises(LifeTableError, match="“NA”"):
        data.edited(transitions=((0, 0, 0), ("NA", 0, 0), (0, "3/4", 0))).table  # noqa: B018


@pytest.mark.parametrize(
    ("labels", "is_births"), [("Age 1,Age 2,Age 3", True), ("0-4,5-9,10-14", True), ("1,2,3", False)]
)
def test_nobody_stays_the_same_age(labels, is_births):
    rows = labelled([[0.4, 1.1, 1.3], [0.45, 0, 0], [0, 0.3, 0]], labels.split(","))
    total = read("\n".join(map(",".join, rows))).result().table.summary.R0
    assert total == (pytest.approx(0.4 + 0.45 * 1.1 + 0.45 * 0.3 * 1.3) if is_births else None)


@pytest.mark.parametrize("text", ["1,3;2,3", "Tall>Seed; tall -> rosette", "Seed,Tall;2,3"])
def test_birth_cells_are_marked_by_number_or_by_name(text):
    assert "--birth-cells" in read(PLANT).result().table.warnings[0]
    # A rosette goes on to spend one step tall, and a seed becomes a rosette one time in 7.
    assert pytest.approx(9 / 7 + 2) == read(PLANT, birth_cells=text).result().table.summary.R0


@pytest.mark.parametrize("cells", [[], [(0, 2)], [(0, 0), (0, 2), (1, 2)]])
def test_cells_go_to_text_and_back(cells):
    assert candidate(PLANT, birth_cells=birth_cells_text(cells)).tables()[0].data.birth_cells == cells


@pytest.mark.parametrize("text", ["4,1", "0,1", "first", "Tall>Moss", "3,1", ";"])
def test_bad_birth_cells_are_refused_with_the_remedy(text):
    assert "Write top for the top row" in str(read(PLANT, birth_cells=text).error)


def test_it_says_back_and_marks_what_it_took():
    found = candidate("My birds\nFrom/To,Young,Adult\nYoung,0,0.4\nAdult,2,0.8")
    assert "a row is “from”" in found.read_as and "from “Adult” to “Young”" in found.read_as
    labels = dict.fromkeys([(2, 2), (2, 3), (3, 1), (4, 1)], "label")
    assert found.marks == labels | {(3, 2): "rate", (3, 3): "rate", (4, 2): "births", (4, 3): "rate"}
    assert found.cell_at[4, 2] == (0, 1)


def test_labels_that_the_rates_contradict_are_asked_about():
    text = "From/To" + BIRDS
    question = read(text).error
    assert isinstance(question, AmbiguousError) and list(question.choices) == ["top", "left"]
    assert read(text, birth_cells="top").result().table.model.matrix[1, 0] == 0.55
    assert read(text, birth_cells="left").result().data.transitions[1][0] == 0.2


def test_a_bare_square_that_could_be_a_table_is_asked_about():
    question = read("1.3,0.06\n11,0.5").error
    assert isinstance(question, AmbiguousError) and "matrix" in question.choices
    assert read("1.3,0.06\n11,0.5", kind="matrix").result().table.model.finite_rate == pytest.approx(1.805539)


@pytest.mark.parametrize("titles", [("matA", "matU", "matF"), ("Whole", "Transitions", "Fertility")])
def test_transitions_and_births_may_come_apart(titles):
    moves, births = np.array([[0.3, 0], [0.4, 0.9]]), np.array([[0.1, 0.5], [0, 0]])
    squares = zip(titles, (moves + births, moves, births))
    rows = [row for title, rates in squares for row in ([title], *labelled(rates, ["Young", "Adult"]), [])]
    (model,) = models(read("\n".join(map(",".join, rows))).result())
    assert (model.transitions.tolist(), model.fertility.tolist()) == (moves.tolist(), births.tolist())


def test_two_whole_matrices_are_not_joined_for_their_names():
    assert len(models(read(f"Low survival\n{BIRDS}\nLow fecundity\n{BIRDS}").result())) == 2


def test_options_are_obeyed_refused_or_noted():
    assert "“2001” and “2002”" in str(read(YEARS, where=(("Year", "1999"),)).error)
    assert "No matrix here has “Site”" in str(read(YEARS, where=(("Site", "2001"),)).error)
    assert len(models(read(YEARS, drop_rows=(4, 5)).result())) == 1
    assert "must be square" in str(read(BIRDS, drop_rows=(4,)).error)
    assert "Choose row 1" in str(read(BIRDS, header_row=2).error)
    assert read(f"{BIRDS}\n{PLANT}", header_row=6).result().data.stages[0] == "Seed"
    notes = read(BIRDS, durations="1,2", born=5).result().table.summary.notes
    assert any("not used: born and durations" in note for note in notes)


@pytest.mark.parametrize(
    "text",
    [
        "young,adult,old\n0,1.5,\n0.4,0.5,\n,0.3,",
        ",young,adult,old plants\nyoung,0,1.5,0\nadult,0.4,0.5,0\nold,0,0.3,0",
        "0,1.5,0\n0.4,0.5,0\n0,0.3,0\n\nR0,1.2,0.3\nG,0.5,0.2",
        "from,to,rate\nadult,adult,0.5\nadult,old,0.3\nold,old,0\nadult,small,1.5\nsmall,adult,0.4",
    ],
)
def test_no_stage_is_lost_added_or_put_out_of_order(text):
    (model,) = models(read(text).result())
    assert model.matrix.tolist() == [[0, 1.5, 0], [0.4, 0.5, 0], [0, 0.3, 0]]


def test_a_misspelt_label_loses_no_year_and_makes_no_stage():
    years = "2001\n,a,b\na,0,0.6\nb,0.5,0.9\n2002\n,a,bb\na,0,0.2\nb,0.4,0.7"
    assert [model.matrix[1, 1] for model in models(read(years).result())] == [0.9, 0.7]
    assert "“bb”" in str(read("from,to,rate\na,b,0.5\nb,a,2\nbb,b,0.4").error)


def test_labels_on_the_right_are_checked_too():
    assert "same order" in str(read("Adult,Young,\n0.6,0,Young\n0.9,0.5,Adult").error)


def test_insisting_on_a_matrix_where_there_is_none_is_refused():
    assert "No matrix was found" in str(read("only,words\nare,here", kind="matrix").error)


def test_a_cell_listed_twice_is_refused():
    assert "Rows 2 and 4" in str(read("from,to,rate\na,b,0.5\nb,a,2\na,b,0.4").error)


@pytest.mark.parametrize(
    "text",
    [
        "age,lx,mx\n0,1,0\n1,0.5,1\n2,0.2,1",
        "Age,Site A,Site B\n0,1,1\n1,0.5,0.4",
        "Stage,Survival,Fecundity\nYoung,0.5,0\nAdult,0.8,0.9",
        ",0,1\nlx,1,0.5\nmx,0,0.8",
        '"","V1","V2","V3"\n"1",0,1,0\n"2",1,0.5,1\n"3",2,0.2,1',
        "Age,1,2,3\n1,1,1,1\n2,0.5,0.6,0.4\n3,0.2,0.3,0.1\n4,0.1,0.1,0",
        "from,to,survival rate\n0,1,0.5\n1,2,0.6\n2,3,0.1",
        "from,to,rate\nEgg,Larva,0.5\nLarva,Pupa,0.6\nPupa,Adult,0.1",
        "id,entry,exit,dead\na,0,0.5,1\nb,0.2,0.9,0\nc,0.1,0.4,1",
        "id,from,to,time\n1,well,ill,0.5\n1,ill,well,0.7\n2,well,ill,0.2",
        "age,lx,limits\n[0 1),1,[1 1]\n[1 2),0.5,[0.4 0.6]",
    ],
)
def test_tables_and_animals_are_no_matrices(text):
    assert not candidate(text).is_a_square_of_rates


def test_a_life_table_is_read_before_the_matrix_made_from_it():
    text = f"age,lx,mx\n0,1,0\n1,0.5,1\n2,0.2,3\n\n{BIRDS}"
    assert not candidate(text).has_the_same_labels
    assert read(text, kind="matrix").result().data.stages == ["Chick", "Immature", "Adult"]


def test_no_sheet_makes_the_search_fail():
    chance = random.Random(1)
    cells = [
        "",
        "",
        "0",
        "0",
        "0.5",
        "0.2",
        "1",
        "2",
        "a",
        "b",
        "NA",
        "-",
        "from",
        "to",
        "2001",
        "[",
        "U",
        0.3,
    ]
    for _ in range(600):
        rows = [chance.choices(cells, k=chance.randint(1, 4)) for _ in range(chance.randint(0, 5))]
        rows = [row for row in rows if any(cell != "" for cell in row)]
        found = Candidate(Grid(rows, list(range(1, len(rows) + 1)), chance.choice(", ")), ReadOptions())
        assert found.read_as.endswith(".") and set(found.marks.values()) <= {"label", "rate", "births"}


def test_a_long_sheet_of_animals_is_not_searched_to_its_end():
    rows = [("id", "from", "to", "dead"), *[("a", "0.5", "2", "1")] * 10**6]
    grid, start = Grid(rows, list(range(1, len(rows) + 1)), ","), time.process_time()
    assert not Candidate(grid, ReadOptions()).is_a_square_of_rates
    assert time.process_time() - start < 0.5


@pytest.mark.parametrize(
    "text",
    [
        "site,year,a11,a12,a21,a22\nBog,2001,0,2,0.5,0\nBog,2002,0,3,0.25,0.25",
        "Site,Year,A_1_1,A_2_1,A_1_2,A_2_2,lambda\nBog,2001,0,0.5,2,0,1\n,2002,0,0.25,3,0.25,1",
    ],
)
def test_a_matrix_in_each_row_under_its_subscripts(text):
    study = read(text).result()
    assert [each.name for each in study.every_population] == ["Bog 2001", "Bog 2002"]
    for model, rates in zip(models(study), ([[0, 2], [0.5, 0]], [[0, 3], [0.25, 0.25]]), strict=True):
        assert_same(model, np.array(rates), text)
    assert len(models(read(text, where=(("Year", "2002"),)).result())) == 1


@pytest.mark.parametrize(
    "text",
    [
        "Year,a11,a12,a13,a14\n2001,0.4,0.3,0.2,0.1",
        f"Year,{','.join(f'a{age}' for age in range(100))}\n2001{',0.01' * 100}",
        "Day,A11,A12,A21,A22\n0,1,1,1,1\n1,0.8,0.9,0.7,0.6",
        "Site,A11,A12,A21,A22\nBog,20,25,30,12\nFen,14,9,7,6",
    ],
)
def test_ages_and_the_names_of_tanks_are_no_subscripts(text):
    assert read(text).row != "matrix"
