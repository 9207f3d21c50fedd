"""Data in; sentences, figures and the report out. Nothing here knows Streamlit."""
