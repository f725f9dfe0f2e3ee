"""Each note and each judgement of a table, on both sides of the line at which it changes."""

import math

import numpy as np
import pytest

from lifetable import Change, LifeTable, LifeTableError, apply_changes, contributions, sensitivities
from lifetable.table import period, sample, sense, shape, static, survivorship
from lifetable.table.euler import intrinsic_rate
from lifetable.table.life_table import natural_horizon
from tests.reference import euler_root, random_table, written_out


def table_of(survivors, fecundity=None, **options):
    return LifeTable(options.pop("ages", range(len(survivors))), survivors, fecundity, **options)


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    ("survivors", "options", "size", "mark", "animals"),
    [
        ([40, 10, 0], {}, 40, "", [40, 10, 0]),
        ([2, 1, 0], {}, 2, "", [2, 1, 0]),
        ([1, 1, 0], {}, None, "Rates", None),
        ([40, 10, 0.5], {}, 40, "Rates", [40, 10, 0.5]),
        ([40, 10, 2.5, 0.5], {}, 40, "Rates", None),
        ([40, 10, 0], {"scaled": True}, None, "Rates", None),
        ([40, 10, 0], {"made_up": True}, 40, "Made-up", None),
        ([40, 10, 0], {"born": 50}, 50, "", [40, 10, 0]),
        ([1, 0.5, 0], {"followed": 30}, 30, "", [30, 15, 0]),
        ([1, 0.5, 0], {"at_risk": [7, 9, 3]}, 9, "", [7, 9, 3]),
        ([1, 0.5, 0], {"at_risk": 0.4}, 1, "", [0.4] * 3),
        ([1000, 6, 6], {"counted": [1000, 5, 7]}, 1012, "", [1000, 5, 7]),
        ([10, 6, 6], {"counted": [10, 5, 7], "scaled": True}, None, "Rates", None),
        *(([10**power, 9, 0], {}, 10**power, "Scaled", [10**power, 9, 0]) for power in (3, 4, 5, 6)),
    ],
)
def test_how_many_real_animals_stand_behind_a_table(survivors, options, size, mark, animals):
    table = table_of(survivors, **options)
    assert sample.counts_real_animals(table) == (not mark)
    assert sample.what_the_counts_are(table).partition(" ")[0].rstrip(",") == mark
    found = sample.animals_at_each_age(table)
    assert (None if found is None else found.tolist()) == animals
    if size:
        assert sample.sample_size(table)[0] == size
    else:
        with pytest.raises(LifeTableError, match="how many"):
            sample.sample_size(table)


@pytest.mark.parametrize(
    ("survivors", "young", "copied"),
    [
        ([400, 200, 100], [0.5, 0.25, 0.125], True),
        ([400, 200, 100], [1, 0.5, 0.255], True),
        ([400, 200, 100], [1, 0.5, 0.26], False),
        ([400, 200, 100], [50, 25, 12.75], True),
        ([400, 200, 100], [50, 25, 12.2], False),
        ([400, 200, 100], [500, 250, 125.505], True),
        ([400, 200, 100], [500, 250, 125.512], False),
        ([400, 200, 100], [400, 200, 100], True),
        ([400, 200, 1], [400, 200, 1], True),
        ([400, 200, 0], [400, 200, 0], False),
    ],
)
def test_births_that_repeat_survivorship_to_two_decimals(survivors, young, copied):
    assert sense.births_copy_survival(table_of(survivors, young, born=800)) == copied


@pytest.mark.parametrize(
    ("survivors", "young", "dead"),
    [([9, 0, 0], [0, 1, 0], True), ([9, 1, 0], [0, 0.5, 1], False), ([9, 0, 0], [0, 0, 0], False)],
)
def test_births_that_nobody_lives_to_have(survivors, young, dead):
    assert says(table_of(survivors, young).summary, "dead by age 1") == dead


@pytest.mark.parametrize(
    ("survivors", "options", "kinds"),
    [
        ([100, 90, 80, 70, 51], {}, ["warning"]),
        ([100, 90, 80, 70, 51], {"fecundity": [0, 0, 1, 1, 1]}, ["assumption"]),
        ([100, 90, 80, 70, 50], {}, []),
        ([100, 90, 80, 70], {}, []),
        ([100, 90, 80, 70, 51], {"open_last": True}, []),
        ([100, 90, 80, 70, 51], {"ages": None}, []),
    ],
)
def test_a_table_that_stops_with_most_alive(survivors, options, kinds):
    assert [note.kind for note in sense.doubts(table_of(survivors, **options))] == kinds


