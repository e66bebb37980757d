"""Refuses a profile that the operator's overrides have made unfit for what the store holds."""

from collections.abc import Iterable

from sqlalchemy import Connection, Select, literal, select, table

from terminal.errors import UserError
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import deliveries, orders
from terminal.exchange.storage.day_ahead_tables import auctions, offers
from terminal.market.profile import MarketProfile
from terminal.market.rules import PROCUREMENT
from terminal.text import msg


def require_fitting_profile(db: Connection, profile: MarketProfile) -> None:
    _require_markets_in_use(db, profile)
    results = db.scalar(select(auctions.c.results).limit(1))
    renumbered = results and len(results.zones[profile.zone].prices) != profile.base_count(results.day)
    if renumbered or db.scalar(select(offers.c.id).where(offers.c.minutes < profile.base_minutes).limit(1)):
        text = msg(
            "This exchange has traded at another resolution than {minutes} minutes. Put its resolutions back "
            "in market.toml, or make a new exchange.",
            minutes=profile.base_minutes,
        )
        raise UserError(text)


def _require_markets_in_use(db: Connection, profile: MarketProfile) -> None:
    """Otherwise an override could drop a market whose orders would never end, or trades never be paid."""
    resting = select(orders.c.market).join(t.participants).where(order_store.LIVE)
    unpaid = select(deliveries.c.market).join(t.participants).where(~deliveries.c.settled)
    for query in (resting, unpaid, *_running_tenders(db, profile)):
        for market in db.scalars(query.where(~t.participants.c.simulated).distinct()):
            if market not in profile.markets:
                text = msg(
                    "The market “{id}” has open orders or unsettled trades, and the profile leaves it out. "
                    "Put it back in market.toml until they are over.",
                    id=market,
                )
                raise UserError(text)


def _running_tenders(db: Connection, profile: MarketProfile) -> Iterable[Select[str]]:
    """Their tables are slow to load, and matter only where there are tenders and no market for them."""
    if PROCUREMENT in profile.markets or not db.scalar(select(literal(1)).select_from(table("procurements"))):
        return ()
    from terminal.exchange.api.procurement.tenders import SigningStatus
    from terminal.exchange.storage.procurement_tables import lot_contracts, procurements

    delivering = (lot_contracts.c.status == SigningStatus.SIGNED) & (
        lot_contracts.c.last_day >= db.scalar(select(t.exchange.c.first_unfinished_day))
    )
    return (
        select(literal(PROCUREMENT))
        .select_from(source.join(t.participants, t.participants.c.id == party))
        .where(running)
        for source, party, running in (
            (procurements, procurements.c.participant_id, procurements.c.next_step.is_not(None)),
            (lot_contracts, lot_contracts.c.participant_id, delivering),
            (lot_contracts, lot_contracts.c.buyer_id, delivering),
        )
    )
