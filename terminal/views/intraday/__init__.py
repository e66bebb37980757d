"""The screens of the intraday market."""
