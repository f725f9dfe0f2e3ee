import numpy as np
import pytest
from scipy import optimize, stats

from lifetable import LifeTableError, kaplan_meier, turnbull
from lifetable.records.analysis import Records, analyse
from lifetable.records.hazard_fit import HazardFit


def simulated(seed, size=120, late=True):
    random = np.random.default_rng(seed)
    death = np.round(random.weibull(1.5, size) * 5 + 0.1, 1)
    entry = np.round(random.uniform(0, 3, size), 1) * (random.random(size) < 0.4) * late
    lost = np.round(entry + random.uniform(0.1, 10, size), 1)
    seen = death > entry
    return np.minimum(death, lost)[seen], (death <= lost)[seen], entry[seen]


def test_complete_records_give_back_the_cohort_table():
    ages = np.repeat(range(6), [73, 87, 99, 124, 138, 91])
    for curve in (kaplan_meier(ages, np.ones(612)), turnbull(ages, ages), turnbull(ages, ages + 1)):
        table = curve.to_life_table(1)
        assert table.survivors.tolist() == [612, 539, 452, 353, 229, 91, 0]
        assert table.summary.life_expectancy == pytest.approx(3.2189542484)


@pytest.mark.parametrize("seed", range(10))
def test_kaplan_meier_agrees_with_scipy(seed):
    exit, died, _ = simulated(seed, late=False)
    curve, wanted = kaplan_meier(exit, died), stats.ecdf(stats.CensoredData.right_censored(exit, ~died)).sf
    np.testing.assert_allclose(curve.survival, wanted.evaluate(curve.ages))


@pytest.mark.parametrize("seed", range(20))
def test_turnbull_equals_kaplan_meier_on_exact_and_censored_data(seed):
    exit, died, entry = simulated(seed, late=seed % 2)
    one, other = kaplan_meier(exit, died, entry), turnbull(exit, np.where(died, exit, np.nan), entry)
    for name in ("ages", "survival", "at_risk", "deaths", "log_likelihood"):
        np.testing.assert_allclose(getattr(other, name), getattr(one, name), atol=1e-6, err_msg=name)


