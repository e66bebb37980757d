"""What one participant may bid for one day, side and resolution."""

from datetime import date
from decimal import Decimal

from terminal.exchange.api.offers import BiddingPosition, GetBiddingPosition
from terminal.exchange.api.participants import Standing
from terminal.exchange.embedded.day_ahead import offer_store, schedule
from terminal.exchange.embedded.day_ahead.block_definitions import definitions_of
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey, Side
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.text import Message, msg


@handles(GetBiddingPosition)
def get_bidding_position(work: Work, request: GetBiddingPosition) -> BiddingPosition:
    return position_of(work, work.subject(), request.key)


def position_of(work: Work, participant: Record, key: OfferKey) -> BiddingPosition:
    profile, rate = work.profile, rate_for(work, key.day)
    guarantee = guarantee_of(work, participant, key.day - ONE_DAY)
    standing = offer_store.details(
        work,
        *offer_store.standing_for(key.day),
        t.offers.c.participant_id == participant.id,
        t.offers.c.block_count > 0,
    )
    others = [detail.offer for detail in standing if detail.offer.key != key]
    no_rate = msg(
        "There is no rate for {day} yet, so it has no price scale and takes no offers.", day=key.day
    )
    obstacles = {
        Rule.NOT_ENTITLED: why_not_entitled(work, participant, key.day),
        Rule.GATE_CLOSED: schedule.why_gate_is_closed(work, key.day),
        Rule.NO_RATE: None if rate.scale else no_rate,
    }
    priority = participant.priority_production and key.side is Side.SELL
    terms = Terms(
        profile,
        rate.scale,
        definitions=tuple(stored.definition for stored in definitions_of(work, participant.id)),
        volume_limit=volume_limit(work, participant, key.side),
        free_guarantee=guarantee.free
        + sum(offer.guarantee for offer in guarantee.offers if offer.key == key),
        other_blocks=sum(len(offer.blocks) for offer in others),
        other_linked_blocks=sum(len(offer.linked_blocks()) for offer in others),
        last_hour_barred=has_brp(participant, key.day)
        and is_barred_from_last_hour(work, participant, key.day),
        fixed_price=profile.priority_price if priority else None,
        obstacles=tuple(Problem(rule, message) for rule, message in obstacles.items() if message),
    )
    latest = offer_store.details(work, *offer_store.keyed(participant.id, key), limit=1)
    counting = offer_store.details(
        work, *offer_store.keyed(participant.id, key), *offer_store.standing_for(key.day)
    )
    return BiddingPosition(terms, next(iter(latest), None), next(iter(counting), None))


def volume_limit(work: Work, participant: Record, side: Side) -> Decimal:
    limits = [
        work.profile.volume_limit,
        participant.buy_limit if side is Side.BUY else participant.sell_limit,
    ]
    if side is Side.SELL and work.profile.capacity_limits_sales:
        limits.append(participant.installed_capacity)
    return min(limit for limit in limits if limit is not None)


def has_brp(participant: Record, day: date) -> bool:
    return participant.brp is not None and day <= (participant.brp_until or day)


def is_barred_from_last_hour(work: Work, participant: Record, day: date) -> bool:
    return work.profile.needs_next_day_brp and not has_brp(participant, day + ONE_DAY)


def why_not_entitled(work: Work, participant: Record, day: date) -> Message | None:
    name, threshold, capacity = (
        participant.name,
        work.profile.licence_free_below,
        participant.installed_capacity,
    )
    licence_free = threshold is not None and capacity is not None and capacity < threshold
    if participant.standing == Standing.SUSPENDED:
        return msg("{name} is suspended and cannot bid. Contact the operator.", name=name)
    if participant.standing == Standing.REVOKED:
        return msg("{name} was revoked and cannot bid.", name=name)
    if not licence_free and day > (participant.licence_until or day):
        return msg(
            "The licence of {name} ends on {end}, so it cannot bid for {day}.",
            name=name,
            end=participant.licence_until,
            day=day,
        )
    if not has_brp(participant, day):
        return msg("{name} has no balance responsible party for {day}, so it cannot bid.", name=name, day=day)
    return None