@pytest.mark.parametrize(
    ("words", "survivors", "young", "options", "said"),
    [
        ("die within", [9, 4, 0.5], None, {}, True),
        ("die within", [9, 4, 0], None, {}, False),
        ("carries on", [9, 4, 0.5], None, {"open_last": True}, True),
        ("carries on", [9, 4, 0], None, {"open_survival": 0.5}, False),
        ("class before", [9, 4, 2], None, {"open_last": True}, True),
        ("class before", [9, 4, 2], None, {"open_survival": 0.5}, False),
        ("spread through", [9, 4], [0, 1], {"births": "flow"}, True),
        ("spread through", [9, 4], None, {"births": "flow"}, False),
        ("spread through", [9, 4], [0, 1], {}, False),
        ("breed at once", [9, 4], [0.5, 0], {}, True),
        ("breed at once", [9, 4], [0, 1], {}, False),
        ("breed at once", [9, 4], [1, 1], {}, False),
        ("breed at once", [9, 4], [0.5, 1], {"ages": [1, 2]}, False),
        ("breed at once", [9, 4], [0.5, 1], {"ages": None}, False),
        ("Every birth", [9, 4], [0.5, 0], {}, True),
        ("replace themselves", [9, 4], [1, 1], {}, True),
        ("those born", [9, 4], None, {}, False),
        ("those born", [9, 4], None, {"born": 9, "ages": [0.5, 1]}, True),
        ("e0 is undefined", [9, 4], None, {"born": 10, "ages": [0.5, 1]}, True),
        ("e0 is undefined", [9, 4], None, {"born": 10}, False),
        # λ is 0.5 a step, so 0.707 a year.
        ("never breed", [1, 0.5, 0.4], [0, 1, 0], {"ages": [0, 2, 4], "open_survival": 0.55}, True),
        ("never breed", [1, 0.5, 0.4], [0, 1, 0], {"ages": [0, 2, 4], "open_survival": 0.45}, False),
        ("never breed", [1, 0.5, 0], [0, 1, 0], {"open_survival": 0.55}, False),
    ],
)
def test_a_convention_is_named_only_where_it_is_used(words, survivors, young, options, said):
    assert says(table_of(survivors, young, **options).summary, words) == said


def test_a_late_start_is_a_warning_only_where_there_is_growth_to_mistake():
    assert [bool(LifeTable([1, 2], [9, 0], young).warnings) for young in (None, [2, 0])] == [False, True]


@pytest.mark.parametrize(("time", "words"), [(0.26, "0.26 "), (1.26, "1.3 "), (1234.56, "1,230 ")])
def test_a_doubling_time_keeps_the_digits_that_matter(time, words):
    assert words in LifeTable([0, time], [1, 1], [0, 2]).summary.verdict


def test_rows_are_named_as_they_were_written():
    named = {
        ("0", "2", "4+"): LifeTable([0, 2, 4], [9, 4, 1], open_last=True),
        ("1", "2", "3"): LifeTable(None, [9, 4, 1]),
        ("a", "b", "c"): LifeTable(None, [9, 4, 1], stages="abc"),
    }
    assert [tuple(map(table.label, range(3))) for table in named.values()] == list(named)


def test_an_open_class_can_be_closed_and_opened_again():
    table = table_of([8, 4, 2], open_survival=0.25)
    changes = [{}, {"open_last": False}, {"open_survival": None}, {"open_last": False, "open_survival": 0.1}]
    assert [table.replace(**each).survival[-1] for each in changes] == [0.25, 0, 0.5, 0.1]


@pytest.mark.parametrize(
    ("ages", "young", "horizon"),
    [([0, 16, 17], [0, 2, 0], 50), ([0, 1, 16], None, 50), ([0, 5.5, 6], None, 50), ([0, 1, 6.5], None, 20)],
)
def test_the_horizon_is_three_generations_rounded_up(ages, young, horizon):
    assert natural_horizon(LifeTable(ages, [9, 4, 1], young)) == horizon


def test_the_worked_row_of_an_open_class():
    # Half survive each step, and one young each at ages 2, 3, … gives λ = 1.
    table = table_of([8, 6, 4], [0, 0, 1], open_survival=0.5)
    wanted = {"dx": 0.25, "qx": 0.5, "gx": 0.5, "Lx": 0.75, "ex": 1.5, "lxbx": 1, "xlxbx": 3, "vx": 2}
    assert {name: table.columns[name][-1] for name in wanted} == pytest.approx(wanted)
    demographers = table.replace(kind="period", nax=[0.5] * 3).columns
    assert [demographers[name][-1] for name in ("qx", "dx", "nax")] == pytest.approx([1, 0.5, 1.5])
    assert demographers["hazard"] == pytest.approx(np.log([8 / 6, 6 / 4, 2]))


