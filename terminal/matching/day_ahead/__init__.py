"""The day-ahead auction: from a book of steps, blocks and links to prices and fills."""
