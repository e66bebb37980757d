"""The flow-based constraints that an operator sets for a day."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "flow_domains",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("domain", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_flow_domains"),
    )
