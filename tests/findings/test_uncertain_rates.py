"""What is concluded from rates with standard errors, against closed forms."""

import json

import numpy as np
import pytest
from scipy import stats

from lifetable import Action, Change, LifeTable, Matrix, MatrixTable, Scenario, findings_for
from lifetable.cli import main
from lifetable.findings.verdict import verdict_of
from lifetable.findings.what_to_measure import variance_shares
from lifetable.study.forecasting import with_options
from lifetable.study.study import as_study
from lifetable.study.study_file import study_text

BIRTHS = stats.gamma((0.55 / 0.1) ** 2, scale=0.1**2 / 0.55)


def one_stage(births=0.55, **errors):
    """λ = 0.5 + births."""
    return as_study(MatrixTable(Matrix([[0.5]], [[births]]), **errors or {"fecundity_se": [0.1]}))


def test_the_commands_give_the_intervals_the_odds_and_a_warning(tmp_path, capsys):
    path = tmp_path / "study.toml"
    double = Scenario("Double", [Change("fecundity", times=2)])
    path.write_text(study_text(one_stage().replace(scenarios=[double])), "utf-8")
    main(["table", str(path), "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["intervals"]["R0"] == pytest.approx(2 * BIRTHS.ppf([0.025, 0.975]), abs=0.02)
    assert found["declining"] == pytest.approx(BIRTHS.cdf(0.5), abs=0.02)
    assert found["tone"] == "doubtful"
    assert f"chance of decline is {found['declining']:.0%}" in found["verdict"]
    assert len(found["warnings"]) == 1
    main(["compare", str(path), "--json"])
    baseline, doubled = json.loads(capsys.readouterr().out)["scenarios"]
    assert baseline["intervals"] == found["intervals"]
    assert (doubled["tone"], doubled["warnings"]) == ("growing", [])


@pytest.mark.parametrize(("births", "in_doubt"), [(0.2, False), (0.45, True), (0.55, True), (0.8, False)])
def test_a_harvest_carries_the_doubt_exactly_when_the_verdict_does(births, in_doubt):
    found = {each.topic: each for each in findings_for(one_stage(births))}
    assert bool(found["verdict"].warnings) == bool(found["harvest"].warnings) == in_doubt
    assert ("chance of growth" in found["verdict"].sentence) == (births == 0.45)


def test_shares_are_applied_to_each_draw():
    cull = Scenario("Cull", [Action(remove_share=0.1)])
    dart = Scenario("Dart", [Action(treat_share=0.2, effect=[Change("fecundity", times=0)])])
    study = one_stage().replace(scenarios=[cull, dart])
    baseline, culled, darted = study.uncertainty.spreads
    assert culled.rates == pytest.approx(baseline.rates + np.log(0.9))
    births = np.exp(baseline.rates[: darted.rates.size]) - 0.5
    assert np.exp(darted.rates) == pytest.approx(0.5 + 0.8 * births)
    assert culled.declining == pytest.approx(BIRTHS.cdf(1 / 0.9 - 0.5), abs=0.02)
    assert verdict_of(study.comparison.outcomes[1]).doubt


def test_a_share_of_a_table_moves_every_draw_and_past_the_limit_has_no_interval():
    cull = Scenario("Cull", [Action(remove_share=0.1)])

    def spreads(ages):
        table = LifeTable(range(ages), 0.8 ** np.arange(ages), [0] + [0.3] * (ages - 1))
        table = table.replace(survival_se=[0.05] * ages)
        return as_study(table).replace(scenarios=[cull]).uncertainty.spreads

    baseline, culled = spreads(6)
    assert culled.rates == pytest.approx(baseline.rates[: culled.rates.size] + np.log(0.9))
    culled = spreads(120)[1]
    assert (culled.intervals["r"], culled.declining) == ((None, None), None)


def test_each_estimate_s_share_of_the_variance():
    # λ is their sum, so the shares are as the squares of the SEs.
    shares = variance_shares(one_stage(survival_se=[0.04], fecundity_se=[0.02]))
    assert list(shares) == ["survival (Stage 1)", "fecundity (Stage 1)"]
    assert list(shares.values()) == pytest.approx([0.8, 0.2], abs=0.02)
    table = LifeTable([0, 1, 2], [1, 0.3, 0.24], [0, 1, 1], open_survival=0.8, survival_se=[0.001, 0.1, 0.1])
    assert {each.topic: each.answer for each in findings_for(table)}[
        "what_to_measure"
    ] == "survival (ages 1 to 2+)"


def test_over_good_and_bad_years_the_odds_are_of_making_up_for_the_bad_ones():
    # λ is 1.2 s / 0.7 for a survival of s, and half that in one year of five, so it must reach 2^0.2.
    table = MatrixTable(Matrix([[0.7]], [[0.5]], census="post"), survival_se=[0.05])
    frost = Scenario("Frost", [Change("survival", times=0.5)], on=False)
    study = with_options(
        as_study(table).replace(scenarios=[frost]), {"bad_year": "Frost", "bad_year_chance": 0.2}
    )
    verdict = verdict_of(study.comparison.outcomes[0])
    wanted = stats.beta(0.7 * 83, 0.3 * 83).cdf(0.7 * 2**0.2 / 1.2)
    assert (verdict.answer, verdict.tone) == ("Growing", "doubtful")
    assert float(verdict.words.split()[-1].rstrip("%")) == pytest.approx(100 * wanted, abs=3)


@pytest.mark.parametrize(("draws", "can_tell"), [(9, False), (10, True)])
def test_shares_of_the_variance_need_five_draws_for_each_estimate(monkeypatch, draws, can_tell):
    for bound in ("_FEWEST_DRAWS", "_MOST_DRAWS"):
        monkeypatch.setattr(f"lifetable.whatif.population.protocol.{bound}", draws)
    study = one_stage(survival_se=[0.05], fecundity_se=[0.1])
    assert any(found.topic == "what_to_measure" for found in findings_for(study)) == can_tell
