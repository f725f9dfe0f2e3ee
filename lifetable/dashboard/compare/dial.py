"""Each what-if's switch and slider. What its column and line show at every notch goes to the browser."""

import base64
import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.errors import LifeTableError
from lifetable.base.wording import typeset, typeset_figure
from lifetable.charts.lines import live_points
from lifetable.charts.palette import series_style
from lifetable.charts.study import starting_size
from lifetable.dashboard.compare.chart import Shown
from lifetable.dashboard.session import state
from lifetable.dashboard.session.memory import remembered
from lifetable.findings.comparison import headline
from lifetable.findings.dial import verdicts
from lifetable.study.data import TableData
from lifetable.table.growth import exponential_growth
from lifetable.whatif.changes import Scenario, describe
from lifetable.whatif.dial import Dial


def _dragged() -> dict[Scenario, tuple[Dial, float]]:
    """Where each what-if that was dragged began, and its setting."""
    return state.scratch("dragged", dict)


def _dial_of(scenario: Scenario) -> tuple[Dial, float]:
    dial = Dial(replace(scenario, on=True), state.study().settings.census)
    return _dragged().get(dial.began, (dial, dial.start))


def controls(shown: Shown | None) -> list[dict[str, Any]]:
    study, found = state.study(), []
    keys = tuple(measure.key for measure in headline(study))
    year = study.climate.usual_year if study.climate.varies else ""
    # Where years vary, the chart of size follows more than r.
    follows = shown and shown.name != "cycle" and not (year and shown.name == "size")
    for position, scenario in enumerate(study.scenarios):
        dial, setting = _dial_of(scenario)
        points = live_points(shown.figure, scenario.name) if shown and follows else None
        line = (shown.name, points[1], starting_size(study)) if shown and points else None
        notches = ""
        if scenario.on and scenario.parts:
            with suppress(LifeTableError):
                notches = remembered(_notches, str(position))(study.data, dial, keys, year, line)
        found.append(
            {
                "name": scenario.name,
                "about": typeset(describe(scenario.parts, study.step_word)),
                "on": scenario.on,
                "colour": series_style(position + 1).colour,
                "setting": setting,
                "words": dial.in_words(setting) if scenario.parts else "",
                "line": points and points[0],
                "notches": notches,
            }
        )
    return found


def _notches(
    data: TableData, dial: Dial, keys: tuple[str, ...], year: str, line: tuple[str, Floats, float] | None
) -> str:
    """As one text, which Streamlit need not search through. `line` is the chart's name, x and start."""
    table, (chart, x, start) = data.table, line or ("", np.zeros(0), 0.0)
    settings, even = dial.notches(table)
    variants = dial.variants(table, settings, {"R0", "r", *keys, *({chart} & {"lx", "lxbx"})})
    values, judged = variants.values, verdicts(table, dial.began, variants, year)
    heights = np.zeros(0)
    if chart == "size":
        heights = exponential_growth(start, values["r"][:, None], x)
    elif chart:
        rows = np.searchsorted(variants.ages + (not table.timed), x).clip(max=variants.ages.size - 1)
        heights = values[chart][:, rows]
    with np.errstate(over="ignore"):
        packed = base64.b64encode(heights.astype("<f4").tobytes()).decode()
    notches = {
        "settings": settings.tolist(),
        "start": dial.start,
        "even": None if year else even,
        "words": [dial.in_words(setting) for setting in settings.tolist()],
        "figures": [list(map(typeset_figure, values[key].tolist())) for key in keys],
        "verdicts": [verdict.words for verdict in judged],
        "tones": [verdict.tone for verdict in judged],
        "heights": packed,
    }
    return json.dumps(notches)


def take(moves: list[dict[str, Any]]) -> None:
    """Each names a what-if by its position, and says whether it is `on` and at what `setting`."""
    study = state.study()
    for move in moves:
        # The what-if may have gone while the move was on its way.
        with suppress(LifeTableError, LookupError):
            position = int(move["position"])
            scenario = study.scenarios[position]
            if "setting" in move:
                dial, setting = _dial_of(scenario)[0], float(move["setting"])
                study = study.with_scenario(position, dial.moved_to(setting, study.step_word))
                _dragged()[study.scenarios[position]] = (dial, setting)
            else:
                study = study.with_scenario(position, replace(scenario, on=bool(move["on"])))
    state.replace_study(study)
