"""Signs the command line in: the PIN comes from PZU_PIN, the keyring or a prompt."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

import typer

from terminal.auth import keyring_store
from terminal.auth.certificates import Certificate
from terminal.auth.keys import WrongPin
from terminal.cli.output import print_error
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.text import excerpt, msg, tr


@contextmanager
def signed_in(context: typer.Context) -> Iterator[Desk]:
    home: Home = context.obj
    home.require_exchange()
    certificate = _certificate(home)
    given = os.environ.get("PZU_PIN")
    remembered = None if given else keyring_store.recall(certificate.fingerprint)
    pin = given or remembered or _prompt(tr("PIN for {holder}: ", holder=certificate.holder))
    if wait := home.wallet.wait_left(certificate):
        print_error(tr("Waiting {seconds} s after a wrong PIN…", seconds=f"{wait:.1f}"))
    try:
        desk = Desk.sign_in(home, certificate, pin)
    except WrongPin:
        if remembered:
            keyring_store.forget(certificate.fingerprint)
        raise
    with closing(desk):
        yield desk


def new_pin() -> str:
    if pin := os.environ.get("PZU_PIN"):
        return pin
    pin = _prompt(tr("Choose a PIN: "))
    if _prompt(tr("Repeat the PIN: ")) != pin:
        raise UserError(msg("The two PINs differ."))
    return pin


def _certificate(home: Home) -> Certificate:
    certificates, wanted = home.wallet.certificates(), os.environ.get("PZU_CERTIFICATE", "")
    if not certificates:
        raise UserError(msg("There is no certificate in {path}.", path=home.path))
    if not wanted:
        return certificates[0]
    for certificate in reversed(certificates):  # a holder's newest
        if wanted.casefold() in (certificate.holder.casefold(), certificate.serial.casefold()):
            return certificate
    holders = ", ".join(certificate.holder for certificate in certificates)
    raise UserError(
        msg("No certificate is named “{name}”. There are: {names}.", name=excerpt(wanted), names=holders)
    )


def _prompt(question: str) -> str:
    if not (sys.stdin and sys.stdin.isatty()):
        raise UserError(msg("A PIN is needed, and there is no terminal to ask in. Set PZU_PIN."))
    return getpass.getpass(question)
