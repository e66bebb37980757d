"""Importing this registers the handlers of all the folder's requests."""

from terminal.exchange.embedded.procurement import (
    awards,
    calls,
    contracts,
    listing,
    offers,
    opening,
    qualification,
)

_SUBJECTS = (awards, calls, contracts, listing, offers, opening, qualification)
