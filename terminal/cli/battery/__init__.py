"""`pzu battery`: a battery's schedule and offers, and what they would have earned."""

from terminal.cli.battery.command import app

__all__ = ["app"]
