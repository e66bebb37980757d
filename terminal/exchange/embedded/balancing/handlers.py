"""With what they import, these modules register every request of balancing and reserves."""

from terminal.exchange.embedded.balancing import delivery, instructions, offers, reserve_auctions, standby

SUBJECTS = (delivery, instructions, offers, reserve_auctions, standby)
