"""Physical notifications: the net MW of a participant, or of a BRP's members, in one market."""

from collections.abc import Iterable
from datetime import date, datetime

from terminal.exchange.api.files import FileEntry, FileKind
from terminal.exchange.embedded.market import File
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.position import Delivery, net_sales
from terminal.market.rules import INTRADAY, IntradayRules
from terminal.xml.notification import write_notification


def origin(work: Work) -> str:
    if work.practice:
        return "Simulated: from a PZU Terminal practice exchange. Not for submission."
    return "Issued by a PZU Terminal exchange."


def notification(
    work: Work,
    party: ParticipantRow,
    day: date,
    kind: FileKind,
    deliveries: Iterable[Delivery],
    *,
    created: datetime,
    version: int,
    intraday: IntradayRules | None = None,
) -> File:
    as_brp, prefix, suffix = kind is FileKind.BRP_NOTIFICATION, "", ""
    if intraday:  # an identification has at most 35 characters, which leaves no room for the market's id
        number = work.profile.markets_of(IntradayRules).index(intraday) + 1
        prefix, suffix = f"{intraday.id}_", "_ID" if intraday.id == INTRADAY else f"_I{number}"
    name = f"{prefix}{'brp_' if as_brp else ''}notification_{day}.xml"
    identification = f"{'A08' if as_brp else 'A01'}_{party.eic}_{day}{suffix}"
    entry = FileEntry(name, kind, created, identification, version, party.eic, work.profile.tso_eic)
    return entry, lambda: write_notification(
        work.profile,
        day,
        party.eic,
        net_sales(work.profile.base_count(day), deliveries),
        identification=identification,
        version=version,
        created=created,
        as_brp=as_brp,
        comment=origin(work),
        intraday=intraday is not None,
    )
