"""Who may come in: issuing, judging and revoking certificates."""

from sqlalchemy import insert, select, update

from terminal.auth.authority import is_issued_by, issue
from terminal.auth.certificates import Certificate, Role, read_certificate
from terminal.auth.keys import KeyPair, WrongPin, unlock
from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import (
    IssueCertificate,
    IssuedCertificate,
    ListCertificates,
    RevokeCertificate,
)
from terminal.exchange.api.trail import SYSTEM_USER
from terminal.exchange.embedded.audit import record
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
from terminal.text import excerpt, msg


def admit(work: Work, certificate: Certificate) -> Caller:
    """The caller behind a certificate. It runs on every request, so a revocation ends open sign-ins."""
    holder = certificate.holder
    row = work.db.execute(select(t.certificates).where(t.certificates.c.serial == certificate.serial)).first()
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
    query = select(t.certificates.c.der).where(t.certificates.c.serial == work.caller.certificate)
    return read_certificate(work.db.scalars(query).one())


def certify(
    work: Work, authority: KeyPair, public_key: bytes, holder: str, participant: Record | None
) -> Certificate:
    role = Role.TRADER if participant else Role.OPERATOR
    company = participant.name if participant else work.db.scalars(select(t.exchange.c.name)).one()
    certificate = issue(authority, public_key, holder=holder, company=company, role=role, now=work.wall_now)
    work.db.execute(
        insert(t.certificates).values(
            serial=certificate.serial,
            participant_id=participant.id if participant else None,
            role=role,
            holder=holder,
            der=certificate.der,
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
    try:
        authority = unlock(work.db.scalars(select(t.exchange.c.authority_key)).one(), request.authority_pin)
    except WrongPin:
        text = msg(
            "Wrong PIN for the certificate authority. It is the PIN chosen when the exchange was made."
        )
        raise Refusal(text) from None
    return certify(work, authority, request.public_key, holder, participant)


@handles(RevokeCertificate)
def revoke_certificate(work: Work, request: RevokeCertificate) -> None:
    this = t.certificates.c.serial == request.serial
    row = work.db.execute(select(t.certificates).where(this, t.certificates.c.revoked.is_(None))).first()
    if row is None:
        raise Refusal(msg("No certificate in force has the serial {serial}.", serial=excerpt(request.serial)))
    if row.serial == work.caller.certificate:
        raise Refusal(msg("You are signed in with this certificate. Revoke it under another operator's."))
    reason = checked_text(request.reason, msg("The reason"))
    work.db.execute(update(t.certificates).where(this).values(revoked=work.wall_now))
    audience = row.participant_id or OPERATOR_ONLY
    record(work, Action.CERTIFICATE_REVOKED, audience, serial=row.serial, holder=row.holder, reason=reason)


@handles(ListCertificates)
def list_certificates(work: Work, _request: ListCertificates) -> list[IssuedCertificate]:
    rows = work.db.execute(select(t.certificates).order_by(t.certificates.c.holder))
    return [IssuedCertificate(read_certificate(row.der), row.revoked) for row in rows]
