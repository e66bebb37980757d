"""Whether a participant may bid for a delivery day at all, in any market."""

from datetime import date

from terminal.exchange.api.participants import Standing
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import HOUR, Contract
from terminal.text import Message, msg


def has_brp(work: Work, participant: ParticipantRow, day: date) -> bool:
    """A BRP that is suspended or revoked does not count, so the members of its group then have none."""
    if participant.brp is None or day > (participant.brp_until or day):
        return False
    brp = participant if participant.brp == participant.eic else work.as_system().subject(participant.brp)
    return brp.standing is Standing.ACTIVE


def is_barred_from_last_hour(work: Work, participant: ParticipantRow, day: date) -> bool:
    return work.profile.needs_next_day_brp and not has_brp(work, participant, day + ONE_DAY)


def why_not_entitled_to(work: Work, participant: ParticipantRow, contract: Contract) -> Message | None:
    """To bid for a continuous market's contract."""
    day = contract.last_day(work.profile)
    barred, lacks_next_brp = work.remembered(
        ("entitlement", participant.id, day),
        lambda: (why_not_entitled(work, participant, day), is_barred_from_last_hour(work, participant, day)),
    )
    if (
        not barred
        and lacks_next_brp
        and not contract.shape
        and contract.end > work.profile.day(day).end - HOUR
    ):
        return msg(
            "{name} has no balance responsible party for {day}, so it cannot bid for the hour before it.",
            name=participant.name,
            day=day + ONE_DAY,
        )
    return barred


def why_not_entitled(work: Work, participant: ParticipantRow, day: date) -> Message | None:
    name, capacity = participant.name, participant.installed_capacity
    threshold = work.profile.licence_free_below
    licence_free = threshold is not None and capacity is not None and capacity < threshold
    if participant.standing == Standing.SUSPENDED:
        return msg("{name} is suspended and cannot bid. Contact the operator.", name=name)
    if participant.standing == Standing.REVOKED:
        return msg("{name} was revoked and cannot bid.", name=name)
    if not licence_free and day > (participant.licence_until or day):
        return msg(
            "The licence of {name} ends on {end}, so it cannot bid for {day}.",
            name=name,
            end=participant.licence_until,
            day=day,
        )
    if not has_brp(work, participant, day):
        return msg("{name} has no balance responsible party for {day}, so it cannot bid.", name=name, day=day)
    return None
