"""The continuous intraday market of the embedded exchange."""
