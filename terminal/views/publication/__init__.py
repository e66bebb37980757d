"""The public reports, and suspensions of the markets."""
