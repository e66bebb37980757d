"""The simulated supplier as a BRP. It leads any group on request, and bears a part of the redistribution."""

from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation.day_ahead import bidder_for
from terminal.exchange.storage.rows import ParticipantRow


def simulated_supplier(work: Work) -> ParticipantRow:
    supplier = enrolled(work, bidder_for("supplier", work.profile.zone))
    brps.register_simulated(work, supplier, Activity.SUPPLIER)
    return supplier
