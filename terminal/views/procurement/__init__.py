"""Procurement tenders: qualifying, bidding, awarding and signing."""
