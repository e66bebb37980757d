"""Matching orders into trades. Pure: no files, no clock but a stopwatch, no storage."""
