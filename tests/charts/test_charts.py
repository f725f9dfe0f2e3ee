import re
from itertools import combinations

import altair as alt
import numpy as np
import pytest

from lifetable import (
    Action,
    Change,
    LifeTable,
    Scenario,
    forecast,
    kaplan_meier,
    leslie_matrix,
    load_study,
    simulate,
    sweep,
)
from lifetable.charts.forecasts import forecast_chart
from lifetable.charts.labels import Line, labels_for
from lifetable.charts.life_cycle import life_cycle
from lifetable.charts.lines import Series, line_chart
from lifetable.charts.palette import series_style
from lifetable.charts.shapes import heat_map
from lifetable.charts.study import comparison_chart, elasticity_chart, life_cycle_chart
from lifetable.charts.tables import column_chart, curve_series
from lifetable.export.figures import svg
from lifetable.matrix.matrix import Matrix
from lifetable.study.study import Settings, as_study
from tests.reference import PART_B


def test_a_log_axis_leaves_zeros_out():
    assert column_chart({"A": (PART_B, 0)}, "lx", log=True).data["y"].tolist() == [1, 0.9, 0.25, 0.01]


def test_names_are_values_and_specs_are_valid():
    names = ["a.b[0]", "Plan: B", "{x}"]
    drawn = column_chart({name: (PART_B, style) for style, name in enumerate(names)}, "lx")
    assert all(f">{name}<" in svg(drawn) for name in names)
    change, times = Change("survival", times=1), np.linspace(0.5, 1.5, 5)
    for figure in (drawn, heat_map(sweep(PART_B, change, times, change, times), "x", "y", "r")):
        alt.LayerChart.validate(figure.spec | {"data": {"values": []}})


def test_no_two_series_look_alike():
    assert len({series_style(index) for index in range(72)}) == 72


def test_only_the_drawing_of_a_long_curve_is_thinned():
    curve = kaplan_meier(np.arange(50_000), np.ones(50_000))
    line = curve_series("A", 0, curve)[0]
    assert (curve.ages.size, line.y[0], line.y[-1]) == (50_000, 1, 0)
    assert line.x.size < 600


def test_the_growth_chart_is_exponential_in_r():
    drawn = comparison_chart(
        as_study(PART_B.replace(fecundity=[0, 0, 16, 0, 0])).replace(settings=Settings(horizon=4)), "size"
    )
    np.testing.assert_allclose(drawn.data["y"], 100 * 2 ** drawn.data["x"])


def test_the_fan_chart_draws_the_bands_that_its_caption_names():
    risk = simulate(leslie_matrix(LifeTable([0, 1], [1, 0.5], [0, 0])), [10_000, 0], 1, runs=20_000)
    data = {key: column.to_numpy() for key, column in risk.plot().data.items()}
    bands = (data["part"] == "band") & (data["x"] == 1)
    # The count is nearly normal, with an SD of 50.
    np.testing.assert_allclose(data["y2"][bands] - data["y"][bands], [100 * 1.645, 100 * 0.6745], atol=4)


@pytest.mark.parametrize("level", [None, (0.5, "Half")])
@pytest.mark.parametrize("part", ["line", "points", "band", "box"])
def test_every_line_chart_has_both_its_axis_titles(part, level):
    x, y = np.array([0.0, 1, 2]), np.array([1, 0.5, 0.2])
    series = [Series("A", 0, x, y, part, y2=y * 2, x2=x + 1), Series("B", 1, x, y)]
    drawn = svg(line_chart(series, "Across", "Up", level=level), "Title")
    assert ">Across</text>" in drawn and ">Up</text>" in drawn


def names_in(series, **options):
    drawn = svg(line_chart(series, "Time", "Size", **options))
    return re.findall(r">(Plan \w+)</text>", drawn), "role-legend" in drawn


@pytest.mark.parametrize("count", [2, 5, 12])
def test_each_line_is_named_once_at_its_end_or_else_in_a_legend(count):
    x = np.arange(11.0)
    series = [Series(f"Plan {n}", n, x, 100 + n * x) for n in range(count)]
    names, has_legend = names_in(series)
    assert sorted(names) == sorted(each.name for each in series)
    assert has_legend == (count == 12)


