"""Signs the command line in: the PIN comes from PZU_PIN, the keyring or a prompt."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

import typer

from terminal.auth import keyring_store, tokens
from terminal.auth.certificates import Certificate, Role
from terminal.auth.keys import WrongPin
from terminal.cli.output import print_error, print_warning
from terminal.desk.credentials import refusal_of, warnings_at_sign_in
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.offers.block_definitions import bring_into_line
from terminal.errors import UserError
from terminal.exchange.api.interface import Refusal
from terminal.text import msg, tr


@contextmanager
def signed_in(context: typer.Context, role: Role | None = None) -> Iterator[Desk]:
    with signed_in_with_pin(context, role) as (desk, _):
        yield desk


@contextmanager
def signed_in_with_pin(context: typer.Context, role: Role | None = None) -> Iterator[tuple[Desk, str]]:
    home: Home = context.obj
    certificate = _first_in_force(home, _fitting(home, role))
    pin = pin_for(home, certificate)
    try:
        desk = _sign_in(home, certificate, pin)
    except Refusal as refusal:
        if others := [c for c in home.wallet.certificates() if c != certificate]:
            text = msg(
                "{cause}\nTo use another certificate, set PZU_CERTIFICATE to its holder or serial:{known}",
                cause=refusal.message,
                known=_listed(home, others),
            )
            raise Refusal(text) from None
        raise
    with closing(desk):
        yield desk, pin


@contextmanager
def at_live_desk(context: typer.Context, eic: str | None, *, any_company: bool = False) -> Iterator[Desk]:
    """With several companies, `eic` must name one: a figure must never go to the wrong client."""
    from terminal.desk.switchboard import Switchboard  # other commands need not wait for these
    from terminal.market.parties import checked_eic

    home: Home = context.obj
    certificate, companies = home.live_certificate(), Switchboard(home).companies()
    known = "".join(f"\n{company.eic}  {company.name}" for company in companies)
    if eic and checked_eic(eic) not in (company.eic for company in companies):
        raise UserError(msg("The live desk has no company {eic}. It has:{known}", eic=eic, known=known))
    if not (eic or any_company) and len(companies) > 1:
        raise UserError(msg("Choose the company with --eic:{known}", known=known))
    with closing(_sign_in(home, certificate, pin_for(home, certificate), eic and checked_eic(eic))) as desk:
        bring_into_line(desk)
        yield desk


def _sign_in(home: Home, certificate: Certificate, pin: str, company: str | None = None) -> Desk:
    try:
        desk = Desk.sign_in(home, certificate, pin, company)
    except WrongPin:
        if not os.environ.get("PZU_PIN"):  # a stale PIN in the keyring would be tried for ever
            keyring_store.forget(certificate.fingerprint)
        raise
    for warning in warnings_at_sign_in(desk):
        print_warning(warning)
    return desk


def pin_for(home: Home, certificate: Certificate) -> str:
    token = home.wallet_of(certificate).token(certificate)
    pin = token and pin_for_last_try(token.module, token.serial)
    pin = pin or os.environ.get("PZU_PIN") or keyring_store.recall(certificate.fingerprint)
    pin = pin or ask_pin("PZU_PIN", tr("PIN for {holder}: ", holder=certificate.holder))
    if wait := home.wallet_of(certificate).wait_left(certificate):
        print_error(tr("Waiting {seconds} s after a wrong PIN…", seconds=f"{wait:.1f}"))
    return pin


def pin_for_last_try(module: str, serial: bytes | None = None) -> str | None:
    """Prints a token's warning. Its last try is never spent on a stored PIN: she must type one."""
    if warning := tokens.warn_before_pin(module, serial):
        print_warning(warning)
    if warning != tokens.LAST_TRY:
        return None
    if not (sys.stdin and sys.stdin.isatty()):
        raise UserError(msg("{warning} Run this in a terminal, and type the PIN.", warning=warning))
    return getpass.getpass(f"{tr('PIN of the token')}: ")


def new_pin(variable: str) -> str:
    pin = ask_pin(variable, tr("Choose a PIN: "))
    if ask_pin(variable, tr("Repeat the PIN: ")) != pin:
        raise UserError(msg("The two PINs differ."))
    return pin


def ask_pin(variable: str, question: str) -> str:
    if pin := os.environ.get(variable):
        return pin
    if not (sys.stdin and sys.stdin.isatty()):
        raise UserError(
            msg("A PIN is needed, and there is no terminal to ask in. Set {name}.", name=variable)
        )
    return getpass.getpass(question)


def chosen_certificate(home: Home) -> Certificate:
    """Without asking the exchange."""
    return _fitting(home, None)[0]


def _first_in_force(home: Home, fitting: list[Certificate]) -> Certificate:
    """A refused certificate gives way only within its company and role: nobody may bid for another."""
    first = fitting[0]
    if spares := [c for c in fitting[1:] if (c.company, c.role) == (first.company, first.role)]:
        refusal = refusal_of(home, first)
        if refusal and (spare := next((c for c in spares if not refusal_of(home, c)), None)):
            text = tr(
                "Certificate {refused} is not in force. Using {serial}, of {holder}; "
                "PZU_CERTIFICATE chooses one.",
                refused=first.serial,
                serial=spare.serial,
                holder=spare.holder,
            )
            print_warning(text)
            return spare
    return first


def _fitting(home: Home, role: Role | None) -> list[Certificate]:
    """Those that PZU_CERTIFICATE names, or else those with `role`, or else all; the default comes first.

    It is never guessed among several exchanges: a rehearsal's offer must not go to the real one.
    """
    if not any(map(home.wallet.address, home.wallet.certificates())):
        home.require_exchange()
    certificates, wanted = home.wallet.certificates(), os.environ.get("PZU_CERTIFICATE", "").casefold()
    if not certificates:
        raise UserError(msg("There is no certificate in {path}.", path=home.path))
    if wanted:
        fitting = [c for c in certificates if wanted in (c.holder.casefold(), c.serial.casefold())]
        fitting.sort(key=lambda c: c.valid_from, reverse=True)
    else:
        fitting = [c for c in certificates if c.role is role] or certificates
    if len({(c.issuer, home.wallet.address(c)) for c in fitting}) != 1:
        known = _listed(home, certificates)
        raise UserError(
            msg("Set PZU_CERTIFICATE to the holder or serial of just one of these:{known}", known=known)
        )
    return fitting


def _listed(home: Home, certificates: list[Certificate]) -> str:
    return "".join(f"\n{c.serial}  {c.holder}, {home.wallet.address(c) or c.issuer}" for c in certificates)
