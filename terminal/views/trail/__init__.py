"""The audit trail and the technical log."""
