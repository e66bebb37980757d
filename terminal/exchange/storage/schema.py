"""The whole schema. A module of tables must be listed here, or backups would leave its tables out."""

from terminal.exchange.storage import (
    balancing_tables,
    bilateral_tables,
    continuous_tables,
    day_ahead_tables,
    document_tables,
    imbalance_tables,
    live_tables,
    priority_tables,
    procurement_tables,
    publication_tables,
    tables,
)

_MODULES = (
    balancing_tables,
    bilateral_tables,
    continuous_tables,
    day_ahead_tables,
    document_tables,
    imbalance_tables,
    live_tables,
    priority_tables,
    procurement_tables,
    publication_tables,
    tables,
)

metadata = tables.metadata
