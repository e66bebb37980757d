"""The public Python client: signing in, and the day-ahead market."""

import os
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from terminal.auth.certificates import Certificate, Role
from terminal.auth.invitation import Invitation
from terminal.auth.keys import Purpose, Signer
from terminal.auth.receipts import KeptReceipt
from terminal.client.answers import Records, as_data
from terminal.client.bilateral import BilateralClient
from terminal.client.intraday import IntradayClient
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.reports import day_ahead_json
from terminal.errors import UserError
from terminal.exchange.api.clock import AdvanceClock, GetOverview
from terminal.exchange.api.day_ahead.offers import (
    CancelOffers,
    GetBiddingPosition,
    ListOffers,
    SubmitOffer,
)
from terminal.exchange.api.day_ahead.results import GetResults, ListConfirmations
from terminal.exchange.api.interface import Exchange, LastingSession, Session
from terminal.exchange.api.objections import FileObjection
from terminal.frames.arguments import Day, File, content_of, day_of, minutes_of, side_of
from terminal.market.problems import Problem, Rule
from terminal.market.timetable import Milestone
from terminal.remote.client import RemoteExchange
from terminal.stored import StoredFile
from terminal.text import excerpt, msg
from terminal.xml.offer_writer import write_offer

if TYPE_CHECKING:  # pandas loads only when a frame is asked for
    from pandas import DataFrame, Series

    from terminal.frames.offers import CheckedOffer


