"""The lists and documents that both the window and the command line show."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.outcome import sides_of
from terminal.exchange.api.day_ahead.offers import OfferStatus, OfferVersion, StoredDefinition, Submission
from terminal.exchange.api.day_ahead.results import Confirmation
from terminal.exchange.api.interface import ExchangeInfo
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.api.objections import Objection
from terminal.exchange.api.trail import AuditEntry
from terminal.market.amounts import exact, grouped, plain, rounded
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES, Offer, Side
from terminal.market.profile import MarketProfile
from terminal.market.settlement import Segment, Settlement, SettlementLine
from terminal.market.terms import Terms, bid_value, energy, megawatts
from terminal.sheets.export.lists import Value
from terminal.text import tr

if TYPE_CHECKING:  # the commands that only list things must not wait for it
    from terminal.analysis.backtest import DayResult

_EXACT_PLACES = 5  # what a tick at a cent comes to, so that the lines add up


def exchange_label(info: ExchangeInfo) -> str:
    if info.live:
        return tr("Live desk: your own record. Its results are estimates.")
    return tr("{name} (simulated)", name=info.name) if info.practice else info.name


def totals_text(offer: Offer, terms: Terms) -> str:
    return tr(
        "Highest {megawatts} MW, {energy} MWh, {value} {currency} at your prices",
        megawatts=plain(max(megawatts(offer, terms)), terms.profile.quantity_decimals),
        energy=exact(energy(offer, terms)),
        value=grouped(bid_value(offer, terms)),
        currency=terms.profile.currency,
    )


def acceptance_text(answer: Submission, *, recorded: bool = False) -> str:
    about = {"offer": answer.key.label if answer.key else "", "version": answer.version}
    if recorded:
        return tr("{offer}: version {version} was recorded.", **about)
    if answer.awaits_approval:
        return tr(
            "{offer}: version {version} was received. It counts once a second trader approves it.", **about
        )
    return tr("{offer}: version {version} was accepted.", **about)


def offer_status(offer: OfferVersion) -> str:
    is_replaced = offer.status is OfferStatus.REPLACED
    return str(offer.portal.label if offer.portal and not is_replaced else offer.status.label)


def offer_columns(make: Columns) -> list[Column[OfferVersion]]:
    return [
        Column(tr("Delivery day"), lambda o: o.key.day),
        Column(tr("Side"), lambda o: str(o.key.side.label)),
        Column(tr("Minutes"), lambda o: o.key.minutes),
        Column(tr("Version"), lambda o: o.version),
        Column(tr("Status"), offer_status),
        *make.times(tr("Received"), lambda o: o.received),
        Column(tr("Pairs"), lambda o: o.steps),
        Column(tr("Blocks"), lambda o: o.blocks),
        make.energy(tr("Energy"), lambda o: o.energy),
        make.money(tr("Guarantee"), lambda o: o.guarantee),
        Column(tr("Participant"), lambda o: o.company),
        Column(tr("User"), lambda o: o.user),
        Column(tr("Code"), lambda o: str(o.id)),
    ]


def definition_columns() -> list[Column[StoredDefinition]]:
    return [
        Column(tr("Name"), lambda d: d.definition.name),
        Column(tr("Hours"), lambda d: str(d.definition.span)),
        Column(tr("Owner"), lambda d: tr("System") if d.definition.system else tr("Mine")),
        Column(tr("First day"), lambda d: limited_day(d.definition.first_day)),
        Column(tr("Last day"), lambda d: limited_day(d.definition.last_day)),
    ]


def limited_day(day: date | None) -> Value:
    return tr("No limit") if day in (None, FIRST_DAY, LAST_DAY) else day


def type_text(code: str) -> str:
    """Plain words first, and then the portal's code."""
    for words, codes in ((tr("Steps"), STEP_TYPES), (tr("Block"), BLOCK_TYPES)):
        if minutes := next((minutes for minutes, own in codes.items() if own == code), None):
            return f"{words}, {tr('{minutes} min', minutes=minutes)} ({code})"
    return code


