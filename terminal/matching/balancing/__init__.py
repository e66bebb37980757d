"""Moldova's balancing market: offers, aFRR bands, activation in merit order, and payments."""
