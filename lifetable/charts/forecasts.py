"""Charts of a population through time."""

from collections.abc import Mapping

import numpy as np

from lifetable.base.wording import plain, plural, quoted, whole
from lifetable.charts.figure import Figure
from lifetable.charts.lines import Series, line_chart, spans_a_hundredfold
from lifetable.forecast.results import Forecast, ScenarioForecast

LEFT_ALONE = "Left alone"
_DWARFS = 4


def forecast_chart(
    result: Forecast, styles: Mapping[str, int] | None = None, *, log: bool | None = None, height: int = 340
) -> Figure:
    """Each plan's median run, the band that holds 90% of the leading plan's runs, and the target."""
    series = []
    for name, style, row in _lines(result, styles):
        series.append(Series(name, style, result.times, row.median))
        if row.name == result.leaders[0]:
            series.append(Series(name, style, result.times, row.lower, "band", row.upper))
    if log is None:
        log = spans_a_hundredfold(series, result.target) or _band_dwarfs_the_lines(result)
    size = whole(result.target) if result.target >= 100 else plain(result.target, 4)
    level = None if log and not result.target else (result.target, f"Target: {size}")
    return line_chart(series, _time(result), "Females", level=level, log=log, height=height, at_ends=True)


def _band_dwarfs_the_lines(result: Forecast) -> bool:
    """On a plain axis they would all lie along its foot. A log axis will do if none reaches 0."""
    medians = np.array([row.median for row in result.scenarios])
    top = result.row(result.leaders[0]).upper.max()
    return bool(medians.min() > 0 and result.target > 0 and top > _DWARFS * medians.max())


def forecast_caption(result: Forecast) -> str:
    leader = result.leaders[0]
    whose = "left alone" if leader == result.scenarios[0].name else f"of {quoted(leader)}"
    return f"Each line is the middle run. The band holds 9 in 10 runs {whose}."


def risk_chart(result: Forecast, styles: Mapping[str, int] | None = None, *, height: int = 340) -> Figure:
    """The share of each plan's runs that have been below the threshold."""
    series = [Series(name, style, result.times, row.risk) for name, style, row in _lines(result, styles)]
    return line_chart(series, _time(result), "Share of runs", shares=True, height=height, at_ends=True)


def _lines(result: Forecast, styles: Mapping[str, int] | None) -> list[tuple[str, int, ScenarioForecast]]:
    return [
        (row.name if position else LEFT_ALONE, styles[row.name] if styles else position, row)
        for position, row in enumerate(result.scenarios)
    ]


def _time(result: Forecast) -> str:
    return f"Time ({plural(result.time_unit)})"
