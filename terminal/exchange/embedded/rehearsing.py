"""What the owner of a practice exchange may do for her own company in the TSO's place."""

from terminal.auth.certificates import Role
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.rehearsing import RehearseAs
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.work import Work, handles
from terminal.text import msg


def require_tso_or_practice_owner(work: Work) -> None:
    work.profile.require_after_trading()
    is_owner = work.practice and work.caller.role is Role.TRADER and work.runs_the_exchange()
    if not (work.caller.is_tso or is_owner):
        raise Refusal(msg("Only the TSO can do this. Sign in with the TSO's certificate."))


@handles(RehearseAs)
def rehearse_as(work: Work, request: RehearseAs) -> None:
    require_tso_or_practice_owner(work)
    brps.register_simulated(work, work.subject(), request.activity)
