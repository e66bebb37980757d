"""The owner of a practice exchange can sit in any of its seats: her own, the operator's or the TSO's."""

from contextlib import closing

from terminal.auth.certificates import Certificate, Role
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.switchboard import Seat, Switchboard
from terminal.errors import UserError
from terminal.text import msg

_TSO_HOLDER = "TSO"


def take_seat(desk: Desk, role: Role, pin: str) -> Seat:
    """The TSO's certificate is issued the first time, by the operator's key and under the same PIN."""
    if (certificate := _in_force(desk, role)) is None:
        if role is not Role.TSO or (operator := _in_force(desk, Role.OPERATOR)) is None:
            raise UserError(msg("This computer has no certificate for that seat. Ask the operator for one."))
        with closing(Desk.sign_in(desk.home, operator, pin)) as console:
            certificate = credentials.issue_here(console, None, _TSO_HOLDER, role, pin)
    return Switchboard(desk.home).sign_in(certificate, pin)


def _in_force(desk: Desk, role: Role) -> Certificate | None:
    issuer = desk.signer.certificate.issuer
    fitting = (c for c in desk.wallet.certificates() if (c.issuer, c.role) == (issuer, role))
    return next((c for c in fitting if not credentials.refusal_of(desk.home, c)), None)
