"""Cohorts followed one by one, against plain loops, closed forms and SciPy. All animals are simulated."""

import html
import json
import math
import random
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize, stats

import lifetable
from lifetable import Change, LifeTableError, Scenario, read_experiment, read_study
from lifetable.cli import main
from lifetable.export.report import report_html
from lifetable.findings.experiment import experiment_table, treatments_differ
from lifetable.records.experiment import by_stage
from lifetable.records.letters import holm, letters, p_values
from lifetable.study.data import from_cohort
from lifetable.study.link import decode_link, encode_link
from lifetable.study.study import NamedTable, Study, as_study
from lifetable.study.study_file import parse_study, study_text
from lifetable.table.cohort import Animal, Cohort
from tests.driver import DATA

BY_DAY = DATA / "cohorts" / "by-day.csv"
STAGES = ("Egg", "Larva", "Adult")
# Two females, a male, and one that died as a larva.
FOUR = (
    Animal(9, True, ((7, 10), (8, 4)), "F", 5, (2, 3, 4)),
    Animal(12, True, ((10, 6),), "F", 6, (2, 4, 6)),
    Animal(7, True, (), "M", 5, (3, 2, 2)),
    Animal(4, True, (), "N", None, (3, 1)),
)


def simulated(seed, size=25, lost=0.0, mean=3):
    chance, animals = random.Random(seed), []
    for _ in range(size):
        exit = chance.randint(1, 20)
        young = [(age, chance.randint(0, 2 * mean)) for age in range(5, exit + 1)]
        animals.append(Animal(exit, chance.random() >= lost, tuple(pair for pair in young if pair[1])))
    return tuple(animals)


def study_of(*cohorts):
    first, *others = (NamedTable(f"T{at}", from_cohort(each, "day")) for at, each in enumerate(cohorts))
    return Study(first.data, first.name, populations=tuple(others))


def estimates(cohort, **options):
    return read_experiment(study_of(cohort), **options).treatments["T0"].estimates


def by_a_loop(animals):
    alive, maternity, lifespan = 1.0, {}, 0.0
    for age in range(max(animal.exit for animal in animals) + 1):
        there = [animal for animal in animals if animal.exit >= age]
        maternity[age] = alive * sum(dict(animal.young).get(age, 0) for animal in there) / len(there)
        lifespan += alive * (age > 0)
        alive *= 1 - sum(animal.died and animal.exit == age for animal in there) / len(there)
    total = sum(maternity.values())
    rate = optimize.brentq(lambda r: sum(math.exp(-r * x) * each for x, each in maternity.items()) - 1, -1, 2)
    mothers_age = sum(x * each for x, each in maternity.items()) / total
    return {"R0": total, "r": rate, "G": mothers_age, "T": math.log(total) / rate, "lifespan": lifespan}


@pytest.mark.parametrize("seed", range(8))
def test_the_figures_are_those_of_a_plain_loop(seed):
    animals = simulated(seed, lost=0.3 * (seed % 2))
    found, expected = estimates(Cohort(animals), resamples=40), by_a_loop(animals)
    assert {key: found[key].value for key in expected} == pytest.approx(expected)
    summary = study_of(Cohort(animals)).table.summary
    assert (summary.R0, summary.G, summary.r, summary.e0) == pytest.approx(
        [expected[key] for key in ("R0", "G", "r", "lifespan")]
    )


def test_with_no_losses_the_se_of_r0_is_that_of_a_mean():
    animals = simulated(1)
    totals = [sum(number for _, number in animal.young) for animal in animals]
    found = estimates(Cohort(animals))["R0"]
    assert found.value == pytest.approx(np.mean(totals))
    assert found.se == pytest.approx(np.std(totals) / math.sqrt(len(totals)), rel=0.03)


def test_the_se_and_interval_of_r_are_those_of_a_plain_bootstrap():
    animals, chance = simulated(2, lost=0.2), random.Random(0)
    rates = [by_a_loop(chance.choices(animals, k=len(animals)))["r"] for _ in range(1500)]
    found = estimates(Cohort(animals))["r"]
    assert found.se == pytest.approx(np.std(rates), rel=0.08)
    assert found.interval == pytest.approx(np.quantile(rates, [0.025, 0.975]), abs=found.se / 3)


