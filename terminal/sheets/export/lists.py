"""Any list on screen, as a workbook, a CSV file or text for the clipboard."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from terminal.sheets.export.workbook_writer import Value, WorkbookWriter, value_text

__all__ = ["Value", "to_clipboard", "to_csv", "to_xlsx"]

# A spreadsheet that splits at semicolons, as Romanian Excel does, also starts a cell inside a text.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[ "\t\r\n]{0,100}[=+@-])')


def to_xlsx(title: str, headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    writer = WorkbookWriter()
    writer.add_sheet(title, headers, list(rows))
    return writer.finish()


def to_csv(headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """With commas and decimal points, in UTF-8 with the mark by which Excel knows it."""
    return _delimited([headers, *rows], ",", "\r\n", ".").encode("utf-8-sig", errors="replace")


def to_clipboard(rows: Iterable[Sequence[Value]], decimal: str = ".") -> str:
    """`decimal` is the mark of the user's system, by which her spreadsheet reads pasted numbers."""
    return _delimited(rows, "\t", "\n", decimal)


def _delimited(rows: Iterable[Sequence[Value]], separator: str, line_end: str, decimal: str) -> str:
    lines = []
    for row in rows:
        line = io.StringIO()
        fields = [_field(value, decimal) for value in row]
        if fields != [""]:  # which csv would write as a pair of quotes
            csv.writer(line, delimiter=separator).writerow(fields)
        lines.append(line.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)


def _field(value: Value, decimal: str) -> str:
    if isinstance(value, str):
        return _FORMULA_START.sub("'", value)
    return value_text(value).replace(".", decimal) if isinstance(value, Decimal) else value_text(value)
