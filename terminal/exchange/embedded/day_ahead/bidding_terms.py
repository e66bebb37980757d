"""What one participant may bid for one day, side and resolution."""

from datetime import date
from decimal import Decimal

from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.exchange.embedded.day_ahead import offer_store, schedule
from terminal.exchange.embedded.day_ahead.block_definitions import definitions_of
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.position import committed, volume_limit
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.right_to_bid import has_brp, is_barred_from_last_hour, why_not_entitled
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.offer import OfferKey, Side
from terminal.market.position import Timeframe
from terminal.market.problems import Problem, Rule
from terminal.market.settlement import Segment
from terminal.market.terms import Terms
from terminal.text import Message, msg


@handles(GetBiddingPosition)
def get_bidding_position(work: Work, request: GetBiddingPosition) -> BiddingPosition:
    return position_of(work, work.subject(), request.key)


def position_of(work: Work, participant: ParticipantRow, key: OfferKey) -> BiddingPosition:
    latest = offer_store.details(work, *offer_store.keyed(participant.id, key), limit=1)
    counting = offer_store.details(
        work, *offer_store.keyed(participant.id, key), *offer_store.standing_for(key.day)
    )
    return BiddingPosition(
        terms_for(work, participant, key), next(iter(latest), None), next(iter(counting), None)
    )


def terms_for(work: Work, participant: ParticipantRow, key: OfferKey) -> Terms:
    profile, rate = work.profile, rate_for(work, key.day)
    guarantee = guarantee_of(work, participant, key.day)
    with_blocks = offer_store.standing_with_blocks(work, participant.id, key.day)
    others = [offer for offer in with_blocks if offer.key != key]
    no_rate = msg(
        "There is no rate for {day} yet, so it has no price scale and takes no offers.", day=key.day
    )
    obstacles = {
        Rule.NOT_ENTITLED: why_not_entitled(work, participant, key.day)
        or why_not_to_sell(work, participant, key),
        Rule.HALTED: why_suspended(work, Segment.DAY_AHEAD),
        Rule.GATE_CLOSED: schedule.why_gate_is_closed(work, key.day),
        Rule.NO_RATE: None if rate.scale else no_rate,
    }
    return Terms(
        profile,
        rate.scale,
        definitions=tuple(stored.definition for stored in definitions_of(work, participant.id)),
        volume_limit=volume_limit(work, participant, key.side),
        free_guarantee=guarantee.free
        + sum(offer.guarantee for offer in guarantee.offers if offer.key == key),
        other_blocks=sum(len(offer.blocks) for offer in others),
        other_linked_blocks=sum(len(offer.linked_blocks()) for offer in others),
        last_hour_barred=has_brp(work, participant, key.day)
        and is_barred_from_last_hour(work, participant, key.day),
        fixed_price=fixed_price(work, participant, key),
        committed=committed_elsewhere(work, participant, key),
        obstacles=tuple(Problem(rule, message) for rule, message in obstacles.items() if message),
    )


def fixed_price(work: Work, participant: ParticipantRow, key: OfferKey) -> Decimal | None:
    if key.side is Side.SELL and (
        participant.priority_production or _sells_with_priority(work, participant, key.day)
    ):
        return work.profile.priority_price
    return None


def why_not_to_sell(work: Work, participant: ParticipantRow, key: OfferKey) -> Message | None:
    if key.side is Side.BUY or work.profile.after_trading is None:
        return None
    from terminal.exchange.embedded.priority.entries import why_represented  # only Moldova loads it

    return why_represented(work, participant, key.day)


def _sells_with_priority(work: Work, participant: ParticipantRow, day: date) -> bool:
    if work.profile.after_trading is None:
        return False
    from terminal.exchange.embedded.priority.entries import sells_with_priority

    return sells_with_priority(work, participant, day)


def committed_elsewhere(work: Work, participant: ParticipantRow, key: OfferKey) -> tuple[Decimal, ...]:
    """Her intraday MW on that side. She has any only if the auction is so late that intraday has opened."""
    megawatts = committed(work, participant, key.day, key.side, [Timeframe.INTRADAY])
    return tuple(max(net, Decimal(0)) for net in megawatts) if max(megawatts) > 0 else ()
