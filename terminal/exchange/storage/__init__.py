"""The exchange's database: its tables, migrations and transactions."""
