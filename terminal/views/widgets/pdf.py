"""Prints a report to PDF. Every value is escaped, so users' text stays text."""

from datetime import datetime
from functools import cache
from html import escape

from PySide6.QtCore import QBuffer, QCoreApplication, QEventLoop, QIODevice, QMarginsF
from PySide6.QtGui import QFont, QFontDatabase, QPageLayout, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from terminal.desk.reports.columns import Report, is_number, shown
from terminal.sheets.export.lists import Value
from terminal.text import readable, readable_within, tr

_PORTRAIT_COLUMNS = 7
_ROOM = "padding: 2px 7px"


@cache
def _application() -> QCoreApplication:
    """Fonts need one, and the command line has none of its own."""
    return QApplication.instance() or QApplication([])


def report_pdf(report: Report) -> bytes:
    _application()
    QEventLoop()  # gives a worker thread the dispatcher without which Qt's cache of fonts complains
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator("PZU Terminal")
    wide = len(report.headers) > _PORTRAIT_COLUMNS
    orientation = QPageLayout.Orientation.Landscape if wide else QPageLayout.Orientation.Portrait
    writer.setPageLayout(QPageLayout(QPageSize(QPageSize.PageSizeId.A4), orientation, QMarginsF()))
    document = QTextDocument()
    document.setDefaultFont(QFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).family(), 8))
    document.setHtml(_html(report, datetime.now().astimezone()))
    document.print_(writer)
    return bytes(buffer.data().data())


def _text(value: Value) -> str:
    """A number or a date never breaks over two lines."""
    if isinstance(value, str):
        return escape(value)
    return f"<nobr>{escape(readable(shown(value)))}</nobr>"


def _column_title(title: str, right: bool) -> str:
    """The unit goes whole on a line of its own, as on screen."""
    name, bracket, unit = title.rpartition(" (")
    text = f"{escape(name)}<br><nobr>({escape(unit)}</nobr>" if bracket else escape(title)
    return f'<th align="{"right" if right else "left"}" style="{_ROOM}">{text}</th>'


def _html(report: Report, issued: datetime) -> str:
    def cell(value: Value, right: bool, tag: str = "td") -> str:
        return f'<{tag} align="{"right" if right else "left"}" style="{_ROOM}">{_text(value)}</{tag}>'

    numeric = [any(is_number(row[column]) for row in report.rows) for column in range(len(report.headers))]
    header = "".join(map(_column_title, report.headers, numeric))
    rows = "".join(
        f'<tr bgcolor="{"#f3f4f6" if number % 2 else "#ffffff"}">{"".join(map(cell, row, numeric))}</tr>'
        for number, row in enumerate(report.rows)
    )
    totals = "".join(
        f"<tr>{cell(readable_within(label), False)}{cell(value, True, 'th')}</tr>"
        for label, value in report.totals
    )
    stamp = tr("Issued by PZU Terminal at {time}", time=f"{issued:%Y-%m-%d %H:%M} UTC{issued:%z}")
    heading = "<br>".join(map(escape, [*report.heading, stamp]))
    return (
        f'<body style="color: black"><h2>{escape(report.title)}</h2><p>{heading}<br></p>'
        f'<table cellspacing="0">{totals}</table><br>'
        '<table width="100%" cellspacing="0">'
        f'<thead><tr bgcolor="#dde1e7">{header}</tr></thead>{rows}</table></body>'
    )
