"""The draws behind the intervals, against the beta and gamma distributions that the methods describe."""

import math

import numpy as np
import pytest
from scipy import stats

from lifetable import Change, LifeTable, LifeTableError, Scenario, bootstrap, compare
from lifetable.whatif.bootstrap import intervals_for
from lifetable.whatif.population import population_of, resample

DRAWS = 40_000
ENDS = [0.025, 0.975]


def drawn(table, key="R0", *, young_vary=False, count=DRAWS):
    (found,) = population_of(table).draws([()], count, np.random.default_rng(1), young_vary)
    return found.values[key]


def follows(values, distribution):
    levels = np.linspace(0.02, 0.98, 25)
    return np.abs(distribution.cdf(np.quantile(values, levels)) - levels).max() < 0.01


def only(size, row):
    """One young at one age, so that R0 is that age's lx."""
    return np.eye(size)[row]


@pytest.mark.parametrize(
    ("survivors", "options", "row", "lived", "died"),
    [
        ([6, 4, 1], {}, 1, 4.5, 2.5),
        ([6, 4, 1], {}, 2, 1.5, 5.5),
        ([6, 4, 1, 0], {}, 2, 1.5, 5.5),
        ([6, 4, 0, 0], {}, 2, 0.5, 6.5),
        ([1, 0.5, 0], {"followed": 4}, 1, 2.5, 2.5),
        ([4, 2, 0], {"born": 5, "ages": [1, 2, 3]}, 0, 4.5, 1.5),
        ([4, 2, 0], {"born": 5, "ages": [1, 2, 3]}, 1, 2.5, 3.5),
        ([4, 2, 0], {"born": 5}, 1, 2.5, 3.5),
        ([1, 0.5, 0.2], {"at_risk": [4, 9, 1]}, 1, 2.5, 2.5),
        # Four rates share the half animal as ½ / √4.
        ([1, 0.75, 0.3, 0.1], {"at_risk": 4}, 1, 3.25, 1.25),
        ([1, 0.75, 0.5625, 0.1, 0.05], {"at_risk": 4, "stages": "aabcd"}, 1, 3.25, 1.25),
    ],
)
def test_survivorship_is_beta_with_half_an_animal_at_each_end(survivors, options, row, lived, died):
    table = LifeTable(**{"ages": range(len(survivors))} | options, survivors=survivors)
    assert follows(drawn(table.replace(fecundity=only(len(table), row))), stats.beta(lived, died))


def test_nobody_is_drawn_past_the_end_of_life():
    for options in ({}, {"at_risk": 6}):
        assert not drawn(LifeTable(range(3), [6, 4, 0], only(3, 2), **options), count=100).any()


def test_the_years_of_one_stage_share_a_draw():
    table = LifeTable(range(5), [1, 0.75, 0.5625, 0.1, 0.05], only(5, 2), at_risk=4, stages="aabcd")
    assert follows(np.sqrt(drawn(table)), stats.beta(3.25, 1.25))


@pytest.mark.parametrize(("own", "lived", "died"), [(0.75, 6.5, 2.5), (None, 2.5, 2.5)])
def test_an_open_class_is_drawn_from_every_step_spent_in_it(own, lived, died):
    # Two enter it and spend 2 / (1 − 0.75) steps there; or it is as the class before.
    table = LifeTable(range(3), [6, 4, 2], only(3, 2), open_last=True, open_survival=own)
    rates = resample._drawn(table, DRAWS, np.random.default_rng(1), False)
    assert follows(rates.survival[:, -1], stats.beta(lived, died))
    assert follows(rates.survival[:, 0], stats.beta(4.5, 2.5))


@pytest.mark.parametrize("rate", [None, 0.2])
@pytest.mark.parametrize("counts", [[30, 2], [30, 2, 0]])
def test_a_standing_count_is_drawn_as_a_ratio_of_gammas(counts, rate):
    table = LifeTable(
        range(len(counts)), counts, only(len(counts), 1), kind="static", counted=counts, growth_rate=rate
    )
    assert follows(drawn(table, count=20_000) / math.exp(rate or 0), stats.betaprime(2.5, 30.5))


