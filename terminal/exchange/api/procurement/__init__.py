"""The requests of procurement tenders."""
