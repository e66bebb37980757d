"""Published prices: fetching them, their history, and backtests on them."""
