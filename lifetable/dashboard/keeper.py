"""Keeps the work in the browser tab's own storage, so a reload loses nothing and the server keeps nothing.

The address bar would not do: each change would add a step to the Back button, and servers limit its length.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st

from lifetable.core.errors import LifeTableError, LimitError
from lifetable.dashboard import state
from lifetable.files.link import decode_link, encode_link

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_KEY = "kept"
FRAGMENT = "keeper"


@st.fragment(key=FRAGMENT)
def keep() -> None:
    work = state.work()
    data = {"session": work.session, "ask": not work.settled, "drafts": json.dumps(work.drafts)}
    try:
        data["study"] = state.remembered("link", work.study, lambda: encode_link(work.study))
        data["origin"] = state.remembered("origin link", work.origin, lambda: encode_link(work.origin))
    except LimitError:
        st.caption(
            "This study is too large to outlast a reload. Save it as a study file under Import and export."
        )
    component = st.components.v2.component("lifetable_keeper", js=_SCRIPT)
    component(data=data, key=_KEY, on_found_change=_restore, height=0)


def _restore() -> None:
    found: Any = st.session_state[_KEY].get("found")
    work = state.work()
    if isinstance(found, dict) and "link" in found:
        state.open_link(str(found["link"]))
    elif not work.settled:
        work.settled = True
        # What the browser sends back is input like any other, and may be from another version.
        with suppress(LifeTableError, ValueError, LookupError, TypeError, AttributeError):
            drafts = json.loads(found["drafts"])
            work.drafts = {
                name: {key: tuple(map(str, cells)) for key, cells in grid.items()}
                for name, grid in drafts.items()
            }
            work.loads += 1
            state.load(decode_link(found["study"]), decode_link(found.get("origin", found["study"])))
            work.previous = None
    st.rerun()
