"""Issuing and revoking certificates."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.columns import Column
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.participants import (
    IssuedCertificate,
    ListCertificates,
    ListParticipants,
    Participant,
    RevokeCertificate,
)
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.screens.base import PlainListScreen
from terminal.views.sign_in import show_certificate
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form


class Certificates(PlainListScreen[IssuedCertificate]):
    title = msg("Certificates")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.table.identity = lambda issued: issued.certificate.serial
        self.add_button(
            tr("Issue…"), lambda: workspace.run(self, lambda desk: desk.call(ListParticipants()), self._issue)
        )
        self.add_row_button(
            tr("View certificate"), lambda issued: show_certificate(self, issued.certificate), default=True
        )
        self.add_row_button(tr("Revoke…"), self._revoke, lambda issued: issued.revoked is None)

    def query(self) -> Callable[[Desk], Sequence[IssuedCertificate]]:
        return lambda desk: desk.call(ListCertificates())

    def columns(self) -> Sequence[Column[IssuedCertificate]]:
        return [
            Column(tr("Holder"), lambda issued: issued.certificate.holder),
            Column(tr("Company"), lambda issued: issued.certificate.company),
            Column(tr("Role"), lambda issued: issued.certificate.role and str(issued.certificate.role.label)),
            Column(tr("Valid until"), lambda issued: issued.certificate.valid_until.date()),
            *self.workspace.columns.times(tr("Revoked at"), lambda issued: issued.revoked),
            Column(tr("Serial number"), lambda issued: issued.certificate.serial),
        ]

    def _issue(self, participants: list[Participant]) -> None:
        introduction = tr("The new certificate will be offered when signing in on this computer.")
        form = Form(self, tr("Issue a certificate"), tr("Issue"), introduction)
        holder = form.add(tr("Holder"), QLineEdit())
        companies = [(p.registration.eic, p.registration.name) for p in participants if not p.simulated]
        company: Choice[str | None] = form.add(tr("For"), Choice([*companies, (None, tr("The operator"))]))
        pin, repeated = (
            form.add(tr("The holder's PIN"), pin_field()),
            form.add(tr("Repeat the PIN"), pin_field()),
        )
        authority_pin = form.add(tr("The authority's PIN"), pin_field())
        authority_pin.setPlaceholderText(tr("Chosen when the exchange was made"))

        def prepare() -> Callable[[], object]:
            if pin.text() != repeated.text():
                raise UserError(msg("The two PINs differ."))
            issue = self.workspace.desk.issue_certificate
            return partial(issue, company.value(), holder.text(), pin.text(), authority_pin.text())

        form.then_run(self.workspace.calls, prepare, lambda _: self.workspace.look())

    def _revoke(self, issued: IssuedCertificate) -> None:
        certificate = issued.certificate
        introduction = tr(
            "{holder} will be signed out, and this certificate will never work again.",
            holder=certificate.holder,
        )
        form = Form(self, tr("Revoke the certificate"), tr("Revoke"), introduction)
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: RevokeCertificate(certificate.serial, reason.text()))