@pytest.mark.parametrize("nax", [None, [np.nan, np.nan, 0.5, np.nan]])
def test_a_period_table_gives_back_its_death_rates(nax):
    # M = d / L in every class, also in the second, where the usual formula would kill more than all.
    ages, rates = np.array([0.0, 2, 6, 8]), np.array([0.1, 0.6, 0.2, 0.4])
    found = period.from_death_rates(ages, np.array([2.0, 4, 2, 2]), rates, nax and np.array(nax), True)
    table = LifeTable(ages, found.survivors, nax=found.nax, open_survival=found.open_survival, kind="period")
    assert table.columns["dx"] / table.columns["Lx"] == pytest.approx(rates)
    assert found.survivors[:3] == pytest.approx([1e5, 1e5 * 9 / 11, 1e5 * 9 / 11 * math.exp(-2.4)])
    assert (found.nax[2], len(found.notes)) == (0.5 if nax else 1, 1)


def test_a_period_table_at_its_limits():
    ages, widths = np.arange(3.0), np.ones(3)
    found = period.from_death_rates(ages, widths, np.array([2.0, 0, 5]), None, False)
    assert found.survivors[1] == pytest.approx(1e5 * math.exp(-2))
    assert says(found, "At age 0 the")
    with pytest.raises(LifeTableError, match="no deaths"):
        period.from_death_rates(ages, widths, np.array([1.0, 1, 0]), None, True)


@pytest.mark.parametrize(
    ("counts", "widths", "survivors", "words"),
    [
        ([9, 4, 4], [2, 2, 2], [9, 4, 4], []),
        ([9, 4, 4.5], [2, 2, 2], [9, 4.25, 4.25], ["ages 1 and 2 were"]),
        ([9, 8, 8], [1, 2, 4], [9, 4, 2], ["width"]),
    ],
)
def test_a_standing_count_says_what_was_done_to_it(counts, widths, survivors, words):
    found = static.from_standing_counts(np.arange(3.0), np.array(widths), np.array(counts, float), None)
    assert found.survivors == pytest.approx(survivors)
    assert all(phrase in note for phrase, note in zip(words, found.notes, strict=True))


@pytest.mark.parametrize("rate", [0, 0.1, -0.05])
def test_an_open_class_of_a_growing_population_gives_back_the_cohort(rate):
    ages = np.arange(0, 600.0, 2)
    alive = np.append(1, 0.5 * 0.6 ** np.arange(ages.size - 1))
    for convert, cohort in (
        (static.from_standing_counts, alive),
        (static.from_deaths, -np.diff([*alive, 0])),
    ):
        seen = cohort * np.exp(-rate * ages)
        found = convert(ages[:4], np.full(4, 2), np.append(seen[:3], seen[3:].sum()), rate, open_last=True)
        assert found.survivors == pytest.approx(alive[:4])


def test_an_open_class_in_which_nobody_would_die_is_refused():
    with pytest.raises(LifeTableError, match="ever die"):
        static.from_standing_counts(np.arange(3.0), np.ones(3), np.array([9.0, 0, 5]), None, open_last=True)
    assert "supplied" in static.static_note(0.0)


@pytest.mark.parametrize(("score", "kind"), [(0.071, "I"), (0.069, "II"), (-0.069, "II"), (-0.071, "III")])
def test_the_lines_between_curve_types(score, kind):
    # With three even ages, the area is a quarter plus half the middle height.
    table = LifeTable([2, 4, 6], np.exp([0, 2 * score - 0.5, -1]))
    assert (shape.shape_score(table), shape.curve_type(table)) == (pytest.approx(score), kind)


@pytest.mark.parametrize(("score", "clear"), [(0.1, 0.1), (-0.2, 0.2), (0, 0.15)])
def test_a_type_needs_enough_animals_for_two_standard_errors(score, clear):
    # The score is (h2 − h1) / (4 (h1 + h2)), and a hazard h from n animals has variance (e^h − 1) / n.
    enough = 2 * math.expm1(0.5) * (2 / 4 / clear) ** 2
    table = LifeTable([2, 4, 6], np.exp([0, 2 * score - 0.5, -1]) / 2)
    found = [shape.curve_type(table.replace(at_risk=enough * times)) for times in (0.98, 1.02)]
    assert found == [None, shape.closest_type(table)]


