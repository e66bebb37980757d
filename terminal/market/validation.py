"""The one rule book for offers. The grid, the file check and the exchange all call `check_offer`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from operator import lt

from terminal.market.amounts import all_fit, fits, grouped, plain, rounded_down
from terminal.market.blocks import find_definition
from terminal.market.families import check_families
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.problems import Field, Place, Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms, guarantee_value
from terminal.text import Message, excerpt, msg

Fault = tuple[Rule, Field, Message]


def check_offer(offer: Offer, terms: Terms) -> list[Problem]:
    """Every fault of `offer`, each under its one most specific rule. `terms.obstacles` are not included."""
    if problem := check_resolution(offer.minutes, terms.profile):
        return [problem]
    if not offer.steps and not offer.blocks:
        empty = msg("The offer has no bids. Enter a quantity; to withdraw an offer, cancel it instead.")
        return [Problem(Rule.MALFORMED, empty)]
    problems = [*_check_steps(offer, terms), *_check_blocks(offer, terms)]
    # A bid that is already at fault stays out of the sums, so that one slip is reported once.
    steps, blocks = dict(enumerate(offer.steps)), dict(enumerate(offer.blocks))
    for place in (p.place for p in problems if p.place and p.rule is not Rule.NOT_MONOTONE):
        (steps if place.part == "steps" else blocks).pop(place.index, None)
    problems += check_families(offer, terms)
    problems += _check_volume(offer, steps, blocks, terms)
    sound = replace(offer, steps=tuple(steps.values()), blocks=tuple(blocks.values()))
    problems += _check_guarantee(sound, terms)
    return problems


def check_resolution(minutes: int, profile: MarketProfile) -> Problem | None:
    if minutes in profile.resolutions:
        return None
    message = msg(
        "This market has no {minutes}-minute offers. Use one of these resolutions: {allowed}.",
        minutes=minutes,
        allowed=", ".join(map(str, profile.resolutions)),
    )
    return Problem(Rule.RESOLUTION, message)


def _check_steps(offer: Offer, terms: Terms) -> Iterator[Problem]:
    count = terms.profile.day(offer.day).count(offer.minutes)
    curves: dict[int, list[int]] = defaultdict(list)
    for index, step in enumerate(offer.steps):
        curves[step.interval].append(index)
    for interval, indices in curves.items():
        if not 1 <= interval <= count:
            fault = msg(
                "{day} has intervals 1 to {count} at {minutes} minutes. Remove or renumber this one.",
                day=offer.day,
                count=count,
                minutes=offer.minutes,
            )
            yield _step_problem(offer, indices[0], (Rule.BAD_INTERVAL, "interval", fault))
        elif terms.last_hour_barred and _in_last_hour(interval, offer, terms):
            yield _step_problem(offer, indices[0], (Rule.NOT_ENTITLED, "quantity", _NO_BRP))
        steps = [offer.steps[index] for index in indices]
        prices, quantities = tuple([s.price for s in steps]), tuple([s.quantity for s in steps])
        if not _is_sound(offer.side, prices, quantities, terms):
            for position, curve_fault in check_curve(offer.side, prices, quantities, terms):
                yield _step_problem(offer, indices[position], curve_fault)


def _is_sound(side: Side, prices: Sequence[Decimal], quantities: Sequence[Decimal], terms: Terms) -> bool:
    """True only where `check_curve` would find nothing. Most curves are sound, and this is much quicker."""
    profile, rising = terms.profile, prices if side is Side.SELL else prices[::-1]
    return (
        len(prices) <= profile.max_pairs
        and terms.fixed_price is None
        and all(map(lt, rising, rising[1:]))
        and (not terms.scale or (rising[0] in terms.scale and rising[-1] in terms.scale))
        and min(quantities) > 0
        and all_fit(prices, profile.price_decimals)
        and all_fit(quantities, profile.quantity_decimals)
    )


def check_prices(side: Side, prices: Sequence[Decimal], terms: Terms) -> Iterator[tuple[int, Fault]]:
    """The faults of one curve's prices, each with its position. An unlawful price has no order."""
    before = None
    rising = side is Side.SELL
    for position, price in enumerate(prices):
        if fault := _price_fault(price, terms):
            yield position, fault
            continue
        if before is not None and (price <= before if rising else price >= before):
            yield position, _order_fault(side, before, price, terms)
        before = price


