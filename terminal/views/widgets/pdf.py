"""Prints a report to PDF. Every value is escaped, so users' text stays text."""

from functools import cache
from html import escape

from PySide6.QtCore import QBuffer, QCoreApplication, QIODevice, QMarginsF
from PySide6.QtGui import QFont, QFontDatabase, QPageLayout, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from terminal.desk.reports.columns import Report, is_number, shown
from terminal.sheets.export.lists import Value

_PORTRAIT_COLUMNS = 7


@cache
def _application() -> QCoreApplication:
    """Fonts need one, and the command line has none of its own."""
    return QApplication.instance() or QApplication([])


def report_pdf(report: Report) -> bytes:
    _application()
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
    document.setHtml(_html(report))
    document.print_(writer)
    return bytes(buffer.data().data())


def _html(report: Report) -> str:
    def cell(value: Value, right: bool, tag: str = "td") -> str:
        return f'<{tag} align="{"right" if right else "left"}">{escape(shown(value))}</{tag}>'

    numeric = [any(is_number(row[column]) for row in report.rows) for column in range(len(report.headers))]
    header = "".join(cell(title, right, "th") for title, right in zip(report.headers, numeric, strict=True))
    rows = "".join(
        f'<tr bgcolor="{"#f2f2f2" if number % 2 else "#ffffff"}">{"".join(map(cell, row, numeric))}</tr>'
        for number, row in enumerate(report.rows)
    )
    totals = "".join(
        f"<tr>{cell(label, False)}{cell(value, True, 'th')}</tr>" for label, value in report.totals
    )
    heading = "<br>".join(map(escape, report.heading))
    return (
        f'<body style="color: black"><h2>{escape(report.title)}</h2><p>{heading}<br></p>'
        f'<table cellspacing="0" cellpadding="3">{totals}</table><br>'
        f'<table width="100%" cellspacing="0" cellpadding="3">'
        f'<thead><tr bgcolor="#dddddd">{header}</tr></thead>{rows}</table></body>'
    )
