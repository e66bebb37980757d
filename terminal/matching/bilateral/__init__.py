"""The auctions of bilateral contracts."""
