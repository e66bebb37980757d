"""Importing this registers the handlers of all the folder's requests."""

from terminal.exchange.embedded.imbalance import (
    brps,
    capacity_rights,
    closing,
    flows,
    groups,
    meter_points,
    meter_values,
    notifying,
    residuals,
    statements,
    system_month,
)

_SUBJECTS = (
    brps,
    capacity_rights,
    closing,
    flows,
    groups,
    meter_points,
    meter_values,
    notifying,
    residuals,
    statements,
    system_month,
)