def test_the_open_class_of_a_standing_count():
    table = LifeTable(range(3), [90, 6, 2], kind="static", counted=[90, 6, 3], open_last=True)
    random = np.random.default_rng(1)
    survival = resample._drawn(table, 20_000, random, False).survival
    assert follows(survival[:, 0], stats.betaprime(6, 90.5))
    assert all(follows(survival[:, row], stats.beta(3.5, 6)) for row in (1, 2))
    assert (resample._drawn(table.replace(open_survival=0.3), 5, random, False).survival[:, 2] == 0.3).all()


def young_drawn(table):
    return resample._drawn(table, DRAWS, np.random.default_rng(1), True).fecundity


def test_young_are_gamma_and_half_of_one_is_shared_among_those_old_enough():
    young = young_drawn(LifeTable(range(4), [9, 5, 3, 2], [0, 0.2, 1, 0]))
    assert not young[:, 0].any()
    for row, (seen, mothers) in enumerate([(1, 5), (3, 3), (0, 2)], 1):
        assert follows(young[:, row], stats.gamma(seen + 0.5 * mothers / 10, scale=1 / mothers))


def test_tagged_mothers_of_one_stage_are_one_sample():
    young = young_drawn(LifeTable(range(3), [1, 0.5, 0.25], [0, 0.5, 0.5], at_risk=4, stages="abb"))
    assert (young[:, 1] == young[:, 2]).all()
    assert follows(young[:, 1], stats.gamma(2.5, scale=1 / 4))


def test_the_last_rate_seen_is_carried_to_ages_that_nobody_reached():
    young = young_drawn(LifeTable(range(5), [9, 5, 1, 0, 0], [0, 0.2, 1, 0, 0.5]))
    assert follows(young[:, 3] / young[:, 2], stats.lognorm(2.2 / math.sqrt(2)))
    assert (young[:, 4] == 0.5).all()


@pytest.mark.parametrize(
    ("at_risk", "lived", "seen"), [([80, 40, 24, 2, 0], 12, 24), ([80, 40, 18, 2, 0], 29, 58)]
)
def test_records_live_on_at_the_rate_of_their_last_ten_deaths(at_risk, lived, seen):
    table = LifeTable(range(5), [8, 4, 2, 1, 0], at_risk=at_risk)
    longer, tail = resample.living_on(table), lived / (seen + 0.5)
    assert longer.survival == pytest.approx([0.5, 0.5, 0.5, tail])
    assert longer.at_risk == pytest.approx([*at_risk[:3], seen * (1 - tail)])


@pytest.mark.parametrize(
    ("survivors", "options", "notes"),
    [
        ([8, 4, 0], {}, []),
        ([8, 4, 0], {"at_risk": 8}, []),
        ([8, 4, 0], {"at_risk": [8, 3, 0]}, ["living on"]),
        ([8, 4, 2], {"at_risk": [8, 3, 1]}, ["living on"]),
        ([8, 0, 0], {"at_risk": [8, 0, 0]}, []),
        ([8, 4, 2], {"at_risk": [8, 3, 1], "open_last": True}, []),
        ([8, 4, 0], {"kind": "period"}, ["as if"]),
        ([8, 4, 0], {"kind": "period", "at_risk": 8}, []),
        ([8, 4, 0], {"kind": "static", "counted": [8, 4, 0]}, []),
    ],
)
def test_the_way_of_drawing_is_noted(survivors, options, notes):
    _, *found = resample.method_notes(LifeTable(range(3), survivors, **options), True)
    assert all(words in note for words, note in zip(notes, found, strict=True))


@pytest.mark.parametrize(("young", "vary"), [(None, True), ([0, 1], True), ([0, 1], False)])
def test_the_intervals_say_whether_they_cover_the_young(young, vary):
    notes = bootstrap(LifeTable([0, 1], [8, 4], young), resamples=40, poisson_births=vary).notes
    assert any("numbers of young" in note for note in notes) == bool(young and vary)


