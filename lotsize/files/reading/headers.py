"""What a header says about its column."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from lotsize.files.reading import vocabulary
from lotsize.model.fields import FIELDS

TIME_ROLES = ("date", "period", *vocabulary.TIME_UNITS)
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_LONGEST_HEADER = 200
_SHORTEST_STEM = 5


@dataclass(frozen=True)
class Meaning:
    """A header's role, with its field or kind of demand in `detail`.

    The roles are "term", "demand", "item", those of TIME_ROLES, "total", "index", "measure", "money",
    "group" (a customer, a warehouse, an order number), "other", "vague", and "" for an unknown header.
    `exact` is false when only a part of the header was recognised.
    """

    role: str = ""
    detail: str = ""
    exact: bool = False


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(sign for sign in letters if not unicodedata.combining(sign))


def words(text: str) -> list[str]:
    return _WORD.findall(fold(_CAMEL.sub(" ", text[:_LONGEST_HEADER])))


def squash(text: str) -> str:
    """A header without case, accents, spacing or punctuation."""
    return "".join(words(text))


@cache
def known(listing: str) -> frozenset[str]:
    """One of the vocabulary's lists, in the form that `squash` gives."""
    return frozenset(fold(listing).replace("_", "").split())


@cache
def time_units() -> dict[str, str]:
    return {word: unit for unit, listing in vocabulary.TIME_UNITS.items() for word in known(listing)}


@cache
def _terms() -> dict[str, str]:
    names = {squash(text): name for name, field in FIELDS.items() for text in (name, field.label)}
    return names | {word: name for name, listing in vocabulary.TERMS.items() for word in known(listing)}


_DEMANDS = (
    (vocabulary.FORECAST, "demand", "forecast"),
    (vocabulary.DEMAND, "demand", "demand"),
    (vocabulary.QUANTITY, "demand", "quantity"),
    (vocabulary.SALES, "demand", "sales"),
)
_TIMES = tuple((listing, unit, "") for unit, listing in vocabulary.TIME_UNITS.items())
_WHOLE = (
    *_DEMANDS,
    *_TIMES,
    (vocabulary.DATE, "date", ""),
    (vocabulary.PERIOD, "period", ""),
    (vocabulary.ITEM_CODE, "item", "code"),
    (vocabulary.ITEM_VAGUE, "item", "vague"),
    (vocabulary.TOTAL, "total", ""),
    (vocabulary.INDEX, "index", ""),
    (vocabulary.MEASURE, "measure", ""),
    (vocabulary.VAGUE, "vague", ""),
)


def mentions(parts: list[str], listing: str) -> bool:
    """Whether one of the words is on the list, or is a compound that ends in one (Bestellmenge)."""
    stems = known(listing)
    return any(
        part in stems or any(part[start:] in stems for start in range(3, len(part) - _SHORTEST_STEM + 1))
        for part in parts
    )


def _term(parts: list[str]) -> str:
    """The field that the words name, whatever unit follows: "holding cost per unit per week"."""
    fillers = known("per in pro par por en je item order calendar working business period periods")
    units = fillers | known(vocabulary.UNITS) | known(vocabulary.CURRENCIES)
    for end in range(len(parts), 0, -1):
        if name := _terms().get("".join(parts[:end])):
            return name
        if parts[end - 1] not in units and parts[end - 1] not in time_units():
            break
    return ""


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    parts = words(header)
    bare = words(_BRACKETS.sub(" ", header[:_LONGEST_HEADER])) or parts
    if name := _term(bare):
        return Meaning("term", name, exact=True)
    priced = any(unicodedata.category(sign) == "Sc" for sign in header[:_LONGEST_HEADER])
    priced = priced or not known(vocabulary.MONEY).isdisjoint(set(parts) - set(bare))
    if "%" in header:
        return Meaning("other")
    # Joined up, "Demand A" would be Spanish.
    if not priced and not (len(bare) == 2 and bare[1] in tuple("abcdes")):
        for listing, role, detail in _WHOLE:
            if "".join(bare) in known(listing):
                return Meaning(role, detail, exact=True)
    if header.strip() in ("#", "№"):
        return Meaning("index", exact=True)
    return _partial_meaning(bare, priced)


def _partial_meaning(parts: list[str], priced: bool) -> Meaning:
    demand = next((detail for listing, _, detail in _DEMANDS if mentions(parts, listing)), "")
    numbered = mentions(parts, vocabulary.NUMBERING)
    if mentions(parts, vocabulary.DATE) and not (demand and "data" in parts[1:]):
        return Meaning("date")
    if priced or mentions(parts, vocabulary.MONEY):
        return Meaning("money", demand)
    if (mentions(parts, vocabulary.OTHER) and not (numbered and "stock" in parts)) or parts[-2:] == [
        "on",
        "order",
    ]:
        return Meaning("other")
    if mentions(parts[-1:], vocabulary.GROUP) or (not demand and mentions(parts, vocabulary.GROUP)):
        return Meaning("group")
    if _is_document(parts, numbered) and demand in ("", "sales"):
        return Meaning("group")
    unit = next((time_units()[part] for part in reversed(parts) if part in time_units()), "")
    if unit and parts[-1] in time_units() and demand in ("sales", "forecast") and len(parts) == 2:
        return Meaning(unit)
    if demand:
        return Meaning("demand", demand)
    if item := _item_detail(parts, numbered):
        return Meaning("item", item, exact=item != "partial")
    if unit or mentions([part for part in parts if len(part) > 1], vocabulary.PERIOD):
        return Meaning(unit or "period")
    return Meaning("total" if has_total(parts) else "")


def _is_document(parts: list[str], numbered: bool) -> bool:
    if mentions(parts, vocabulary.ITEM_CODE):
        return False
    if len(parts) == 1 and _compound(parts[0], vocabulary.DOCUMENT, vocabulary.NUMBERING):
        return True
    if numbered:
        return mentions(parts, vocabulary.DOCUMENT)
    return mentions(parts[-1:], vocabulary.DOCUMENT)


def _compound(word: str, heads: str, tails: str) -> bool:
    """Whether a word such as Artikelnummer or Auftragsnr joins a word of each list."""
    return any(
        word[:cut] in known(heads) and not known(tails).isdisjoint((word[cut:], word[cut:].removeprefix("s")))
        for cut in range(2, len(word))
    )


def _item_detail(parts: list[str], numbered: bool) -> str:
    """ "code" for Item no, "name" for Product name, "partial" for Product A, which may be an item itself."""
    for tails, detail in ((vocabulary.NAMING, "name"), (vocabulary.NUMBERING, "code")):
        if _compound("".join(parts), vocabulary.ITEM_CODE, tails):
            return detail
    if not mentions(parts, vocabulary.ITEM_CODE):
        return ""
    if mentions(parts, vocabulary.NAMING):
        return "name"
    return "code" if numbered else "partial"


def has_total(parts: list[str]) -> bool:
    """Whether the words start or end with one for a total."""
    return not known(vocabulary.TOTAL).isdisjoint(parts[:1] + parts[-1:])


def unit_of_time(header: str) -> str:
    """The unit that a header such as "Lead time (days)" states, if any."""
    return next((time_units()[part] for part in words(header) if part in time_units()), "")
