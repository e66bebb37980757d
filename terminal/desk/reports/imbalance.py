"""The lists and notes of imbalance settlement."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from terminal.desk.imbalance.costs import CostLine, surplus_and_deficit, why
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.desk.reports.wording import energy_text, price_text
from terminal.exchange.api.documents import Invoice
from terminal.exchange.api.imbalance.metering import MeterTotals
from terminal.exchange.api.imbalance.settlement import GroupShare, ImbalanceHour, ImbalanceStatement
from terminal.exchange.api.interface import ExchangeInfo
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.months import month_text
from terminal.matching.metering.month import metered_month
from terminal.sheets.export.lists import Value
from terminal.text import tr


def hour_columns(make: Columns, hour: Callable[[Any], tuple[date, int]]) -> list[Column[Any]]:
    """From a day, and the number of one of its hours."""
    size = 60 // make.profile.base_minutes

    def period(item: Any) -> tuple[date, int, int]:
        day, number = hour(item)
        return day, (number - 1) * size + 1, number * size

    return make.periods(period)


def cost_sentence(line: CostLine, when: str, currency: str) -> str:
    """How an interval's cost comes about."""
    figures = {
        "time": when,
        "metered": energy_text(line.metered),
        "sold": energy_text(line.sold),
        "price": price_text(line.price, currency),
        "day_ahead": price_text(line.day_ahead_price, currency),
    }
    if line.imbalance < 0:
        return tr(
            "{time}: {metered} were metered and {sold} sold. The deficit is charged at {price}, "
            "against {day_ahead} day-ahead.",
            **figures,
        )
    if line.imbalance > 0:
        return tr(
            "{time}: {metered} were metered and {sold} sold. The surplus is paid at {price}, "
            "against {day_ahead} day-ahead.",
            **figures,
        )
    return tr("{time}: the meters match the trades.", time=when)


def cost_columns(make: Columns, day: date, minutes: int, *, priced: bool) -> list[Column[CostLine]]:
    """The screen has no room for the prices, and tells them for the selected row."""
    times = (
        hour_columns(make, lambda line: (day, line.interval))
        if minutes == 60
        else make.periods(lambda line: (day, line.interval, line.interval))
    )
    prices = [
        make.price(tr("Day-ahead"), lambda line: line.day_ahead_price),
        make.price(tr("Imbalance price"), lambda line: line.price),
        make.money(tr("Value"), lambda line: line.value),
    ]
    return [
        *times,
        make.energy(tr("Metered"), lambda line: line.metered),
        make.energy(tr("Net sold"), lambda line: line.sold),
        make.energy(tr("Imbalance"), lambda line: line.imbalance),
        *(prices if priced else []),
        make.money(tr("Cost"), lambda line: line.cost),
        Column(tr("Why"), lambda line: str(line.why)),
    ]


def _when(make: Columns) -> list[Column[ImbalanceHour]]:
    return [Column(tr("Day"), lambda hour: hour.day), *hour_columns(make, lambda hour: (hour.day, hour.hour))]


def costly_hour_columns(make: Columns) -> list[Column[ImbalanceHour]]:
    return [
        *_when(make),
        make.energy(tr("Imbalance"), lambda hour: hour.imbalance),
        make.money(tr("Cost"), lambda hour: hour.cost),
        Column(tr("Why"), lambda hour: str(why(hour))),
    ]


def note_columns(make: Columns, statement: ImbalanceStatement) -> list[Column[ImbalanceHour]]:
    """Only those that her month needs."""
    hours, columns = statement.hours, _when(make)
    columns += [
        make.energy(tr("Metered"), lambda hour: hour.metered),
        make.energy(tr("Net sold"), lambda hour: hour.sold),
    ]
    if any(hour.delivered for hour in hours):
        columns.append(make.energy(tr("Balancing delivered"), lambda hour: hour.delivered))
    columns += [
        make.energy(f"{tr('Imbalance')}†", lambda hour: hour.imbalance),
        make.price(f"{tr('Price')}†", lambda hour: hour.price),
        make.money(tr("Amount"), lambda hour: hour.amount),
    ]
    if statement.shares:
        columns += [
            make.energy(tr("Group's imbalance"), lambda hour: hour.group_imbalance),
            make.money(tr("Group's amount"), lambda hour: hour.group_amount),
        ]
    if any(hour.leader for hour in hours):
        columns.append(Column(tr("Leader"), lambda hour: hour.leader))
    if any(hour.estimated for hour in hours):
        columns.append(Column(tr("Meter"), lambda hour: tr("Estimated") if hour.estimated else ""))
    return columns


def share_columns(make: Columns) -> list[Column[GroupShare]]:
    return [
        Column(tr("Participant"), lambda share: share.company),
        make.energy(tr("Surplus"), lambda share: share.surplus),
        make.energy(tr("Deficit"), lambda share: share.deficit),
        make.money(tr("Share of the amount"), lambda share: share.amount),
        make.money(tr("Cost"), lambda share: share.cost),
    ]


