"""A day's offers, prices, trade report and notifications, as files."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial

from sqlalchemy import ColumnElement, select

from terminal.exchange.api.day_ahead.offers import OfferVersion
from terminal.exchange.api.day_ahead.results import Results
from terminal.exchange.api.files import FileEntry, FileKind, offer_file_name
from terminal.exchange.embedded.day_ahead import confirmations, offer_store, schedule
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.day_ahead.trade_report import trade_report
from terminal.exchange.embedded.market import File
from terminal.exchange.embedded.notifications import notification, origin
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import balancing, offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import plain
from terminal.market.timetable import Milestone
from terminal.sheets.export.lists import to_csv
from terminal.xml.clearing_prices import write_clearing_prices
from terminal.xml.offer_writer import write_offer
from terminal.xml.remit import SchemaVersion, write_trade_report


def offer_files(work: Work, party: ParticipantRow, day: date) -> Iterator[File]:
    exchange = work.profile.exchange_eic
    for offer in offer_store.versions(work, offers.c.day == day, offers.c.participant_id == party.id):
        name = offer_file_name(offer.key, offer.version)
        entry = FileEntry(
            name, FileKind.OFFER, offer.received, offer.identification, offer.version, party.eic, exchange
        )
        yield entry, partial(_offer_file, work, offer)


def files_of(work: Work, party: ParticipantRow, day: date, remit_schema: int) -> Iterator[File]:
    yield from offer_files(work, party, day)
    exchange = work.profile.exchange_eic
    if not (results := results_of(work, day)):
        return

    def issued(stem: str, suffix: str, kind: FileKind) -> FileEntry:
        name = f"{stem}_{day}"
        return FileEntry(
            name + suffix, kind, results.published, name.upper(), results.version, exchange, party.eic
        )

    yield issued("prices", ".xml", FileKind.PRICES), partial(_prices_xml, work, results)
    yield issued("prices", ".csv", FileKind.PRICES), partial(_prices_csv, work, results)
    schema: SchemaVersion = 2 if remit_schema == 2 else 3
    yield (
        issued(f"remit_v{schema}", ".xml", FileKind.TRADE_REPORT),
        lambda: write_trade_report(trade_report(work, party, day), schema, origin(work)),
    )
    if Milestone.NOTIFICATIONS in schedule.milestones_run(work, day):
        yield _notification(work, party, results, FileKind.NOTIFICATION, t.participants.c.id == party.id)
        members = select(balancing.c.participant_id).filter_by(day=day, brp=party.eic)
        if ids := work.db.scalars(members).all():
            yield _notification(work, party, results, FileKind.BRP_NOTIFICATION, t.participants.c.id.in_(ids))


def _offer_file(work: Work, offer: OfferVersion) -> bytes:
    row = work.db.execute(select(offers.c.document, offers.c.content).filter_by(id=offer.id)).one()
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


def _notification(
    work: Work, party: ParticipantRow, results: Results, kind: FileKind, who: ColumnElement[bool]
) -> File:
    day = results.day
    confirmed = confirmations.find(work, *confirmations.latest_on(day), who)
    due = schedule.timetable(work, day).times[Milestone.NOTIFICATIONS]
    created = max([due, *(trade.issued for trade in confirmed)])
    version = results.version + sum(trade.version - 1 for trade in confirmed)  # it rises with every change
    deliveries = [trade.delivery for trade in confirmed]
    return notification(work, party, day, kind, deliveries, created=created, version=version)
