"""The exchange itself. Each module handles the requests of one subject; `service` ties them together."""
