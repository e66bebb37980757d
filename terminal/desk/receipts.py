"""Verifies a receipt, and checks the exchange's audit trail against all of her receipts."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from terminal.auth.certificates import read_certificate
from terminal.auth.receipts import KeptReceipt, OrderStatement, Statement
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.exchange.api.trail import AuditVerdict, ListAuditDigests, VerifyAudit, link
from terminal.stored import StoredFile
from terminal.text import msg


def read_receipt(path: Path) -> KeptReceipt:
    if kept := StoredFile(path, KeptReceipt).read():
        return kept
    raise UserError(msg("There is no file {path}. Check its name and folder.", path=path))


def verify_receipt(home: Home, kept: KeptReceipt, fingerprint: str = "") -> Statement | OrderStatement:
    """Its signer must be an exchange that she has a certificate of, or else the one with `fingerprint`."""
    statement, signer = kept.verified(), read_certificate(kept.receipt.authority)
    known = {venue.authority for c in home.wallet.certificates() if (venue := home.wallet.venue(c))}
    if signer.der not in known and signer.fingerprint != fingerprint.lower():
        text = msg(
            "The receipt is signed by “{name}”, fingerprint {fingerprint}, which is not known here.",
            name=signer.holder,
            fingerprint=signer.fingerprint,
        )
        raise UserError(text)
    return statement


def verify_trail(desk: Desk, more_receipts: Iterable[KeptReceipt] = ()) -> AuditVerdict:
    """The exchange checks the entries. The chain is then worked out here, which needs no trust in it."""
    anchors = _anchors(desk, more_receipts)
    verdict = desk.call(VerifyAudit())
    if verdict.broken_at is not None or not anchors:
        return verdict
    count, head = 0, ""
    while count < max(anchors) and (digests := desk.call(ListAuditDigests(count))):
        for digest in digests:
            count, head = count + 1, link(head, digest)
            if anchors.get(count, {head}) != {head}:
                return replace(verdict, broken_at=count)
    return verdict if count >= max(anchors) else replace(verdict, broken_at=count + 1)


def _anchors(desk: Desk, more_receipts: Iterable[KeptReceipt]) -> dict[int, set[str]]:
    authority, statements = desk.exchange.info.authority, []
    for kept in more_receipts:
        if kept.receipt.authority != authority:
            raise UserError(msg("That receipt is from another exchange."))
        statements.append(kept.verified())
    for path in (*desk.files.receipt_files(), *desk.exchange_files.receipt_files()):
        with suppress(UserError):  # a damaged receipt proves nothing, either way
            if (kept := read_receipt(path)).receipt.authority == authority:
                statements.append(kept.verified())
    anchors: dict[int, set[str]] = {}
    for statement in statements:
        anchors.setdefault(statement.audit_number, set()).add(statement.audit_chain)
    return anchors