def note_money(statement: ImbalanceStatement) -> list[tuple[str, Decimal]]:
    """What the TSO settles with her, and then what she settles with her leader."""
    note, hours, lines = statement.document, statement.hours, []
    if not all(hour.leader for hour in hours):
        lines += [(tr("Debts"), statement.debts), (tr("Credits"), statement.credits)]
    if note and note.amount is not None and note.vat is not None:
        lines += [
            (f"{tr('Redistribution')}†", statement.redistribution or Decimal("0.00")),
            (tr("Before VAT"), note.amount),
            (tr("VAT"), note.vat),
            (tr("Total with VAT"), note.amount + note.vat),
        ]
    if any(hour.leader for hour in hours):
        lines.append((tr("Settled with your leader"), statement.through_leaders))
    return lines


def note_report(info: ExchangeInfo, make: Columns, statement: ImbalanceStatement, *, brief: bool) -> Report:
    """A `brief` one, for paper, leaves out the days on which she had nothing."""
    note, month, currency = statement.document, month_text(statement.month), info.profile.currency
    if note:
        title = tr("Imbalance note for {month}", month=month)
        standing = tr(
            "{reference}, version {version}, issued on {issued}. It can be objected to through {last_day}.",
            reference=note.reference,
            version=note.version,
            issued=info.profile.date_of(note.issued),
            last_day=note.object_by,
        )
    else:
        title = tr("Provisional imbalance for {month}", month=month)
        standing = tr("The month is not closed, so these figures can still change.")
    surplus, deficit = surplus_and_deficit(statement.hours)
    totals: list[tuple[str, Value]] = [
        (f"{tr('Surplus')} (MWh)", surplus),
        (f"{tr('Deficit')} (MWh)", deficit),
        *((f"{name} ({currency})", amount) for name, amount in note_money(statement)),
        *((f"{tr('Share of {name}', name=s.company)} ({currency})", s.amount) for s in statement.shares),
    ]
    heading = [
        exchange_label(info),
        f"{statement.company} {statement.participant}",
        standing,
        tr("An amount above zero is paid to the participant."),
        str(statement.caveat),
    ]
    busy = {hour.day for hour in statement.hours if not (brief and hour.is_idle)}
    if len(hours := [hour for hour in statement.hours if hour.day in busy]) < len(statement.hours):
        heading.append(tr("Days with no trades, no metered energy and no amount are left out."))
    report = Report.of(title, note_columns(make, statement), hours)
    return replace(report, heading=heading, totals=totals)


def invoice_report(info: ExchangeInfo, make: Columns, invoice: Invoice) -> Report:
    lines = [
        (
            f"{invoice.kind.label} {invoice.reference}, {tr('Version {version}', version=invoice.version)}",
            invoice.amount,
        ),
        (tr("VAT"), invoice.vat),
        *(
            (tr("Paid on {day}", day=each.day), -each.amount.copy_sign(invoice.total))
            for each in invoice.payments
        ),
    ]
    columns: list[Column[tuple[str, Decimal]]] = [
        Column(tr("Item"), lambda line: line[0]),
        make.money(tr("Amount"), lambda line: line[1]),
    ]
    parties = {
        "name": f"{invoice.company} {invoice.participant}",
        "issued": invoice.issued,
        "due": invoice.due,
    }
    heading = [
        exchange_label(info),
        tr("The TSO pays {name}. Issued on {issued}, and due on {due}.", **parties)
        if invoice.total > 0
        else tr("{name} pays the TSO. Issued on {issued}, and due on {due}.", **parties),
        tr("An amount above zero is paid to the participant. This is not a tax document."),
        str(RECONSTRUCTED),
    ]
    amounts = {
        tr("Total with VAT"): invoice.total,
        tr("Left to pay"): invoice.outstanding,
        tr("Interest so far"): invoice.interest,
    }
    totals = [(f"{name} ({info.profile.currency})", amount) for name, amount in amounts.items()]
    return replace(
        Report.of(tr("Invoice {id}", id=invoice.id), columns, lines), heading=heading, totals=totals
    )


def meter_total_columns(make: Columns, totals: MeterTotals) -> list[Column[int]]:
    """For the numbers of the month's hours, from zero."""
    labels: Sequence[tuple[date, int]] = metered_month(totals.document.first_day, make.profile.clock).labels
    return [
        Column(tr("Day"), lambda hour: labels[hour][0]),
        *hour_columns(make, lambda hour: labels[hour]),
        make.energy(tr("Production"), lambda hour: totals.production[hour]),
        make.energy(tr("Consumption"), lambda hour: totals.consumption[hour]),
        make.energy(tr("Of which residual"), lambda hour: totals.residual[hour]),
        Column(tr("Meter"), lambda hour: tr("Estimated") if totals.estimated[hour] else ""),
    ]
