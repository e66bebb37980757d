"""Issuing and revoking certificates."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from terminal.auth.certificates import Role
from terminal.auth.invitation import SUFFIX
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.participants import (
    IssuedCertificate,
    ListCertificates,
    ListParticipants,
    Participant,
    RevokeCertificate,
)
from terminal.models.workspace import Workspace
from terminal.remote.wire import DEFAULT_ADDRESS
from terminal.text import msg, tr
from terminal.views.shell.sign_in import show_certificate
from terminal.views.widgets.dialogs import choose_destination
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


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
        desk = self.workspace.desk
        introduction = tr(
            "A connection file holds all that is needed to sign in from elsewhere. Send its PIN separately."
        )
        form = Form(self, tr("Issue a certificate"), tr("Issue"), introduction)
        holder = form.add(tr("Holder"), QLineEdit())
        roles = [role for role in Role if role is not Role.TSO or self.profile.after_trading]
        role = form.add(tr("Role"), Choice((role, role.label) for role in roles))
        company = form.add(
            tr("Participant"),
            Choice((p.registration.eic, p.registration.name) for p in participants if not p.simulated),
        )
        pin = form.add_new_pin(tr("The holder's PIN"))
        as_file = form.add(
            tr("For"),
            Choice(
                [(True, tr("A connection file")), (False, tr("This computer"))],
                not self.workspace.info.practice,
            ),
        )
        address = form.add(tr("The exchange's address"), QLineEdit(desk.address or DEFAULT_ADDRESS))

        def enable() -> None:
            company.setEnabled(role.value().has_company)
            address.setEnabled(as_file.value())

        def issue(path: Path | None = None) -> None:
            asked = desk, company.value() if company.isEnabled() else None, holder.text(), role.value(), pin()
            job = (
                partial(credentials.invite, *asked, address.text(), path)
                if path
                else partial(credentials.issue_here, *asked)
            )
            form.run(self.workspace.calls, job, lambda _: self.workspace.look())

        def choose_file() -> None:
            pin()  # raises now, rather than after the file was chosen
            choose_destination(form, f"connection{SUFFIX}", issue)

        for choice in (role, as_file):
            choice.currentIndexChanged.connect(enable)
        enable()
        form.then_stay(lambda: choose_file() if as_file.value() else issue())

    def _revoke(self, issued: IssuedCertificate) -> None:
        certificate = issued.certificate
        introduction = tr(
            "{holder} will be signed out, and this certificate will never work again.",
            holder=certificate.holder,
        )
        form = Form(self, tr("Revoke the certificate"), tr("Revoke"), introduction)
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: RevokeCertificate(certificate.serial, reason.text()))
