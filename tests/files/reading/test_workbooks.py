"""xlsx, xls, ods, and web pages that call themselves workbooks."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from lotsize.errors import InputError, LimitError
from tests.files.reading.helpers import quantities, question, read, saved, series, told, xlsx

ROWS = [["SKU", "Date", "Qty"], ["007", date(2026, 1, 5), 25.461], [12, datetime(2026, 1, 6, 9, 30), 1.125]]


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    dated = xlwt.easyxf(num_format_str="dd/mm/yy")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *[dated] * isinstance(cell, date))
    return saved(book)


def ods(rows, repeats=1):
    book = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="Data")
    for cells in rows:
        row = table.TableRow(numberrowsrepeated=repeats)
        for value in cells:
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string", numbercolumnsrepeated=repeats)
                cell.addElement(text.P(text=value))
            elif isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            else:
                cell = table.TableCell(valuetype="float", value=value)
            row.addElement(cell)
        row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(row)
    # LibreOffice pads a sheet to its full size in this way.
    padding = table.TableRow(numberrowsrepeated=1_000_000)
    padding.addElement(table.TableCell(numbercolumnsrepeated=16_000))
    sheet.addElement(padding)
    book.spreadsheet.addElement(sheet)
    return saved(book)


def rewritten(book, part, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("write", [lambda rows: xlsx(Data=rows), xls, ods], ids=["xlsx", "xls", "ods"])
def test_stored_numbers_and_dates_are_never_in_doubt(write):
    demand = read(write(ROWS))
    assert quantities(demand) == {"007": [25.461, 0], "12": [0, 1.125]}
    assert demand.items[0].periods == ("2026-01-05", "2026-01-06")
    assert demand.sheets == ("Data",)


def test_numbers_stored_as_text_may_be():
    assert question(xlsx(Data=[["Qty"], ["25.461"], [1.5]]))[0] == "decimal"


def test_dates_as_headers():
    book = xlsx(Data=[["SKU", date(2026, 1, 1), date(2026, 3, 1)], ["A", 1, 2]])
    assert series(book) == [1, 0, 2]


def test_the_table_is_found_behind_a_cover_and_other_tables():
    cover = [["Sales report"], ["Created", date(2026, 1, 5)], ["Plant", 1000]]
    demand = read(xlsx(Cover=cover, Empty=[], Terms=[["SKU", "MOQ"], ["007", 5]], Data=ROWS))
    assert demand.detected["sheet"] == "Data"
    assert told(demand, "Cover")


def test_two_tables_are_a_question_unless_one_is_hidden():
    book = xlsx(North=ROWS, South=ROWS[:1] + [["X", date(2026, 1, 5), 3]] * 2)
    assert question(book) == ("sheet", ["North", "South"])
    for sheet in ("south", 1, "1"):
        assert quantities(read(book, sheet=sheet)) == {"X": [6]}
    opened = openpyxl.load_workbook(io.BytesIO(book))
    opened["North"].sheet_state = "hidden"
    assert quantities(read(saved(opened))) == {"X": [6]}


@pytest.mark.parametrize(
    ("cell", "message"), [("#N/A", "#N/A"), (True, "TRUE"), ("=1+1", "formula with no result")]
)
def test_cells_that_are_no_numbers_are_named(cell, message):
    with pytest.raises(InputError, match=f"Row 4, column B.*{message}"):
        read(xlsx(Data=[[], ["Week", "Qty"], [1, 1], [2, cell], [3, 5]]))


@pytest.mark.parametrize(
    "page",
    [
        "<html><table><tr><th>SKU<th>Week<th>Qty<tr><td rowspan=2>A&amp;B<td>1<td>1,5<tr><td>2<td>6</table>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="S"><Table>'
        "<Row><Cell><Data>SKU</Data></Cell><Cell ss:Index='3'><Data>W1</Data></Cell>"
        "<Cell><Data>W2</Data></Cell></Row>"
        "<Row><Cell ss:MergeAcross='1'><Data>A&amp;B</Data></Cell>"
        "<Cell><Data ss:Type='Number'>1.500</Data></Cell>"
        "<Cell><Data ss:Type='Number'>6</Data></Cell></Row></Table></Worksheet></Workbook>",
    ],
    ids=["html", "xml"],
)
def test_markup(page):
    assert quantities(read(page.encode())) == {"A&B": [1.5, 6]}


@pytest.mark.parametrize("book", [xlsx(Data=ROWS), xls(ROWS), ods(ROWS)], ids=["xlsx", "xls", "ods"])
def test_a_truncated_workbook_is_refused(book):
    with pytest.raises(InputError, match="damaged"):
        read(book[: len(book) // 3])


def test_a_far_cell_in_an_xls_counts_against_the_limit(monkeypatch):
    monkeypatch.setenv("LOTSIZE_MAX_UPLOAD_MB", "1")
    with pytest.raises(LimitError, match="row 1,001 and column IV"):
        read(xls([*[[]] * 1000, [1] * 256]))


def test_one_far_cell_is_refused_but_far_formatting_is_not():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Data=ROWS)))
    book["Data"]["XFD1048576"].number_format = "0.00"
    assert len(read(saved(book)).items) == 2
    book["Data"]["XFD1048576"] = 1
    with pytest.raises(LimitError, match="row 1,048,576 and column XFD"):
        read(saved(book))


def test_repeat_counts_are_refused_unexpanded():
    with pytest.raises(LimitError, match="cells as far as"):
        read(ods([["x"]], repeats=16_000))


def test_what_a_workbook_unpacks_to_is_limited(monkeypatch):
    monkeypatch.setenv("LOTSIZE_MAX_UPLOAD_MB", "1")
    padded = rewritten(xlsx(Data=ROWS), "sheet1.xml", lambda xml: xml + b" " * 9_000_000)
    with pytest.raises(LimitError, match="unpacks"):
        read(padded)
