"""Procurement tenders and priority production."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "qualifications",
        sa.Column("buyer_id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("applied", sa.Date, nullable=False),
        sa.Column("statement", sa.Text, nullable=False),
        sa.Column("answer", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["buyer_id"], ["participants.id"], name="fk_qualifications_buyer_id"),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_qualifications_participant_id"
        ),
        sa.PrimaryKeyConstraint("buyer_id", "participant_id", name="pk_qualifications"),
    )
    op.create_table(
        "procurements",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("clauses", sa.Text, nullable=False),
        sa.Column("currencies", sa.Text, nullable=False),
        sa.Column("contracts_expire", sa.Date),
        sa.Column("repeats", sa.Integer),
        sa.Column("published", sa.DateTime, nullable=False),
        sa.Column("launch", sa.DateTime, nullable=False),
        sa.Column("deadline", sa.DateTime, nullable=False),
        sa.Column("round_closes", sa.DateTime),
        sa.Column("cutoff", sa.DateTime, nullable=False),
        sa.Column("stage", sa.Text, nullable=False),
        sa.Column("rates", sa.Text, nullable=False),
        sa.Column("next_step", sa.DateTime),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_procurements_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_procurements"),
    )
    op.create_index("ix_procurements_next_step", "procurements", ["next_step"])
    op.create_table(
        "lots",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("procurement_id", sa.Integer, nullable=False),
        sa.Column("terms", sa.Text, nullable=False),
        sa.Column("hours", sa.Integer, nullable=False),
        sa.Column("min_bidders", sa.Integer, nullable=False),
        sa.Column("unsealed", sa.Boolean, nullable=False),
        sa.Column("awarded", sa.Text),
        sa.Column("failure", sa.Text),
        sa.Column("repeated", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["procurement_id"], ["procurements.id"], name="fk_lots_procurement_id"),
        sa.PrimaryKeyConstraint("id", name="pk_lots"),
    )
    op.create_index("ix_lots_procurement_id", "lots", ["procurement_id"])
    op.create_table(
        "lot_offers",
        sa.Column("lot_id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("turn", sa.Integer, nullable=False),
        sa.Column("sent", sa.DateTime, nullable=False),
        sa.Column("price", sa.Text, nullable=False),
        sa.Column("sealed_price", sa.Text, nullable=False),
        sa.Column("currency", sa.Text, nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("divisible", sa.Boolean, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("lapse", sa.Text),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name="fk_lot_offers_lot_id"),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_lot_offers_participant_id"),
        sa.PrimaryKeyConstraint("lot_id", "participant_id", "number", name="pk_lot_offers"),
    )
    op.create_table(
        "lot_contracts",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("lot_id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("buyer_id", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("price", sa.Text, nullable=False),
        sa.Column("currency", sa.Text, nullable=False),
        sa.Column("converted_price", sa.Text, nullable=False),
        sa.Column("quantity", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("sign_by", sa.DateTime, nullable=False),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name="fk_lot_contracts_lot_id"),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_lot_contracts_participant_id"
        ),
        sa.ForeignKeyConstraint(["buyer_id"], ["participants.id"], name="fk_lot_contracts_buyer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_lot_contracts"),
    )
    op.create_index("ix_lot_contracts_last_day", "lot_contracts", ["last_day"])
    op.create_index("ix_lot_contracts_lot_id", "lot_contracts", ["lot_id"])
    op.create_table(
        "priority_entries",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("plant", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("capacity", sa.Text, nullable=False),
        sa.Column("tariff", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("opted_out", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_priority_entries_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_priority_entries"),
    )
    op.create_table(
        "priority_schemes",
        sa.Column("first_month", sa.Date, nullable=False),
        sa.Column("resale_price", sa.Text),
        sa.PrimaryKeyConstraint("first_month", name="pk_priority_schemes"),
    )
    op.create_table(
        "supplier_months",
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("month", sa.Date, nullable=False),
        sa.Column("reported", sa.Text),
        sa.Column("metered", sa.Text),
        sa.Column("resale_limit", sa.Text),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_supplier_months_participant_id"
        ),
        sa.PrimaryKeyConstraint("participant_id", "month", name="pk_supplier_months"),
    )
    op.create_table(
        "consumer_switches",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("consumer", sa.Text, nullable=False),
        sa.Column("old_supplier", sa.Text, nullable=False),
        sa.Column("new_supplier", sa.Text, nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("history", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_consumer_switches"),
    )
    op.create_index("ix_consumer_switches_day", "consumer_switches", ["day"])
