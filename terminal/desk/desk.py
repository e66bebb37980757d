"""A signed-in user at work: her session, her key, and the files that are hers alone."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from terminal.auth.certificates import Certificate, Role
from terminal.auth.keys import KeyPair, Purpose, Signer
from terminal.auth.receipts import KeptReceipt
from terminal.desk.company_files import CompanyFiles
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.files import GetFile, offer_file_name
from terminal.exchange.api.gates import GetOverview
from terminal.exchange.api.interface import Answer, Exchange, LastingSession, Request, Session
from terminal.exchange.api.offers import (
    ApproveOffer,
    GetOffer,
    ListOffers,
    OfferDetail,
    OfferStatus,
    OfferVersion,
    Submission,
    SubmitOffer,
)
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.text import msg
from terminal.xml.offer_writer import write_offer


@dataclass(frozen=True, slots=True)
class Desk:
    home: Home
    exchange: Exchange
    profile: MarketProfile
    session: Session
    signer: Signer
    role: Role
    eic: str  # empty for an operator
    authority: KeyPair | None  # the exchange's own key, where the exchange runs in this process

    @classmethod
    def sign_in(cls, home: Home, certificate: Certificate, pin: str) -> Self:
        venue, embedded = home.wallet.venue(certificate), None
        if venue and venue.address:
            from terminal.remote.client import RemoteExchange  # httpx is slow to load

            exchange: Exchange = RemoteExchange(venue.address, venue.authority)
        else:
            exchange = embedded = home.open_exchange()
        try:
            exchange.challenge(certificate.der)  # a certificate that cannot work is refused before its PIN
            signer = home.wallet.unlock(certificate, pin)
            if embedded:
                embedded.authority = home.wallet.unlock_authority(certificate, pin)
            session = LastingSession(exchange, signer)
            who = session.call(GetOverview())
            authority = embedded.authority if embedded else None
            return cls(home, exchange, exchange.info.profile, session, signer, who.role, who.eic, authority)
        except BaseException:
            exchange.close()
            raise

    def close(self) -> None:
        self.exchange.close()

    @property
    def address(self) -> str | None:
        return self.home.wallet.address(self.signer.certificate)

    @property
    def files(self) -> CompanyFiles:
        return CompanyFiles(self.home.path / "desks" / f"{self.profile.code}-{self.eic or 'operator'}")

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
            for version in self.call(ListOffers())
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
