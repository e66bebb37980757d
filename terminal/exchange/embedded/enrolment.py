"""Adds a participant's row, with no checks and no audit entry."""

from dataclasses import asdict

from terminal.exchange.api.participants import Registration, Standing
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow


def enrol(work: Work, registration: Registration, zone: str, *, simulated: bool) -> ParticipantRow:
    row = asdict(registration) | {"zone": zone, "standing": Standing.ACTIVE, "simulated": simulated}
    return work.add(ParticipantRow, row)


def enrolled(work: Work, bidder: Bidder) -> ParticipantRow:
    known = work.first(ParticipantRow, t.participants.c.eic == bidder.code)
    return known or enrol(work, Registration(bidder.code, bidder.name), bidder.zone, simulated=True)
