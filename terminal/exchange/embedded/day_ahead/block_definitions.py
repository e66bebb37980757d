"""Block definitions: the system's, which everyone sees, and each participant's private ones."""

from sqlalchemy import bindparam, delete, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import (
    DefineBlock,
    DeleteBlockDefinition,
    ListBlockDefinitions,
    StoredDefinition,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import EVERYONE, Work, checked_name, handles
from terminal.exchange.storage.day_ahead_tables import block_definitions
from terminal.market.blocks import MAX_NAME_LENGTH, BlockDefinition, ClockSpan
from terminal.text import msg

_table = block_definitions
_owner = _table.c.participant_id
_VISIBLE = (
    select(_table)
    .where(_owner.is_(None) | (_owner == bindparam("owner")))
    .order_by(_owner.is_(None), _table.c.id)
)


def definitions_of(work: Work, participant_id: int | None) -> list[StoredDefinition]:
    """The participant's own come first, so that a system name added later never changes her hours."""
    return [
        StoredDefinition(
            row.id,
            BlockDefinition(
                row.name,
                ClockSpan(row.start, row.stop),
                row.first_day,
                row.last_day,
                row.participant_id is None,
            ),
        )
        for row in work.db.execute(_VISIBLE, {"owner": participant_id})
    ]


@handles(ListBlockDefinitions)
def list_block_definitions(work: Work, _request: ListBlockDefinitions) -> list[StoredDefinition]:
    return definitions_of(work, work.caller.participant_id)


@handles(DefineBlock)
def define_block(work: Work, request: DefineBlock) -> int:
    new = request.definition
    name = checked_name(new.name, msg("The block's name"), MAX_NAME_LENGTH)
    system = new.system or work.caller.is_operator
    if request.replaces is not None:
        system = _editable(work, request.replaces).system
    elif system:
        _require_system_rights(work)
    _check(work, name, new, system, request.replaces)
    owner = None if system else work.caller.participant_id
    days = {"first_day": new.first_day, "last_day": new.last_day}
    values = {"participant_id": owner, "name": name, "start": new.span.start, "stop": new.span.stop, **days}
    change = insert(_table) if request.replaces is None else update(_table).filter_by(id=request.replaces)
    definition_id: int = work.db.scalars(change.values(values).returning(_table.c.id)).one()
    record(work, Action.BLOCK_DEFINED, owner or EVERYONE, name=name, span=new.span, **days)
    return definition_id


@handles(DeleteBlockDefinition)
def delete_block_definition(work: Work, request: DeleteBlockDefinition) -> None:
    old = _editable(work, request.definition_id)
    work.db.execute(delete(_table).filter_by(id=request.definition_id))
    record(work, Action.BLOCK_DELETED, EVERYONE if old.system else work.caller.audience, name=old.name)


def _editable(work: Work, definition_id: int) -> BlockDefinition:
    for stored in definitions_of(work, work.caller.participant_id):
        if stored.id == definition_id:
            if stored.definition.system:
                _require_system_rights(work)
            return stored.definition
    raise Refusal(msg("There is no such block definition."))


def _require_system_rights(work: Work) -> None:
    if not work.runs_the_exchange():
        raise Refusal(msg("Only the operator can change the system's block definitions."))


def _check(work: Work, name: str, new: BlockDefinition, system: bool, replaces: int | None) -> None:
    minutes, least = work.profile.base_minutes, work.profile.blocks.min_intervals
    if new.first_day > new.last_day:
        raise Refusal(msg("The first day is after the last day."))
    if not new.span.suits(minutes) or new.span.stop - new.span.start < least * minutes:
        text = msg(
            "A block covers at least {least} whole intervals of {minutes} minutes; {span} does not.",
            least=least,
            minutes=minutes,
            span=new.span,
        )
        raise Refusal(text)
    for stored in definitions_of(work, work.caller.participant_id):
        old = stored.definition
        if stored.id == replaces or old.name.casefold() != name.casefold():
            continue
        if old.system and not system:
            raise Refusal(msg("{name} is a system block. Choose another name.", name=old.name))
        if old.first_day <= new.last_day and new.first_day <= old.last_day:
            text = msg(
                "{name} is already defined for some of those days. Change that definition.", name=old.name
            )
            raise Refusal(text)
