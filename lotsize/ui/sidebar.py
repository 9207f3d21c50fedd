"""The sidebar that every page shares: data, item, costs, and the other terms in collapsed groups."""

import streamlit as st

from lotsize.model.fields import FIELDS, MAIN
from lotsize.scenarios.samples import SAMPLES, sample_scenario
from lotsize.ui import controls, state, term_controls, uploads

_OWN = "own"


def draw() -> None:
    with st.sidebar:
        _data()
        for group in dict.fromkeys(field.group for field in FIELDS.values()):
            with st.container() if group == MAIN else st.expander(group):
                for field in FIELDS.values():
                    if field.group == group:
                        term_controls.draw(field)


def _data() -> None:
    now, scenario = state.session(), state.scenario()
    own = now.own[0] if now.own else scenario if scenario.sample is None else None
    options = {_OWN: own.name} if own else {}
    options |= {key: f"Sample: {sample.title}" for key, sample in SAMPLES.items()}
    about = SAMPLES[scenario.sample].about + " " if scenario.sample else ""
    controls.bound(
        st.selectbox,
        "Demand",
        f"data_{now.edition}",
        scenario.sample or _OWN,
        _choose_data,
        options=list(options),
        format_func=options.get,
        help=about + "Each sample comes with its own costs. Your own data keeps yours.",
    )
    uploads.uploader(
        "Upload demand or a saved scenario", "upload", uploads.open_data, [*uploads.TABLE_TYPES, "json"]
    )
    if len(scenario.demand.items) > 1:
        codes = [item.code for item in scenario.demand.items]
        controls.bound(st.selectbox, "Item", "item", scenario.current.code, state.pick_item, options=codes)


def _choose_data(key: str) -> None:
    now = state.session()
    if key == _OWN and now.own:
        scenario, origin = now.own
    elif key != _OWN:
        scenario = sample_scenario(key)
        origin = state.Origin(None, scenario.demand)
    else:
        return
    now.typos.clear()
    tabs = {name: value for name, value in now.scenario.view.items() if name in ("compare", "what_if")}
    state.show_data(scenario.replace(kept=now.scenario.kept, view={**scenario.view, **tabs}), origin)
