"""The balancing market and reserve auctions: the screens of a unit's owner, and the TSO's console."""
