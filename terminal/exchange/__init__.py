"""The exchange: its typed interface (`api`), the embedded implementation, and its storage."""
