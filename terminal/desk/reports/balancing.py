"""The balancing market's lines as one table, and the notes that are made of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.balancing.notes import (
    ActivationLine,
    BalancingLines,
    BalancingNote,
    BandLine,
    PenaltyLine,
    ReserveLine,
    StandbyKind,
    StandbyLine,
)
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import ExchangeInfo
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.calendar import Interval, clock_text
from terminal.market.months import month_text
from terminal.market.profile import MarketProfile
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.sheets.export.lists import Value
from terminal.text import tr

_NO_MONEY, _NO_ENERGY = Decimal("0.00"), Decimal("0.000")


@dataclass(frozen=True, slots=True)
class BalancingRow:
    line: ActivationLine | BandLine | StandbyLine | PenaltyLine | ReserveLine
    item: str
    start: datetime | None = None
    period: str = ""
    unit: str = ""
    company: str = ""
    direction: BalancingDirection | None = None
    megawatts: Decimal | None = None
    price: Decimal | None = None
    ordered: Decimal | None = None
    delivered: Decimal | None = None
    amount: Decimal | None = None
    remark: str = ""


class BalancingSubtotal(NamedTuple):
    name: str
    energy: Decimal | None  # MWh delivered
    amount: Decimal


def hour_at(profile: MarketProfile, moment: datetime) -> Interval:
    return next(h for h in profile.day(profile.date_of(moment)).intervals(HOUR_MINUTES) if moment < h.end)


def time_text(profile: MarketProfile, moment: datetime) -> str:
    """`14:15`, with A or B in a doubled hour."""
    hour = hour_at(profile, moment)
    return f"{clock_text(hour.clock_start + (moment - hour.start).seconds // 60)} {hour.repeat}".rstrip()


def _part_of(hour: Interval, start: datetime, end: datetime) -> str:
    first, last = (hour.clock_start + (moment - hour.start).seconds // 60 for moment in (start, end))
    return replace(hour, clock_start=first, clock_end=last).label


def balancing_rows(profile: MarketProfile, lines: BalancingLines) -> list[BalancingRow]:
    """In the order of time."""

    def hour(line: ActivationLine | BandLine | PenaltyLine) -> Interval:
        return profile.day(line.day).intervals(HOUR_MINUTES)[line.hour - 1]

    timed = [
        *(row for line in lines.bands for row in _band_rows(line, hour(line))),
        *(_standby_row(profile, line) for line in lines.standby),
        *(_activation_row(line, hour(line)) for line in lines.activations),
        *(_penalty_row(line, hour(line)) for line in lines.penalties),
    ]
    return [
        *sorted(timed, key=lambda row: row.start.timestamp() if row.start else 0),
        *map(_reserve_row, lines.reserves),
    ]


def _activation_row(line: ActivationLine, hour: Interval) -> BalancingRow:
    return BalancingRow(
        line,
        f"{line.product.label}†" if line.product is BalancingProduct.AFRR else line.product.label,
        line.start,
        _part_of(hour, line.start, line.end),
        line.unit,
        line.company,
        line.direction,
        line.megawatts,
        line.price,
        line.ordered,
        line.delivered,
        line.amount,
        line.congestion and tr("Congestion: {reason}", reason=line.congestion),
    )


def _band_rows(line: BandLine, hour: Interval) -> Iterator[BalancingRow]:
    figures = (line.up_price, line.up_top_up), (line.down_price, line.down_top_up)
    for direction, (price, top_up) in zip(BalancingDirection, figures, strict=True):
        held = BalancingRow(
            line, tr("aFRR band†"), hour.start, hour.label, line.unit, line.company, direction
        )
        held = replace(held, megawatts=line.megawatts, price=price)
        yield replace(held, amount=top_up, remark=tr("Top-up†")) if top_up else held


def _standby_row(profile: MarketProfile, line: StandbyLine) -> BalancingRow:
    period, price = time_text(profile, line.start), money_text(line.price, profile.currency)
    if line.kind is StandbyKind.HOT_RESERVE:
        period, price = f"{period}–{time_text(profile, line.end)}", tr("{price} an hour", price=price)
    elif not line.price:
        price = tr("Free, since no fixed offer prices it")
    elif line.amount is not None:
        price = ""
    row = BalancingRow(line, str(line.kind.label), line.start, period, line.unit, line.company)
    return replace(row, amount=line.amount, remark=price if line.ready else tr("Not ready"))


def _penalty_row(line: PenaltyLine, hour: Interval) -> BalancingRow:
    last_minute = hour.end - timedelta(minutes=1)  # so that it follows the activations that caused it
    row = BalancingRow(line, tr("Penalty†"), last_minute, hour.label, "", line.company, line.direction)
    remark = tr("{energy} MWh undelivered", energy=line.undelivered)
    return replace(row, price=line.price, amount=line.amount, remark=remark)


def _reserve_row(line: ReserveLine) -> BalancingRow:
    remark = tr("Auction {id}, for {hours} h", id=line.auction_id, hours=line.hours)
    return BalancingRow(
        line,
        line.product.label,
        direction=line.direction,
        megawatts=line.megawatts,
        price=line.price,
        amount=line.amount,
        remark=remark,
    )


def balancing_columns(
    make: Columns, rows: Sequence[BalancingRow], *, days: bool = False, companies: bool = False
) -> list[Column[BalancingRow]]:
    """Those in which these rows have anything."""
    profile = make.profile
    every: list[Column[BalancingRow]] = [
        Column(tr("Day"), lambda row: profile.date_of(row.start) if days and row.start else None),
        Column(f"{tr('Time')} ({profile.clock_name})", lambda row: row.period),
        Column(tr("Unit"), lambda row: row.unit),
        Column(tr("Product"), lambda row: row.item),
        Column(tr("Direction"), lambda row: row.direction and str(row.direction.label)),
        make.megawatts(tr("Power"), lambda row: row.megawatts),
        make.price(tr("Price"), lambda row: row.price),
        make.energy(tr("Ordered"), lambda row: row.ordered),
        make.energy(tr("Delivered"), lambda row: row.delivered),
        make.money(tr("Amount"), lambda row: row.amount),
        Column(tr("Remark"), lambda row: row.remark),
    ]
    if companies:
        every.append(Column(tr("Company"), lambda row: row.company))
    return [column for column in every if any(column.value(row) not in (None, "") for row in rows)]


def delivered_total(lines: Sequence[ActivationLine]) -> tuple[Decimal, Decimal]:
    """The MWh, and what they come to."""
    return (
        sum((line.delivered or _NO_ENERGY for line in lines), _NO_ENERGY),
        sum((line.amount or _NO_MONEY for line in lines), _NO_MONEY),
    )


def note_rows(profile: MarketProfile, note: BalancingNote) -> list[BalancingRow]:
    """The monthly balancing note is about energy: it leaves out the MW, and the bands without a top-up."""
    rows = balancing_rows(profile, note.lines)
    if note.kind is not DocumentKind.BALANCING_NOTE:
        return rows
    return [replace(row, megawatts=None) for row in rows if row.amount is not None]


def note_report(info: ExchangeInfo, make: Columns, note: BalancingNote) -> Report:
    is_daily = note.kind is DocumentKind.BALANCING_CONFIRMATION
    rows = note_rows(make.profile, note)
    title = f"{note.kind.label} {note.first_day if is_daily else month_text(note.first_day)}"
    heading = [exchange_label(info), f"{note.company} {note.participant}", note_status(note), *caveats(note)]
    return replace(
        Report.of(title, balancing_columns(make, rows, days=not is_daily), rows),
        heading=heading,
        totals=[] if is_daily else list(_totals(note, make.profile.currency)),
    )


def note_status(note: BalancingNote) -> str:
    document = note.document
    if document is None:
        return tr("Not issued. These are the figures so far, and they can still change.")
    status = tr(
        "{reference}, version {version}. It can be objected to through {day}.",
        reference=document.reference,
        version=document.version,
        day=document.object_by,
    )
    return f"{status} {tr('An objection awaits its answer.')}" if document.contested else status


def caveats(note: BalancingNote) -> Iterator[str]:
    if note.kind is DocumentKind.PENALTY_NOTE:
        yield tr(
            "A penalty's price is the penalty factor × the hour's highest aFRR or mFRR price, "
            "less your lowest."
        )
    yield str(RECONSTRUCTED)
    for used in note.lines.factors:
        yield tr(
            "Factors from {day}: band {band}; penalty {up} upward and {down} downward.",
            day=used.first_day,
            band=used.band,
            up=used.penalty_up,
            down=used.penalty_down,
        )


def subtotals(lines: BalancingLines) -> Iterator[BalancingSubtotal]:
    """A balancing note's totals by product and direction, and by the other kinds of payment."""
    for product in BalancingProduct:
        for direction in BalancingDirection:
            if own := [a for a in lines.activations if (a.product, a.direction) == (product, direction)]:
                yield BalancingSubtotal(str(direction.of(product)), *delivered_total(own))
    if lines.bands:
        yield BalancingSubtotal(tr("Top-ups†"), None, BalancingLines(bands=lines.bands).amount)
    for kind in StandbyKind:
        if standby := tuple(line for line in lines.standby if line.kind is kind):
            yield BalancingSubtotal(str(kind.label), None, BalancingLines(standby=standby).amount)


def _totals(note: BalancingNote, currency: str) -> Iterator[tuple[str, Value]]:
    money: list[tuple[str, Decimal | None]] = [
        (
            each.name if each.energy is None else f"{each.name}, {tr('{energy} MWh', energy=each.energy)}",
            each.amount,
        )
        for each in subtotals(note.lines)
    ]
    money.append((tr("Total before VAT"), note.lines.amount))
    if document := note.document:
        money += [(tr("VAT"), document.vat), (tr("Total with VAT"), document.total)]
    return ((f"{name} ({currency})", amount) for name, amount in money)
