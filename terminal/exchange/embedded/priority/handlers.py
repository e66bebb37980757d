"""Importing this registers the handlers of all the folder's requests."""

from terminal.exchange.embedded.priority import notes, register, shares, supplier_reports

_SUBJECTS = (notes, register, shares, supplier_reports)
