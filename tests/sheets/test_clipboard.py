from datetime import time
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.sheets.layout.worksheets import has_series
from terminal.sheets.reading.files import CellError, cell_text, read_clipboard, read_tables
from terminal.sheets.reading.numbers import AmbiguousMark, read_numbers

EXCEL = b"""<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="S"><Table ss:ExpandedColumnCount="4" ss:ExpandedRowCount="4">
<Row><Cell ss:MergeAcross="1"><Data ss:Type="Number">1.2000000000000002</Data></Cell>
<Cell><Data ss:Type="DateTime">1899-12-31T00:15:00.000</Data></Cell></Row>
<Row ss:Index="3"><Cell ss:Index="2"><Data ss:Type="Error">#N/A</Data></Cell>
<Cell><Data ss:Type="DateTime">1900-01-01T00:00:00.000</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def numbers(text, decimal=None):
    rows = read_numbers(read_clipboard(text), decimal)
    return [[None if value is None else f"{value:.2f}" for value in row] for row in rows]


def test_excels_own_format_comes_before_its_text():
    rows = read_clipboard("1.200", EXCEL + b"\0").rows
    assert rows[0] == (Decimal("1.2"), None, time(0, 15), None)
    assert rows[1] == rows[3] == (None,) * 4
    assert (rows[2][1], cell_text(rows[2][2])) == (CellError("#N/A"), "24:00")


def test_that_format_is_read_from_a_file_too():
    assert read_tables(EXCEL)[0].rows[0][0] == Decimal("1.2")


@pytest.mark.parametrize(
    "xml",
    [
        EXCEL[:-30],
        EXCEL.replace(b"<Workbook", b'<!DOCTYPE w [<!ENTITY a "1">]><Workbook'),
        EXCEL.replace(b'ss:Index="3"', b'ss:Index="999999999"'),
        EXCEL.replace(b"1.2000", b"x"),
    ],
    ids=["cut", "DTD", "far", "no number"],
)
def test_text_serves_where_that_format_is_unsound(xml):
    assert read_clipboard("7", xml).rows == (("7",),)


def test_empty_cells_keep_their_places():
    assert numbers("1,5\r\n\r\n2\r\n") == [["1.50"], [None], ["2.00"]]
    assert numbers("\t1,5\n1.200\t\n\t\n") == [[None, "1.50"], ["1200.00", None], [None, None]]
    assert numbers("1 234,5\t0") == [["1234.50", "0.00"]]


def test_faults_that_an_answer_settles():
    with pytest.raises(AmbiguousMark, match="Cell A2"):
        numbers("5\n1.200")
    assert numbers("5\n1.200", decimal=".") == [["5.00"], ["1.20"]]


def test_other_faults_come_first():
    with pytest.raises(UserError, match="B1: “x” is not") as raised:
        numbers("1.200\tx")
    assert raised.type is UserError


@pytest.mark.parametrize(
    ("text", "is_sheet"),
    [
        ("Ora\tMW\n1\t2", True),
        ("interval,price,quantity\n1,2,3", True),
        ("Title\nInterval\t100\n1\t2", True),
        ("1\t2\n3\t4", False),
        ("\t100\n1\t2", False),
        ("MW\n1,5", False),
        ("", False),
    ],
)
def test_a_header_makes_pasted_cells_a_sheet(text, is_sheet):
    assert has_series(read_clipboard(text)) is is_sheet
