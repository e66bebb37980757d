"""The check of a book. Whatever cannot be written in cents and ticks is refused."""
