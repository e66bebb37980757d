"""The ids that a restore took back, so that none is given twice."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "retired_ids",
        sa.Column("table_name", sa.Text, nullable=False),
        sa.Column("last_id", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("table_name", name="pk_retired_ids"),
    )
