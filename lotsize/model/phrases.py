"""Small pieces of messages."""

from collections.abc import Sequence
from typing import SupportsInt

_LONGEST = 60


def quote(text: str) -> str:
    """A cell's text, short and on one line."""
    shown = " ".join("".join(sign if sign.isprintable() else " " for sign in text[: 2 * _LONGEST]).split())
    return f'"{shown}"' if len(shown) <= _LONGEST else f'"{shown[: _LONGEST - 3]}..."'


def count(number: SupportsInt, noun: str) -> str:
    return f"{int(number):,} {noun}" + ("" if int(number) == 1 else "s")


def named_period(label: str, unit: str) -> str:
    """How a sentence names a period: "week 3", "month 2026-04"."""
    return label if label.lower().startswith(unit) else f"{unit} {label}"


def some(words: Sequence[object], most: int = 6) -> str:
    """ "a, b and c", or the first few and how many more there are."""
    shown = [str(word) for word in words[:most]]
    if len(words) > most:
        shown.append(f"{len(words) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(texts: Sequence[str], most: int = 6) -> str:
    return some([*map(quote, texts[:most]), *texts[most:]], most)


def letter(position: int) -> str:
    """A spreadsheet's name for the column at a 0-based position."""
    rest, last = divmod(position, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)
