"""Orders and trades name their market, and may be shorter than an hour. A command keeps its digest."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for table in ("orders", "deliveries"):
        op.add_column(table, sa.Column("minutes", sa.Integer, nullable=False, server_default="0"))
        op.add_column(table, sa.Column("market", sa.Text, nullable=False, server_default="intraday"))
        op.execute(f"UPDATE {table} SET market = 'bilateral' WHERE shape != ''")
    op.add_column("commands", sa.Column("digest", sa.Text))
