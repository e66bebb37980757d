"""Balance responsibility in the exchange: BRPs, notifications, meters, and settling the month."""