@lru_cache(maxsize=256)
def check_curve(
    side: Side, prices: tuple[Decimal, ...], quantities: tuple[Decimal, ...], terms: Terms
) -> tuple[tuple[int, Fault], ...]:
    """Cached, since the grid checks the whole offer at every key, and one key changes one curve."""
    faults = list(check_prices(side, prices, terms))
    faults += [(n, fault) for n, mw in enumerate(quantities) if (fault := _quantity_fault(mw, terms))]
    if len(prices) > (limit := terms.profile.max_pairs):
        text = msg(
            "It has {count} pairs, and the limit is {limit}. Merge some.", count=len(prices), limit=limit
        )
        faults.append((limit, (Rule.TOO_MANY_PAIRS, "quantity", text)))
    return tuple(faults)


def _order_fault(side: Side, before: Decimal, price: Decimal, terms: Terms) -> Fault:
    places = terms.profile.price_decimals
    shown = {"price": plain(price, places), "before": plain(before, places)}
    if price == before:
        text = msg("The price {price} is given twice. Add the two quantities into one pair.", **shown)
    elif side is Side.SELL:
        text = msg("Sell prices must rise, but {price} follows {before}. Put the lower one first.", **shown)
    else:
        text = msg("Buy prices must fall, but {price} follows {before}. Put the higher one first.", **shown)
    return Rule.NOT_MONOTONE, "price", text


def _price_fault(price: Decimal, terms: Terms) -> Fault | None:
    places = terms.profile.price_decimals
    if terms.scale and price not in terms.scale:
        text = msg(
            "The price {price} is off the scale. Bid between {low} and {high} {currency}/MWh.",
            price=plain(price, places),
            low=plain(terms.scale.low, places),
            high=plain(terms.scale.high, places),
            currency=terms.profile.currency,
        )
        return Rule.PRICE_SCALE, "price", text
    if not fits(price, places):
        text = msg("The price {price} has too many decimals. Round it to 0.01.", price=plain(price, places))
        return Rule.DECIMALS, "price", text
    if terms.fixed_price is not None and price != terms.fixed_price:
        text = msg("Priority production is offered at {price} only.", price=plain(terms.fixed_price, places))
        return Rule.PRICE_SCALE, "price", text
    return None


def _quantity_fault(quantity: Decimal, terms: Terms) -> Fault | None:
    places = terms.profile.quantity_decimals
    if quantity <= 0:
        text = msg(
            "The quantity {quantity} is not above zero. Correct it, or remove the bid.",
            quantity=plain(quantity, places),
        )
        return Rule.BAD_QUANTITY, "quantity", text
    if not fits(quantity, places):
        text = msg(
            "The quantity {quantity} has too many decimals. Round it to {tick} MW.",
            quantity=plain(quantity, places),
            tick=terms.profile.quantity_tick,
        )
        return Rule.DECIMALS, "quantity", text
    return None


def _check_blocks(offer: Offer, terms: Terms) -> Iterator[Problem]:
    for index, block in enumerate(offer.blocks):
        quantity_fault = _quantity_fault(block.quantity, terms) or _size_fault(block, terms)
        for fault in (_period_fault(offer, block, terms), _price_fault(block.price, terms), quantity_fault):
            if fault:
                rule, field, text = fault
                message = msg("Block {id}: {fault}", id=excerpt(block.id), fault=text)
                yield Problem(rule, message, Place("blocks", index, field))


def _size_fault(block: Block, terms: Terms) -> Fault | None:
    limits = terms.profile.blocks
    if limits.min_quantity <= block.quantity <= limits.max_quantity:
        return None
    text = msg(
        "A block is {low} to {high} MW, and this one is {quantity} MW. Resize or split it.",
        low=limits.min_quantity,
        high=limits.max_quantity,
        quantity=plain(block.quantity, terms.profile.quantity_decimals),
    )
    return Rule.BLOCK_QUANTITY, "quantity", text


