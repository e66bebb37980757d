"""Importing this registers the handlers of all the folder's requests."""

from terminal.exchange.embedded.publication import market_report, suspension, system_report

_SUBJECTS = (market_report, suspension, system_report)
