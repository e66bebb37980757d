"""PINs and tokens in the system's keyring, when the user asks. With no safe keyring nothing is stored."""

from contextlib import suppress
from typing import TYPE_CHECKING

from terminal.errors import UserError
from terminal.text import msg

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

_SERVICE = "PZU Terminal"
_RECOMMENDED = 1  # keyring ranks plain-text and do-nothing backends below this


def _safe_keyring() -> "KeyringBackend | None":
    import keyring  # looking for backends is slow

    # Backends fail in their own ways, with D-Bus and OS errors as well as keyring's.
    with suppress(Exception):
        chosen = keyring.get_keyring()
        for backend in getattr(chosen, "backends", [chosen]):
            if backend.priority >= _RECOMMENDED:
                safe: KeyringBackend = backend
                return safe
    return None


def keyring_available() -> bool:
    return _safe_keyring() is not None


def recall(name: str) -> str | None:
    if backend := _safe_keyring():
        with suppress(Exception):
            return backend.get_password(_SERVICE, name)
    return None


def remember(name: str, secret: str) -> None:
    if backend := _safe_keyring():
        with suppress(Exception):
            return backend.set_password(_SERVICE, name, secret)
    raise UserError(msg("It was not remembered: this computer has no keyring, or it is locked."))


def forget(name: str) -> None:
    if backend := _safe_keyring():
        with suppress(Exception):
            backend.delete_password(_SERVICE, name)
