"""The chart beside the figures, which follows a slider as it is dragged."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from lifetable.base.wording import as_given, plural
from lifetable.charts.figure import Figure
from lifetable.charts.lines import with_live_line
from lifetable.charts.study import chart_titles, comparison_chart, life_cycle_chart, starting_size
from lifetable.dashboard import display, layout, widgets
from lifetable.dashboard.session import state

_NAMES = {"Size": "size", "Survivorship": "lx", "Young": "lxbx"}
_CYCLE, _CHOICE = "Life cycle", "chart tabs"


class Shown(NamedTuple):
    name: str
    title: str
    figure: Figure
    labels: list[str]
    """Of all the charts on offer."""


def chosen() -> Shown | None:
    study = state.study()
    titles, cycle = chart_titles(study), life_cycle_chart(study)
    labels = [label for label, name in _NAMES.items() if name in titles] + ([_CYCLE] if cycle else [])
    if not labels:
        return None
    label = widgets.segment_chosen(_CHOICE, labels)
    if cycle and label == _CYCLE:
        return Shown("cycle", "The life cycle", cycle, labels)
    name = _NAMES[label]
    return Shown(name, titles[name], comparison_chart(study, name), labels)


def draw(shown: Shown) -> None:
    name, title, figure, labels = shown
    widgets.segments("Chart", _CHOICE, {label: label for label in labels})
    if name == "cycle":
        display.chart(figure, title, titled=False)
        return
    # Streamlit rebuilds a chart whenever its description changes, so the numbers are left to the table.
    described = replace(figure, alt=f"{title}. It has a line for each column of the comparison.")
    display.chart(with_live_line(described), title, titled=False)
    with st.container(horizontal=True, vertical_alignment="center", key="row chart"):
        store = partial(widgets.store_setting, "log_size")
        st.toggle("Log axis", figure.is_log, **widgets.bound(f"log {figure.is_log}", store))
        if name == "size":
            layout.popover("Start and time span", _span)


def _span() -> None:
    study = state.study()
    st.caption(display.symbols("The chart shows N0·exp(rt): the size if growth keeps to the rate r."))
    store = partial(state.update_forecast, "start")
    widgets.stored_number("Starting size N₀", "start_size", starting_size(study), store, 1e-6, 1e15)
    widgets.stored_number(
        f"Look ahead ({plural(study.table.time_unit)})",
        "horizon",
        study.settings.horizon,
        partial(widgets.store_setting, "horizon"),
        1e-6,
        1e15,
        blank=as_given(study.horizon),
    )