@pytest.mark.parametrize(("last", "rises"), [(0.62, True), (0.58, False)])
def test_an_open_classs_own_hazard_counts_as_a_rise(last, rises):
    table = LifeTable(
        range(0, 10, 2), np.exp(-np.cumsum([0, 1, 0.2, 0.2, 0.2])), open_survival=math.exp(-last)
    )
    assert shape.is_u_shaped(table) == rises


@pytest.mark.parametrize("hazards", [[], [0.1, 0.1, 0.1, 1], [1, 0.1, 0.1, 0.1], [1, 0, 0, 0, 1]])
def test_what_is_not_a_dip(hazards):
    assert not shape.is_u_shaped(table_of([*np.exp(-np.cumsum([0, *hazards])), 0]))


@pytest.mark.parametrize(
    ("allowed", "refused"),
    [
        ({"born": 9}, {"born": 8.9}),
        ({"followed": 1}, {"followed": 0}),
        ({"followed": 3}, {"followed": 2.5}),
        ({"at_risk": [0.5, 0]}, {"at_risk": [0, 0]}),
        ({"at_risk": [1e12, 0]}, {"at_risk": [5, -0.5]}),
        ({"last_width": 0.1}, {"last_width": 0}),
        ({"open_survival": 0}, {"open_survival": -0.1}),
        ({"open_survival": 0.99}, {"open_survival": 1}),
        ({"nax": [0, 0]}, {"nax": [-0.1, 0]}),
        ({"nax": [1, 9]}, {"nax": [1.1, 1]}),
        ({"nax": [1, 1], "open_last": True}, {"nax": [1, 1.1], "open_last": True}),
        ({"ages": None}, {"ages": None, "open_last": True}),
        ({"births": "flow"}, {"ages": None, "births": "flow"}),
        ({"ages": [0.5, 1]}, {"ages": [-0.5, 1]}),
        ({"ages": [1e-50, 1e50]}, {"ages": [1e-60, 1]}),
        ({"fecundity": [0, 1e50]}, {"fecundity": [0, -0.5]}),
    ],
)
def test_an_option_is_allowed_up_to_its_limit(allowed, refused):
    table_of([9, 4], **allowed)
    with pytest.raises(LifeTableError):
        table_of([9, 4], **refused)


@pytest.mark.parametrize(
    ("ages", "maternity"),
    [([-0.5, 1], [0, 2]), ([1, 1], [0, 2]), ([1, np.inf], [1, 2]), ([0, 1], [-0.5, 2]), ([1], [np.inf])],
)
def test_the_solver_refuses_what_is_just_out_of_range(ages, maternity):
    with pytest.raises(LifeTableError):
        intrinsic_rate(ages, maternity)


def test_the_time_before_a_late_table_has_a_survival_but_no_births():
    # λ² = l2 b2 = 4, so each elasticity is ½ and ∂λ/∂θ = 1 / θ.
    found = sensitivities(LifeTable([2, 3], [50, 0], [8, 0], born=100)).set_index(["rate", "where"])
    assert found["sensitivity"].to_dict() == pytest.approx(
        {("survival", "age 0"): 2, ("survival", "age 2"): 0, ("fecundity", "age 2"): 1 / 8}
    )
    assert len(sensitivities(LifeTable([2, 3], [50, 0], [8, 0]))) == 2


def test_deaths_before_the_first_count_have_a_contribution_of_their_own():
    table = LifeTable([0, 1], [50, 25], [0, 8], born=100)
    changes = [Change("survivors", times=1.5), Change("fecundity", times=2)]
    assert pytest.approx(6) == apply_changes(table, changes).summary.R0
    parts = contributions(table, changes).set_index("where")["contribution"].to_dict()
    assert parts == pytest.approx({"age 1": math.log(2), "before age 0": math.log(1.5)})


