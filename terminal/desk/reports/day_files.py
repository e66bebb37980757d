"""Saves a day's files: those that the exchange issues, and her confirmations and note as documents."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.reports import continuous, day_ahead
from terminal.desk.reports.columns import Columns, Report
from terminal.exchange.api.continuous.orders import ListTrades
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.files import GetFile, ListFiles
from terminal.exchange.api.money import GetSettlementNote
from terminal.market.rules import IntradayRules
from terminal.market.settlement import Segment
from terminal.sheets.export.lists import Value, to_csv, to_xlsx
from terminal.text import tr

PdfMaker = Callable[[Report], bytes]


def report_file(report: Report, suffix: str) -> bytes:
    """As a workbook or as CSV. The heading goes last, so that the first row is the header."""
    notes: list[list[Value]] = [[line] for line in report.heading]
    rows = report.rows_with_totals() + notes
    return to_csv(report.headers, rows) if suffix == ".csv" else to_xlsx(report.title, report.headers, rows)


def day_files(
    desk: Desk, day: date, make_pdf: PdfMaker | None, participant: str | None = None, remit_schema: int = 3
) -> Iterator[tuple[str, bytes]]:
    for entry in desk.call(ListFiles(day, participant, remit_schema)):
        yield entry.name, desk.call(GetFile(day, entry.name, participant, remit_schema))
    if desk.role not in GetSettlementNote.roles:
        return
    for stem, table, page in _documents(desk, day, participant):
        for suffix in (".xlsx", ".csv"):
            yield f"{stem}_{day}{suffix}", report_file(table, suffix)
        if make_pdf:
            yield f"{stem}_{day}.pdf", make_pdf(page)


def _documents(desk: Desk, day: date, participant: str | None) -> Iterator[tuple[str, Report, Report]]:
    """Each with its name, as a table, and as it fits a page."""
    info, make = desk.exchange.info, Columns(desk.profile)
    if note := desk.call(GetSettlementNote(day, participant)):
        trades = [x for x in desk.call(ListConfirmations(day)) if x.participant == note.participant]
        full, brief = (
            day_ahead.confirmations_report(info, make, day, trades, brief=b) for b in (False, True)
        )
        yield "confirmations", full, brief
        yield "settlement_note", (report := day_ahead.settlement_report(info, make, note)), report
    for market in (rules.id for rules in desk.profile.markets_of(IntradayRules)):
        if note := desk.call(GetSettlementNote(day, participant, Segment(market))):
            made = [x for x in desk.call(ListTrades(day, market))[::-1] if x.participant == note.participant]
            settlement = day_ahead.settlement_report(info, make, note)
            listed = Report.of(f"{tr('Intraday trades')} {day}", continuous.trade_columns(make, market), made)
            yield f"{market}_confirmations", (listed := replace(listed, heading=settlement.heading)), listed
            yield f"{market}_settlement_note", settlement, settlement
