"""Excel's "XML Spreadsheet", which it puts on the clipboard and can also save."""

from datetime import datetime

from terminal.errors import UserError
from terminal.sheets.reading.cells import (
    Cell,
    CellError,
    Position,
    Worksheet,
    check_extent,
    number_cell,
    overlaid,
    text_cell,
)
from terminal.sheets.reading.markup import Element, all_text, attributes, elements, local_name
from terminal.sheets.reading.workbooks import moment_cell
from terminal.text import msg


def read_spreadsheet_xml(content: bytes, *, keep_empty: bool = False) -> list[Worksheet]:
    """With `keep_empty`, a table has the size of the copied range even where its edge is empty."""
    try:
        tables = [_table(sheet, keep_empty) for sheet in elements(content, "Worksheet")]
    except (ValueError, OverflowError):
        tables = []
    if not tables:
        raise UserError(msg("This is a web page or an XML file, not a spreadsheet. Save it as xlsx or CSV."))
    return tables


def _table(sheet: Element, keep_empty: bool) -> Worksheet:
    cells: dict[Position, Cell] = {}
    row = 0
    for element in sheet.iterfind("{*}Table/{*}Row"):
        layout = attributes(element)
        row = _index(layout, row)
        cells.update({(row - 1, column): cell for column, cell in _row(element).items()})
        row += int(layout.get("Span", 0))
    if keep_empty and (table := sheet.find("{*}Table")) is not None:
        size = attributes(table)
        height, width = int(size.get("ExpandedRowCount", 1)), int(size.get("ExpandedColumnCount", 1))
        cells.setdefault((max(height, 1) - 1, max(width, 1) - 1), None)
    if cells:
        check_extent(max(r for r, _ in cells) + 1, max(c for _, c in cells) + 1)
    return Worksheet(attributes(sheet).get("Name", ""), overlaid([], cells))


def _row(row: Element) -> dict[int, Cell]:
    cells = {}
    column = 0
    for element in row.iterfind("{*}Cell"):
        layout = attributes(element)
        column = _index(layout, column)
        for data in element:
            if local_name(data) == "Data":
                cells[column - 1] = _cell(attributes(data).get("Type"), all_text(data))
        column += int(layout.get("MergeAcross", 0))
    return cells


def _index(layout: dict[str, str], previous: int) -> int:
    """Empty rows and cells are left out, and the next one then says where it is."""
    index = int(layout.get("Index", previous + 1))
    if index <= max(previous, 0):
        raise ValueError("out of order")
    return index


def _cell(kind: str | None, text: str) -> Cell:
    match kind:
        case "Number":
            return number_cell(float(text))
        case "DateTime":
            return moment_cell(datetime.fromisoformat(text))
        case "Error":
            return CellError(text)
        case "Boolean":
            return "TRUE" if text == "1" else "FALSE"
        case _:
            return text_cell(text)