class Client:
    """Trades on a practice or served exchange. It never opens the live desk.

    >>> with terminal.Client(pin=pin) as client:  # or terminal.Client("solar.pzu", pin)
    ...     answer = client.submit(offer, receipt="receipt.json")
    ...     trades = client.trades("2026-07-15", frame=True)

    Its own methods are for the day-ahead market; `intraday` and `bilateral` have those of the others.
    Answers are plain data, with the keys that `pzu … --json` prints, and with amounts as exact text.
    A method that lists something also takes `frame=True`, and then gives a pandas object with floats.
    A refusal, or a failed connection, raises `UserError`.
    """

    _exchange: Exchange
    _session: Session
    _signer: Signer

    def __init__(
        self, connection_file: str | Path | None = None, pin: str | None = None, *, holder: str | None = None
    ) -> None:
        """Signs in.

        connection_file  The file that a served exchange's operator gave you, or else a data folder. By
                         default it is your own data folder, in which `pzu init` makes a practice exchange.
        pin              The PIN of your certificate.
        holder           A certificate's name or serial, where a data folder has those of several companies.
        """
        if not isinstance(pin, str):
            raise UserError(msg('Give your PIN as text, with pin="…".'))
        path = None if connection_file is None else Path(os.path.expanduser(connection_file))  # noqa: PTH111
        if path is None or os.path.isdir(path):  # noqa: PTH112 (neither call ever raises)
            self._open(Home(path), pin, holder)
        elif holder:
            raise UserError(msg("A connection file has one certificate. Leave out holder=."))
        else:
            self._connect(Invitation.read(path), pin)

    def _connect(self, invitation: Invitation, pin: str) -> None:
        self._signer = invitation.unlock(pin)
        self._exchange = RemoteExchange(invitation.address, invitation.authority)
        try:
            self._session = LastingSession(self._exchange, self._signer)
            self._info = self._exchange.info
        except BaseException:
            self.close()
            raise

    def _open(self, home: Home, pin: str, holder: str | None) -> None:
        with closing(home.open_exchange()) as exchange:
            if exchange.info.live:  # its folder is laid out like a data folder
                raise UserError(msg("This is the live desk, which only the window and “pzu live” open."))
        desk = Desk.sign_in(home, _local_certificate(home, holder), pin)
        self._exchange, self._session, self._signer = desk.exchange, desk.session, desk.signer
        self._info = desk.exchange.info

    def submit(
        self, offer_file: "File | CheckedOffer", *, receipt: str | Path | None = None
    ) -> dict[str, Any]:
        """Sends a day-ahead offer. The answer has `valid`, `problems`, `warnings` and `version`.

        Give an offer file's name or bytes, or else a `CheckedOffer`, which is sent in your name as the next
        version. `receipt` is where to save the exchange's signed receipt.
        """
        if isinstance(offer_file, bytes | bytearray | str | os.PathLike):
            document = content_of(offer_file)
        else:
            document = self._document_of(offer_file)
        answer = self._session.call(SubmitOffer(document, self._signer.sign(Purpose.OFFER, document)))
        try:
            if receipt and answer.receipt:
                StoredFile(Path(receipt), KeptReceipt).save(KeptReceipt(answer.receipt, document))
        except (UserError, OSError) as error:  # the offer stands all the same
            cause = error.message if isinstance(error, UserError) else f"{receipt}: {error.strerror}."
            text = msg("The offer was received, but its receipt was not kept. {cause}", cause=cause)
            answer = replace(answer, warnings=(*answer.warnings, Problem(Rule.RECEIPT, text)))
        return as_data(day_ahead_json.submission(answer))

    def _document_of(self, checked: "CheckedOffer") -> bytes:
        from terminal.frames.offers import sound_offer

        (offer, terms), market = sound_offer(checked), self._info.profile.code
        if terms.profile.code != market:
            text = msg('The offer is for another market. Make it with market="{market}".', market=market)
            raise UserError(text)
        version = self._session.call(GetBiddingPosition(offer.key)).next_version
        overview = self._session.call(GetOverview())
        return write_offer(
            offer, self._info.profile, sender=overview.eic, version=version, created=overview.now
        )

    def cancel(self, day: Day, side: str, minutes: int | None = None) -> Records:
        """Cancels your offers on one side of a day, or only that with intervals of `minutes`. Gives them."""
        resolution = None if minutes is None else minutes_of(minutes)
        command = CancelOffers(day_of(day, self._info.profile), side_of(side), resolution)
        return [as_data(day_ahead_json.offer_version(version)) for version in self._session.call(command)]

    @overload
    def offers(self, day: Day, *, frame: Literal[False] = False) -> Records: ...
    @overload
    def offers(self, day: Day, *, frame: Literal[True]) -> "DataFrame": ...
    def offers(self, day: Day, *, frame: bool = False) -> "Records | DataFrame":
        """Every version of your offers for a delivery day, the oldest first."""
        versions = self._session.call(ListOffers(day_of(day, self._info.profile)))
        records = [as_data(day_ahead_json.offer_version(version)) for version in reversed(versions)]
        if not frame:
            return records
        from terminal.frames.answers import offers_frame

        return offers_frame(records, self._info)

    @overload
    def trades(self, day: Day, *, frame: Literal[False] = False) -> Records: ...
    @overload
    def trades(self, day: Day, *, frame: Literal[True]) -> "DataFrame": ...
    def trades(self, day: Day, *, frame: bool = False) -> "Records | DataFrame":
        """Your day-ahead trade confirmations. There are none before the results."""
        day = day_of(day, self._info.profile)
        confirmations = self._session.call(ListConfirmations(day))
        records = [as_data(day_ahead_json.confirmation(c, self._info.profile)) for c in confirmations]
        if not frame:
            return records
        from terminal.frames.answers import confirmations_frame

        return confirmations_frame(records, day, self._info)

    @overload
    def prices(self, day: Day, *, frame: Literal[False] = False) -> list[str]: ...
    @overload
    def prices(self, day: Day, *, frame: Literal[True]) -> "Series": ...
    def prices(self, day: Day, *, frame: bool = False) -> "list[str] | Series":
        """The day-ahead price of each interval of the day. It is empty before the results."""
        day = day_of(day, self._info.profile)
        results = self._session.call(GetResults(day))
        prices = [f"{price:f}" for price in results.zones[self._info.profile.zone].prices] if results else []
        if not frame:
            return prices
        from terminal.frames.answers import day_prices

        return day_prices(prices, day, self._info)

    def advance(self, to: str | None = None, day: Day | None = None) -> datetime:
        """Moves a practice clock to its next gate, and gives the new time in UTC.

        `to` may name the gate: "open", "capacities", "close", "results", "objections" or "notifications".
        `day` is the delivery day whose gate is meant.
        """
        gate = None if to is None else _milestone(to)
        return self._session.call(
            AdvanceClock(gate, None if day is None else day_of(day, self._info.profile))
        )

    def object_to(self, confirmation: str, reason: str) -> dict[str, Any]:
        """Files an objection. `confirmation` is the `id` of one of your `trades`."""
        return as_data(day_ahead_json.objection(self._session.call(FileObjection(confirmation, reason))))

    @property
    def intraday(self) -> IntradayClient:
        """The intraday market. See `help(client.intraday)`."""
        return IntradayClient(self._session, self._signer, self._info)

    @property
    def bilateral(self) -> BilateralClient:
        """Bilateral trading and contracts. See `help(client.bilateral)`."""
        return BilateralClient(self._session, self._signer, self._info)

    def close(self) -> None:
        """Ends the connection, as the end of a `with` block does."""
        self._exchange.close()

    def __repr__(self) -> str:
        certificate = self._signer.certificate
        return f"<Client {certificate.holder}, {certificate.company}: {self._info.name}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


def _milestone(name: str) -> Milestone:
    try:
        return Milestone(str(name).strip().lower())
    except ValueError:
        text = msg(
            "There is no gate “{name}”. Choose from: {known}.",
            name=excerpt(str(name)),
            known=", ".join(Milestone),
        )
        raise UserError(text) from None


def _local_certificate(home: Home, holder: str | None) -> Certificate:
    """Among several companies the caller must choose, since a guess could bid for the wrong one."""
    wallet = home.wallet
    local = [c for c in wallet.certificates() if home.wallet_of(c) is wallet and not wallet.address(c)]
    if not local:
        raise UserError(msg("There is no certificate in {path}.", path=home.path))
    if holder:
        fitting = [c for c in local if str(holder).casefold() in (c.holder.casefold(), c.serial.casefold())]
    else:
        fitting = [c for c in local if c.role is Role.TRADER] or local
    if len({c.company for c in fitting}) != 1:
        known = "".join(f"\n{c.serial}  {c.holder}, {c.company}" for c in local)
        raise UserError(msg("Give holder= the name or serial of just one of these:{known}", known=known))
    return fitting[0]