def _period_fault(offer: Offer, block: Block, terms: Terms) -> Fault | None:
    definition = find_definition(terms.definitions, block.name, offer.day)
    if definition is None:
        text = msg(
            "No block definition “{name}” is valid on {day}. Define it first, or choose another.",
            name=excerpt(block.name),
            day=offer.day,
        )
        return Rule.UNKNOWN_BLOCK, "name", text
    if not definition.span.suits(offer.minutes):
        text = msg(
            "{span} does not start and stop on {minutes}-minute intervals. Use a finer resolution.",
            span=definition.span,
            minutes=offer.minutes,
        )
        return Rule.BLOCK_PERIOD, "name", text
    period = terms.period(offer, block)
    if len(period) < (least := terms.profile.blocks.min_intervals):
        text = msg(
            "{span} covers fewer than {least} intervals on {day}. Choose a longer period, or bid a step.",
            span=definition.span,
            least=least,
            day=offer.day,
        )
        return Rule.BLOCK_PERIOD, "name", text
    if terms.last_hour_barred and _in_last_hour(period[-1], offer, terms):
        return Rule.NOT_ENTITLED, "name", _NO_BRP
    return None


def _check_volume(
    offer: Offer, steps: dict[int, Step], blocks: dict[int, Block], terms: Terms
) -> Iterator[Problem]:
    """Blames the bid that takes an interval past the limit, and a block only once."""
    totals: dict[int, Decimal] = defaultdict(Decimal)
    width = offer.minutes // terms.profile.base_minutes
    for index, megawatts in enumerate(terms.committed):
        totals[index // width + 1] = max(totals[index // width + 1], megawatts)
    blamed: dict[int, Place] = {}
    for index, block in blocks.items():
        for interval in terms.period(offer, block):
            totals[interval] += block.quantity
            if totals[interval] > terms.volume_limit:
                blamed.setdefault(interval, Place("blocks", index, "quantity"))
    for index, step in steps.items():
        totals[step.interval] += step.quantity
        if totals[step.interval] > terms.volume_limit:
            blamed.setdefault(step.interval, Place("steps", index, "quantity"))
    first_intervals = {place: interval for interval, place in sorted(blamed.items(), reverse=True)}
    for place, interval in reversed(first_intervals.items()):
        text = msg(
            "Steps and blocks come to {total} MW, and your volume limit is {limit} MW. Lower a quantity.",
            total=plain(totals[interval], terms.profile.quantity_decimals),
            limit=plain(terms.volume_limit, terms.profile.quantity_decimals),
        )
        if terms.committed:
            text = msg("{fault} Your intraday trades and orders are counted in.", fault=text)
        yield Problem(Rule.VOLUME_LIMIT, at_interval(interval, text), place)


def _check_guarantee(offer: Offer, terms: Terms) -> Iterator[Problem]:
    if terms.free_guarantee is None:
        return
    value, free = guarantee_value(offer, terms), max(terms.free_guarantee, Decimal(0))
    if value > free:
        text = msg(
            "The offer needs {value} {currency} of guarantee, and {free} {currency} is free. "
            "That covers {percent} % of it. "
            "Scale it down, cancel another offer, or lodge more with the operator.",
            percent=int(free * 100 / value),
            value=grouped(value),
            free=grouped(rounded_down(free)),
            currency=terms.profile.currency,
        )
        yield Problem(Rule.GUARANTEE, text)


_NO_BRP = msg("You have no balance responsible party for the next day, so you cannot bid for 23:00–24:00.")


def _in_last_hour(interval: int, offer: Offer, terms: Terms) -> bool:
    return interval in terms.profile.day(offer.day).last_hour(offer.minutes)


def at_interval(interval: int, fault: Message) -> Message:
    return msg("Interval {interval}: {fault}", interval=interval, fault=fault)


def _step_problem(offer: Offer, index: int, fault: Fault) -> Problem:
    rule, field, text = fault
    return Problem(rule, at_interval(offer.steps[index].interval, text), Place("steps", index, field))
