"""An offer on its way from a first draft to the exchange or the portal."""
