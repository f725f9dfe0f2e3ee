import re

import pytest
from playwright.sync_api import expect

from lifetable import load_study
from lifetable.study.link import decode_link, encode_link
from lifetable.study.study import View

PAGES = ["Compare", "Life table", "Plan", "Your data", "Exercises"]
BUILDER = "Add a what-if"


def test_the_first_screen_has_the_editor_the_toggles_and_the_worksheets_figures(visit):
    me = visit()
    figures = {
        "Baseline": ("1.000", "0.000"),
        "Double 2-year survivors": ("2.000", "0.347"),
        "Halve fecundity": ("0.500", "−0.347"),
        "Both": ("1.000", "0.000"),
    }
    for name, (total, rate) in figures.items():
        for text in (f"R0 {total}", "G 2.000", f"r {rate}"):
            expect(me.card(name)).to_contain_text(text)
        expect(me.card(name)).to_be_in_viewport(ratio=1)
    expect(me.card("Double 2-year survivors")).to_contain_text("Growing: doubles every 2.0 years")
    for half in range(2):
        expect(me.page.get_by_test_id("stDataFrame").nth(half)).to_be_in_viewport(ratio=1)
        expect(me.page.get_by_test_id("stVegaLiteChart").nth(half)).to_be_in_viewport(ratio=1)
        expect(me.page.get_by_role("slider").nth(half)).to_be_in_viewport(ratio=1)
    expect(me.page.get_by_text("In Type III, most die young")).to_be_in_viewport(ratio=1)
    assert me.page.get_by_test_id("stTopNavLink").all_inner_texts()[:5] == PAGES
    for row in range(3):
        tops = {me.card(name).locator(".figure").nth(row).bounding_box()["y"] for name in figures}
        assert len(tops) == 1


def test_edit_paste_toggle_build_and_switch_page(visit):
    me = visit()
    me.type_in(1, 2, "300")
    expect(me.card("Baseline")).to_contain_text("R0 1.200")
    me.type_in(2, 2, "5", settle=False)
    me.type_in(2, 3, "10")
    expect(me.card("Baseline")).to_contain_text("R0 1.600")

    me.paste(0, 0, "0\t1,000\t0\n1\t800\t0,5\n2\t400\t2\n3\t100\t0\n4\t50\t0\n5\t6.2e-5\t0")
    expect(me.card("Baseline")).to_contain_text("R0 1.200")
    expect(me.card("Double 2-year survivors")).to_contain_text("R0 2.000")

    me.switch("Halve fecundity")
    expect(me.card("Both")).to_have_count(0)

    me.press(BUILDER)
    me.fill("Name", "Hunt")
    me.select("What to do", "Cull or harvest")
    me.fill("Share (%)", "50")
    me.select("At", "One age")
    me.select("Age", "1")
    me.click("Add to the comparison")
    expect(me.card("Hunt")).to_contain_text("R0 0.800")
    expect(me.page.get_by_role("combobox", name="What to do")).to_have_value("Change a rate")

    me.go("Life table")
    me.select("Work through the row for", "age 5")
    expect(me.page.locator(".katex", has_text="0.000062").first).to_be_visible()
    me.go("Compare")
    expect(me.card("Hunt")).to_contain_text("R0 0.800")
    expect(me.card("Halve fecundity")).to_have_count(0)
    me.type_in(2, 2, "3")
    expect(me.card("Baseline")).to_contain_text("R0 1.600")

    me.page.reload()
    expect(me.card("Hunt")).to_contain_text("R0 1.000")
    me.settle()
    me.click("Reset")
    expect(me.card("Baseline")).to_contain_text("R0 1.000")
    me.type_in(1, 2, "300")
    me.click("Undo")
    expect(me.card("Baseline")).to_contain_text("R0 1.000")
    me.click("Undo")
    expect(me.card("Baseline")).to_contain_text("R0 1.600")
    expect(visit().card("Baseline")).to_contain_text("R0 1.000")


