"""Published and simulated prices, as the trader collects and chooses them."""
