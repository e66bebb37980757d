"""Writing workbooks in which text stays text and amounts keep their decimals."""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

Value = str | int | Decimal | date | datetime | None

_EXACT_DIGITS = 15  # a spreadsheet's number holds no more
_LONGEST_TEXT = 32767


def value_text(value: Value) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return f"{value:f}"
        case datetime():
            return value.isoformat(" ", "seconds")
        case _:
            return str(value)


class WorkbookWriter:
    def __init__(self) -> None:
        import xlsxwriter

        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._formats: dict[tuple[str, bool], Any] = {}

    def add_sheet(
        self,
        name: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[Value]],
        *,
        title: str | None = None,
        fixed_columns: int = 0,
    ) -> None:
        """The header, and the first `fixed_columns`, stay in view."""
        sheet = self._book.add_worksheet(re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or None)
        top = 0 if title is None else 1
        if title is not None:
            self._write_text(sheet, 0, 0, title, bold=True)
        for column, header in enumerate(headers):
            self._write_text(sheet, top, column, header, bold=True)
            texts = [header, *(value_text(row[column]) for row in rows[:200] if column < len(row))]
            sheet.set_column(column, column, min(max(map(len, texts)) + 2, 60))
        for row, values in enumerate(rows, top + 1):
            for column, value in enumerate(values):
                self._write(sheet, row, column, value)
        sheet.freeze_panes(top + 1, fixed_columns)

    def finish(self) -> bytes:
        self._book.close()
        return self._content.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: Value) -> None:
        if isinstance(value, date):
            pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(row, column, value, self._format(pattern))
        elif isinstance(value, int | Decimal) and _is_exact_as_number(Decimal(value)):
            places = len(value_text(value).partition(".")[2])
            sheet.write_number(row, column, value, self._format(f"{0:.{places}f}"))
        elif value is not None:
            self._write_text(sheet, row, column, value_text(value))

    def _write_text(self, sheet: Any, row: int, column: int, text: str, *, bold: bool = False) -> None:
        text, style = text[:_LONGEST_TEXT], self._format("@", bold)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    def _format(self, pattern: str, bold: bool = False) -> Any:
        if (pattern, bold) not in self._formats:
            self._formats[pattern, bold] = self._book.add_format({"num_format": pattern, "bold": bold})
        return self._formats[pattern, bold]


def _is_exact_as_number(value: Decimal) -> bool:
    return value.is_finite() and len(value.as_tuple().digits) <= _EXACT_DIGITS
