"""From meter points to each party's hourly production and consumption."""
