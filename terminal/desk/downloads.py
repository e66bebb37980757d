"""Saves a day's files: those that the exchange issues, and her confirmations and note as documents."""

from collections.abc import Callable, Iterator
from datetime import date

from terminal.desk import reports
from terminal.desk.columns import Columns, Report
from terminal.desk.desk import Desk
from terminal.exchange.api.files import GetFile, ListFiles
from terminal.exchange.api.money import GetSettlementNote
from terminal.exchange.api.results import ListConfirmations
from terminal.sheets.listing import Value, to_csv, to_xlsx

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
    if desk.role not in GetSettlementNote.roles or not (
        note := desk.call(GetSettlementNote(day, participant))
    ):
        return
    info, make = desk.exchange.info, Columns(desk.profile)
    trades = [trade for trade in desk.call(ListConfirmations(day)) if trade.participant == note.participant]
    settlement = reports.settlement_report(info, make, note)
    full, brief = (reports.confirmations_report(info, make, day, trades, brief=b) for b in (False, True))
    for stem, table, page in (("confirmations", full, brief), ("settlement_note", settlement, settlement)):
        for suffix in (".xlsx", ".csv"):
            yield f"{stem}_{day}{suffix}", report_file(table, suffix)
        if make_pdf:
            yield f"{stem}_{day}.pdf", make_pdf(page)
