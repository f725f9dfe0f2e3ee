"""The pages' addresses and titles."""

from collections.abc import Callable

import streamlit as st

from lifetable.dashboard.session import state

# The first is the landing page.
_TITLES = {
    "": "Compare",
    "life-table": "Life table",
    "plan": "Plan",
    "data": "Your data",
    "exercises": "Exercises",
}
_ALSO_AT = {"projection": "plan", "management": "plan", "files": "data", "field-records": "data"}
_PAGES = {*_TITLES, *_ALSO_AT}


def page(address: str, show: Callable[[], None] = lambda: None) -> st.Page:
    """A page. Streamlit knows it by its address, so one that is only linked to needs nothing to `show`."""
    return st.Page(
        show,
        title=_TITLES[_ALSO_AT.get(address, address)],
        url_path=address or "compare",
        default=not address,
        visibility="hidden" if address in _ALSO_AT else "visible",
    )


def mark_in_bar(url_path: str) -> None:
    """At an older address, such as /management, Streamlit marks no page in the top bar."""
    if url_path in _ALSO_AT:
        link = f'[data-testid="stTopNavLink"][href$="/{_ALSO_AT[url_path]}"]'
        st.html(f"<style>{link} {{ background: #8883; & span {{ font-weight: 600; }} }}</style>")


def known(address: str) -> str:
    """An address from a study file, or else the landing page's."""
    return address if address in _PAGES else ""


def home_url() -> str:
    """The address at which this visitor reached the dashboard, without the page."""
    # In a frame, Streamlit may report the host page's address. Community Cloud frames every app at /~/+.
    url = str(state.work().frame.get("url") or st.context.url or "http://localhost:8501")
    url = url.replace("/~/+", "").rstrip("/")
    start, _, last = url.rpartition("/")
    return f"{start if last in _PAGES and not start.endswith('/') else url}/"
