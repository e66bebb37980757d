"""Bilateral contracts on the embedded exchange: auctions, the register, and notified quantities."""
