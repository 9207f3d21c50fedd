"""A file's own first rows as HTML, one column at a time, so that a menu can stand above each."""

from collections.abc import Iterable
from html import escape

from lotsize.files.reading import Preview

_LONGEST = 200


def _column(header: str, cells: Iterable[str], preview: Preview, kind: str, about: str = "") -> str:
    def cell(text: str, css: str, title: str = "") -> str:
        text = text[:_LONGEST]
        return f'<div class="{css}" title="{escape(title or text)}">{escape(text) or "&nbsp;"}</div>'

    rows = (
        cell(text, "left-out" * bool(why), why) for text, why in zip(cells, preview.left_out, strict=True)
    )
    return f'<div class="file-column {kind}">{cell(header, "name", about)}{"".join(rows)}</div>'


def cells(preview: Preview, position: int) -> str:
    kind = "ignored" if preview.roles[position] == "ignored" else "used"
    own = (row[position] for row in preview.rows)
    return _column(preview.columns[position], own, preview, kind, preview.reasons[position])


def row_numbers(preview: Preview) -> str:
    return _column("Row", map(str, preview.lines), preview, "numbers")
