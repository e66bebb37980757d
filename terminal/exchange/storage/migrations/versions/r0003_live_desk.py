"""What a live desk keeps beside an exchange's tables."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("exchange", sa.Column("live", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("offers", sa.Column("portal", sa.Text))
    op.add_column("obligations", sa.Column("overdue", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "corrections",
        sa.Column("offer_id", sa.Integer, nullable=False),
        sa.Column("part", sa.Text, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("filled", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["offer_id"], ["offers.id"], name="fk_corrections_offer_id"),
        sa.PrimaryKeyConstraint("offer_id", "part", "position", name="pk_corrections"),
    )
    op.create_table(
        "outside_trades",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("start", sa.DateTime, nullable=False),
        sa.Column("end", sa.DateTime, nullable=False),
        sa.Column("hours", sa.Integer, nullable=False),
        sa.Column("shape", sa.Text, nullable=False),
        sa.Column("minutes", sa.Integer, nullable=False),
        sa.Column("market", sa.Text, nullable=False),
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("price", sa.Text),
        sa.Column("reference", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_outside_trades_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_outside_trades"),
    )
    op.create_index("ix_outside_trades_end", "outside_trades", ["end"])
    op.create_table(
        "meter_values",
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("megawatts", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_meter_values_participant_id"
        ),
        sa.PrimaryKeyConstraint("participant_id", "day", "side", name="pk_meter_values"),
    )
