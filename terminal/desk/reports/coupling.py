"""Why the home zone's price differs from the other zones', in words and figures."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from terminal.exchange.api.day_ahead.capacities import Capacity
from terminal.exchange.api.day_ahead.results import BindingConstraint, Results
from terminal.market.amounts import grouped
from terminal.market.profile import MarketProfile
from terminal.text import readable_within, tr

_FIT = Decimal("0.02")  # within which the rules let prices miss the shadow prices


def binding_in(results: Results, interval: int) -> list[BindingConstraint]:
    """The dearest first."""
    binding = (found for found in results.binding if found.shadow_price(interval))
    return sorted(binding, key=lambda found: -found.shadow_price(interval))


def price_differences(
    results: Results, links: Sequence[Capacity], profile: MarketProfile, interval: int
) -> Iterator[str]:
    home, unit = profile.zone, f"{profile.currency}/MWh"
    for found in binding_in(results, interval):
        yield tr(
            "{name} is full, at its margin of {ram} MW. Its shadow price is {price} {unit}: "
            "what one more MW of margin would have been worth.",
            name=found.constraint.name,
            ram=f"{found.constraint.ram:f}",
            price=grouped(found.shadow_price(interval)),
            unit=unit,
        )
    for zone in (zone for zone in results.zones if zone != home):
        gap = results.zones[home].prices[interval - 1] - results.zones[zone].prices[interval - 1]
        names = {"home": home, "zone": zone, "gap": grouped(abs(gap)), "unit": unit}
        if not gap:
            yield tr("{home} has the same price as {zone}.", **names)
            continue
        if gap > 0:
            fact = tr("{home} is {gap} {unit} dearer than {zone}.", **names)
        else:
            fact = tr("{home} is {gap} {unit} cheaper than {zone}.", **names)
        if {home, zone} <= results.net_positions.keys():
            yield fact
            yield from (f"    {line}" for line in _shares(results, home, zone, interval, gap))
        else:
            yield f"{fact} {_across_border(links, *((zone, home) if gap > 0 else (home, zone)), interval)}"


def _shares(results: Results, home: str, zone: str, interval: int, gap: Decimal) -> Iterator[str]:
    """Each full constraint adds its shadow price times the difference of the two zones' factors."""
    for found in binding_in(results, interval):
        theirs, ours = found.constraint.factor(zone), found.constraint.factor(home)
        if share := found.shadow_price(interval) * (theirs - ours):
            gap -= share
            factors = f"({_factor(theirs)} {zone} − {_factor(ours)} {home})"
            product = f"{grouped(found.shadow_price(interval))} × {factors} = {grouped(share)}"
            yield f"{found.constraint.name}: {readable_within(product)}"
    if abs(gap) > _FIT:
        yield tr("The other {gap} is because a price stopped at the end of the scale.", gap=grouped(gap))
    elif not binding_in(results, interval):
        yield tr("That is rounding.")


def _factor(factor: Decimal) -> str:
    return f"({factor:f})" if factor < 0 else f"{factor:f}"


def _across_border(links: Sequence[Capacity], cheap: str, dear: str, interval: int) -> str:
    link = next((link for link in links if (link.source, link.target) == (cheap, dear)), None)
    if link is None:
        return tr("They are not coupled directly on this day.")
    if link.decoupled:
        return tr("Their border is decoupled.")
    return tr(
        "{link} is full, at {capacity} MW.", link=link.name, capacity=f"{link.megawatts[interval - 1]:f}"
    )
