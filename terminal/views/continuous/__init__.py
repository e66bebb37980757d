"""The screens of the continuous market: intraday, or the negotiation of bilateral products."""
