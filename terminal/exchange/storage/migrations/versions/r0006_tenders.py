"""Suspensions of the markets."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "suspensions",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("since", sa.DateTime, nullable=False),
        sa.Column("decision", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("until", sa.DateTime),
        sa.Column("resumption", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_suspensions"),
    )
