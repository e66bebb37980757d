"""The position across all markets."""
