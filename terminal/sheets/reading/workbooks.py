"""xlsx, xls and ods, read by calamine once a survey has found them safe to open."""

import io
import struct
import zipfile
import zlib
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from terminal.errors import UserError
from terminal.sheets.reading import compound, zipped
from terminal.sheets.reading.cells import Cell, Row, Worksheet, number_cell, overlaid, text_cell
from terminal.sheets.reading.survey import SheetSurvey, check_total
from terminal.text import msg

_Stored = float | str | date | time | timedelta

_DAMAGED = msg("The workbook is damaged or incomplete. Open it in a spreadsheet and save it again.")
_DAMAGE = (ValueError, LookupError, ArithmeticError, EOFError, RuntimeError, struct.error)
_DAY_ZERO = datetime.combine(date(1899, 12, 31), time())


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", compound.SIGNATURE))


def read_workbook(content: bytes) -> list[Worksheet]:
    try:
        if content.startswith(compound.SIGNATURE):
            surveys = compound.survey(content)
        else:
            surveys, content = _surveyed_archive(content)
        check_total(surveys)
        return _tables(content, surveys)
    except (*_DAMAGE, zipfile.BadZipFile, zlib.error) as error:
        raise UserError(_DAMAGED) from error


def _surveyed_archive(content: bytes) -> tuple[list[SheetSurvey], bytes]:
    parts = zipped.unpack(content)
    return zipped.survey(parts), zipped.repack(parts)


def _tables(content: bytes, surveys: list[SheetSurvey]) -> list[Worksheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    tables = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for index, (about, survey) in enumerate(zip(workbook.sheets_metadata, surveys, strict=True)):
            if survey.height:
                values = workbook.get_sheet_by_index(index).to_python(skip_empty_area=False)
                rows = _cells(values)
                rows = overlaid(list(map(list, rows)), survey.errors) if survey.errors else rows
                tables.append(Worksheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
    except BaseException as error:
        # A Rust panic arrives as a BaseException whose class cannot be imported.
        if isinstance(error, CalamineError | OSError) or type(error).__name__ == "PanicException":
            raise UserError(_DAMAGED) from error
        raise
    return tables


def _cells(values: Sequence[Sequence[_Stored]]) -> tuple[Row, ...]:
    number = lru_cache(maxsize=1 << 16)(number_cell)  # a long sheet repeats most of its figures
    return tuple(tuple([number(v) if type(v) is float else _cell(v) for v in row]) for row in values)


def _cell(value: _Stored) -> Cell:
    match value:
        case datetime():
            return moment_cell(value)
        case str():
            return text_cell(value)
        case bool():
            return str(value).upper()
        case int() | float():
            return number_cell(value)
        case date():
            return value if value.year > 1900 else moment_cell(datetime.combine(value, time()))
        case time():
            return moment_cell(datetime.combine(_DAY_ZERO, value))
        case _:
            return value


def moment_cell(moment: datetime) -> Cell:
    """Spreadsheets keep times as days: they drift by milliseconds, and 24:00 is a date in 1900."""
    if moment.microsecond or moment.tzinfo:
        moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=None)
    if moment.year > 1900:
        return moment
    return moment.time() if moment.year < 1900 else moment - _DAY_ZERO
