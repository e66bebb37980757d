"""A signed-in user at work: her session, her key, and the files that are hers alone."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from terminal.auth.certificates import Certificate
from terminal.auth.keys import KeyPair, Purpose, Signer, check_new_pin, new_key, public_bytes
from terminal.desk.cabinet import Cabinet
from terminal.desk.home import Home
from terminal.exchange.api.gates import GetOverview
from terminal.exchange.api.interface import Answer, Exchange, Request, Session, sign_in
from terminal.exchange.api.offers import (
    GetOffer,
    ListOffers,
    OfferDetail,
    OfferStatus,
    Submission,
    SubmitOffer,
)
from terminal.exchange.api.participants import IssueCertificate
from terminal.market.offer import Offer
from terminal.market.problems import Problem
from terminal.market.profile import MarketProfile
from terminal.xml.offer_writer import write_offer


@dataclass(frozen=True, slots=True)
class Desk:
    home: Home
    exchange: Exchange
    session: Session
    signer: Signer
    eic: str  # empty for an operator

    @classmethod
    def sign_in(cls, home: Home, certificate: Certificate, pin: str) -> Self:
        exchange = home.open_exchange()
        try:
            exchange.challenge(certificate.der)  # a certificate that cannot work is refused before its PIN
            signer = home.wallet.unlock(certificate, pin)
            session = sign_in(exchange, signer)
            return cls(home, exchange, session, signer, session.call(GetOverview()).eic)
        except BaseException:
            exchange.close()
            raise

    def close(self) -> None:
        self.exchange.close()

    @property
    def profile(self) -> MarketProfile:
        return self.exchange.info.profile

    @property
    def cabinet(self) -> Cabinet:
        return Cabinet(self.home.path / "desks" / (self.eic or "operator"))

    def call(self, request: Request[Answer]) -> Answer:
        return self.session.call(request)

    def submit_file(
        self, document: bytes, warnings: tuple[Problem, ...] = (), participant: str | None = None
    ) -> Submission:
        signature = self.signer.sign(Purpose.OFFER, document)
        return self.call(SubmitOffer(document, signature, participant, warnings))

    def check_file(self, document: bytes) -> Submission:
        return self.call(SubmitOffer(document, self.signer.sign(Purpose.OFFER, document), check_only=True))

    def submit(self, offer: Offer, version: int, warnings: tuple[Problem, ...] = ()) -> Submission:
        created = self.call(GetOverview()).now
        document = write_offer(offer, self.profile, sender=self.eic, version=version, created=created)
        return self.submit_file(document, warnings)

    def issue_certificate(
        self, participant: str | None, holder: str, pin: str, authority_pin: str
    ) -> Certificate:
        """The key is made here, and only its public half goes to the exchange."""
        check_new_pin(pin)
        key = new_key()
        certificate = self.call(IssueCertificate(participant, holder, public_bytes(key), authority_pin))
        self.home.wallet.add(KeyPair(key, certificate), pin)
        return certificate

    def standing_offers(self, first: date, last: date) -> list[OfferDetail]:
        return [
            self.call(GetOffer(version.id))
            for version in self.call(ListOffers())
            if version.status is OfferStatus.ACTIVE and first <= version.key.day <= last
        ]