def test_a_resample_with_no_young_is_the_lowest_r_and_has_no_part_in_its_se():
    found = estimates(Cohort((Animal(5, True, ((5, 8),)), Animal(5))))
    # A quarter have no mother. Of the rest, two in three have R0 = 4, and one has 8.
    assert found["r"].interval == (None, pytest.approx(math.log(8) / 5))
    assert found["r"].se == pytest.approx(math.log(2) / 5 * math.sqrt(2) / 3, rel=0.03)
    assert (found["R0"].interval, found["T"].se) == ((0, 8), 0)


def test_t_is_g_where_r0_is_1():
    found = estimates(Cohort((Animal(6, True, ((2, 1),)), Animal(6, True, ((6, 1),)))), resamples=40)
    assert (found["r"].value, found["T"].value) == (0, 4)


def test_what_stages_and_sexes_add():
    found = {key: each.value for key, each in estimates(Cohort(FOUR, STAGES), resamples=40).items()}
    expected = {
        "R0": 20 / 4,
        "young_per_female": 20 / 2,
        "immature_survival": 3 / 4,
        "duration of Egg": 2.5,
        "duration of Larva": 3,
        "adult_longevity": 4,
        "female_longevity": 5,
        "male_longevity": 2,
        "first_young": 8.5,
        "before_laying": 7.5,
        "adult_before_laying": 2,
        "laying_days": 1.5,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_the_stages_add_up_to_lx():
    shares = by_stage(Cohort(FOUR, STAGES))
    assert sum(shares.values()) == pytest.approx([sum(a.exit >= age for a in FOUR) / 4 for age in range(14)])
    assert shares["Larva"][2:8] == pytest.approx([0, 0.5, 1, 0.75, 0.25, 0])


def test_for_adults_alone_the_shares_multiply_r0_and_are_warned_of():
    adults = (Animal(14, True, ((12, 10),), adult_at=10), Animal(16, True, ((15, 30),), adult_at=10))
    table = study_of(Cohort(adults, immature_survival=0.8, female_share=0.5)).table
    assert pytest.approx(20 * 0.8 * 0.5) == table.summary.R0
    assert table.survivorship[[9, 10]] == pytest.approx([1, 0.8])
    assert lifetable.bootstrap(table).spreads[0].intervals["R0"] == pytest.approx((4, 12))
    assert lifetable.bootstrap(table).spreads[0].intervals["e0"] == pytest.approx((9 + 0.8 * 5, 9 + 0.8 * 7))
    assert any("as exact" in note for note in table.warnings)


def test_a_female_share_is_refused_where_males_were_followed():
    data = from_cohort(Cohort(FOUR, STAGES), "day").edited(female_share=0.5)
    with pytest.raises(LifeTableError, match="includes its males"):
        Study(data).checked()


def test_survivors_at_the_end_make_the_figures_a_floor():
    table = study_of(Cohort((Animal(21, False, ((9, 5),)), Animal(12)))).table
    assert any("to day 21" in note and "at least" in note for note in table.warnings)


def test_pairs_are_compared_by_welchs_t():
    samples = [np.random.default_rng(seed).normal(seed / 2, 1 + seed, 8 + 4 * seed) for seed in range(3)]
    means, errors, sizes = np.array([(x.mean(), x.std() / math.sqrt(x.size), x.size) for x in samples]).T
    expected = [stats.ttest_ind(a, b, equal_var=False).pvalue for a, b in combinations(samples, 2)]
    assert p_values(means, errors, sizes) == pytest.approx(expected)


def test_holms_adjustment():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize("seed", range(30))
def test_two_share_a_letter_exactly_when_they_do_not_differ(seed):
    chance, size = np.random.default_rng(seed), 2 + seed % 9
    given = chance.normal(0, 2, size), chance.uniform(0.1, 1.2, size), np.full(size, 20.0)
    for adjust in (True, False):
        found, chances = letters(*given, adjust=adjust), p_values(*given)
        differ = (holm(chances) if adjust else chances) < 0.05
        assert [set(a).isdisjoint(b) for a, b in combinations(found, 2)] == differ.tolist()
        assert "a" in found[given[0].argmax()]


def test_unadjusted_letters_can_part_what_holms_do_not():
    given = np.array([3.2, 1.6, 0]), np.ones(3), np.full(3, 200.0)
    assert (letters(*given), letters(*given, adjust=False)) == (["a", "a", "a"], ["a", "ab", "b"])


def test_a_treatment_with_no_young_is_named_and_not_tested():
    barren = Cohort(tuple(Animal(age) for age in range(1, 9)))
    found = read_experiment(study_of(Cohort(simulated(1)), Cohort(simulated(2)), barren), resamples=200)
    assert treatments_differ(found).sentence.endswith("cannot be told apart. There were no young in “T2”.")
    assert experiment_table(found)[-1][1][:3] == ["8", "0.0 ± 0.0 b", ""]
    assert found.plot().to_dict()["layer"]


def test_compare_has_the_same_intervals_and_a_what_if_scales_them():
    study = study_of(Cohort(simulated(3, lost=0.2)), Cohort(simulated(4)))
    study = study.replace(scenarios=[Scenario("Half", [Change("fecundity", times=0.5)])])
    spreads = {spread.name: spread.intervals for spread in study.uncertainty.spreads}
    for name, treatment in study.experiment.treatments.items():
        for key, own in {"R0": "R0", "G": "G", "r": "r", "e0": "lifespan"}.items():
            assert spreads[name][key] == pytest.approx(treatment.estimates[own].interval)
    assert spreads["Half"]["R0"] == pytest.approx(np.array(spreads["T0"]["R0"]) / 2)


def test_a_seed_changes_the_resamples():
    table = study_of(Cohort(simulated(3))).table
    one, again, other = (lifetable.bootstrap(table, resamples=200, seed=n).spreads[0] for n in (1, 1, 2))
    assert one.intervals == again.intervals != other.intervals


def test_a_study_file_and_a_link_give_the_same_intervals_again():
    adults = tuple(each._replace(adult_at=1.0) for each in simulated(5, lost=0.3))
    study = study_of(Cohort(FOUR, STAGES), Cohort(adults, immature_survival=0.9, female_share=0.6))
    study = study.replace(settings=replace(study.settings, unadjusted=True))
    assert study_text(study).startswith("format = 3")
    for again in (parse_study(study_text(study)), decode_link(encode_link(study))):
        assert again == study
        assert again.experiment.to_frame().equals(study.experiment.to_frame())
    table = study.populations[0].data.table
    assert parse_study(study_text(as_study(table))).table.cohort == table.cohort


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("exit = 9", "exit = 6", "Animal 1 has young at age 7"),
        ("young = [10, 4]", "young = [10]", "animal 1"),
        ('sex = "M"', 'sex = "X"', "sex in animal 3"),
        ("exit = 4", "exit = -4", "Animal 4"),
    ],
)
def test_a_bad_animal_in_a_study_file_is_refused_by_place(old, new, words):
    with pytest.raises(LifeTableError, match=words):
        parse_study(study_text(study_of(Cohort(FOUR, STAGES))).replace(old, new))


