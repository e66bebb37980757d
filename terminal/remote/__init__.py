"""The exchange served over HTTPS, and its client."""
