import html
import re
from xml.etree import ElementTree

import pytest

from lifetable import Change, Scenario, findings_for, load_study, read_study, save_study
from lifetable.base.wording import typeset
from lifetable.charts.study import comparison_charts
from lifetable.export.csv_out import uses_decimal_comma
from lifetable.export.figures import svg
from lifetable.export.report import report_html
from tests.driver import DATA
from tests.saved import report_tables


@pytest.mark.parametrize("name", ["deer", "hudsonia", "loggerhead", "grasshopper", "austria-males-1992"])
def test_it_holds_every_finding_and_every_row(name):
    study = load_study(name)
    page = html.unescape(report_html(study))
    has_forecast = name in ("deer", "hudsonia")
    of_the_forecast = ("recommendation", "projected_size", "risk")
    wanted = [each for each in findings_for(study) if has_forecast or each.topic not in of_the_forecast]
    wanted = [each for each in wanted if "the forecast must say" not in each.sentence]
    assert [each.topic for each in wanted if typeset(each.sentence) not in page] == []
    assert ("<h2>Forecast" in page) == has_forecast
    assert page.partition("<h2>Input")[2].count("<tr>") > len(next(iter(study.data.columns.values())))
    assert not re.search(r">(nan|None|inf)<", page)


def test_a_matrix_with_no_births_marked_says_so():
    assert "not yet known which cells" in report_html(read_study(DATA / "matrices" / "teasel.csv"))


def test_users_text_stays_text():
    name = '"><script>alert(1)</script><img src=x>'
    study = load_study("part-b").replace(
        title=name, source=name, description=name, scenarios=[Scenario(name, [Change("fecundity", times=2)])]
    )
    page = report_html(study.replace(data=study.data.edited(time_unit=name)))
    assert not re.search(r"<(script|img|link|a)\b|href=|url\((?!#)", page)
    drawn = ElementTree.fromstring(svg(comparison_charts(study)["lx"][1]))
    assert name.replace(" ", "") in "".join(drawn.itertext()).replace(" ", "")  # It runs over several lines.


def test_decimal_commas_read_back_as_the_same_table(tmp_path):
    save_study(load_study("vole"), tmp_path / "vole.csv", decimal_comma=True)
    assert ";0,83" in (tmp_path / "vole.csv").read_text("utf-8-sig")
    assert pytest.approx(5.90, abs=0.005) == read_study(tmp_path / "vole.csv").table.summary.R0
    assert [uses_decimal_comma(each) for each in ("de-DE", "pt", "en-US", "de-CH", "es-MX", "")] == [
        True,
        True,
        *[False] * 4,
    ]


def test_a_student_can_hand_in_the_worked_tables(tmp_path):
    rows = [row for table in report_tables(load_study("part-b"), tmp_path) for row in table]
    # At age 2: 250 of 1000 are alive, 10 of those live on, and each has 4 young. Then with 500 alive.
    assert ["2", "250", "0.2500", "0.0400", "4", "1.0000", "2.0000"] in rows
    assert ["2", "500", "0.5000", "0.0200", "4", "2.0000", "4.0000"] in rows
    assert ["2", "512", "0.2500", "0.5000"] in rows  # Type II halves at each age.


def test_a_cemetery_report_compares_its_groups(tmp_path):
    # Deaths fall in the middles of their classes: (10 × 10 + 30 × 30) / 40, and the reverse.
    (path := tmp_path / "stones.csv").write_text("Age,Male deaths,Female deaths\n0-19,30,10\n20-39,10,30\n")
    opening = report_html(read_study(path)).partition("<h1>")[2].partition("<h2>Comparison")[0]
    assert opening.startswith("Male and Female")
    assert "25 years for “Female” and 15 years for “Male”" in opening
    assert "add fecundity" not in opening


def test_an_experiments_report_opens_on_its_table_and_names_the_verdicts_treatment(tmp_path):
    (path := tmp_path / "moths.csv").write_text(
        "Diet,ID,D1,D2,D3\nWheat,1,0,9,4\nWheat,2,0,7,\nWheat,3,2,5,\nRice,1,0,3,\nRice,2,0,4,1\nRice,3,1,1,\n"
    )
    page = report_html(read_study(path, development=10))
    assert re.findall("<h2>(.*?)</h2>", page)[:2] == ["Conclusion", "The experiment"]
    assert "For “Wheat”: Growing" in page
