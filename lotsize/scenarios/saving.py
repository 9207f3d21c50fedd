"""The one format of scenario files and links. docs/scenarios.md describes it.

Whatever any release wrote must open in every later one: add a version and a migration, and never
change what a version means.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.model import validation
from lotsize.model.fields import FIELDS
from lotsize.runtime.limits import exceeded, limit
from lotsize.scenarios.samples import SAMPLES, sample_demand
from lotsize.scenarios.scenario import MAX_KEPT, PAGES, Scenario
from lotsize.stated.items import Demand, Item
from lotsize.stated.settings import check_setting

FORMAT, VERSION = "lotsize-scenario", 1
LINK_PARAMETER = "scenario"
MAX_LINK_CHARACTERS = 8_000
_MAX_LINK_BYTES = 2_000_000  # unpacked
_UNITS = ("day", "week", "month", "quarter", "year", "period")


def to_json(scenario: Scenario, sample_by_name: bool = False) -> bytes:
    calendars: dict[tuple[str, ...], int] = {}

    def pack(item: Item) -> dict[str, Any]:
        return {
            "code": item.code,
            "calendar": calendars.setdefault(item.periods, len(calendars)),
            "period_unit": item.period_unit,
            "demand": _plain(item.demand),
            "terms": _plain(item.terms),
        }

    by_name = sample_by_name and scenario.sample is not None
    document = {
        "format": FORMAT,
        "version": VERSION,
        "page": scenario.page,
        "name": scenario.name,
        "sample": scenario.sample,
        "item": scenario.current.code,
        "settings": _plain(scenario.settings),
        "overridden": sorted(scenario.overridden),
        "min_order_periods": scenario.min_order_periods,
        "view": scenario.view,
        "notices": [] if by_name else list(scenario.demand.notices),
        "kept": {name: pack(item) for name, item in scenario.kept.items()},
        "items": None if by_name else [pack(item) for item in scenario.demand.items],
        "calendars": list(calendars),
    }
    return json.dumps(document, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode(
        errors="replace"
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(cell) for key, cell in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(cell) for cell in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def to_link(scenario: Scenario, address: str) -> str | None:
    """A link to the scenario on the page at `address`, or None if it would be too long."""
    if (
        scenario.sample is None
        and sum(len(item.demand) for item in scenario.demand.items) > _MAX_LINK_BYTES // 2
    ):
        return None
    document = to_json(scenario, sample_by_name=True)
    token = base64.urlsafe_b64encode(zlib.compress(document, 9)).decode().rstrip("=")
    link = f"{address}?{LINK_PARAMETER}={token}"
    return link if len(link) <= MAX_LINK_CHARACTERS and len(document) <= _MAX_LINK_BYTES else None


def from_token(token: str) -> Scenario:
    """Open the value of a link's parameter."""
    if len(token) > MAX_LINK_CHARACTERS:
        raise InputError(f"The link is longer than the limit of {MAX_LINK_CHARACTERS:,} characters.")
    unpacker = zlib.decompressobj()
    try:
        document = unpacker.decompress(base64.urlsafe_b64decode(token + "=="), _MAX_LINK_BYTES + 1)
    except (ValueError, zlib.error):
        document = b""
    if len(document) > _MAX_LINK_BYTES:
        raise InputError(f"The link unpacks to more than the limit of {_MAX_LINK_BYTES:,} bytes.")
    if not unpacker.eof:
        raise InputError("The link is damaged or cut short. Ask for it again, or for the scenario file.")
    return from_json(document)


def from_json(data: bytes) -> Scenario:
    if len(data) > limit("upload_mb") * 2**20:
        raise exceeded("upload_mb", f"The scenario has {len(data) / 2**20:,.1f} MB")
    try:
        document = json.loads(data, parse_constant=_finite, parse_float=_finite)
        json.dumps(document, ensure_ascii=False).encode()  # refuses half a Unicode character
    except (ValueError, RecursionError) as error:
        raise InputError(f"The scenario is damaged: it is not valid JSON ({error}).") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'This is not a lotsize scenario: it has no "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"The scenario has format version {version}, but this release reads up to {VERSION}. "
            "Upgrade lotsize."
        )
    if type(version) is not int or version < 1:
        raise _damaged("version", "must be a whole number from 1")
    return _version_1(document)


