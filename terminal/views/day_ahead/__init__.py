"""The screens of the day-ahead auction."""
