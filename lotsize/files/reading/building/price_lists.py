"""A file of terms as systems export it: a row per price tier, per supplier, or per open order."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from lotsize.files.reading.building.terms import Rows, Terms, bounds, build_terms, owners_units, with_unit
from lotsize.files.reading.detection.amounts import FLOWS, Amounts
from lotsize.files.reading.detection.term_rows import Listing
from lotsize.files.reading.draft import Draft
from lotsize.files.reading.formats.grid import Cells
from lotsize.model.phrases import count, quote, quoted, some
from lotsize.model.quantities import Flags, Ints, show
from lotsize.stated.items import Item
from lotsize.stated.terms import ITEM_TERMS

# These describe the buyer's own stock, whoever supplies it.
_OWN = (
    "opening_stock",
    "safety_stock",
    "max_stock",
    "holding_cost",
    "backlog_cost",
    "demand_unit",
    "demand_after",
    *FLOWS,
)


def own_terms(listing: Listing, rows: Rows, draft: Draft) -> list[Terms]:
    """Each item's stock and open orders."""
    columns = {name: amounts for name, amounts in listing.amounts.items() if name in _OWN}
    for name in ("opening_stock", *FLOWS):
        dated = name == "receipts" and listing.due is not None
        if name in columns and listing.places is not None and not dated:
            columns[name] = _once(columns[name], rows.owners * (listing.places.max() + 1) + listing.places)
    if listing.due is None or columns["receipts"].values is None:
        return build_terms(columns, rows, draft)
    orders, due = columns.pop("receipts"), listing.due
    assert orders.values is not None
    for outside, what in (
        (due < 0, "Overdue or undated, so expected in the first period"),
        (due >= len(rows.periods), "Due after the last period, so left out"),
    ):
        if listed := np.flatnonzero(outside & (orders.values > 0)).tolist():
            each = [
                f"{show(orders.values[row])} of {quote(rows.codes[rows.owners[row]])} "
                f"(row {rows.table.lines[row]:,})"
                for row in listed[:6]
            ]
            draft.warn(f"{what}: {some([*each, *listed[6:]])}.")
    orders = _only(orders, due < len(rows.periods))
    receipts = build_terms(
        {"receipts": orders}, replace(rows, slots=due.clip(0, len(rows.periods) - 1)), draft
    )
    return [terms | more for terms, more in zip(build_terms(columns, rows, draft), receipts, strict=True)]


def _only(amounts: Amounts, rows: Flags) -> Amounts:
    return (
        amounts if amounts.values is None else replace(amounts, values=np.where(rows, amounts.values, np.nan))
    )


def _once(amounts: Amounts, places: Ints) -> Amounts:
    """Stock that each row of one item and warehouse repeats is there only once."""
    if amounts.values is None:
        return amounts
    first = np.zeros(len(places), dtype=bool)
    first[
        np.unique(
            np.column_stack([places, np.nan_to_num(amounts.values, nan=np.inf)]), axis=0, return_index=True
        )[1]
    ] = True
    return _only(amounts, first)


def offers_of(listing: Listing, rows: Rows, suppliers: Cells, draft: Draft) -> list[list[Terms]]:
    """For each item, the buying terms of each of its suppliers."""
    columns = {name: one for name, one in listing.amounts.items() if name in ITEM_TERMS and name not in _OWN}
    keys, owners = np.unique(rows.owners * len(suppliers.texts) + suppliers.index, return_inverse=True)
    items = (keys // len(suppliers.texts)).tolist()
    several = len(set(items)) < len(items)
    if not several:
        items, owners = list(range(len(rows.codes))), rows.owners
    by_offer = replace(
        rows, codes=[rows.codes[item] for item in items], owners=owners, noun="offer" if several else "item"
    )
    tiers = _tiers(columns, listing.amounts.get("tier"), by_offer, draft)
    offers: list[list[Terms]] = [[] for _ in rows.codes]
    for item, terms, tier in zip(items, build_terms(columns, by_offer, draft), tiers, strict=True):
        if terms or tier:
            offers[item].append(tier | terms)
    return offers


def _tiers(columns: dict[str, Amounts], tier: Amounts | None, rows: Rows, draft: Draft) -> list[Terms]:
    """The price breaks of each offer. Only its lowest tier stays in the columns of minimum and price."""
    terms: list[Terms] = [{} for _ in rows.codes]
    starts, prices = tier or columns.get("min_order"), columns.get("unit_cost")
    if starts is None or prices is None or starts.values is None or prices.values is None:
        return terms
    quantities = np.where(np.isnan(prices.values), np.nan, np.nan_to_num(starts.values))
    lowest, _ = bounds(rows.owners, quantities, len(rows.codes))
    cheapest, dearest = bounds(rows.owners, prices.values, len(rows.codes))
    higher = (quantities > lowest[rows.owners]) & (tier is not None or (cheapest < dearest)[rows.owners])
    units = owners_units("min_order", starts, rows)
    breaks: defaultdict[int, dict[float, Any]] = defaultdict(dict)
    clashes = set()
    for row in np.flatnonzero(higher).tolist():
        owner, unit = int(rows.owners[row]), prices.units.texts[prices.units.index[row]]
        price = with_unit(float(prices.values[row]), unit)
        if breaks[owner].setdefault(float(quantities[row]), price) != price:
            clashes.add(owner)
    for owner in breaks.keys() - clashes:
        terms[owner]["price_breaks"] = tuple(
            (with_unit(start, units[owner]), breaks[owner][start]) for start in sorted(breaks[owner])
        )
    for owner in np.flatnonzero(lowest > 0).tolist() if tier else []:
        terms[owner]["min_order"] = with_unit(float(lowest[owner]), units[owner])
    for name in {"min_order", "unit_cost"} & columns.keys():
        columns[name] = _only(columns[name], ~higher)
    if breaks:
        draft.note(
            f"Rows of price tiers became price_breaks for {count(len(breaks), rows.noun)}; "
            "the lowest gives the minimum and the price."
        )
    if clashes:
        codes = quoted([rows.codes[owner] for owner in sorted(clashes)])
        draft.warn(f"Price breaks were not used for {codes}: one quantity has several prices.")
    return terms


def preferred_suppliers(listing: Listing, rows: Rows, suppliers: Cells) -> dict[int, str]:
    """For each item that has one, the only supplier with the best rank."""
    if listing.ranks is None:
        return {}
    best, _ = bounds(rows.owners, listing.ranks, len(rows.codes))
    marked = defaultdict(set)
    for row in np.flatnonzero(listing.ranks == best[rows.owners]).tolist():
        marked[int(rows.owners[row])].add(suppliers.texts[suppliers.index[row]])
    return {item: names.pop() for item, names in marked.items() if len(names) == 1}


def with_terms(item: Item, own: Terms, offers: list[Terms], preferred: str) -> Item:
    """The item with a file's terms, which win over those that it had."""
    named = [offer for offer in offers if "supplier" in offer and len(offer) > 1]
    if len(named) < 2:
        # Open orders with several suppliers name none of them as the item's.
        only = named or offers * (len(offers) == 1)
        general = [offer for offer in offers if "supplier" not in offer]
        terms = {name: value for offer in (own, *general, *only) for name, value in offer.items()}
        return (replace(item, offers=()) if named and item.offers else item).with_terms(**terms)
    stated = {**item.stated, **own, **next((offer for offer in offers if "supplier" not in offer), {})}
    supplier = preferred or stated.get("supplier")
    stated.pop("supplier", None)
    if any(offer["supplier"] == supplier for offer in named):
        stated["supplier"] = supplier
    return replace(item, stated=stated, offers=tuple(named))