def test_names_of_lines_that_end_together_stand_apart_and_in_their_order():
    x = np.linspace(0, 100, 33)
    series = [Series(name, 0, x, np.exp(rate * x)) for name, rate in (("Upper", 0.0255), ("Lower", 0.0254))]
    data = line_chart(series, "Time", "Size").data
    upper, lower = (data["lift"][data["label"] == name][0] for name in ("Upper", "Lower"))
    assert upper - lower > 10


@pytest.mark.parametrize(("last", "is_log"), [(100, False), (101, True), (1e50, True)])
def test_more_than_a_hundredfold_goes_on_a_log_axis_with_no_computer_notation(last, is_log):
    drawn = line_chart([Series("A", 0, np.arange(2.0), np.array([1, last]))], "Time", "Size")
    assert drawn.is_log == is_log
    assert not re.search(r">[^<]*(\de[-+]|…)[^<]*<", svg(drawn))


def test_the_size_chart_names_every_line_at_its_end_and_has_one_band_and_the_target():
    plans = [Scenario(f"Cull {share}", [Action(remove_share=share, cost=1)]) for share in (0.3, 0.45, 0.46)]
    result = forecast(load_study("feral-cats").replace(scenarios=plans), runs=200)
    drawn = forecast_chart(result)
    data, named = drawn.data, drawn.data["label"] != ""
    assert set(data["label"][named]) == {"Left alone", "Target: 160", *(plan.name for plan in plans)}
    assert set(data["x"][named]) == {10} and "role-legend" not in svg(drawn)
    assert set(data["name"][data["part"] == "band"]) == {result.leaders[0]} != {"Cull 0.3"}
    assert set(data["y"][data["part"] == "level"]) == {160}


@pytest.mark.parametrize(("target", "is_log"), [(1000, False), (10, True), (0, False)])
def test_the_target_counts_towards_a_hundredfold(target, is_log):
    result = forecast(load_study("feral-cats").replace(scenarios=()), runs=50, target=target)
    assert forecast_chart(result).is_log == is_log


def test_equal_elasticities_before_breeding_share_a_bar():
    table = LifeTable(ages=range(22), survivors=[*range(100, 79, -1), 0], fecundity=[0] * 20 + [3, 0])
    bars = elasticity_chart(table, by_stage=False).data
    # With all births at age 20, λ is the 20th root of the product of the rates.
    assert sorted(label.replace("\n", " ") for label in bars["label"]) == [
        "Age 20: fecundity",
        "Each of age 0 to age 19: survival",
    ]
    assert bars["value"] == pytest.approx([1 / 20, 1 / 20])


def test_a_life_cycles_numbers_keep_apart_or_else_are_left_to_the_arrows():
    shrinking = Matrix([[0.1, 0, 0], [0.3, 0.4, 0.2], [0, 0.5, 0.6]], [[0, 0, 2], [0, 0, 0], [0, 0, 0]])
    data = life_cycle(shrinking).data
    places = list(zip(data["x"][data["part"] == "rate"], data["y"][data["part"] == "rate"]))
    assert len(places) == 7
    assert all(abs(a[0] - b[0]) > 0.25 or abs(a[1] - b[1]) > 0.18 for a, b in combinations(places, 2))

    crowded = life_cycle_chart(load_study("hudsonia")).data
    assert "rate" not in crowded["part"]
    assert "tiny → small: 0.1345" in crowded["text"]


def test_a_name_is_not_put_where_another_line_steps_down_through_it():
    lower = Line("Lower", np.array([0, 0.505]), np.array([0.5, 0.5]))
    upper = Line("Upper", np.array([0, 0.506, 0.506, 1]), np.array([0.55, 0.55, 0, 0]))
    assert labels_for([lower, upper], 245) is None  # So there is a legend.


def test_a_band_that_dwarfs_the_lines_goes_on_a_log_axis():
    shrike = load_study("shrike")
    assert forecast_chart(forecast(shrike)).is_log
    assert not forecast_chart(forecast(shrike, uncertain_rates=False)).is_log


def test_a_short_log_axis_still_has_several_numbers():
    study = as_study(LifeTable([0, 1, 2], [100, 90, 58])).replace(settings=Settings(log_size=True))
    ticks = comparison_chart(study, "lx").spec["encoding"]["y"]["axis"]["values"]
    assert [tick for tick in ticks if 0.58 <= tick <= 1] == [0.6, 0.7, 0.8, 0.9, 1]
