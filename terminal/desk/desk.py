"""A signed-in user at work: her session, her key, and the files that are hers alone."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Self

from terminal.auth.certificates import Certificate, Role
from terminal.auth.keys import KeyPair, Purpose, Signer
from terminal.auth.receipts import KeptReceipt
from terminal.auth.wallet import Wallet
from terminal.desk.company_files import CompanyFiles
from terminal.desk.exchange_files import ExchangeFiles
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import (
    ApproveOffer,
    GetOffer,
    ListOffers,
    OfferDetail,
    OfferStatus,
    OfferVersion,
    Submission,
    SubmitOffer,
)
from terminal.exchange.api.files import GetFile, offer_file_name
from terminal.exchange.api.interface import Answer, Exchange, LastingSession, Request, Session
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.text import msg
from terminal.xml.offer_writer import write_offer

if TYPE_CHECKING:
    from terminal.exchange.embedded.service import EmbeddedExchange

Keys = tuple[Signer, KeyPair | None]  # her own, and the exchange's if it runs on this computer


def open_exchange_of(home: Home, certificate: Certificate) -> tuple[Exchange, "EmbeddedExchange | None"]:
    """The exchange that a certificate is for, and the same again if it runs in this process."""
    wallet = home.wallet_of(certificate)
    if (venue := wallet.venue(certificate)) and venue.address:
        from terminal.remote.client import RemoteExchange  # httpx is slow to load

        return RemoteExchange(venue.address, venue.authority), None
    embedded = home.open_exchange(live=wallet is home.live_wallet)
    return embedded, embedded


@dataclass(frozen=True, slots=True)
class Desk:
    home: Home
    exchange: Exchange
    profile: MarketProfile
    session: Session
    signer: Signer
    role: Role
    eic: str  # empty for an operator and the TSO
    authority: KeyPair | None  # the exchange's own key, where the exchange runs in this process

    @classmethod
    def sign_in(cls, home: Home, certificate: Certificate, pin: str, company: str | None = None) -> Self:
        wallet = home.wallet_of(certificate)
        return cls.open(
            home,
            certificate,
            lambda: (wallet.unlock(certificate, pin), wallet.unlock_authority(certificate, pin)),
            company,
        )

    @classmethod
    def open(
        cls, home: Home, certificate: Certificate, unlock: Callable[[], Keys], company: str | None = None
    ) -> Self:
        """`company` is the EIC of another of her companies, on her live desk or her own practice exchange."""
        exchange, embedded = open_exchange_of(home, certificate)
        try:
            exchange.challenge(certificate.der)  # a certificate that cannot work is refused before its PIN
            signer, authority = unlock()
            if embedded:
                embedded.authority, embedded.company = authority, company
            session = LastingSession(exchange, signer)
            who, authority = session.call(GetOverview()), authority if embedded else None
            desk = cls(home, exchange, exchange.info.profile, session, signer, who.role, who.eic, authority)
            if not desk.is_live and (embedded or not home.has_exchange()):
                desk.exchange_files.adopt(desk._company_folder)
            return desk
        except BaseException:
            exchange.close()
            raise

    def close(self) -> None:
        self.exchange.close()

    @property
    def is_live(self) -> bool:
        return self.exchange.info.live

    @property
    def wallet(self) -> Wallet:
        return self.home.live_wallet if self.is_live else self.home.wallet

    @property
    def address(self) -> str | None:
        return self.wallet.address(self.signer.certificate)

    @property
    def files(self) -> CompanyFiles:
        return CompanyFiles(self._company_folder)

    @property
    def exchange_files(self) -> ExchangeFiles:
        name = hashlib.sha256(self.exchange.info.authority).hexdigest()[:16]
        return ExchangeFiles(self._company_folder / "exchanges" / name)

    @property
    def _company_folder(self) -> Path:
        return self.home.companies.folder(self.profile.code, self.eic or self.role.value)

    def call(self, request: Request[Answer]) -> Answer:
        return self.session.call(request)

    def document_of(self, offer: Offer, version: int) -> bytes:
        return write_offer(offer, self.profile, sender=self.eic, version=version, created=self.home.clock())

    def signed(
        self, document: bytes, warnings: tuple[Problem, ...] = (), participant: str | None = None
    ) -> SubmitOffer:
        return SubmitOffer(document, self.signer.sign(Purpose.OFFER, document), participant, warnings)

    def send(self, command: SubmitOffer) -> Submission:
        """The same command may be sent again when its answer was lost."""
        return self._keeping_receipt(self.call(command), command.document)

    def submit_file(
        self, document: bytes, warnings: tuple[Problem, ...] = (), participant: str | None = None
    ) -> Submission:
        return self.send(self.signed(document, warnings, participant))

    def check_file(self, document: bytes) -> Submission:
        return self.call(replace(self.signed(document), check_only=True))

    def submit(self, offer: Offer, version: int) -> Submission:
        return self.submit_file(self.document_of(offer, version))

    def approve(self, offer: OfferVersion) -> Submission:
        document = self.call(GetFile(offer.key.day, offer_file_name(offer.key, offer.version)))
        answer = self.call(ApproveOffer(offer.id, self.signer.sign(Purpose.APPROVAL, document)))
        return self._keeping_receipt(answer, document)

    def standing_offers(self, first: date, last: date) -> list[OfferDetail]:
        return [
            self.call(GetOffer(version.id))
            for version in self.call(ListOffers(first_day=first))
            if version.status is OfferStatus.ACTIVE and first <= version.key.day <= last
        ]

    def _keeping_receipt(self, answer: Submission, document: bytes) -> Submission:
        """The offer stands whether or not its receipt can be saved, so a failure here is only a warning."""
        try:
            if answer.receipt:
                self.files.keep_receipt(KeptReceipt(answer.receipt, document))
        except UserError as error:
            text = msg("The offer was received, but its receipt was not kept. {cause}", cause=error.message)
            return replace(answer, warnings=(*answer.warnings, Problem(Rule.RECEIPT, text)))
        return answer
