"""Revisions by which a process keeps its order books in memory. Signed orders, and trades in euros."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    for name in ("book_revision", "books_rebuilt", "public_revision"):
        op.add_column("exchange", sa.Column(name, sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("exchange", sa.Column("edition", sa.Text, nullable=False, server_default=""))
    op.add_column("orders", sa.Column("book_revision", sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("deliveries", sa.Column("rate", sa.Text))
    op.execute("UPDATE exchange SET last_quoted = NULL")  # a practice exchange may have a new market to quote
    op.drop_index("ix_orders_status_start", "orders")
    op.drop_index("ix_deliveries_settled", "deliveries")
    for table, *columns in (
        ("orders", "book_revision"),
        ("orders", "status", "market", "expires"),
        ("orders", "participant_id", "status"),
        ("deliveries", "settled", "market", "day"),
        ("deliveries", "participant_id", "day"),
    ):
        op.create_index("_".join(("ix", table, *columns)), table, columns)
    op.create_table(
        "signed_orders",
        sa.Column("audit_number", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("certificate", sa.Text, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.Column("signature", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(
            ["certificate"], ["certificates.serial"], name="fk_signed_orders_certificate"
        ),
        sa.PrimaryKeyConstraint("audit_number", name="pk_signed_orders"),
    )
