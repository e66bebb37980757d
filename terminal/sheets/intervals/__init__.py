"""From the times in a sheet to the intervals of a delivery day."""
