"""Notifications by unit, capacity rights, adjustments of daily notes, and changes to a closed month."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    for name in ("units", "loads"):
        op.add_column("physical_notifications", sa.Column(name, sa.Text, nullable=False, server_default="{}"))
    op.add_column("settled_months", sa.Column("correction_due", sa.DateTime))
    op.add_column("objections", sa.Column("adjustment", sa.Text))
    op.add_column("agreements", sa.Column("border", sa.Text))
    op.create_table(
        "capacity_rights",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("border", sa.Text, nullable=False),
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("megawatts", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("from_hour", sa.Integer, nullable=False),
        sa.Column("to_hour", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_capacity_rights_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_capacity_rights"),
    )