@pytest.mark.parametrize("seed", range(20))
def test_the_worked_columns_against_plain_sums(seed):
    table = random_table(seed, flow=False)
    whole, rows = written_out(table, 300), np.count_nonzero(table.survivors)
    x, lx = whole.ages, whole.survivors / (table.born or 1000)
    rate, following = euler_root(x, lx * whole.fecundity), np.append(lx[1:], 0)
    lived = np.append(np.diff(x), x[-1] - x[-2]) * (lx + following) / 2
    for row in range(rows):
        later = np.exp(-rate * (x[row:] - x[row])) * lx[row:] * whole.fecundity[row:]
        wanted = {
            "vx": later.sum() / lx[row],
            "dx": lx[row] - following[row],
            "Tx": lived[row:].sum(),
            "ex": lived[row:].sum() / lx[row],
            "cumulative_hazard": -math.log(lx[row]),
        }
        assert {name: table.columns[name][row] for name in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize("survivors", [[9, 6, 4, 1], [9, 9, 9, 4, 1]])
def test_the_last_few_animals_count_towards_the_type_if_there_is_no_curve_without_them(survivors):
    heights = np.log(survivors) / math.log(9)
    area = (heights.sum() - 0.5) / (len(survivors) - 1)
    assert shape.shape_score(table_of(survivors)) == pytest.approx(area - 0.5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"ages": [0, 5, 4, 3, 2]}, "Age 4 comes after age 5"),
        ({"ages": [0, 1, -2, -3, -4]}, "row 3 is .2"),
        ({"survivors": [9, 4, 5, 6, 7]}, "from 4 at age 1 to 5 at age 2"),
        ({"fecundity": [0, 0, -2, -3, -4]}, "age 2 is .2"),
        ({"nax": [0, 0, 2, 3, 0]}, "age 2 is 2"),
    ],
)
def test_of_several_faults_the_first_is_named(arguments, words):
    with pytest.raises(LifeTableError, match=words):
        table_of([9, 8, 7, 6, 5]).replace(**arguments)


def test_a_steep_decline_is_not_outlasted_by_a_class_that_dies():
    assert not says(table_of([1, 0.5, 0.4], [0, 0.1, 0], last_width=1000).summary, "never breed")


def test_an_open_class_is_judged_over_its_own_width():
    # λ is 0.5 a year, so 0.25 over the class.
    assert says(table_of([1, 0.5, 0.4], [0, 1, 0], last_width=2, open_survival=0.3).summary, "never breed")
    table = table_of(np.exp(-np.cumsum([0, 1, 0.2, 0.2, 0.2])), open_survival=math.exp(-0.62))
    assert [shape.is_u_shaped(table.replace(last_width=width)) for width in (1, 2)] == [True, False]


def test_three_ages_with_enough_animals_make_a_curve():
    assert shape.shape_score(table_of([20, 10, 5, 1])) == pytest.approx(0)


def test_rates_are_chained_from_1_and_an_open_stage_keeps_its_name():
    assert survivorship.chained(np.array([0.5, 0.5, 0.9])).tolist() == [1, 0.5, 0.25]
    assert table_of([8, 4], stages="ab", open_last=True).unrolled(2).stages == tuple("abbb")


def test_the_class_that_outlasts_the_breeders_is_named():
    table = table_of([1, 0.5, 0.4, 0.3], [0, 1, 0, 0], open_survival=0.9)
    assert says(table.summary, "“3+” never breed")


@pytest.mark.parametrize(
    ("counts", "peak"),
    [
        # The rise is 0.42 against 2.5 errors of 0.389, and then 0.38 against 0.385.
        ([100, 120, 142, 50], 2),
        ([100, 120, 138, 50], None),
        # Both are far beyond chance, so the rise of a quarter decides.
        ([10_000, 12_400, 12_600, 5000], 2),
        ([10_000, 11_000, 12_500, 5000], None),
        # Proportions must rise by half.
        ([0.125, 0.18, 0.19, 0.1], 2),
        ([0.125, 0.18, 0.1875, 0.1], None),
        ([0, 1, 2, 1], 2),
        ([9, 5, 8, 1], None),
    ],
)
def test_a_count_has_a_rising_limb_if_it_climbs_from_its_first_age_beyond_chance(counts, peak):
    ages, widths = np.arange(4.0), np.ones(4)
    assert static.top_of_rising_limb(ages, widths, np.array(counts, float), None, open_last=False) == peak


@pytest.mark.parametrize("first", [0.5, 1])
def test_nobody_breeds_before_a_table_that_starts_only_a_little_late(first):
    found = sensitivities(LifeTable([first, 3], [50, 0], [8, 0], born=100))
    assert found.loc[found["rate"] == "fecundity", "where"].tolist() == [f"age {first}"]


@pytest.mark.parametrize(("kind", "dying"), [("cohort", 0.25), ("static", 0.25), ("period", 1)])
def test_only_a_period_table_has_everyone_die_in_its_open_class(kind, dying):
    assert table_of([8, 6, 4], open_survival=0.75, kind=kind).columns["qx"][-1] == dying
