"""The requests of the bilateral markets."""
