"""BRPs and their groups, notifications, meters, and the months that were settled."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "brps",
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("contract", sa.Text, nullable=False),
        sa.Column("guarantee_required", sa.Text, nullable=False),
        sa.Column("guarantee_lodged", sa.Text, nullable=False),
        sa.Column("most_members", sa.Integer),
        sa.Column("in_transnistria", sa.Boolean, nullable=False),
        sa.Column("revoked_from", sa.Date),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_brps_participant_id"),
        sa.PrimaryKeyConstraint("participant_id", name="pk_brps"),
    )
    op.create_table(
        "activities",
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("activity", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_activities_participant_id"),
        sa.PrimaryKeyConstraint("participant_id", "activity", name="pk_activities"),
    )
    op.create_table(
        "memberships",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("member_id", sa.Integer, nullable=False),
        sa.Column("leader_id", sa.Integer, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("remark", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["member_id"], ["participants.id"], name="fk_memberships_member_id"),
        sa.ForeignKeyConstraint(["leader_id"], ["participants.id"], name="fk_memberships_leader_id"),
        sa.PrimaryKeyConstraint("id", name="pk_memberships"),
    )
    op.create_table(
        "physical_notifications",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("version", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("latest", sa.Boolean, nullable=False),
        sa.Column("sent", sa.DateTime, nullable=False),
        sa.Column("late", sa.Boolean, nullable=False),
        sa.Column("production", sa.Text, nullable=False),
        sa.Column("consumption", sa.Text, nullable=False),
        sa.Column("exchanges", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name="fk_physical_notifications_participant_id"
        ),
        sa.PrimaryKeyConstraint("day", "participant_id", "version", name="pk_physical_notifications"),
    )
    op.create_table(
        "networks",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_networks_participant_id"),
        sa.PrimaryKeyConstraint("name", name="pk_networks"),
    )
    op.create_table(
        "meter_points",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("measures", sa.Text, nullable=False),
        sa.Column("owner_id", sa.Integer),
        sa.Column("network", sa.Text),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date),
        sa.ForeignKeyConstraint(["owner_id"], ["participants.id"], name="fk_meter_points_owner_id"),
        sa.ForeignKeyConstraint(["network"], ["networks.name"], name="fk_meter_points_network"),
        sa.PrimaryKeyConstraint("id", name="pk_meter_points"),
        sa.UniqueConstraint("code", "first_day", name="uq_meter_points_code_first_day"),
    )
    op.create_index("ix_meter_points_owner_id", "meter_points", ["owner_id"])
    op.create_table(
        "meter_series",
        sa.Column("month", sa.Date, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("energy", sa.LargeBinary, nullable=False),
        sa.Column("quality", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("month", "code", name="pk_meter_series"),
    )
    op.create_table(
        "readings",
        sa.Column("network", sa.Text, nullable=False),
        sa.Column("reference", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("energy", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["network"], ["networks.name"], name="fk_readings_network"),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name="fk_readings_participant_id"),
        sa.PrimaryKeyConstraint("network", "reference", "first_day", name="pk_readings"),
    )
    op.create_table(
        "system_flows",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("flow", sa.Text, nullable=False),
        sa.Column("cost", sa.Text, nullable=False),
        sa.Column("returned", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_system_flows"),
    )
    op.create_table(
        "settled_months",
        sa.Column("month", sa.Date, nullable=False),
        sa.Column("values_published", sa.DateTime, nullable=False),
        sa.Column("closed", sa.DateTime),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("totals", sa.Text),
        sa.PrimaryKeyConstraint("month", name="pk_settled_months"),
    )
