"""The files of one participant and day. Each is made when it is asked for, from what is stored."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from sqlalchemy import ColumnElement, select

from terminal.auth.certificates import Role
from terminal.exchange.api.files import FileEntry, FileKind, GetFile, ListFiles, offer_file_name
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.offers import OfferVersion
from terminal.exchange.api.results import Results
from terminal.exchange.embedded.continuous import trades
from terminal.exchange.embedded.day_ahead import confirmations, offer_store, schedule
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.day_ahead.trade_report import trade_report
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import plain
from terminal.market.settlement import Segment
from terminal.market.timetable import Milestone
from terminal.sheets.export.lists import to_csv
from terminal.text import excerpt, msg
from terminal.xml.clearing_prices import write_clearing_prices
from terminal.xml.notification import write_notification
from terminal.xml.offer_writer import write_offer
from terminal.xml.remit import SchemaVersion, write_trade_report

_File = tuple[FileEntry, Callable[[], bytes]]


@handles(ListFiles)
def list_files(work: Work, request: ListFiles) -> list[FileEntry]:
    return [entry for entry, _ in _permitted_files(work, request)]


@handles(GetFile)
def get_file(work: Work, request: GetFile) -> bytes:
    for entry, make in _permitted_files(work, request):
        if entry.name == request.name:
            return make()
    raise Refusal(msg("There is no file {name} for {day}.", name=excerpt(request.name, 80), day=request.day))


def _permitted_files(work: Work, request: ListFiles | GetFile) -> Iterator[_File]:
    barred = (FileKind.OFFER, FileKind.TRADE_REPORT) if work.caller.role is Role.BRP else ()
    return (file for file in _files(work, request) if file[0].kind not in barred)


def _files(work: Work, request: ListFiles | GetFile) -> Iterator[_File]:
    party, day, exchange = work.subject(request.participant), request.day, work.profile.exchange_eic
    for offer in offer_store.versions(work, t.offers.c.day == day, t.offers.c.participant_id == party.id):
        name = offer_file_name(offer.key, offer.version)
        entry = FileEntry(
            name, FileKind.OFFER, offer.received, offer.identification, offer.version, party.eic, exchange
        )
        yield entry, partial(_offer_file, work, offer)
    yield from _intraday_notifications(work, party, day)
    if not (results := results_of(work, day)):
        return

    def issued(stem: str, suffix: str, kind: FileKind) -> FileEntry:
        name = f"{stem}_{day}"
        return FileEntry(
            name + suffix, kind, results.published, name.upper(), results.version, exchange, party.eic
        )

    yield issued("prices", ".xml", FileKind.PRICES), partial(_prices_xml, work, results)
    yield issued("prices", ".csv", FileKind.PRICES), partial(_prices_csv, work, results)
    schema: SchemaVersion = 2 if request.remit_schema == 2 else 3
    yield (
        issued(f"remit_v{schema}", ".xml", FileKind.TRADE_REPORT),
        lambda: write_trade_report(trade_report(work, party, day), schema, _origin(work)),
    )
    if Milestone.NOTIFICATIONS in schedule.milestones_run(work, day):
        yield _day_ahead_notification(
            work, party, results, FileKind.NOTIFICATION, t.participants.c.id == party.id
        )
        members = select(t.balancing.c.participant_id).filter_by(day=day, brp=party.eic)
        if ids := work.db.scalars(members).all():
            yield _day_ahead_notification(
                work, party, results, FileKind.BRP_NOTIFICATION, t.participants.c.id.in_(ids)
            )


def _origin(work: Work) -> str:
    if work.practice:
        return "Simulated: from a PZU Terminal practice exchange. Not for submission."
    return "Issued by a PZU Terminal exchange."


def _offer_file(work: Work, offer: OfferVersion) -> bytes:
    row = work.db.execute(select(t.offers.c.document, t.offers.c.content).filter_by(id=offer.id)).one()
    signed: bytes | None = row.document
    return signed or write_offer(
        row.content, work.profile, sender=offer.participant, version=offer.version, created=offer.received
    )


def _source(work: Work) -> str:
    return "simulated" if work.practice else "exchange"


def _prices_xml(work: Work, results: Results) -> bytes:
    home = results.zones[work.profile.zone]
    return write_clearing_prices(
        work.profile,
        results.day,
        home.prices,
        home.volumes,
        version=results.version,
        created=results.published,
        source=_source(work),
    )


def _prices_csv(work: Work, results: Results) -> bytes:
    profile, home = work.profile, results.zones[work.profile.zone]
    rows = zip(
        profile.day(results.day).intervals(profile.base_minutes), home.prices, home.volumes, strict=True
    )
    return to_csv(
        ["day", "interval", "start_utc", "price", "currency", "volume_mw", "source"],
        [
            [
                results.day,
                interval.number,
                f"{interval.start:%Y-%m-%dT%H:%MZ}",
                price,
                profile.currency,
                Decimal(plain(volume, profile.quantity_decimals)),
                _source(work),
            ]
            for interval, price, volume in rows
        ],
    )


def _day_ahead_notification(
    work: Work, party: Record, results: Results, kind: FileKind, who: ColumnElement[bool]
) -> _File:
    day = results.day
    confirmed = confirmations.find(work, t.confirmations.c.day == day, t.confirmations.c.latest, who)
    due = schedule.timetable(work, day).times[Milestone.NOTIFICATIONS]
    created = max([due, *(trade.issued for trade in confirmed)])
    version = results.version + sum(trade.version - 1 for trade in confirmed)  # it rises with every change
    net = confirmations.net_sales(work, day, confirmed)
    return _notification(work, party, day, kind, Segment.DAY_AHEAD, net, created, version)


def _intraday_notifications(work: Work, party: Record, day: date) -> Iterator[_File]:
    """Each trade makes a new version, at once."""
    c = t.deliveries.c
    for kind, who in (
        (FileKind.NOTIFICATION, c.participant_id == party.id),
        (FileKind.BRP_NOTIFICATION, c.brp == party.eic),
    ):
        if rows := trades.deliveries(work, c.day == day, c.shape == "", who):
            created, version = max(row.time for row in rows), len({row.trade for row in rows})
            net = trades.net_sales(work, day, rows)
            yield _notification(work, party, day, kind, Segment.INTRADAY, net, created, version)


def _notification(
    work: Work,
    party: Record,
    day: date,
    kind: FileKind,
    segment: Segment,
    net_sales: list[Decimal],
    created: datetime,
    version: int,
) -> _File:
    as_brp, intraday = kind is FileKind.BRP_NOTIFICATION, segment is Segment.INTRADAY
    name = f"{'intraday_' if intraday else ''}{'brp_' if as_brp else ''}notification_{day}.xml"
    identification = f"{'A08' if as_brp else 'A01'}_{party.eic}_{day}{'_ID' if intraday else ''}"
    entry = FileEntry(name, kind, created, identification, version, party.eic, work.profile.tso_eic)
    return entry, lambda: write_notification(
        work.profile,
        day,
        party.eic,
        net_sales,
        identification=identification,
        version=version,
        created=created,
        as_brp=as_brp,
        comment=_origin(work),
        intraday=intraday,
    )
