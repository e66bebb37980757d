"""The requests of the continuous markets."""
