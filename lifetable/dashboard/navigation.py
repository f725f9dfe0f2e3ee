"""The pages and their addresses."""

from functools import partial
from importlib import import_module

import streamlit as st

# Module, title and icon, by address. The first is the landing page.
_PAGES = {
    "": ("compare", "Compare", "compare_arrows"),
    "life-table": ("life_table", "Life table", "table"),
    "projection": ("projection", "Projection", "trending_up"),
    "management": ("management", "Management", "target"),
    "field-records": ("field_records", "Field records", "footprint"),
    "exercises": ("exercises", "Exercises", "school"),
    "files": ("files", "Import and export", "folder_open"),
}


def page(address: str) -> st.Page:
    module, title, icon = _PAGES[address]
    return st.Page(
        partial(_show, module),
        title=title,
        icon=f":material/{icon}:",
        url_path=address or module,
        default=not address,
    )


def pages() -> list[st.Page]:
    return [page(address) for address in _PAGES]


def home_url() -> str:
    """The address at which this visitor reached the dashboard, without the page."""
    url = (st.context.url or "http://localhost:8501").rstrip("/")
    start, _, last = url.rpartition("/")
    return f"{start if last in _PAGES and not start.endswith('/') else url}/"


def _show(module: str) -> None:
    import_module(f"lifetable.dashboard.pages.{module}").show()
