"""The sidebar's control for each field of the model."""

from functools import partial
from typing import Any

import streamlit as st

from lotsize.errors import InputError
from lotsize.files.writing.tables import term_text
from lotsize.model.fields import DISCOUNTS, MAIN, Field
from lotsize.model.quantities import MAX_QUANTITY
from lotsize.model.validation import MAX_RATE
from lotsize.stated.settings import SPARSE, check_setting, parse_setting, setting_text
from lotsize.ui import controls, show, state
from lotsize.views import wording

_SLIDER_STEPS = 200
_USUAL_MINIMUM_PERIODS = 4.0


def draw(field: Field) -> None:
    scenario = state.scenario()
    item = scenario.current
    title = field.title(item.period_unit)
    with st.container(key=f"term_{field.name}"):
        if field.name in item.terms and _from_file(field, item.terms[field.name]):
            # On Portfolio, the setting still serves the items for which the file has no value.
            if scenario.page != "portfolio" or all(
                field.name in other.terms for other in scenario.demand.items
            ):
                return
            title += ", where the file has none"
        if field.name == "min_order" and _in_periods(field):
            return
        if field.name == "backlog_cost" and not _late_allowed():
            return
        if field.group == MAIN:
            _slider(field, title, scenario.settings[field.name], field.name)
        else:
            _other(field, title, scenario.settings[field.name])


def _store(name: str, value: Any) -> None:
    """Keep what the user entered. If it cannot be used it stays on screen, with the reason."""
    typos = state.session().typos
    typos.pop(name, None)
    try:
        parsed = parse_setting(name, value) if isinstance(value, str) else value
        state.set_settings(**{name: check_setting(name, parsed)})
    except InputError as error:
        typos[name] = (value, str(error))


def _from_file(field: Field, value: Any) -> bool:
    scenario = state.scenario()

    def switch(use_file: bool) -> None:
        others = state.scenario().overridden - {field.name}
        state.update(overridden=others if use_file else others | {field.name})
        state.session().typos.pop(field.name, None)

    label = f"{field.label} from the file: **{show.literal(term_text(field.name, value))}**"
    using = field.name not in scenario.overridden
    help_text = f"{field.help} Switch this off to set it here instead."
    return controls.bound(st.toggle, label, f"file_{field.name}", using, switch, help=help_text)


def _in_periods(field: Field) -> bool:
    """Offer the minimum as periods of average demand, which suits a catalogue; say if it is in use."""
    scenario = state.scenario()
    periods, unit = scenario.min_order_periods, scenario.current.period_unit
    if periods is None and len(scenario.demand.items) == 1:
        return False
    controls.bound(
        st.toggle,
        f"Minimum in {unit}s of demand",
        "in_periods",
        periods is not None,
        lambda on: state.update(min_order_periods=_USUAL_MINIMUM_PERIODS if on else None),
        help=f"Give each item a minimum of so many {unit}s of its own average demand.",
    )
    if periods is not None:
        _slider(field, f"{field.label} ({unit}s of average demand)", periods, "min_order_periods")
    return periods is not None


def _late_allowed() -> bool:
    def switch(allowed: bool) -> None:
        settings = state.scenario().settings
        if allowed:
            state.set_settings(
                backlog_cost=st.session_state.get("last_late_cost", 3 * settings["holding_cost"] or 1.0)
            )
        else:
            st.session_state["last_late_cost"] = settings["backlog_cost"]
            state.set_settings(backlog_cost=None)

    allowed = state.scenario().settings["backlog_cost"] is not None
    help_text = "Demand may wait for a later order (backlog), at the late cost. All of it is met by the end."
    return controls.bound(st.toggle, "Allow late delivery", "late_allowed", allowed, switch, help=help_text)


def _slider_end(name: str, value: float) -> float:
    """Follows the data, then holds still while sliders move; a typed value may stretch it."""
    ends, scenario = state.session().slider_ends, state.scenario()
    if name not in ends:
        demand, holding = scenario.current.demand, scenario.settings["holding_cost"]
        suggested = {
            "min_order": min(12 * demand.mean(), demand.sum()),
            "min_order_periods": 20,
            "setup_cost": max(3 * value, 8 * holding * demand.mean()) or 1000,
        }
        ends[name] = wording.round_up(float(suggested.get(name, 3 * value or 10)))
    if value > ends[name]:
        ends[name] = wording.round_up(value)
    return ends[name]


def _slider(field: Field, title: str, value: float, name: str) -> None:
    """A slider, beside a box for an exact value."""
    value, end = float(value), _slider_end(name, value)
    whole = (
        field.kind == "quantity" and name == field.name and not (state.scenario().current.demand % 1).any()
    )
    step = max(end / _SLIDER_STEPS, 1.0 if whole else 0.0)
    end = min(end, most := MAX_RATE if field.kind == "money" else MAX_QUANTITY)

    def store(new: float) -> None:
        if name == field.name:
            _store(name, new)
        else:
            state.update(min_order_periods=new)

    st.markdown(f":small[{title}]", help=field.help)
    shared = {"min_value": 0.0, "step": step, "label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"pair_{name}"):
        controls.bound(
            st.slider, title, f"slide_{name}", value, store, max_value=end, format="localized", **shared
        )
        box = {"max_value": most, "format": controls.number_format(value), "width": 96}
        controls.bound(st.number_input, f"{title}, exact", name, value, store, **box, **shared)


def _other(field: Field, title: str, value: Any) -> None:
    name = field.name
    typed, fault = state.session().typos.get(name, (None, ""))
    bound = partial(controls.bound, label=title, key=name, store=partial(_store, name), help=field.help)
    if field.kind == "switch":
        bound(st.toggle, now=value)
    elif field.kind == "choice":
        texts = dict(zip(DISCOUNTS, ("On all units", "On units above the break"), strict=True))
        bound(st.selectbox, now=value, options=DISCOUNTS, format_func=texts.get)
    elif field.kind == "breaks" or name in SPARSE or field.default is None:
        hint = (
            "such as 500:9.5; 1000:9"
            if field.kind == "breaks"
            else "such as 2:150; 5:200"
            if name in SPARSE
            else "none"
        )
        now = typed if fault else "" if value == field.default else setting_text(value)
        bound(st.text_input, now=now, placeholder=hint)
    elif field.kind == "periods":
        bound(st.number_input, now=typed if fault else value, min_value=0, step=1)
    else:
        now = float(typed if fault else value)
        bound(
            st.number_input,
            now=now,
            step=0.05 if field.kind == "curve" else 1.0,
            format=controls.number_format(now),
        )
    if fault:
        st.error(show.literal(fault))
