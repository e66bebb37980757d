"""With what they import, these modules register every request of balancing and reserves."""

from terminal.exchange.embedded.balancing import approvals, availability, delivery, instructions, standby

SUBJECTS = (approvals, availability, delivery, instructions, standby)
