"""One audit entry for each company that a thing concerns."""

from terminal.exchange.api.actions import Action
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work


def tell(work: Work, action: Action, *parties: int, **details: object) -> None:
    """A company is not told which of another company's people acted. Simulated parties are told nothing."""
    for _, party in sorted(work.participants(parties).items()):
        if not party.simulated:
            names_the_user = work.caller.participant_id in (None, party.id)
            record(work if names_the_user else work.as_system(), action, party.id, **details)
