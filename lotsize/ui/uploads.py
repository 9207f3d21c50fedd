"""Opens what the user uploads or pastes, and asks when a file can be read in more than one way."""

import dataclasses
from collections.abc import Callable
from typing import Any

import streamlit as st

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import add_terms, read_demand
from lotsize.runtime.limits import limit
from lotsize.scenarios import saving
from lotsize.stated.items import Demand
from lotsize.ui import sharing, show, state
from lotsize.ui.state import Origin, Pending, Source

TABLE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
_MOST_RADIO_CHOICES = 8


def uploader(label: str, key: str, use: Callable[[Source], None], types: list[str], **more: Any) -> None:
    def receive() -> None:
        if upload := st.session_state[key]:
            attempt(use, Source(upload.name, upload.getvalue()))
        else:
            _dismiss()

    st.file_uploader(label, types, key=key, on_change=receive, max_upload_size=limit("upload_mb"), **more)


def attempt(use: Callable[[Source], None], source: Source, **options: Any) -> None:
    """Use a file. If that fails, everything stays as it was and the reason is shown."""
    source = dataclasses.replace(source, options=source.options | options)
    try:
        use(source)
        _dismiss()
    except InputError as error:
        state.session().pending = Pending(error.with_traceback(None), use, source)


def open_data(source: Source) -> None:
    """Open a demand file, keeping the settings, or a scenario, which brings its own."""
    if source.name.lower().endswith(".json"):
        scenario = saving.from_json(source.data)
        sharing.open_scenario(scenario)
        state.go_to(scenario.page)
        return
    demand = read_demand(source.data, name=source.name, **source.options)
    before = state.session().origin.source
    if before is None or before.data is not source.data:
        state.update(overridden=frozenset())  # a new file's columns are meant to be used
    state.show_data(
        state.scenario().replace(demand=demand, name=source.name, sample=None), Origin(source, demand)
    )


def open_terms(source: Source) -> None:
    change_data(add_terms(state.scenario().demand, source.data, name=source.name, **source.options))


def change_data(demand: Demand) -> None:
    """Show an altered copy of the data, from which the file can still be read again."""
    changed = state.scenario().replace(demand=demand, sample=None)
    state.show_data(changed, Origin(state.session().origin.source, demand))


def _dismiss() -> None:
    state.session().pending = None


def show_pending() -> None:
    """Above the page: why something did not open, or the question that it needs answered."""
    pending = state.session().pending
    if pending is None:
        return
    error, use, source = pending.error, pending.use, pending.source
    if isinstance(error, AmbiguousInputError) and error.choices and use and source:
        _ask(error, use, source)
        st.stop()
    show.error(error)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(show.literal(f"Nothing was changed. Below is still {state.scenario().name}."))
        if use is open_data and source and not source.name.lower().endswith(".json"):
            st.button("Choose how to read it", on_click=state.go_to, args=("data",))
        st.button("Dismiss", on_click=_dismiss)


def _ask(question: AmbiguousInputError, use: Callable[[Source], None], source: Source) -> None:
    with st.container(border=True, width=720):
        st.header("A question about your file", anchor=False)
        show.sentence(str(question))
        texts = [description for _, description in question.choices]
        key = f"answer_{question.option}_{len(source.options)}_{len(texts)}"
        if len(texts) <= _MOST_RADIO_CHOICES:
            st.radio("Read it as", range(len(texts)), format_func=lambda i: show.literal(texts[i]), key=key)
        else:
            st.selectbox("Read it as", range(len(texts)), format_func=texts.__getitem__, key=key)

        def answer() -> None:
            attempt(use, source, **{question.option: question.choices[st.session_state[key]][0]})

        with st.container(horizontal=True):
            st.button("Continue", type="primary", on_click=answer)
            st.button("Cancel", on_click=_dismiss)
