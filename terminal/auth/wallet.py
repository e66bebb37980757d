"""The user's certificates and their locked keys, kept as files in one folder."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from terminal.auth import tokens
from terminal.auth.certificates import Certificate, Role, read_certificate
from terminal.auth.keys import KeyPair, Signer, WrongPin, check_new_pin, unlock
from terminal.auth.tokens import TokenKey
from terminal.errors import UserError
from terminal.files import read_file, write_file
from terminal.stored import StoredFile
from terminal.text import msg

LONGEST_WAIT = 16.0  # seconds


@dataclass(frozen=True, slots=True)
class Venue:
    """The exchange at which a certificate signs in."""

    authority: bytes  # its certificate; TLS and receipts are held against this alone
    address: str | None = None  # None: the exchange in this data folder


@dataclass(frozen=True, slots=True)
class _Entry:
    """What can be known before the PIN is."""

    certificate: bytes
    venue: Venue | None  # None: a bare key file that was added, to be tried on this folder's exchange
    token: TokenKey | None = None


class Wallet:
    def __init__(
        self,
        folder: Path,
        seconds: Callable[[], float] = time.time,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.folder, self._seconds, self._sleep = folder, seconds, sleep

    def certificates(self) -> list[Certificate]:
        """Traders first, and the oldest first among equals, so that the default does not change.

        A holder's newer certificate goes before her older ones, which it was most likely issued to replace.
        """
        found = []
        for path in self.folder.glob("*.json"):
            with suppress(UserError):  # one damaged file must not hide the others
                if entry := StoredFile(path, _Entry).read():
                    found.append(read_certificate(entry.certificate))
        holders: dict[object, list[Certificate]] = {}
        for c in sorted(found, key=lambda c: (c.role is not Role.TRADER, c.valid_from, c.holder)):
            holders.setdefault((c.issuer, c.company, c.role, c.holder), []).insert(0, c)
        return [certificate for own in holders.values() for certificate in own]

    def holds(self, certificate: Certificate) -> bool:
        return self._path(certificate, ".json").exists()

    def venue(self, certificate: Certificate) -> Venue | None:
        return self._entry(certificate).venue

    def address(self, certificate: Certificate) -> str | None:
        return venue.address if (venue := self.venue(certificate)) else None

    def token(self, certificate: Certificate) -> TokenKey | None:
        return self._entry(certificate).token

    def is_on_token(self, certificate: Certificate) -> bool:
        return self.token(certificate) is not None

    def add(
        self,
        certificate: Certificate,
        key: bytes | TokenKey,
        venue: Venue | None,
        authority: bytes | None = None,
    ) -> None:
        """`key` is a PKCS#12 file or a place on a token. `authority` is the exchange's key, locked alike."""
        if isinstance(key, bytes):
            write_file(self.key_file(certificate), key, private=True)
        if authority:
            write_file(self._path(certificate, ".authority.p12"), authority, private=True)
        entry = _Entry(certificate.der, venue, key if isinstance(key, TokenKey) else None)
        StoredFile(self._path(certificate, ".json"), _Entry).save(entry)

    def remove(self, certificate: Certificate) -> None:
        for suffix in (".json", ".p12", ".authority.p12", ".tries"):
            self._path(certificate, suffix).unlink(missing_ok=True)

    def key_file(self, certificate: Certificate) -> Path:
        return self._path(certificate, ".p12")

    def wait_left(self, certificate: Certificate) -> float:
        """Seconds until the next try. The wait doubles with each wrong PIN, and outlasts a restart."""
        count, last = self._failures(certificate)
        wait = min(2.0 ** min(count - 1, 10), LONGEST_WAIT) if count else 0.0
        return min(wait, max(0.0, last + wait - self._seconds()))

    def unlock(self, certificate: Certificate, pin: str) -> Signer:
        self._sleep(self.wait_left(certificate))
        token, tries = self._entry(certificate).token, self._path(certificate, ".tries")
        try:
            signer = (
                tokens.unlock(token, certificate, pin)
                if token
                else unlock(read_file(self.key_file(certificate)), pin)
            )
        except WrongPin:
            count, _ = self._failures(certificate)
            write_file(tries, f"{count + 1} {self._seconds()}".encode())
            raise
        tries.unlink(missing_ok=True)
        return signer

    def unlock_authority(self, certificate: Certificate, pin: str) -> KeyPair | None:
        """Those who work on the exchange's own computer hold its key, each locked by her PIN."""
        for suffix in (".authority.p12", ".authority.old"):  # the second is left by a change of PIN cut short
            with suppress(UserError):
                return unlock(read_file(self._path(certificate, suffix)), pin)
        return None

    def sharing_pin(self, certificate: Certificate, pin: str) -> list[Certificate]:
        """The same exchange's other key files that `pin` opens. A miss is not counted as a wrong PIN."""
        others = (c for c in self.certificates() if c != certificate and c.issuer == certificate.issuer)
        return [other for other in others if self.try_pin(other, pin)]

    def try_pin(self, certificate: Certificate, pin: str) -> KeyPair | None:
        """For a PIN that has just opened another key. It is never tried on a token, which would count it."""
        with suppress(UserError):
            return unlock(read_file(self.key_file(certificate)), pin)
        return None

    def change_pin(self, certificate: Certificate, old: str, new: str) -> None:
        check_new_pin(new)
        signer, authority = self.unlock(certificate, old), self.unlock_authority(certificate, old)
        spare = self._path(certificate, ".authority.old")
        if authority:
            write_file(spare, authority.lock(old), private=True)
            write_file(self._path(certificate, ".authority.p12"), authority.lock(new), private=True)
        if isinstance(signer, KeyPair):
            write_file(self.key_file(certificate), signer.lock(new), private=True)
        elif token := self._entry(certificate).token:
            tokens.change_pin(token, old, new)
        spare.unlink(missing_ok=True)

    def _path(self, certificate: Certificate, suffix: str) -> Path:
        return self.folder / f"{certificate.fingerprint[:16]}{suffix}"

    def _entry(self, certificate: Certificate) -> _Entry:
        if entry := StoredFile(self._path(certificate, ".json"), _Entry).read():
            return entry
        raise UserError(msg("There is no certificate in {path}.", path=self.folder))

    def _failures(self, certificate: Certificate) -> tuple[int, float]:
        try:
            count, last = self._path(certificate, ".tries").read_text(encoding="ascii").split()
            return int(count), float(last)
        except (OSError, ValueError):
            return 0, 0.0
