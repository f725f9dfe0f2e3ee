from dataclasses import replace

import pytest

from lifetable import Change, Matrix, Scenario, load_study, read_study
from lifetable.export.report import report_html
from lifetable.study.study import View, as_study
from tests.driver import DATA
from tests.pages import board_on, comparison_on, open_page, rerun, text_of

DOUBLE = "Double 2-year survivors"


def type_in(app, grid, row, **cells):
    key = next(frame.key for frame in app.dataframe if frame.key.startswith(grid))
    app.session_state[key] = {"edited_rows": {row: cells}, "added_rows": [], "deleted_rows": []}
    return rerun(app)


def move(app, **how):
    app.session_state["moves"] = [{"position": 0, **how}]
    return rerun(app)


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    return rerun(app)


def test_a_slider_moves_its_own_column_and_goes_back():
    app = move(open_page(""), setting=3)
    shown = {name: figures[0] for name, (_, figures) in comparison_on(app).items()}
    assert shown == {
        "Baseline": "1.000",
        f"{DOUBLE} (now × 3)": "3.000",
        "Halve fecundity": "0.500",
        "Both": "1.500",
    }
    move(move(app, on=False), on=True)
    assert comparison_on(move(app, setting=2))[DOUBLE][1][0] == "2.000"
    assert app.session_state["work"].study.scenarios == load_study("part-b").scenarios


def test_a_what_if_that_cannot_apply_keeps_its_column():
    app = type_in(open_page(""), "cohort", 2, survivors="=250*2")
    shown = comparison_on(app)
    assert list(shown) == ["Baseline", DOUBLE, "Halve fecundity", "Both"]
    assert shown["Baseline"][1][0] == "2.000"
    assert shown[DOUBLE][0].startswith("Cannot apply. Survivors at age 2 would be 1000")
    assert board_on(app)["edit"] == "Your edit: R0 1.000 → 2.000 · r 0.000 → 0.347"


def test_with_no_births_life_expectancy_and_the_curve_are_the_headline():
    app = open_page("", load_study("type-ii"))
    assert [symbol for symbol, _ in board_on(app)["rows"]] == ["e0", "Curve"]
    assert comparison_on(app)["Baseline"][1][1] == "Type II"


@pytest.mark.parametrize(
    ("kind", "column", "first"),
    [
        ("By age", "age", ("0", "1", "2")),
        ("By stage", "stage", ("Stage 1",)),
        ("A matrix", "stage", ("Stage 1",)),
    ],
)
def test_a_new_table_is_laid_out_and_inherits_nothing(kind, column, first):
    study = load_study("part-b")
    app = press(open_page("", study.replace(settings=replace(study.settings, notation="nx"))), kind)
    new = app.session_state["work"].study
    assert new.data.columns[column][: len(first)] == first
    assert (new.scenarios, new.combine, new.settings.notation) == ((), False, "Sx")
    assert not app.error and "Type your table" in text_of(app)


def test_a_half_typed_table_gets_a_hint_and_a_wrong_one_an_error():
    app = press(open_page(""), "By age")
    assert not type_in(app, "cohort", 0, survivors="100").error
    assert not type_in(app, "cohort", 2, survivors="100").error
    assert type_in(press(app, "Undo"), "cohort", 1, survivors="many").error


def test_the_three_types_are_one_set_of_cells_on_every_page_in_the_report_and_for_undo():
    app = type_in(open_page(""), "curves", 1, **{"Type II": "777"})
    study = app.session_state["work"].study
    assert ">777<" in report_html(study)
    assert '"777"' in text_of(open_page("life-table", study, choices={"worked": "Type II"}))
    assert "Type II" not in app.selectbox[0].options
    assert press(app, "Undo").session_state["work"].study.view.curves == {}


def test_the_life_table_opens_on_the_worksheets_columns():
    app = open_page("life-table", unfolded=False, choices={"worked": "Type II"})
    assert '"0.0313"' in text_of(app)
    text = text_of(open_page("life-table", unfolded=False))
    labels = [part.partition('"')[0] for part in text.split('"label": "')[1:]]
    assert labels == ["x (years)", "Sx", "lx", "gx", "bx", "lx·bx", "x·lx·bx"]


@pytest.mark.parametrize(
    ("address", "choices", "words"),
    [
        ("projection", {}, "Left alone"),
        (
            "projection",
            {"projection tabs": "How many animals", "management tabs": "How much"},
            "add the plan below",
        ),
        ("management", {"management tabs": "How much", "goal target": "1.02"}, "bring λ to 1.020"),
        ("management", {}, "Growth responds most"),
        ("management", {"projection tabs": "The matrix", "management tabs": "Trade-offs"}, "Every mix"),
        ("field-records", {}, "log-rank test"),
        ("field-records", {"curve start": "2", "width 1.0": "0.5"}, "not followed past age 2"),
        ("files", {}, "Give a row for each age"),
    ],
)
def test_a_released_address_opens_on_what_it_showed(address, choices, words):
    study = load_study("loggerhead").replace(view=View(choices=choices))
    assert words in text_of(open_page(address, study, unfolded=False))


def test_many_what_ifs_and_a_matrix_each_get_a_slider():
    scenarios = [Scenario(f"Plan {n}", [Change("fecundity", times=1 + n / 10)]) for n in range(12)]
    whales = read_study(DATA / "matrices" / "killer-whale.csv").replace(scenarios=scenarios)
    board = board_on(open_page("", whales, unfolded=False))
    assert len(board["columns"]) == 13
    assert all(control["notches"] and control["line"] for control in board["controls"])


def test_one_click_marks_a_matrixs_top_row_as_births():
    # A newborn leaves 0.5 at once. Half become adults, which leave 2 a year for 2 years.
    app = open_page("", as_study(Matrix([[0.5, 2], [0.5, 0.5]])), unfolded=False)
    assert "not yet known which cells" in text_of(app)
    assert "--birth-cells" not in text_of(app)
    assert comparison_on(press(app, "The whole top row is births"))["Baseline"][1][0] == "2.500"
