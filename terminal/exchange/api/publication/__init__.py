"""The requests of the public reports and of the markets' suspension."""
