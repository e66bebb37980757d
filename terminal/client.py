"""The public Python client. Its answers are plain data, with the keys that `pzu … --json` prints."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from terminal.auth.invitation import Invitation
from terminal.auth.keys import Purpose
from terminal.auth.receipts import KeptReceipt
from terminal.desk.reports import day_ahead_json
from terminal.errors import UserError
from terminal.exchange.api.interface import LastingSession
from terminal.exchange.api.offers import CancelOffers, ListOffers, SubmitOffer
from terminal.exchange.api.results import FileObjection, GetResults, ListConfirmations
from terminal.market.offer import Side
from terminal.market.problems import Problem, Rule
from terminal.remote.client import RemoteExchange
from terminal.stored import StoredFile
from terminal.text import msg


class Client:
    """Signs in with a connection file and its PIN. A refusal, or no connection, raises `UserError`.

    >>> with terminal.Client("solar.pzu", pin) as client:
    ...     answer = client.submit(Path("offer.xml").read_bytes(), receipt="receipt.json")
    """

    def __init__(self, connection_file: str | Path, pin: str) -> None:
        invitation = Invitation.read(Path(connection_file))
        self._signer = invitation.unlock(pin)
        self._exchange = RemoteExchange(invitation.address, invitation.authority)
        try:
            self._session = LastingSession(self._exchange, self._signer)
            self._profile = self._exchange.info.profile
        except BaseException:
            self.close()
            raise

    def submit(self, offer_file: bytes, *, receipt: str | Path | None = None) -> dict[str, Any]:
        """Faults in the offer come back under `problems`. `receipt` is where to save the signed receipt."""
        answer = self._session.call(SubmitOffer(offer_file, self._signer.sign(Purpose.OFFER, offer_file)))
        try:
            if receipt and answer.receipt:
                StoredFile(Path(receipt), KeptReceipt).save(KeptReceipt(answer.receipt, offer_file))
        except (UserError, OSError) as error:  # the offer stands all the same
            cause = error.message if isinstance(error, UserError) else f"{receipt}: {error.strerror}."
            text = msg("The offer was received, but its receipt was not kept. {cause}", cause=cause)
            answer = replace(answer, warnings=(*answer.warnings, Problem(Rule.RECEIPT, text)))
        return _plain(day_ahead_json.submission(answer))

    def cancel(self, day: date, side: str, minutes: int | None = None) -> list[dict[str, Any]]:
        return [
            _plain(day_ahead_json.offer_version(v))
            for v in self._session.call(CancelOffers(day, Side(side), minutes))
        ]

    def offers(self, day: date) -> list[dict[str, Any]]:
        return [
            _plain(day_ahead_json.offer_version(v)) for v in reversed(self._session.call(ListOffers(day)))
        ]

    def trades(self, day: date) -> list[dict[str, Any]]:
        return [
            _plain(day_ahead_json.confirmation(c, self._profile))
            for c in self._session.call(ListConfirmations(day))
        ]

    def prices(self, day: date) -> list[str]:
        """The home zone's price for each base interval; empty before the results."""
        results = self._session.call(GetResults(day))
        return [f"{price:f}" for price in results.zones[self._profile.zone].prices] if results else []

    def object_to(self, confirmation: str, reason: str) -> dict[str, Any]:
        return _plain(day_ahead_json.objection(self._session.call(FileObjection(confirmation, reason))))

    def close(self) -> None:
        self._exchange.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


def _plain(form: day_ahead_json.Json) -> dict[str, Any]:
    return dict(json.loads(day_ahead_json.dumps(form)))
