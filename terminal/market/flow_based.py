"""A day's flow-based domain: the zones that trade without capacities, and the constraints on them."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import fits
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, msg

MOST_CONSTRAINTS = 5000
MARGIN_PLACES, FACTOR_PLACES = 6, 9
LONGEST_NAME = 120
_MOST_INTERVALS = 100_000  # of all constraints together: what the auction takes


@dataclass(frozen=True, slots=True)
class NetworkConstraint:
    """In each base interval from `first` to `last`, the sum of factor x net position is at most `ram` MW."""

    name: str  # it may come again for other intervals
    first: int
    last: int
    ram: Decimal
    ptdf: dict[str, Decimal] = field(hash=False)

    @property
    def intervals(self) -> range:
        return range(self.first, self.last + 1)

    def factor(self, zone: str) -> Decimal:
        return self.ptdf.get(zone, Decimal(0))


@dataclass(frozen=True, slots=True)
class FlowDomain:
    """Without zones, every border has a capacity."""

    zones: tuple[str, ...] = ()
    constraints: tuple[NetworkConstraint, ...] = field(default=(), metadata={"most": MOST_CONSTRAINTS})

    def among(self, zones: Collection[str]) -> "FlowDomain":
        """What is left when the other zones cannot trade. One zone alone is no region."""
        kept = tuple(zone for zone in self.zones if zone in zones)
        if len(kept) < 2:
            return FlowDomain()
        narrowed = (
            replace(c, ptdf={zone: factor for zone, factor in c.ptdf.items() if zone in kept})
            for c in self.constraints
        )
        return FlowDomain(kept, tuple(narrowed))

    def decoupled(self, profile: MarketProfile, cut: Collection[str]) -> "FlowDomain":
        """A neighbour that is cut off leaves the region. With its last border, the home zone does."""
        borders = {zone for zone in self.zones if zone in profile.neighbours}
        leaving = {profile.zone} if borders <= set(cut) else set(cut)
        return self.among(set(self.zones) - leaving)


def check_domain(domain: FlowDomain, profile: MarketProfile, day: date) -> None:
    if domain == FlowDomain():
        return
    zones = set(domain.zones)
    if not zones <= set(profile.zones) or len(zones) < len(domain.zones):
        raise UserError(msg("Name each zone once, out of: {zones}.", zones=", ".join(profile.zones)))
    if profile.zone not in zones or zones.isdisjoint(profile.neighbours):
        raise UserError(msg("The region needs {zone} and at least one of its neighbours.", zone=profile.zone))
    if not domain.constraints:
        raise UserError(
            msg("A region needs at least one constraint, or its zones would trade without limit.")
        )
    register = ConstraintCheck(domain.zones, profile, day)
    for constraint in domain.constraints:
        try:
            register.add(constraint)
        except UserError as error:
            text = msg("Constraint “{name}”: {fault}", name=excerpt(constraint.name), fault=error.message)
            raise UserError(text) from None
    covered = {interval for constraint in domain.constraints for interval in constraint.intervals}
    if free := set(range(1, profile.base_count(day) + 1)) - covered:
        text = msg(
            "No constraint covers interval {interval}, so the zones would trade without limit in it. "
            "This day has {count} intervals of {minutes} minutes.",
            interval=min(free),
            count=profile.base_count(day),
            minutes=profile.base_minutes,
        )
        raise UserError(text)
    if sum(len(constraint.intervals) for constraint in domain.constraints) > _MOST_INTERVALS:
        raise UserError(msg("The constraints cover more than {most} intervals in all.", most=_MOST_INTERVALS))


class ConstraintCheck:
    """Judges a day's constraints one by one, so that a reader can say where a faulty one stands."""

    def __init__(self, zones: Collection[str], profile: MarketProfile, day: date) -> None:
        self._zones, self._count, self._most = zones, profile.base_count(day), profile.volume_limit
        self._covered: dict[str, set[int]] = defaultdict(set)

    def add(self, constraint: NetworkConstraint) -> None:
        name = constraint.name
        if not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
            raise UserError(
                msg("Give it a name of at most {most} characters, on one line.", most=LONGEST_NAME)
            )
        if not 1 <= constraint.first <= constraint.last <= self._count:
            text = msg(
                "Its intervals must be from 1 to {count}, the first not after the last.", count=self._count
            )
            raise UserError(text)
        if not (0 <= constraint.ram <= self._most and fits(constraint.ram, MARGIN_PLACES)):
            raise UserError(
                msg("Its margin must be 0 to {most} MW, with at most six decimals.", most=self._most)
            )
        for zone, factor in constraint.ptdf.items():
            if zone not in self._zones:
                raise UserError(msg("{zone} is not in the region.", zone=excerpt(zone)))
            if abs(factor) > 1 or not fits(factor, FACTOR_PLACES):
                text = msg("Its factor for {zone} must be −1 to 1, with at most nine decimals.", zone=zone)
                raise UserError(text)
        if twice := self._covered[name].intersection(constraint.intervals):
            raise UserError(msg("It is given twice for interval {interval}.", interval=min(twice)))
        self._covered[name].update(constraint.intervals)
