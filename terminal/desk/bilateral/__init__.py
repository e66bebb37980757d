"""Bilateral trading, as the commands and the Python client share it."""
