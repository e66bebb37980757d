"""The requests of the day-ahead market."""
