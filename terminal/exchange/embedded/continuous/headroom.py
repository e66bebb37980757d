"""What a participant's guarantee and volume limits still allow it to bid intraday."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from terminal.exchange.embedded.continuous import book_sync
from terminal.exchange.embedded.continuous.account import Account, BaseInterval, footprint
from terminal.exchange.embedded.guarantees import guarantee_of, less_vat
from terminal.exchange.embedded.position import committed, volume_limit
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import grouped, plain, rounded_down
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket, hourly_risk
from terminal.market.position import Timeframe
from terminal.market.problems import Problem, Rule
from terminal.text import msg


class Headroom:
    """Starts from her account, and then counts the orders that it is told of. Products use none of it."""

    def __init__(self, work: Work, owner: ParticipantRow, *, resting: bool = False) -> None:
        """`resting` is for judging again the orders that are in the book."""
        self._work, self._owner, self._profile, self._resting = work, owner, work.profile, resting
        self._taken = Decimal(0)  # of the guarantee, less what was released
        self._free: dict[tuple[date, date], Decimal] = {}
        self._committed: dict[tuple[Side, BaseInterval], Decimal] = {}
        self._day_ahead: dict[tuple[Side, date], list[Decimal]] = {}

    def release(self, ticket: Ticket) -> None:
        """For an active order that is to be replaced, or judged again."""
        if not ticket.contract.shape:
            self._count(ticket, -self._value(ticket), -ticket.quantity)

    def take(self, ticket: Ticket) -> list[Problem]:
        """Its faults. Without any, it is counted from now on."""
        if ticket.contract.shape:
            return []
        value = self._value(ticket)
        faults = [
            fault for fault in (self._volume_fault(ticket), self._guarantee_fault(ticket, value)) if fault
        ]
        if not faults:
            self._count(ticket, value, ticket.quantity)
        return faults

    def _value(self, ticket: Ticket) -> Decimal:
        """In the home currency."""
        if not (risk := hourly_risk(ticket.side, ticket.price, ticket.quantity)):
            return risk
        days, market = footprint(self._profile, ticket.contract).hours_by_day, ticket.contract.market
        return risk * sum(
            length * (rate_of_market(self._work, market, day) or 1) for day, length in days.items()
        )

    def _count(self, ticket: Ticket, value: Decimal, megawatts: Decimal) -> None:
        self._taken += value
        for place in self._places(ticket):
            self._committed[place] += megawatts

    def _places(self, ticket: Ticket) -> list[tuple[Side, BaseInterval]]:
        """Where it is in the committed MW. Without a limit of her own, none are counted."""
        side = ticket.side
        if volume_limit(self._work, self._owner, side) == self._profile.volume_limit:
            return []
        places = [(side, interval) for interval in footprint(self._profile, ticket.contract).intervals]
        for place in places:
            if place not in self._committed:
                self._committed[place] = self._committed_before(*place)
        return places

    def _committed_before(self, side: Side, interval: BaseInterval) -> Decimal:
        """Her net MW on that side if all her bids on it were filled, day-ahead and intraday."""
        work, (day, number), account = self._work, interval, self._account
        if (side, day) not in self._day_ahead:
            self._day_ahead[side, day] = work.remembered(
                ("committed day-ahead", self._owner.id, day, side, work.today),
                lambda: committed(work, self._owner, day, side, [Timeframe.DAY_AHEAD]),
            )
        intraday = side.sign * account.net_sold.get(interval, 0) + account.offered[side].get(interval, 0)
        return self._day_ahead[side, day][number - 1] + intraday

    @cached_property
    def _account(self) -> Account:
        return book_sync.account_of(self._work, self._owner)

    def _volume_fault(self, ticket: Ticket) -> Problem | None:
        limit, places = volume_limit(self._work, self._owner, ticket.side), self._profile.quantity_decimals
        totals = [self._committed[place] + ticket.quantity for place in self._places(ticket)]
        if (total := max(totals, default=Decimal(0))) <= limit:
            return None
        text = msg(
            "With your trades and other orders it would come to {total} MW, and your limit is {limit} MW.",
            total=plain(total, places),
            limit=plain(limit, places),
        )
        return Problem(Rule.VOLUME_LIMIT, text)

    def _guarantee_fault(self, ticket: Ticket, value: Decimal) -> Problem | None:
        """The guarantee must last until the contract closes."""
        if not value:
            return None
        profile = self._profile
        if value <= (free := self._free_for(ticket.contract) - self._taken):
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

    def _free_for(self, contract: Contract) -> Decimal:
        days = contract.last_day(self._profile), self._profile.date_of(contract.closes(self._profile))
        if days not in self._free:
            self._free[days] = self._free_guarantee(*days)
        return self._free[days]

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
