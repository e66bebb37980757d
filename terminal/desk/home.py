"""The data folder: one exchange, the user's certificates, her preferences and her own work."""

import os
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from terminal.auth.wallet import Wallet
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.exchange.api.interface import Exchange
from terminal.exchange.embedded.folder import STORE, Founding
from terminal.stored import StoredFile
from terminal.text import msg

if TYPE_CHECKING:
    from terminal.auth.keys import KeyPair


def wall_clock() -> datetime:
    return datetime.now(UTC)


class Home:
    def __init__(self, path: Path | str | None = None, clock: Callable[[], datetime] = wall_clock) -> None:
        default = os.environ.get("PZU_HOME") or platformdirs.user_data_dir("pzu-terminal", appauthor=False)
        self.path = Path(os.path.expanduser(path or default)).absolute()  # noqa: PTH111 (never raises)
        self.clock = clock
        self.wallet = Wallet(self.path / "certificates")
        self._preferences = StoredFile(self.path / "preferences.json", Preferences)

    @property
    def exchange_folder(self) -> Path:
        return self.path / "exchange"

    def has_exchange(self) -> bool:
        return (self.exchange_folder / STORE).exists()

    def found_exchange(self, founding: Founding) -> None:
        from terminal.exchange.embedded.founding import found_exchange  # the database loads on first use

        def keep_key(pair: "KeyPair") -> None:
            self.wallet.add(pair, founding.pin)

        found_exchange(self.exchange_folder, founding, self.clock(), keep_key)

    def open_exchange(self) -> Exchange:
        from terminal.exchange.embedded.service import EmbeddedExchange

        self.require_exchange()
        return EmbeddedExchange(self.exchange_folder, self.clock)

    def require_exchange(self) -> None:
        if not self.has_exchange():
            text = msg(
                "There is no exchange in {path}. Make one with “pzu init”, or in the window.", path=self.path
            )
            raise UserError(text)

    def preferences(self) -> Preferences:
        return self._preferences.load() or Preferences()

    def save_preferences(self, preferences: Preferences) -> None:
        self._preferences.save(preferences)
