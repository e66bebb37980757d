"""The data folder: at most one exchange and one live desk, and her certificates, preferences and work."""

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.auth.certificates import Certificate
from terminal.auth.invitation import Invitation
from terminal.auth.keys import KeyPair, unlock
from terminal.auth.wallet import Venue, Wallet
from terminal.desk.company_folders import CompanyFolders
from terminal.desk.data_folder import data_folder, preferences_in
from terminal.desk.network_share import is_on_network_share
from terminal.desk.portfolio_backup import portfolio_files, read_portfolios, restore_portfolios
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.exchange.embedded.folder import STORE, Founding, holds_exchange
from terminal.files import read_file
from terminal.text import Message, msg

if TYPE_CHECKING:
    from terminal.exchange.embedded.service import EmbeddedExchange

_KEY_FILES = (".p12", ".pfx")


def wall_clock() -> datetime:
    return datetime.now(UTC)


class Home:
    """The database's modules load on first use, so that the sign-in window need not wait for them."""

    def __init__(self, path: Path | str | None = None, clock: Callable[[], datetime] = wall_clock) -> None:
        self.path = data_folder(path)
        self.clock = clock
        self.wallet = Wallet(self.path / "certificates")
        self.exchange_folder = self.path / "exchange"
        # The live desk has a wallet of its own, so that no command or backup of an exchange can pick it.
        self.live_wallet = Wallet(self.path / "live" / "certificates")
        self.live_folder = self.path / "live" / "exchange"
        self.companies = CompanyFolders(self.path / "desks")
        self._preferences = preferences_in(self.path)

    def has_exchange(self) -> bool:
        return holds_exchange(self.exchange_folder)

    def has_live_desk(self) -> bool:
        return holds_exchange(self.live_folder)

    def is_set_up(self) -> bool:
        is_connected = any(map(self.wallet.address, self.wallet.certificates()))
        return self.has_exchange() or self.has_live_desk() or is_connected

    def share_warning(self) -> Message | None:
        """Only for an SQLite store. Drafts and keys are written whole, and are safe anywhere."""
        for folder in (self.exchange_folder, self.live_folder):
            if (folder / STORE).exists() and is_on_network_share(folder):
                return msg(
                    "The data folder {path} is on a network share, where its store can be damaged. "
                    "Move it to this computer's own disk. To work with others, serve the exchange.",
                    path=self.path,
                )
        return None

    def wallet_of(self, certificate: Certificate) -> Wallet:
        return self.live_wallet if self.live_wallet.holds(certificate) else self.wallet

    def live_certificate(self) -> Certificate:
        if not (self.has_live_desk() and (certificates := self.live_wallet.certificates())):
            text = msg(
                "There is no live desk in {path}. Make one with “pzu live init”, or in the window.",
                path=self.path,
            )
            raise UserError(text)
        return certificates[0]

    def require_exchange(self) -> None:
        if not self.has_exchange():
            raise UserError(
                msg(
                    "There is no exchange in {path}. Make one with “pzu init”, or in the window.",
                    path=self.path,
                )
            )

    def found_exchange(self, founding: Founding) -> None:
        from terminal.exchange.embedded.founding import found_exchange

        folder, wallet = self._place(founding.live)

        def keep_key(pair: KeyPair, authority: KeyPair) -> None:
            venue = Venue(authority.certificate.der)
            wallet.add(pair.certificate, pair.lock(founding.pin), venue, authority.lock(founding.pin))

        found_exchange(folder, founding, self.clock(), keep_key)

    def open_exchange(self, *, live: bool = False) -> "EmbeddedExchange":
        from terminal.exchange.embedded.service import EmbeddedExchange

        return EmbeddedExchange(self._existing(live)[0], self.clock)

    def add_certificate(self, path: Path, pin: str) -> Certificate:
        """From a connection file, or from a bare key file for this folder's own exchange."""
        if path.suffix.lower() in _KEY_FILES:
            key, venue = read_file(path), None
            certificate = unlock(key, pin).certificate
        else:
            invitation = Invitation.read(path)
            key, venue = invitation.key, Venue(invitation.authority, invitation.address)
            certificate = invitation.unlock(pin).certificate
        self.wallet.add(certificate, key, venue)
        return certificate

    def back_up(self, target: Path, *, live: bool = False) -> None:
        from terminal.exchange.embedded.backup import back_up

        folder, wallet = self._existing(live)
        back_up(folder, wallet.folder, target, portfolio_files(self.path) if live else None)

    def restore(self, source: Path, database: str | None = None, *, live: bool = False) -> Path | None:
        """Gives what stood here before, if anything did: a backup, or a folder with the unusable store."""
        from terminal.exchange.embedded.backup import restore

        saved, present = (read_portfolios(source), portfolio_files(self.path)) if live else ({}, None)
        before = restore(*self._place(live), source, self.clock(), database, live=live, beside=present)
        # What stands here is replaced only if it has just been backed up.
        restore_portfolios(self.path, saved, overwrite=bool(before and before.is_file()))
        return before

    def preferences(self) -> Preferences:
        return self._preferences.load() or Preferences()

    def save_preferences(self, preferences: Preferences) -> None:
        self._preferences.save(preferences)

    def _place(self, live: bool) -> tuple[Path, Wallet]:
        return (self.live_folder, self.live_wallet) if live else (self.exchange_folder, self.wallet)

    def _existing(self, live: bool) -> tuple[Path, Wallet]:
        if live:
            self.live_certificate()
        else:
            self.require_exchange()
        return self._place(live)
