"""The order book of the continuous markets."""
