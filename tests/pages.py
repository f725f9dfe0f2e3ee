"""Running one page of the dashboard without a browser."""

import json
from unittest.mock import patch

from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.util import patch_config_options

PLAN = ["Size", "Risk", "Where to act", "λ and harvest", "Trade-offs", "Why it changed"]
TABS = {
    "": {"chart tabs": ["Survivorship"]},
    "life-table": {
        "life table tabs": ["Worked table", "Find r by hand", "The matrix", "Mortality", "Hidden frailty"]
    },
    "plan": {"plan tabs": PLAN},
    "field-records": {"records log": [False]},
    "exercises": {
        "exercise tabs": ["Survival", "Growth", "Predict, then see", "Set homework", "Mark homework"]
    },
}


def _script():
    from contextlib import nullcontext
    from unittest.mock import patch

    import streamlit as st

    from lifetable.dashboard import app, layout
    from lifetable.dashboard.compare import dial
    from lifetable.dashboard.plan import plans
    from lifetable.dashboard.session import state

    def opened(*shows):
        for show in shows:
            with layout.explained():
                show()

    everything = patch.multiple(
        layout,
        more=lambda name, panels: opened(*panels.values()),
        popover=lambda label, show, *look: opened(show),
        opener=lambda *arguments: True,
        setting=lambda name, in_words, show: (opened(show), st.caption(f"{name}: {in_words()}")),
    )
    st.navigation(app.pages())
    state.begin()
    if study := st.session_state.pop("opening", None):
        state.load(study)
    state.work().arriving |= st.session_state.pop("choices", {})
    dial.take(st.session_state.pop("moves", []))
    plans.take(st.session_state.pop("pressed", {}))
    with everything if st.session_state["unfolded"] else nullcontext():
        app.SHOWN[st.session_state["page"]]()


def open_page(page, study=None, state=None, *, choices=None, unfolded=True):
    """The page at an address, with everything that is a click away opened."""
    app = AppTest.from_function(_script, default_timeout=120)
    given = {"page": page, "opening": study, "choices": choices or {}, "unfolded": unfolded}
    for key, value in (given | (state or {})).items():
        app.session_state[key] = value
    return rerun(app)


def rerun(app):
    # Each new app would search every installed package for components, which takes longer than the page.
    no_search = patch("streamlit.components.v2.manifest_scanner.scan_component_manifests", return_value=[])
    with no_search, patch_config_options({"client.showErrorDetails": "full"}):
        app.run()
    assert not app.exception, [*app.exception[0].stack_trace, app.exception[0].message]
    return app


def every_view(study):
    """Each tab of each page."""
    for page, tabs in TABS.items():
        for choices in [{key: tab} for key, names in tabs.items() for tab in names]:
            own = {f"exercise {topic}": "The current population" for topic in ("survival", "growth")}
            yield f"{page} {list(choices.values())}", open_page(page, study, own, choices=choices)


def _data_of(app, name=""):
    parts = [part.proto for part in app.get("bidi_component")]
    return [json.loads(part.json or "0") for part in parts if name in part.component_name]


def text_of(app):
    """Everything that the page says, without Markdown's escapes."""
    kinds = ("markdown", "caption", "info", "warning", "error", "success", "subheader")
    texts = [element.value for kind in kinds for element in app.get(kind)]
    texts += [frame.value.to_csv() for frame in app.dataframe]
    for board in _data_of(app, "board"):
        names = [control["name"] for control in board.pop("controls")]
        texts.append(json.dumps([names, board], ensure_ascii=False))
    for name in ("_table", "_sheet", "_exercise", "_plans"):
        texts += [json.dumps(data | {"identity": ""}, ensure_ascii=False) for data in _data_of(app, name)]
    texts += [box.options[box.index] for box in app.selectbox if box.index is not None]
    texts += [chart.proto.alt for chart in app.get("vega_lite_chart")]
    return "\n".join(texts).replace("\\", "").replace("\u2060", "").translate(str.maketrans("₀ₓ−", "0x-"))


def addresses():
    def script():
        import streamlit as st

        from lifetable.dashboard.app import pages

        st.session_state["addresses"] = [page.url_path for page in pages()]

    return AppTest.from_function(script, default_timeout=120).run().session_state["addresses"]


def board_on(app):
    """What Compare hands its table of figures; None while there are none."""
    return next(iter(_data_of(app, "board")), None)


def plans_on(app):
    """The rows of Plan's table, by the name shown."""
    return {row["label"]: row for row in _data_of(app, "_plans")[0]["rows"]}


def comparison_on(app):
    """By name, each column's verdict and its headline figures, as the Compare page shows them."""
    return {column["name"]: (column["verdict"], column["figures"]) for column in board_on(app)["columns"]}
