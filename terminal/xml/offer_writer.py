"""Writes an offer as an `EnergyOfferMessage`."""

from collections.abc import Sequence
from datetime import datetime

from terminal.market.amounts import plain
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES, Block, Offer, Step
from terminal.market.profile import MarketProfile
from terminal.xml.offer_document import (
    MESSAGE_TYPES,
    NAMESPACE,
    OLDER_HOURLY_BLOCK,
    OLDER_HOURLY_RESOLUTION,
)
from terminal.xml.parsing import Element
from terminal.xml.writing import add, add_codes, add_values, new_document, serialise, time_span, timestamp


def offer_identification(offer: Offer) -> str:
    return f"{offer.side.name}_{offer.day}_PT{offer.minutes}M"


def write_offer(
    offer: Offer,
    profile: MarketProfile,
    *,
    sender: str,
    version: int,
    created: datetime,
    older_codes: bool = False,
) -> bytes:
    """`older_codes` writes an hourly offer with `PT1H` and `BLB`; finer ones have no older codes."""
    older = older_codes and offer.minutes == 60
    root = new_document("EnergyOfferMessage", NAMESPACE, DtdVersion="2", DtdRelease="3")
    add_values(
        root,
        MessageIdentification=offer_identification(offer),
        MessageVersion=version,
        MessageType=MESSAGE_TYPES[offer.side],
    )
    add_codes(root, SenderIdentification=sender, ReceiverIdentification=profile.exchange_eic)
    add_values(
        root,
        MessageDateTime=timestamp(created),
        MessageTimeInterval=time_span(profile.day(offer.day)),
        Resolution=OLDER_HOURLY_RESOLUTION if older else f"PT{offer.minutes}M",
    )

    def add_bid(identification: str, kind: str) -> Element:
        bid = add(root, "EnergyOffer")
        add_values(bid, OfferIdentification=identification, Version=version, Type=kind)
        add_codes(bid, TradingZone=profile.zone_eic, PartyIdentification=sender)
        add_values(bid, Currency=profile.currency)
        return bid

    step_type = STEP_TYPES[offer.minutes]
    for interval, steps in sorted(offer.curves().items()):
        bid = add_bid(f"{step_type}-{interval}", step_type)
        add_values(bid, Interval=interval)
        _add_pairs(bid, steps, profile)
    for block in offer.blocks:
        bid = add_bid(block.id, OLDER_HOURLY_BLOCK if older else BLOCK_TYPES[offer.minutes])
        add_values(bid, BlockIdentification=block.name)
        if block.parent is not None:
            add_values(bid, LinkedOffer=block.parent)
        _add_pairs(bid, [block], profile)
    return serialise(root)


def _add_pairs(bid: Element, pairs: Sequence[Step | Block], profile: MarketProfile) -> None:
    for position, pair in enumerate(pairs, 1):
        add_values(
            add(bid, "Block"),
            Pos=position,
            Price=plain(pair.price, profile.price_decimals),
            Qty=plain(pair.quantity, profile.quantity_decimals),
        )
