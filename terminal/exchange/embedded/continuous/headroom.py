"""What a participant's guarantee and volume limits still allow it to bid intraday."""

from datetime import date
from decimal import Decimal

from terminal.exchange.embedded.guarantees import guarantee_of, less_vat
from terminal.exchange.embedded.position import committed, volume_limit
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import grouped, plain, rounded_down
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.position import Timeframe
from terminal.market.problems import Problem, Rule
from terminal.text import msg


class Headroom:
    """Reads the store once, and then counts the orders that it is told of. Products use none of it."""

    def __init__(self, work: Work, owner: ParticipantRow, *, resting: bool = False) -> None:
        """`resting` is for judging again the orders that are in the book."""
        self._work, self._owner, self._profile, self._resting = work, owner, work.profile, resting
        self._taken = Decimal(0)  # of the guarantee, less what was released
        self._free: dict[tuple[date, date], Decimal] = {}
        self._committed: dict[tuple[date, Side], list[Decimal]] = {}

    def release(self, ticket: Ticket) -> None:
        """For an active order that is to be replaced, or judged again."""
        self._count(ticket, -1)

    def take(self, ticket: Ticket) -> list[Problem]:
        """Its faults. Without any, it is counted from now on."""
        if ticket.contract.shape:
            return []
        faults = [fault for fault in (self._volume_fault(ticket), self._guarantee_fault(ticket)) if fault]
        if not faults:
            self._count(ticket, 1)
        return faults

    def _count(self, ticket: Ticket, sign: int) -> None:
        if not ticket.contract.shape:
            self._taken += sign * ticket.guarantee_value(self._profile)
            for megawatts, index in self._places(ticket):
                megawatts[index] += sign * ticket.quantity

    def _places(self, ticket: Ticket) -> list[tuple[list[Decimal], int]]:
        """Where its base intervals are in the committed MW. Without a limit of her own, none are counted."""
        profile, contract, side = self._profile, ticket.contract, ticket.side
        if volume_limit(self._work, self._owner, side) == profile.volume_limit:
            return []
        places = []
        for day in sorted({part.day(profile) for part in contract.parts()}):
            if (day, side) not in self._committed:
                timeframes = Timeframe.DAY_AHEAD, Timeframe.INTRADAY
                self._committed[day, side] = committed(self._work, self._owner, day, side, timeframes)
            places += [
                (self._committed[day, side], number - 1) for number in contract.intervals(profile, day)
            ]
        return places

    def _volume_fault(self, ticket: Ticket) -> Problem | None:
        limit, places = volume_limit(self._work, self._owner, ticket.side), self._profile.quantity_decimals
        total = max((mw[index] + ticket.quantity for mw, index in self._places(ticket)), default=Decimal(0))
        if total <= limit:
            return None
        text = msg(
            "With your trades and other orders it would come to {total} MW, and your limit is {limit} MW.",
            total=plain(total, places),
            limit=plain(limit, places),
        )
        return Problem(Rule.VOLUME_LIMIT, text)

    def _guarantee_fault(self, ticket: Ticket) -> Problem | None:
        """The guarantee must last until the contract closes."""
        profile, contract = self._profile, ticket.contract
        if not (value := ticket.guarantee_value(profile)):
            return None
        days = contract.last_day(profile), profile.date_of(contract.closes(profile))
        if days not in self._free:
            self._free[days] = self._free_guarantee(*days)
        if value <= (free := self._free[days] - self._taken):
            return None
        text = msg(
            "It is worth {value} {currency}, and {free} of your intraday guarantee is free.",
            value=grouped(value),
            currency=profile.currency,
            free=grouped(rounded_down(max(free, Decimal(0)))),
        )
        if not self._owner.intraday_percent:
            text = msg(
                "It needs a guarantee, and none of yours is set aside for intraday. Set its share first."
            )
        return Problem(Rule.GUARANTEE, text)

    def _free_guarantee(self, day: date, closing_day: date) -> Decimal:
        """A debt shrinks the share for new orders. It stops a resting one only if the money is gone."""
        guarantee = guarantee_of(self._work, self._owner, day, closing_day)
        share = guarantee.intraday
        assert share  # an exchange with an intraday contract has one
        if not self._resting:
            return share.free
        allotted = less_vat(self._work, guarantee.lodged, [day]) * share.percent / 100
        unbid = guarantee.validation - sum(offer.guarantee for offer in guarantee.offers)
        return min(allotted, unbid) - share.bought - share.active_buys
