"""The public functions that take and give pandas objects. No other part of the terminal loads pandas."""
