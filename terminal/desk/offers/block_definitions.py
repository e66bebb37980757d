"""Her block definitions are her company's, and follow her from one exchange to another."""

from contextlib import suppress

from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.exchange.api.day_ahead.offers import DefineBlock, DeleteBlockDefinition, ListBlockDefinitions
from terminal.exchange.api.interface import Refusal
from terminal.market.blocks import BlockDefinition


def bring_into_line(desk: Desk) -> None:
    """What has changed on this exchange goes into the company's list, and that list comes back."""
    if desk.role is not Role.TRADER:
        return
    company_file, seen_file = desk.files.block_definitions(), desk.exchange_files.definitions_seen()
    here, seen, before = _private(desk), seen_file.load() or [], company_file.load() or []
    added = [definition for definition in here if definition not in seen]
    kept = [d for d in before if (d in here or d not in seen) and not any(_clash(d, new) for new in added)]
    if (wanted := kept + added) != before:
        company_file.save(wanted)
    for definition in here.keys() - set(wanted):
        desk.call(DeleteBlockDefinition(here[definition]))
    for definition in (definition for definition in wanted if definition not in here):
        with suppress(Refusal):  # it does not suit this exchange, so an offer that names it will be told so
            desk.call(DefineBlock(definition))
    if (now := list(_private(desk))) != seen:
        seen_file.save(now)


def _private(desk: Desk) -> dict[BlockDefinition, int]:
    return {s.definition: s.id for s in desk.call(ListBlockDefinitions()) if not s.definition.system}


def _clash(one: BlockDefinition, other: BlockDefinition) -> bool:
    overlap = one.first_day <= other.last_day and other.first_day <= one.last_day
    return overlap and one.name.casefold() == other.name.casefold()
