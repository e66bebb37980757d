"""PostgreSQL keeps offers as they are. Compressing a full one took a third of the time to accept it."""

from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "ALTER TABLE offers ALTER document SET STORAGE EXTERNAL, ALTER content SET STORAGE EXTERNAL"
        )
