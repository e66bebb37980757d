"""The one file that a participant needs to connect: the address, the authority, and her locked key."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from terminal.auth.authority import is_issued_by
from terminal.auth.certificates import read_certificate
from terminal.auth.keys import KeyPair, unlock
from terminal.errors import UserError
from terminal.stored import DamagedFile, StoredFile
from terminal.text import excerpt, msg

SUFFIX = ".pzu"


@dataclass(frozen=True, slots=True)
class Invitation:
    address: str
    authority: bytes
    key: bytes  # PKCS#12

    @staticmethod
    def read(path: Path) -> "Invitation":
        try:
            invitation = StoredFile(path, Invitation).read()
        except DamagedFile:
            raise UserError(
                msg("{path} is not a connection file. Ask the operator for one.", path=path)
            ) from None
        if invitation is None:
            raise UserError(msg("There is no file {path}. Check its name and folder.", path=path))
        checked_address(invitation.address)
        return invitation

    def write(self, path: Path) -> None:
        StoredFile(path, Invitation).save(self, private=True)

    def unlock(self, pin: str) -> KeyPair:
        pair = unlock(self.key, pin)
        if not is_issued_by(pair.certificate, read_certificate(self.authority)):
            raise UserError(
                msg("The connection file's certificate is not from its exchange. Ask for a new file.")
            )
        return pair


def checked_address(text: str) -> str:
    import httpx  # slow to load; but it must be able to use whatever is accepted here

    address = text.strip().rstrip("/")
    with suppress(ValueError, httpx.InvalidURL):
        parts = urlsplit(address)
        if (
            re.fullmatch(r"https://[\w.:\[\]-]+", address)
            and parts.port != 0
            and httpx.URL(address).host.encode("idna")  # as the resolver will, which refuses an empty label
        ):
            return address
    raise UserError(
        msg(
            "“{text}” is not an exchange's address. Write it like https://127.0.0.1:8443.", text=excerpt(text)
        )
    )
