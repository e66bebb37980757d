"""What everyone is told: the public reports, and suspensions of the markets."""