@pytest.mark.parametrize("seed", range(10))
def test_turnbull_equals_the_risk_set_estimate_on_a_census_grid(seed):
    random = np.random.default_rng(seed)
    entry = random.integers(0, 3, 300)
    death, lost = entry + random.geometric(0.3, 300), entry + random.integers(1, 7, 300)
    left, right = np.minimum(death - 1, lost), np.where(death <= lost, death, np.inf)
    at_risk = [((entry < t) & (np.minimum(death, lost) >= t)).sum() for t in range(1, 7)]
    wanted = np.cumprod([1 - (right == t).sum() / n for t, n in zip(range(1, 7), at_risk)])
    np.testing.assert_allclose(
        turnbull(left, right, entry).survivorship(np.arange(1.0, 7)), wanted, atol=1e-7
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_general_optimiser_beats_turnbull_with_late_entry(seed):
    random = np.random.default_rng(seed)
    entry = random.integers(0, 5, 40) * (random.random(40) < 0.5)
    left = entry + random.integers(0, 7, 40)
    right = np.where(random.random(40) < 0.8, left + random.integers(1, 5, 40), 99)

    def loss(hazards):
        alive = np.append(np.exp(-np.append(0, np.cumsum(hazards))), np.zeros(99))
        return -np.log(np.maximum(alive[left] - alive[right], 1e-300) / alive[entry]).sum()

    best = optimize.minimize(loss, np.full(15, 0.2), bounds=[(1e-12, 20)] * 15, options={"ftol": 1e-14})
    curve = turnbull(left, np.where(right == 99, np.inf, right), entry)
    assert curve.converged
    assert curve.log_likelihood == pytest.approx(-best.fun, abs=1e-4)
    assert curve.deaths.sum() == pytest.approx((right < 99).sum())


def test_turnbull_says_so_if_it_stops_short(monkeypatch):
    full = HazardFit.maximise
    monkeypatch.setattr(HazardFit, "maximise", lambda fit: full(fit, rounds=1))
    exit, _, _ = simulated(0, late=False)
    curve = turnbull(exit, exit + 1.05)
    assert not curve.converged
    assert any("approximate" in note for note in curve.notes)


def test_bootstrap_bands_are_close_to_greenwoods():
    exit, died, _ = simulated(2, 600, late=False)
    wanted, curve = kaplan_meier(exit, died), turnbull(exit, np.where(died, exit, np.inf), resamples=300)
    middle = (wanted.survival > 0.2) & (wanted.survival < 0.9)
    np.testing.assert_allclose(curve.lower[middle], wanted.lower[middle], atol=0.015)
    np.testing.assert_allclose(curve.upper[middle], wanted.upper[middle], atol=0.015)


def test_log_rank_agrees_with_scipy():
    exit, died, entry = simulated(5, late=False)
    group = (np.arange(exit.size) % 3 == 0).astype(np.intp)
    wanted = stats.logrank(
        *(stats.CensoredData.right_censored(exit[group == g], ~died[group == g]) for g in (0, 1))
    )
    test = analyse(Records(exit, np.where(died, exit, np.inf), entry, group, ("a", "b"))).test
    assert test[:3] == pytest.approx((wanted.statistic**2, 1, wanted.pvalue))


def test_the_median_is_the_samples_when_nothing_is_censored():
    assert kaplan_meier([1, 2, 4, 9], [1] * 4).median == 3
    assert kaplan_meier([1, 2, 4], [1] * 3).median == 2
    assert kaplan_meier([1, 2, 4], [1, 0, 0]).median is None


def test_a_thin_start_is_warned_of():
    curve = kaplan_meier([1, 5, *[9] * 30], [1] * 32, [0, 0, *[2] * 30])
    assert any("only 2 at risk at age 1" in note for note in curve.notes)
    assert not any("unreliable" in note for note in kaplan_meier([1, 5, 9], [1, 1, 1]).notes)


def test_a_life_table_says_what_was_assumed():
    table = kaplan_meier([3, 4, 5, 5], [1, 1, 0, 0], [2, 2, 2, 2]).to_life_table(1)
    assert (table.ages.tolist(), table.survivors.tolist()) == ([2, 3, 4, 5], [4, 4, 3, 2])
    assert any("50% were still alive" in note for note in table.notes)
    boxed = turnbull([0, 0], [4, 4]).to_life_table(1)
    assert boxed.survivors.tolist() == [2, 1.5, 1, 0.5, 0]
    assert any("interpolated" in note for note in boxed.notes)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (([1, -2], [1, 1]), "Record 2"),
        (([1, 2], [1, 2]), "Record 2"),
        (([1, 2], [1, 1], [3, 0]), "Record 1"),
        (([], []), "no records"),
    ],
)
def test_impossible_records_are_refused_by_number(arguments, said):
    with pytest.raises(LifeTableError, match=said):
        kaplan_meier(*arguments)


def test_survivors_at_the_end_die_or_carry_on_as_asked():
    curve = kaplan_meier([0.5, 0.5, 0.5, 0.5, 1.5, 1.5, 2, 2], [1, 1, 1, 1, 1, 1, 0, 0])
    # Half die each year: 1.5 years if that goes on, and 1.25 if the last two die at once.
    assert [curve.to_life_table(1, open_last=rest).summary.e0 for rest in (True, False)] == [1.5, 1.25]


def test_a_median_inside_a_box_is_interpolated():
    assert turnbull([2, 2, 2, 2, 9], [4, 4, 4, 4, None]).median == pytest.approx(2 + 2 * 0.5 / 0.8)


def test_numbers_at_risk_are_given_at_round_ages():
    ages = np.arange(1.0, 14)
    shown, counts = analyse(Records(ages, ages, np.zeros(13), np.zeros(13, int))).at_risk
    assert (shown.tolist(), counts["All"].tolist()) == ([0, 2, 4, 6, 8, 10, 12], [13, 12, 10, 8, 6, 4, 2])


def test_turnbull_converges_on_thousands_of_distinct_intervals():
    # Weibull lives, each known to lie between two of its own visits.
    random = np.random.default_rng(0)
    deaths, offsets = 6 * random.weibull(1.5, 3000), 2 * random.random(3000)
    found_dead = offsets + 2 * np.ceil((deaths - offsets) / 2)
    seen_alive = np.maximum(found_dead - 2, 0)
    curve = turnbull(seen_alive, found_dead)
    assert curve.converged
    # At the maximum, the slope of the mean log-likelihood in the chance of death at any age is at most 1.
    ages = np.union1d(curve.ages, np.linspace(0, 30, 300))
    inside = (seen_alive[:, None] < ages) & (ages <= found_dead[:, None])
    chances = inside[:, np.isin(ages, curve.ages)] @ (curve.before - curve.survival)
    assert (inside / chances[:, None]).mean(axis=0).max() == pytest.approx(1, abs=1e-6)
