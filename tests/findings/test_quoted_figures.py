"""Which figure a finding quotes, in studies where the one that it might be confused with is far off."""

import pytest
from scipy import stats

from lifetable import LifeTable, Matrix, findings_for, read_study
from tests.saved import report_tables

# Each animal survives the one step, or does not, and none breeds.
COIN_TOSSES = """
format = 2

[table]
age = [0, 1, 2]
survivors = [100, 50, 50]
fecundity = [0, 0, 3]

[forecast]
start = [20, 0, 0]
steps = 1
threshold = 10
runs = 10000

[[scenario]]
name = "Protect"
changes = [{ rate = "survival", age = 0, set = 0.9 }]

[[scenario]]
name = "Neglect"
changes = [{ rate = "survival", age = 0, set = 0.1 }]
"""
# The median run meets a wet year: 2,000,000, or 3,000,000 if fed. The means are 1,550,000 and 2,250,000.
MOSTLY_WET = """
format = 2
title = "Wet"

[matrix]
transitions = [[1]]
fertility = [[1]]

[[population]]
name = "Dry"
transitions = [[0.5]]
fertility = [[0]]

[forecast]
start = 1000000
steps = 1
years = { Wet = 7, Dry = 3 }

[[scenario]]
name = "Feed"
changes = [{ rate = "fecundity", times = 2 }]
"""


def study_of(text, folder):
    (folder / "study.toml").write_text(text)
    return read_study(folder / "study.toml")


def finding(study, topic):
    return next(each for each in findings_for(study) if each.topic == topic)


def test_the_risk_when_left_alone_is_the_baselines(tmp_path):
    found = finding(study_of(COIN_TOSSES, tmp_path), "risk")
    assert found.figures["risk"] == pytest.approx(stats.binom.cdf(9, 20, 0.5), abs=0.015)
    assert float(found.sentence.partition("%")[0].split()[-1]) == pytest.approx(41.2, abs=1.5)


def test_the_forecasts_sentence_gives_the_median_run(tmp_path):
    found = finding(study_of(MOSTLY_WET, tmp_path), "projected_size")
    assert "about 2,000,000" in found.sentence
    assert found.figures["median"] == pytest.approx(2_000_000, rel=0.001)
    assert found.figures["projected"] == pytest.approx(1_550_000)


def test_the_table_of_results_gives_the_median_run(tmp_path):
    (sizes,) = (
        column[1:]
        for table in report_tables(study_of(MOSTLY_WET, tmp_path), tmp_path)
        for column in zip(*table)
        if column[0].startswith("Females in")
    )
    assert sizes == ("2,000,000", "3,000,000")


@pytest.mark.parametrize(
    "population",
    [LifeTable([0, 1], [1, 0.5], [0, 2.5]), Matrix([[0.75]], [[0.5]], census="post")],
    ids=["table", "matrix"],
)
def test_the_harvest_is_a_share_of_the_animals_after_they_have_grown(population):
    # 100 become 125, and 25 of those are a fifth.
    found = finding(population, "harvest")
    assert found.figures["share"] == pytest.approx(0.2)
    assert "20%" in found.sentence


def test_before_breeding_the_harvest_is_given_with_and_without_the_young():
    # 100 become 75 adults and 50 young. The 25 to spare are a third of the adults, or a fifth of all.
    found = finding(Matrix([[0.75]], [[0.5]], census="pre"), "harvest")
    assert found.figures["share"] == pytest.approx(1 / 3)
    assert [word.rstrip(".,") for word in found.sentence.split() if "%" in word] == ["20%", "33.3%"]
