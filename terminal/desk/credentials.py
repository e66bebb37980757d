"""Issuing, renewing and changing keys. A key is made here, and only its public half goes to the exchange."""

from contextlib import closing
from datetime import timedelta
from pathlib import Path

from terminal.auth import keyring_store, tokens
from terminal.auth.certificates import Certificate, Role
from terminal.auth.invitation import Invitation, checked_address
from terminal.auth.keys import KeyPair, check_new_pin, new_key, public_bytes
from terminal.auth.wallet import Venue
from terminal.desk.desk import Desk, open_exchange_of
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import IssueCertificate, RenewCertificate
from terminal.files import read_file
from terminal.text import Message, msg

EXPIRY_NOTICE = timedelta(days=30)


def issue(desk: Desk, participant: str | None, holder: str, role: Role, pin: str) -> KeyPair:
    check_new_pin(pin)
    key = new_key()
    return KeyPair(key, desk.call(IssueCertificate(participant, holder, role, public_bytes(key))))


def issue_here(desk: Desk, participant: str | None, holder: str, role: Role, pin: str) -> Certificate:
    """For someone who works at this computer."""
    pair = issue(desk, participant, holder, role, pin)
    _keep(desk, pair.certificate, pair.lock(pin), pin)
    return pair.certificate


def invite(
    desk: Desk, participant: str | None, holder: str, role: Role, pin: str, address: str, path: Path
) -> Certificate:
    """For someone who connects from elsewhere. The file is useless without its PIN, so send them apart."""
    address, pair = checked_address(address), issue(desk, participant, holder, role, pin)
    Invitation(address, desk.exchange.info.authority, pair.lock(pin)).write(path)
    return pair.certificate


def renew(desk: Desk, pin: str, token_module: str | None = None, token_pin: str = "") -> Certificate:
    """A new key and certificate, on a token if one is named or in use. It ends `desk`'s sign-in.

    The old certificate is retired only when the new one first signs in, so no failure locks her out.
    """
    wallet, old = desk.wallet, desk.signer.certificate
    signer = wallet.unlock(old, pin)
    if isinstance(signer, tokens.TokenSigner) and not token_module:
        token_module, token_pin = signer.key.module, pin
    if token_module:
        place, public_key = tokens.new_key(token_module, token_pin)
        new, pin = desk.call(RenewCertificate(public_key)), token_pin
        _keep(desk, new, place, pin)
    else:
        key = new_key()
        new = desk.call(RenewCertificate(public_bytes(key)))
        _keep(desk, new, KeyPair(key, new).lock(pin), pin)
    with closing(Desk.sign_in(desk.home, new, pin)):
        wallet.remove(old)
    keyring_store.forget(old.fingerprint)
    return new


def write_connection_file(desk: Desk, address: str, path: Path) -> None:
    """With the signed-in key, locked by its present PIN."""
    wallet, certificate = desk.wallet, desk.signer.certificate
    if wallet.is_on_token(certificate):
        raise UserError(msg("A key on a token cannot go into a connection file."))
    key = read_file(wallet.key_file(certificate))
    Invitation(checked_address(address), desk.exchange.info.authority, key).write(path)


def change_pin(
    home: Home, certificate: Certificate, old: str, new: str, *, alone: bool = False
) -> list[Certificate]:
    """Gives the certificates that it changed. Unless `alone`, her other keys with the old PIN change too."""

    def change(one: Certificate) -> Certificate:
        home.wallet_of(one).change_pin(one, old, new)
        if keyring_store.recall(one.fingerprint):
            keyring_store.remember(one.fingerprint, new)
        return one

    changed = [change(certificate)]  # first, so that a wrong PIN is counted and goes no further
    return changed if alone else [*changed, *map(change, _sharing_pin(home, certificate, old))]


def _sharing_pin(home: Home, certificate: Certificate, pin: str) -> list[Certificate]:
    """One sign-in opens her live desk and her own exchange, so their keys keep one PIN."""
    wallet = home.wallet_of(certificate)
    if wallet.address(certificate):
        return wallet.sharing_pin(certificate, pin)
    other = home.wallet if wallet is home.live_wallet else home.live_wallet
    own = (c for c in other.certificates() if not other.address(c) and other.try_pin(c, pin))
    return [*wallet.sharing_pin(certificate, pin), *own]


def refusal_of(home: Home, certificate: Certificate) -> Refusal | None:
    """Why its exchange would not let it in. Asking takes no PIN."""
    exchange, _ = open_exchange_of(home, certificate)
    with closing(exchange):
        try:
            exchange.challenge(certificate.der)
        except Refusal as refusal:
            return refusal
    return None


def warnings_at_sign_in(desk: Desk) -> list[Message]:
    return [warning for warning in (expiry_warning(desk), desk.home.share_warning()) if warning]


def expiry_warning(desk: Desk) -> Message | None:
    until = desk.signer.certificate.valid_until
    if until - desk.home.clock() > EXPIRY_NOTICE:
        return None
    return msg("Your certificate expires on {day}. Renew it before then.", day=until.date())


def _keep(desk: Desk, certificate: Certificate, key: bytes | tokens.TokenKey, pin: str) -> None:
    venue = Venue(desk.exchange.info.authority, desk.address)
    desk.wallet.add(certificate, key, venue, desk.authority.lock(pin) if desk.authority else None)