def _finite(text: str) -> float:
    if not np.isfinite(value := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return value


def _damaged(place: str, fault: str) -> InputError:
    return InputError(f"The scenario is damaged: {place} {fault}.")


def _typed(value: Any, place: str, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise _damaged(place, "is missing or of the wrong type")
    return value


def _texts(values: Any, place: str) -> tuple[str, ...]:
    return tuple(_typed(value, place, str) for value in _typed(values, place, list))


def _fields(names: Any, place: str) -> Any:
    if unknown := set(names) - FIELDS.keys():
        raise _damaged(place, f"has the unknown field {min(unknown)!r}")
    return names


def _version_1(document: dict[str, Any]) -> Scenario:
    def entry(key: str, *kinds: type) -> Any:
        return _typed(document.get(key, ...), key, *kinds)

    settings = _fields(entry("settings", dict), "settings")
    if missing := FIELDS.keys() - settings.keys():
        raise _damaged("settings", f"has no {min(missing)}")
    if (page := entry("page", str)) not in PAGES:
        raise _damaged("page", f"is {page!r}")
    if (sample := entry("sample", str, type(None))) not in (None, *SAMPLES):
        raise _damaged("sample", f"is {sample!r}")
    if len(entry("kept", dict)) > MAX_KEPT:
        raise _damaged("kept", f"has more than {MAX_KEPT} scenarios")
    calendars = [_texts(calendar, "calendars") for calendar in entry("calendars", list)]
    if entry("items", list, type(None)) is None and sample is not None:
        demand = sample_demand(sample)
    else:
        demand = Demand(_items(entry("items", list), calendars), _texts(document.get("notices"), "notices"))
    if entry("item", str) not in (item.code for item in demand.items):
        raise _damaged("item", "is not among the items")
    periods = entry("min_order_periods", int, float, type(None))
    return Scenario(
        demand,
        entry("name", str),
        sample,
        document["item"],
        {name: check_setting(name, settings[name]) for name in FIELDS},
        frozenset(_fields(_texts(document.get("overridden"), "overridden"), "overridden")),
        None if periods is None else validation.number("min_order_periods", periods),
        page,
        entry("view", dict),
        {
            _typed(name, "kept", str): _item(item, "kept", calendars)
            for name, item in document["kept"].items()
        },
    )


def _items(entries: list[Any], calendars: list[tuple[str, ...]]) -> tuple[Item, ...]:
    if len(entries) > limit("items"):
        raise exceeded("items", f"The scenario has {len(entries):,} items")
    items = tuple(_item(entry, f"item {position}", calendars) for position, entry in enumerate(entries, 1))
    if (cells := sum(len(item.demand) for item in items)) > limit("cells"):
        raise exceeded("cells", f"The scenario has {cells:,} values of demand")
    if len({item.code for item in items}) < len(items):
        raise _damaged("items", "has a code twice")
    return items


def _item(entry: Any, place: str, calendars: list[tuple[str, ...]]) -> Item:
    """An item. Its terms need only the right shape: a bad value costs that item alone its plan."""
    _typed(entry, place, dict)
    demand = validation.demand(_typed(entry.get("demand"), f"the demand of {place}", list))
    calendar = _typed(entry.get("calendar"), f"the calendar of {place}", int)
    if not 0 <= calendar < len(calendars) or len(calendars[calendar]) != len(demand):
        raise _damaged(place, "does not match its calendar")
    if entry.get("period_unit") not in _UNITS:
        raise _damaged(place, "has no valid period_unit")
    terms = dict(_fields(_typed(entry.get("terms"), f"the terms of {place}", dict), place))
    for name, value in terms.items():
        if FIELDS[name].per_period and isinstance(value, list):
            if len(value) != len(demand) or set(map(type, value)) - {int, float, type(None)}:
                raise _damaged(f"{name} of {place}", "needs one number per period")
            terms[name] = tuple(value)
        elif name == "price_breaks":
            for pair in _typed(value, f"{name} of {place}", list):
                if type(pair) is not list or len(pair) != 2 or set(map(type, pair)) - {int, float}:
                    raise _damaged(f"{name} of {place}", "needs pairs of numbers")
            terms[name] = tuple(map(tuple, value))
        else:
            _typed(value, f"{name} of {place}", int, float, bool, str, type(None))
    code = _typed(entry.get("code"), f"the code of {place}", str)
    return Item(code, calendars[calendar], demand, entry["period_unit"], terms)
