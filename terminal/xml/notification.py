"""Physical notifications, as an ETSO `ScheduleMessage` 2.3."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from terminal.market.amounts import plain
from terminal.market.profile import MarketProfile
from terminal.xml.writing import add, add_codes, add_values, new_document, serialise, time_span, timestamp

_ACTIVE_POWER = "8716867000016"
_TRADER, _BRP, _SYSTEM_OPERATOR = "A01", "A08", "A04"


def write_notification(
    profile: MarketProfile,
    day: date,
    party: str,
    net_sales: Sequence[Decimal],
    *,
    identification: str,
    version: int,
    created: datetime,
    as_brp: bool,
    comment: str,
    intraday: bool = False,
) -> bytes:
    """`net_sales` is MW for each base interval: positive is delivered, negative is consumed."""
    span = time_span(profile.day(day))
    root = new_document("ScheduleMessage", DtdVersion="2", DtdRelease="3")
    add_values(
        root,
        MessageIdentification=identification,
        MessageVersion=version,
        MessageType="A01",
        ProcessType="A02" if intraday else "A01",
        ScheduleClassificationType="A01",
    )
    add_codes(root, SenderIdentification=party)
    add_values(root, SenderRole=_BRP if as_brp else _TRADER)
    add_codes(root, ReceiverIdentification=profile.tso_eic)
    add_values(
        root, ReceiverRole=_SYSTEM_OPERATOR, MessageDateTime=timestamp(created), ScheduleTimeInterval=span
    )
    for name, sign, receiver, giver in (
        ("DELIVERY", 1, profile.exchange_eic, party),
        ("CONSUMPTION", -1, party, profile.exchange_eic),
    ):
        series = add(root, "ScheduleTimeSeries")
        add_values(
            series,
            SendersTimeSeriesIdentification=name,
            SendersTimeSeriesVersion=version,
            BusinessType="A02",
            Product=_ACTIVE_POWER,
            ObjectAggregation="A03",
        )
        add_codes(series, InArea=profile.zone_eic, OutArea=profile.zone_eic, InParty=receiver, OutParty=giver)
        add_values(series, MeasurementUnit="MAW")
        period = add(series, "Period")
        add_values(period, TimeInterval=span, Resolution=f"PT{profile.base_minutes}M")
        for position, net in enumerate(net_sales, 1):
            quantity = plain(max(sign * net, Decimal(0)), profile.quantity_decimals)
            add_values(add(period, "Interval"), Pos=position, Qty=quantity)
    return serialise(root, comment)
