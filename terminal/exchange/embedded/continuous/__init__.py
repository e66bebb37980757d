"""The continuous markets of the embedded exchange: intraday, and the negotiation of bilateral products."""
