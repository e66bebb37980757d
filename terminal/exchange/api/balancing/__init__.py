"""The requests of the balancing market and of reserve auctions."""
