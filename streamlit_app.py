"""The dashboard: `streamlit run streamlit_app.py`."""

import streamlit as st

from lifetable.dashboard import keeper, state
from lifetable.dashboard.navigation import pages

st.set_page_config(page_title="lifetable", page_icon="🐢", layout="wide")
page = st.navigation(pages(), position="top")
state.start()
# A fixed place, so that the keeper is not rebuilt when the page beneath it changes.
top = st.container(gap=None)
with top:
    state.show_messages()
page.run()
with top:
    keeper.keep()
