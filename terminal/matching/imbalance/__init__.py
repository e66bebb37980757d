"""Balance responsibility: notifications, imbalances, their prices, and the month's notes."""
