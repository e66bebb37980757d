"""Sheets as people save them, and short ways to import them."""

import io
import os
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from terminal.market.offer import OfferKey, Side
from terminal.sheets.offer_import import import_steps
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.files import CellError, read_tables
from terminal.shipped import load_profile
from tests.support.seeds import cases

SHORT, USUAL, LONG = date(2026, 3, 29), date(2026, 6, 10), date(2026, 10, 25)
PATTERNS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", timedelta: "[h]:mm"}


def read(content, *, day=USUAL, side=Side.SELL, minutes=15, market="ro", **options):
    if isinstance(content, str):
        content = content.encode()
    key = OfferKey(day, side, minutes)
    return import_steps(read_tables(content), key, load_profile(market), ImportOptions(**options))


def triples(reading):
    problems = [str(problem.message) for problem in reading.findings.problems]
    assert problems == [], problems
    return [(step.interval, str(step.price), str(step.quantity)) for step in reading.steps]


def refusal(reading):
    assert reading.findings.problems, reading.steps
    assert reading.steps == ()
    return " ".join(str(problem.message) for problem in reading.findings.problems)


def notes(reading):
    return " ".join(map(str, reading.findings.notes))


def warned(reading):
    return " ".join(str(warning.message) for warning in reading.findings.warnings)


def asked(reading):
    """The open parts, each with its likely answers. Nothing else may stand in the way."""
    assert reading.findings.faults == []
    return {question.part: list(question.answers) for question in reading.findings.questions}


def forecast(labels, heading="Time", **arguments):
    """Imports a forecast whose n-th row has n MW."""
    rows = "".join(f"{label};{number}\n" for number, label in enumerate(labels, 1))
    return read(f"{heading};MW\n{rows}", price=Decimal(0), **arguments)


def placed(reading):
    """For each interval of a `forecast`, the row it came from."""
    return {interval: int(float(quantity)) for interval, _, quantity in triples(reading)}


def in_order(count):
    return {number: number for number in range(1, count + 1)}


def cells_of(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None)


def xlsx(rows, hidden=(), **more_sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": pattern}) for kind, pattern in PATTERNS.items()}
        for name, sheet_rows in {"Bids": rows, **more_sheets}.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for row, column, value in cells_of(sheet_rows):
                if isinstance(value, CellError):
                    sheet.write_formula(row, column, "=1/0", None, value.code)
                elif isinstance(value, tuple):
                    sheet.write_formula(row, column, value[0], None, value[1])
                else:
                    sheet.write(row, column, value, formats.get(type(value)))
    return content.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bids")
    styles = {kind: xlwt.easyxf(num_format_str=pattern) for kind, pattern in PATTERNS.items()}
    for row, column, value in cells_of(rows):
        if isinstance(value, CellError):
            sheet.row(row).set_cell_error(column, value.code)
        else:
            style = styles.get(type(value), xlwt.Style.default_style)
            sheet.write(row, column, value / timedelta(1) if isinstance(value, timedelta) else value, style)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def ods(rows, more_xml=""):
    """As LibreOffice saves it, with empty cells repeated to the edge of the sheet."""
    edge = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}{edge}</table:table-row>" for row in rows)
    body += f'{more_xml}<table:table-row table:number-rows-repeated="1040000">{edge}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext", "manifest")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces}/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Bids">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def _ods_cell(value):
    match value:
        case None:
            return "<table:table-cell/>"
        case CellError():
            about = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
            about, value = f'{about} calcext:value-type="error"', value.code
        case str():
            about = 'office:value-type="string"'
        case date():
            about = f'office:value-type="date" office:date-value="{value.isoformat()}"'
        case time():
            about = f'office:value-type="time" office:time-value="PT{value:%HH%MM%SS}"'
        case timedelta():
            hours, minutes = divmod(value // timedelta(minutes=1), 60)
            about = f'office:value-type="time" office:time-value="PT{hours:02}H{minutes:02}M00S"'
        case _:
            about = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {about}><text:p>{escape(str(value))}</text:p></table:table-cell>"


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


WORKBOOKS = (xlsx, xls, ods)


# The seeded tests' length. A long run: PZU_RANDOM_SHEETS=300.
RANDOM_SHEETS = int(os.environ.get("PZU_RANDOM_SHEETS", cases(8)))
