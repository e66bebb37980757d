"""Signed balancing bids with their approvals, and pools in reserve auctions."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=f"fk_{table}_{column}")


def upgrade() -> None:
    op.create_table(
        "reserve_pools",
        sa.Column("auction_id", sa.Integer, nullable=False),
        sa.Column("member_id", sa.Integer, nullable=False),
        sa.Column("leader_id", sa.Integer, nullable=False),
        _refers("reserve_pools", "auction_id", "reserve_auctions.id"),
        _refers("reserve_pools", "member_id", "participants.id"),
        _refers("reserve_pools", "leader_id", "participants.id"),
        sa.PrimaryKeyConstraint("auction_id", "member_id", name="pk_reserve_pools"),
    )
    op.create_table(
        "signed_bids",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("user", sa.Text, nullable=False),
        sa.Column("sent", sa.DateTime, nullable=False),
        sa.Column("pending_until", sa.DateTime),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.Column("certificate", sa.Text, nullable=False),
        sa.Column("signature", sa.LargeBinary, nullable=False),
        sa.Column("approver", sa.Text),
        sa.Column("approval", sa.LargeBinary),
        _refers("signed_bids", "participant_id", "participants.id"),
        _refers("signed_bids", "certificate", "certificates.serial"),
        _refers("signed_bids", "approver", "certificates.serial"),
        sa.PrimaryKeyConstraint("id", name="pk_signed_bids"),
    )
    op.create_index("ix_signed_bids_pending_until", "signed_bids", ["pending_until"])
