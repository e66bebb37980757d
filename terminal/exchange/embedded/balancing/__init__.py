"""Moldova's balancing market and reserve auctions, as the TSO runs them."""