def test_an_edited_table_says_that_it_has_left_its_animals():
    data = from_cohort(Cohort(simulated(6)), "day")
    young = data.columns["fecundity"]
    edited = data.edited(columns={**data.columns, "fecundity": (*young[:6], 9.5, *young[7:])})
    assert Study(edited).experiment is None
    assert any("no longer matches" in note for note in edited.table.warnings)
    assert edited.edited(columns=data.columns).table.cohort == data.cohort


def test_a_plan_can_draw_its_rates_from_the_animals():
    study = study_of(Cohort(simulated(7)))
    known, drawn = (
        lifetable.forecast(study, start=10**6, steps=20, runs=300, uncertain_rates=each).scenarios[0]
        for each in (False, True)
    )
    assert known.upper[-1] / known.lower[-1] < 1.1 < 1.5 < drawn.upper[-1] / drawn.lower[-1]


def test_the_report_has_the_table_the_figures_and_the_methods():
    study = read_study(BY_DAY, development=0)
    page = html.unescape(report_html(study))
    assert re.search(r"<td[^>]*>0\.16(9|89) ± 0\.0\d+ b</td>", page)
    assert page.count("Chart of Young, and share alive") == 3
    (title,) = re.findall("<h1[^>]*>(.*?)</h1>", page)
    assert all(each.name in title for each in study.every_population)
    for words in ("with its 95% interval", "10,000 bootstrap", "Holm, S. (1979)", "118 animals individually"):
        assert words in page


