"""`Client.bilateral`: Romania's negotiation, auctions and contracts, and Moldova's notifications."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, overload

from terminal.client.answers import Records, as_data
from terminal.client.orders import OrdersClient, ReceiptFile
from terminal.desk.bilateral.auction_offers import OfferCommand, send_offer
from terminal.desk.bilateral.lookups import deal_by_id, schedule_by_id, tender_by_id
from terminal.desk.reports import bilateral_json
from terminal.desk.reports.day_ahead_json import verdict
from terminal.errors import UserError
from terminal.exchange.api.bilateral import auctions as api
from terminal.exchange.api.bilateral.schedules import GetSchedules, NotifyQuantities, RegisterAgreement
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.frames.arguments import Day, Number, amount_of, choice_of, day_of, id_of, moment_of, side_of
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.market.products import BASE, Product, parse_shape
from terminal.market.rules import BilateralRules
from terminal.text import msg

if TYPE_CHECKING:  # pandas loads only when a frame is asked for
    from pandas import DataFrame


class BilateralClient(OrdersClient):
    """Bilateral trading. Moldova has `register`, `notify` and `notifications`, and Romania the rest.

    A product is its `first` and `last` day, and a `profile` like "base", "peak-weekdays" or "08-17".
    Quantities are in MW. Each command of an auction gives the auction as it then stands. An offer whose
    price is far off adds `warnings` to it, and with `careful` it raises `UserError` and is not sent.
    """

    _kind = BilateralRules

    # Continuous negotiation

    @overload
    def book(self, profile: str = BASE, *, frame: Literal[False] = False) -> Records: ...
    @overload
    def book(self, profile: str = BASE, *, frame: Literal[True]) -> "DataFrame": ...
    def book(self, profile: str = BASE, *, frame: bool = False) -> "Records | DataFrame":
        """Each open product, with its `bids` and `asks`. A frame also has `best_bid` and `best_ask`."""
        market = self._market()
        return self._quotes(GetBoard(parse_shape(str(profile)), market), market, frame)

    def enter(
        self,
        first: Day,
        last: Day,
        side: str,
        price: Number,
        quantity: Number,
        *,
        profile: str = BASE,
        restriction: str = "NON",
        until: datetime | str | None = None,
        hibernated: bool = False,
        careful: bool = False,
        receipt: ReceiptFile = None,
    ) -> dict[str, Any]:
        """Signs and sends an order. The answer and the options are those of `client.intraday.enter`."""
        ticket = Ticket(
            Contract.of(self._product(first, last, profile), self._profile),
            side_of(side),
            self._price(price),
            self._megawatts(quantity),
            choice_of(restriction, Restriction),
            until=None if until is None else moment_of(until, self._profile),
        )
        command = EnterOrders((ticket,), hibernated=bool(hibernated), heed_warnings=bool(careful))
        return self._send(command, receipt)[0]

    # Auctions

    @overload
    def auctions(
        self, first: Day | None = None, last: Day | None = None, *, frame: Literal[False] = False
    ) -> Records: ...
    @overload
    def auctions(
        self, first: Day | None = None, last: Day | None = None, *, frame: Literal[True]
    ) -> "DataFrame": ...
    def auctions(
        self, first: Day | None = None, last: Day | None = None, *, frame: bool = False
    ) -> "Records | DataFrame":
        """The auctions whose session is in these days; by default, all of them."""
        found = self._session.call(api.ListTenders(*self._days(first, last)))
        records = [as_data(bilateral_json.auction(tender, self._profile)) for tender in reversed(found)]
        if not frame:
            return records
        from terminal.frames.answers import auctions_frame

        return auctions_frame(records, self._info)

    def auction(self, auction: int) -> dict[str, Any]:
        """One auction, with its offers, and with its pairs once it was held."""
        return as_data(bilateral_json.auction(tender_by_id(self._session, id_of(auction)), self._profile))

    def publish(
        self,
        first: Day,
        last: Day,
        side: str,
        price: Number,
        quantity: Number,
        *,
        profile: str = BASE,
        whole: bool = False,
        clauses: str = "",
        careful: bool = False,
    ) -> dict[str, Any]:
        """Initiates an extended auction. `whole` forbids partial trading."""
        product = self._product(first, last, profile)
        terms = api.TenderTerms(product, side_of(side), self._megawatts(quantity), not whole, str(clauses))
        return self._offer(api.PublishTender(terms, self._price(price)), careful)

    def publish_fuel(
        self,
        first: Day,
        last: Day,
        price: Number,
        quantity: Number,
        *,
        fuel: str,
        fuel_price: Number,
        fuel_limit: Number | None = None,
        profile: str = BASE,
        careful: bool = False,
    ) -> dict[str, Any]:
        """Initiates an auction for processing your fuel into electricity.

        `price` is the most that you pay, and `fuel_limit` is the MWh of fuel that you can supply.
        """
        limit = None if fuel_limit is None else amount_of(fuel_limit, 1)
        supplied = api.FuelTerms(str(fuel), self._price(fuel_price), limit)
        product = self._product(first, last, profile)
        terms = api.TenderTerms(product, Side.BUY, self._megawatts(quantity), partial=False, fuel=supplied)
        return self._offer(api.PublishTender(terms, self._price(price)), careful)

    def join(self, auction: int, price: Number, *, careful: bool = False) -> dict[str, Any]:
        """Joins the initiator's side of an auction, with the initiator's quantity."""
        return self._offer(api.JoinTender(id_of(auction), self._price(price)), careful)

    def respond(
        self,
        auction: int,
        price: Number,
        quantity: Number,
        *,
        whole: bool = False,
        fuel_ratio: Number | None = None,
        careful: bool = False,
    ) -> dict[str, Any]:
        """Answers an auction from the other side. `whole` forbids partial trading.

        In fuel processing, `price` is your tariff, and `fuel_ratio` the MWh of fuel for each MWh generated.
        """
        ratio = None if fuel_ratio is None else amount_of(fuel_ratio, 4)
        terms = self._price(price), self._megawatts(quantity), not whole, ratio
        return self._offer(api.RespondToTender(id_of(auction), *terms), careful)

    def improve(self, auction: int, price: Number, *, careful: bool = False) -> dict[str, Any]:
        """Improves the price of your offer in an auction."""
        return self._offer(api.ImprovePrice(id_of(auction), self._price(price)), careful)

    def withdraw(self, auction: int) -> dict[str, Any]:
        """Withdraws your offer from an auction. Your company is fined and suspended for it."""
        self._session.call(api.WithdrawFromTender(id_of(auction)))
        return self.auction(auction)

    # The register

    @overload
    def contracts(
        self,
        first: Day | None = None,
        last: Day | None = None,
        *,
        published: bool = False,
        frame: Literal[False] = False,
    ) -> Records: ...
    @overload
    def contracts(
        self,
        first: Day | None = None,
        last: Day | None = None,
        *,
        published: bool = False,
        frame: Literal[True],
    ) -> "DataFrame": ...
    def contracts(
        self,
        first: Day | None = None,
        last: Day | None = None,
        *,
        published: bool = False,
        frame: bool = False,
    ) -> "Records | DataFrame":
        """Your contracts that deliver in these days; with `published`, everyone's that were made in them."""
        found = self._session.call(api.ListDeals(*self._days(first, last), bool(published)))
        records = [as_data(bilateral_json.contract(deal, self._profile)) for deal in reversed(found)]
        if not frame:
            return records
        from terminal.frames.answers import contracts_frame

        return contracts_frame(records, self._info)

    def sign(self, contract: int) -> dict[str, Any]:
        """Signs a contract for your side."""
        self._session.call(api.SignDeal(id_of(contract)))
        return self._contract(contract)

    def refuse(self, contract: int, reason: str) -> dict[str, Any]:
        """Refuses to sign a contract. Your company is fined and suspended for it."""
        self._session.call(api.RefuseDeal(id_of(contract), str(reason)))
        return self._contract(contract)

    @overload
    def penalties(self, *, frame: Literal[False] = False) -> Records: ...
    @overload
    def penalties(self, *, frame: Literal[True]) -> "DataFrame": ...
    def penalties(self, *, frame: bool = False) -> "Records | DataFrame":
        """Your company's penalties, and those of others in which it has a share."""
        found = self._session.call(api.ListPenalties())
        records = [as_data(bilateral_json.penalty(penalty)) for penalty in reversed(found)]
        if not frame:
            return records
        from terminal.frames.answers import penalties_frame

        return penalties_frame(records, self._info)

    # Moldova's notifications

    def register(
        self, reference: str, side: str, counterparty: str, first: Day, last: Day, *, abroad: bool = False
    ) -> dict[str, Any]:
        """Registers a contract. `counterparty` is an EIC, or a name if the party is `abroad`.

        A practice exchange simulates the other party if you leave `counterparty` empty.
        """
        days = day_of(first, self._profile), day_of(last, self._profile)
        command = RegisterAgreement(str(reference), side_of(side), str(counterparty), *days, bool(abroad))
        return self._notification(self._session.call(command), days[0])

    def notify(self, contract: int, day: Day, quantities: Number | Iterable[Number]) -> dict[str, Any]:
        """Notifies a contract's MW for a day: a list or Series of its hours, or one number for all."""
        day = day_of(day, self._profile)
        self._session.call(NotifyQuantities(id_of(contract), day, self._hours(day, quantities)))
        return self._notification(id_of(contract), day)

    @overload
    def notifications(self, day: Day, *, frame: Literal[False] = False) -> dict[str, Any]: ...
    @overload
    def notifications(self, day: Day, *, frame: Literal[True]) -> "DataFrame": ...
    def notifications(self, day: Day, *, frame: bool = False) -> "dict[str, Any] | DataFrame":
        """What each party has notified for a day. A frame has a row for each contract and hour."""
        day = day_of(day, self._profile)
        answer = as_data(bilateral_json.notifications(self._session.call(GetSchedules(day))))
        if not frame:
            return answer
        from terminal.frames.answers import notifications_frame

        return notifications_frame(answer["contracts"], day, self._info)

    def _offer(self, command: OfferCommand, careful: bool) -> dict[str, Any]:
        tender, warnings = send_offer(self._session, self._profile, command, careful=bool(careful))
        return as_data(bilateral_json.auction(tender, self._profile) | verdict((), warnings))

    def _product(self, first: Day, last: Day, shape: str) -> Product:
        self._market()  # refuses where the exchange has no bilateral trading
        product = Product(day_of(first, self._profile), day_of(last, self._profile), parse_shape(str(shape)))
        product.check(self._profile.clock)
        return product

    def _days(self, first: Day | None, last: Day | None) -> tuple[date, date]:
        self._market()  # refuses where the exchange has no bilateral trading
        return (
            FIRST_DAY if first is None else day_of(first, self._profile),
            LAST_DAY if last is None else day_of(last, self._profile),
        )

    def _contract(self, contract: int) -> dict[str, Any]:
        return as_data(bilateral_json.contract(deal_by_id(self._session, id_of(contract)), self._profile))

    def _notification(self, contract: int, day: date) -> dict[str, Any]:
        return as_data(bilateral_json.notification(schedule_by_id(self._session, contract, day)))

    def _hours(self, day: date, quantities: Any) -> tuple[Decimal, ...]:
        """A Series of times must be of that very day, or its hours would go in shifted."""
        starts = [hour.start for hour in self._profile.day(day).intervals(60)]
        if isinstance(quantities, str | bytes | Mapping) or not isinstance(quantities, Iterable):
            return (self._megawatts(quantities),) * len(starts)
        times = list(islice(quantities.keys(), len(starts) + 1)) if hasattr(quantities, "keys") else []
        if any(isinstance(time, datetime) for time in times) and times != starts:
            raise UserError(
                msg("The index must hold the start of each hour of {day}, with a time zone.", day=day)
            )
        return tuple(map(self._megawatts, islice(quantities, len(starts) + 1)))
