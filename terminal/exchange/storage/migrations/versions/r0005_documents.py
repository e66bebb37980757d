"""The TSO's notes and invoices, and objections to more than trade confirmations."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("exchange", sa.Column("routines_ran", sa.DateTime))
    for name, default in (("kind", "trade-confirmation"), ("period", ""), ("figure", "")):
        op.add_column("objections", sa.Column(name, sa.Text, nullable=False, server_default=default))
    op.add_column("objections", sa.Column("answer_by", sa.Date))
    op.create_table(
        "documents",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("latest", sa.Boolean, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("issued", sa.DateTime, nullable=False),
        sa.Column("object_by", sa.Date, nullable=False),
        sa.Column("amount", sa.Text),
        sa.Column("vat", sa.Text),
        sa.Column("to_invoice", sa.Boolean, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_documents_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_documents"),
        sa.UniqueConstraint(
            "participant_id", "reference", "version", name="uq_documents_participant_id_reference_version"
        ),
    )
    op.create_index("ix_documents_first_day", "documents", ["first_day"])
    op.create_index("ix_documents_to_invoice", "documents", ["to_invoice"])
    op.create_table(
        "invoices",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("month", sa.Date, nullable=False),
        sa.Column("issued", sa.Date, nullable=False),
        sa.Column("due", sa.Date, nullable=False),
        sa.Column("amount", sa.Text, nullable=False),
        sa.Column("vat", sa.Text, nullable=False),
        sa.Column("interest_rate", sa.Text, nullable=False),
        sa.Column("payments", sa.Text, nullable=False),
        sa.Column("paid", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_invoices_participant_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invoices"),
    )
    op.create_index("ix_invoices_paid", "invoices", ["paid"])
