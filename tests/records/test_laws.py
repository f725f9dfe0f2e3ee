import numpy as np
import pytest

from lifetable import LifeTable, LifeTableError, fit_laws
from lifetable.records.frailty import Mixture
from lifetable.records.laws import LAWS
from tests.reference import PART_B

SIZE = 300_000


def gompertz(random, a, b):
    inside = 1 + b * random.exponential(1, SIZE) / a
    return np.where(inside > 0, np.log(np.abs(inside)) / b, np.inf)


LIVES = {
    "Constant": ({"a": 0.2}, lambda random: random.exponential(5, SIZE)),
    "Gompertz": ({"a": 0.01, "b": 0.25}, lambda random: gompertz(random, 0.01, 0.25)),
    "Weibull": ({"s": 9, "k": 2.5}, lambda random: 9 * random.weibull(2.5, SIZE)),
    "Siler": (
        {"a1": 0.4, "b1": 0.9, "a2": 0.03, "a3": 0.002, "b3": 0.3},
        lambda random: np.min(
            [gompertz(random, 0.4, -0.9), random.exponential(1 / 0.03, SIZE), gompertz(random, 0.002, 0.3)],
            axis=0,
        ),
    ),
}


@pytest.mark.parametrize("unit", [1, 365])
@pytest.mark.parametrize("name", LIVES)
def test_each_law_recovers_its_own_parameters(name, unit):
    truth, draw = LIVES[name]
    lives, ages = draw(np.random.default_rng(1)), np.arange(26)
    fits = fit_laws(LifeTable(ages * unit, (lives[:, None] >= ages).sum(axis=0))).fits
    mine = next(fit for fit in fits if fit.law.name == name)
    scaled = {key: value * unit ** {"s": 1, "k": 0}.get(key, -1) for key, value in truth.items()}
    assert mine.parameters == pytest.approx(scaled, rel=0.06)
    assert mine.aic < fits[0].aic + 3


def test_the_constant_law_has_a_closed_form():
    # 2,046 deaths in 4,092 animal-years of risk, so q = ½.
    table = LifeTable(range(11), 2048 / 2 ** np.arange(11))
    best = fit_laws(table).fits[0]
    assert (best.law.name, best.parameters["a"]) == ("Constant", pytest.approx(np.log(2)))
    assert best.aic == pytest.approx(2 + 2 * 4092 * np.log(2))


def test_too_few_ages_and_an_unknown_sample_size_are_said():
    result = fit_laws(PART_B.replace(scaled=True))
    assert "Too few ages" in result.fits[-1].meaning
    assert all(fit.aic is None for fit in result.fits)
    assert "AIC needs" in result.notes[0]


@pytest.mark.parametrize("ageing", [0.1, 0.6])
def test_a_mixtures_hazard_is_minus_the_slope_of_its_log_survival(ageing):
    mixture, ages = Mixture(1.5, 0.1, ageing, 0.5), np.linspace(0, 2, 4001)
    alive = (np.exp(-1.5 * ages) + np.exp(-0.1 * ages)) * np.exp(-ageing * ages**2 / 2)
    hazard = mixture.hazards(ages)["Whole population"]
    np.testing.assert_allclose(hazard, -np.gradient(np.log(alive), ages), atol=1e-3)
    assert mixture.falls_at_first == (hazard[1] < hazard[0])


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_a_laws_hazard_is_the_slope_of_its_cumulative_hazard(law):
    parameters, ages, step = np.array([0.7, 1.3, 0.2, 0.05, 0.4]), np.array([0.5, 1.5, 3.0]), 1e-6
    slope = (law.cumulative(parameters, ages + step) - law.cumulative(parameters, ages - step)) / (2 * step)
    np.testing.assert_allclose(law.hazard(parameters, ages), slope, rtol=1e-6)


@pytest.mark.parametrize(("shape", "words"), [(2, "rises"), (0.5, "falls")])
def test_what_a_weibull_shape_means(shape, words):
    ages = np.arange(8.0)
    fits = fit_laws(LifeTable(ages, 1000 * np.exp(-((ages / 4) ** shape)))).fits
    assert f"hazard {words} with age" in next(fit.meaning for fit in fits if fit.law.name == "Weibull")


def test_each_hidden_type_ages():
    hazards = Mixture(frail=1.5, robust=0.1, ageing=0.25, share=0.5).hazards(np.array([2.0]))
    assert (hazards["Frail type"], hazards["Robust type"]) == (2, 0.6)


def test_deaths_in_the_last_class_alone_are_enough_for_a_fit():
    # 50 die in 300 chances to, so the hazard is −ln(5/6).
    fits = {fit.law.name: fit for fit in fit_laws(LifeTable([0, 1, 2, 3], [100, 100, 100, 50])).fits}
    assert fits["Constant"].parameters == pytest.approx({"a": np.log(6 / 5)})
    with pytest.raises(LifeTableError, match="no deaths"):
        fit_laws(LifeTable([0, 1, 2, 3], [100, 100, 100, 100]))
