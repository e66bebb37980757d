"""Short ways to register units, offer them and activate them."""

from datetime import timedelta
from decimal import Decimal

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.dispatch import (
    ActivateBalancing,
    HourlyNeeds,
    Instruction,
    SetBalancingNeeds,
)
from terminal.exchange.api.balancing.units import (
    DeclareAvailability,
    Qualification,
    QualifyUnit,
    SubmitBalancingOffer,
)
from terminal.exchange.api.clock import GetOverview
from terminal.matching.balancing.instructions import earliest_start
from terminal.matching.balancing.units import (
    BalancingDirection,
    BalancingPair,
    BalancingProduct,
    BalancingUnitKind,
)

UP, DOWN = BalancingDirection
AFRR, MFRR, RR = BalancingProduct


def pairs(text):
    """`100x20 150x10` is 20 MW at 100, and then 10 MW at 150."""
    return tuple(BalancingPair(*map(Decimal, pair.split("x"))) for pair in text.split())


def qualification(code="CET-1", capacity=100, minimum=20, kind="generator", intermittent=False, **limits):
    limits = limits or {"afrr": 10, "mfrr": 30, "rr": 100}
    return Qualification(
        code,
        f"Plant {code}",
        BalancingUnitKind(kind),
        Decimal(capacity),
        Decimal(minimum),
        {BalancingProduct(product): Decimal(limit) for product, limit in limits.items()},
        intermittent,
    )


def all_day(market, value, day=None):
    return (value,) * market.profile.day(day or market.day).count(60)


def declare(market, desk, code, available, scheduled=None, day=None):
    hourly = (None if mw is None else all_day(market, Decimal(mw), day) for mw in (available, scheduled))
    desk.call(DeclareAvailability(code, day or market.day, *hourly))


def offer_unit(market, desk, code, text, day=None):
    return send_bid(
        desk, SubmitBalancingOffer(code, day or market.day, all_day(market, pairs(text), day))
    ).version


def running_plant(market, tso, desk, code="CET-1", offer="1000x20 1500x40 2500x40"):
    """100 MW, of which 50 are scheduled all day."""
    tso.call(QualifyUnit(qualification(code), desk.eic))
    declare(market, desk, code, 100, 50)
    offer_unit(market, desk, code, offer)


def set_needs(market, tso, **needs):
    hour = HourlyNeeds(**{name: Decimal(megawatts) for name, megawatts in needs.items()})
    tso.call(SetBalancingNeeds(market.day, all_day(market, hour)))


def activate(tso, product, direction, megawatts, minutes=60, start=None, **more):
    end = (start or earliest_start(product, tso.call(GetOverview()).now)) + timedelta(minutes=minutes)
    return tso.call(
        ActivateBalancing(Instruction(product, direction, Decimal(megawatts), end, start, **more))
    )


def taken(lines):
    return [(line.unit, f"{line.price.normalize():f}", f"{line.megawatts.normalize():f}") for line in lines]