def confirmation_columns(
    make: Columns, *, brief: bool = False, for_reading: bool = False
) -> list[Column[Confirmation]]:
    """Programs read the files, so those keep their columns. A screen or a page leads with the trade."""
    names: list[Column[Confirmation]] = [
        Column(tr("Confirmation"), lambda c: c.id),
        Column(tr("Version"), lambda c: c.version),
    ]
    side: Column[Confirmation] = Column(tr("Side"), lambda c: str(c.side.label))
    kind: Column[Confirmation] = Column(tr("Type"), lambda c: type_text(c.type) if for_reading else c.type)
    numbers: list[Column[Confirmation]] = [
        Column(tr("First"), lambda c: c.first),
        Column(tr("Last"), lambda c: c.last),
    ]
    trade: list[Column[Confirmation]] = [
        *make.periods(lambda c: (c.day, c.first, c.last)),
        make.megawatts(tr("Quantity"), lambda c: c.quantity),
        *([make.energy(tr("Energy"), lambda c: c.energy)] if for_reading else []),
        make.price(tr("Price"), lambda c: c.price),
        make.money(tr("Value"), lambda c: c.value),
    ]
    objection: Column[Confirmation] = Column(
        tr("Objection"), lambda c: c.objection and str(c.objection.label)
    )
    if for_reading:
        columns = [side, *trade, kind, objection, *names, *([] if brief else numbers)]
    else:
        columns = [*names, side, kind, *numbers, *trade, objection]
    details: list[Column[Confirmation]] = [
        Column(tr("Block"), lambda c: c.block),
        Column(tr("Offer"), lambda c: c.offer_identification),
        Column(tr("Offer's code"), lambda c: str(c.offer_id)),
        Column(tr("Offer's version"), lambda c: c.offer_version),
        Column(tr("Minutes"), lambda c: c.minutes),
        Column(tr("Delivery day"), lambda c: c.day),
        Column(tr("Zone"), lambda c: c.zone),
        Column(tr("Participant"), lambda c: c.company),
        Column(tr("ACER code"), lambda c: c.acer_code),
    ]
    return columns if brief else columns + details


def objection_columns(make: Columns) -> list[Column[Objection]]:
    return [
        Column(tr("Confirmation"), lambda o: o.confirmation),
        Column(tr("Delivery day"), lambda o: o.day),
        Column(tr("Participant"), lambda o: o.company),
        *make.times(tr("Filed"), lambda o: o.filed),
        Column(tr("Status"), lambda o: str(o.status.label)),
        Column(tr("Reason"), lambda o: o.reason),
        Column(tr("Answer"), lambda o: o.answer and str(o.answer)),
        Column(tr("Answer due"), lambda o: o.answer_by),
    ]


def audit_columns(make: Columns) -> list[Column[AuditEntry]]:
    return [
        Column(tr("No."), lambda e: e.number),
        *make.times(tr("Time"), lambda e: e.time),
        Column(tr("Participant"), lambda e: e.company),
        Column(tr("User"), lambda e: e.user),
        Column(tr("Action"), lambda e: str(e.action.label)),
        Column(tr("Message"), lambda e: str(e.message)),
    ]


def backtest_columns(make: Columns) -> "list[Column[DayResult]]":
    return [
        Column(tr("Delivery day"), lambda d: d.day),
        make.energy(tr("Energy"), lambda d: d.energy),
        make.money(tr("Value"), lambda d: d.value),
        make.price(tr("Achieved"), lambda d: d.achieved_price),
        make.price(tr("Base"), lambda d: d.base_price),
        Column(tr("Bids at the price"), lambda d: len(d.steps_at_price) + len(d.blocks_at_price)),
        Column(tr("Source"), lambda d: str(d.prices.label)),
    ]


def confirmations_report(
    info: ExchangeInfo, make: Columns, day: date, trades: Sequence[Confirmation], *, brief: bool
) -> Report:
    title = tr("Trade confirmations for {day}", day=day)
    parties = dict.fromkeys(" ".join(filter(None, (c.company, c.participant, c.acer_code))) for c in trades)
    report = Report.of(title, confirmation_columns(make, brief=brief, for_reading=brief), trades)
    totals = _trade_totals(trades, info.profile, day) if brief and len(parties) == 1 else []
    return replace(report, heading=[exchange_label(info), *parties], totals=totals)


def _trade_totals(
    trades: Sequence[Confirmation], profile: MarketProfile, day: date
) -> list[tuple[str, Value]]:
    totals, currency = list[tuple[str, Value]](), profile.currency
    for one in sides_of(trades, profile.base_count(day)):
        name = tr("Sales") if one.side is Side.SELL else tr("Purchases")
        totals += [
            (f"{name} (MWh)", Decimal(exact(one.energy))),
            (f"{name}, {tr('before fees and VAT')} ({currency})", rounded(one.value)),
            (f"{name}, {tr('achieved price')} ({currency}/MWh)", one.achieved_price),
        ]
    return totals


def settlement_columns(make: Columns, day: date, places: int = _EXACT_PLACES) -> list[Column[SettlementLine]]:
    return [
        Column(tr("Side"), lambda line: str(line.side.label)),
        Column(tr("Interval"), lambda line: line.interval),
        *make.periods(lambda line: (day, line.interval, line.interval)),
        make.energy(tr("Energy"), lambda line: line.energy),
        make.exact_price(tr("Price"), lambda line: line.price),
        Column(f"{tr('Value')} ({make.profile.currency})", lambda line: Decimal(exact(line.value, places))),
    ]