def test_the_charts_the_link_and_a_reload_follow_every_toggle_and_edit(visit):
    me = visit()
    lines = me.page.get_by_test_id("stVegaLiteChart").first.locator(".mark-line.role-mark path[d]")
    me.click("Survivorship", "radio")
    for count in (2, 4, 2):
        me.switch("Halve fecundity")
        expect(lines).to_have_count(count)
    for alive in ("300", "400"):
        shape = lines.first.get_attribute("d")
        me.type_in(1, 2, alive)
        expect(lines.first).not_to_have_attribute("d", shape)
    shared = decode_link(me.link().partition("?s=")[2])
    assert shared.comparison.to_frame()["R0"].round(3).tolist() == [1.6, 3.2]
    me.page.reload()
    expect(me.card("Baseline")).to_contain_text("R0 1.600")
    expect(lines).to_have_count(2)


def test_an_edit_made_just_before_leaving_the_page_is_kept(visit):
    me = visit()
    me.cell(1, 2)
    me.page.keyboard.press("Enter")
    me.page.locator("#portal textarea").fill("300")
    me.go("Life table")
    expect(me.page.get_by_role("row", name="Total")).to_contain_text("1.2000")


def test_bad_input_is_kept_and_explained(visit):
    me = visit()
    me.type_in(1, 2, "600")
    expect(me.page.get_by_role("status").filter(has_text="Your edit")).to_contain_text("R0 1.000 → 2.400")
    expect(me.card("Double 2-year survivors")).to_contain_text("Survivors at age 2 would be 1200")
    me.card("Both").get_by_text("What to do").click()
    expect(me.card("Both").get_by_text("between 10 and 900")).to_be_visible()
    expect(me.card("Halve fecundity")).to_contain_text("R0 1.200")
    me.type_in(1, 1, "9O0")
    expect(me.page.get_by_text("Row 2 (age 1): the number alive, “9O0”")).to_be_visible()
    me.page.reload()
    expect(me.page.get_by_text("“9O0”")).to_be_visible()
    me.settle()
    me.type_in(1, 1, "900")
    me.type_in(2, 2, "1,250")
    me.click("It means 1.25")
    expect(me.card("Baseline")).to_contain_text("R0 0.750")


def test_a_what_if_can_be_edited_and_removed(visit):
    me = visit()
    me.press(BUILDER)
    me.page.locator(".st-key-edit-1 button").locator("visible=true").click()
    me.settle()
    me.fill("By (%)", "75")
    me.click("Save changes")
    expect(me.card("Halve fecundity")).to_contain_text("R0 0.250")
    me.click("Remove")
    expect(me.card("Double 2-year survivors")).to_have_count(0)
    expect(me.card("Halve fecundity")).to_contain_text("R0 0.250")


def test_an_automatic_name_follows_an_edit(visit):
    me = visit()
    me.press(BUILDER)
    me.click("Add to the comparison")
    me.page.locator(".st-key-edit-2 button").locator("visible=true").click()
    me.settle()
    me.select("Change", "Lower survival")
    me.click("Save changes")
    expect(me.card("Lower survival by 10% at every age")).to_contain_text("R0 0.810")


def test_going_through_other_kinds_of_table_loses_nothing(visit):
    me = visit()
    me.click("Options")
    for kind in ("Population and deaths (period)", "Deaths at each age", "Number alive in one cohort"):
        me.select("Survival is given as", kind)
    for kind in ("Stages", "Ages, with stage names", "Ages"):
        me.select("Rows are", kind)
    me.page.keyboard.press("Escape")
    me.click("More figures")
    expect(me.figures("Baseline")).to_contain_text("1.660")


def test_another_kind_of_table_can_be_typed_in(visit):
    me = visit()
    me.click("New table")
    me.click("By age")
    me.click("Options")
    me.select("Survival is given as", "Survival to the next age")
    me.page.keyboard.press("Escape")
    me.settle()
    me.paste(0, 0, "0\t0.3\t0\n1\t0.6\t0.5\n2+\t0.8\t1.2")
    expect(me.card("Baseline")).to_contain_text("R0 1.230")


@pytest.mark.parametrize(
    "name", ["![](x)", "=1+1 **b** $x$ :red[y] :smile: <i>z</i> www.example.com a@b.cc -> :material/home:"]
)
def test_a_name_stays_text(visit, name):
    me = visit()
    me.press(BUILDER)
    me.fill("Name", name)
    me.click("Add to the comparison")
    cards = me.page.locator(".cards")
    assert name in cards.inner_text().replace("\u2060", "")
    expect(cards.locator("img, a, em, .katex")).to_have_count(0)
    assert not [url for url in me.requests if url.endswith("/x")]


