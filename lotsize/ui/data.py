"""The parts of the Data page."""

import dataclasses
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lotsize.errors import InputError
from lotsize.files.reading import OPTIONS, Option, all_periods, select_periods
from lotsize.files.writing import spreadsheets, tables
from lotsize.model import validation
from lotsize.model.fields import FIELDS
from lotsize.stated.items import Demand, Item
from lotsize.ui import controls, show, state, uploads
from lotsize.views import wording

_MAIN_OPTIONS = ("demand_column", "item_column", "period_column", "bucket", "decimal", "day_first")


def summary() -> None:
    demand = state.scenario().demand
    figures = {
        "Items": f"{len(demand.items):,}",
        f"{demand.items[0].period_unit.capitalize()}s": f"{len(all_periods(demand)):,}",
        "Total demand": wording.quantity(sum(item.demand.sum() for item in demand.items)),
    }
    show.metrics(figures)
    st.header("What was assumed", anchor=False)
    if demand.notices:
        st.markdown("\n".join(f"- {show.literal(notice)}" for notice in demand.notices))
    else:
        st.markdown("Nothing had to be assumed, filled, summed or ignored.")


def reading_options() -> None:
    """The options of the file that failed to open, if there is one, or else of the file on screen."""
    now = state.session()
    failed = now.pending.source if now.pending and now.pending.use is uploads.open_data else None
    source = failed or now.origin.source
    if source is None or source.name.lower().endswith(".json"):
        return
    demand = now.origin.whole if now.origin.source and source.data is now.origin.source.data else Demand(())
    st.header(show.literal(f"How {source.name} is read"), anchor=False)
    st.caption("A change reads the file again, which undoes edits, the range of periods and added terms.")
    main = [*_MAIN_OPTIONS, *["sheet"] * (len(demand.sheets) > 1)]
    for names, place in (
        (main, st.container()),
        ([n for n in OPTIONS if n not in main], st.expander("More options")),
    ):
        for position, name in enumerate(names):
            if position % 3 == 0:
                row = place.columns(3)
            with row[position % 3]:
                _option(name, OPTIONS[name], source, demand)
    fresh = dataclasses.replace(source, options={})
    st.button("Detect everything again", on_click=uploads.attempt, args=(uploads.open_data, fresh))


def _option(name: str, option: Option, source: state.Source, demand: Demand) -> None:
    given = source.options.get(name)
    now = demand.detected.get(name) if given is None else given

    def store(value: Any) -> None:
        uploads.attempt(uploads.open_data, source, **{name: value})

    bound = partial(controls.bound, label=option.label, key=f"read_{name}", store=store, help=option.help)
    typed: dict[str, Any] = {
        "accept_new_options": not demand.columns,
        "placeholder": "None" if demand.columns else "Type a name",
    }
    if option.kind == "columns":
        chosen = [
            part for part in (now if isinstance(now, list | tuple) else [now]) if part not in (None, "")
        ]
        bound(st.multiselect, now=chosen, options=list(dict.fromkeys([*demand.columns, *chosen])), **typed)
    elif option.kind == "number":
        bound(st.number_input, now=now, min_value=0, step=1, placeholder="Detect")
    elif option.kind == "text":
        bound(st.text_input, now=now or "")
    else:
        names = {"sheet": demand.sheets, "column": demand.columns}.get(option.kind, ())
        texts = {"": "None"} if option.kind == "column" else {}
        texts |= {value: value for value in names} | dict(option.choices)
        texts |= {} if now is None or now in texts else {now: str(now)}
        more: dict[str, Any] = (
            {"accept_new_options": True} if option.kind in ("sheet", "column") and not names else {}
        )
        bound(
            st.selectbox,
            now=now,
            options=list(texts),
            format_func=lambda v: texts.get(v, v),
            placeholder="Detect",
            **more,
        )


def period_range() -> None:
    now = state.session()
    labels, shown = all_periods(now.origin.whole), all_periods(now.scenario.demand)

    def choose(first: str, last: str) -> None:
        try:
            demand = select_periods(now.origin.whole, first, last)
        except InputError as error:
            now.pending = state.Pending(error)
        else:
            state.show_data(state.scenario().replace(demand=demand, sample=None), now.origin)

    left, right = st.columns(2)
    with left:
        controls.bound(
            st.selectbox, "Plan from", "first", shown[0], lambda v: choose(v, shown[-1]), options=labels
        )
    with right:
        controls.bound(st.selectbox, "Plan to", "last", shown[-1], partial(choose, shown[0]), options=labels)


def editor() -> None:
    scenario = state.scenario()
    item, alone = scenario.current, len(scenario.demand.items) == 1
    table = tables.demand_table(item)
    config: dict[str, Any] = {name: FIELDS[name].label for name in table.columns[2:]}
    # Items share their periods, so only a lone item's can be renamed, added or removed.
    config["period"] = st.column_config.TextColumn(item.period_unit.capitalize(), disabled=not alone)
    config["demand"] = st.column_config.NumberColumn("Demand", min_value=0.0)
    with st.form(f"edit_{state.session().edition}", border=False):
        edited = st.data_editor(
            table, column_config=config, hide_index=True, num_rows="dynamic" if alone else "fixed"
        )
        applied = st.form_submit_button("Apply changes")
    if applied and not edited.equals(table):
        with show.errors_in_place():
            items = tuple(
                _edited(item, edited) if other is item else other for other in scenario.demand.items
            )
            notices = tuple(
                dict.fromkeys([*scenario.demand.notices, f"The table of {item.code} was edited."])
            )
            uploads.change_data(dataclasses.replace(scenario.demand, items=items, notices=notices))
            st.rerun()


def _edited(item: Item, table: pd.DataFrame) -> Item:
    labels = ["" if pd.isna(label) else str(label).strip() for label in table["period"]]
    for row, repeated in enumerate(pd.Series(labels).duplicated(), 1):
        if repeated or not labels[row - 1]:
            raise InputError(f"Row {row} needs a period name of its own, but has {labels[row - 1]!r}.")
    demand, terms = validation.demand(table["demand"].tolist()), dict(item.stated)
    for name in table.columns[2:]:
        cells = [None if pd.isna(cell) else cell for cell in table[name].tolist()]
        terms[name] = validation.term(FIELDS[name], cells, len(labels))
    return dataclasses.replace(item, periods=tuple(labels), demand=demand, stated=terms)


def other_sources() -> None:
    def paste() -> None:
        uploads.attempt(uploads.open_data, state.Source("Pasted table", st.session_state["pasted"].encode()))

    with st.form("paste", border=False):
        st.text_area(
            "Paste a table from a spreadsheet", key="pasted", placeholder="Week\tDemand\n1\t90\n2\t120"
        )
        st.form_submit_button("Use this table", on_click=paste)
    uploads.uploader(
        "Add each item's terms from a second file",
        "terms_upload",
        uploads.open_terms,
        uploads.TABLE_TYPES,
        help="One row per item, with its code and columns such as MOQ, unit cost or pack size.",
    )
    st.markdown(":small[Templates]")
    with st.container(horizontal=True):
        for ending, (label, columns) in tables.TEMPLATES.items():
            show.download(
                label, partial(spreadsheets.csv_bytes, pd.DataFrame(columns)), "template", f"{ending}.csv"
            )