def settlement_report(info: ExchangeInfo, make: Columns, note: SettlementNote) -> Report:
    title = tr("Settlement note for {day}", day=note.day)
    if note.segment is not Segment.DAY_AHEAD:
        title = tr("Intraday settlement note for {day}", day=note.day)
    report = Report.of(title, settlement_columns(make, note.day), note.settlement.lines)
    heading = [exchange_label(info), *_whose(note)]
    if any((line.fee_rate, line.vat_rate) != (None, None) for line in note.settlement.lines):
        heading.append(tr("The fee or the VAT rate changed during trading. Each trade keeps its own."))
    if trades := [each for each in note.contested if each != note.reference]:
        heading.append(tr("Contested trades: {ids}", ids=", ".join(trades)))
    if note.reference in note.contested:
        heading.append(tr("An objection to this note awaits its answer."))
    elif note.object_by:
        heading.append(tr("This note can be objected to through {day}.", day=note.object_by))
    return replace(report, heading=heading, totals=_totals([note.settlement], info.profile.currency))


def _whose(note: SettlementNote) -> list[str]:
    market = [] if note.segment.is_known else [f"{tr('Market')}: {note.segment}"]
    return [f"{note.company} {note.participant}", *market]


def statement_columns(make: Columns, notes: Sequence[SettlementNote] = ()) -> list[Column[SettlementNote]]:
    def negative_priced(note: SettlementNote) -> Decimal:
        return sum((side.sign * note.settlement.value(side, negative=True) for side in Side), Decimal(0))

    adjustment = make.money(tr("Adjustment"), lambda n: n.settlement.adjustment)
    return [
        Column(tr("Delivery day"), lambda n: n.day),
        make.energy(tr("Bought"), lambda n: n.settlement.energy(Side.BUY)),
        make.money(tr("Purchases"), lambda n: n.settlement.value(Side.BUY, negative=False)),
        make.energy(tr("Sold"), lambda n: n.settlement.energy(Side.SELL)),
        make.money(tr("Sales"), lambda n: n.settlement.value(Side.SELL, negative=False)),
        make.money(tr("Negative-price service"), negative_priced),
        make.money(tr("Fees"), lambda n: n.settlement.fees),
        *([adjustment] if any(note.settlement.adjustment for note in notes) else []),
        make.money(tr("VAT"), lambda n: n.settlement.vat),
        make.money(tr("Net"), lambda n: n.settlement.net),
    ]


def statement_report(
    info: ExchangeInfo, make: Columns, month: date, notes: Sequence[SettlementNote]
) -> Report:
    title = tr("Monthly statement for {month}", month=f"{month:%Y-%m}")
    if any(note.segment is not Segment.DAY_AHEAD for note in notes):
        title = tr("Intraday monthly statement for {month}", month=f"{month:%Y-%m}")
    report = Report.of(title, statement_columns(make, notes), notes)
    heading = [exchange_label(info), *(_whose(notes[0]) if notes else ())]
    totals = _totals([note.settlement for note in notes], info.profile.currency)
    return replace(report, heading=heading, totals=totals if notes else [])


def _totals(settlements: Sequence[Settlement], currency: str) -> list[tuple[str, Value]]:
    """Each amount is signed as it enters the net: what she receives is positive."""

    def traded(label: str, side: Side, negative: bool) -> tuple[str, Decimal]:
        volume = sum((s.energy(side, negative=negative) for s in settlements), Decimal(0))
        value = sum((s.value(side, negative=negative) for s in settlements), Decimal(0))
        return f"{label}, {exact(volume)} MWh", side.sign * value

    services = [
        traded(tr("Service received: sales at negative prices"), Side.SELL, True),
        traded(tr("Service rendered: purchases at negative prices"), Side.BUY, True),
    ]
    net = sum((s.net for s in settlements), Decimal(0))
    adjustment = sum((s.adjustment for s in settlements), Decimal(0))
    lines = [
        traded(tr("Sales"), Side.SELL, False),
        traded(tr("Purchases"), Side.BUY, False),
        *(service for service in services if service[1]),
        (tr("Fees"), -sum((s.fees for s in settlements), Decimal(0))),
        *([(tr("Adjustment after an objection"), adjustment)] if adjustment else []),
        (tr("VAT"), sum((s.vat for s in settlements), Decimal(0))),
        (f"{tr('Net: direct debit') if net < 0 else tr('Net: payment order')} ({currency})", net),
    ]
    return [(label, rounded(value)) for label, value in lines]
