"""The trader's side of the live desk: her exports, results, imbalance and month."""
