"""Importing this registers the handlers of all the folder's requests."""

from terminal.exchange.embedded.balancing import approvals, availability, delivery, instructions, standby

_SUBJECTS = (approvals, availability, delivery, instructions, standby)
