"""The day-ahead auction of the embedded exchange: offers, gates, clearing and confirmations."""
