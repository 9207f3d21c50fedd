"""Which items matter?"""

import streamlit as st

from lotsize.ui import portfolio, shell

MENU = {"title": "Portfolio", "place": 40}

with shell.page("Portfolio", about_item=False):
    planned, summary = portfolio.planned()
    portfolio.totals(summary)
    st.header("Items, by the price of their minimum", anchor=False)
    portfolio.ranking(summary)
    portfolio.downloads(planned)
    portfolio.by_period(planned)
