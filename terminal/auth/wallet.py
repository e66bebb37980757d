"""The user's certificates and their locked keys, kept as files in one folder."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from terminal.auth.certificates import Certificate, Role, read_certificate
from terminal.auth.keys import KeyPair, WrongPin, unlock
from terminal.errors import UserError
from terminal.files import read_file, write_file

LONGEST_WAIT = 16.0  # seconds


class Wallet:
    """Each key file has its certificate beside it, which can be shown before the PIN is known."""

    def __init__(
        self,
        folder: Path,
        seconds: Callable[[], float] = time.time,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._folder, self._seconds, self._sleep = folder, seconds, sleep

    def certificates(self) -> list[Certificate]:
        """Traders first, and the oldest first among equals, so that the default does not change."""
        found = []
        for path in self._folder.glob("*.cer"):
            with suppress(UserError):  # one damaged file must not hide the others
                found.append(read_certificate(read_file(path)))
        return sorted(found, key=lambda c: (c.role is not Role.TRADER, c.valid_from, c.holder))

    def add(self, pair: KeyPair, pin: str) -> None:
        self._store(pair.certificate, pair.lock(pin))

    def add_file(self, path: Path, pin: str) -> Certificate:
        content = read_file(path)
        certificate = unlock(content, pin).certificate
        self._store(certificate, content)
        return certificate

    def key_file(self, certificate: Certificate) -> Path:
        return self._folder / f"{certificate.fingerprint[:16]}.p12"

    def wait_left(self, certificate: Certificate) -> float:
        """Seconds until the next try. The wait doubles with each wrong PIN, and outlasts a restart."""
        count, last = self._failures(certificate)
        wait = min(2.0 ** min(count - 1, 10), LONGEST_WAIT) if count else 0.0
        return min(wait, max(0.0, last + wait - self._seconds()))

    def unlock(self, certificate: Certificate, pin: str) -> KeyPair:
        self._sleep(self.wait_left(certificate))
        try:
            pair = unlock(read_file(self.key_file(certificate)), pin)
        except WrongPin:
            count, _ = self._failures(certificate)
            write_file(self._failures_file(certificate), f"{count + 1} {self._seconds()}".encode())
            raise
        self._failures_file(certificate).unlink(missing_ok=True)
        return pair

    def _store(self, certificate: Certificate, key_file: bytes) -> None:
        write_file(self.key_file(certificate), key_file, private=True)
        write_file(self.key_file(certificate).with_suffix(".cer"), certificate.der)

    def _failures_file(self, certificate: Certificate) -> Path:
        return self.key_file(certificate).with_suffix(".tries")

    def _failures(self, certificate: Certificate) -> tuple[int, float]:
        try:
            count, last = self._failures_file(certificate).read_text(encoding="ascii").split()
            return int(count), float(last)
        except (OSError, ValueError):
            return 0, 0.0
