"""Her imbalances, meters and notifications, on the live desk and on an exchange alike."""
