"""Was my file read properly?"""

import streamlit as st

from lotsize.ui import data, shell, show, state

MENU = {"title": "Data", "place": 60}

with shell.page("Data", about_item=False):
    data.summary()
    data.reading_options()
    left, right = st.columns(2, gap="large")
    with left:
        scenario = state.scenario()
        many = len(scenario.demand.items) > 1
        st.header(show.literal(f"Demand for {scenario.current.code}") if many else "Demand", anchor=False)
        data.period_range()
        data.editor()
    with right:
        st.header("Other ways in", anchor=False)
        data.other_sources()