def test_intervals_differences_and_the_share_declining():
    # R0 is 3 × a beta draw, and the what-if adds half as much again.
    table, share = LifeTable([0, 1], [10, 4], [0, 3]), stats.beta(4.5, 6.5)
    result = bootstrap(table, [Change("fecundity", times=1.5)], resamples=DRAWS, poisson_births=False)
    usual, more = result.spreads
    assert usual.intervals["R0"] == pytest.approx(3 * share.ppf(ENDS), abs=0.015)
    assert usual.intervals["e0"] == pytest.approx(0.5 + share.ppf(ENDS), abs=0.005)
    assert usual.declining == pytest.approx(share.cdf(1 / 3), abs=0.007)
    assert more.differences["R0"] == pytest.approx(1.5 * share.ppf(ENDS), abs=0.008)
    assert more.differences["r"] == pytest.approx([math.log(1.5)] * 2)
    assert (result.followed, more.no_births, more.not_applicable) == (10, 0, 0)
    assert result.to_frame().iloc[4].tolist()[1:] == ["R0", *more.intervals["R0"], *more.differences["R0"]]


def test_draws_in_which_a_change_cannot_apply_or_nobody_breeds_are_counted():
    changes = [Change("survivors", age=1, times=2), Change("fecundity", times=0)]
    result = bootstrap(LifeTable([0, 1], [10, 4], [0, 3]), changes, resamples=4000)
    _, doubled, barren = result.spreads
    assert doubled.not_applicable / 4000 == pytest.approx(stats.beta(4.5, 6.5).sf(0.5), abs=0.02)
    assert (barren.no_births, barren.declining, barren.intervals["r"]) == (4000, 1, (None, None))
    assert [sum(words in note for note in result.notes) for words in ("cannot apply", "no births")] == [1, 1]


def test_what_can_be_compared_between_populations():
    breeding, barren = (LifeTable([0, 1], [10, 4], [0, young]) for young in (3, 0))
    others = {
        "Weeks": breeding.replace(time_unit="week"),
        "Barren": barren,
        "Rates": LifeTable([0, 1], [1, 0]),
    }

    def ends(intervals):
        return {key: tuple(end is not None for end in intervals[key]) for key in ("R0", "e0")}

    result = bootstrap(breeding, resamples=40, others=others)
    _, weeks, none_seen = result.spreads
    assert ends(weeks.differences) == {"R0": (True, True), "e0": (False, False)}
    assert (
        ends(none_seen.differences) == ends(none_seen.intervals) == {"R0": (True, False), "e0": (True, True)}
    )
    assert none_seen.declining is None
    assert any("Rates has no interval" in note for note in result.notes)
    against_none = bootstrap(barren, resamples=40, others={"Breeding": breeding}).spreads[1]
    assert ends(against_none.differences) == {"R0": (False, True), "e0": (True, True)}
    assert bootstrap(barren, resamples=40, poisson_births=False).spreads[0].intervals["R0"] == (0, 0)


@pytest.mark.parametrize(("ages", "draws"), [(2, 10_000), (50, 4000), (1100, 200)])
def test_a_study_has_as_many_draws_as_the_methods_say(ages, draws):
    assert intervals_for(compare(LifeTable(range(ages), np.arange(ages, 0, -1)))).resamples == draws


def test_too_few_resamples_and_a_change_that_never_applies_are_refused():
    table = LifeTable([0, 1], [10, 4], [0, 3])
    with pytest.raises(LifeTableError, match="at least 40"):
        bootstrap(table, resamples=39)
    with pytest.raises(LifeTableError, match="no row"):
        bootstrap(table, [Scenario("Late", [Change("survival", age=9, times=1)])], resamples=40)


@pytest.mark.parametrize(("first", "second"), [("week", "year"), ("year", "week"), ("week", "week")])
def test_rates_are_subtracted_only_in_one_unit_whichever_comes_first(first, second):
    one, other = (LifeTable([0, 1], [100, 40], [0, 3], time_unit=unit) for unit in (first, second))
    differences = bootstrap(one, resamples=40, others={"Other": other}).spreads[1].differences
    known = {key for key, interval in differences.items() if interval != (None, None)}
    assert known == ({"R0", "G", "r", "e0"} if first == second else {"R0"})


def test_the_open_class_of_a_growing_count_is_corrected_over_its_own_width():
    options = {"kind": "static", "counted": [90, 60, 30], "open_last": True, "last_width": 4}
    table = LifeTable(range(3), [90, 60, 20], growth_rate=0.1, **options)
    survival = resample._drawn(table, 20_000, np.random.default_rng(1), False).survival
    assert follows(survival[:, 2], stats.beta(30.5, 60, scale=math.exp(0.1 * 4)))
