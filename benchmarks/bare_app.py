"""The least that Streamlit can do on a click: the peer for toggle.py."""

import streamlit as st

st.header("Bare app")
st.metric("Figure", "0.500" if st.toggle("Halve fecundity", True) else "1.000")
