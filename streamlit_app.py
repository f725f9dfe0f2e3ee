"""The dashboard: `streamlit run streamlit_app.py`."""

import streamlit as st

from lifetable.dashboard import navigation
from lifetable.dashboard.app import STYLE, pages
from lifetable.dashboard.session import keeper, state

st.set_page_config(page_title="lifetable", page_icon="🐢", layout="wide")
page = st.navigation(pages(), position="top")
st.html(STYLE)
navigation.mark_in_bar(page.url_path)
state.begin()
keeper.watch()
page.run()
