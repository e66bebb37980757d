"""The requests of balance responsibility, metering and the settlement of imbalances."""
