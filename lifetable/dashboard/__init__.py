"""The Streamlit pages, their shared widgets and their state."""
