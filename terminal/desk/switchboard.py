"""One sign-in for the live desk and for the other exchange, whichever of her companies she works for."""

from contextlib import closing, suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from terminal.auth.certificates import Certificate, Role
from terminal.desk.desk import Desk, Keys
from terminal.desk.home import Home
from terminal.desk.offers.block_definitions import bring_into_line
from terminal.desk.offers.old_drafts import note_scales
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview, Overview
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import AddCompany, Company, ListCompanies
from terminal.exchange.embedded.folder import Founding
from terminal.market.parties import checked_eic, is_practice_eic

_FOR_INTRADAY = Decimal(20)  # percent of a practice guarantee, so that her first intraday purchase is taken


@dataclass(frozen=True, slots=True)
class Seat:
    """A desk that is open, with what its window needs at once."""

    switchboard: "Switchboard"
    desk: Desk
    overview: Overview
    companies: list[Company]
    other_is_practice: bool = True


class Switchboard:
    """It holds her unlocked keys, and never her PIN. The other exchange is for practice, or a served one."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self._keys: dict[bool, Keys] = {}  # by whether they are the live desk's

    def sign_in(self, certificate: Certificate, pin: str, company: str = "") -> Seat:
        """Her key on the other side of the switch is unlocked too, if it has the same PIN."""
        desk = Desk.sign_in(self.home, certificate, pin)
        self._keys[desk.is_live] = desk.signer, desk.authority
        if desk.role is not Role.TRADER:
            return Seat(self, desk, desk.call(GetOverview()), [])
        with closing(desk):
            self._try_pin(not desk.is_live, pin)
        return self.open(live=desk.is_live, company=company)

    @classmethod
    def around(cls, desk: Desk) -> "Switchboard":
        """For a command that has signed in, and goes on to her other companies on that exchange."""
        switchboard = cls(desk.home)
        switchboard._keys[desk.is_live] = desk.signer, desk.authority
        return switchboard

    def certificate(self, live: bool) -> Certificate | None:
        """The one that the switch leads to on that side."""
        if live in self._keys:
            return self._keys[live][0].certificate
        wallet = self.home.live_wallet if live else self.home.wallet
        traders = (c for c in wallet.certificates() if c.role is Role.TRADER)
        return min(traders, key=lambda c: bool(wallet.address(c)), default=None)

    def other_is_practice(self) -> bool:
        """Whether the switch leads from the live desk to her own exchange, or to making one."""
        certificate = self.certificate(False)
        if certificate and self.home.wallet.address(certificate):
            return False
        with suppress(UserError), closing(self.home.open_exchange()) as own:
            return own.info.practice
        return True

    def is_unlocked(self, live: bool) -> bool:
        return live in self._keys

    def unlock(self, live: bool, pin: str) -> None:
        if certificate := self.certificate(live):
            wallet = self.home.wallet_of(certificate)
            self._keys[live] = wallet.unlock(certificate, pin), wallet.unlock_authority(certificate, pin)

    def companies(self) -> list[Company]:
        if not self.home.has_live_desk():
            return []
        with closing(self.home.open_exchange(live=True)) as live_desk:
            return live_desk.glance(ListCompanies())

    def open(self, *, live: bool, company: str = "") -> Seat:
        """For `company`, if it is one of hers and can act there. A served exchange knows only its own."""
        desk = self._open(live)
        try:
            companies = []
            with suppress(UserError):  # a damaged live desk must not keep her from another exchange
                companies = self.companies()
            chosen = next((known for known in companies if known.eic == company), None)
            if chosen and (eic := self._code_on(desk, chosen)) != desk.eic:
                desk.close()
                desk = self._open(live, eic)
            with suppress(UserError):  # nor must a damaged file of her own
                note_scales(desk)
                bring_into_line(desk)
            return Seat(self, desk, desk.call(GetOverview()), companies, self.other_is_practice())
        except BaseException:
            desk.close()
            raise

    def found_live_desk(self, founding: Founding, *, renamed: bool = False) -> None:
        """If she has practised under a made-up code, that company's files move to the new one.

        The two must have the same name, unless she may have `renamed` it.
        """
        self.home.found_exchange(founding := replace(founding, live=True, practice=False))
        self.unlock(True, founding.pin)
        self._try_pin(False, founding.pin)
        if not self.is_unlocked(False):
            return
        with suppress(UserError), closing(self._open(False)) as desk:  # a served one may be out of reach
            note_scales(desk)
            eic, name = checked_eic(founding.eic), desk.call(GetOverview()).company
            is_same = renamed or name.casefold() == founding.company.strip().casefold()
            is_made_up = is_practice_eic(desk.eic) and desk.eic != eic and not desk.address
            if is_same and is_made_up and desk.profile.code == founding.market:
                self.home.companies.link(founding.market, desk.eic, eic)

    def found_both(self, founding: Founding) -> Seat:
        """She starts on the live desk if she has a real EIC for it."""
        self.home.found_exchange(
            replace(founding, capacity=None, guarantee=None, intraday_percent=_FOR_INTRADAY)
        )
        self.found_live_desk(founding)
        return self.open(live=not is_practice_eic(checked_eic(founding.eic)))

    def found_practice_exchange(self, market: str, company: Company, pin: str) -> None:
        eic = self.home.companies.practice_code(company.eic)
        self.home.found_exchange(Founding(market, company.name, eic, pin, intraday_percent=_FOR_INTRADAY))
        self.unlock(False, pin)

    def _try_pin(self, live: bool, pin: str) -> None:
        if live not in self._keys and (certificate := self.certificate(live)):
            wallet = self.home.wallet_of(certificate)
            if signer := wallet.try_pin(certificate, pin):
                self._keys[live] = signer, wallet.unlock_authority(certificate, pin)

    def _open(self, live: bool, company: str | None = None) -> Desk:
        keys = self._keys[live]
        return Desk.open(self.home, keys[0].certificate, lambda: keys, company)

    def _code_on(self, desk: Desk, company: Company) -> str:
        if desk.is_live:
            return company.eic
        with closing(self.home.open_exchange(live=True)) as live_desk:
            if desk.address or live_desk.info.profile.code != desk.profile.code:
                return desk.eic
        eic = self.home.companies.practice_code(company.eic)
        try:
            if eic != desk.eic:
                desk.call(AddCompany(replace(company, eic=eic)))
        except Refusal:  # it is not her own practice exchange
            return desk.eic
        return eic