def test_the_command_has_one_answer_on_whether_they_differ(capsys):
    assert main(["compare", str(BY_DAY), "--development", "0", "--unadjusted", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    (differ,) = (each for each in printed["findings"] if each["topic"] == "populations_differ")
    names = [each["name"] for each in printed["scenarios"]]
    assert (
        differ["sentence"]
        == f"“{names[0]}” grows faster than “{names[2]}”, but cannot be told from “{names[1]}”."
    )
    assert any("unadjusted" in note for note in printed["notes"])


def test_a_table_with_no_animals_is_refused():
    with pytest.raises(LifeTableError, match="followed one by one"):
        read_experiment(lifetable.load_study("part-b"))


def test_a_released_study_of_cohorts_opens_whole():
    study = read_study(DATA / "released" / "format-3-cohort.toml")
    found = read_experiment(study).to_frame().query("figure == 'R0'")
    assert found["estimate"].tolist() == pytest.approx([8 / 3, 10 / 2 * 0.8 * 0.5])
    assert (found["animals"].tolist(), study.settings.unadjusted) == ([3, 2], True)


def test_young_per_female_is_said_to_be_short_if_some_were_lost():
    for lost in (0.0, 0.3):
        notes = study_of(Cohort(simulated(1, lost=lost))).experiment.notes
        assert any(note.startswith("Young per female") for note in notes) == bool(lost)


def test_a_figure_with_no_value_has_no_error_though_some_resamples_have_one():
    # One young an animal at age 0 leaves no root. Resamples without the first animal have one.
    animals = (Animal(2, True, ((0, 4),)), *[Animal(2, True, ((2, 3),))] * 3)
    found = estimates(Cohort(animals), resamples=200)
    assert found["r"] == (None, None, (None, None), "")
    assert found["R0"].value == pytest.approx(13 / 4)


@pytest.mark.parametrize(("size", "is_warned"), [(19, True), (20, False)])
def test_under_twenty_animals_are_warned_of(size, is_warned):
    found = read_experiment(study_of(Cohort(simulated(1, size))), resamples=40)
    assert any(note.kind == "warning" for note in found.own_notes) == is_warned


def test_ages_that_are_not_whole_get_rows_of_their_own():
    # Half are there at 2.5 to have 6 young, and the two live 1.5 and 2.5.
    cohort = Cohort((Animal(1.5), Animal(2.5, True, ((2.5, 6),))))
    assert cohort.ages.tolist() == [0, 1.5, 2.5, 3.5]
    found = estimates(cohort, resamples=40)
    assert [found[key].value for key in ("R0", "r", "lifespan")] == pytest.approx([3, math.log(3) / 2.5, 2])


@pytest.mark.parametrize(
    ("animals", "options", "words"),
    [
        ((), {}, "at least one animal"),
        ((Animal(3),), {"female_share": 0}, "female share is 0"),
        ((Animal(3, adult_at=1),), {"immature_survival": 1.01}, "immature survival is 1.01"),
        ((Animal(3),), {"immature_survival": 0.5}, "time of development"),
        ((Animal(3), Animal(3, sex="X")), {}, "Animal 2 needs a sex"),
        ((Animal(3, durations=(1, 2)),), {"stages": ("Egg",)}, "one duration a stage"),
    ],
)
def test_an_impossible_cohort_is_refused(animals, options, words):
    with pytest.raises(LifeTableError, match=words):
        Cohort(animals, **options)


@pytest.mark.parametrize(("first", "waits"), [(5, [None, None]), (6, [5, 0]), (8, [7, 2])])
def test_the_days_before_laying_leave_out_the_day_on_which_the_young_were_found(first, waits):
    found = estimates(Cohort((Animal(9, True, ((first, 3),), adult_at=5),) * 2), resamples=40)
    assert [
        found[key].value if key in found else None for key in ("before_laying", "adult_before_laying")
    ] == waits


@pytest.mark.parametrize(
    ("cohort", "is_warned"),
    [
        (Cohort((Animal(9),)), False),
        (Cohort(FOUR, STAGES), False),
        (Cohort((Animal(9, adult_at=5),)), True),
        (Cohort((Animal(9),), female_share=0.5), True),
        (Cohort(FOUR, STAGES, immature_survival=0.5), True),
    ],
)
def test_the_errors_are_too_small_only_where_something_was_given_and_not_observed(cohort, is_warned):
    assert any(note.kind == "warning" for note in cohort.notes("day")) == is_warned
