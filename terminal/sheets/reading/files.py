"""Files and pasted cells as tables. A file's kind is told from its content, never from its name."""

from contextlib import suppress

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.sheets.reading import delimited, workbooks
from terminal.sheets.reading.cells import Cell, CellError, Worksheet, cell_text
from terminal.sheets.reading.spreadsheet_xml import read_spreadsheet_xml
from terminal.text import msg

__all__ = ["Cell", "CellError", "Worksheet", "cell_text", "read_clipboard", "read_tables"]

_MARKUP = ("<?xml", "<workbook", "<html", "<!doctype", "<table")


def read_tables(content: bytes, *, spaces_separate: bool = True) -> list[Worksheet]:
    """One table for each worksheet that is not empty. Raises `UserError` if there is none.

    Text with no other separator is split at its spaces, which does not suit a list of names.
    """
    if len(content) > MAX_FILE_BYTES:
        raise UserError(
            msg(
                "The file is over {limit} MB. Copy the rows that you need to a smaller one.",
                limit=MAX_FILE_MB,
            )
        )
    if workbooks.is_workbook(content):
        tables = workbooks.read_workbook(content)
    elif (text := delimited.decode(content)).lstrip().lower().startswith(_MARKUP):
        tables = read_spreadsheet_xml(content)
    else:
        tables = [delimited.read_text(text, spaces_separate=spaces_separate)]
    if filled := [table for table in tables if not table.is_empty]:
        return filled
    raise UserError(msg("The file is empty. Choose another one."))


def read_clipboard(text: str, spreadsheet_xml: bytes | None = None) -> Worksheet:
    """Pasted cells, empty ones included. Excel's own format comes first: its numbers need no decimal mark."""
    if spreadsheet_xml and len(spreadsheet_xml) <= MAX_FILE_BYTES:
        with suppress(UserError):
            return read_spreadsheet_xml(spreadsheet_xml.rstrip(b"\0"), keep_empty=True)[0]
    if len(text) > MAX_FILE_BYTES:
        raise UserError(msg("The copied cells are over {limit} MB. Copy fewer.", limit=MAX_FILE_MB))
    return delimited.read_pasted(text)
