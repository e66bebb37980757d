"""The tenders in which regulated suppliers and network operators buy their energy."""
