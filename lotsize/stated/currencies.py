"""The one currency of a set of terms. Nothing is ever converted, so two currencies are an error."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lotsize.errors import InputError
from lotsize.model.phrases import quote
from lotsize.stated.units import Stated, currency_codes, read_unit

ANY_MONEY = "¤"


def currency_of(*terms: Mapping[str, Any]) -> str:
    """The label that the terms give their money, or "" if they give none."""
    labels = {label: name for each in terms for name, label in _labels(each)}
    if len(labels) > 1 and not frozenset.intersection(*map(currency_codes, labels)):
        first, *others = labels
        other = next((o for o in others if currency_codes(o).isdisjoint(currency_codes(first))), others[0])
        raise InputError(
            f"The terms mix currencies: {labels[first]} says {quote(first)} and {labels[other]} says "
            f"{quote(other)}. Nothing is converted, so give every sum in one currency."
        )
    return next(iter(labels), "")


def _labels(terms: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if terms.get("currency"):
        yield "currency", terms["currency"]
    for name, value in terms.items():
        if isinstance(value, Stated | tuple):
            for text in _units([value]):
                unit = read_unit(text)
                if unit and unit.head and unit.head.kind == "money" and unit.head.name != ANY_MONEY:
                    yield name, unit.head.name


def _units(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, Stated):
            yield value.unit
        elif isinstance(value, tuple):
            yield from _units(value)