def test_on_a_phone_each_page_fits_and_the_list_of_pages_closes(visit):
    me = visit(size=(390, 844), scheme="dark")
    assert me.page.locator(".cards").evaluate("cards => cards.scrollWidth <= cards.clientWidth")
    for page in [*PAGES[1:], "Compare"]:
        me.page.get_by_test_id("stExpandSidebarButton").click()
        me.page.get_by_test_id("stSidebarNavLink").filter(has_text=page).click()
        expect(me.page.locator("h2").first).to_contain_text("Growth" if page == "Compare" else page)
        expect(me.page.get_by_test_id("stSidebarNav")).not_to_be_in_viewport()
        me.settle()
        assert me.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


@pytest.mark.parametrize(
    ("page", "tab", "words"),
    [
        ("management", "Where to act", "Growth responds most"),
        ("management", "How sure", "How sure are they?"),
        ("projection", "The matrix", "Each column is a class now"),
    ],
)
def test_a_released_link_opens_on_its_tab_wherever_that_stands(visit, page, tab, words):
    study = load_study("vole").replace(view=View(choices={f"{page} tabs": tab}))
    me = visit(f"{page}?s={encode_link(study)}")
    expect(me.page.get_by_text(words)).to_be_visible()
    expect(me.page.get_by_role("combobox", name="Population")).to_have_value("Vole")


def test_a_five_stage_matrix_shows_all_its_columns(visit):
    me = visit()
    stages = ["Hatchlings", "Small juveniles", "Large juveniles", "Subadults", "Adults"]
    rows = ["\t".join([stage, *["0.1234"] * 5]) for stage in stages]
    me.paste(0, 0, "\n".join(["\t".join(["", *stages]), *rows]))
    expect(me.page.get_by_text("The table was replaced. A matrix of")).to_be_visible()
    assert me.page.locator(".dvn-scroller").first.evaluate("pane => pane.scrollWidth <= pane.clientWidth")


def test_a_bad_cell_of_a_curve_is_marked_the_others_keep_their_colours_and_ctrl_z_undoes(visit):
    me = visit()
    lines = me.page.get_by_test_id("stVegaLiteChart").nth(1).locator(".mark-line.role-mark path[d]")
    colours = [line.get_attribute("stroke") for line in lines.all()]
    me.type_in(1, 3, "abc", grid=1)
    expect(me.page.get_by_text("Type I: Row 4 (age 3)")).to_be_visible()
    expect(lines).to_have_count(2)
    assert [line.get_attribute("stroke") for line in lines.all()] == colours[1:]
    pane = me.page.locator(".dvn-scroller").nth(1)
    expect(pane).to_have_css("background-position", re.compile(r"^\d+px 114px$"))
    me.page.keyboard.press("Control+z")
    expect(lines).to_have_count(3)
    expect(pane).to_have_css("background-image", "none")


def test_ones_own_curve_follows_an_edit_in_the_other_half(visit):
    me = visit()
    me.click("Add a species")
    me.select("Lay over the three types", "My current table")
    for _ in range(2):
        me.page.keyboard.press("Escape")
    own = me.page.get_by_test_id("stVegaLiteChart").nth(1).locator(".mark-line.role-mark path[d]").nth(3)
    shape = own.get_attribute("d")
    me.type_in(1, 2, "=250*2")
    expect(me.card("Baseline")).to_contain_text("R0 2.000")
    expect(own).not_to_have_attribute("d", shape)


def test_a_heading_of_the_life_table_gives_its_formula(visit):
    me = visit("life-table")
    me.click("gₓ")
    expect(me.page.get_by_role("status").filter(has_text="l(next) / lₓ")).to_be_visible()


@pytest.mark.parametrize(("row", "typed", "expectancy"), [(0, "1,000", "1.660"), (4, "5", "1.665")])
def test_a_first_edit_that_brings_a_note_leaves_the_page_whole(visit, row, typed, expectancy):
    me = visit()
    me.type_in(1, row, typed)
    expect(me.page.get_by_test_id("stException")).to_have_count(0)
    expect(me.page.get_by_role("button", name="1 assumption")).to_be_visible()
    me.click("More figures")
    expect(me.figures("Baseline")).to_contain_text(expectancy)
