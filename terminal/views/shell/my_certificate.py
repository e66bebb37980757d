"""Changing one's PIN, and renewing one's certificate."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.auth.certificates import Certificate
from terminal.desk import credentials
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.fields import pin_field
from terminal.views.widgets.form import Form


def change_pin(parent: QWidget, workspace: Workspace, sign_out: Callable[[], object]) -> None:
    desk = workspace.desk
    introduction = tr(
        "This exchange's other keys on this computer change too, if they have the same PIN. "
        "You will then sign in again."
    )
    form = Form(parent, tr("Change the PIN"), tr("Save"), introduction)
    old, new = form.add(tr("PIN"), pin_field()), form.add_new_pin(tr("New PIN"))
    form.accepted.connect(sign_out)
    form.then_run(
        workspace.calls,
        lambda: partial(credentials.change_pin, desk.home, desk.signer.certificate, old.text(), new()),
        lambda _: None,
    )


def renew(parent: QWidget, workspace: Workspace, sign_out: Callable[[], object]) -> None:
    introduction = tr(
        "You get a new key and certificate, and the old ones stop working. To make the key on a USB token, "
        "name its PKCS#11 driver. You will then sign in again."
    )
    form = Form(parent, tr("Renew the certificate"), tr("Renew"), introduction)
    pin = form.add(tr("PIN"), pin_field())
    driver = form.add(
        tr("Token driver"), QLineEdit(placeholderText=tr("Optional; the path of a .dll or .so file"))
    )
    token_pin = form.add(tr("PIN of the token"), pin_field())

    def renewed(certificate: Certificate) -> None:
        workspace.prefer(certificate=certificate.fingerprint)

    form.accepted.connect(sign_out)
    form.then_run(
        workspace.calls,
        lambda: partial(
            credentials.renew, workspace.desk, pin.text(), driver.text().strip(), token_pin.text()
        ),
        renewed,
    )
