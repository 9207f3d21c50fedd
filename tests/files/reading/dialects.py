"""Known demand, written in a dialect drawn at random."""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

from tests.files.reading.helpers import xlsx

HEADERS = [
    ("item", "period", "demand"),
    ("SKU", "Date", "Qty"),
    ("Artikel-Nr.", "Datum", "Menge"),
    ("Référence", "Période", "Ventes"),
    ("PRODUCT_CODE", "WHEN", "UNITS SOLD"),
]
CODES = [("007", "012", "0450"), ("A-1", "B,2", "C;3"), ("Café", "Größe M", 'Pipe 2"'), ("P1", "P2", "P3")]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d", "%Y/%m/%d 08:00"]
SPELLINGS = {
    "day": DATES,
    "week": [*DATES, "%G-W%V", "KW %V/%G"],
    "month": [*DATES, "%Y-%m", "%b-%y", "%B %Y", "%m/%Y", "%YM%m"],
}


@dataclass
class Written:
    data: bytes
    demand: dict
    answers: dict


def _days(rng, unit, length):
    start = date(rng.randint(1995, 2030), rng.randint(1, 12), 1 if unit == "month" else rng.randint(1, 28))
    if unit == "month":
        months = range(start.month - 1, start.month - 1 + length)
        return [date(start.year + month // 12, month % 12 + 1, 1) for month in months]
    return [start + timedelta(step * (7 if unit == "week" else 1)) for step in range(length)]


def _speller(rng, decimal, places):
    group = rng.choice(["", "", " ", "'", "," if decimal == "." else "."])
    fixed, dress = rng.random() < 0.5, rng.choice(["{}", "{}", " {} ", "${}", "{} €"])

    def spell(value):
        text = f"{value:,.{places}f}"
        text = text.rstrip("0").rstrip(".") if places and not fixed else text
        return dress.format(text.translate({ord(","): group, ord("."): decimal}))

    return spell


def _rows(rng, layout, header, labels, demand, spell):
    """The header and the rows, with a period of no demand left out here and there."""
    kept = [at for at in range(len(labels)) if at != 3 or any(series[at] for series in demand.values())]
    if layout == "across":
        rows = [[code, *(spell(series[at]) for at in kept)] for code, series in demand.items()]
        return [header[0], *(labels[at] for at in kept)], rows
    if layout == "long":
        rows = [[code, labels[at], spell(series[at])] for code, series in demand.items() for at in kept]
        return list(header), rows
    rows = [[labels[at], *(spell(series[at]) for series in demand.values())] for at in kept]
    return [header[1], *demand], rows


def write(rng):
    layout, unit = rng.choice(["single", "long", "across", "columns"]), rng.choice(list(SPELLINGS))
    header, spelling = rng.choice(HEADERS), rng.choice(SPELLINGS[unit])
    labels = [day.strftime(spelling) for day in _days(rng, unit, rng.randint(6, 20))]
    codes = header[2:] if layout == "single" else rng.choice(CODES)[: rng.randint(2, 3)]
    places, most, gap = rng.choice([0, 0, 1, 2, 3]), rng.choice([9, 900, 90_000, 5e6]), rng.random() < 0.5
    demand = {code: [round(rng.uniform(0, most), places) for _ in labels] for code in codes}
    for series in demand.values():
        series[3] *= not gap
    decimal, workbook = rng.choice(".,"), rng.random() < 0.08
    spell = float if workbook else _speller(rng, decimal, places)
    top, rows = _rows(rng, layout, header, labels, demand, spell)
    if rng.random() < 0.4:
        rng.shuffle(rows)
    if rng.random() < 0.3:
        name, cell = rng.choice([("Warehouse", "North"), ("Stock", "17"), ("Comment", "")])
        top, rows = [*top, name], [[*row, cell] for row in rows]
    if layout in ("single", "long") and rng.random() < 0.3:
        total = spell(sum(map(sum, demand.values())))
        rows.append([rng.choice(["Total", "Summe", ""]), *[""] * (layout == "long"), total])
    if rng.random() < 0.2:
        rows.insert(rng.randrange(len(rows)), [])
    above = rng.choice([[], [], [["Sales report"], []], [["Exported:", "2026-03-01"], ["Plant", "1000"], []]])
    rows = [*above, top, *rows, *rng.choice([[], [], [[], ["Source: the ERP"]]])]
    answers = {"decimal": decimal, "day_first": not spelling.startswith("%m"), "year_first": False}
    answers["demand_column"] = list(codes) if layout == "columns" else None
    return Written(xlsx(Data=rows) if workbook else _delimited(rng, rows), demand, answers)


def _delimited(rng, rows):
    width = max(map(len, rows)) * (rng.random() < 0.5)
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
