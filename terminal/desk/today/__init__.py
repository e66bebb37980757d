"""What the first screen shows: the day being bid for, the next step, and what waits for her."""
