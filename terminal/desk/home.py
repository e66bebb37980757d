"""The data folder: at most one exchange of its own, the user's certificates, her preferences and her work."""

import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from terminal.auth.certificates import Certificate
from terminal.auth.invitation import Invitation
from terminal.auth.keys import KeyPair, unlock
from terminal.auth.wallet import Venue, Wallet
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.exchange.embedded.folder import Founding, holds_exchange
from terminal.files import read_file
from terminal.stored import StoredFile
from terminal.text import msg

if TYPE_CHECKING:
    from terminal.exchange.embedded.service import EmbeddedExchange

_KEY_FILES = (".p12", ".pfx")


def wall_clock() -> datetime:
    return datetime.now(UTC)


class Home:
    """The database's modules load on first use, so that the sign-in window need not wait for them."""

    def __init__(self, path: Path | str | None = None, clock: Callable[[], datetime] = wall_clock) -> None:
        default = os.environ.get("PZU_HOME") or platformdirs.user_data_dir("pzu-terminal", appauthor=False)
        self.path = Path(os.path.expanduser(path or default)).absolute()  # noqa: PTH111 (never raises)
        self.clock = clock
        self.wallet = Wallet(self.path / "certificates")
        self.exchange_folder = self.path / "exchange"
        self._preferences = StoredFile(self.path / "preferences.json", Preferences)

    def has_exchange(self) -> bool:
        return holds_exchange(self.exchange_folder)

    def is_set_up(self) -> bool:
        return self.has_exchange() or any(map(self.wallet.address, self.wallet.certificates()))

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

        def keep_key(pair: KeyPair, authority: KeyPair) -> None:
            venue = Venue(authority.certificate.der)
            self.wallet.add(pair.certificate, pair.lock(founding.pin), venue, authority.lock(founding.pin))

        found_exchange(self.exchange_folder, founding, self.clock(), keep_key)

    def open_exchange(self) -> "EmbeddedExchange":
        from terminal.exchange.embedded.service import EmbeddedExchange

        self.require_exchange()
        return EmbeddedExchange(self.exchange_folder, self.clock)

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

    def back_up(self, target: Path) -> None:
        from terminal.exchange.embedded.backup import back_up

        self.require_exchange()
        back_up(self.exchange_folder, self.wallet.folder, target)

    def restore(self, source: Path, database: str | None = None) -> Path | None:
        """Gives what stood here before, if anything did: a backup, or a folder with the unusable store."""
        from terminal.exchange.embedded.backup import restore

        return restore(self.exchange_folder, self.wallet, source, self.clock(), database)

    def preferences(self) -> Preferences:
        return self._preferences.load() or Preferences()

    def save_preferences(self, preferences: Preferences) -> None:
        self._preferences.save(preferences)
