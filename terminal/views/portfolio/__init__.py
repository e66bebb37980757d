"""The portfolio's screens: assets, Prepare tomorrow, batteries, results and backtests."""
