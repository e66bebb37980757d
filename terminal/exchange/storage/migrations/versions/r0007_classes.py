"""A practice clock that runs, and who is connected."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("exchange", sa.Column("clock_speed", sa.Integer))
    op.add_column("exchange", sa.Column("clock_ticked", sa.DateTime))
    op.add_column("certificates", sa.Column("connected_until", sa.DateTime))
