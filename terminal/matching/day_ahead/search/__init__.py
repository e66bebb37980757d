"""The search for the choice of blocks with the most welfare."""
