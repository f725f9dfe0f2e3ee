"""The sliders, and typing and pasting."""

import pytest
from playwright.sync_api import expect

from lifetable import Change, LifeTable, Scenario
from lifetable.study.link import encode_link
from lifetable.study.study import as_study

WORKSHEET = "0\t1000\t1\t0\n1\t900\t0.9\t0\n2\t250\t0.25\t6\n3\t10\t0.01\t0\n4\t0\t0\t0"


def line_of(me, colour):
    return me.page.get_by_test_id("stVegaLiteChart").first.locator(f".mark-line path[stroke='{colour}']")


@pytest.mark.parametrize("chart", ["Size", "Young"])
def test_a_slider_moves_its_own_column_and_line_during_the_drag_and_goes_back(visit, chart):
    me = visit()
    me.click(chart, "radio")
    halved = line_of(me, "#D55E00")
    shape, box = halved.get_attribute("d"), me.slider("Halve fecundity").bounding_box()
    me.page.mouse.move(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2)
    me.page.mouse.down()
    me.page.mouse.move(box["x"] + box["width"] + 5, box["y"] + box["height"] / 2, steps=5)
    expect(me.card("Halve fecundity")).to_contain_text("R0 2.000 G 2.000 r 0.347")
    expect(halved).not_to_have_attribute("d", shape)
    # At × 2 it does just what doubling the survivors does.
    assert halved.get_attribute("d") == line_of(me, "#1F83C8").get_attribute("d")
    me.page.mouse.up()
    expect(me.card("Both")).to_contain_text("R0 4.000")
    for _ in range(25):
        me.page.keyboard.press("ArrowLeft")
    expect(me.card("Halve fecundity (now × 1.5)")).to_contain_text("R0 1.500")
    me.settle()
    me.click("Put back Halve fecundity")
    expect(me.card("Both")).to_contain_text("R0 1.000")
    expect(halved).to_have_attribute("d", shape)


def test_the_first_edit_renames_the_study_and_can_be_undone(visit):
    me = visit()
    picker = me.page.get_by_role("combobox", name="Population")
    me.type_in(1, 2, "300")
    expect(picker).to_have_value("Part B cohort (edited)")
    expect(me.page.get_by_text("with edits")).to_be_visible()
    me.click("Undo")
    expect(picker).to_have_value("Part B cohort")
    expect(me.page.get_by_test_id("glide-cell-2-2").first).to_have_text("250")
    me.type_in(1, 2, "400")
    me.select("Population", "Loggerhead turtle")
    expect(me.card("Baseline")).to_contain_text("Declining")


def test_a_chart_comes_and_goes_with_the_only_what_if_that_has_births(visit):
    breeding = Scenario("Start breeding", [Change("fecundity", age=1, set=3)])
    study = as_study(LifeTable([0, 1, 2], [100, 50, 0], made_up=True)).replace(scenarios=[breeding])
    me = visit(f"?s={encode_link(study)}")
    for count in (0, 1):
        me.switch("Start breeding")
        expect(me.page.get_by_role("radio", name="Size")).to_have_count(count)
        me.settle()


@pytest.mark.parametrize("between_keys", [0, 200])
def test_typing_down_a_column_loses_nothing_on_a_slow_computer(visit, between_keys):
    me = visit()
    me.cell(1, 0)
    me.context.new_cdp_session(me.page).send("Emulation.setCPUThrottlingRate", {"rate": 2})
    me.page.keyboard.type("950\n640\n320\n120\n", delay=between_keys)
    # e0 is (950 / 2 + 640 + 320 + 120) / 950, so it rests on every entry.
    expect(me.card("Baseline")).to_contain_text("R0 1.347", timeout=60_000)
    me.settle()
    me.click("More figures")
    expect(me.figures("Baseline")).to_contain_text("1.637")


def test_a_slider_by_touch_and_its_break_even(visit):
    me = visit(size=(390, 844), has_touch=True)
    me.select("Population", "Loggerhead turtle")
    dial = me.page.get_by_role("group", name="Turtle excluder")
    me.page.get_by_role("button", name="break-even").tap()
    expect(dial).to_contain_text("R0 1.000")
    me.settle()
    me.slider("Turtle excluder").tap(position={"x": 40, "y": 14})
    expect(dial).not_to_contain_text("R0 1.000")


@pytest.mark.parametrize("headings", ["", "Age\tSx\tlx\tbx\n"])
def test_a_pasted_worksheet_replaces_the_table(visit, headings):
    me = visit()
    me.paste(0, 0, headings + WORKSHEET)
    expect(me.card("Baseline")).to_contain_text("R0 1.500")
    expect(me.page.get_by_text("The table was replaced")).to_be_visible()
    me.click("Undo")
    expect(me.card("Baseline")).to_contain_text("R0 1.000")


@pytest.mark.parametrize("grid_first", [False, True])
def test_a_paste_is_taken_once_whichever_part_of_the_page_loads_first(visit, grid_first):
    me = visit()
    held = []
    me.page.route(
        "**/BidiComponent*.js" if grid_first else "**/DataFrame*.js", lambda route: held.append(route)
    )
    me.page.evaluate("sessionStorage.clear()")  # Work that is brought back would start the grid afresh.
    me.page.reload()
    me.page.locator("[data-testid=stDataFrame] canvas" if grid_first else ".cards").first.wait_for()
    me.page.wait_for_timeout(500)
    assert held
    me.page.unroute_all()
    me.card("Baseline").wait_for()
    me.settle()
    me.paste(2, 2, "5")
    expect(me.card("Baseline")).to_contain_text("R0 1.250")
    me.paste(0, 0, "Age\tSx\tlx\tbx\n" + WORKSHEET)
    expect(me.card("Baseline")).to_contain_text("R0 1.500")
    me.click("Undo")
    expect(me.card("Baseline")).to_contain_text("R0 1.250")


def test_two_pasted_columns_inherit_no_births(visit):
    me = visit()
    me.paste(0, 0, "0\t100\n1\t50\n2\t10")
    expect(me.card("Baseline")).to_contain_text("Survival only")


def test_an_unclear_paste_is_asked_about_and_changes_nothing_until_then(visit):
    me = visit()
    me.paste(0, 0, "0\t0.5\t0\n1\t0.4\t1\n2\t0\t4")
    expect(me.card("Baseline")).to_contain_text("R0 1.000")
    me.click("Survival to the next age")
    me.click("Young per female")
    expect(me.card("Baseline")).to_contain_text("R0 1.300")


def test_any_other_paste_fills_cells_and_says_what_did_not_fit(visit):
    me = visit()
    me.paste(1, 2, "300\t5\textra\n20\t0\textra")
    expect(me.card("Baseline")).to_contain_text("R0 1.500")
    expect(me.page.get_by_text("did not fit")).to_be_visible()


def test_a_lines_name_picks_it_out_until_the_next_action(visit):
    me = visit()
    chart = me.page.get_by_test_id("stVegaLiteChart").first
    unfaded = chart.locator(".mark-line.role-mark path[d][opacity='1']")
    chart.get_by_text("Both", exact=True).click(force=True)
    expect(unfaded).to_have_count(1)
    me.switch("Halve fecundity")
    expect(unfaded).to_have_count(2)
