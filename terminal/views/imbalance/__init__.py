"""Balance responsibility: notifications, meters, imbalances and the TSO's console for them."""
