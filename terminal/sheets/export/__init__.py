"""Writing offers and lists as spreadsheets."""
