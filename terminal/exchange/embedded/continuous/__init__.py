"""The continuous market of the embedded exchange: intraday, or the negotiation of bilateral products."""
