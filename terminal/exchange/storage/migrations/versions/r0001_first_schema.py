"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "auctions",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("results", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_auctions"),
    )
    op.create_table(
        "audit",
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("time", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("audience", sa.Integer(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("chain", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_audit"),
    )
    op.create_index("ix_audit_by_action", "audit", ["action", "number", "audience", "day", "user"])
    op.create_index("ix_audit_by_day", "audit", ["day", "number", "audience", "user", "action"])
    op.create_index("ix_audit_by_user", "audit", ["user", "number", "audience", "day", "action"])
    op.create_table(
        "capacities",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("megawatts", sa.Text(), nullable=False),
        sa.Column("decoupled", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("day", "source", "target", name="pk_capacities"),
    )
    op.create_table(
        "exchange",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("market", sa.Text(), nullable=False),
        sa.Column("owner", sa.Integer(), nullable=True),
        sa.Column("clock", sa.DateTime(), nullable=True),
        sa.Column("practice_rate", sa.Text(), nullable=True),
        sa.Column("first_unfinished_day", sa.Date(), nullable=False),
        sa.Column("authority", sa.LargeBinary(), nullable=False),
        sa.Column("audit_length", sa.Integer(), nullable=False),
        sa.Column("audit_head", sa.Text(), nullable=False),
        sa.Column("halted", sa.Text(), nullable=True),
        sa.Column("last_order", sa.Integer(), nullable=False),
        sa.Column("last_trade", sa.Integer(), nullable=False),
        sa.Column("last_quoted", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_exchange"),
    )
    op.create_table(
        "gate_moves",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("milestone", sa.Text(), nullable=False),
        sa.Column("time", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("day", "milestone", name="pk_gate_moves"),
    )
    op.create_table(
        "milestones",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("milestone", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("day", "milestone", name="pk_milestones"),
    )
    op.create_table(
        "participants",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("eic", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("acer_code", sa.Text(), nullable=False),
        sa.Column("zone", sa.Text(), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("simulated", sa.Boolean(), nullable=False),
        sa.Column("brp", sa.Text(), nullable=True),
        sa.Column("brp_until", sa.Date(), nullable=True),
        sa.Column("licence_until", sa.Date(), nullable=True),
        sa.Column("buy_limit", sa.Text(), nullable=True),
        sa.Column("sell_limit", sa.Text(), nullable=True),
        sa.Column("installed_capacity", sa.Text(), nullable=True),
        sa.Column("priority_production", sa.Boolean(), nullable=False),
        sa.Column("needs_approval", sa.Boolean(), nullable=False),
        sa.Column("intraday_percent", sa.Text(), nullable=True),
        sa.Column("order_limit", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_participants"),
        sa.UniqueConstraint("eic", name="uq_participants_eic"),
    )
    op.create_table(
        "rates",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("rate", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_rates"),
    )
    op.create_table(
        "technical_log",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("time", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("audience", sa.Integer(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.Column("severity", sa.Text(), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_technical_log"),
    )
    op.create_index("ix_technical_log_audience_number", "technical_log", ["audience", "number"])
    op.create_index("ix_technical_log_day", "technical_log", ["day"])
    op.create_table(
        "tenders",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("terms", sa.Text(), nullable=False),
        sa.Column("joining_closes", sa.DateTime(), nullable=False),
        sa.Column("session", sa.DateTime(), nullable=False),
        sa.Column("pairs", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_tenders"),
    )
    op.create_index("ix_tenders_session", "tenders", ["session"])
    op.create_table(
        "agreements",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("seller_id", sa.Integer(), nullable=True),
        sa.Column("buyer_id", sa.Integer(), nullable=True),
        sa.Column("abroad", sa.Text(), nullable=True),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["buyer_id"], ["participants.id"], name="fk_agreements_buyer_id"),
        sa.ForeignKeyConstraint(["seller_id"], ["participants.id"], name="fk_agreements_seller_id"),
        sa.PrimaryKeyConstraint("id", name="pk_agreements"),
    )
    op.create_table(
        "balancing",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("brp", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_balancing_participant_id"),
        sa.PrimaryKeyConstraint("day", "participant_id", name="pk_balancing"),
    )
    op.create_table(
        "block_definitions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("start", sa.Integer(), nullable=False),
        sa.Column("stop", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_block_definitions_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_block_definitions"),
    )
    op.create_table(
        "certificates",
        sa.Column("serial", sa.Text(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=True),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("holder", sa.Text(), nullable=False),
        sa.Column("der", sa.LargeBinary(), nullable=False),
        sa.Column("revoked", sa.DateTime(), nullable=True),
        sa.Column("renews", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_certificates_participant_id"
        ),
        sa.PrimaryKeyConstraint("serial", name="pk_certificates"),
    )
    op.create_table(
        "deals",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("tender_id", sa.Integer(), nullable=True),
        sa.Column("made", sa.DateTime(), nullable=False),
        sa.Column("buyer_id", sa.Integer(), nullable=False),
        sa.Column("seller_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("shape", sa.Text(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("signed_by", sa.Text(), nullable=False),
        sa.Column("at_fault", sa.Text(), nullable=True),
        sa.Column("last_delivery", sa.Date(), nullable=True),
        sa.Column("compensation", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["buyer_id"], ["participants.id"], name="fk_deals_buyer_id"),
        sa.ForeignKeyConstraint(["seller_id"], ["participants.id"], name="fk_deals_seller_id"),
        sa.ForeignKeyConstraint(["tender_id"], ["tenders.id"], name="fk_deals_tender_id"),
        sa.PrimaryKeyConstraint("id", name="pk_deals"),
    )
    op.create_index("ix_deals_made", "deals", ["made"])
    op.create_table(
        "deliveries",
        sa.Column("trade", sa.Integer(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("hour", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("order_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("hours", sa.Integer(), nullable=False),
        sa.Column("shape", sa.Text(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("brp", sa.Text(), nullable=True),
        sa.Column("fee", sa.Text(), nullable=False),
        sa.Column("vat", sa.Text(), nullable=False),
        sa.Column("settled", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_deliveries_participant_id"),
        sa.PrimaryKeyConstraint("trade", "side", "hour", name="pk_deliveries"),
    )
    op.create_index("ix_deliveries_day", "deliveries", ["day"])
    op.create_index("ix_deliveries_end", "deliveries", ["end"])
    op.create_index("ix_deliveries_settled", "deliveries", ["settled"])
    op.create_table(
        "guarantees",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("amount", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_guarantees_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_guarantees"),
    )
    op.create_table(
        "objections",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("confirmation", sa.Text(), nullable=False),
        sa.Column("confirmation_version", sa.Integer(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.Column("filed", sa.DateTime(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("answer", sa.Text(), nullable=True),
        sa.Column("answered", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_objections_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_objections"),
    )
    op.create_index("ix_objections_confirmation", "objections", ["confirmation"])
    op.create_table(
        "obligations",
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("segment", sa.Text(), nullable=False),
        sa.Column("net", sa.Text(), nullable=False),
        sa.Column("paid", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_obligations_participant_id"
        ),
        sa.PrimaryKeyConstraint("participant_id", "day", "segment", name="pk_obligations"),
    )
    op.create_table(
        "orders",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("start", sa.DateTime(), nullable=False),
        sa.Column("end", sa.DateTime(), nullable=False),
        sa.Column("hours", sa.Integer(), nullable=False),
        sa.Column("shape", sa.Text(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("shown", sa.Text(), nullable=False),
        sa.Column("filled", sa.Text(), nullable=False),
        sa.Column("restriction", sa.Text(), nullable=False),
        sa.Column("peak", sa.Text(), nullable=True),
        sa.Column("delta", sa.Text(), nullable=False),
        sa.Column("until", sa.DateTime(), nullable=True),
        sa.Column("expires", sa.DateTime(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("stamp", sa.Integer(), nullable=False),
        sa.Column("entered", sa.DateTime(), nullable=False),
        sa.Column("changed", sa.DateTime(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_orders_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_orders"),
    )
    op.create_index("ix_orders_end", "orders", ["end"])
    op.create_index("ix_orders_status_start", "orders", ["status", "start"])
    op.create_table(
        "penalties",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("tender_id", sa.Integer(), nullable=True),
        sa.Column("imposed", sa.DateTime(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("amount", sa.Text(), nullable=False),
        sa.Column("paid", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_penalties_participant_id"),
        sa.ForeignKeyConstraint(["tender_id"], ["tenders.id"], name="fk_penalties_tender_id"),
        sa.PrimaryKeyConstraint("id", name="pk_penalties"),
    )
    op.create_table(
        "tender_offers",
        sa.Column("tender_id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("turn", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("improved", sa.Text(), nullable=True),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("partial", sa.Boolean(), nullable=False),
        sa.Column("fuel_ratio", sa.Text(), nullable=True),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_tender_offers_participant_id"
        ),
        sa.ForeignKeyConstraint(["tender_id"], ["tenders.id"], name="fk_tender_offers_tender_id"),
        sa.PrimaryKeyConstraint("tender_id", "participant_id", name="pk_tender_offers"),
    )
    op.create_table(
        "commands",
        sa.Column("certificate", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("answer", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["certificate"], ["certificates.serial"], name="fk_commands_certificate"),
        sa.PrimaryKeyConstraint("certificate", "id", name="pk_commands"),
    )
    op.create_table(
        "offers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("minutes", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("identification", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("received", sa.DateTime(), nullable=False),
        sa.Column("user", sa.Text(), nullable=False),
        sa.Column("trimmed_from", sa.Integer(), nullable=True),
        sa.Column("step_count", sa.Integer(), nullable=False),
        sa.Column("block_count", sa.Integer(), nullable=False),
        sa.Column("energy", sa.Text(), nullable=False),
        sa.Column("guarantee", sa.Text(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.Column("definitions", sa.Text(), nullable=False),
        sa.Column("document", sa.LargeBinary(), nullable=True),
        sa.Column("signature", sa.LargeBinary(), nullable=True),
        sa.Column("certificate", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["certificate"], ["certificates.serial"], name="fk_offers_certificate"),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_offers_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_offers"),
        sa.UniqueConstraint(
            "participant_id",
            "day",
            "side",
            "minutes",
            "version",
            name="uq_offers_participant_id_day_side_minutes_version",
        ),
    )
    op.create_index("ix_offers_day", "offers", ["day"])
    op.create_table(
        "penalty_shares",
        sa.Column("penalty_id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("amount", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_penalty_shares_participant_id"
        ),
        sa.ForeignKeyConstraint(["penalty_id"], ["penalties.id"], name="fk_penalty_shares_penalty_id"),
        sa.PrimaryKeyConstraint("penalty_id", "participant_id", name="pk_penalty_shares"),
    )
    op.create_table(
        "schedules",
        sa.Column("agreement_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("megawatts", sa.Text(), nullable=False),
        sa.Column("brp", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["agreement_id"], ["agreements.id"], name="fk_schedules_agreement_id"),
        sa.PrimaryKeyConstraint("agreement_id", "day", "side", name="pk_schedules"),
    )
    op.create_table(
        "confirmations",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("latest", sa.Boolean(), nullable=False),
        sa.Column("issued", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("offer_id", sa.Integer(), nullable=False),
        sa.Column("block", sa.Text(), nullable=True),
        sa.Column("first", sa.Integer(), nullable=False),
        sa.Column("last", sa.Integer(), nullable=False),
        sa.Column("pairs", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("corrected_price", sa.Text(), nullable=True),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["offer_id"], ["offers.id"], name="fk_confirmations_offer_id"),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_confirmations_participant_id"
        ),
        sa.PrimaryKeyConstraint("id", "version", name="pk_confirmations"),
    )
    op.create_index("ix_confirmations_day_participant_id", "confirmations", ["day", "participant_id"])
    op.create_index("ix_confirmations_offer_id", "confirmations", ["offer_id"])
