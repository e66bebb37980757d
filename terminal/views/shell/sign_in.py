"""Signing in with a certificate and its PIN."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from terminal.auth import keyring_store
from terminal.auth.certificates import Certificate
from terminal.auth.keys import WrongPin
from terminal.desk.home import Home
from terminal.desk.preferences import Preferences
from terminal.errors import UserError
from terminal.models.background import Background
from terminal.text import msg, tr
from terminal.views.widgets.basics import STRETCH, button, label, panel, row
from terminal.views.widgets.dialogs import choose_files
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form

if TYPE_CHECKING:  # it loads once she signs in
    from terminal.desk.switchboard import Seat


@dataclass(frozen=True, slots=True)
class SignedIn:
    seat: "Seat"
    remark: str = ""


class SignIn(Form):
    def __init__(
        self,
        home: Home,
        background: Background,
        preferences: Preferences,
        signed_in: Callable[[SignedIn], object],
        remark: str,
    ) -> None:
        super().__init__(None, tr("Sign in to PZU Terminal"), tr("Sign in"), remark)
        self._home, self._background, self._company = home, background, preferences.company
        self.body.insertWidget(0, label(tr("Sign in"), look="title"))
        self.certificate: Choice[Certificate] = self.add(tr("Certificate"), Choice())
        self._issuer = self.add(tr("Issued by"), label())
        self.view = button(tr("View certificate"), self._view)
        self.add("", panel(row(self.view, button(tr("Add from a file…"), self._add), STRETCH)))
        self.pin = self.add(tr("PIN"), pin_field())
        self.remember = self.add("", QCheckBox(tr("Remember the PIN in this computer's keyring")))
        self.remember.setEnabled(False)
        self._countdown = QTimer(self, interval=200)
        self._countdown.timeout.connect(self._show_wait)
        self.certificate.currentIndexChanged.connect(self._chosen)
        self._list(preferences.certificate)
        self.pin.setFocus()
        self.then_run(background, self._prepare, signed_in)

    def refuse(self, error: UserError) -> None:
        super().refuse(error)
        if isinstance(error, WrongPin):
            self.pin.clear()
            self.pin.setFocus()
            self._show_wait()

    def enter_with(self, certificate: Certificate, pin: str) -> None:
        """She has just typed the PIN to add this certificate, and is not asked for it again."""
        self._list(certificate.fingerprint)
        self.pin.setText(pin)
        self.ok.click()

    def _list(self, fingerprint: str) -> None:
        live = self._home.live_wallet.certificates() if self._home.has_live_desk() else []
        certificates = [*live, *self._home.wallet.certificates()]
        self.certificate.set_options(
            (c, tr("Live desk") if c in live else f"{c.holder} ({c.role.label})" if c.role else c.holder)
            for c in certificates
        )
        self.certificate.choose(next((c for c in certificates if c.fingerprint == fingerprint), None))
        self.view.setEnabled(bool(certificates))
        if certificates:
            self._chosen()

    def _chosen(self) -> None:
        certificate = self.certificate.value()
        self._issuer.setText(
            "\n".join(
                filter(None, (certificate.issuer, self._home.wallet_of(certificate).address(certificate)))
            )
        )
        self.error.say("")
        self._show_wait()

        def recalled(found: tuple[bool, str | None]) -> None:
            available, pin = found
            if certificate == self.certificate.value():
                self.remember.setEnabled(available)
                self.remember.setChecked(pin is not None)
                if not available:
                    self.remember.setText(tr("Remember the PIN (this computer has no keyring)"))
                if pin and not self.pin.text():
                    self.pin.setText(pin)

        def recall() -> tuple[bool, str | None]:
            return keyring_store.keyring_available(), keyring_store.recall(certificate.fingerprint)

        self._background.run(self, recall, recalled, self.refuse)

    def _show_wait(self) -> None:
        certificate = self.certificate.value()
        left = math.ceil(self._home.wallet_of(certificate).wait_left(certificate))
        self.ok.setText(tr("Wait {seconds} s", seconds=left) if left else tr("Sign in"))
        self.ok.setEnabled(not left)
        if left:
            self._countdown.start()
        else:
            self._countdown.stop()

    def _prepare(self) -> Callable[[], SignedIn]:
        certificate, pin, remember = self.certificate.value(), self.pin.text(), self.remember.isChecked()
        if not pin:
            raise UserError(msg("Type your PIN."))

        def sign_in() -> SignedIn:
            from terminal.desk.credentials import warnings_at_sign_in
            from terminal.desk.switchboard import Switchboard

            seat = Switchboard(self._home).sign_in(certificate, pin, self._company)
            remark = " ".join(map(str, warnings_at_sign_in(seat.desk)))
            try:
                if remember:
                    keyring_store.remember(certificate.fingerprint, pin)
                else:
                    keyring_store.forget(certificate.fingerprint)
            except UserError as error:
                remark = str(error)
            return SignedIn(seat, remark)

        return sign_in

    def _view(self) -> None:
        show_certificate(self, self.certificate.value())

    def _add(self) -> None:
        add_certificate(self, self._home, self._background, self.enter_with)


def add_certificate(
    parent: QWidget, home: Home, background: Background, added: Callable[[Certificate, str], object]
) -> None:
    """`added` gets the certificate and its PIN."""

    def ask_pin(paths: list[Path]) -> None:
        form = Form(parent, tr("Add a certificate"), tr("Add"), paths[0].name)
        pin = form.add(tr("PIN"), pin_field())
        form.then_run(
            background,
            lambda: partial(home.add_certificate, paths[0], pin.text()),
            lambda certificate: added(certificate, pin.text()),
        )

    choose_files(parent, tr("Add a certificate"), tr("Connection and key files (*.pzu *.p12 *.pfx)"), ask_pin)


def show_certificate(parent: QWidget, certificate: Certificate) -> None:
    form = Form(parent, tr("Certificate"), tr("Close"))
    form.cancel.hide()
    fingerprint = certificate.fingerprint.upper()
    for title, value in (
        (tr("Holder"), certificate.holder),
        (tr("Company"), certificate.company),
        (tr("Role"), certificate.role.label if certificate.role else ""),
        (tr("Issued by"), certificate.issuer),
        (tr("Valid from"), f"{certificate.valid_from:%Y-%m-%d %H:%M} UTC"),
        (tr("Valid until"), f"{certificate.valid_until:%Y-%m-%d %H:%M} UTC"),
        (tr("Serial number"), certificate.serial),
        (tr("Fingerprint (SHA-256)"), f"{fingerprint[:32]}\n{fingerprint[32:]}"),
    ):
        form.add(title, label(str(value))).setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse
        )
    form.then(lambda: None)
