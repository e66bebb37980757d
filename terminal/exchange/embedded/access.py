"""Issuing certificates, judging them at each request, and revoking them."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import bindparam, insert, select, update

from terminal.auth.authority import is_issued_by, issue
from terminal.auth.certificates import Certificate, Role, read_certificate
from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import (
    IssueCertificate,
    IssuedCertificate,
    ListCertificates,
    RenewCertificate,
    RevokeCertificate,
)
from terminal.exchange.api.trail import SYSTEM_USER, Category, Severity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import (
    OPERATOR_ONLY,
    Caller,
    Record,
    Work,
    checked_name,
    checked_text,
    handles,
)
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.text import Message, excerpt, msg

_BY_SERIAL = select(t.certificates).filter_by(serial=bindparam("serial"))


def admit(work: Work, certificate: Certificate) -> Caller:
    """The caller behind a certificate. It runs on every request, so a revocation ends open sign-ins."""
    holder = certificate.holder
    row = _registered(work, certificate.serial)
    if row is None or row.der != certificate.der:
        if is_issued_by(certificate, read_certificate(work.db.scalars(select(t.exchange.c.authority)).one())):
            raise Refusal(
                msg("The certificate of {holder} is not on this exchange's register.", holder=holder)
            )
        text = msg(
            "The certificate of {holder} is foreign: it was issued by “{issuer}”, not by this exchange. "
            "Choose another certificate.",
            holder=holder,
            issuer=certificate.issuer,
        )
    elif row.revoked is not None:
        text = msg("The certificate of {holder} was revoked. Ask the operator for a new one.", holder=holder)
    elif work.wall_now > certificate.valid_until:
        text = msg(
            "The certificate of {holder} expired on {day}. Ask the operator for a new one.",
            holder=holder,
            day=certificate.valid_until.date(),
        )
    elif work.wall_now < certificate.valid_from:
        text = msg(
            "The certificate of {holder} is not valid before {day}. Check this computer's date.",
            holder=holder,
            day=certificate.valid_from.date(),
        )
    else:
        return Caller(row.holder, Role(row.role), row.participant_id, row.serial)
    raise Refusal(text)


def callers_certificate(work: Work) -> Certificate:
    row = _registered(work, work.caller.certificate)
    assert row  # the caller was admitted
    return work.remembered(("certificate", row.serial), lambda: read_certificate(row.der))


def _registered(work: Work, serial: str | None) -> Record | None:
    return work.remembered(
        ("registered certificate", serial),
        lambda: work.db.execute(_BY_SERIAL, {"serial": serial}).first(),
    )


def welcome(work: Work) -> None:
    """Notes a sign-in. The first with a renewed certificate retires the old one."""
    c = t.certificates.c
    log(
        work,
        Severity.INFO,
        Category.ACCESS,
        msg("Signed in with certificate {serial}.", serial=work.caller.certificate),
    )
    renewed = work.db.scalar(select(c.renews).where(c.serial == work.caller.certificate))
    if old := work.db.execute(select(t.certificates).where(c.serial == renewed, c.revoked.is_(None))).first():
        _revoke(work, old, msg("It was renewed."))


def note_connected(work: Work, serials: Collection[str], until: datetime | None) -> None:
    these = t.certificates.c.serial.in_(sorted(serials))
    work.db.execute(update(t.certificates).where(these).values(connected_until=until))


def certify(
    work: Work,
    public_key: bytes,
    holder: str,
    role: Role,
    participant: ParticipantRow | None,
    renews: str | None = None,
) -> Certificate:
    if work.authority is None:
        raise Refusal(
            msg("The exchange's own key is not at hand. Sign in with a certificate made on its computer.")
        )
    company = participant.name if participant else work.db.scalars(select(t.exchange.c.name)).one()
    certificate = issue(
        work.authority, public_key, holder=holder, company=company, role=role, now=work.wall_now
    )
    work.db.execute(
        insert(t.certificates).values(
            serial=certificate.serial,
            participant_id=participant.id if participant else None,
            role=role,
            holder=holder,
            der=certificate.der,
            renews=renews,
        )
    )
    audience = participant.id if participant else OPERATOR_ONLY
    record(work, Action.CERTIFICATE_ISSUED, audience, serial=certificate.serial, holder=holder)
    return certificate


@handles(IssueCertificate)
def issue_certificate(work: Work, request: IssueCertificate) -> Certificate:
    participant = None if request.participant is None else work.subject(request.participant)
    holder = checked_name(request.holder, msg("The holder's name"))
    if holder == SYSTEM_USER:
        raise Refusal(msg("The name “{name}” is the exchange's own. Choose another.", name=holder))
    if not request.role.is_known:
        raise Refusal(msg("There is no role “{role}”.", role=excerpt(request.role)))
    if request.role is Role.TSO:
        work.profile.require_after_trading()
    if (participant is not None) != request.role.has_company:
        raise Refusal(
            msg("An operator's or the TSO's certificate names no participant. Every other role's names one.")
        )
    return certify(work, request.public_key, holder, request.role, participant)


@handles(RenewCertificate)
def renew_certificate(work: Work, request: RenewCertificate) -> Certificate:
    caller = work.caller
    participant = work.subject() if caller.role.has_company else None
    _revoke_renewals(work, caller.certificate, msg("It was renewed."))  # one key never becomes two
    return certify(work, request.public_key, caller.user, caller.role, participant, renews=caller.certificate)


@handles(RevokeCertificate)
def revoke_certificate(work: Work, request: RevokeCertificate) -> None:
    rows = [row for row in _with_successors(work, request.serial) if row.revoked is None]
    if not rows:
        raise Refusal(msg("No certificate in force has the serial {serial}.", serial=excerpt(request.serial)))
    if any(row.serial == work.caller.certificate for row in rows):
        raise Refusal(msg("You are signed in with this certificate. Revoke it under another operator's."))
    reason = checked_text(request.reason, msg("The reason"))
    for row in rows:
        _revoke(work, row, reason)


def _with_successors(work: Work, serial: str) -> list[Record]:
    """Whoever stole a key may have renewed it, and more than once."""
    found: list[Record] = []
    latest = work.db.execute(select(t.certificates).filter_by(serial=serial)).all()
    while latest:
        found += latest
        renewals = t.certificates.c.renews.in_([row.serial for row in latest])
        latest = work.db.execute(select(t.certificates).where(renewals)).all()
    return found


def _revoke_renewals(work: Work, serial: str | None, reason: str | Message) -> None:
    c = t.certificates.c
    for row in work.db.execute(select(t.certificates).where(c.renews == serial, c.revoked.is_(None))).all():
        _revoke(work, row, reason)


def _revoke(work: Work, row: Record, reason: str | Message) -> None:
    work.db.execute(update(t.certificates).filter_by(serial=row.serial).values(revoked=work.wall_now))
    work.transaction.new_edition = True  # a sign-in, which may retire a certificate, makes none otherwise
    audience = row.participant_id or OPERATOR_ONLY
    record(work, Action.CERTIFICATE_REVOKED, audience, serial=row.serial, holder=row.holder, reason=reason)


@handles(ListCertificates)
def list_certificates(work: Work, _request: ListCertificates) -> list[IssuedCertificate]:
    rows = work.db.execute(select(t.certificates).order_by(t.certificates.c.holder))
    return [IssuedCertificate(read_certificate(row.der), row.revoked) for row in rows]
