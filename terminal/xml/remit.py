"""The REMIT Table 1 report of a participant's orders and trades, in version 2 or 3 of ACER's schema."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from terminal.market.amounts import hours, rounded
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile
from terminal.xml.parsing import Element
from terminal.xml.writing import add, new_document, serialise, timestamp

SchemaVersion = Literal[2, 3]

_CURRENCIES = {"RON", "EUR"}  # the schema has no MDL, which goes as "other"
_UNLISTED_VENUE = "XXXX"  # ISO 10383's code for no listed market: this exchange is not a registered one
_PLACES = 5


@dataclass(frozen=True, slots=True)
class ReportedBid:
    """What an order and a trade have in common. `first` and `last` are base intervals."""

    id: str
    side: Side
    first: int
    last: int
    price: Decimal
    quantity: Decimal
    trader: str
    time: datetime


@dataclass(frozen=True, slots=True)
class ReportedOrder:
    bid: ReportedBid
    kind: Literal["LIM", "BLO", "LIN"]
    status: Literal["ACT", "WIT"]
    linked_order: str | None = None


@dataclass(frozen=True, slots=True)
class ReportedTrade:
    bid: ReportedBid
    value: Decimal
    orders: tuple[str, ...]
    action: Literal["N", "M", "C"]


@dataclass(frozen=True, slots=True)
class TradeReport:
    profile: MarketProfile
    day: date
    gate_closure: datetime
    eic: str
    acer_code: str
    orders: Sequence[ReportedOrder]
    trades: Sequence[ReportedTrade]


def write_trade_report(report: TradeReport, schema: SchemaVersion, comment: str) -> bytes:
    root = new_document("REMITTable1", f"http://www.acer.europa.eu/REMIT/REMITTable1_V{schema}.xsd")
    _add_party(add(root, "reportingEntityID"), report)
    bids = [order.bid for order in report.orders] + [trade.bid for trade in report.trades]
    if bids:
        contracts = add(root, "contractList")
        for first, last in sorted({(bid.first, bid.last) for bid in bids}):
            _add_contract(contracts, report, first, last)
    if report.orders:
        orders = add(root, "OrderList")
        for number, order in enumerate(report.orders, 1):
            _add_order(_add_record(orders, "OrderReport", number, order.bid, report), order, report)
    if report.trades:
        trades = add(root, "TradeList")
        for number, trade in enumerate(report.trades, 1):
            _add_trade(_add_record(trades, "TradeReport", number, trade.bid, report), trade, report)
    return serialise(root, comment)


def _add_party(parent: Element, report: TradeReport) -> None:
    if report.acer_code:
        add(parent, "ace", report.acer_code)
    else:
        add(parent, "eic", report.eic)


def _contract_id(report: TradeReport, first: int, last: int) -> str:
    return f"{report.profile.zone}_DA_{report.day:%Y%m%d}_{first}-{last}"


def _add_contract(parent: Element, report: TradeReport, first: int, last: int) -> None:
    profile = report.profile
    intervals = profile.day(report.day).intervals(profile.base_minutes)
    contract = add(parent, "contract")
    add(contract, "contractId", _contract_id(report, first, last))
    add(contract, "contractName", f"Day-ahead electricity, intervals {first} to {last}")
    add(contract, "contractType", "AU")
    add(contract, "energyCommodity", "EL")
    add(contract, "settlementMethod", "P")
    _add_venue(contract)
    add(contract, "lastTradingDateTime", timestamp(report.gate_closure))
    add(contract, "deliveryPointOrZone", profile.zone_eic)
    add(contract, "deliveryStartDate", report.day)
    add(contract, "deliveryEndDate", report.day)
    add(contract, "loadType", "BH")
    delivery = add(contract, "deliveryProfile")
    for name, minute in (("Start", intervals[first - 1].clock_start), ("End", intervals[last - 1].clock_end)):
        add(delivery, f"loadDelivery{name}Time", f"{minute // 60:02}:{minute % 60:02}:00")


def _add_record(parent: Element, name: str, number: int, bid: ReportedBid, report: TradeReport) -> Element:
    record = add(parent, name)
    add(record, "RecordSeqNumber", number)
    _add_party(add(record, "idOfMarketParticipant"), report)
    add(add(record, "traderID"), "traderIdForOrganisedMarket", re.sub(r"[^A-Za-z0-9_-]", "_", bid.trader))
    add(record, "tradingCapacity", "P")
    add(record, "buySellIndicator", "B" if bid.side is Side.BUY else "S")
    return record


def _add_order(record: Element, order: ReportedOrder, report: TradeReport) -> None:
    add(add(record, "orderId"), "uniqueOrderIdentifier", order.bid.id)
    add(record, "orderType", order.kind)
    add(record, "orderStatus", order.status)
    add(add(record, "orderDuration"), "duration", "SES")
    _add_contract_and_time(record, order.bid, report)
    if order.linked_order:
        add(record, "linkedOrderId", order.linked_order)
    _add_price(record, order.bid, report)
    _add_quantity(record, "quantity", order.bid.quantity, "MW")
    add(record, "actionType", "N" if order.status == "ACT" else "C")


def _add_trade(record: Element, trade: ReportedTrade, report: TradeReport) -> None:
    bid = trade.bid
    _add_contract_and_time(record, bid, report)
    add(add(record, "uniqueTransactionIdentifier"), "uniqueTransactionIdentifier", bid.id)
    for order in trade.orders:
        add(record, "linkedOrderId", order)
    _add_price(record, bid, report)
    notional = add(record, "notionalAmountDetails")
    add(notional, "notionalAmount", rounded(trade.value))
    add(notional, "notionalCurrency", _currency(report))
    _add_quantity(record, "quantity", bid.quantity, "MW")
    energy = bid.quantity * (bid.last - bid.first + 1) * hours(report.profile.base_minutes)
    _add_quantity(record, "totalNotionalContractQuantity", rounded(energy, _PLACES), "MWh")
    add(record, "actionType", trade.action)


def _add_contract_and_time(record: Element, bid: ReportedBid, report: TradeReport) -> None:
    add(add(record, "contractInfo"), "contractId", _contract_id(report, bid.first, bid.last))
    _add_venue(record)
    add(record, "transactionTime", timestamp(bid.time))


def _add_venue(parent: Element) -> None:
    add(add(parent, "organisedMarketPlaceIdentifier"), "mic", _UNLISTED_VENUE)


def _add_price(record: Element, bid: ReportedBid, report: TradeReport) -> None:
    details = add(record, "priceDetails")
    add(details, "price", rounded(bid.price))
    add(details, "priceCurrency", _currency(report))


def _add_quantity(record: Element, name: str, value: Decimal, unit: str) -> None:
    quantity = add(record, name)
    add(quantity, "value", f"{value:f}")
    add(quantity, "unit", unit)


def _currency(report: TradeReport) -> str:
    return report.profile.currency if report.profile.currency in _CURRENCIES else "OTH"
