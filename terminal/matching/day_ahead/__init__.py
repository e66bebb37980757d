"""The day-ahead auction: from a book of steps, blocks and a network to prices and fills."""
