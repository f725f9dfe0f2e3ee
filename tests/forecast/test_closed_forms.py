"""Kinds of year, correlated rates and the order of a step, for one class, where each has a closed form."""

import math

import numpy as np
import pytest
from scipy import stats

from lifetable import Action, Matrix, Scenario, forecast, read_study
from lifetable.forecast.years import _LEVELS, _about_their_means

# So many that the luck of single animals does not show.
MANY = 1e8
WET_AND_DRY = """
format = 2
title = "Wet"

[matrix]
transitions = [[0.75]]
fertility = [[0.5]]

[[population]]
name = "Dry"
transitions = [[0.5]]
fertility = [[0.25]]
"""


@pytest.mark.parametrize(("years", "wet"), [({"Wet": 7, "Dry": 3}, 0.7), ({"Dry": 4, "Wet": 1}, 0.2)])
def test_years_come_as_often_as_their_weights_say(tmp_path, years, wet):
    # A wet year multiplies the population by 1.25, and a dry one by 0.75.
    (tmp_path / "study.toml").write_text(WET_AND_DRY)
    study = read_study(tmp_path / "study.toml")
    result = forecast(study, years=years, start=MANY, threshold=MANY, steps=3, runs=10_000).scenarios[0]
    np.testing.assert_allclose(result.projected, MANY * (0.75 + 0.5 * wet) ** np.arange(4))
    assert result.risk[1] == pytest.approx(1 - wet, abs=0.015)
    assert result.stochastic_r == pytest.approx(wet * math.log(1.25) + (1 - wet) * math.log(0.75), abs=0.004)


def one_varying_step(correlation):
    """The 5th and 95th percentile of survival + fertility, each with a mean of 0.5 and an SD of 0.1."""
    plan = {"survival_sd": 0.1, "fecundity_cv": 0.2, "correlation": correlation}
    result = forecast(Matrix([[0.5]], [[0.5]]), start=MANY, steps=1, runs=20_000, **plan).scenarios[0]
    return result.lower[1] / MANY, result.upper[1] / MANY


@pytest.mark.parametrize("correlation", [-0.6, 0, 0.6])
def test_rates_that_vary_together_widen_the_range(correlation):
    # The sum is nearly normal, with a variance of 2 × 0.1² × (1 + ρ).
    lower, upper = one_varying_step(correlation)
    assert upper - lower == pytest.approx(2 * 1.645 * 0.1 * math.sqrt(2 + 2 * correlation), rel=0.03)


def test_with_a_correlation_of_1_the_quantiles_add():
    wanted = stats.beta(12, 12).ppf([0.05, 0.95]) + stats.gamma(25, scale=0.02).ppf([0.05, 0.95])
    assert one_varying_step(1) == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_animals_released_in_a_step_are_not_there_to_be_removed_in_it(order):
    # 100 become 125, all of which are taken. Then 40 are released.
    swap = Scenario("Swap", [Action(remove=200), Action(release=40)][::order])
    result = forecast(Matrix([[0.75]], [[0.5]]), swap, start=100, steps=1).scenarios[1]
    assert (result.removed, result.shortfall, result.released) == (125, 75, 40)
    assert (result.projected[1], result.lower[1], result.upper[1]) == (40, 40, 40)


@pytest.mark.parametrize("chance", [0.1, 0.4])
def test_a_bad_year_comes_as_often_as_its_chance_says_among_other_kinds(tmp_path, chance):
    # Frost takes a wet year's 1.25 to 0.875, and a dry one's 0.75 to 0.5.
    frost = '[[scenario]]\nname = "Frost"\non = false\nchanges = [{ rate = "survival", times = 0.5 }]\n'
    (tmp_path / "study.toml").write_text(WET_AND_DRY + frost)
    options = {"years": {"Wet": 1, "Dry": 1}, "bad_year": {"scenario": "Frost", "chance": chance}}
    study = read_study(tmp_path / "study.toml")
    result = forecast(study, start=MANY, threshold=MANY, steps=1, runs=10_000, **options).scenarios[0]
    assert result.risk[1] == pytest.approx(1 - (1 - chance) / 2, abs=0.015)
    wanted = (chance * math.log(0.875 * 0.5) + (1 - chance) * math.log(1.25 * 0.75)) / 2
    assert result.stochastic_r == pytest.approx(wanted, abs=0.004)


def test_years_are_beta_about_the_survival_that_each_run_drew():
    means, levels = np.array([[0.31], [0.555], [0.82]]), np.array([20, 256, 490])
    size = means * (1 - means) / 0.1**2 - 1
    wanted = stats.beta(means * size, (1 - means) * size).ppf((levels[:, None] + 0.5) / _LEVELS)
    assert _about_their_means(means, 0.1, levels) == pytest.approx(wanted, abs=2e-4)
