"""The TSO's auctions of reserve capacity."""
