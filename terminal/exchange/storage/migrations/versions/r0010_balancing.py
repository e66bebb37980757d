"""The balancing market and reserve auctions."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "balancing_units",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("qualification", sa.Text, nullable=False),
        sa.Column("suspended_until", sa.Date, nullable=True),
        sa.Column("revoked", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_balancing_units_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_balancing_units"),
        sa.UniqueConstraint("code", name="uq_balancing_units_code"),
    )
    op.create_table(
        "unit_days",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("available", sa.Text, nullable=True),
        sa.Column("scheduled", sa.Text, nullable=True),
        sa.Column("offer", sa.Text, nullable=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("sent", sa.DateTime, nullable=True),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_unit_days_unit_id"),
        sa.PrimaryKeyConstraint("day", "unit_id", name="pk_unit_days"),
    )
    op.create_table(
        "fixed_offers",
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("start_up", sa.Text, nullable=False),
        sa.Column("hot_reserve", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_fixed_offers_unit_id"),
        sa.PrimaryKeyConstraint("unit_id", "first_day", name="pk_fixed_offers"),
    )
    op.create_table(
        "balancing_needs",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("hours", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_balancing_needs"),
    )
    op.create_table(
        "afrr_bands",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("hour", sa.Integer, nullable=False),
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("quantity", sa.Integer, nullable=False),
        sa.Column("up", sa.Integer, nullable=False),
        sa.Column("down", sa.Integer, nullable=False),
        sa.Column("unpaid", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_afrr_bands_unit_id"),
        sa.PrimaryKeyConstraint("day", "hour", "unit_id", name="pk_afrr_bands"),
    )
    op.create_table(
        "activations",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("hour", sa.Integer, nullable=False),
        sa.Column("place", sa.Integer, nullable=False),
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("product", sa.Text, nullable=False),
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("ordered_at", sa.DateTime, nullable=False),
        sa.Column("start", sa.DateTime, nullable=False),
        sa.Column("minutes", sa.Integer, nullable=False),
        sa.Column("price", sa.Integer, nullable=False),
        sa.Column("quantity", sa.Integer, nullable=False),
        sa.Column("congestion", sa.Text, nullable=False),
        sa.Column("unpaid", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_activations_unit_id"),
        sa.PrimaryKeyConstraint("day", "hour", "place", name="pk_activations"),
    )
    op.create_table(
        "delivered_energy",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("hour", sa.Integer, nullable=False),
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("energy", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_delivered_energy_unit_id"),
        sa.PrimaryKeyConstraint("day", "hour", "unit_id", "direction", name="pk_delivered_energy"),
    )
    op.create_table(
        "standby_orders",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("unit_id", sa.Integer, nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("start", sa.DateTime, nullable=False),
        sa.Column("minutes", sa.Integer, nullable=False),
        sa.Column("price", sa.Integer, nullable=False),
        sa.Column("ready", sa.Boolean, nullable=False),
        sa.Column("unpaid", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["unit_id"], ["balancing_units.id"], name="fk_standby_orders_unit_id"),
        sa.PrimaryKeyConstraint("id", name="pk_standby_orders"),
    )
    op.create_index("ix_standby_orders_day", "standby_orders", ["day"])
    op.create_table(
        "reserve_auctions",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("terms", sa.Text, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("hours", sa.Integer, nullable=False),
        sa.Column("ceiling", sa.Text, nullable=True),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("simulated", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_reserve_auctions"),
    )
    op.create_table(
        "reserve_offers",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("auction_id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("price", sa.Integer, nullable=False),
        sa.Column("quantity", sa.Integer, nullable=False),
        sa.Column("awarded", sa.Integer, nullable=False),
        sa.Column("imposed", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["auction_id"], ["reserve_auctions.id"], name="fk_reserve_offers_auction_id"),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_reserve_offers_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_reserve_offers"),
    )
    op.create_index("ix_reserve_offers_auction_id", "reserve_offers", ["auction_id"])
